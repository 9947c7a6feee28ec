"""The design: a trial for each instance, solver and repeat."""

from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple, Self

from mindist_bench.bench.design.instances import Case, cases_of
from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.solvers import solvers_of
from mindist_bench.bench.results.environment import package_versions, packages_hash
from mindist_bench.bench.results.records import (
    FEWEST_MOVES,
    STABLE_GOAL,
    WELFARE,
    Conditions,
    SolverRecord,
    TrialRecord,
)
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.method import Method
from mindist_bench.problem.objectives import Welfare
from mindist_bench.problem.result import Result
from mindist_bench.solving import solve


@dataclass(frozen=True, eq=False)
class Trial:
    """A trial's record, with all else that a worker on any machine needs to run it.

    Attributes:
        peers: all the run's solvers. They are loaded before the first trial, so that every trial
            starts with the same memory in use.
        versions: the package versions that the worker must have too.
        welfare: the values to maximise, if that is the solver's objective.
    """

    record: TrialRecord
    instance: Instance
    peers: tuple[SolverRecord, ...]
    versions: dict[str, str]
    welfare: Welfare | None = None

    @classmethod
    def on(cls, case: Case, record: TrialRecord, peers: tuple[SolverRecord, ...]) -> Self:
        welfare = case.welfare if record.goal == WELFARE else None
        return cls(record, case.instance, peers, package_versions(), welfare)

    def solve(self, method: Method) -> Result:
        record = self.record
        return solve(
            self.instance.without_priorities if record.solver.ignore_priorities else self.instance,
            method,
            time_limit=record.conditions.time_limit,
            threads=record.conditions.threads,
            seed=record.solver_seed,
            objective=record.solver.objective,
            welfare=self.welfare,
        )


class Planned(NamedTuple):
    """The record of a trial that has no key yet, with its instance."""

    case: Case
    record: TrialRecord


def make_design(settings: Settings) -> list[Planned]:
    """List the trials. Any bad name or value raises `InputError`, before an instance is solved."""
    solvers, cases = solvers_of(settings), cases_of(settings)
    if any(solver.objective == WELFARE for solver in solvers):
        cases = [case.with_welfare() for case in cases]
    memory = settings.memory_limit_mb
    conditions = Conditions(
        time_limit=float(settings.time_limit),
        memory_limit_mb=None if memory is None else float(memory),
        threads=settings.threads,
        packages=packages_hash(package_versions()),
    )
    design = {}
    for case, repeat, solver in product(cases, range(settings.repeats), solvers):
        is_stable = case.instance.priorities is not None and not solver.ignore_priorities
        goal = STABLE_GOAL if is_stable and solver.objective == FEWEST_MOVES else solver.objective
        record = TrialRecord(
            key="",
            instance=case.record,
            solver=solver,
            goal=goal,
            repeat=repeat,
            conditions=replace(conditions, threads=solver.threads or conditions.threads),
        )
        design[record.identity, case.record.series, solver.label] = Planned(case, record)
    return list(design.values())
