"""A row per agent, with its whole ranking in one cell, as Microsoft Forms exports it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from mindist_bench.formats.building.records import AgentRecord
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import TIE, normalise, normalise_all
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import AgentCells, Layout, record_per_row
from mindist_bench.formats.tables.layouts.choice_columns import preference_columns, split_ties
from mindist_bench.formats.tables.table import Table

# U+FF1B and U+FF0C are the full-width semicolon and comma.
_SEPARATORS = (";", "\uff1b", "\n", "->", "→", ">", "、", "\uff0c", ",")
_SEPARATORS_OF_KNOWN_NAMES = ("/", " ")
_MAX_SEPARATORS_IN_A_NAME = 3
_QUOTE = re.compile(r"""^['"]|['"](?=,|$)|(?<=, )['"]|(?<=,)['"]""")
_NUMBERING = re.compile(r"(?<![^\s,;])\d{1,2}[.)] ")


@dataclass(frozen=True)
class OneCell(Layout):
    """`is_tie` is set for check boxes, which a form lists in its own order."""

    separator: str
    is_tie: bool

    def objects(self, evidence: ColumnEvidence) -> set[str]:
        elsewhere = evidence.names_elsewhere(self.columns)
        cells = set(evidence.table.cells(self.columns[0]))
        tiers = (tier for cell in cells for tier in _split(cell, self.separator, elsewhere))
        return {normalise(name) for tier in tiers for name in tier.split(TIE)}

    def describe(self, table: Table) -> str:
        return f"{table.quoted(self.columns)} as {self.meanings()[0]}"

    def meanings(self) -> list[str]:
        role = "a list of equal choices" if self.is_tie else "a whole ranking, best first"
        return [f"{role}, split at {self.separator!r}"]

    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        objects = set(normalise_all({*agent_cells.endowments, *agent_cells.stated_objects}))
        cells = table.cells(self.columns[0])
        lists = {cell: list(_split(cell, self.separator, objects)) for cell in set(cells)}
        preferences = {
            cell: split_ties([TIE.join(tiers)] if self.is_tie else tiers)
            for cell, tiers in lists.items()
        }
        return record_per_row(table, agent_cells, map(preferences.__getitem__, cells))


def _split(cell: str, separator: str, objects: Collection[str]) -> Iterator[str]:
    """The cell's pieces. A known name that holds the separator stays whole."""
    pieces, start = _undecorated(cell, objects).split(separator), 0
    while start < len(pieces):
        ends = range(min(start + 1 + _MAX_SEPARATORS_IN_A_NAME, len(pieces)), start + 1, -1)
        known = (n for n in ends if normalise(separator.join(pieces[start:n])) in objects)
        end = next(known, start + 1)
        if name := separator.join(pieces[start:end]).strip():
            yield name
        start = end


def _undecorated(cell: str, objects: Collection[str]) -> str:
    """The cell without the brackets and quotes of `['Elm', 'Oak']`, or the numbers of `1. Elm`."""
    if normalise(cell) in objects:
        return cell
    if cell.startswith("[") and cell.endswith("]"):
        return _QUOTE.sub("", cell[1:-1])
    return _NUMBERING.sub("", cell) if _NUMBERING.match(cell) else cell


def find(evidence: ColumnEvidence) -> OneCell | None:
    by_header = preference_columns(evidence)
    if len(by_header) > 1 or any(evidence.headers[col].key == "choice1" for col in by_header):
        return None
    found = []
    others = [col for col in evidence.remaining if not evidence.headers[col].has(vocab.REMARK)]
    for col in by_header or [col for col in others if not evidence.headers[col].is_negative]:
        objects = evidence.names_elsewhere([col])
        if separator := separator_of(evidence, col, objects):
            layout = OneCell([col], separator, evidence.headers[col].has(vocab.CHECKBOXES))
            named = layout.objects(evidence)
            if by_header or 2 * len(named & objects) > len(named):
                found.append(layout)
    return found[0] if len(found) == 1 else None


def separator_of(evidence: ColumnEvidence, col: int, objects: Collection[str]) -> str | None:
    """The separator of the lists in the column, if it holds lists."""
    cells = {name for cell in set(evidence.table.cells(col)) for name in cell.split(TIE)}
    unknown = [cell for cell in cells if normalise(cell) not in objects]
    if any(cell.startswith("[") and cell.endswith("]") for cell in unknown):
        return ","
    for separator in (*_SEPARATORS, *_SEPARATORS_OF_KNOWN_NAMES):
        lists = [normalise_all(cell.split(separator)) for cell in unknown if separator in cell]
        if not lists:
            continue
        if separator in _SEPARATORS_OF_KNOWN_NAMES:
            if all(piece in objects for pieces in lists for piece in pieces if piece):
                return separator
            if _asks_for_several(evidence, col) and _are_reshuffled(lists):
                return separator
        elif separator != "," or _are_lists(lists, objects) or _asks_for_several(evidence, col):
            return separator
    return None


def _are_lists(lists: list[list[str]], objects: Collection[str]) -> bool:
    """Whether the pieces are objects or change places, unlike the parts of "Smith, Ann"."""
    firsts, rest = {pieces[0] for pieces in lists}, {p for pieces in lists for p in pieces[1:]}
    return bool(firsts & rest) or any(piece in objects for piece in firsts | rest)


def _are_reshuffled(lists: list[list[str]]) -> bool:
    """Whether most of what comes first in one list comes later in another."""
    firsts, rest = {pieces[0] for pieces in lists}, {p for pieces in lists for p in pieces[1:]}
    return 2 * len(firsts & rest) > len(firsts)


def _asks_for_several(evidence: ColumnEvidence, col: int) -> bool:
    words = evidence.headers[col].words & vocab.PREFERENCE
    return any(word.endswith("s") or word.startswith("rank") for word in words)
