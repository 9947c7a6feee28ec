"""`mindist report`, which makes the tables, figures and page of a stored run."""

import shutil
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path

import pandas as pd

from mindist_bench.bench.report.findings import alarms, cautions, findings
from mindist_bench.bench.report.observations import only_crashed
from mindist_bench.bench.report.page import limits_sentence
from mindist_bench.bench.report.publish import write_report
from mindist_bench.bench.report.summary import score_of, summarise
from mindist_bench.bench.report.verdicts import HEADINGS, verdicts
from mindist_bench.bench.results.loading import Run, load_run
from mindist_bench.bench.results.merging import merge_runs
from mindist_bench.bench.results.store import RunFolder
from mindist_bench.cli.terminal import print_alarms, print_table
from mindist_bench.problem.result import Status


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folders",
        nargs="+",
        type=Path,
        metavar="RUN",
        help="the folder of a run, a sweep or published results; several are merged",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="where to write the report; without it, only a single run or sweep is written to",
    )


def run(arguments: Namespace) -> int:
    first, *others = folders = [RunFolder(path) for path in arguments.folders]
    own = first.path if not others and (first.has_trials or first.jobs) else None
    runs = [load_run(path) for folder in folders for path in folder.jobs or [folder.path]]
    return report_on(merge_runs(*runs), arguments.out or own)


def print_score(results: pd.DataFrame, column: str | None) -> float | None:
    """Print and return the number by which a sweeper judges a run, or say why there is none."""
    score, meaning = score_of(results, column)
    _print(f"No score, as {meaning}." if score is None else f"Score: {score:.6g}, {meaning}.")
    return score


def report_on(loaded: Run, out: Path | None) -> int:
    """Write a run's report and print its summary. Return 1 if a solver is at fault."""
    page = None if out is None else write_report(loaded, out)
    if len(loaded.results):
        _print_summary(loaded.results)
    for warning in [*loaded.warnings, *cautions(loaded.results)]:
        _print(f"warning: {warning}")
    print(f"Report: {page}" if page else "Nothing was written. Add --out DIR for the full report.")
    print_alarms(alarms(loaded))
    results = loaded.results
    return int((results["status"] == Status.WRONG).any() or bool(only_crashed(results)))


def _print_summary(results: pd.DataFrame) -> None:
    _print(
        f"{limits_sentence(results)} Times are shifted geometric means, in which an unsolved "
        "trial is charged the limit."
    )
    for name, lines in verdicts(results).items():
        print(f"\n{HEADINGS[name]}")
        for line in lines:
            _print(line, indent="  ")
    summary = summarise(results).rename(columns={"mean_seconds": "mean_s"})
    hidden = ["common", *(name for name in summary.columns[4:-2] if not summary[name].any())]
    hidden += ["trials"] * summary["trials"].equals(summary["instances"])
    # A mean over fewer instances, or under a lower limit, would contradict the sentences above.
    is_partial = (summary["common"] < summary["instances"] - summary["refused"]).any()
    if is_partial or results["time_limit"].nunique() > 1:
        hidden.append("mean_s")
    print_table(summary.drop(columns=hidden))
    for line in findings(results):
        _print(line)


def _print(text: str, indent: str = "") -> None:
    """Print the text broken between words on a terminal, and on one line into a pipe."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    wrapper = textwrap.TextWrapper(width, indent, indent + "  ", break_on_hyphens=False)
    print(wrapper.fill(text))
