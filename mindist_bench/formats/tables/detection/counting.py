"""Counting what a text table holds without keeping its rows. Its first rows show how."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import TextIO

from mindist_bench.formats.faults import Faults, notes_muted
from mindist_bench.formats.names import is_blank_word, normalise, normalise_all
from mindist_bench.formats.sheets.delimited import choose_separator, stream_delimited
from mindist_bench.formats.sheets.scanning import DistinctNames, Totals, chunks
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.cleaning.non_agent_rows import is_remark, is_total_label
from mindist_bench.formats.tables.detection.sheet_roles import choose_table
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.formats.tables.layouts.row_per_agent import ChoiceColumns
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.table import Table, table_of
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.limits import LIMITS

_SAMPLE_ROWS, _BATCH_ROWS = 5000, 500
_NOT_QUOTE_OR_BREAK = bytes(set(range(256)) - set(b'"\n'))

Rows = Iterator[Sequence[str]]


def count_instance_table(file: TextIO, options: TableOptions) -> Totals:
    """Count the agents and ranked options of an instance table."""
    sample, rest = _sample(file)
    try:
        with notes_muted():
            table, roles = choose_table([sample], Faults(sample.source), options, [])
    except InputError as error:
        if any(total > LIMITS[kind] for kind, total in count_rows(file, "agents")):
            raise InputError(
                f"{sample.source}: more than {LIMITS['agents']:,} rows is beyond the limit, "
                f"unless the first rows show that an agent has several. They give:\n  {error}"
            ) from None
        return
    layout = roles.layout
    # An agent's second row may come after the sample, unless the columns are numbered choices.
    is_wide = len(layout.columns) > 2 or table.headers[layout.columns[0]].position is not None
    may_repeat = options.repeats or isinstance(layout, LongForm) or not is_wide
    if not may_repeat:
        yield from _count_lines(file, roles.agent[0])
        _, rest = _sample(file)
    has_choices = isinstance(layout, ChoiceColumns) and not options.repeats
    choices = layout.columns if has_choices else []
    cells = {cell for col in choices for cell in table.raw_cells(col)}
    blanks = {c for c in cells if is_blank_word(key := normalise(c)) or key in table.blank_words}
    blanks |= {""} | cells & {"0"}
    distinct, agents, ranked = DistinctNames(LIMITS["agents"]), 0, 0
    for columns in _columns(table, rest, "agents"):
        if may_repeat:
            agents = distinct.add(_names(columns, roles.agent))
        elif roles.agent[0] < len(columns):
            agents += sum(map(bool, map(str.strip, columns[roles.agent[0]])))
        for column in (columns[col] for col in choices if col < len(columns)):
            ranked += len(column) - sum(map(column.count, blanks))
        yield from [("agents", agents), ("ranked options", ranked)]
    yield "agents", distinct.count()


def count_rows(file: TextIO, kind: str = "ranked options") -> Totals:
    """Count the rows of a table as `kind`. A table of pairs has its distinct agents counted too."""
    sample, rest = _sample(file)
    if not sample.rows:
        return
    table = table_of(sample, Faults(sample.source))
    agent = [col for col in table.columns if table.headers[col].key == "agent"]
    distinct, rows = DistinctNames(LIMITS["agents"]), 0
    for columns in _columns(table, rest, kind):
        rows += sum(map(bool, map(str.strip, columns[0])))
        yield kind, rows
        if agent and kind == "ranked options":
            yield "agents", distinct.add(_names(columns, agent))
    yield "agents", distinct.count()


def _count_lines(file: TextIO, agent: int) -> Totals:
    """Count lines with an agent, far faster than rows are parsed, until a cell has a line break."""
    mark = re.escape(choose_separator(next(chunks(file)))[0])
    filled = re.compile(rf'\n(?:[^{mark}\n]*+{mark}){{{agent}}}[ "]*+(?=[^\s{mark}])')
    lines = -_SAMPLE_ROWS  # This leaves room for headers and footers.
    for chunk in chunks(file):
        quotes = chunk.encode().translate(None, _NOT_QUOTE_OR_BREAK) if '"' in chunk else b""
        if b'"' in quotes.replace(b'""', b""):
            return
        lines += len(filled.findall("\n" + chunk))
        yield "agents", lines


def _sample(file: TextIO) -> tuple[Sheet, Rows]:
    rows = stream_delimited(file, next(chunks(file), ""))
    filled = (cells for row in rows if any(cells := tuple(map(str.strip, row))))
    first = list(islice(filled, _SAMPLE_ROWS))
    return Sheet(file.name, first, range(1, len(first) + 1)), rows


def _columns(table: Table, rest: Rows, kind: str) -> Iterator[list[tuple[str, ...]]]:
    """Yield the columns of one batch of rows after another."""
    rows, seen = chain(table.rows, filter(any, rest)), 0
    while batch := list(islice(rows, _BATCH_ROWS)):
        # Looking for footers takes time, and matters only just beyond the limit.
        if 0 < (seen := seen + len(batch)) - LIMITS[kind] <= 2 * _BATCH_ROWS:
            batch = [row for row in batch if not _is_footer(row)] or [[""]]
        yield list(zip_longest(*batch, fillvalue=""))


def _is_footer(row: Sequence[str]) -> bool:
    label, *others = filter(None, row)
    is_fence = label.startswith(("```", "~~~"))  # It ends a table that was copied from Markdown.
    return is_total_label(label) or (not others and (is_fence or is_remark(label)))


def _names(columns: list[tuple[str, ...]], parts: Sequence[int]) -> list[str]:
    cells = [columns[col] for col in parts if col < len(columns)]
    return normalise_all(
        cells[0] if len(cells) == 1 else list(map("".join, zip(*cells, strict=True)))
    )
