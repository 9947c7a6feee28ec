"""Finding the columns that identify a row's agent, among names, e-mail addresses and IDs."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from mindist_bench.formats.faults import Settings
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import normalise_all
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.table import Table

_SAMPLED_ROWS = 100
_DATE = re.compile(
    r"20\d\d([./-])[01]?\d\1[0-3]?\d(?!\d).*|\d\d?([./-])\d\d?\2(?:20\d\d|\d\d .*:).*"
)


def likely_agent(evidence: ColumnEvidence, taken: Collection[int]) -> list[int]:
    """The agent's columns by their headers, or else the first column that could hold agents."""
    if by_header := agent_by_header(evidence, taken):
        return by_header
    rest = [col for col in evidence.remaining if col not in taken and _identifies(evidence, col)]
    rest = [col for col in rest if not evidence.headers[col].is_time]
    return sorted(rest, key=lambda col: holds_times(evidence, col))[:1]


def holds_times(evidence: ColumnEvidence, col: int) -> bool:
    """Whether the column says when each answer was sent."""
    cells = [row[col] for row in evidence.table.rows[:_SAMPLED_ROWS] if any(row[col : col + 1])]
    return evidence.headers[col].is_time or (bool(cells) and all(map(_DATE.fullmatch, cells)))


def agent_by_header(evidence: ColumnEvidence, taken: Collection[int]) -> list[int]:
    """The agent's columns by their headers. Names beat IDs, as people want names in a plan."""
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
    """Those that number each agent's rows from 1, and so are ranks under any header."""

    def counts(col: int) -> bool:
        numbers = defaultdict(list)
        for agent, cell in zip(agents, evidence.table.cells(col), strict=True):
            if cell:
                numbers[agent].append(cell)
        return len(evidence.values(col)) > 1 and all(
            set(own) == set(map(str, range(1, len(own) + 1))) for own in numbers.values()
        )

    return [col for col in columns if evidence.is_numeric(col) and counts(col)]


def name_parts(table: Table, columns: Collection[int]) -> list[int]:
    """The columns of the given name and the family name, if there are both."""
    besides = vocab.PERSON - {"family"} | {"recipient"}
    given = [col for col in columns if table.headers[col].only(vocab.GIVEN_NAME, besides)]
    family = [col for col in columns if table.headers[col].only(vocab.FAMILY_NAME, besides)]
    return [given[-1], family[-1]] if given and family else []


def _identifies(evidence: ColumnEvidence, col: int) -> bool:
    """Whether the column is mostly filled. An anonymous form leaves it empty, or "anonymous"."""
    values = evidence.values(col)
    return 2 * values.total() > len(evidence.table.rows) and "anonymous" not in values


def personal_ids(evidence: ColumnEvidence, agent: Sequence[int]) -> list[int]:
    """Further columns that tell one person from another."""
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
        readings: dict[str, Settings] = {}
        for own in ([col], agent):
            condition = f"if column {own[0] + 1} says who is who"
            readings[condition] = {"agent_column": table.labels(own)}
        columns = f"{table.quoted(agent)} and {table.quoted([col])}"
        raise evidence.ambiguity(f"{columns} disagree on which rows are the same agent", readings)
