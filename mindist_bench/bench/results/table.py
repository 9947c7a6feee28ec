"""The result table as a DataFrame: made from rows, read from a results.csv, and taken apart."""

import csv
import io
import json
import math
from collections.abc import Container, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from mindist_bench.bench.results.legacy import guess_solver
from mindist_bench.bench.results.records import SolverRecord, TrialRecord
from mindist_bench.bench.results.rows import (
    COLUMNS,
    LATE_PROOF,
    RECORD,
    Row,
    is_late_proof,
    with_full_names,
    with_plain_names,
)
from mindist_bench.formats.sheets.delimited import unguard_formula
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.result import Status

_DTYPES = {str: "object", int: "Int64", float: "float64", bool: "bool"}
_NEVER_EMPTY = (
    *("agents", "seed", "instance_hash", "solver", "status", "goal", "exact", "time_limit"),
    *("series", "axis", "trial"),
)
_REQUIRED = (
    *_NEVER_EMPTY,
    *("method", "backend", "distance", "objective", "lower_bound", "upper_bound", "verified"),
    *("build_seconds", "solve_seconds", "skipped_after"),
)
_TYPES = COLUMNS | {"primal_gap": float, "primal_integral": float}
_TYPE_NAMES = {int: "a whole number", float: "a number", bool: "True or False"}
_FLAGS = {"true": True, "false": False}


def table_of(rows: Sequence[Mapping[str, Any]], parameters: Container[str]) -> pd.DataFrame:
    """Make a table with the families' `parameters` before `seed`, and other new columns last."""
    others = list({key: None for row in rows for key in row if key not in COLUMNS})
    names = [*COLUMNS, *(name for name in others if name not in parameters)]
    names[names.index("seed") : names.index("seed")] = [n for n in others if n in parameters]
    columns = [
        pd.Series([row.get(name) for row in rows], dtype=object).astype(_DTYPES[COLUMNS[name]])  # type: ignore[call-overload]
        if name in COLUMNS
        else pd.Series([row.get(name) for row in rows]).convert_dtypes()
        for name in names
    ]
    return pd.DataFrame(dict(zip(with_plain_names(names), columns, strict=True)))


def fully_named(results: pd.DataFrame) -> pd.DataFrame:
    """Give our newer columns their full names, under which no plug-in's column is mistaken."""
    return results.set_axis(with_full_names(list(results.columns)), axis=1)


def rows_of(results: pd.DataFrame) -> list[Row]:
    """Return the rows as `table_of` takes them, with None in each empty cell."""
    return [
        {str(name): None if pd.isna(cell) else cell for name, cell in row.items()}
        for row in fully_named(results).to_dict("records")
    ]


def parameters_in(columns: Sequence[str]) -> list[str]:
    """Pick the columns of a table that are the families' parameters."""
    return [name for name in columns[: columns.index("seed")] if name not in COLUMNS]


def record_in(row: Mapping[str, Any]) -> TrialRecord | None:
    """Read a row's record, unless it has none, or its labels were changed by hand."""
    with suppress(TypeError, KeyError, ValueError):
        record = TrialRecord.from_json(json.loads(row[RECORD]))
        if (str(record.solver.label), str(record.instance.series)) == (
            row["solver"],
            row["series"],
        ):
            return record
    return None


def solvers_in(results: pd.DataFrame) -> dict[str, SolverRecord]:
    """Return the record of each solver by its label, in the order of the table."""
    rows = rows_of(results.drop_duplicates("solver")) if "solver" in results else []
    return {
        str(row["solver"]): record.solver if (record := record_in(row)) else guess_solver(row, {})
        for row in rows
    }


def without_late_proofs(results: pd.DataFrame) -> pd.DataFrame:
    """Mark late proofs as `feasible`, which a results.csv of version 1.1 or earlier does not."""
    seconds = (results["build_seconds"] + results["solve_seconds"]).astype(float)
    is_late = is_late_proof(results["status"], seconds, results["time_limit"])
    cells = results.reindex(columns=list(LATE_PROOF)).astype(object)
    return results.assign(**{name: cells[name].mask(is_late, v) for name, v in LATE_PROOF.items()})


def read_results(path: Path) -> pd.DataFrame:
    """Read a results.csv of any version."""
    header, *lines = _lines(path) or [[]]
    if missing := [name for name in _REQUIRED if name not in header]:
        raise InputError(f"{path}: this is not a table of trials: it has no column {missing[0]!r}")
    header, rows = with_full_names(header), []
    for number, line in enumerate(lines, 2):
        try:
            rows += [_row(header, line)] if line else []
        except ValueError as error:
            raise InputError(f"{path}, row {number}: {error}") from None
    for name in set(header) - set(_TYPES):
        for row, cell in zip(rows, _typed([row[name] for row in rows]), strict=True):
            row[name] = cell
    return without_late_proofs(table_of(rows, parameters_in(header)))


def _lines(path: Path) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{path}: damaged: not CSV in UTF-8 ({error})") from None


def _row(header: list[str], line: list[str]) -> dict[str, Any]:
    if len(line) != len(header):
        raise ValueError(f"it has {len(line)} cells, but the header row has {len(header)}")
    row = {name: _cell(name, text) for name, text in zip(header, line, strict=True)}
    if empty := [name for name in _NEVER_EMPTY if row[name] is None]:
        raise ValueError(f"{empty[0]} is empty")
    if row["status"] not in list(Status):
        raise ValueError(f"{row['status']!r} is not a status")
    if row["status"] == Status.OPTIMAL and None in (row["build_seconds"], row["solve_seconds"]):
        raise ValueError("it is optimal, but build_seconds or solve_seconds is empty")
    if row["axis"] not in header:
        raise ValueError(f"its axis is {row['axis']!r}, but there is no such column")
    return row


def _cell(name: str, text: str) -> Any:
    kind = _TYPES.get(name, str)
    if not text or kind is str:
        return unguard_formula(text) or None
    value = _FLAGS.get(text.lower()) if kind is bool else _number(text)
    if value is None or (kind is int and value % 1):
        raise ValueError(f"{name} must be {_TYPE_NAMES[kind]}, not {text!r}")
    return kind(value)


def _number(text: str) -> float | None:
    try:
        value = int(text) if text.isdecimal() else float(text)
    except ValueError:
        return None
    return None if math.isnan(value) else value


def _typed(texts: list[str | None]) -> list[Any]:
    """Convert an undeclared column to flags or numbers, if all its cells are written as such."""
    filled = {text for text in texts if text is not None}
    if filled <= {"True", "False"}:
        return [None if text is None else text == "True" for text in texts]
    numbers = {text: _number(text) for text in filled}
    if all(n is not None and text in (str(n), f"{n:.15g}") for text, n in numbers.items()):
        return [None if text is None else numbers[text] for text in texts]
    return texts
