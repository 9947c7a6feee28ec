"""Merged, hidden and uncomputed cells, none of which openpyxl's streaming reader reports."""

import io
import re
from xml.etree.ElementTree import Element, iterparse

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from mindist_bench.formats.sheets.sheet import MAX_COLUMNS
from mindist_bench.formats.sheets.worksheet import Worksheet

_ANY_METADATA = re.compile(
    rb"""[<:]f[\s/>]|mergeCell|filterColumn|hidden=.[1t]|(?:ht|width)=["']0["']|\x00"""
)


def asks_for_recalculation(workbook_xml: bytes) -> bool:
    """Tell whether formulas may be stale.

    Libraries set this flag, and saving from Excel clears it.
    """
    return bool(re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", workbook_xml))


def add_metadata(sheet: Worksheet, xml: bytes, *, zeros_are_placeholders: bool) -> None:
    if not _ANY_METADATA.search(xml):
        return
    row = 0
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            row = int(float(element.get("r", row + 1)))
            if _is_hidden(element, "ht"):
                sheet.hidden_rows.add(row)
            column = 0
            for cell in element:
                column = coordinate_to_tuple(ref)[1] if (ref := cell.get("r")) else column + 1
                if _is_uncomputed(cell, zeros_are_placeholders):
                    sheet.uncomputed.append((row, column - 1))
            element.clear()
        elif tag == "col" and _is_hidden(element, "width"):
            last = min(int(element.attrib["max"]), MAX_COLUMNS)
            sheet.hidden_columns.update(range(max(0, int(element.attrib["min"]) - 1), last))
        elif tag == "mergeCell":
            sheet.merged.append(_span(element))
        elif tag == "autoFilter" and len(element):
            sheet.filtered_rows |= set(filter(_span(element)[0].__contains__, sheet.hidden_rows))


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or element.get(size) == "0"


def _is_uncomputed(cell: Element, zeros_are_placeholders: bool) -> bool:
    if cell.find("{*}f") is None or cell.find("{*}is") is not None:
        return False
    value = cell.findtext("{*}v")
    if not value:
        # A formula may well have the empty text for its value.
        return value is None or cell.get("t") != "str"
    return zeros_are_placeholders and value == "0"


def _span(element: Element) -> tuple[range, range]:
    left, top, right, bottom = range_boundaries(element.attrib["ref"])
    return range(top, bottom + 1), range(left - 1, right)
