"""Which columns look like preferences, by their cells alone and so in any language.

Rankings draw on one set of objects. So their columns share values, and a row repeats none.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations, islice

from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import normalise_all
from mindist_bench.formats.tables.evidence import LIST_SEPARATOR, ColumnEvidence

_SAMPLED_ROWS = 500
_MOST_IRREGULAR = 0.15  # the share of rows that may repeat or skip a choice, as some people do
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,4})(\D*)")


def share_in_common(
    evidence: ColumnEvidence, columns: Sequence[int], known: Collection[str] = ()
) -> float:
    """The share of these columns' filled cells whose value is known, or in another of them too."""
    places = _columns_by_value(evidence, columns)
    counts = [(n, value) for col in columns for value, n in evidence.values(col).items()]
    shared = sum(n for n, value in counts if len(places[value]) > 1 or value in known)
    return shared / max(1, sum(n for n, _ in counts))


def ranking_groups(evidence: ColumnEvidence, columns: Iterable[int]) -> list[list[int]]:
    """The groups of these columns that could hold choices, the likeliest first.

    Text comes before numbers, which are shared by chance more often.
    """
    usable = list(
        filter(evidence.could_name_objects, filter(evidence.could_hold_preferences, columns))
    )
    groups = [
        group
        for group in linked(evidence, usable)
        if (
            _is_ranking(evidence, group)
            if len(group) > 1
            else _has_reordered_lists(evidence, *group)
        )
    ]
    return sorted(groups, key=lambda group: (are_numeric(evidence, group), -len(group)))


def are_numeric(evidence: ColumnEvidence, columns: Iterable[int]) -> bool:
    filled = list(filter(evidence.values, columns))
    return bool(filled) and all(map(evidence.is_numeric, filled))


def _columns_by_value(evidence: ColumnEvidence, columns: Iterable[int]) -> dict[str, list[int]]:
    places = defaultdict(list)
    for col in columns:
        for value in evidence.values(col):
            places[value].append(col)
    return places


def linked(evidence: ColumnEvidence, columns: list[int]) -> list[list[int]]:
    """The columns, grouped so that two with a common value are together."""
    groups: list[tuple[set[str], list[int]]] = []
    for col in columns:
        values, members, apart = set(evidence.values(col)), [col], []
        for group in groups:
            if group[0].isdisjoint(evidence.values(col)):
                apart.append(group)
            else:
                values |= group[0]
                members += group[1]
        groups = [*apart, (values, members)]
    return sorted(sorted(members) for _, members in groups)


def _is_ranking(evidence: ColumnEvidence, group: list[int]) -> bool:
    rows = [list(filter(None, row)) for row in _sampled_rows(evidence, group)]
    # The first column may be the endowment, which a list can name again.
    # With only two values, a repeat suggests questions that are answered yes or no.
    lists = [row[len(group) > 2 and len(evidence.names(group)) > 2 :] for row in rows]
    repeating = sum(len(set(own)) < len(own) for own in lists)
    return repeating <= _MOST_IRREGULAR * len(rows) and share_in_common(evidence, group) >= 0.5


def _has_reordered_lists(evidence: ColumnEvidence, col: int) -> bool:
    """Whether two items occur in both orders, which they never do in a list of ticked boxes."""
    lists = [
        LIST_SEPARATOR.split(value)[:10] for value in islice(evidence.values(col), _SAMPLED_ROWS)
    ]
    pairs = {pair for items in lists for pair in combinations(filter(None, items), 2)}
    return not evidence.is_numeric(col) and any(a != b and (b, a) in pairs for a, b in pairs)


def have_no_gaps(evidence: ColumnEvidence, columns: Sequence[int]) -> bool:
    """Whether empty cells come last in nearly every row, as with choices but not with a grid."""
    rows = _sampled_rows(evidence, columns)
    with_gaps = sum(any(row[row.index("") :]) for row in rows if "" in row)
    return with_gaps <= _MOST_IRREGULAR * len(rows)


def could_be_ranks(evidence: ColumnEvidence, columns: Sequence[int]) -> bool:
    """Whether there are several columns, and no number in them is too large to be a place."""
    places = set(map(str, range(len(columns) + 1)))
    return len(columns) > 1 and evidence.names(columns) <= places


def numbered_series(evidence: ColumnEvidence) -> dict[str, list[int]]:
    """Columns such as `Q2_1`, `Q2_2`, which count from 0 or 1, by the text before the number."""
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
    """The normalised cells, with "" for each that stands for an empty one."""
    names = evidence.names(columns)
    cells = (normalise_all(evidence.table.cells(col)[:_SAMPLED_ROWS]) for col in columns)
    return [[key if key in names else "" for key in row] for row in zip(*cells, strict=True)]
