"""Finding the columns whose cells name the preferred objects: all layouts but the grid."""

from collections import defaultdict
from collections.abc import Collection

from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header, ordinal
from mindist_bench.formats.names import TIE, normalise, normalise_all
from mindist_bench.formats.tables.detection.agent_columns import counting_columns, likely_agent
from mindist_bench.formats.tables.detection.candidates import disagree_on_order, numbered_series
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.grades import holds_grades
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.formats.tables.layouts.row_per_agent import ChoiceColumns, OneCell
from mindist_bench.problem.errors import InputError

# U+FF1B and U+FF0C are the full-width semicolon and comma.
_SEPARATORS = (";", "\uff1b", "\n", "->", "→", ">", "、", "\uff0c", ",")
_SEPARATORS_OF_KNOWN_NAMES = ("/", " ")
_ORDERED = vocab.RANK - vocab.PREFERENCE | vocab.PRIORITY | vocab.BEST | {"ranked"}


def find_choice_columns(evidence: ColumnEvidence) -> ChoiceColumns | None:
    if ordered := evidence.choices or _by_position(evidence) or _by_series(evidence):
        return ChoiceColumns(ordered)
    columns = _preference_columns(evidence)
    if len(columns) > 1:
        raise _unclear_order(evidence, columns, "are not numbered")
    # Numbers under "Rank" are the agents' own ranks, unless there are objects with such names.
    if columns and not evidence.share(columns[0], evidence.evident_objects):
        columns = list(filter(evidence.could_name_objects, columns))
    return ChoiceColumns(columns) if columns else None


def _preference_columns(evidence: ColumnEvidence) -> list[int]:
    """Find the columns of preferences that the user or else the headers name, in any order."""
    if evidence.choices:
        return evidence.choices
    by_header = evidence.with_header(lambda header: header.is_preference)
    if len(by_header) < 2 or all(evidence.headers[col].position for col in by_header):
        return by_header
    # "Would you like a call?" reads like the header of a choice, but its cells name no object.
    headers, objects = evidence.headers, evidence.names_elsewhere(by_header)
    certain = {col for col in by_header if headers[col].position or headers[col].key == "choice"}
    possible = filter(evidence.could_name_objects, by_header)
    return sorted(certain | {col for col in possible if evidence.share(col, objects)}) or by_header


def _by_position(evidence: ColumnEvidence) -> list[int]:
    headers = evidence.headers
    positions = {c: place for c in evidence.remaining if (place := headers[c].position) is not None}
    if not positions:
        return []
    positions = {col: positions[col] for col in _about_objects(evidence, list(positions))}
    columns = sorted(positions, key=positions.__getitem__)
    if len(set(positions.values())) < len(positions):
        raise _unclear_order(evidence, sorted(columns), "give the same place twice")
    if positions[columns[0]] > 1:
        # The first choice may have no number, as in "Preferred room", "Second choice".
        unnumbered = [col for col in _preference_columns(evidence) if headers[col].position is None]
        if len(unnumbered) == 1:
            return unnumbered + columns
        _refuse_unlabelled_first_choice(evidence, columns)
    return columns


def _refuse_unlabelled_first_choice(evidence: ColumnEvidence, columns: list[int]) -> None:
    before = columns[0] - 1
    if before not in evidence.remaining or evidence.headers[before].suggests_endowment:
        return
    if evidence.names_objects(before, evidence.names_elsewhere([before])):
        cause = f"no header says first choice, but {evidence.table.quoted([before])} may be it"
        with_it = evidence.as_choices([before, *columns])
        raise evidence.ambiguity(
            cause, {"if it is": with_it, "if not": evidence.as_choices(columns)}
        )


