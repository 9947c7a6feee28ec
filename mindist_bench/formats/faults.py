"""Collecting everything that is wrong with an input, so that one error can report it all."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from mindist_bench.problem.errors import InputError

MAX_LISTED = 200
_MAX_QUOTED = 60

Place = int | str
"""Where a fault is: a row or line number, or a description such as "agent 3"."""

Settings = Mapping[str, str | int | Sequence[str]]
"""Values for some of the options with which a table is read."""

Readings = Mapping[str, Settings]
"""Other ways to read a table, each under the condition on which it would be the right one."""

_log = logging.getLogger("mindist_bench")
_are_notes_muted = ContextVar("are_notes_muted", default=False)


class AmbiguityError(InputError):
    """A refusal that other options might avoid. They are tried before the user is told of them."""

    def __init__(self, message: str, readings: Readings) -> None:
        super().__init__(message)
        self.readings = readings


@contextmanager
def notes_muted() -> Iterator[None]:
    token = _are_notes_muted.set(True)
    try:
        yield
    finally:
        _are_notes_muted.reset(token)


@dataclass(frozen=True)
class Faults:
    """Records the faults of `source`. All sources of one instance share `found` and `readings`."""

    source: str
    unit: str = "row"
    found: list[tuple[str, int, str]] = field(default_factory=list)
    readings: dict[str, Settings] = field(default_factory=dict)

    def of(self, source: str, unit: str = "row") -> "Faults":
        """Make a recorder for another source, or another unit of place, that shares this list."""
        return Faults(source, unit, self.found, self.readings)

    @property
    def full(self) -> bool:
        """Whether further faults will be counted but not listed, and so need no hints."""
        return len(self.found) >= MAX_LISTED

    def name(self, place: Place) -> str:
        return f"{self.unit} {place}" if isinstance(place, int) else place

    def add(self, place: Place, cause: str) -> None:
        order = place if isinstance(place, int) else 0
        self.found.append((self.source, order, f"{self.source}, {self.name(place)}: {cause}"))

    def offer(self, readings: Readings) -> None:
        """Record other ways to read the table, to be tried once this reading has ended."""
        self.readings.update(readings)

    def error(self, place: Place, cause: str) -> InputError:
        """Record a fault that stops the reading, and return the error for all faults so far."""
        self.add(place, cause)
        return self._report()

    def file_error(self, cause: str) -> InputError:
        """Make the error for a fault of the whole source, which has no place."""
        return self.refusal(f"{self.source}: {cause}")

    def note(self, text: str) -> None:
        """Tell the user of something that was ignored or assumed."""
        if not _are_notes_muted.get():
            _log.warning("note: %s: %s", self.source, text)

    def raise_if_any(self) -> None:
        if self.found:
            raise self._report()

    def _report(self) -> InputError:
        lines = [line for *_, line in sorted(self.found[:MAX_LISTED], key=lambda item: item[:2])]
        if len(self.found) == 1:
            return self.refusal(lines[0])
        if len(self.found) > MAX_LISTED:
            lines.append(f"and {len(self.found) - MAX_LISTED:,} more")
        return self.refusal("\n  ".join([f"{len(self.found):,} faults in the input:", *lines]))

    def refusal(self, message: str) -> InputError:
        """Make the error that carries the other readings on offer."""
        return AmbiguityError(message, self.readings) if self.readings else InputError(message)


def quote(value: object) -> str:
    """Quote a user's value for a message, printable and of bounded length."""
    text = str(value)
    return repr(text if len(text) <= _MAX_QUOTED else text[:_MAX_QUOTED] + "…")


def quote_some(values: Iterable[object], most: int = 5) -> str:
    every = list(values)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(quote, every[:most])) + rest
