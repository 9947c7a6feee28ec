"""Finding the endowment column, which is the one whose values the preferences name."""

import re
from collections.abc import Collection

from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import NO, YES
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.problem.errors import InputError

_MARK_HEADERS = ("endowed", "held", "holds")
_SHORT_NAMES = frozenset("01nxy")
"""Marks for yes and no that are just as likely to be the names of objects."""


def find_endowment(
    evidence: ColumnEvidence, layout: Layout, taken: Collection[int], agent: list[int]
) -> int | None:
    if evidence.endowment is not None or evidence.options.endowment_column is not None:
        return evidence.endowment
    headers, wanted = evidence.headers, evidence.wanted(layout)
    if isinstance(layout, LongForm):
        marked = (evidence.table.with_key(key) for key in _MARK_HEADERS)
        if (col := next((col for col in marked if col in evidence.remaining), None)) is not None:
            return col
    possible = [
        col
        for col in evidence.remaining
        if col not in taken and col not in agent and not headers[col].is_preference
        if not headers[col].has(vocab.REMARK | vocab.UNWANTED) and evidence.could_name_objects(col)
    ]
    named = [col for col in possible if _holds_ranked_objects(evidence, col, wanted)]
    by_header = [col for col in possible if _has_endowment_header(evidence, col, layout)]
    candidates = evidence.visible(named + by_header if set(named).isdisjoint(by_header) else named)
    candidates = candidates or [c for c in possible if _resembles_objects(evidence, c, wanted)]
    if len(candidates) > 1:
        readings = evidence.per_column("endowment_column", candidates)
        raise evidence.ambiguity("several columns could be the endowment", readings)
    if not candidates:
        if _choices_name_agents(evidence, agent, wanted):
            return agent[0]
        # Nobody wants what these hold, and no capacity table could expose the mistake.
        unwanted = [col for col in possible[not agent :] if _may_hold_objects(evidence, col)]
        if unwanted and not evidence.stated:
            raise _maybe_endowment(evidence, unwanted)
        return None
    (col,) = candidates
    if evidence.is_numeric(col) and not headers[col].has(vocab.ENDOWMENT | vocab.OBJECT):
        raise _maybe_endowment(evidence, candidates)
    return col


def _may_hold_objects(evidence: ColumnEvidence, col: int) -> bool:
    """Tell whether the header is about objects alone, and is not a question that mentions one."""
    header = evidence.headers[col]
    is_about_objects = header.has(vocab.OBJECT) and len(header.words - vocab.FILLER) <= 2
    return is_about_objects and not evidence.values(col).keys() <= YES | NO


def _maybe_endowment(evidence: ColumnEvidence, columns: list[int]) -> InputError:
    cause = f"{evidence.table.quoted(columns)} may or may not be the endowment"
    readings = evidence.per_column("endowment_column", columns)
    return evidence.ambiguity(cause, readings | {"if there is none": {"endowment_column": ""}})


def _holds_ranked_objects(evidence: ColumnEvidence, col: int, wanted: set[str]) -> bool:
    header, objects = evidence.headers[col], wanted | evidence.stated
    if not (common := evidence.values(col).keys() & objects):
        return False
    if header.suggests_endowment or header.is_object or evidence.names_objects(col, objects):
        return True
    # Most agents may hold what nobody wants, so ask how many wanted objects the column has.
    return not evidence.is_numeric(col) and 2 * len(common) >= len(wanted - evidence.stated)


def _has_endowment_header(evidence: ColumnEvidence, col: int, layout: Layout) -> bool:
    header, values = evidence.headers[col], evidence.values(col).keys()
    is_marks = bool(values) and values <= YES | NO
    if is_marks and isinstance(layout, LongForm):
        return header.suggests_endowment
    is_question = is_marks and not values <= _SHORT_NAMES
    return not is_question and header.is_endowment


def _resembles_objects(evidence: ColumnEvidence, col: int, wanted: set[str]) -> bool:
    """Tell whether the cells look like wanted objects, as an unwanted "Room 1" is like "Room 9"."""
    own, ranked = ({re.sub(r"\d+", "0", n) for n in ns} for ns in (evidence.values(col), wanted))
    return evidence.headers[col].is_object and (not wanted or bool(own & ranked - {"0"}))


def _choices_name_agents(evidence: ColumnEvidence, agent: list[int], wanted: set[str]) -> bool:
    """Tell whether most choices are agents' names. Each agent then stands for what it holds."""
    if len(agent) != 1 or evidence.stated or evidence.is_numeric(agent[0]):
        return False
    return 2 * len(wanted & evidence.values(agent[0]).keys()) > len(wanted)
