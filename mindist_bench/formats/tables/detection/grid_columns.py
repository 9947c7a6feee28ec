"""Which columns form a grid, and which object each one grades.

A grid may have several columns for each object, such as `Oak`, `Oak - Text`, `Elm`, ….
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations

from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import NO, YES, normalise
from mindist_bench.formats.tables.detection import candidates
from mindist_bench.formats.tables.detection.agent_columns import likely_agent
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.grades import holds_grades
from mindist_bench.problem.errors import InputError

_DELIMITER = re.compile(r"[\s:._?(-]+")
_MAX_LABEL = 100
_LARGEST_DOUBTFUL_GRID = 3  # as a multiple of the number of columns that look like choices

HeaderParts = Mapping[int, tuple[str, str]]
"""By column, the question that its header asks, and the label that names its object."""
_CUT = re.compile(r"\s+[-–/|]\s+|[\s:._(\[]+")
_LONGEST_HEADER = 200

GridsByQuestion = dict[str, dict[int, str]]
"""For each text that headers add to the objects' names, its columns and the object of each."""


def find_grid_columns(evidence: ColumnEvidence) -> tuple[HeaderParts, GridsByQuestion]:
    """Find the columns of the grid, if any, and all grids if several repeat its objects."""
    if not (possible := _possible_columns(evidence)):
        return {}, {}
    graded = [col for col in possible if holds_grades(evidence.table, col)]
    if not evidence.choices and not likely_agent(evidence, graded):
        # Numbered agents look like one more column of grades.
        graded = [col for col in graded if col > 0]
    objects = evidence.evident_objects | evidence.names_elsewhere(graded)
    parts = {col: _question_and_label(evidence.headers[col], objects) for col in possible}
    if evidence.choices:
        named = columns = possible
    elif named := _headed_by_objects(evidence, graded, parts, objects):
        columns = _extend_grid(evidence, named, graded, parts)
    else:
        columns = _numbered_objects(evidence, graded, parts) or _without_known_objects(
            evidence, graded, parts
        )
    # Headers that could be those of choices are not taken for repeated objects.
    has_choices = candidates.numbered_series(evidence) or any(
        h.is_preference for h in evidence.headers
    )
    grids = _find_repeated_grids(evidence, columns or graded * (not has_choices)) if graded else {}
    if grids:
        parts |= {col: (text, name) for text in grids for col, name in grids[text].items()}
        columns = evidence.choices or _grid_to_read(evidence, grids, graded)
    questions, labels = ({parts[col][part] for col in columns} for part in (0, 1))
    is_evident = evidence.options.grid or named or grids or any(questions)
    if not evidence.names(columns) or (not is_evident and _is_outweighed(evidence, columns)):
        return {}, {}
    if len(labels) < len(columns) or (len(questions) > 1 and not named):
        raise _several_grids(evidence, columns, parts)
    return {col: parts[col] for col in columns}, grids


def _possible_columns(evidence: ColumnEvidence) -> list[int]:
    has_choice_columns = any(one.is_standard and one.position for one in evidence.headers)
    is_unlikely = evidence.choices or has_choice_columns or not evidence.table.header_rows
    if len(evidence.choices) == 1 or (is_unlikely and evidence.options.grid is None):
        return []
    return evidence.choices or evidence.with_header(lambda header: not header.is_standard)


def _question_and_label(header: Header, objects: set[str]) -> tuple[str, str]:
    """Split a header into its question and the object at its end, as in "Rank: Room 1"."""
    text = header.text
    if normalise(text) in objects:
        return "", text
    if normalise(header.parts[1]) not in objects:
        for delimiter in _DELIMITER.finditer(text, max(0, len(text) - _MAX_LABEL)):
            question, label = text[: delimiter.start()], text[delimiter.end() :]
            label = label.removesuffix(")") if "(" in delimiter[0] else label
            # The number in "Room 1" may be an object, but not that in "Choice 1" or "Q2_1".
            is_count = label.isdecimal() and not Header(question).only(vocab.OBJECT, vocab.SCORE)
            if not is_count and normalise(label) in objects:
                return question, label
    # "Art - Advanced" is one name, and "Rate each - Art" a question with its label.
    lead = Header(header.parts[0])
    is_asked = text.endswith("]") or lead.has(vocab.PREFERENCE | vocab.SCORE) or len(lead.words) > 3
    return header.parts if is_asked or normalise(header.parts[1]) in objects else ("", text)


