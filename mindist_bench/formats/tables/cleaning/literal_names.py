"""The line above a table that turns the cleaning off, so that its names are read as they are."""

from collections.abc import Iterable, Sequence

from mindist_bench.formats.names import is_blank_word, normalise_all
from mindist_bench.formats.tables.cleaning.non_agent_rows import is_remark, is_total_label
from mindist_bench.formats.tables.cleaning.object_names import DITTO_MARKS, ERROR_VALUE
from mindist_bench.formats.tables.table import Table

LITERAL_MARK = "# names are literal"


def needs_mark(agents: Sequence[str], objects: Sequence[str], empty_agents: Iterable[str]) -> bool:
    """Whether the cleaning could take one of the names for something else.

    `empty_agents` are the agents who hold and want nothing.
    """
    object_keys = set(normalise_all(objects))
    has_variants = len(object_keys) < len(objects) or len(set(normalise_all(agents))) < len(agents)
    return (
        has_variants
        or not DITTO_MARKS.isdisjoint(object_keys)
        or any(map(is_remark, empty_agents))
        or any(map(is_blank_word, object_keys))
        or any(is_total_label(name) or ERROR_VALUE.fullmatch(name) for name in (*agents, *objects))
    )


def is_marked(table: Table) -> bool:
    return next(filter(None, table.sheet.rows[0]), "") == LITERAL_MARK
