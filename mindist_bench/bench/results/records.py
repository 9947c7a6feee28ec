"""The record of a trial: its instance, its solver, its repeat and its conditions.

Reuse, merging, comparisons and plots all read the record. Labels are made from it, for display.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from mindist_bench.solving import MAX_SEED

FEWEST_MOVES, MOST_IMPROVED, WELFARE = "fewest-moves", "most-improved", "welfare"
STABLE_GOAL = "fewest-moves-stable"
"""The goal where priorities count. Its optimum says nothing about efficient allocations."""
SIZES = ("agents", "vertices")
"""The parameters along which instances grow."""
LIMITS = ("time_limit", "memory_limit_mb", "threads")
_SEED_STEP = 1_000_003
"""The step between the solver seeds of repeats.

It is large, so that the repeats of one seed do not take the seeds that follow it.
"""


class Label(NamedTuple):
    """The parts of a label such as `paper/cbc[cuts=off] all_rows=True` or `binary, seats=2`.

    Attributes:
        name: that of the block in the configuration.
        backend: a formulation's backend with its native parameters, and otherwise empty.
        details: the settings that tell it from others of its name, as text.
    """

    name: str
    backend: str = ""
    details: tuple[tuple[str, str], ...] = ()
    separator: str = " "

    @classmethod
    def of_solver(cls, name: str, backend: str | None, options: Mapping[str, object]) -> Self:
        native = ",".join(f"{key}={value}" for key, value in options.items())
        return cls(name, (backend or "") + (f"[{native}]" if native else ""))

    @classmethod
    def of_series(cls, name: str) -> Self:
        return cls(name, separator=", ")

    def __str__(self) -> str:
        head = f"{self.name}/{self.backend}" if self.backend else self.name
        return self.separator.join([head, *(f"{key}={value}" for key, value in self.details)])

    @property
    def without_backend(self) -> str:
        return str(self._replace(backend=""))

    def showing(self, settings: Mapping[str, object]) -> Self:
        """Add the settings that the label does not show yet."""
        new = [(k, str(value)) for k, value in settings.items() if k not in dict(self.details)]
        return self._replace(details=(*self.details, *new))


@dataclass(frozen=True, kw_only=True)
class InstanceRecord:
    """How an instance was made, and what is known of it.

    Attributes:
        series: the label shared by the instances that differ only in `axis` and seed.
        axis: the parameter that figures put on the horizontal axis.
        target: the import path of a user's own family.
        hash: the fingerprint of its numbers. Instances that share it count as one.
        names: a hash of its names, on which a stored allocation depends. Old runs lack it.
        has_costs: whether some move costs other than 1, if that is known.
        references: the cells that results are compared with, such as `known_optimum`.
        reached: by `goal_key`, the best value of any checked allocation, that of TTC included.
        welfare: a hash of its welfare values, if any solver of its design maximises them.
    """

    series: Label
    axis: str
    family: str
    target: str | None
    parameters: dict[str, Any]
    seed: int
    agents: int
    objects: int
    hash: str
    names: str | None
    has_costs: bool | None
    references: dict[str, Any]
    reached: dict[str, float] = field(default_factory=dict)
    welfare: str | None = None

    def goal_key(self, goal: str) -> str:
        """Name a goal together with its welfare values, as one market may get several sets."""
        return f"{goal} {self.welfare}" if goal == WELFARE else goal


@dataclass(frozen=True, kw_only=True)
class SolverRecord:
    """A method with its settings, its backend and its objective.

    Attributes:
        method: a built-in name, or a plug-in's import path.
        settings: the method's arguments, as the configuration gives them.
        defaults: the values of the arguments that may be left out.
        options: the backend's native parameters.
        exact: whether it seeks a proof. Only exact solvers are timed.
        ignore_priorities: whether it gets each instance without its priorities.
        version: that of the backend or the solver.
        file_hash: that of a plug-in's own file, which the column `solver_version` shows too.
        unsafe: the native parameters that may make its bound false. It is then not `exact`.
        threads: the number of threads, if a native parameter sets it.
    """

    label: Label
    method: str
    backend: str | None
    settings: dict[str, Any]
    defaults: dict[str, Any]
    options: dict[str, Any]
    objective: str
    exact: bool
    ignore_priorities: bool
    version: str
    file_hash: str = ""
    unsafe: list[str] = field(default_factory=list)
    threads: int | None = None

    @property
    def is_plugin(self) -> bool:
        return "." in self.method

    @property
    def full_version(self) -> str:
        return ", ".join(filter(None, [self.version, self.file_hash]))

    @property
    def warning(self) -> str:
        """What a user must know of its `unsafe` parameters."""
        return (
            f"{' and '.join(self.unsafe)} may make the bound of {self.label} false, so it proves "
            "nothing, and is left out of every comparison of speed"
        )

    @property
    def stated(self) -> dict[str, Any]:
        """The settings, with the objective and `ignore_priorities` where they are not the usual."""
        objective = {} if self.objective == FEWEST_MOVES else {"objective": self.objective}
        return (
            self.settings
            | objective
            | ({"ignore_priorities": True} if self.ignore_priorities else {})
        )


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """What a trial runs under. The last two are known only once it has run.

    Attributes:
        packages: a hash of the versions of the packages that can change an answer or its speed.
        source: a hash of this package's own source.
        code: the hash of each file of the user's own code that the trial loaded.
    """

    time_limit: float
    memory_limit_mb: float | None
    threads: int
    packages: str
    source: str | None = None
    code: dict[str, str] = field(default_factory=dict)

    @property
    def limits(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in LIMITS}


@dataclass(frozen=True, kw_only=True)
class TrialRecord:
    """One solver on one instance, with one solver seed. `key` names its files in a run folder."""

    key: str
    instance: InstanceRecord
    solver: SolverRecord
    goal: str
    repeat: int
    conditions: Conditions

    @property
    def solver_seed(self) -> int:
        return (self.instance.seed + self.repeat * _SEED_STEP) % (MAX_SEED + 1)

    @property
    def identity(self) -> str:
        """A hash of all that makes two trials the same, apart from the code that they load."""
        instance, solver = self.instance, self.solver
        return digest(
            [instance.family, instance.parameters, instance.seed, instance.hash, instance.names],
            [solver.method, solver.defaults | solver.settings, solver.backend, solver.options],
            [solver.objective, instance.goal_key(self.goal), solver.version, self.repeat],
            [self.conditions.limits, self.conditions.packages],
        )

    def with_instance(self, **changes: Any) -> Self:
        return replace(self, instance=replace(self.instance, **changes))

    def as_json(self) -> dict[str, Any]:
        parts = ("instance", "solver", "conditions")
        return vars(self) | {part: vars(getattr(self, part)) for part in parts}

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """Read what `as_json` returned. Raises TypeError, KeyError or ValueError if damaged."""
        instance, solver = stored["instance"], stored["solver"]
        parts = {
            "instance": InstanceRecord(**instance | {"series": _label(*instance["series"])}),
            "solver": SolverRecord(**solver | {"label": _label(*solver["label"])}),
            "conditions": Conditions(**stored["conditions"]),
        }
        return cls(**stored | parts)


def _label(name: str, backend: str, details: list[list[str]], separator: str) -> Label:
    return Label(name, backend, tuple((key, value) for key, value in details), separator)


def is_maximised(goal: str) -> bool:
    return goal not in (FEWEST_MOVES, STABLE_GOAL)


def best_values(*reached: Mapping[str, float]) -> dict[str, float]:
    """Combine what several allocations reach into the best value for each goal."""
    best: dict[str, float] = {}
    for goal, value in (pair for one in reached for pair in one.items()):
        best[goal] = (max if is_maximised(goal) else min)(value, best.get(goal, value))
    return best


def digest(*facts: object) -> str:
    return hashlib.sha256(json.dumps(facts, sort_keys=True, default=str).encode()).hexdigest()[:20]
