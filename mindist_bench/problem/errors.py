"""The failures that we expect, each with a message meant for the user."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, an argument or a setting is wrong. The message says where and why."""


class UnsupportedError(InputError):
    """The chosen method does not cover a feature of the instance."""


class TooLargeError(Exception):
    """A licence cap or a stated size limit refuses the instance."""


class UnavailableError(Exception):
    """A solver is not installed, or has no licence."""


def unknown_choice(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the nearest valid one and all the others."""
    valid = list(choices)
    nearest = get_close_matches(str(name), valid, n=1)
    hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
    return InputError(f"unknown {kind} {name!r}{hint}; choose from: {', '.join(valid)}")
