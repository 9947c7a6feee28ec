"""The readings that the cells suggest in any language, ranked by how many cells they explain.

Rankings draw on one set of objects. So their columns share values, and a row repeats none. A stray
cell lowers the count of a reading, and does not rule it out.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from mindist_bench.formats.faults import Settings
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import NO, YES, normalise_all
from mindist_bench.formats.tables.detection import agent_columns
from mindist_bench.formats.tables.detection.evidence import LIST_SEPARATOR, ColumnEvidence
from mindist_bench.formats.tables.options import GRIDS

Suggestions = dict[str, Settings]

_SAMPLED_ROWS, _MOST_OFFERED = 500, 3
_MOST_IRREGULAR = 0.15  # the share of rows that may repeat or skip a choice, as some people do
_MOST_PEOPLE_PER_ROW = 0.75  # in a table with a row per preference
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,4})(\D*)")


class _Candidate(NamedTuple):
    """Columns that may hold the preferences, with the cells that they explain and their flags."""

    explained: float
    columns: list[int]
    readings: Suggestions


def suggest(evidence: ColumnEvidence) -> Suggestions:
    """Offer the candidates that explain the most cells, as far as their columns do not overlap."""
    chosen: list[_Candidate] = []
    for one in sorted(_candidates(evidence), key=lambda one: -one.explained):
        if all(set(one.columns).isdisjoint(better.columns) for better in chosen):
            chosen.append(one)
    return {key: one.readings[key] for one in chosen[:_MOST_OFFERED] for key in one.readings}


def single_columns(evidence: ColumnEvidence) -> Suggestions:
    """Offer as a last resort the columns in which people give the same answers as each other."""
    rows, found = len(evidence.table.rows), {}
    for col in reversed(_possible(evidence)):
        values = evidence.values(col)
        pieces = [piece for value in values for piece in LIST_SEPARATOR.split(value)]
        recurs = len(values) < values.total() or len(set(pieces)) < len(pieces) or rows < 10
        if recurs and 2 * values.total() > rows and values.keys() - YES - NO:
            found[f"if column {col + 1} alone holds the choices"] = evidence.as_choices([col])
    return dict(islice(found.items(), _MOST_OFFERED))


def _possible(evidence: ColumnEvidence) -> list[int]:
    agent = agent_columns.likely_agent(evidence, ())
    usable = filter(evidence.could_hold_preferences, evidence.remaining)
    return [c for c in usable if c not in agent and not agent_columns.holds_times(evidence, c)]


def _candidates(evidence: ColumnEvidence) -> Iterator[_Candidate]:
    rest, objects = _possible(evidence), evidence.evident_objects
    yield from _row_per_preference(evidence, rest)
    for stem, columns in numbered_series(evidence).items():
        is_series = len(columns) > 1 or not any(map(str.isdigit, stem))
        if is_series and evidence.names(columns) and have_no_gaps(evidence, columns):
            grid = as_grid(evidence, columns) if could_be_ranks(evidence, columns) else {}
            one = _beside_endowment(evidence, columns, rest, _begin("choices", columns))
            yield one._replace(readings=grid | one.readings)
    groups = ranking_groups(evidence, rest)
    if known := {col for col in rest if evidence.names_objects(col, objects)}:
        groups.insert(0, sorted(known.union(*(one for one in groups if known & set(one)))))
    # Numbers agree by chance more often than names do, so they count half.
    if ranks := _sparse_grid(evidence, rest):
        yield _Candidate(_filled(evidence, ranks) / 2, ranks, as_grid(evidence, ranks))
    for group in groups:
        count = _explained(evidence, group, objects) if group[1:] else _filled(evidence, group)
        is_chance = evidence.are_numeric(group) and known.isdisjoint(group)
        yield _Candidate(count / (1 + is_chance), group, as_group(evidence, group))
    # Scores, unlike ranks, may be repeated within a row, so they show still less.
    for grid_columns in _linked(evidence, list(filter(evidence.is_numeric, rest))):
        if len(grid_columns) > 2:
            count = _explained(evidence, grid_columns, ()) / 4
            yield _Candidate(count, grid_columns, as_grid(evidence, grid_columns))


def _row_per_preference(evidence: ColumnEvidence, rest: list[int]) -> Iterator[_Candidate]:
    names, cells = evidence.agents(agent_columns.likely_agent(evidence, ())), evidence.table.cells
    if not 0 < (people := len(set(names))) <= _MOST_PEOPLE_PER_ROW * len(names):
        return
    varying = [col for col in rest if len(set(zip(names, cells(col), strict=True))) > people]
    ranks = agent_columns.counting_columns(evidence, names, varying)
    targets = [col for col in varying if col not in ranks]
    if len(ranks) == 1:
        targets = sorted(targets, key=lambda col: abs(col - ranks[0]))[:1]
    if len(targets) == 1:
        constant = [col for col in rest if col not in varying]
        one = _beside_endowment(evidence, targets, constant, "if each row is one preference")
        # It also explains the ranks, and why the names are repeated.
        yield _Candidate(one.explained + _filled(evidence, ranks) + len(names), rest, one.readings)


def _sparse_grid(evidence: ColumnEvidence, rest: list[int]) -> list[int]:
    """Find columns of ranks with gaps, which may be empty or share no value with any other."""
    columns = [col for col in evidence.remaining if col in rest or not evidence.values(col)]
    places = set(map(str, range(len(columns) + 1)))
    columns = [c for c in columns if evidence.headers[c].text and evidence.names([c]) <= places]
    is_grid = could_be_ranks(evidence, columns) and not have_no_gaps(evidence, columns)
    return columns if is_grid else []


def _beside_endowment(
    evidence: ColumnEvidence, choices: list[int], rest: list[int], condition: str
) -> _Candidate:
    """Rank the endowment columns for these choices. Each explains itself and the wishes for it."""
    wanted, filled = evidence.names(choices), _filled(evidence, choices)
    found: list[tuple[float, Suggestions]] = []
    for col in (col for col in rest if col not in choices):
        held = evidence.names([col])
        if evidence.share(col, wanted) >= 0.5 or 2 * len(wanted & held) >= len(wanted):
            met = _filled(evidence, choices, held | evidence.stated)
            found.append((_filled(evidence, [col]) + met, _endowed(evidence, col, choices)))
    none = {"endowment_column": ""} if any(one for _, one in found) else {}
    found.append((filled, {condition: {**none, **evidence.as_choices(choices)}}))
    found.sort(key=lambda pair: -pair[0])
    return _Candidate(found[0][0], choices, {key: one[key] for _, one in found for key in one})


def as_group(evidence: ColumnEvidence, group: list[int]) -> Suggestions:
    """List the ways in which columns that share their values could state preferences."""
    are_numbers = len(group) > 1 and evidence.are_numeric(group)
    if are_numbers and not have_no_gaps(evidence, group):
        return as_grid(evidence, group)
    readings = as_grid(evidence, group) if are_numbers and could_be_ranks(evidence, group) else {}
    held = max(group, key=lambda col: evidence.headers[col].suggests_endowment)
    choices = [col for col in group if col != held]
    # A first choice on which all agree occurs in no other column.
    first = choices[0] - 1 if choices else held
    if first != held and first in _possible(evidence) and len(evidence.values(first)) == 1:
        readings |= _endowed(evidence, held, [first, *choices])
    readings |= (endowed := _endowed(evidence, held, choices))
    is_apart = len(group) > 2 and group[1] - group[0] > group[2] - group[1]
    if not (endowed and (is_apart or evidence.headers[held].suggests_endowment)):
        readings[_begin("choices", group)] = evidence.as_choices(group)
    return readings


def as_grid(evidence: ColumnEvidence, columns: Sequence[int]) -> Suggestions:
    return {_begin(grid, columns): {"grid": grid, **evidence.as_choices(columns)} for grid in GRIDS}


def _begin(what: str, columns: Sequence[int]) -> str:
    return f"if the {what} begin in column {columns[0] + 1}"


def _endowed(evidence: ColumnEvidence, held: int, choices: list[int]) -> Suggestions:
    if not choices or evidence.endowment is not None or evidence.options.endowment_column == "":
        return {}
    condition = f"if column {held + 1} is the endowment and {choices[0] + 1} the first choice"
    settings = {"endowment_column": evidence.table.label(held), **evidence.as_choices(choices)}
    return {condition: settings}


def _filled(evidence: ColumnEvidence, columns: Sequence[int], names: Collection[str] = ()) -> float:
    """Count the filled cells of these columns, or only those that hold one of the `names`."""
    shares = (evidence.share(col, names) if names else 1 for col in columns)
    return sum(evidence.values(c).total() * one for c, one in zip(columns, shares, strict=True))


def _explained(evidence: ColumnEvidence, columns: Sequence[int], known: Iterable[str]) -> float:
    """Count the cells whose value is a known object, or is in another of these columns too."""
    uses = Counter(value for col in columns for value in evidence.values(col))
    return _filled(evidence, columns, {"", *known, *(value for value in uses if uses[value] > 1)})


def is_explained(evidence: ColumnEvidence, columns: Sequence[int], known: Iterable[str]) -> bool:
    return 2 * _explained(evidence, columns, known) >= max(1, _filled(evidence, columns))


def ranking_groups(evidence: ColumnEvidence, columns: Iterable[int]) -> list[list[int]]:
    """Find the groups of these columns that could hold choices: text first, and then by size."""
    usable = filter(evidence.could_name_objects, filter(evidence.could_hold_preferences, columns))
    groups = [group for group in _linked(evidence, list(usable)) if _is_ranking(evidence, group)]
    return sorted(groups, key=lambda group: (evidence.are_numeric(group), -len(group)))


def _linked(evidence: ColumnEvidence, columns: list[int]) -> list[list[int]]:
    """Group the columns, so that two are together if more than a few cells have common values."""
    groups: list[tuple[Counter[str], list[int]]] = []
    for col in columns:
        own = evidence.values(col)
        near = [one for one in groups if _overlap(own, one[0])]
        members = [col, *(other for _, group in near for other in group)]
        groups = [one for one in groups if one not in near]
        groups.append((sum((values for values, _ in near), own), members))
    return sorted(sorted(members) for _, members in groups)


def _overlap(one: Counter[str], other: Counter[str]) -> bool:
    common = one.keys() & other.keys()
    shares = [sum(map(own.__getitem__, common)) / max(1, own.total()) for own in (one, other)]
    return min(shares) > _MOST_IRREGULAR or max(shares) >= 0.5


def _is_ranking(evidence: ColumnEvidence, group: list[int]) -> bool:
    if len(group) == 1:
        lists = map(LIST_SEPARATOR.split, evidence.values(group[0]))
        return not evidence.are_numeric(group) and disagree_on_order(lists)
    # The first column may be the endowment, which a list can name again.
    # With only two values, a repeat suggests questions that are answered yes or no.
    start = len(group) > 2 and len(evidence.names(group)) > 2
    rows = [list(filter(None, row))[start:] for row in _sampled_rows(evidence, group)]
    have_repeats = [len(set(row)) < len(row) for row in rows]
    return _are_few(have_repeats) and is_explained(evidence, group, ())


def disagree_on_order(lists: Iterable[Sequence[str]]) -> bool:
    """Tell whether two items occur in both orders, which they never do in lists of ticked boxes."""
    sample = (filter(None, items[:10]) for items in islice(lists, _SAMPLED_ROWS))
    pairs = {pair for items in sample for pair in combinations(items, 2)}
    return any(a != b and (b, a) in pairs for a, b in pairs)


def _are_few(are_irregular: list[bool]) -> bool:
    """Tell whether the irregular rows are few enough to be slips.

    Of five rows, one always may be.
    """
    rows = len(are_irregular)
    return sum(are_irregular) <= max(rows >= 5, _MOST_IRREGULAR * rows)


def have_no_gaps(evidence: ColumnEvidence, columns: Sequence[int]) -> bool:
    """Tell whether empty cells come last in nearly every row, as with choices but not a grid."""
    rows = _sampled_rows(evidence, columns)
    return _are_few([any(row[row.index("") :]) if "" in row else False for row in rows])


def could_be_ranks(evidence: ColumnEvidence, columns: Sequence[int]) -> bool:
    """Tell whether there are several columns, and no number in them is too large to be a rank."""
    places = set(map(str, range(len(columns) + 1)))
    return len(columns) > 1 and evidence.names(columns) <= places


def numbered_series(evidence: ColumnEvidence) -> dict[str, list[int]]:
    """Find columns such as `Q2_1`, `Q2_2`, which count from 0 or 1, by their common text."""
    series: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for col in evidence.remaining if evidence.table.header_rows else ():
        header = evidence.headers[col]
        is_grid_row = header.parts[0] and Header(header.parts[1]).has(vocab.OBJECT)
        match = _LAST_NUMBER.fullmatch(header.text[-200:])
        if match and not header.suggests_endowment and not is_grid_row:
            series[match[1], match[3]][col] = int(match[2])
    found = {}
    for (stem, end), numbers in series.items():
        first = min(1, *numbers.values())
        is_counting = sorted(numbers.values()) == list(range(first, first + len(numbers)))
        # "Q1" and "Q2" are different questions.
        if is_counting and stem.upper() not in ("Q", "QID", "V"):
            found[stem + end] = sorted(numbers, key=numbers.__getitem__)
    return found


def _sampled_rows(evidence: ColumnEvidence, columns: Sequence[int]) -> list[list[str]]:
    """Return a sample of rows, normalised, with "" for each cell that stands for an empty one."""
    names = evidence.names(columns)
    cells = (normalise_all(evidence.table.cells(col)[:_SAMPLED_ROWS]) for col in columns)
    return [[key if key in names else "" for key in row] for row in zip(*cells, strict=True)]
