"""`mindist trial`, which gives the instance behind a row, and solves it again."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mindist_bench.bench.design.stored_trial import StoredTrial, as_trial, load_trial, source_files
from mindist_bench.bench.execution.server_pool import run_alone
from mindist_bench.bench.results.rows import describe, make_row, with_full_names
from mindist_bench.bench.results.store import RunFolder
from mindist_bench.cli.terminal import print_table
from mindist_bench.formats.instances import OUTPUT_SUFFIXES, write_instance
from mindist_bench.formats.output import require_writable
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.result import Status

_COMPARED = (
    *("status", "distance", "lower_bound", "upper_bound", "lp_bound", "nodes"),
    *("build_seconds", "solve_seconds", "peak_mb", "solver_version", "commit", "message"),
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("run_folder", type=Path, metavar="RUN", help="a run folder, or one of published results")
    row = "the start of the row's `trial` key, or its cells, as in agents=12 seed=0 solver=auto"
    add("row", nargs="*", metavar="ROW", help=row)
    add("--out", type=Path, metavar="FILE", help="write the instance: .csv, .tsv, .xlsx or .json")
    add("--solve", action="store_true", help="run the trial again and show its log")
    add("--folder", type=Path, metavar="DIR", help="where instance files or plug-ins have moved")


def run(arguments: Namespace) -> int:
    folder = RunFolder(arguments.run_folder)
    trial = load_trial(folder.path, _wanted(arguments.row), folder=arguments.folder)
    row = trial.row
    if arguments.out is not None:
        own = [folder.path / name for name in ("run.json", "environment.json", "results.csv")]
        require_writable(arguments.out, OUTPUT_SUFFIXES, [*own, *source_files(trial)])
    fully_named = dict(zip(with_full_names(list(row)), row.values(), strict=True))
    print(f"Trial     {row['trial']}: {describe(fully_named)}")
    counts = f"{row['agents']:,} agents and {row['objects']:,} objects"
    print(f"Instance  {counts}, with the row's hash {row['instance_hash']}")
    memory = f"{row['memory_limit_mb']:g} MB" if row.get("memory_limit_mb") else "no memory limit"
    print(f"Limits    {row['time_limit']:g} s, {memory}, threads={row['threads']}")
    if (log := folder.log_path(row["trial"])).exists():
        print(f"Log       {log}")
    if arguments.out is not None:
        write_instance(trial.instance, arguments.out)
        print(f"The instance is in {arguments.out}")
    if arguments.solve:
        return _solve_again(trial)
    _print_outcomes(stored=row)
    return 0


def _wanted(words: list[str]) -> dict[str, str]:
    wanted = {}
    for word in words:
        name, value = word.split("=", 1) if "=" in word else ("trial", word)
        if name in wanted:
            raise InputError(f"{name} is given twice; name one row")
        wanted[name] = value
    return wanted


def _solve_again(stored: StoredTrial) -> int:
    trial = as_trial(stored)
    sys.stdout.flush()  # The log goes to standard error, and must come after what is printed.
    outcome = run_alone(trial, lambda text: print(text, end="", file=sys.stderr, flush=True))
    _print_outcomes(stored=stored.row, now=make_row(trial.record, outcome))
    return 0 if outcome.cells.get("verified") and outcome.status != Status.WRONG else 1


def _print_outcomes(**outcomes: Mapping[str, Any]) -> None:
    import pandas as pd  # slow to import

    rows = [[name, *(cells.get(name) for cells in outcomes.values())] for name in _COMPARED]
    filled = [row for row in rows if any(cell is not None for cell in row[1:])]
    print_table(pd.DataFrame(filled, columns=["", *outcomes], dtype=object))
