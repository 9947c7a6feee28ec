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

DESCRIBED_COLUMNS: dict[str, tuple[type, str]] = {
    "family": (str, "The family that made the instance."),
    "agents": (int, "The instance's number of agents."),
    "objects": (int, "The instance's number of objects."),
    "seed": (int, "The seed that drew the instance."),
    "instance_hash": (str, "A hash of the instance's numbers, in which names do not count."),
    REPEAT: (int, "The number of the repeat, from 0."),
    SOLVER_SEED: (int, "The solver's seed, which in repeat 0 is `seed`."),
    "solver": (str, "The solver's label, such as `paper/cbc`."),
    "method": (str, "The method's name, or the import path of a plug-in."),
    "backend": (str, "The MILP solver of a formulation."),
    "status": (str, "How the trial ended."),
    "distance": (int, "How many agents the solver's allocation moves."),
    "objective": (float, "The allocation's value under `goal`."),
    "lower_bound": (float, "A value that the optimum is not below."),
    "upper_bound": (float, "A value that the optimum is not above."),
    "known_optimum": (int, "The least distance, if the family knows it."),
    "ttc_distance": (int, "How many agents top trading cycles moves."),
    "verified": (bool, "Whether the trial has an allocation that passed the check."),
    "build_seconds": (float, "The time to build the model."),
    "solve_seconds": (float, "The method's other time. Only an `optimal` row's sum is a runtime."),
    "wall_seconds": (float, "The trial's time with its check, but without set-up and warm-up."),
    "cpu_seconds": (float, "The processor time of the same span, over all the trial's processes."),
    WAIT: (float, "How long the trial's threads were ready to run, but had no processor."),
    "peak_mb": (float, "The resident memory, with the loaded solvers, sampled every 50 ms."),
    "variables": (int, "The model's variables, before the backend's presolve."),
    "rows": (int, "The model's rows, before the backend's presolve and without lazy rows."),
    "nonzeros": (int, "The nonzero coefficients in those rows."),
    "nodes": (int, "The branch-and-bound nodes, as the backend counts them."),
    LAZY_ROWS: (int, "The distinct lazy rows that the solver was given."),
    "lp_bound": (float, "The optimum of the LP relaxation, which HiGHS finds after the trial."),
    "improved": (int, "How many agents are better off."),
    "mean_rank_before": (float, "The mean rank of the agents' endowments. Rank 1 is best."),
    "mean_rank_after": (float, "The mean rank of the objects that they get."),
    LONGEST_CYCLE: (int, "The moves in the allocation's longest cycle, or 0 without a cycle."),
    TOTAL_WELFARE: (float, "The sum of the agents' values, if some solver maximises welfare."),
    "message": (str, "The cause of a failure, or anything else that the method reports."),
    "skipped_after": (str, "In a `skipped` row, the status of the smaller trials that failed."),
    "goal": (str, "The objective's name, such as `fewest-moves`."),
    "exact": (bool, "Whether the solver seeks a proof. Only such solvers are compared on time."),
    "time_limit": (float, "The trial's limit in seconds."),
    "memory_limit_mb": (float, "The trial's limit on memory."),
    "threads": (int, "How many threads the solver may use."),
    "solver_version": (str, "The version of the backend, the rival or this package."),
    "commit": (str, "The commit of this package, if known. `+changes` marks an edited clone."),
    "host": (str, "The name of the machine on which the trial ran."),
    "series": (str, "The label of the instances that differ only in `axis` and the seed."),
    "axis": (str, "The column along which the series varies, such as `agents`."),
    "trial": (str, "The trial's key, which names its files in `trials/` and `logs/`."),
    RECORD: (str, "The trial's description as JSON, which the analysis reads. It is internal."),
}
"""The columns of results.csv in order, with their types and their entries in the manual.

The family's parameters are added after `objects`, and the user's own columns at the end.
"""
COLUMNS = {name: kind for name, (kind, _) in DESCRIBED_COLUMNS.items()}
DERIVED_COLUMNS = {
    "best_known": "The cost of the library's best known allocation.",
    "best_bound": "The library's lower bound on the cost.",
    "primal_gap": "The cost minus the best known, over the larger of the two. It is 1 without an "
    "allocation, and negative for a record.",
    "primal_integral": "The integral of that gap over the time limit, in seconds.",
    SOURCE: "In merged results, the run from which the row comes.",
}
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
