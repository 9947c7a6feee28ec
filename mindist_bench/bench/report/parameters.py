"""The families' parameters that vary in a run. No table or figure averages over one silently."""

from contextlib import suppress
from typing import Any

import pandas as pd

from mindist_bench.bench.results.legacy import guess_series
from mindist_bench.bench.results.rows import COUNTS, OURS, RECORD, Row, column_for
from mindist_bench.bench.results.table import record_in

BLOCK = f"{OURS}block"
"""The column that names the block of the configuration from which a row's instance comes."""
_SAMPLES = ("file", "library")
"""The families whose instances are one sample, so that an instance's name is no parameter."""


def parameters_of(rows: pd.DataFrame) -> pd.DataFrame:
    """Give each row's block, the value on its series' axis, and those in its series' label."""
    wanted = dict.fromkeys(["solver", "series", "axis", "family", RECORD, *rows["axis"].unique()])
    cells: list[Any] = rows.reindex(columns=list(wanted)).to_dict("records")
    found = [_parameters(row) for row in cells]
    return pd.DataFrame(found or {BLOCK: []}, index=rows.index).convert_dtypes()


def _parameters(row: Row) -> Row:
    record, axis = record_in(row), row["axis"]
    label = record.instance.series if record else guess_series(str(row["series"]))
    own = {} if row["family"] in _SAMPLES else {axis: "None" if pd.isna(row[axis]) else row[axis]}
    if record and axis in COUNTS and own:  # The counts may differ between seeds by chance.
        own = {axis: value} if (value := record.instance.parameters.get(axis)) else {}
    return {BLOCK: label.name} | own | {column_for(k): _value(text) for k, text in label.details}


def _value(text: str) -> Any:
    with suppress(ValueError):
        return int(text) if text.isdecimal() else float(text)
    return text


def varied(parameters: pd.DataFrame) -> list[str]:
    """List the columns of `parameters_of` that have several values within one block."""
    counts = parameters.groupby(BLOCK).nunique()
    return [str(name) for name in counts if (counts[name] > 1).any()]


def points_of(results: pd.DataFrame) -> pd.DataFrame:
    """Give each row's series and, where the series has several points, the value on its axis."""
    parameters = parameters_of(results)
    axes = [name for name in varied(parameters) if name in set(results["axis"])]
    return pd.concat([results["series"], parameters[axes]], axis=1)


def pooling_note(rows: pd.DataFrame) -> str:
    """Write the words that say over which parameters a mean of all these rows is taken."""
    names = [name.replace("_", " ") for name in varied(parameters_of(rows))]
    return f"over all values of {' and '.join(names)}" if names else ""
