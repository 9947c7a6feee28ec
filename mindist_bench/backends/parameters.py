"""Native parameters, and whether a solver's bound still counts when they are set.

Each backend's `Rules` list the parameters that only steer or stop the search. With any other, such
as one that scales the objective or one of a later release, its bound is ignored.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from enum import Enum, auto
from typing import NamedTuple

from mindist_bench.problem.errors import InputError, did_you_mean

THREADS, TIME_LIMIT = "the setting threads", "the time limit"
CLOCK, LOG = "the time limit on the wall clock", "the trial's log, or --verbose"
_LOOSEST_TOLERANCE, _TIGHTEST_TOLERANCE = 1e-6, 1e-9
_WORDS = {"true": True, "on": True, "false": False, "off": False}

Value = bool | int | float | str


class Effect(Enum):
    STEERS = auto()
    """The parameter changes the search, or ends it early with a valid bound."""
    TOLERANCE = auto()
    """The parameter is a tolerance so small that rounding the bound can allow for it."""
    UNSAFE = auto()
    """The parameter is not known to leave the bound true."""
    THREADS = auto()
    TIME_LIMIT = auto()
    IGNORED = auto()


class Parameter(NamedTuple):
    """A parameter under the solver's own spelling, with a value of the right type."""

    name: str
    value: Value
    effect: Effect


class ReservedError(InputError):
    """Raised for a parameter that we set ourselves. `instead` is what takes its place."""

    def __init__(self, message: str, instead: str = "") -> None:
        super().__init__(message)
        self.instead = instead


class Rules(NamedTuple):
    """What we know of one solver's parameters.

    Attributes:
        reserved: what to use in place of each parameter that we set ourselves.
        tolerances: those of integrality, feasibility and optimality.
        harmless: a verbose regular expression for the names of those that steer or stop the search.
    """

    solver: str
    reserved: Mapping[str, str]
    tolerances: Collection[str]
    harmless: str

    def refuse_reserved(self, name: str) -> None:
        if instead := self.reserved.get(name):
            message = f"the parameter {name} of {self.solver} cannot be set; use {instead}"
            raise ReservedError(message, instead)

    def judge(self, name: str, value: Value, default: object = None) -> Parameter:
        """Say what a valid parameter does to the bound. At its default value it does nothing."""
        if name in self.tolerances:
            is_safe = _TIGHTEST_TOLERANCE <= float(value) <= _LOOSEST_TOLERANCE or value == default
            return Parameter(name, value, Effect.TOLERANCE if is_safe else Effect.UNSAFE)
        is_safe = value == default or bool(re.fullmatch(self.harmless, name, re.VERBOSE | re.I))
        return Parameter(name, value, Effect.STEERS if is_safe else Effect.UNSAFE)


def having(effect: Effect, parameters: Iterable[Parameter]) -> dict[str, Value]:
    """Pick the values of the parameters that have this effect, by name."""
    return {one.name: one.value for one in parameters if one.effect is effect}


def unknown_parameter(solver: str, name: str, known: Iterable[str]) -> InputError:
    return InputError(f"{solver} has no parameter {name!r}{did_you_mean(name, known)}")


def bad_value(solver: str, name: str, value: object, cause: str) -> InputError:
    return InputError(f"the parameter {name} of {solver} cannot be {value!r}: {cause}")


def typed(solver: str, name: str, value: object, kind: type) -> Value:
    """Convert the value to `kind`. A command line gives text, and YAML reads `off` as false."""
    if kind is str and isinstance(value, str | int | float):
        return ("off", "on")[value] if isinstance(value, bool) else str(value)
    try:
        number = float(_WORDS.get(str(value).lower(), str(value)))
    except ValueError:
        number = float("nan")
    if kind is float and number == number:
        return number
    if (kind is int and number.is_integer()) or (kind is bool and number in (0, 1)):
        return int(number) if kind is int else bool(number)
    wanted = {bool: "true or false", int: "a whole number", float: "a number", str: "a word"}[kind]
    raise bad_value(solver, name, value, f"it must be {wanted}")


def bound_within_gap(objective: float, relative: float, absolute: float) -> float:
    """Return the bound that follows if an objective is optimal within these gaps."""
    if relative >= 1:
        return float("-inf")
    return objective - max(absolute, abs(objective) * relative / (1 - relative))
