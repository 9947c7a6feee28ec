"""Costs and welfare values as exact whole numbers of a decimal unit."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

import numpy as np

from mindist_bench.problem.market import IntArray

MAX_DECIMALS = 6
MAX_AMOUNT = 10**12

Amount = int | float | Decimal | str


def parse_amount(value: Amount) -> Decimal:
    """Parse a value as an exact decimal. The `ValueError` says what is wrong with it."""
    # Fifteen digits undo binary noise such as 0.1 + 0.2.
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    try:
        amount = Decimal(text)
    except InvalidOperation:
        amount = Decimal("NaN")
    if not amount.is_finite():
        raise ValueError(f"{text!r} is not a number")
    if amount.copy_abs() > MAX_AMOUNT:
        raise ValueError(f"{text} is beyond the limit of {MAX_AMOUNT:,}")
    if amount != round(amount, MAX_DECIMALS):
        raise ValueError(f"{text} has more than {MAX_DECIMALS} decimal places; round it")
    return amount


def to_whole_units(amounts: Sequence[Decimal]) -> tuple[IntArray, int]:
    """Scale amounts by the least power of ten that makes all whole, and return its exponent too."""
    distinct = set(amounts)
    decimals = next(
        places
        for places in range(MAX_DECIMALS + 1)
        if all(amount == round(amount, places) for amount in distinct)
    )
    units = {amount: int(amount.scaleb(decimals)) for amount in distinct}
    return np.array([units[amount] for amount in amounts], dtype=np.int64), decimals


def from_whole_units(units: int, decimals: int) -> int | float:
    """Convert units to the amount that they stand for, which is an `int` where it is whole."""
    scale: int = 10**decimals
    return units // scale if units % scale == 0 else units / scale