def _headed_by_objects(
    evidence: ColumnEvidence, graded: list[int], parts: HeaderParts, objects: set[str]
) -> list[int]:
    """Find the columns whose headers name known objects, even if their cells hold words."""
    by_header = [col for col in parts if normalise(parts[col][1]) in objects]
    named = [col for col in by_header if col in graded]
    # An empty column may share a cell's text by chance, as Qualtrics's "IP Address" does.
    if questions := {parts[col][0] for col in named if evidence.values(col)}:
        return [col for col in named if parts[col][0] in questions]
    evident = evidence.evident_objects
    worded = [col for col in by_header if parts[col][0] and normalise(parts[col][1]) in evident]
    return [] if any(evidence.share(col, evident) for col in worded) else worded


def _extend_grid(
    evidence: ColumnEvidence, named: list[int], graded: list[int], parts: HeaderParts
) -> list[int]:
    """Add to the columns `named` after known objects the other columns of the same grid."""
    questions = tuple({parts[col][0] for col in named} - {""})
    values = evidence.names(named)

    def belongs(col: int) -> bool:
        header = evidence.headers[col]
        if col in named or (header.text.startswith(questions) and not header.is_object):
            return col in graded or normalise(parts[col][1]) in evidence.evident_objects
        if col not in graded:
            return normalise(header.text) in evidence.evident_objects
        # The column of an object that nobody holds must lead to a fault, and not be dropped.
        is_alike = min(named) < col < max(named) or evidence.share(col, values) > 0
        return not questions and not _names_role(header) and is_alike

    return list(filter(belongs, parts))


def _numbered_objects(evidence: ColumnEvidence, graded: list[int], parts: HeaderParts) -> list[int]:
    """Find a grid whose objects are numbers.

    `Rank the rooms [2]` may be room 2, or the second choice. Choices count up, with no gaps.
    """
    columns = [col for col in graded if parts[col][0] and parts[col][1].isdecimal()]
    is_counting = [parts[col][1] for col in columns] == list(map(str, range(1, len(columns) + 1)))
    are_choices = is_counting and candidates.have_no_gaps(evidence, columns)
    return columns if candidates.could_be_ranks(evidence, columns) and not are_choices else []


def _without_known_objects(
    evidence: ColumnEvidence, graded: list[int], parts: HeaderParts
) -> list[int]:
    """Pick the graded columns where no header names a known object, unless others hold choices."""
    headers, is_asked = evidence.headers, evidence.options.grid is not None
    columns = [col for col in graded if parts[col][0] or not _names_role(headers[col])]
    columns = [col for col in columns if is_asked or headers[col].position is None]
    if columns:
        # Inside the grid, "Old Hall" or "Office" is one more object, not an endowment column.
        within = [col for col in graded if col > columns[0] and not _is_other_data(headers[col])]
        columns = sorted({*columns, *(col for col in within if headers[col].position is None)})
    if asked := [col for col in columns if parts[col][0]]:
        columns = asked
    rest = [headers[col] for col in evidence.remaining if col not in columns]
    has_objects = evidence.stated or evidence.endowment is not None
    has_objects = has_objects or any(one.suggests_endowment or one.is_object for one in rest)
    has_choices = any(header.is_preference for header in rest)
    if not is_asked and (has_choices or (has_objects and not asked)):
        return []
    return columns if len(columns) > 1 else []


def _is_outweighed(evidence: ColumnEvidence, grid: list[int]) -> bool:
    """Tell whether other columns look more like preferences than these numbers, such as ages."""
    agent = likely_agent(evidence, grid)
    others = [col for col in evidence.remaining if col not in grid and col not in agent]
    groups = [
        one for one in candidates.ranking_groups(evidence, others) if not evidence.are_numeric(one)
    ]
    if not groups or len(grid) > _LARGEST_DOUBTFUL_GRID * max(2, len(groups[0])):
        return False
    if not candidates.is_explained(evidence, grid, ()):
        return True
    table, as_choices = evidence.table, candidates.as_group(evidence, groups[0])
    cause = f"either {table.quoted(groups[0])} or {table.quoted(grid, 3)} may be the preferences"
    raise evidence.ambiguity(cause, as_choices | candidates.as_grid(evidence, grid))


def _names_role(header: Header) -> bool:
    """Tell whether the header says what the column is for, and so is not an object's name."""
    is_endowment = header.is_endowment or (header.suggests_endowment and len(header.words) > 2)
    return _is_other_data(header) or is_endowment or header.is_object