def _about_objects(evidence: ColumnEvidence, columns: list[int]) -> list[int]:
    """Drop columns such as "Meal option 1", which ask another question and name no object."""
    headers = evidence.headers
    standard = [col for col in columns if headers[col].is_standard]
    if standard == columns:
        return columns
    objects = evidence.names_elsewhere(columns)
    certain = [col for col in columns if col in standard or evidence.share(col, objects)]
    topics = [_topic(headers[col]) for col in certain]

    def is_alike(header: Header) -> bool:
        is_worded_alike = "choice" in header.words or not standard
        return is_worded_alike and any(_topic(header) <= topic for topic in topics)

    return [col for col in columns if not certain or col in certain or is_alike(headers[col])]


def _topic(header: Header) -> frozenset[str]:
    generic = vocab.FILLER | vocab.BEST | vocab.PREFERENCE | vocab.OBJECT | {"#", "last"}
    return frozenset(w for w in header.words - generic if not w.isdecimal() and not ordinal(w))


def _by_series(evidence: ColumnEvidence) -> list[int]:
    """Find numbered columns such as "Q2_1", "Q2_2", which only their cells show to be choices."""
    found = []
    for stem, columns in numbered_series(evidence).items():
        # Ranks below "Room 1" and "Room 2" are a grid.
        if Header(stem).is_object and all(map(evidence.is_numeric, columns)):
            continue
        objects = evidence.names_elsewhere(columns) | evidence.names(columns[1:])
        if evidence.names_objects(columns[0], objects):
            found.append(columns)
    return found[0] if len(found) == 1 else []


def _unclear_order(evidence: ColumnEvidence, columns: list[int], cause: str) -> InputError:
    topics = defaultdict(list)
    for col in columns:
        topics[_topic(evidence.headers[col])].append(col)
    groups = [[col] for col in columns] if len(columns) == 2 else topics.values()
    readings = {"if they run from left to right": evidence.as_choices(columns)}
    for group in groups if len(groups) > 1 else ():
        condition = f"if only the question in column {group[0] + 1} counts"
        readings[condition] = evidence.as_choices(group)
    return evidence.ambiguity(f"the choices {evidence.table.quoted(columns)} {cause}", readings)


def find_one_cell(evidence: ColumnEvidence) -> OneCell | None:
    by_header = _preference_columns(evidence)
    if len(by_header) > 1 or any(evidence.headers[col].key == "choice1" for col in by_header):
        return None
    found = []
    others = [col for col in evidence.remaining if not evidence.headers[col].has(vocab.REMARK)]
    for col in by_header or [col for col in others if not evidence.headers[col].is_negative]:
        objects = evidence.names_elsewhere([col])
        if separator := _separator_of(evidence, col, objects):
            layout = OneCell([col], separator, is_tied=evidence.headers[col].has(vocab.CHECKBOXES))
            named = evidence.wanted(layout)
            if by_header or 2 * len(named & objects) > len(named):
                found.append(layout)
    return found[0] if len(found) == 1 else None


def may_be_ticked(evidence: ColumnEvidence, layout: OneCell) -> bool:
    """Tell whether several lists all keep one order, and nothing says that it is a ranking."""
    words = evidence.headers[layout.columns[0]].words
    if layout.is_tied or layout.separator in ("->", "→", ">") or words & _ORDERED:
        return False
    cells = layout.lists(evidence.table, evidence.evident_objects).values()
    lists = [names for names, tiers in cells if names[1:] and tiers is None]
    return len(lists) > 1 and not disagree_on_order(lists)


def _separator_of(evidence: ColumnEvidence, col: int, objects: Collection[str]) -> str | None:
    """Find the separator of the lists in the column, if it holds lists."""
    cells = {name for cell in set(evidence.table.cells(col)) for name in cell.split(TIE)}
    unknown = [cell for cell in cells if normalise(cell) not in objects]
    if any(cell.startswith("[") and cell.endswith("]") for cell in unknown):
        return ","
    for separator in (*_SEPARATORS, *_SEPARATORS_OF_KNOWN_NAMES):
        lists = [normalise_all(cell.split(separator)) for cell in unknown if separator in cell]
        if lists and _are_lists(lists, separator, objects, _asks_for_several(evidence, col)):
            return separator
    return None


