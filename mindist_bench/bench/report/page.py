"""The page report.html, with its descriptions of the solvers and their limits."""

import os
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import pandas as pd
from jinja2 import Environment, PackageLoader

from mindist_bench.backends.registry import solver_behind
from mindist_bench.bench.report.findings import alarms, cautions, findings, was_held_up
from mindist_bench.bench.report.observations import assess
from mindist_bench.bench.report.tables import as_text
from mindist_bench.bench.report.verdicts import HEADINGS, verdicts
from mindist_bench.bench.results.loading import Run, described
from mindist_bench.bench.results.records import FEWEST_MOVES, LIMITS, TrialRecord
from mindist_bench.bench.results.rows import OURS, REPEAT, SOURCE, WAIT
from mindist_bench.bench.results.table import fully_named

DESCRIPTIONS = {
    "auto": "this package's default, which runs several exact searches, heuristics and bounds",
    "paper": "the integer program of Salman (2025)",
    "compact": "an integer program with a price per object",
    "lazy": "an integer program that forbids cycles of envy by lazy rows",
    "maxsat": "this package's MaxSAT search",
    "order-search": "an exact search over the orders of the objects",
    "local-search": "this package's heuristics alone",
    "ttc": "top trading cycles, which finds an efficient allocation but does not minimise",
    "cp-sat": "the general-purpose solver CP-SAT on a plain model",
    "uwrmaxsat": "the MaxSAT solver UWrMaxSat on a plain model",
    "clingo": "the answer set solver clingo on a plain model",
    "object-proposing": "deferred acceptance in which the objects propose",
    "agent-proposing": "deferred acceptance in which the agents propose",
}
_BACKENDS = {"gurobi": "Gurobi", "cbc": "CBC", "highs": "HiGHS", "scip": "SCIP"}

_TRIAL_COLUMNS = [
    *(
        "agents",
        "objects",
        "seed",
        REPEAT,
        "solver",
        "status",
        "distance",
        "lower_bound",
        "upper_bound",
    ),
    *("known_optimum", "seconds", "nodes", "lp_bound", "cpu_seconds", WAIT, "peak_mb"),
    *("host", SOURCE, "message"),
]
_SHOWN_IF_FILLED = (REPEAT, "known_optimum", "nodes", "lp_bound", WAIT, SOURCE)


class Picture(NamedTuple):
    name: str
    caption: str
    png: str
    """The picture as a PNG file, in base 64."""


def page(
    run: Run, tables: dict[str, tuple[str, pd.DataFrame]], pictures: list[Picture], folder: Path
) -> str:
    """Write the page for this `folder`, to which its links to the logs are relative."""
    templates = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    results = run.results
    return templates.get_template("report.html.j2").render(
        run=run,
        alarms=alarms(run),
        warnings=[*run.warnings, *cautions(results)],
        limits=limits_sentence(results) if len(results) else "",
        headings=HEADINGS,
        verdicts=verdicts(results),
        findings=findings(results),
        solvers=as_text(_solvers(run)),
        tables={name: (caption, as_text(table)) for name, (caption, table) in tables.items()},
        pictures=pictures,
        trials=_trials(results),
        logs=[_link(run.logs.get(trial), folder) for trial in results["trial"] if run.logs],
        statuses=list(results["status"].unique()),
    )


def _trials(results: pd.DataFrame) -> tuple[list[str], list[list[str]], list[bool]]:
    axes = [axis for axis in results["axis"].unique() if axis not in _TRIAL_COLUMNS]
    trials = assess(fully_named(results)).reindex(columns=["series", *axes, *_TRIAL_COLUMNS])
    remarks = trials["message"].fillna("").astype(str) + " (the machine was busy)"
    trials["message"] = trials["message"].mask(was_held_up(results), remarks.str.lstrip())
    trials[REPEAT] = trials[REPEAT] if trials[REPEAT].any() else None
    trials = trials.drop(columns=[name for name in _SHOWN_IF_FILLED if trials[name].isna().all()])
    # Bounds are shown in full: rounded, unequal ones could look equal.
    bounds = {
        name: trials[name].map("{:.15g}".format, "ignore")
        for name in ("lower_bound", "upper_bound")
    }
    headers, cells, _ = as_text(trials.assign(**bounds))
    return [header.removeprefix(OURS) for header in headers], cells, as_text(trials.head(0))[2]


def _solvers(run: Run) -> pd.DataFrame:
    """Make a row per solver and set of limits, with the settings that its label does not show."""
    rows, distinct = [], run.results.drop_duplicates(["solver", *LIMITS])
    for row, record in described(distinct, run.config, run.environment):
        solver = record.solver
        hidden = {k: v for k, v in solver.stated.items() if k not in dict(solver.label.details)}
        settings = ", ".join(f"{key}={value}" for key, value in hidden.items() if value is not None)
        limits = [row[name] for name in LIMITS]
        rows.append([row["solver"], _description(record), settings, solver.full_version, *limits])
    return pd.DataFrame(rows, columns=["solver", "what it is", "settings", "version", *LIMITS])


def _description(record: TrialRecord) -> str:
    solver = record.solver
    text = DESCRIPTIONS.get(solver.method, f"the plug-in {solver.method}")
    if solver.backend:
        text += f", solved by {_BACKENDS.get(solver_behind(solver.backend), solver.backend)}"
    if record.goal != FEWEST_MOVES:
        text += f"; its goal is {record.goal}"
    return text if solver.exact else f"{text}; it is not timed"


def limits_sentence(results: pd.DataFrame) -> str:
    limits = [f"{limit:g} s" for limit in sorted(results["time_limit"].unique())]
    threads = " or ".join(str(int(count)) for count in sorted(results["threads"].dropna().unique()))
    on_threads = f", on {threads} thread{'s' * (threads != '1')}" if threads else ""
    if len(limits) == 1:
        return f"The time limit is {limits[0]} per trial{on_threads}."
    return (
        f"The time limits differ: {' and '.join(limits)} per trial{on_threads}. Solvers that are "
        "compared are held to the lowest of their limits."
    )


def _link(log: Path | None, folder: Path) -> str:
    if log is None:
        return ""
    return quote(os.fsencode(Path(os.path.relpath(log, folder.resolve())).as_posix()))
