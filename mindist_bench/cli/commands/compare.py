"""`mindist compare`, which sets two runs side by side."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np
import pandas as pd

from mindist_bench.bench.report.comparison import compare_runs
from mindist_bench.bench.report.speed import FEWEST_FOR_A_TEST
from mindist_bench.bench.report.tables import show
from mindist_bench.bench.results.loading import load_run
from mindist_bench.bench.results.records import SolverRecord
from mindist_bench.bench.results.table import solvers_in
from mindist_bench.cli.terminal import print_alarms, print_table


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("first", type=Path, metavar="RUN_A", help="the baseline's folder")
    parser.add_argument("second", type=Path, metavar="RUN_B", help="the other run's folder")


def run(arguments: Namespace) -> int:
    first, second = load_run(arguments.first), load_run(arguments.second)
    comparison, solvers = compare_runs(first, second), solvers_in(second.results)
    for warning in comparison.warnings:
        print(f"warning: {warning}")
    if comparison.speeds.empty:
        print("The runs have no timed trial in common.")
    else:
        print(
            "B's shifted geometric mean time over A's, with a 95% interval; below 1, B is faster:"
        )
        speeds = _with_both_labels(comparison.speeds, solvers)
        both = {"solved A / B": _both(speeds, "solved"), "mean s A / B": _both(speeds, "seconds")}
        table = speeds.assign(instances=speeds["trials"], **both)
        print_table(table[["solver", "instances", *both, "ratio", "low", "high"]])
        factor = np.maximum(speeds["ratio"], 1 / speeds["ratio"])
        for words, holds in {
            "These trials do not tell A and B apart": ~speeds["told_apart"],
            f"There are too few instances for a test, which needs {FEWEST_FOR_A_TEST},": (
                speeds["trials"] < FEWEST_FOR_A_TEST
            ),
            "The difference lies within the variation between solver seeds": (
                factor <= speeds["variability"]
            ),
        }.items():
            if holds.any():
                print(f"{words} for: {', '.join(speeds.loc[holds, 'solver'])}.")
    changes = _with_both_labels(comparison.changes, solvers)
    print(f"Changed answers: {len(changes)}")
    if len(changes):
        both = {f"{name} A / B": _both(changes, name) for name in ("status", "objective")}
        print_table(changes.assign(**both)[["solver", "series", "agents", "seed", *both]])
    contradictions = changes[changes["contradiction"]]
    print_alarms(
        [
            f"WRONG: the runs' bounds for {row.solver} on {row.series}, {row.agents} agents, "
            f"seed {row.seed} exclude each other"
            for row in contradictions.itertuples()
        ]
    )
    return int(len(contradictions) > 0)


def _both(table: pd.DataFrame, name: str) -> pd.Series:
    """Join two columns into one, so that the table fits a terminal."""
    return table[f"{name}_a"].map(show) + " / " + table[f"{name}_b"].map(show)


def _with_both_labels(table: pd.DataFrame, of_b: dict[str, SolverRecord]) -> pd.DataFrame:
    """Put `paper/cbc -> highs` in the column `solver` where B has another backend."""
    labels = [
        a if a == b else f"{a} -> {of_b[b].label.backend or b}"
        for a, b in zip(table["solver"], table["solver_b"], strict=True)
    ]
    return table.assign(solver=labels).drop(columns="solver_b")
