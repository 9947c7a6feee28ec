"""The harness with real processes: limits, interruptions and what is stored."""

import json
import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest

from mindist_bench.analysis import load_run
from tests.support import ENVIRONMENT, ROOT, experiment_command, run_experiment, wait_until


@pytest.fixture
def scripted(tmp_path):
    """The overrides for a run of the scripted method alone."""

    def overrides(act, *more):
        block = f"_target_:tests.plugins.Scripted,act:{act},log:{tmp_path}/log,gate:{tmp_path}/gate"
        defaults = {"out": tmp_path / "run", "agents": 9, "seeds": 4, "time_limit": 60}
        settings = defaults | dict(word.split("=", 1) for word in more)
        return [
            "~solver",
            f"+solver={{mine:{{{block}}}}}",
            *(f"{k}={v}" for k, v in settings.items()),
        ]

    return overrides


def seeds_tried(tmp_path):
    return [int(line.split()[0]) for line in (tmp_path / "log").read_text().splitlines()]


def started_processes(tmp_path):
    lines = [line for path in tmp_path.glob("log*") for line in path.read_text().splitlines()]
    return [int(line.split()[-1]) for line in lines]


def all_gone(pids):
    def is_alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(is_alive, pids))


def start(overrides, environment=ENVIRONMENT):
    command = experiment_command(*overrides)
    return subprocess.Popen(
        command, env=environment, stderr=subprocess.PIPE, text=True, start_new_session=True
    )


def results(tmp_path):
    return pd.read_csv(tmp_path / "run/results.csv")


@pytest.mark.thorough
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_process_and_resumes_without_repeats(
    tmp_path, scripted, mindist, stop
):
    with start(scripted("wait")) as run:
        wait_until(
            lambda: (
                (tmp_path / "log.children").exists()
                and len(list(tmp_path.glob("run/trials/*.json"))) == 2
            )
        )
        second = run_experiment(*scripted("wait"))
        assert (second.returncode, "another run is using" in second.stderr) == (2, True)
        assert "INCOMPLETE: 2 of 4" in mindist("report", tmp_path / "run")[1]
        family = [process.pid for process in psutil.Process(run.pid).children(recursive=True)]
        os.killpg(run.pid, stop)
        errors = run.stderr.read()
    assert "Traceback" not in errors
    assert stop == signal.SIGKILL or (run.returncode, "repeat the command" in errors) == (130, True)
    wait_until(lambda: all_gone(family + started_processes(tmp_path)))
    (tmp_path / "gate").touch()
    assert run_experiment(*scripted("wait")).returncode == 0
    assert seeds_tried(tmp_path) == [0, 1, 2, 2, 3]
    assert results(tmp_path)[["seed", "status"]].to_numpy().tolist() == [
        [seed, "feasible"] for seed in range(4)
    ]


@pytest.mark.thorough
def test_ctrl_z_lets_the_running_trial_finish_on_its_own_clock(tmp_path, scripted):
    """A terminal signals the run's process group. SIGSTOP is a Ctrl-Z that needs no terminal."""
    with start(scripted("wait", "seeds=[2]")) as run:
        wait_until((tmp_path / "log.children").exists)
        os.killpg(run.pid, signal.SIGSTOP)
        try:
            (tmp_path / "gate").touch()
            wait_until(lambda: all_gone(started_processes(tmp_path)))
        finally:
            os.killpg(run.pid, signal.SIGCONT)
        assert run.wait(90) == 0
    assert (seeds_tried(tmp_path), results(tmp_path)["status"].tolist()) == ([2], ["feasible"])


@pytest.mark.thorough
def test_a_run_that_cannot_write_stops_cleanly_and_resumes(tmp_path, scripted):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    overrides = scripted("trade", "agents=[9,3000]", "seeds=2", "skip_after_failure=false")
    full = run_experiment(*overrides, preexec_fn=small_disk)
    assert (full.returncode, "cannot write" in full.stderr, "Traceback" in full.stderr) == (
        1,
        True,
        False,
    )
    assert (len(load_run(tmp_path / "run").results), load_run(tmp_path / "run").pending) == (2, 2)
    assert "2 already stored" in run_experiment(*overrides).stdout
    assert len(results(tmp_path)) == len(list((tmp_path / "run/trials").iterdir())) == 4


@pytest.mark.slow
def test_errors_are_retried_a_wider_design_adds_trials_and_new_settings_repeat_them(
    tmp_path, scripted
):
    assert run_experiment(*scripted("fail_until_gate", "seeds=1")).returncode == 1
    assert "FileNotFoundError" in results(tmp_path)["message"][0]
    (tmp_path / "gate").touch()
    for overrides in (["seeds=1"], ["seeds=2"], ["seeds=1", "time_limit=50"]):
        run_experiment(*scripted("fail_until_gate", *overrides))
        assert set(results(tmp_path)["status"]) == {"feasible"}
    assert seeds_tried(tmp_path) == [0, 0, 1, 0]
    stored = json.loads(
        (tmp_path / "run/trials" / f"{results(tmp_path)['trial'][0]}.json").read_text()
    )
    assert len(stored["allocation"]) == 9


