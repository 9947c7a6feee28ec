"""An experiment's configuration, checked before any work, and its combinations of values."""

import math
from collections.abc import Container, Iterator
from dataclasses import MISSING, dataclass, fields
from itertools import product
from typing import Any, NamedTuple, Self

from mindist_bench.families.protocol import require_between, require_count
from mindist_bench.problem.errors import InputError, require_flag, unknown_choice
from mindist_bench.solving import MAX_SEED

SCALES = ("default", "full")

Blocks = dict[str, dict[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The keys of conf/config.yaml, which explains them.

    Those with a default may be missing, as in the configurations of earlier versions.
    """

    name: str
    out: str
    scale: str
    seeds: int | list[int]
    time_limit: float
    memory_limit_mb: float | None
    threads: int
    workers: int
    skip_after_failure: bool
    agents: int | list[int] | None
    backend: str | list[str]
    folder: str | None
    family: Blocks
    solver: Blocks
    executor: dict[str, Any]
    repeats: int = 1
    include_earlier: bool = False
    redo: str | list[str] | None = None
    metrics: dict[str, str | None] | None = None
    score: str | None = None

    @classmethod
    def from_config(cls, config: dict[str, Any]) -> Self:
        for key in config:
            if key not in KEYS:
                raise unknown_choice("setting", key, KEYS)
        if missing := [key for key in KEYS if key not in DEFAULTS | config]:
            raise InputError(f"the configuration lacks: {', '.join(missing)}")
        config["name"] = str(config["name"])
        return cls(**config)

    def __post_init__(self) -> None:
        if self.scale not in SCALES:
            raise unknown_choice("scale", self.scale, SCALES)
        if not isinstance(self.out, str | int) or self.out == "":
            raise InputError(f"out must be a folder's path, not {self.out!r}")
        require_between("time_limit", self.time_limit, 0.001, 1e7)
        if self.memory_limit_mb is not None:
            require_between("memory_limit_mb", self.memory_limit_mb, 1, math.inf)
        require_count("repeats", self.repeats)
        require_count("threads", self.threads)
        require_count("workers", self.workers)
        require_flag("skip_after_failure", self.skip_after_failure)
        require_flag("include_earlier", self.include_earlier)
        if not isinstance(self.seeds, list):
            require_count("seeds", self.seeds)
        if not self.seed_list:
            raise InputError("seeds is empty")
        for seed in self.seed_list:
            require_count("a seed", seed, least=0)
            require_between("a seed", seed, 0, MAX_SEED)
        if not isinstance(self.metrics, dict | None):
            raise InputError("metrics must be a block; write +metrics.NAME=module.function")
        if not isinstance(self.score, str | None):
            raise InputError(f"score must be the name of a column, not {self.score!r}")
        for group, blocks in [("family", self.family), ("solver", self.solver)]:
            if not isinstance(blocks, dict):
                raise InputError(f"{group} must be blocks of settings by name, not {blocks!r}")
            for label, block in blocks.items():
                if not isinstance(block, dict):
                    raise InputError(f"{group}.{label} must be a block; write {group}.NAME.{label}")

    @property
    def seed_list(self) -> list[int]:
        return self.seeds if isinstance(self.seeds, list) else list(range(self.seeds))

    @property
    def redo_list(self) -> list[str]:
        if self.redo is None:
            return []
        return [str(name) for name in (self.redo if isinstance(self.redo, list) else [self.redo])]


KEYS = [field.name for field in fields(Settings)]
DEFAULTS = {field.name: field.default for field in fields(Settings) if field.default is not MISSING}


class Point(NamedTuple):
    """One combination of a block's values; `varied` are the keys that have several."""

    label: str
    values: dict[str, Any]
    varied: list[str]


def points(group: str, blocks: Blocks, name_key: str, builtin: Container[str]) -> Iterator[Point]:
    """Yield the points of all blocks.

    When an override deselects a built-in block, the experiment's settings for that block remain in
    the configuration. They lack `name_key`, and are ignored.
    """
    chosen = {label: b for label, b in blocks.items() if name_key in b or "_target_" in b}
    for label in blocks.keys() - chosen.keys():
        if label not in builtin:
            raise InputError(f"{group}.{label} needs a `{name_key}` or a `_target_`")
    if not chosen:
        raise InputError(f"no {group} is selected")
    for label, block in chosen.items():
        axes = {key: distinct(value) for key, value in block.items()}
        if empty := [key for key, values in axes.items() if not values]:
            raise InputError(f"{group}.{label}.{empty[0]} is an empty list")
        varied = [key for key, values in axes.items() if len(values) > 1]
        for values in product(*axes.values()):
            yield Point(str(label), dict(zip(axes, values, strict=True)), varied)


def distinct(value: object) -> list[Any]:
    """List the values of an axis, which may be given as a single value."""
    values = value if isinstance(value, list) else [value]
    return [one for at, one in enumerate(values) if one not in values[:at]]