def _are_lists(lists: list[list[str]], mark: str, objects: Collection[str], is_asked: bool) -> bool:
    """Tell whether the pieces are objects or change places, unlike the parts of "Smith, Ann"."""
    firsts, rest = {pieces[0] for pieces in lists}, {p for pieces in lists for p in pieces[1:]}
    are_known = [piece in objects for piece in firsts | rest if piece]
    if mark in _SEPARATORS_OF_KNOWN_NAMES:
        return all(are_known) or (is_asked and 2 * len(firsts & rest) > len(firsts))
    return mark != "," or is_asked or bool(firsts & rest) or any(are_known)


def _asks_for_several(evidence: ColumnEvidence, col: int) -> bool:
    words = evidence.headers[col].words & vocab.PREFERENCE
    return any(word.endswith("s") or word.startswith("rank") for word in words)


def find_long_form(evidence: ColumnEvidence) -> LongForm | None:
    table, repeats = evidence.table, evidence.options.repeats
    target, rank = table.with_key("object"), table.with_key("rank")
    if target is not None and rank is not None and evidence.choices in ([], [target]):
        return LongForm([target, rank], evidence.options.grid == "scores", repeats)
    grades = [col for col in evidence.remaining if _is_grade_column(evidence, col)]
    targets = _target_columns(evidence, grades)
    if len(targets) != 1 or len(grades) > 1:
        return None
    has_only_firsts = bool(grades) and evidence.values(grades[0]).keys() == {"1"}
    if not has_only_firsts and not _agents_repeat(evidence, [*targets, *grades]):
        return None
    if grades:
        is_score = evidence.headers[grades[0]].has(vocab.SCORE)
        grid = evidence.options.grid
        return LongForm(targets + grades, grid == "scores" if grid else is_score, repeats)
    if repeats or _separator_of(evidence, targets[0], evidence.names_elsewhere(targets)):
        return None
    agents = evidence.agents(likely_agent(evidence, targets))
    others = [col for col in evidence.remaining if col not in targets]
    if len(counting := counting_columns(evidence, agents, others)) == 1:
        return LongForm(targets + counting)
    return LongForm(targets)


def refuse_resubmissions(evidence: ColumnEvidence, layout: LongForm) -> None:
    """Refuse a form's export in which an agent's second row may be a choice or a correction."""
    is_form = any(header.is_time for header in evidence.headers)
    if is_form and not evidence.choices and len(layout.columns) == 1:
        readings = {
            "if each row is a preference, best first": evidence.as_choices(layout.columns),
            "if a later answer replaces an earlier one": {"repeats": "last"},
        }
        raise evidence.ambiguity("an agent has several rows", readings)


def _is_grade_column(evidence: ColumnEvidence, col: int) -> bool:
    header = evidence.headers[col]
    has_grade_header = header.only(vocab.RANK | vocab.SCORE, vocab.IDENTIFIER | vocab.PREFERENCE)
    if not has_grade_header or header.position is not None or not holds_grades(evidence.table, col):
        return False
    # A column "Choice" with numbers holds ranks, unless the objects have these numbers.
    may_be_choice = header.only({"bid", "choice", "pref", "preference"})
    return not may_be_choice or evidence.share(col, evidence.evident_objects) < 1


def _target_columns(evidence: ColumnEvidence, grades: list[int]) -> list[int]:
    choices = [col for col in _preference_columns(evidence) if col not in grades]
    if any(evidence.headers[col].position is not None for col in choices):
        return []
    if choices or not grades:
        return choices
    rest = evidence.with_header(lambda header: not header.suggests_endowment)
    rest = [col for col in rest if col not in grades]
    by_header = [col for col in rest if evidence.headers[col].is_object]
    return by_header or [c for c in rest if evidence.names_objects(c, evidence.evident_objects)]


def _agents_repeat(evidence: ColumnEvidence, choices: list[int]) -> bool:
    agents = list(filter(None, evidence.agents(likely_agent(evidence, choices))))
    return len(set(agents)) < len(agents)
