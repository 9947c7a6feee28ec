"""Trying other ways to read a table, so that only options that work are advised."""

from collections.abc import Callable, Iterator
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
    counts: str
    example: str


def read_with_advice(read: Reader, options: TableOptions, source: str) -> Reading:
    """Read once. The refusal, or else a note, lists those of the offered readings that work."""
    faults, trials = Faults(source), _Trials(read, options, source)
    try:
        reading = read(options, faults)
    except AmbiguityError as error:
        refusal, readings = str(error), error.readings
    else:
        for one in trials.advice(faults.readings):
            faults.note(f"{one.condition} ({one.counts}), add {one.typed}")
        return reading
    raise InputError("\n".join(_lines(refusal, trials, readings)))


class _Trials:
    """`failures` has, for each fault that stopped a reading, the conditions that led to it."""

    def __init__(self, read: Reader, options: TableOptions, source: str) -> None:
        self._read, self._options, self._source = read, options, source
        self._tried: list[TableOptions] = [options]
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
            typed, example = self._options.as_typed(settings), example_in_words(reading.instance)
            yield _Advice(", and ".join(conditions), typed, reading.counts, example)
            return
        for condition, more in further.items() if len(conditions) < _MOST_STEPS else ():
            yield from self._try([*conditions, condition], merged_settings(settings, more), faults)
        if not further:
            faults.append(fault)


def _first_fault(error: InputError) -> str:
    first, *others = str(error).split("\n  ")
    return others[0] if others else first


def _lines(refusal: str, trials: _Trials, readings: Readings) -> Iterator[str]:
    if advice := trials.advice(readings):
        yield refusal + ("\n  " if "\n" in refusal else ". ") + "To settle it, add"
    else:
        yield refusal
    for one in advice:
        yield f"    {one.condition} ({one.counts}): {one.typed}"
        yield f"        Then {one.example}."
    # The right reading may be one that a slip in the table prevents, so it must not go unmentioned.
    for fault, conditions in trials.failures.items():
        if fault not in refusal:
            yield f"  But {', or '.join(conditions)}, then this must be corrected first:"
            yield f"    {fault}"