@pytest.mark.slow
def test_bad_trials_get_their_status_and_never_end_the_run(tmp_path, scripted):
    overrides = scripted("[hang,crash,trade]", "seeds=1", "time_limit=0.1", "workers=64")
    finished = run_experiment(*overrides)
    assert finished.returncode == 1
    assert "FAILED: every trial of mine act=crash" in finished.stdout
    assert "more than the" in finished.stderr
    hung, crashed, sound = (row for _, row in results(tmp_path).iterrows())
    assert [hung["status"], crashed["status"], sound["status"]] == ["timeout", "error", "feasible"]
    assert pd.isna(hung["solve_seconds"])
    assert hung["cpu_seconds"] > 0.3 > sound["cpu_seconds"], "a killed grandchild's time must count"
    assert "code -9. last words" in crashed["message"]
    assert all_gone(started_processes(tmp_path))


@pytest.mark.thorough
def test_memory_is_limited_over_the_whole_process_tree(tmp_path, scripted):
    run_experiment(*scripted("hog", "seeds=1", "memory_limit_mb=550"))
    assert results(tmp_path)["status"].tolist() == ["memory"]
    assert results(tmp_path)["peak_mb"][0] > 550
    assert all_gone(started_processes(tmp_path))


@pytest.mark.slow
def test_a_false_proof_is_found_by_cross_checking(tmp_path, scripted):
    finished = run_experiment(*scripted("[boast,solve]", "agents=30", "seeds=2"))
    assert finished.returncode == 1
    assert "WRONG: mine act=boast" in finished.stdout
    assert results(tmp_path)["status"].tolist() == ["wrong", "optimal"] * 2
    assert "a checked allocation reaches" in (tmp_path / "run/report.html").read_text()


@pytest.mark.slow
def test_a_plugged_in_family_is_checked_against_its_known_optimum(tmp_path):
    family = "+family={ring:{_target_:tests.plugins.Ring,agents:5,claimed_optimum:[5,4,6]}}"
    finished = run_experiment("~family", family, "solver=compact", "seeds=1", f"out={tmp_path}/run")
    assert finished.returncode == 1
    assert results(tmp_path)["status"].tolist() == ["optimal", "wrong", "wrong"]


@pytest.mark.thorough
def test_sizes_after_a_failure_of_every_seed_are_skipped(tmp_path, scripted):
    run_experiment(*scripted("give_up", "agents=[12,6,9,15]", "seeds=2", "workers=2"))
    statuses = results(tmp_path).groupby("agents")["status"].agg(set).to_dict()
    assert statuses == {6: {"optimal"}, 9: {"timeout"}, 12: {"skipped"}, 15: {"skipped"}}


@pytest.mark.thorough
def test_dask_survives_the_loss_of_a_worker_and_agrees_with_a_local_run(tmp_path, scripted):
    """The scheduler is the user's own, with TLS as the manual describes it."""
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    security = distributed.Security.temporary()
    (tmp_path / "cert.pem").write_text(security.tls_ca_file)
    (tmp_path / "key.pem").write_text(security.tls_worker_key)
    manual = (ROOT / "docs/experiments.md").read_text()
    (settings,) = re.findall(r"```yaml\n(distributed:.*?)```", manual, re.DOTALL)
    (tmp_path / "dask.yaml").write_text(settings.replace("/path/to", str(tmp_path)))
    environment = ENVIRONMENT | {"DASK_CONFIG": str(tmp_path / "dask.yaml")}
    dask = [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", str(tmp_path / "scheduler.json")]
    quiet = {"env": environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *local], **quiet)]
    try:
        for name in ("one", "two"):
            (tmp_path / name).mkdir()
            command = [*dask, "worker", "--nthreads", "1", "--no-nanny", *local]
            processes.append(subprocess.Popen(command, cwd=tmp_path / name, **quiet))
        file = tmp_path / "scheduler.json"
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        assert address.startswith("tls://")
        with start(
            [*scripted("wait", "seeds=8"), "executor=dask", f"executor.address={address}"],
            environment,
        ) as run:
            children = Path(tmp_path / "log.children")
            wait_until(lambda: children.exists() and len(children.read_text().split()) == 2)
            orphans = [
                process.pid for process in psutil.Process(processes[1].pid).children(recursive=True)
            ]
            processes[1].kill()
            wait_until(lambda: all_gone(orphans))
            (tmp_path / "gate").touch()
            assert run.wait(120) == 0
    finally:
        for process in processes:
            process.kill()
            process.wait()
    run_experiment(*scripted("wait", "seeds=8", f"out={tmp_path}/local"))
    columns = ["trial", "status", "distance", "instance_hash", "host"]
    assert len(results(tmp_path)) == 8
    assert results(tmp_path)[columns].equals(pd.read_csv(tmp_path / "local/results.csv")[columns])
