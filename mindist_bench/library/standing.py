"""How a valid plan's cost stands against the index."""

from enum import StrEnum

from mindist_bench.library.index import Entry


class Standing(StrEnum):
    WORSE = "worse"
    EQUAL = "equal"
    RECORD = "record"
    BELOW_BOUND = "below_bound"
    """The index is wrong."""


def standing_of(cost: float, entry: Entry) -> Standing:
    if cost < entry.lower_bound:
        return Standing.BELOW_BOUND
    if cost < entry.best_known:
        return Standing.RECORD
    return Standing.EQUAL if cost == entry.best_known else Standing.WORSE
