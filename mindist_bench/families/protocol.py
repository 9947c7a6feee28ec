"""What a family of instances is, and the checks that families share."""

from numbers import Real
from typing import Protocol

from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance


class Family(Protocol):
    """A generator that makes one instance per seed, always the same.

    A family may also have `known_optimum(seed)`. It returns the least distance, found independently
    of the methods, or `None` where that is unknown. It may also have `welfare(seed)`, which returns
    `{(agent, object): value}` for the objective "welfare".

    A built-in family is a dataclass, whose compared fields are its parameters. It may have `cells`
    to add to its result rows, and a class method `expand(block, folder)` that completes its block
    of the configuration.
    """

    def generate(self, seed: int) -> Instance: ...


def require_count(name: str, value: object, least: int = 1) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise InputError(f"{name} must be a whole number of {least} or more, not {value!r}")


def require_between(name: str, value: object, least: float, most: float) -> None:
    if not isinstance(value, Real) or not least <= float(value) <= most:
        raise InputError(f"{name} must be a number from {least:g} to {most:g}, not {value!r}")
