"""`sbatch`, `squeue` and `scancel` for one machine: `python slurm_stand_in.py QUEUE COMMAND ...`.

The folder QUEUE has a file ID.job for each job, with its process group unless it is held. The file
`mode` there says what sbatch does: `run`, `hold`, or `refuse N` to hold jobs and refuse the N-th.
"""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path


def sbatch(queue, script):
    job, mode = len(list(queue.glob("*.job"))) + 1, (queue / "mode").read_text()
    if mode == f"refuse {job}":
        sys.exit("sbatch: error: invalid partition specified: nowhere")
    group = ""
    if mode == "run":
        shell = ["bash", "-c", 'bash -c "$0"; touch "$1"', Path(script).read_text()]
        with Path(f"slurm-{job}.out").open("w") as log:
            options = {"stdout": log, "stderr": log, "start_new_session": True}
            group = subprocess.Popen([*shell, queue / f"{job}.ended"], **options).pid
    (queue / f"{job}.job").write_text(str(group))
    print(f"Submitted batch job {job}")


def squeue(queue, *options):
    jobs = options[-1].removeprefix("--jobs=").split(",")
    listed = [job for job in jobs if not (queue / f"{job}.ended").exists()]
    with (queue / "asked").open("a") as asked:
        asked.write("?")
    if not listed and len(jobs) == 1:
        sys.exit("slurm_load_jobs error: Invalid job id specified")
    print(*listed, sep="\n")


def scancel(queue, *jobs):
    for job in jobs:
        group, ended = (queue / f"{job}.job").read_text(), queue / f"{job}.ended"
        if group and not ended.exists():
            with suppress(ProcessLookupError):
                os.killpg(int(group), signal.SIGKILL)
        ended.touch()


if __name__ == "__main__":
    command = {"sbatch": sbatch, "squeue": squeue, "scancel": scancel}[sys.argv[2]]
    command(Path(sys.argv[1]), *sys.argv[3:])
