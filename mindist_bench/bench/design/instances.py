"""The instances of an experiment, each with the family that made it and its record."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from mindist_bench.bench.design.plugins import make_plugin
from mindist_bench.bench.design.settings import Point, Settings, points
from mindist_bench.bench.results.records import (
    FEWEST_MOVES,
    MOST_IMPROVED,
    SIZES,
    WELFARE,
    InstanceRecord,
    Label,
    digest,
)
from mindist_bench.families.protocol import Family
from mindist_bench.families.registry import FAMILIES, make_family
from mindist_bench.problem.amounts import MAX_DECIMALS
from mindist_bench.problem.errors import InputError, users_code
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray
from mindist_bench.problem.objectives import (
    Welfare,
    count_moves,
    make_objective,
    welfare_from_ranks,
)
from mindist_bench.solving import solve

_SOLVER_ERROR = 1e-3
_FLOATS = (float, np.floating)
_OF_A_RANDOM_GRAPH = ("vertices", "degree")


class Case(NamedTuple):
    """One instance of an experiment, with its welfare values if any solver needs them."""

    family: Family
    instance: Instance
    record: InstanceRecord
    welfare: Welfare | None = None

    @property
    def is_as_recorded(self) -> bool:
        same_names = self.record.names in (None, _names_hash(self.instance))
        same_welfare = self.record.welfare == _welfare_hash(self.welfare)
        return same_names and same_welfare and self.instance.fingerprint == self.record.hash

    def with_welfare(self) -> Self:
        """Add the family's welfare values, or else those that follow from the ranks."""
        where = f"{self.record.family}, seed {self.record.seed}"
        own = getattr(self.family, "welfare", None)
        with users_code(f"{where}: welfare() failed"):
            given = own(self.record.seed) if callable(own) else welfare_from_ranks(self.instance)
        if not isinstance(given, Mapping):
            raise InputError(f"{where}: welfare() must return {{(agent, object): value}}")
        values = {
            pair: round(float(value), MAX_DECIMALS) if isinstance(value, _FLOATS) else value
            for pair, value in given.items()
        }
        try:
            make_objective(self.instance.without_priorities, WELFARE, values)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        record = replace(self.record, welfare=_welfare_hash(values))
        return self._replace(record=record, welfare=values)

    def with_references(self) -> InstanceRecord:
        """Complete the record with the known optimum, and with what TTC reaches."""
        ttc = solve(self.instance.without_priorities, "ttc")
        cells = {"known_optimum": self._known_optimum(), "ttc_distance": ttc.distance}
        reached = {} if ttc.assignment is None else values_of(ttc.instance, ttc.assignment)
        return replace(self.record, references=self.record.references | cells, reached=reached)

    def _known_optimum(self) -> int | None:
        where = f"{self.record.family}, seed {self.record.seed}"
        with users_code(f"{where}: known_optimum() failed"):
            known = getattr(self.family, "known_optimum", lambda seed: None)(self.record.seed)
            number = math.nan if known is None or isinstance(known, str) else float(known)
        if math.isnan(number) and not isinstance(known, str):
            return None
        # It may come from a solver, which gives 2 as 1.9999999.
        if 0 <= number < math.inf and abs(number - round(number)) < _SOLVER_ERROR:
            return round(number)
        raise InputError(f"{where}: known_optimum() must return a number of moves, not {known!r}")


def values_of(instance: Instance, assignment: IntArray) -> dict[str, float]:
    """Evaluate an efficient assignment under each objective that needs only the instance."""
    objectives = (make_objective(instance, name) for name in (FEWEST_MOVES, MOST_IMPROVED))
    return {goal.name: goal.value(goal.market.total_cost(assignment)) for goal in objectives}


def cases_of(settings: Settings) -> list[Case]:
    blocks = {label: _completed(block, settings) for label, block in settings.family.items()}
    if settings.agents is not None and not any("agents" in block for block in blocks.values()):
        raise InputError("agents is set, but no selected family has that parameter")
    combinations = points("family", blocks, "name", FAMILIES)
    return [case for point in combinations for case in _cases(point, settings.seed_list)]


def _completed(block: dict[str, Any], settings: Settings) -> dict[str, Any]:
    if settings.agents is not None and "agents" in block:
        block = block | {"agents": settings.agents}
    if expand := getattr(FAMILIES.get(str(block.get("name"))), "expand", None):
        block = expand(block, None if settings.folder is None else Path(str(settings.folder)))
    return block


def _cases(point: Point, seeds: list[int]) -> Iterator[Case]:
    parameters = dict(point.values)
    name, target = str(parameters.pop("name", point.label)), parameters.pop("_target_", None)
    family = _family(name, target, parameters)
    if target is None and is_dataclass(family):
        parameters = {f.name: getattr(family, f.name) for f in fields(family) if f.compare}
    if target is None and parameters.get("graph", "random") != "random":
        parameters |= dict.fromkeys(_OF_A_RANDOM_GRAPH)
    varied = [key for key in point.varied if key != "_target_"]
    candidates = [*(key for key in SIZES if key in varied), *varied, "file"]
    axis = next((key for key in candidates if key in parameters), "agents")
    details = {key: point.values[key] for key in point.varied if key != axis}
    series, cells = Label.of_series(point.label).showing(details), {}
    if target is None and (cells := dict(getattr(family, "cells", {}))):
        series, axis = Label.of_series(cells.pop("series")), cells.pop("axis")
    for seed in seeds:
        instance = _generate(family, name, seed)
        market, dummies = instance.market, len(instance.dummies)
        moves = count_moves(instance).market.cost * 10**instance.cost_decimals
        record = InstanceRecord(
            series=series,
            axis=axis,
            family=name,
            target=target,
            parameters=parameters,
            seed=seed,
            agents=market.num_agents - dummies,
            objects=market.num_objects - dummies,
            hash=instance.fingerprint,
            names=_names_hash(instance),
            has_costs=not np.array_equal(market.cost, moves),
            references=cells,
        )
        yield Case(family, instance, record)


def remake(record: InstanceRecord, **changes: Any) -> Case:
    """Make a record's instance again. `changes` to its parameters say where its files are now."""
    parameters = record.parameters | changes
    if record.target is None and parameters.get("graph", "random") != "random":
        parameters = {key: v for key, v in parameters.items() if key not in _OF_A_RANDOM_GRAPH}
    family = _family(record.family, record.target, parameters)
    case = Case(family, _generate(family, record.family, record.seed), record)
    return case.with_welfare()._replace(record=record) if record.welfare else case


def _welfare_hash(values: Welfare | None) -> str | None:
    return None if values is None else digest(sorted(values.items()))[:12]


def _names_hash(instance: Instance) -> str:
    return digest(instance.agents, instance.objects)[:12]


def _family(name: str, target: str | None, parameters: dict[str, Any]) -> Family:
    if target is None:
        return make_family(name, **parameters)
    family: Family = make_plugin(str(target), parameters, "generate")
    return family


def _generate(family: Family, name: str, seed: int) -> Instance:
    with users_code(f"{name}, seed {seed}"):
        instance = family.generate(seed)
    if not isinstance(instance, Instance):
        raise InputError(f"{name}: generate() must return an Instance")
    return instance
