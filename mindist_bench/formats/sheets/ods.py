"""Reading OpenDocument spreadsheets, which LibreOffice saves."""

import datetime
import io
import re
from collections.abc import Iterable, Iterator

from odfdo import Document, Element

from mindist_bench.formats.sheets.sheet import MAX_COLUMNS, MAX_ROWS
from mindist_bench.formats.sheets.worksheet import Worksheet, displayed_text
from mindist_bench.problem.limits import LIMITS

_MOST_REPEATED_CELLS = 20_000_000  # A few bytes can stand for any number of equal cells.
_ERROR = re.compile(r"#[^\s\d]\S*[!?]|#N/?[A-Z]|Err:\d+")
_PLAIN_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_WHITE_SPACE = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_HIDING_STYLES = "//style:style[style:table-properties/@table:display='false']"


def read_ods(data: bytes) -> Iterator[Worksheet]:
    document = Document(io.BytesIO(data))
    if not document.get_type().startswith("spreadsheet"):
        raise ValueError("it is another kind of document")
    hiding = {
        one.get_attribute_string("style:name")
        for one in document.content.get_elements(_HIDING_STYLES)
    }
    for table in document.body.get_elements("table:table"):
        is_hidden = table.get_attribute_string("table:style-name") in hiding
        sheet = Worksheet(table.get_attribute_string("table:name") or "", is_hidden)
        for column, numbers in _numbered(table.get_elements(".//table:table-column"), "columns", 0):
            if _visibility(column) != "visible":
                sheet.hidden_columns.update(numbers[:MAX_COLUMNS])
        _add_rows(sheet, table)
        yield sheet


def _numbered(
    elements: Iterable[Element], what: str, first: int
) -> Iterator[tuple[Element, range]]:
    """Yield each element with the numbers of the equal rows or columns that it stands for."""
    for element in elements:
        count = _count(element, f"table:number-{what}-repeated")
        yield element, range(first, first := first + count)


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get_attribute_string(attribute) or 1))


def _visibility(element: Element) -> str:
    return element.get_attribute_string("table:visibility") or "visible"


def _add_rows(sheet: Worksheet, table: Element) -> None:
    size = widest = 0
    for row, numbers in _numbered(table.get_elements(".//table:table-row"), "rows", 1):
        cells = list(_numbered(row.children, "columns", 0))
        texts = [_text(cell) for cell, _ in cells]
        filled = [
            (cell, columns, text)
            for (cell, columns), text in zip(cells, texts, strict=True)
            if text != ""
        ]
        if not filled:
            continue
        width = filled[-1][1].stop
        size, widest = size + len(numbers) * width, max(widest, width)
        if width > MAX_COLUMNS or numbers[-1] > MAX_ROWS or size > _MOST_REPEATED_CELLS:
            raise ValueError("a sheet has too many cells")
        for number in numbers:
            sheet.rows[number] = [""] * width
            for cell, columns, text in filled:
                _add_cells(sheet, cell, number, columns, text)
        if (visibility := _visibility(row)) != "visible":
            sheet.hidden_rows.update(numbers)
            sheet.filtered_rows.update(numbers if visibility == "filter" else ())
    if len(sheet.rows) * widest > LIMITS["ranked options"]:
        raise ValueError("a sheet has too many cells")
    # As in other workbooks, a row's last cells are empty and not missing.
    for stored in sheet.rows.values():
        stored += [""] * (widest - len(stored))


def _add_cells(
    sheet: Worksheet, cell: Element, number: int, columns: range, text: str | None
) -> None:
    sheet.rows[number][columns.start : columns.stop] = [text or ""] * len(columns)
    if text is None:
        sheet.uncomputed += [(number, col) for col in columns]
    elif _is_error(cell, text):
        sheet.errors += [(number, col) for col in columns]
    down, across = (_count(cell, f"table:number-{what}-spanned") for what in ("rows", "columns"))
    if down * across > 1:
        sheet.merged += [
            (range(number, number + down), range(col, col + across)) for col in columns
        ]


def _is_error(cell: Element, text: str) -> bool:
    """Tell whether a cell holds an error, which each program marks in its own way."""
    if "error" in (cell.get_attribute_string(f"{one}:value-type") for one in ("office", "calcext")):
        return True
    return text.startswith(("#", "Err")) and bool(
        cell.get_attribute_string("table:formula") and _ERROR.fullmatch(text)
    )


def _text(cell: Element) -> str | None:
    """Read a cell as an xlsx workbook's would be read. A formula without a value gives `None`."""
    if cell.tag != "table:table-cell":
        return ""  # It is covered by a merged range.
    attribute = cell.get_attribute_string
    paragraphs = [_content(child) for child in cell.children if child.tag == "text:p"]
    shown, kind = "\n".join(paragraphs).strip(), attribute("office:value-type")
    if _is_error(cell, shown):
        return shown or "#ERROR!"
    if not shown and attribute("table:formula"):
        has_text = attribute("office:string-value") is not None or paragraphs
        if attribute("office:value") == "0" or not (has_text or attribute("office:value")):
            return None
    if value := attribute("office:value"):
        is_as_shown = _PLAIN_NUMBER.fullmatch(shown) and float(shown) == float(value)
        return shown if is_as_shown else displayed_text(float(value))
    if kind == "boolean":
        return displayed_text(attribute("office:boolean-value") == "true")
    if date := attribute("office:date-value"):
        return displayed_text(datetime.datetime.fromisoformat(date))
    return shown or (attribute("office:string-value") or "").strip()


def _content(element: Element) -> str:
    """Return the text within a paragraph. odfdo's own would include the address of each link."""
    if element.tag in _WHITE_SPACE:
        return _WHITE_SPACE[element.tag] * min(MAX_COLUMNS, _count(element, "text:c"))
    return element.text + "".join(
        _content(child) + (child.tail or "") for child in element.children
    )
