"""Merging several runs into one."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd
from omegaconf import OmegaConf

from mindist_bench.bench.results.checks import cross_check
from mindist_bench.bench.results.labels import grouped, relabel
from mindist_bench.bench.results.loading import Run, described
from mindist_bench.bench.results.primal import with_wrong_trials_voided
from mindist_bench.bench.results.rows import REPEAT, SOURCE, Row, record_cells
from mindist_bench.bench.results.table import parameters_in, rows_of, table_of
from mindist_bench.problem.result import Status

_PRECEDENCE = {Status.WRONG: -1, Status.ERROR: 1, Status.UNAVAILABLE: 2, Status.SKIPPED: 3}
"""The order in which copies of a trial count, lowest first.

All other statuses have 0. Speed plays no part in the choice.
"""
_LONGER_LABELS = {
    "solver": "these solvers have longer labels, as their settings, code, versions or limits",
    "series": "these series have longer labels, as their instances",
}


def merge_runs(first: Run, *others: Run) -> Run:
    """Make one run of the trials of all, which are cross-checked against each other.

    Solvers or series that share a label but differ in settings, code, versions or limits get labels
    that say so. A trial that is in several runs counts once, as in the first that ran it, unless
    another copy is `wrong`. The column `run` names each row's source, and `warnings` says what was
    done.

    Args:
        first: a run from `load_run`.
        *others: the further runs.

    Returns:
        The merged run. `write_report` stores it.
    """
    if not others:
        return first
    runs = _named([first, *others])
    rows, warnings = _relabelled_rows(runs)
    # Until the copies of a trial are dropped, each needs a key of its own for its trace.
    traces = pd.concat(
        [
            run.traces.assign(trial=f"{name}/" + run.traces["trial"].astype(str))
            for name, run in runs.items()
        ]
    )
    logs = {f"{name}/{key}": log for name, run in runs.items() for key, log in run.logs.items()}
    parameters = {key for run in runs.values() for key in parameters_in(list(run.results.columns))}
    kept = _each_trial_once(rows_of(cross_check(table_of(rows, parameters), traces)))
    if copies := len(rows) - len(kept):
        warnings.append(
            f"trials that are in several runs count once, which leaves out {copies} of "
            f"{len(rows)} rows; `mindist compare` compares such copies"
        )
    keys = _final_keys([row["trial"] for row in kept])
    results = table_of([row | {"trial": keys[row["trial"]]} for row in kept], parameters)
    pending = frozenset().union(*(run._pending_trials for run in runs.values())) - {*keys.values()}
    return Run(
        " + ".join(dict.fromkeys(run.name for run in runs.values())),
        with_wrong_trials_voided(results),
        traces.assign(trial=traces["trial"].map(keys)).dropna(subset="trial", ignore_index=True),
        len(pending) + sum(run.pending - len(run._pending_trials) for run in runs.values()),
        OmegaConf.to_yaml({"runs": {name: _as_stored(run.config) for name, run in runs.items()}}),
        _joint_environment([run.environment for run in runs.values()]),
        folders=tuple(folder for run in runs.values() for folder in run.folders),
        logs={keys[key]: log for key, log in logs.items() if key in keys},
        warnings=tuple(dict.fromkeys(warnings)),
        _pending_trials=pending,
    )


def _relabelled_rows(runs: Mapping[str, Run]) -> tuple[list[Row], list[str]]:
    """Return all rows, with their run's name before each key, and the warnings so far."""
    old = {name: described(run.results, run.config, run.environment) for name, run in runs.items()}
    new = relabel({name: [record for _, record in old[name]] for name in old}, are_designs=False)
    pairs = [
        (row, row | record_cells(record) | {SOURCE: name, "trial": f"{name}/{row['trial']}"})
        for name in runs
        for (row, _), record in zip(old[name], new[name], strict=True)
    ]
    warnings = [warning for run in runs.values() for warning in run.warnings]
    warnings += environment_differences(list(runs.values()))
    for column, text in _LONGER_LABELS.items():
        if longer := {a[column]: 0 for a, b in pairs if len(b[column]) > len(a[column])}:
            warnings.append(f"{text} differ between runs: {', '.join(longer)}")
    return [row for _, row in pairs], warnings


def _named(runs: Sequence[Run]) -> dict[str, Run]:
    """Name the runs after their folders, and number them if those names are not distinct."""
    names = [run.folders[0].name if len(run.folders) == 1 else run.name for run in runs]
    names = [re.sub(r"[\s/]+", "-", name) for name in names]
    if len(set(names)) < len(names):
        names = [f"{number}-{name}" for number, name in enumerate(names, 1)]
    return dict(zip(names, runs, strict=True))


def _each_trial_once(rows: list[Row]) -> list[Row]:
    """Keep one run's copy of each trial. Keys cannot tell, as they change with a file's path."""
    same = ("solver", "series", "instance_hash", "seed", REPEAT)
    kept = set()
    for copies in grouped(rows, lambda row: tuple(row[name] for name in same)).values():
        source = min(copies, key=lambda row: _PRECEDENCE.get(row["status"], 0))[SOURCE]
        kept |= {row["trial"] for row in copies if row[SOURCE] == source}
    return [row for row in rows if row["trial"] in kept]


def _final_keys(named: list[str]) -> dict[str, str]:
    """Take the runs' names off the keys, except where trials of unlike code share a key."""
    keys: dict[str, str] = {}
    for key, own in grouped(named, lambda one: one.partition("/")[2]).items():
        keys |= {one: f"{key}x{at}" if at else key for at, one in enumerate(own)}
    return keys


def _as_stored(config: str) -> Any:
    with suppress(Exception):  # The results are whole without a configuration that is damaged.
        return OmegaConf.to_container(OmegaConf.create(config))
    return {}


def _joint_environment(environments: list[dict[str, Any]]) -> dict[str, Any]:
    joint: dict[str, Any] = {
        part: {key: text for key, (text, _) in _joined([one[part] for one in environments]).items()}
        for part in ("machine", "versions")
    }
    return joint | {"commit": _joined(environments).get("commit", [None])[0]}


def environment_differences(runs: Sequence[Run]) -> list[str]:
    """Say how the runs' machines, versions and commits differ, with the values in their order."""
    warnings = []
    for kind, facts in [
        ("machines", [run.environment["machine"] for run in runs]),
        ("versions", [run.environment["versions"] for run in runs]),
        ("commits", [{"commit": run.environment.get("commit")} for run in runs]),
    ]:
        unlike = [f"{key} {text}" for key, (text, differs) in _joined(facts).items() if differs]
        if unlike:
            warnings.append(f"the {kind} differ: {'; '.join(unlike)}")
    return warnings


def _joined(facts: Sequence[Mapping[str, Any]]) -> dict[str, tuple[Any, bool]]:
    """Return by key the value that all have, or else each one's, and whether they differ."""
    joined = {}
    for key in dict.fromkeys(key for one in facts for key in one):
        values = [one.get(key) for one in facts]
        differs = any(value != values[0] for value in values)
        texts = ("unknown" if value is None else str(value) for value in values)
        joined[key] = (" / ".join(texts) if differs else values[0], differs)
    return joined
