"""A run's trials as one table, with the results on each instance cross-checked."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from mindist_bench.bench.results.checks import cross_check
from mindist_bench.bench.results.environment import packages_hash
from mindist_bench.bench.results.legacy import guess_record
from mindist_bench.bench.results.primal import with_primal_gaps, with_wrong_trials_voided
from mindist_bench.bench.results.records import WELFARE, TrialRecord, best_values
from mindist_bench.bench.results.rows import (
    SOURCE,
    TOTAL_WELFARE,
    Outcome,
    Row,
    make_row,
    record_cells,
)
from mindist_bench.bench.results.store import RunFolder, readable_config
from mindist_bench.bench.results.table import (
    parameters_in,
    read_results,
    record_in,
    rows_of,
    table_of,
)
from mindist_bench.problem.errors import InputError

_TRACE_COLUMNS = ["trial", "seconds", "lower_bound", "upper_bound"]


@dataclass(frozen=True, eq=False)
class Run:
    """The results of a run, with its traces, configuration and machine.

    Attributes:
        name: the run's name.
        results: a row per finished trial, as in results.csv.
        traces: trial, seconds, lower_bound and upper_bound, each time that a bound improved.
            Published results have none.
        pending: how many of its trials have not finished.
        config: the resolved configuration, as YAML.
        environment: the machine, versions and commit.
        folders: where it was read from.
        logs: the log file of each trial that has one, by the column `trial`.
        warnings: what a reader must know, such as that a metric failed or that machines differ.
    """

    name: str
    results: pd.DataFrame
    traces: pd.DataFrame
    pending: int
    config: str
    environment: dict[str, Any]
    folders: tuple[Path, ...] = ()
    logs: dict[str, Path] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    _pending_trials: frozenset[str] = field(default=frozenset(), repr=False)


def load_run(path: str | PathLike[str]) -> Run:
    """Read a run folder, whether its run has finished, was killed or is still going.

    A folder that has a results.csv but no trials, as published results do, is read from that file.

    Args:
        path: the folder.

    Returns:
        The run, whose `results` are the table that the other functions take.

    Raises:
        InputError: the folder holds no results, or they cannot be read.
    """
    folder = RunFolder(Path(path))
    return _from_results_csv(folder) if folder.has_only_results else _from_trials(folder)


def _from_trials(folder: RunFolder) -> Run:
    manifest, place = folder.manifest(), folder.path.resolve()
    outcomes = {one.key: outcome for one in manifest.shown if (outcome := folder.outcome(one.key))}
    pending = frozenset(record.key for record in manifest.shown) - outcomes.keys()
    measured = folder.metrics()
    outcomes = {key: one.with_cells(**measured.cells.get(key, {})) for key, one in outcomes.items()}
    others = [
        one for design in manifest.designs[1:] for one in design.trials if one.key not in outcomes
    ]
    for record in others:
        with suppress(InputError):  # The results are whole without the trials of earlier designs.
            outcomes |= {record.key: outcome} if (outcome := folder.outcome(record.key)) else {}
    results, traces = checked_results(manifest.shown, others, outcomes)
    finished = set(results["trial"])
    return Run(
        manifest.name,
        with_primal_gaps(results, traces),
        traces,
        len(pending),
        folder.config(),
        folder.environment(),
        folders=(place,),
        logs={log.stem: log for log in place.glob("logs/*.log") if log.stem in finished},
        warnings=tuple(measured.warnings),
        _pending_trials=pending,
    )


def checked_results(
    records: list[TrialRecord], others: list[TrialRecord], outcomes: Mapping[str, Outcome]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Make the results and traces of those `records` that have an outcome.

    The `others` get no row, but what their allocations reach is noted, and can refute a bound.
    """
    reached: dict[str, dict[str, float]] = {}
    for record in [*records, *others]:
        instance, found = record.instance, []
        if (outcome := outcomes.get(record.key)) and outcome.cells.get("verified"):
            found = [outcome.reached, {instance.goal_key(record.goal): outcome.cells["objective"]}]
            # Only an efficient allocation has `reached`. A merely stable one refutes nothing.
            if outcome.reached and (welfare := outcome.cells.get(TOTAL_WELFARE)) is not None:
                found.append({instance.goal_key(WELFARE): welfare})
        known = reached.get(instance.hash, {})
        reached[instance.hash] = best_values(known, instance.reached, *found)
    rows = [
        make_row(record.with_instance(reached=reached[record.instance.hash]), outcomes[record.key])
        for record in records
        if record.key in outcomes
    ]
    traces = _traces(
        [row["trial"], *point] for row in rows for point in outcomes[row["trial"]].trace
    )
    parameters = {name for record in records for name in make_row(record)}
    return cross_check(table_of(rows, parameters), traces), traces


def _from_results_csv(folder: RunFolder) -> Run:
    stored, traces, remarks = (
        read_results(folder.path / "results.csv"),
        _traces([]),
        folder.remarks(),
    )
    config, environment = folder.config(), folder.environment()
    rows = [row | record_cells(record) for row, record in described(stored, config, environment)]
    results = cross_check(table_of(rows, parameters_in(list(stored.columns))), traces)
    return Run(
        remarks.name,
        with_wrong_trials_voided(results),
        traces,
        remarks.pending,
        config,
        environment,
        folders=(folder.path.resolve(),),
        warnings=tuple(remarks.warnings),
    )


def described(
    results: pd.DataFrame, config: str, environment: Mapping[str, Any]
) -> list[tuple[Row, TrialRecord]]:
    """Pair each row with its record, which for a row of version 1.2 or earlier is guessed."""
    parameters = parameters_in(list(results.columns))
    packages = packages_hash(environment.get("versions", {}))

    def guessed(row: Row) -> TrialRecord:
        own = [name for name in parameters if row[name] is not None or name == row["axis"]]
        return guess_record(row, own, readable_config(config, row.get(SOURCE)), packages)

    return [(row, record_in(row) or guessed(row)) for row in rows_of(results)]


def _traces(points: Iterable[list[Any]]) -> pd.DataFrame:
    traces = pd.DataFrame(list(points), columns=_TRACE_COLUMNS)
    return traces.astype(dict.fromkeys(_TRACE_COLUMNS[1:], float))
