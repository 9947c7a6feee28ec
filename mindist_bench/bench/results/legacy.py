"""Records for the trials of versions 1.0 to 1.2, which stored only cells and labels.

All that is guessed from a label is guessed here. That also serves a table in which a user has
renamed the solvers.
"""

import ast
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

from mindist_bench.bench.results.records import (
    FEWEST_MOVES,
    LIMITS,
    STABLE_GOAL,
    Conditions,
    InstanceRecord,
    Label,
    SolverRecord,
    TrialRecord,
)
from mindist_bench.bench.results.rows import COLUMNS, COUNTS

_REFERENCES = ("best_known", "best_bound")
_NO_SETTINGS = ("method", "_target_", "objective", "exact", "ignore_priorities")
_OLD_JOB_MEMORY = "10GB"


def guess_record(
    row: Mapping[str, Any], parameters: Iterable[str], config: Mapping[str, Any], packages: str
) -> TrialRecord:
    """Make the record of a row, of whose columns `parameters` are those of the families."""
    return TrialRecord(
        key=row["trial"],
        instance=_guess_instance(row, parameters, config),
        solver=guess_solver(row, config),
        goal=row["goal"],
        repeat=0,
        conditions=Conditions(**{name: row.get(name) for name in LIMITS}, packages=packages),  # type: ignore[arg-type]
    )


def guess_solver(row: Mapping[str, Any], config: Mapping[str, Any]) -> SolverRecord:
    backend = row.get("backend")
    label, options = _split(str(row["solver"]), " "), {}
    pattern = rf"(.*?)/({re.escape(str(backend))}(?:\[(.*)\])?)"
    if backend and (match := re.fullmatch(pattern, label.name)):
        label = label._replace(name=match[1], backend=match[2])
        options = dict(re.findall(r"([^,=]+)=([^,]*)", match[3] or ""))
    block = _block(config, "solver", label.name) or _block(
        config, "solver", label.name.split("/")[0]
    )
    given, elsewhere = (
        _settings(block, label),
        _NO_SETTINGS + ("backend", "options") * bool(backend),
    )
    return SolverRecord(
        label=label,
        method=str(row.get("method") or label.name),
        backend=backend,
        settings={key: value for key, value in given.items() if key not in elsewhere},
        defaults={},
        options=options,
        objective=FEWEST_MOVES if row.get("goal") in (None, STABLE_GOAL) else row["goal"],
        exact=bool(row.get("exact")),
        ignore_priorities=bool(given.get("ignore_priorities")),
        version=row.get("solver_version") or "",
    )


def guess_series(text: str) -> Label:
    return _split(text, ", ")


def _guess_instance(
    row: Mapping[str, Any], columns: Iterable[str], config: Mapping[str, Any]
) -> InstanceRecord:
    series = guess_series(row["series"])
    block = _family_block(config, series.name, row["family"])
    given = _settings(block, series)
    parameters = {_parameter(name): row[name] for name in columns if name not in _REFERENCES}
    for key in COUNTS:
        if block.get(key) is not None or given.get(key) is not None:
            parameters[key] = given.get(key, row[key])
    is_generated = row["family"] not in ("file", "library") and "name" in block
    return InstanceRecord(
        series=series,
        axis=_parameter(row["axis"]),
        family=row["family"],
        target=given.get("_target_"),
        parameters=parameters,
        seed=row["seed"],
        agents=row["agents"],
        objects=row.get("objects", 0),
        hash=row["instance_hash"],
        names=None,
        has_costs=(row.get("max_cost") or 1) > 1
        if is_generated and "_target_" not in block
        else None,
        references={name: row[name] for name in _REFERENCES if row.get(name) is not None},
    )


def lost_its_bound(message: object) -> bool:
    """Tell by a row's message whether a parameter voided its bound. It was timed all the same."""
    return isinstance(message, str) and message.endswith("may make it false")


def hides_gurobis_licence(version: str) -> bool:
    """Tell by its four numbers a version that came from Pyomo, which never named the licence."""
    return bool(re.match(r"(\d+\.){3}\d", version))


def possible_instances(
    guessed: InstanceRecord, config: Mapping[str, Any]
) -> Iterator[InstanceRecord]:
    """Yield the records that the configuration allows for a guessed one, the likeliest first."""
    block = _family_block(config, guessed.series.name, guessed.family)
    # A table has a column for the parameters of all its families, and shows a list as text.
    choices = {key: [value] for key, value in guessed.parameters.items() if value is not None}
    for key in block.keys() - {"name", "_target_"}:
        values, cell = _values(block[key]), guessed.parameters.get(key)
        same = [value for value in values if is_same_cell(cell, value)]
        choices[key] = [*same, *values] if key in COUNTS else same[:1] or [cell]
    for target in [guessed.target] if guessed.target else _values(block.get("_target_")):
        for chosen in product(*choices.values()):
            yield replace(
                guessed, target=target, parameters=dict(zip(choices, chosen, strict=True))
            )


def is_same_cell(cell: object, value: object) -> bool:
    """Compare two values of which either may be text, as in a CSV file or on a command line."""
    if str("" if cell is None else cell) == str("" if value is None else value):
        return True
    if isinstance(cell, bool):
        return str(cell).lower() == str(value).lower()
    with suppress(ValueError):
        return math.isclose(float(str(cell)), float(str(value)), rel_tol=1e-14)
    return False


def release_job_size(config: dict[str, Any]) -> None:
    """Let a Slurm job follow the limits again. Up to version 1.1 its size was stored as numbers."""
    cluster = config["executor"].get("cluster")
    if isinstance(cluster, dict) and cluster.get("_target_") == "dask_jobqueue.SLURMCluster":
        for key, default in [("memory", _OLD_JOB_MEMORY), ("job_cpu", config.get("threads"))]:
            if key in cluster and cluster[key] == default:
                cluster[key] = None


def _split(text: str, separator: str) -> Label:
    name, *details = re.split(rf"{separator}(\w+)=", text)
    return Label(name, "", tuple(zip(details[::2], details[1::2], strict=True)), separator)


def _block(config: Mapping[str, Any], group: str, name: str) -> dict[str, Any]:
    blocks = config.get(group)
    block = blocks.get(name) if isinstance(blocks, dict) else None
    return block if isinstance(block, dict) else {}


def _family_block(config: Mapping[str, Any], name: str, family: str) -> dict[str, Any]:
    """Find a series' block. The library names its series itself, and takes nothing from it."""
    block = {} if family == "library" else _block(config, "family", name)
    has_own_sizes = config.get("agents") is None or "agents" not in block
    return block if has_own_sizes else block | {"agents": config["agents"]}


def _settings(block: dict[str, Any], label: Label) -> dict[str, Any]:
    """Combine the block's fixed values with those that the label shows."""
    axes = {key: _values(value) for key, value in block.items()}
    settings = {key: own[0] for key, own in axes.items() if own and own.count(own[0]) == len(own)}
    for key, text in label.details:
        if key in block or key not in (*LIMITS, "run"):
            settings[key] = next((v for v in axes.get(key, []) if str(v) == text), _value(text))
    return settings


def _values(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _value(text: str) -> Any:
    with suppress(ValueError, SyntaxError):
        return ast.literal_eval(text)
    return text


def _parameter(column: str) -> str:
    plain = column.removeprefix("family_")
    return plain if plain in COLUMNS else column
