"""The grid of cases × solvers, and what makes a trial the same trial."""

import hashlib
import json
from dataclasses import asdict, dataclass
from typing import Any

from mindist_bench.bench.cases import Case, cases_of
from mindist_bench.bench.columns import STABLE_GOAL
from mindist_bench.bench.environment import package_versions
from mindist_bench.bench.settings import Settings
from mindist_bench.bench.solvers import Solver, solvers_of
from mindist_bench.bench.trial import Limits, Trial


@dataclass(frozen=True, eq=False)
class Planned:
    """A trial, its identity, and the cells of its row that are known beforehand."""

    key: str
    case: Case
    trial: Trial
    cells: dict[str, Any]


def make_plan(settings: Settings) -> list[Planned]:
    """Raises `InputError` for any bad name or value, before an instance is solved."""
    solvers, cases = tuple(solvers_of(settings)), cases_of(settings)
    memory = None if settings.memory_limit_mb is None else float(settings.memory_limit_mb)
    limits = Limits(float(settings.time_limit), memory, settings.threads)
    described = [(solver, _solver_cells(solver) | asdict(limits)) for solver in solvers]
    plan = []
    for case in cases:
        for solver, cells in described:
            instance = case.instance
            if solver.ignore_priorities:
                instance = instance.without_priorities
            if instance.priorities is not None and solver.objective == "fewest-moves":
                cells = cells | {"goal": STABLE_GOAL}
            trial = Trial(instance, solver, case.seed, limits, solvers, package_versions())
            key = _identity(case, trial, cells["solver_version"])
            plan.append(Planned(key, case, trial, case.columns | cells | {"trial": key}))
    return list({planned.key: planned for planned in plan}.values())


def _solver_cells(solver: Solver) -> dict[str, Any]:
    return {
        "solver": solver.label,
        "method": solver.method,
        "backend": solver.backend,
        "goal": solver.objective,
        "exact": solver.exact,
        "solver_version": solver.version(),
    }


def _identity(case: Case, trial: Trial, solver_version: str) -> str:
    """Leaves out the labels, which change as a grid is widened."""
    solver = trial.solver
    facts = [
        [case.family_name, case.parameters, case.seed, trial.instance.fingerprint],
        [solver.method, solver.options, solver.objective, solver_version],
        [asdict(trial.limits), trial.versions],
    ]
    return hashlib.sha256(json.dumps(facts, sort_keys=True, default=str).encode()).hexdigest()[:20]
