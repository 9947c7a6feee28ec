"""The instance table in its wide and its long form, and the capacity table."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from difflib import get_close_matches
from typing import NamedTuple

from mindist_bench.problem.intake.builder import UNIT_COST, Entry, Parts, Seats, build
from mindist_bench.problem.intake.faults import Faults, quote, quote_some
from mindist_bench.problem.intake.names import PADDING, loose
from mindist_bench.problem.intake.table import Sheet, Table

TIE = "|"
_CHOICE = re.compile(r"choice(\d{1,9})|(\d{1,9})(?:st|nd|rd|th)choice")
_MARK_COLUMNS = ("endowment", "endowed", "held", "holds")
_YES = frozenset({"1", "x", "y", "yes", "true", "*"})
_NO = frozenset({"", "0", "n", "no", "false", *PADDING})


def build_from_sheets(sheets: Sequence[Sheet], faults: Faults, seats: Seats | None) -> Parts:
    is_long = any(sheet.header_at("agent", "object", "rank") is not None for sheet in sheets)
    if is_long:
        table = Table(sheets, faults, "agent", "object", "rank")
        return build(_long_entries(table), table.faults, seats)
    table = Table(sheets, faults, "agent", "endowment")
    return build(_wide_entries(table, seats), table.faults, seats)


def seats_from_sheets(sheets: Sequence[Sheet], faults: Faults) -> Seats:
    table = Table(sheets, faults, "object", "capacity")
    columns = table.row_numbers, table.column("object"), table.required_numbers("capacity")
    seats = Seats(table.faults, list(zip(*columns, strict=True)))
    table.account_for_unread()
    return seats


def moving_costs(table: Table) -> list[Decimal]:
    if "cost" not in table.keys:
        return [UNIT_COST] * len(table.rows)
    if padded := sorted(cell for cell in set(table.column("cost")) if loose(cell) in PADDING):
        table.faults.note(f"a cost of {quote_some(padded)} is read as the default, 1")
    return [UNIT_COST if cost is None else cost for cost in table.numbers("cost")]


def _wide_entries(table: Table, seats: Seats | None) -> list[Entry]:
    columns = _choice_columns(table)
    width = max(columns, default=0) + 1
    endowments = table.column("endowment")
    entries = []
    for number, row, agent, endowment, cost in zip(
        table.row_numbers,
        table.rows,
        table.column("agent"),
        endowments,
        moving_costs(table),
        strict=True,
    ):
        cells = row if len(row) >= width else [*row, *[""] * width]
        choices, tiers = [cells[at] for at in columns if cells[at]], None
        if TIE in "".join(choices):
            choices, tiers = _split_ties(choices)
        if TIE in endowment:
            cause = f"the endowment {quote(endowment)} contains {TIE!r}, which joins tied choices"
            table.faults.add(number, cause)
        entries.append(Entry(number, agent, endowment, choices, tiers, cost))
    if idle := [entry.agent for entry in entries if not entry.endowment and not entry.choices]:
        table.faults.note(f"read as agents who hold nothing and want nothing: {quote_some(idle)}")
    objects = {*endowments, *(name for _, name, _ in (seats.rows if seats else ()))} - {""}
    table.account_for_unread(matters=objects.__contains__)
    return entries


def _split_ties(cells: list[str]) -> tuple[list[str], list[int]]:
    pairs = [(name.strip(), tier) for tier, cell in enumerate(cells) for name in cell.split(TIE)]
    return [name for name, _ in pairs if name], [tier for name, tier in pairs if name]


def _choice_columns(table: Table) -> list[int]:
    positions: dict[int, int] = {}
    for title, key in zip(table.titles, table.keys, strict=True):
        if key == "choice" or (match := _CHOICE.fullmatch(key)):
            position = 1 if key == "choice" or not match else int(match[1] or match[2])
            at = table.index(key)
            if positions.setdefault(position, at) != at:
                table.faults.add(table.header_row, f"two columns hold choice {position}")
        elif key[-1:].isdigit() and get_close_matches(key.rstrip("0123456789"), ["choice"], 1, 0.8):
            table.faults.add(table.header_row, f"is the column {quote(title)} a mistyped choice?")
    if not positions:
        cause = f"no column is called choice1, choice2, …; there are {quote_some(table.titles, 8)}"
        raise table.faults.error(table.header_row, cause)
    return [positions[position] for position in sorted(positions)]


class _Line(NamedTuple):
    row: int
    target: str
    rank: Decimal | None
    endowment: str
    cost: Decimal | None


def _long_entries(table: Table) -> list[Entry]:
    targets = table.column("object")
    costs = table.numbers("cost") if "cost" in table.keys else [None] * len(targets)
    columns = table.row_numbers, targets, table.numbers("rank"), _endowments(table, targets), costs
    lines: dict[str, list[_Line]] = defaultdict(list)
    for agent, *cells in zip(table.column("agent"), *columns, strict=True):
        lines[agent].append(_Line._make(cells))
    table.account_for_unread()
    return [_long_entry(agent, own, table.faults) for agent, own in lines.items()]


def _endowments(table: Table, targets: list[str]) -> list[str]:
    """By row, the object that the agent is said to hold. The column has marks, or has names."""
    key = next((key for key in _MARK_COLUMNS if key in table.keys), None)
    if key is None:
        cause = (
            "the header lacks the column 'endowment', which marks the object that an agent holds"
        )
        raise table.faults.error(table.header_row, cause)
    cells = table.column(key)
    marks = [loose(cell) for cell in cells]
    others = set(marks) - _YES - _NO
    if others and not set(marks) & _YES - set(map(loose, targets)):
        return cells
    for row, cell, mark in zip(table.row_numbers, cells, marks, strict=True):
        if mark in others:
            table.faults.add(row, f"the {key} mark {quote(cell)} is neither yes nor no")
    return [target if mark in _YES else "" for target, mark in zip(targets, marks, strict=True)]


def _long_entry(agent: str, lines: list[_Line], faults: Faults) -> Entry:
    held = {line.endowment: line.row for line in lines if line.endowment}
    costs = {line.cost: line.row for line in lines if line.cost is not None}
    if len(held) > 1:
        faults.add(max(held.values()), f"{quote(agent)} has two endowments: {quote_some(held)}")
    if len(costs) > 1:
        faults.add(max(costs.values()), f"{quote(agent)} has two costs: {quote_some(costs)}")
    for line in lines:
        if line.rank is None and line.target and line.target not in held:
            faults.add(line.row, f"{quote(line.target)} has no rank")
    ranked = sorted((line.rank, line.row, line.target) for line in lines if line.rank is not None)
    ranked = [item for item in ranked if item[2]]
    tier = {rank: at for at, (rank, _, _) in enumerate(ranked)}
    return Entry(
        min(costs.values(), default=lines[0].row),
        agent,
        next(iter(held), ""),
        [target for _, _, target in ranked],
        [tier[rank] for rank, _, _ in ranked],
        next(iter(costs), UNIT_COST),
        [row for _, row, _ in ranked],
    )
