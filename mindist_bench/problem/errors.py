"""The failures that we expect, each with a message meant for the user."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from inspect import signature
from traceback import extract_tb, format_exception_only

_NOT_THE_USERS = re.compile(r"^<|[/\\](mindist_bench|(site|dist)-packages|python3\.\d+)[/\\]")


class InputError(ValueError):
    """Raised if a file, an argument or a setting is wrong. The message says where and why."""


class UnsupportedError(InputError):
    """Raised if the chosen method does not cover a feature of the instance."""


class PrioritiesError(UnsupportedError):
    """Raised if a method needs priorities that the instance lacks, or the other way round."""


class TooLargeError(Exception):
    """Raised if a licence cap or a stated size limit refuses the instance."""


class UnavailableError(Exception):
    """Raised if a solver is not installed, or has no licence."""


class SolverError(RuntimeError):
    """Raised if a solver fails."""


def did_you_mean(name: object, choices: Iterable[str]) -> str:
    """Word the nearest choice as an aside for a message, or return "" if none is near."""
    nearest = get_close_matches(str(name), list(choices), n=1)
    return f" (did you mean {nearest[0]!r}?)" if nearest else ""


def unknown_choice(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """Make the error for a mistyped name, with the nearest valid one and all the others."""
    valid = list(choices)
    hint = did_you_mean(name, valid)
    return InputError(f"unknown {kind} {name!r}{hint}; choose from: {', '.join(valid)}")


@contextmanager
def users_code(doing: str) -> Iterator[None]:
    """Turn whatever a user's own code raises, even by `sys.exit`, into an error that says where."""
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as raised:
        # Hydra wraps what an import or a constructor raises.
        is_wrapped = isinstance(raised, ImportError) or type(raised).__module__.startswith("hydra")
        cause = (raised.__cause__ if is_wrapped else None) or raised
        raise InputError(f"{doing}: {described(cause)}") from None


def described(error: BaseException) -> str:
    """Put an exception into a line, with the place where it was raised."""
    text = format_exception_only(error)[-1].strip()
    text = f"it called sys.exit({error.code!r})" if isinstance(error, SystemExit) else text
    places = [f"{frame.filename}, line {frame.lineno}" for frame in extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        places.append(f"{error.filename}, line {error.lineno}")
    own = [place for place in places if not _NOT_THE_USERS.search(place)]
    return f"{text} ({own[-1]})" if own else text


def require_options(
    factory: Callable[..., object], given: Collection[str], owner: str, also: Collection[str] = ()
) -> None:
    """Refuse keywords that `factory` does not take, and the lack of those that it needs.

    `also` names the options that the caller has taken out, for the message to list them too.
    """
    parameters = signature(factory).parameters
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return
    for name in given:
        if not parameters and not also:
            raise InputError(f"{owner} has no options, so not {name!r}")
        if name not in parameters:
            raise InputError(f"{owner}: {unknown_choice('option', name, [*parameters, *also])}")
    for name, parameter in parameters.items():
        if name not in given and parameter.default is parameter.empty:
            raise InputError(f"{owner} needs a value for {name!r}")


def require_flag(name: str, value: object) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}")
