"""Telling want lists from a table, since either may be a .txt file with separators."""

import re

from mindist_bench.formats.headers.header_rows import familiar_headers, find_header_rows
from mindist_bench.formats.sheets import separators
from mindist_bench.formats.sheets.numbers import is_number

# In want lists nearly every line begins differently, unlike "Student 1", "Student 2".
_LEAST_DISTINCT = 0.6
_DIRECTIVE = re.compile(r"^[ \t]*(?:#!|!BEGIN-)", re.MULTILINE | re.IGNORECASE)
_USER = re.compile(r"\s*\([^)\n]*\)[ \t]*[^\s,;|]")
# "#" may also be the header of a column that numbers the rows.
_COMMENT = re.compile(r"^[ \t]*#(?![,;\t|].*\n1[,;\t|]).*", re.MULTILINE)
_OFFER = re.compile(r"\s*[^\s,;|]+ *:\s")
_ITEM = re.compile(r"[^\s,;:|=]+")


def looks_like_table(text: str) -> bool:
    """Tell whether the text is a table rather than want lists, which may have separators too."""
    text = _without_comments(text)
    sample = separators.sample_lines(text)
    if separators.documented_separator(sample):
        return True
    rows, lines = separators.split_lines(sample, separators.find_separator(text)), _items(text)
    if not lines or 2 * sum(len(row) > 1 for row in rows) <= len(rows):
        return False
    offered = {items[0] for items in lines[1:]}
    headers = find_header_rows(rows).headers
    # An item may be called "Home" or "Wish1", but then another line offers it.
    familiar = [one for one in headers if one.is_familiar and one.text.casefold() not in offered]
    if len(familiar) > 1 or (headers[0] in familiar and headers[0].is_metadata):
        return True
    if _OFFER.match(text):
        return False
    has_numbered_rows = all(map(is_number, offered)) and not any(map(is_number, lines[0]))
    return has_numbered_rows or not _lists_refer_to_each_other(lines)


def looks_like_spaced_table(text: str) -> bool:
    """Tell whether the text has column headers with nothing but spaces between them."""
    text = _without_comments(text)
    first_lines = separators.sample_lines(text)[:3]
    has_header = any(len(familiar_headers(line.split())) > 1 for line in first_lines)
    return has_header and not _lists_refer_to_each_other(_items(text))


def _without_comments(text: str) -> str:
    """Remove the comments, or return "" if the text has a directive or begins with a user name."""
    content = _COMMENT.sub("", text)
    return "" if _DIRECTIVE.search(text) or _USER.match(content) else content


def _items(text: str) -> list[list[str]]:
    return list(filter(None, map(_ITEM.findall, text.casefold().split("\n"))))


def _lists_refer_to_each_other(lines: list[list[str]]) -> bool:
    """Tell whether the lines begin with distinct items that other lines name, as want lists do."""
    offered = {items[0] for items in lines}
    are_distinct = len(offered) >= _LEAST_DISTINCT * len(lines)
    return are_distinct and any(not offered.isdisjoint(items[1:]) for items in lines)
