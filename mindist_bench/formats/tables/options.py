"""The options for reading a table, and how a user would type them."""

import shlex
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from numbers import Integral
from typing import Any, Self

from mindist_bench.formats.faults import Settings
from mindist_bench.formats.names import normalise
from mindist_bench.problem.errors import InputError, unknown_choice

GRIDS = ("ranks", "scores")
REPEATS = ("last", "first")
UNHELD = ("full",)
LISTS = ("ranked", "tied")

_VALUES = {"grid": GRIDS, "repeats": REPEATS, "unheld": UNHELD, "lists": LISTS}
_REPEATABLE = ("agent_column", "blank")
"""The flags whose values add up when they are repeated. Any other replaces its earlier value."""


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """The table keywords of `read_instance`. Messages show them as flags, unless `as_keywords`."""

    header_rows: int | None = None
    agent_column: str | Sequence[str] | None = None
    endowment_column: str | None = None
    cost_column: str | None = None
    choice_columns: str | Sequence[str] | None = None
    grid: str | None = None
    repeats: str | None = None
    blank: str | Collection[str] | None = None
    sheet: str | None = None
    lists: str | None = None
    within: str | None = None
    occupied_column: str | None = None
    unheld: str | None = None
    as_keywords: bool = False

    def __post_init__(self) -> None:
        for name, valid in _VALUES.items():
            if (value := getattr(self, name)) not in (None, *valid):
                raise unknown_choice(f"value of {name}", value, valid)
        count: object = self.header_rows
        if count is not None and not (isinstance(count, Integral) and int(count) >= 0):
            raise InputError(f"the number of header rows must be 0 or more, not {count!r}")

    @cached_property
    def agent_columns(self) -> list[str]:
        return list(filter(None, _several(self.agent_column)))

    @cached_property
    def blank_words(self) -> frozenset[str]:
        return frozenset(map(normalise, _several(self.blank)))

    @property
    def settings(self) -> Settings:
        """The options that the user has set."""
        names = (one.name for one in fields(self) if one.name != "as_keywords")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def with_settings(self, settings: Settings) -> Self:
        """Return the options of a user who has added exactly what `as_typed` prints."""
        values = self._added(settings)
        if not self.as_keywords and "choice_columns" in values:
            values["choice_columns"] = ",".join(values["choice_columns"])
        return replace(self, **values)

    def as_typed(self, settings: Settings) -> str:
        if self.as_keywords:
            return ", ".join(f"{name}={value!r}" for name, value in self._added(settings).items())
        return " ".join(flag for name, value in settings.items() for flag in _flags(name, value))

    def _added(self, settings: Settings) -> dict[str, Any]:
        earlier = {name: own for name, own in self.settings.items() if name in settings}
        return dict(merged_settings(earlier, settings))


def merged_settings(first: Settings, second: Settings) -> Settings:
    """Combine two sets of options, as a user would by typing one after the other."""
    both = (name for name in _REPEATABLE if name in first and name in second)
    return {**first, **second, **{n: _several(first[n]) + _several(second[n]) for n in both}}


def _several(value: object) -> list[str]:
    if isinstance(value, Collection) and not isinstance(value, str):
        return list(map(str, value))
    return [] if value is None else [str(value)]


def _flags(name: str, value: object) -> Iterator[str]:
    texts = _several(value)
    for text in texts if name in _REPEATABLE else [",".join(texts)]:
        delimiter = "=" if text.startswith("-") else " "
        yield f"--{name.replace('_', '-')}{delimiter}{shlex.quote(text)}"
