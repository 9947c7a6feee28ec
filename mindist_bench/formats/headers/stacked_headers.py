"""Headers in several rows, such as a question above the objects that it asks about."""

import re
from collections.abc import Sequence
from functools import reduce
from itertools import zip_longest

from mindist_bench.formats.headers.data_rows import RowKind, Rows, row_kind
from mindist_bench.formats.headers.header import Header, header_key

UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d+)?")
"""What pandas calls a column whose header is empty."""

_SAMPLED_ROWS = 100
_QUESTION_CODE = re.compile(r"(?:QID|Q|V)\d+(?:[._#]\w+)*", re.IGNORECASE)
_IMPORT_ID = re.compile(r"\{.ImportId.:")
_QUALTRICS_FIELDS = frozenset({"startdate", "enddate", "recordeddate", "responseid"})


def continues_header(rows: Rows, index: int) -> bool:
    """Whether this row is a further header row, given that the row above it is one."""
    return 0 < index < len(rows) and (_spells_out_codes(rows, index) or _fills_gaps(rows, index))


def is_import_row(rows: Rows, index: int) -> bool:
    """Whether this is the row that Qualtrics adds below the headers, for its own use."""
    is_wide = index < len(rows) and len(rows[index]) > 1
    return is_wide and all(map(_IMPORT_ID.match, rows[index][:3]))


def join_headers(rows: Rows) -> tuple[list[str], list[str]]:
    """Each column's header, and another text by which a user may call it."""
    texts = reduce(lambda upper, lower: _join(upper, lower)[0], rows[:-1])
    return _join(texts, rows[-1])


def _join(upper: Sequence[str], lower: Sequence[str]) -> tuple[list[str], list[str]]:
    pairs = list(zip_longest(_named(upper), _named(lower), fillvalue=""))
    # A question stands above its first column only, or is repeated if its cells were merged.
    questions: list[str] = []
    for question, label in pairs:
        questions.append(question or (questions[-1] if label and questions else ""))
    texts, aliases = [], []
    for col, (question, (_, label)) in enumerate(zip(questions, pairs, strict=True)):
        is_shared = questions[max(0, col - 1) : col + 2].count(question) > 1
        text, alias = _joined(question, label, is_shared=is_shared)
        texts.append(text)
        aliases.append(alias)
    return texts, aliases


def _joined(upper: str, lower: str, *, is_shared: bool) -> tuple[str, str]:
    if not upper or not lower or upper == lower:
        return upper or lower, upper or lower
    above, below = Header(upper), Header(lower)
    if is_shared:
        has_role = below.is_agent or below.is_endowment or below.is_cost or below.is_standard
        return (lower, upper) if has_role else (f"{upper} [{lower}]", lower)
    if above.is_familiar:
        says_more = bool(below.parts[0]) and not above.is_standard
    else:
        says_more = below.is_familiar or bool(below.parts[0] or _QUESTION_CODE.fullmatch(upper))
    return (lower, upper) if says_more else (upper, lower)


def _named(row: Sequence[str]) -> list[str]:
    return ["" if UNNAMED.fullmatch(cell) else cell for cell in row]


def _fills_gaps(rows: Rows, index: int) -> bool:
    """Whether the row labels the columns that share a header, and is no agent's."""
    upper, lower = _named(rows[index - 1]), _named(rows[index])
    if len(set(upper) - {""}) < 2 or index + 1 == len(rows):
        return False
    upper += [""] * (len(lower) - len(upper))
    gaps = [col for col in range(1, len(lower)) if upper[col] in ("", upper[col - 1])]
    if not any(lower[col] and lower[col] != lower[col - 1] for col in gaps):
        return False
    data = rows[index + 1 : index + _SAMPLED_ROWS]
    # Some column that every agent fills has its header in the upper row alone.
    is_merged = all(upper[col] for col in gaps if lower[col])
    labels = [
        "" if is_merged and cell == top else cell for top, cell in zip(upper, lower, strict=False)
    ]
    alone = [
        col
        for col, label in enumerate(labels)
        if upper[col] and not label and _is_filled(data, col, upper[col])
    ]
    if not alone or row_kind([upper, *data], 0) is RowKind.DATA:
        return False
    # An agent may leave a cell empty too, but hardly the first.
    kind = row_kind([labels, *data], 0)
    return kind is RowKind.HEADER or (kind is RowKind.UNCLEAR and alone[0] == 0)


def _is_filled(data: Rows, col: int, header: str) -> bool:
    return all(col < len(row) and row[col] not in ("", header) for row in data[:3])


def _spells_out_codes(rows: Rows, index: int) -> bool:
    """Whether the row has the questions for the codes above it, as an export from Qualtrics has."""
    if is_import_row(rows, index):
        return False
    if is_import_row(rows, index + 1):
        return len(set(rows[index - 1]) - {""}) > 1
    pairs = list(zip(rows[index - 1], rows[index], strict=False))
    if any(header_key(code) == header_key(text) in _QUALTRICS_FIELDS for code, text in pairs):
        return True
    # Someone may have deleted the questions, and left the answers right below the codes.
    questions = [Header(text) for code, text in pairs if _QUESTION_CODE.fullmatch(code)]
    familiar = {one.text for one in questions if one.is_familiar and not one.is_serial}
    is_worded = len(familiar) > 1 and all(one.text for one in questions)
    return is_worded and row_kind(rows, index) is not RowKind.DATA
