"""Trying other ways to read a table, so that only options that work are advised."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from mindist_bench.formats.faults import AmbiguityError, Faults, Readings, Settings, notes_muted
from mindist_bench.formats.reading import Reading, example_in_words
from mindist_bench.formats.tables.options import TableOptions, merged_settings
from mindist_bench.problem.errors import InputError

Reader = Callable[[TableOptions, Faults], Reading]

_MOST_TRIALS = 40
_MOST_STEPS = 4  # Options that settle one question may raise the next.


class _Advice(NamedTuple):
    condition: str
    typed: str
    reading: Reading


def read_with_advice(read: Reader, options: TableOptions, source: str) -> Reading:
    """Read once. The refusal, or else a note, lists those of the offered readings that work."""
    faults, trials = Faults(source), _Trials(read, options, source)
    try:
        reading = read(options, faults)
    except AmbiguityError as error:
        refusal, readings = str(error), error.readings
    else:
        cautions = []
        for one in trials.advice(faults.readings):
            if one.reading.instance.fingerprint != reading.instance.fingerprint:
                faults.note(f"{one.condition} ({one.reading.counts}), add {one.typed}")
                cautions.append(f"{one.condition}, add {one.typed}")
        for fault, (condition, *_) in trials.failures.items():
            typed = options.as_typed(faults.readings[condition])
            cautions.append(f"{condition}, add {typed} and correct {fault}")
        return replace(reading, cautions=cautions)
    raise InputError("\n".join(_lines(refusal, trials, readings)))


class _Trials:
    """Attempts at other readings of a table.

    `failures` has, for each fault that stopped a reading, the conditions that led to it.
    """

    def __init__(self, read: Reader, options: TableOptions, source: str) -> None:
        self._read, self._options, self._source = read, options, source
        self._tried: list[TableOptions] = [options]
        self._working: list[TableOptions] = []
        self.failures: dict[str, list[str]] = {}

    def advice(self, readings: Readings) -> list[_Advice]:
        found = []
        for condition, settings in readings.items():
            faults: list[str] = []
            working = list(self._try([condition], settings, faults))
            if faults and not working:
                self.failures.setdefault(faults[0], []).append(condition)
            found += working
        return found

    def _try(
        self, conditions: list[str], settings: Settings, faults: list[str]
    ) -> Iterator[_Advice]:
        options = self._options.with_settings(settings)
        if options in self._tried or len(self._tried) > _MOST_TRIALS:
            return
        self._tried.append(options)
        try:
            with notes_muted():
                reading = self._read(options, Faults(self._source))
        except InputError as error:
            fault = _first_fault(error)
            further = error.readings if isinstance(error, AmbiguityError) else {}
        else:
            self._working.append(options)
            yield _Advice(", and ".join(conditions), self._options.as_typed(settings), reading)
            return
        for condition, more in further.items() if len(conditions) < _MOST_STEPS else ():
            if self._options.with_settings(more) not in self._working:
                both = merged_settings(settings, more)
                yield from self._try([*conditions, condition], both, faults)
        if not further:
            faults.append(fault)


def _first_fault(error: InputError) -> str:
    first, *others = str(error).split("\n  ")
    return others[0] if others else first


def _lines(refusal: str, trials: _Trials, readings: Readings) -> Iterator[str]:
    advice, joint = trials.advice(readings), "\n  " if "\n" in refusal else ". "
    yield f"{refusal}{joint}To settle it, add" if advice else refusal
    for one in advice:
        yield f"    {one.condition} ({one.reading.counts}): {one.typed}"
        yield f"        Then {example_in_words(one.reading.instance)}."
    # The right reading may be one that a slip in the table prevents, so it must not go unmentioned.
    for fault, conditions in trials.failures.items():
        if fault not in refusal:
            yield f"  But {', or '.join(conditions)}, then this must be corrected first:"
            yield f"    {fault}"
