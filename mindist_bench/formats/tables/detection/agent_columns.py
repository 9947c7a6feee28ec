"""Finding the columns that say whose a row is: names, addresses, IDs, and separate markets."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import compress

from mindist_bench.formats.faults import Settings, quote
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import NO, YES, normalise_all
from mindist_bench.formats.tables.description import Description
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.instance import are_distinct

_SAMPLED_ROWS = 100
_DATE = re.compile(
    r"20\d\d([./-])[01]?\d\1[0-3]?\d(?!\d).*|\d\d?([./-])\d\d?\2(?:20\d\d|\d\d .*:).*"
)
_NAME = re.compile(r"(?:[^\s\d!?:;,@/()]++\s*){1,4}")
_LEAST_FILLED, _LEAST_NAME_LIKE = 0.8, 0.8
_ENOUGH_NAMES, _LEAST_DISTINCT = 8, 0.6
"""How many values a column of names has at least, in all or per person.

A column of classes or meals has fewer.
"""
_MARK = re.compile(r"\W*(?:\d\d?|100)\W*|.*\d\D+\d.*")
"""A small number, or a text with two numbers, such as a decimal, a date or a time."""
_LETTER_MARK = re.compile(r"[a-f][+-]?")


def likely_agent(evidence: ColumnEvidence, taken: Collection[int]) -> list[int]:
    """Find the agent's columns by their headers, or else the first that could hold agents."""
    if by_header := agent_by_header(evidence, taken):
        return by_header
    rest = [col for col in evidence.remaining if col not in taken and _identifies(evidence, col)]
    rest = [col for col in rest if not evidence.headers[col].is_time]
    return sorted(rest, key=lambda col: holds_times(evidence, col))[:1]


def holds_times(evidence: ColumnEvidence, col: int) -> bool:
    """Tell whether the column says when each answer was sent."""
    cells = [row[col] for row in evidence.table.rows[:_SAMPLED_ROWS] if any(row[col : col + 1])]
    return evidence.headers[col].is_time or (bool(cells) and all(map(_DATE.fullmatch, cells)))


def agent_by_header(evidence: ColumnEvidence, taken: Collection[int]) -> list[int]:
    """Find the agent's columns by their headers. Names beat IDs, as people want names in a plan."""
    if evidence.agent:
        return evidence.agent
    headers = evidence.headers
    usable = [col for col in evidence.remaining if col not in taken and _identifies(evidence, col)]
    usable = evidence.visible(usable)
    if parts := name_parts(evidence.table, usable):
        return parts
    if names := [col for col in usable if headers[col].is_person]:
        merit = {col: (headers[col].has({"name"}), len(evidence.values(col))) for col in names}
        return [max(names, key=merit.__getitem__)]
    personal = [col for col in usable if headers[col].is_personal_id]
    serial = [col for col in usable if headers[col].is_serial]
    people = evidence.with_header(lambda header: header.is_person)
    return (personal or serial or [c for c in people if c not in taken and evidence.values(c)])[:1]


def counting_columns(
    evidence: ColumnEvidence, agents: Sequence[str], columns: Sequence[int]
) -> list[int]:
    """Pick the columns that number each agent's rows from 1, and so are ranks under any header."""

    def counts(col: int) -> bool:
        pairs = list(compress(zip(agents, cells := evidence.table.cells(col), strict=True), cells))
        sizes = Counter(agent for agent, _ in pairs)
        counted = {(agent, str(place + 1)) for agent in sizes for place in range(sizes[agent])}
        return len(evidence.values(col)) > 1 and set(pairs) == counted

    return [col for col in columns if evidence.is_numeric(col) and counts(col)]


def name_parts(table: Table, columns: Collection[int]) -> list[int]:
    """Find the columns of the given name and the family name, if there are both."""
    besides = vocab.PERSON - {"family"} | {"recipient"}
    given = [col for col in columns if table.headers[col].only(vocab.GIVEN_NAME, besides)]
    family = [col for col in columns if table.headers[col].only(vocab.FAMILY_NAME, besides)]
    return [given[-1], family[-1]] if given and family else []


def _identifies(evidence: ColumnEvidence, col: int) -> bool:
    """Tell whether the column is mostly filled.

    An anonymous form leaves it empty, or "anonymous".
    """
    values = evidence.values(col)
    return 2 * values.total() > len(evidence.table.rows) and "anonymous" not in values


def personal_ids(evidence: ColumnEvidence, agent: Sequence[int]) -> list[int]:
    """Find further columns that tell one person from another."""
    ids = evidence.with_header(lambda header: header.is_personal_id)
    return [col for col in ids if col not in agent and _identifies(evidence, col)]


def refuse_conflicting_ids(evidence: ColumnEvidence, agent: Sequence[int]) -> None:
    """Refuse a table in which one name has two IDs, or one ID or e-mail address has two names."""
    table = evidence.table
    for col in () if evidence.is_agent_stated else personal_ids(evidence, agent):
        names, ids = table.joined(agent), normalise_all(table.raw_cells(col))
        rows = list(filter(all, zip(names, normalise_all(names), ids, strict=True)))
        shares_name = len({(name, key) for name, _, key in rows}) > len({row[0] for row in rows})
        shares_id = len({row[1:] for row in rows}) > len({row[2] for row in rows})
        if not shares_name and not shares_id:
            continue
        ways = {f"if column {own[0] + 1} says who is who": own for own in ([col], agent)}
        readings = {key: {"agent_column": table.labels(own)} for key, own in ways.items()}
        columns = f"{table.quoted(agent)} and {table.quoted([col])}"
        raise evidence.ambiguity(f"{columns} disagree on which rows are the same agent", readings)