def _is_other_data(header: Header) -> bool:
    is_grade = header.only(vocab.RANK | vocab.SCORE | vocab.PREFERENCE)
    is_remark = header.has(vocab.REMARK) or header.only(vocab.CAPACITY)
    return is_grade or is_remark or header.is_metadata or not header.text


def _several_grids(evidence: ColumnEvidence, columns: list[int], parts: HeaderParts) -> InputError:
    table, grids = evidence.table, defaultdict(list)
    for col in columns:
        grids[parts[col][0]].append(col)
    if len(grids) == 1:
        return table.error(f"an object has two columns among {table.quoted(columns)}")
    offers = [candidates.as_grid(evidence, own) for own in grids.values()]
    cause = "several questions grade the objects"
    return evidence.ambiguity(cause, {key: one[key] for one in offers for key in one})


def _find_repeated_grids(evidence: ColumnEvidence, graded: Collection[int]) -> GridsByQuestion:
    """Find several grids on the same objects, of which one is among the `graded` columns.

    `Art - I` and `Art - II` may well be two objects. So it takes more than the headers: either the
    objects are known, or the grids hold different kinds of value.
    """
    by_question: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for col in sorted({*evidence.remaining, *evidence.choices}):
        for question, name in _splits(evidence.headers[col].text):
            by_question[question][name] = col
    whole = by_question.pop(("", ""), {})
    by_objects: dict[frozenset[str], GridsByQuestion] = defaultdict(dict)
    for (before, after), columns in by_question.items():
        if len(columns) > 1 and not any(_is_place(name, whole) for name in columns):
            grids = by_objects[frozenset(columns)]
            if columns.keys() <= whole.keys():
                grids[""] = {whole[name]: name for name in columns}
            grids[before + after] = {col: name for name, col in columns.items()}
    found = [
        grids for names, grids in by_objects.items() if _repeat(evidence, names, grids, set(graded))
    ]
    return max(found, key=lambda grids: sum(map(len, grids.values())), default={})


def _grid_to_read(evidence: ColumnEvidence, grids: GridsByQuestion, graded: list[int]) -> list[int]:
    """Choose the grid with numbers, as words tend to explain those, or else any with grades."""
    usable = [one for one in grids.values() if one.keys() <= set(graded) and evidence.names(one)]
    usable = [one for one in usable if evidence.are_numeric(one)] or usable
    # Beside grades, a column of 0 and 1 says what was allocated, or whether there was an answer.
    usable = [one for one in usable if not evidence.names(one) <= YES | NO] or usable
    return [col for one in usable for col in one]


def _splits(text: str) -> Iterator[tuple[tuple[str, str], str]]:
    """Yield each way to cut a header into the text around an object's name, and that name."""
    if text:
        yield ("", ""), text
    for cut in _CUT.finditer(text) if len(text) < _LONGEST_HEADER else ():
        left, right = text[: cut.start()], text[cut.end() :]
        if left and right:
            yield ("", text[cut.start() :]), left
            closing = {"(": ")", "[": "]"}.get(cut[0][-1], "")
            yield (text[: cut.end()], ""), right.removesuffix(closing)


def _is_place(name: str, headers: Collection[str]) -> bool:
    """Tell whether the text may number the choices, as in `Choice 1` and `Reason 1`."""
    return (name.isdecimal() and name not in headers) or Header(name).position is not None


def _repeat(
    evidence: ColumnEvidence, names: Collection[str], grids: GridsByQuestion, graded: set[int]
) -> bool:
    """Tell whether these grids are about the objects `names`, rather than an object per column."""
    columns = [col for grid in grids.values() for col in grid]
    longer = (evidence.headers[col].text for col in columns if col not in grids.get("", ()))
    known = evidence.evident_objects
    if len(grids) < 2 or len(set(columns)) < len(columns) or known & set(map(normalise, longer)):
        return False
    if known & set(map(normalise, names)):
        return any(evidence.are_numeric(grid) or graded & grid.keys() for grid in grids.values())
    if not any(grid.keys() <= graded for grid in grids.values()):
        return False
    if any(Header(question).has(vocab.RANK | vocab.WELFARE) for question in grids):
        return True
    filled = [grid for grid in grids.values() if evidence.names(grid)]
    are_mixed = len({evidence.are_numeric(grid) for grid in filled}) > 1
    return are_mixed and any(
        a.isdisjoint(b) for a, b in combinations(map(evidence.names, filled), 2)
    )
