"""How engines account for their work, so that they can take turns."""

from collections.abc import Generator

Steps = Generator[float, None, None]
"""An engine: it does a few milliseconds of work, then yields a charge for them.

The engine with the least total charge runs next. Charges come from counted operations, about one
per five nanoseconds, and never from the clock, so a run can be repeated.
"""

_FIRST_SLICE, _LONGEST_SLICE = 200_000, 8_000_000
_HIGHEST_PRICE = 30


def slice_after(work: float) -> int:
    """How much work to do next: little at first, so that easy parts end at once."""
    return int(min(_LONGEST_SLICE, _FIRST_SLICE + work / 2))


def idleness_price(spent: float, spent_at_last_gain: float, patience: float) -> float:
    """What a search for better assignments pays per unit of work.

    The price rises the longer it finds nothing, which leaves the time to the proofs.
    """
    return min(_HIGHEST_PRICE, 1 + max(0, spent - 1.5 * spent_at_last_gain) / patience)