def holds_groups(evidence: ColumnEvidence, col: int) -> bool:
    """Tell whether an ignored column sorts the rows into a few groups, which may be markets."""
    header, values, rows = evidence.headers[col], evidence.values(col), len(evidence.table.rows)
    is_few = 1 < len(values) <= min((rows + 1) / 2, 3 * rows**0.5)
    if not is_few or values.total() < _LEAST_FILLED * rows or values.keys() <= YES | NO:
        return False
    is_scale = len(values) > 2 and all(map(_LETTER_MARK.fullmatch, values))
    are_marks = is_scale or 2 * len(list(filter(_MARK.fullmatch, values))) > len(values)
    is_other = header.is_metadata or header.has(vocab.REMARK | vocab.SCORE)
    return header.is_object or not (are_marks or is_other)


def rest_of_name(evidence: ColumnEvidence, roles: Description, unread: Iterable[int]) -> int | None:
    """Find the ignored column that completes the agents' names, if rows with one name differ in it.

    Where that is only likely, the table is refused. Where it is only possible, it is offered.
    """
    table, options, agent, layout = evidence.table, evidence.options, roles.agent, roles.layout
    unread = [col for col in unread if _may_identify(evidence, col, layout)]
    if not unread or are_distinct(names := normalise_all(evidence.agents(agent))):
        return None
    held = [] if roles.endowment is None else normalise_all(table.cells(roles.endowment))
    columns = [col for col in unread if _tells_apart(evidence, names, col, layout)]
    markets = [col for col in roles.groups if held and (col in columns or _varies(names, held))]
    for label in table.labels(c for c in markets if _varies(names, table.groups(c))):
        table.faults.offer({f"if each {quote(label)} is a separate market": {"within": label}})
    if evidence.is_agent_stated:
        return None
    name_words = vocab.GIVEN_NAME | vocab.FAMILY_NAME
    if by_header := [col for col in columns if table.headers[col].only(name_words, {"name"})]:
        return by_header[0]
    columns.sort(key=lambda col: min(abs(col - own) for own in agent))
    with_names = [col for col in columns if _holds_names(evidence, names, col)]
    is_per_row = not isinstance(layout, LongForm)
    is_adjacent = bool(with_names) and any(abs(with_names[0] - own) == 1 for own in agent)
    if is_adjacent and is_per_row:
        return with_names[0]
    if with_names and (is_adjacent or is_per_row):
        readings = _joined(evidence, agent, with_names[0])
        if options.repeats or not is_per_row:
            readings["if it does not"] = {"agent_column": table.labels(agent)}
        cause = f"rows with the same {table.quoted(agent)} differ in {table.quoted(with_names[:1])}"
        raise evidence.ambiguity(cause, readings)
    if columns and is_per_row and not options.repeats:
        # In a form, the second row may be a correction, and a serial number counts the answers.
        serial = [col for col in columns if evidence.headers[col].is_serial]
        is_doubtful = markets or any(header.is_time for header in evidence.headers)
        are_two = held and not _has_repeats(names, held) and not are_distinct(table.joined(agent))
        if serial and are_two and not is_doubtful:
            return serial[0]
        table.faults.offer(_joined(evidence, agent, columns[0]))
    return None


def _joined(evidence: ColumnEvidence, agent: Sequence[int], col: int) -> dict[str, Settings]:
    labels = evidence.table.labels(sorted([*agent, col]))
    return {f"if column {col + 1} tells people apart": {"agent_column": labels}}


def _may_identify(evidence: ColumnEvidence, col: int, layout: Layout) -> bool:
    header, values = evidence.headers[col], evidence.values(col)
    is_filled = values.total() >= _LEAST_FILLED * len(evidence.table.rows)
    is_other = header.has(vocab.REMARK) or header.is_personal_id
    if not is_filled or is_other or values.keys() <= YES | NO or holds_times(evidence, col):
        return False
    return not evidence.names_objects(col, evidence.wanted(layout) | evidence.stated)


def _tells_apart(evidence: ColumnEvidence, names: list[str], col: int, layout: Layout) -> bool:
    cells = normalise_all(evidence.table.raw_cells(col))
    if not _varies(names, cells):
        return False
    if not isinstance(layout, LongForm):
        return True
    # With a row per preference, the column may describe the object, as a course's teacher does.
    targets, *grades = (normalise_all(evidence.table.cells(own)) for own in layout.columns)
    if not _varies(targets, cells) and not are_distinct(list(filter(None, targets))):
        return False
    return not grades or _has_repeats(names, *grades) or _has_repeats(names, targets)


def _varies(keys: Sequence[str], cells: Sequence[str]) -> bool:
    """Tell whether two rows with one key have different cells."""
    pairs = set(filter(all, zip(keys, cells, strict=True)))
    return len(dict(pairs)) < len(pairs)


def _has_repeats(names: Sequence[str], cells: Collection[str]) -> bool:
    pairs = list(filter(all, zip(names, cells, strict=True)))
    return len(set(pairs)) < len(pairs)


def _holds_names(evidence: ColumnEvidence, names: Sequence[str], col: int) -> bool:
    people = set(zip(names, evidence.table.raw_cells(col), strict=True))
    cells = {cell for _, cell in people if cell}
    is_varied = len(cells) >= min(_ENOUGH_NAMES, _LEAST_DISTINCT * len(people))
    like_names = list(filter(_NAME.fullmatch, cells))
    is_varied &= not evidence.headers[col].is_serial
    return is_varied and len(like_names) >= _LEAST_NAME_LIKE * len(cells)
