"""The instances of an experiment, each with the columns that describe it."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mindist_bench.bench.columns import COLUMNS
from mindist_bench.bench.grid import Point, points
from mindist_bench.bench.library_cases import LIBRARY, Listed, listed_by
from mindist_bench.bench.plugins import make_plugin
from mindist_bench.bench.settings import Settings
from mindist_bench.families.protocol import Family
from mindist_bench.families.registry import FAMILIES, make_family
from mindist_bench.families.stored import instance_files
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance
from mindist_bench.solving import solve

SIZES = ("agents", "vertices")
"""The parameters along which a solver that fails is not tried further."""


@dataclass(frozen=True, eq=False)
class Case:
    """One instance.

    Attributes:
        parameters: the family's, defaults included.
        series: what the cases that differ only in `axis` and seed have in common.
        axis: the parameter that figures put on the horizontal axis.
    """

    family_name: str
    family: Family
    parameters: dict[str, Any]
    seed: int
    series: str
    axis: str

    @cached_property
    def instance(self) -> Instance:
        try:
            instance = self.family.generate(self.seed)
        except InputError:
            raise
        except Exception as error:  # from a user's own family, so of any kind
            raise InputError(f"{self.family_name}, seed {self.seed}: {error!r}") from None
        if not isinstance(instance, Instance):
            raise InputError(f"{self.family_name}: generate() must return an Instance")
        return instance

    @property
    def size(self) -> int:
        size = self.parameters.get(self.axis)
        return size if self.axis in SIZES and isinstance(size, int) else 0

    @cached_property
    def columns(self) -> dict[str, Any]:
        market, dummies = self.instance.market, len(self.instance.dummies)
        return {
            **{_column_for(key): _cell(value) for key, value in self.parameters.items()},
            "family": self.family_name,
            "series": self.series,
            "axis": _column_for(self.axis),
            "agents": market.num_agents - dummies,
            "objects": market.num_objects - dummies,
            "seed": self.seed,
            "instance_hash": self.instance.fingerprint,
            **(self.family.columns if isinstance(self.family, Listed) else {}),
        }

    def references(self) -> dict[str, int | None]:
        """What results are compared with."""
        known = getattr(self.family, "known_optimum", lambda seed: None)(self.seed)
        return {
            "known_optimum": None if known is None else int(known),
            "ttc_distance": solve(self.instance.without_priorities, "ttc").distance,
        }


def _column_for(parameter: str) -> str:
    clashes = parameter in COLUMNS and parameter not in ("agents", "objects")
    return f"family_{parameter}" if clashes else parameter


def _cell(value: object) -> object:
    return value if value is None or isinstance(value, int | float | str) else str(value)


def cases_of(settings: Settings) -> list[Case]:
    blocks = {label: _with_overrides(block, settings) for label, block in settings.family.items()}
    if settings.agents is not None and not any("agents" in block for block in blocks.values()):
        raise InputError("agents is set, but no selected family has that parameter")
    listed = [label for label, block in blocks.items() if block.get("name") == LIBRARY]
    cases = [case for label in listed for case in _library_cases(blocks.pop(label), settings)]
    for point in points("family", blocks, "name", [*FAMILIES, LIBRARY], may_be_empty=bool(cases)):
        cases += _cases(point, settings.seed_list)
    return cases


def _library_cases(block: dict[str, Any], settings: Settings) -> Iterator[Case]:
    folder = None if settings.folder is None else Path(str(settings.folder))
    for listed in listed_by(block, folder):
        parameters, series = {"instance": listed.entry.name}, listed.entry.series
        for seed in settings.seed_list:
            yield Case(LIBRARY, listed, parameters, seed, series, "instance")


def _with_overrides(block: dict[str, Any], settings: Settings) -> dict[str, Any]:
    if settings.agents is not None and "agents" in block:
        block = block | {"agents": settings.agents}
    if block.get("name") == "file" and block.get("file") is None:
        if settings.folder is None:
            raise InputError("name the folder that holds the instance files: folder=DIR")
        block = block | {"file": [str(path) for path in instance_files(Path(str(settings.folder)))]}
    return block


def _cases(point: Point, seeds: list[int]) -> Iterator[Case]:
    parameters = dict(point.values)
    name, target = parameters.pop("name", point.label), parameters.pop("_target_", None)
    if target is None:
        family = make_family(str(name), **parameters)
    else:
        family = make_plugin(str(target), parameters, "generate")
    if target is None and is_dataclass(family):
        parameters = asdict(family)
    if parameters.get("graph", "random") != "random":
        parameters |= {"vertices": None, "degree": None}
    varied = [key for key in point.varied if key != "_target_"]
    candidates = [*(key for key in SIZES if key in varied), *varied, "file"]
    axis = next((key for key in candidates if key in parameters), "agents")
    details = [f"{key}={point.values[key]}" for key in point.varied if key != axis]
    for seed in seeds:
        yield Case(str(name), family, parameters, seed, ", ".join([point.label, *details]), axis)
