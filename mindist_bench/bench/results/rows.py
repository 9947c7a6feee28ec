"""A row of the result table, which is built from a trial's record and its outcome."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from mindist_bench.bench.results.records import TrialRecord
from mindist_bench.problem.result import Status

Row = dict[str, Any]

OURS = "bench."
"""The prefix of each column that came after version 1.2, so that no plug-in has that name.

A table shows such a column without the prefix, unless a plug-in has taken the plain name.
"""
REPEAT, SOLVER_SEED, WAIT = f"{OURS}repeat", f"{OURS}solver_seed", f"{OURS}wait_seconds"
LAZY_ROWS, LONGEST_CYCLE = f"{OURS}lazy_rows", f"{OURS}longest_cycle"
TOTAL_WELFARE = f"{OURS}welfare"
RECORD = f"{OURS}record"
"""The column that holds the trial's record as JSON. It always has its prefix."""
COUNTS = ("agents", "objects")
"""The columns with the instance's counts, which need not equal the parameters of those names."""
SOURCE = "run"
"""The column that names the run from which a row of merged results comes."""

COLUMNS: dict[str, type] = {
    "family": str,
    "agents": int,
    "objects": int,
    "seed": int,
    "instance_hash": str,
    REPEAT: int,
    SOLVER_SEED: int,
    "solver": str,
    "method": str,
    "backend": str,
    "status": str,
    "distance": int,
    "objective": float,
    "lower_bound": float,
    "upper_bound": float,
    "known_optimum": int,
    "ttc_distance": int,
    "verified": bool,
    "build_seconds": float,
    "solve_seconds": float,
    "wall_seconds": float,
    "cpu_seconds": float,
    WAIT: float,
    "peak_mb": float,
    "variables": int,
    "rows": int,
    "nonzeros": int,
    "nodes": int,
    LAZY_ROWS: int,
    "lp_bound": float,
    "improved": int,
    "mean_rank_before": float,
    "mean_rank_after": float,
    LONGEST_CYCLE: int,
    TOTAL_WELFARE: float,
    "message": str,
    "skipped_after": str,
    "goal": str,
    "exact": bool,
    "time_limit": float,
    "memory_limit_mb": float,
    "threads": int,
    "solver_version": str,
    "commit": str,
    "host": str,
    "series": str,
    "axis": str,
    "trial": str,
    RECORD: str,
}
"""The columns of results.csv in order, with their types.

The family's parameters are added after `objects`, and the user's own columns at the end.
"""
DERIVED_COLUMNS = ("best_known", "best_bound", "primal_gap", "primal_integral", SOURCE)
"""The further columns of a run on the library, and of merged runs."""
LATE_PROOF = {"status": str(Status.FEASIBLE), "message": "proved after the time limit"}


@dataclass(frozen=True)
class Outcome:
    """What a trial yields.

    Attributes:
        cells: the cells of its row that are not known beforehand.
        allocation: its checked allocation, by name.
        trace: the seconds and both bounds, each time that one improved.
        reached: the allocation's value under each goal that it serves.
        source: a hash of this package's source where the trial ran.
        code: the path and the hash of each file of the user's own code that it loaded.
        copies: the contents of those files.
        log: all that its processes printed.
    """

    cells: Row
    allocation: dict[str, str | None] | None = None
    trace: list[list[float | None]] = field(default_factory=list)
    reached: dict[str, float] = field(default_factory=dict)
    source: str | None = None
    code: dict[str, list[str]] = field(default_factory=dict)
    copies: dict[str, bytes] = field(default_factory=dict)
    log: str = ""

    @classmethod
    def failure(cls, status: Status, message: str) -> Self:
        return cls({"status": str(status), "message": message})

    @property
    def status(self) -> Status:
        return Status(self.cells["status"])

    def with_cells(self, /, **cells: Any) -> Self:
        return replace(self, cells=self.cells | cells)


def make_row(record: TrialRecord, outcome: Outcome | None = None) -> Row:
    """Build a trial's row. Without an outcome, it has the cells that are known beforehand."""
    if outcome is not None:
        code = {name: file_hash for name, (_, file_hash) in outcome.code.items()}
        conditions = replace(record.conditions, source=outcome.source, code=code)
        record = replace(record, conditions=conditions)
    instance, solver = record.instance, record.solver
    row: Row = {column_for(key): _cell(value) for key, value in instance.parameters.items()}
    row |= {"family": instance.family, "agents": instance.agents, "objects": instance.objects}
    row |= {"seed": instance.seed, "instance_hash": instance.hash, **instance.references}
    row |= {"method": solver.method, "backend": solver.backend, "goal": record.goal}
    row |= {"exact": solver.exact, "solver_version": solver.full_version}
    row |= record.conditions.limits | record_cells(record)
    if outcome is None:
        return row
    row |= outcome.cells
    seconds = (row.get("build_seconds") or 0) + (row.get("solve_seconds") or 0)
    return row | LATE_PROOF if is_late_proof(row["status"], seconds, row["time_limit"]) else row


def record_cells(record: TrialRecord) -> Row:
    """Return the cells that say which trial a row is: its key, its labels and the record."""
    return {
        "trial": record.key,
        "solver": str(record.solver.label),
        "series": str(record.instance.series),
        "axis": column_for(record.instance.axis),
        REPEAT: record.repeat,
        SOLVER_SEED: record.solver_seed,
        RECORD: json.dumps(record.as_json(), separators=(",", ":"), default=str),
    }


def is_late_proof(status: Any, seconds: Any, time_limit: Any) -> Any:
    """Tell whether a proof came too late to count. It takes single cells or whole columns."""
    return (status == Status.OPTIMAL) & (seconds > time_limit)


def column_for(parameter: str) -> str:
    """Name the column that holds a family's parameter."""
    clashes = parameter in COLUMNS and parameter not in COUNTS
    return f"family_{parameter}" if clashes else parameter


def _cell(value: object) -> object:
    return value if value is None or isinstance(value, int | float | str) else str(value)


def describe(row: Mapping[str, Any]) -> str:
    """Say which trial a row is, as in `auto on binary, agents=12, seed=0`."""
    repeat = f", repeat={row[REPEAT]}" if row.get(REPEAT) else ""
    place = f"{row['axis']}={row.get(row['axis'])}, seed={row['seed']}{repeat}"
    return f"{row['solver']} on {row['series']}, {place}"


def with_plain_names(names: list[str]) -> list[str]:
    """Drop the prefix of our newer columns, wherever the plain name is free."""
    plain = {name: name.removeprefix(OURS) for name in names if name in COLUMNS and name != RECORD}
    return [name if plain.get(name, name) in names else plain[name] for name in names]


def with_full_names(names: list[str]) -> list[str]:
    """Undo `with_plain_names`. In a table without records, all such names are a plug-in's."""
    ours = {name for name in COLUMNS if name not in names and RECORD in names}
    return [OURS + name if OURS + name in ours else name for name in map(str, names)]
