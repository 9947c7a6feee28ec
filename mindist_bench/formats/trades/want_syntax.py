"""The lines of a want-list file, taken apart but not yet interpreted."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple, TextIO

from mindist_bench.formats.faults import Faults, quote
from mindist_bench.formats.names import UNPRINTABLE
from mindist_bench.formats.sheets.scanning import Totals, chunks
from mindist_bench.formats.trades.want_options import TradeOptions

DUMMY_MARK = "%"
BIG_STEP = ";"
_BEGIN, _END = "!BEGIN-OFFICIAL-NAMES", "!END-OFFICIAL-NAMES"
_USER = re.compile(r"\(([^()]*)\)")
_ZERO_WIDTH = re.compile("[\u200b\u2060\ufeff]")
_STRAY = re.compile(r"(?<![^\s:;])[#()]")


class WantList(NamedTuple):
    """`(user) item : want want ; want`. Each semicolon is one of the `wants`."""

    line: int
    user: str
    item: str
    has_colon: bool
    wants: list[str]


@dataclass
class WantFile:
    options: TradeOptions = field(default_factory=TradeOptions)
    official_names: list[str] = field(default_factory=list)
    lists: list[WantList] = field(default_factory=list)


def count_want_lists(file: TextIO) -> Totals:
    """Count the want lists, each of which is an agent's."""
    lists, is_in_names = 0, False
    for chunk in chunks(file):
        for line in map(str.strip, chunk.split("\n")):
            if line[:1] == "!":
                is_in_names = line.upper() == _BEGIN
            elif line and line[0] != "#" and not is_in_names:
                lists += 1
        yield "agents", lists


def parse_want_file(text: str, faults: Faults) -> WantFile:
    # Lists are pasted together from many machines, and two spellings must not hide a want.
    text = unicodedata.normalize("NFC", _ZERO_WIDTH.sub("", text))
    file, names_begin = WantFile(), 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#!"):
            for word in line[2:].split():
                file.options.declare(word, faults, number)
        elif not line or line.startswith("#"):
            continue
        elif line.upper() == (_END if names_begin else _BEGIN):
            names_begin = 0 if names_begin else number
        elif line.startswith("!"):
            faults.add(number, f"{quote(line)} is not {_END if names_begin else _BEGIN}")
        elif names_begin:
            file.official_names.append(re.split(r"[:\s]", line, maxsplit=1)[0])
        else:
            try:
                file.lists.append(_want_list(number, line))
            except ValueError as fault:
                faults.add(number, str(fault))
    if names_begin:
        faults.add(names_begin, f"the official names never end: {_END} is missing")
    for want_list in file.lists:
        if cause := _broken_rule(want_list, file.options):
            faults.add(want_list.line, cause)
    faults.raise_if_any()
    return file


def _want_list(number: int, line: str) -> WantList:
    bracket = _USER.match(line)
    user, rest = (" ".join(bracket[1].split()), line[bracket.end() :]) if bracket else ("", line)
    if UNPRINTABLE.search(user):
        raise ValueError(f"the user name {quote(user)} holds a control character")
    if stray := _STRAY.search(rest):
        raise ValueError(
            "a comment needs a line of its own"
            if stray[0] == "#"
            else "brackets belong around the user name, once, at the start of the line"
        )
    head, colon, tail = rest.replace(BIG_STEP, f" {BIG_STEP} ").partition(":")
    words = head.split()
    if not words or words[0] == BIG_STEP:
        raise ValueError("the line offers no item")
    if ":" in tail:
        raise ValueError("the line has two colons; have two want lists run together?")
    if colon and len(words) > 1:
        raise ValueError(f"{quote(' '.join(words))} stands before the colon; only one item may")
    return WantList(number, user, words[0], bool(colon), words[1:] + tail.split())


def _broken_rule(want_list: WantList, options: TradeOptions) -> str | None:
    is_dummy = want_list.item.startswith(DUMMY_MARK)
    if options.requires_colons and not want_list.has_colon:
        return "the line has no colon, which REQUIRE-COLONS asks for"
    if options.requires_users and not want_list.user:
        return "the line has no (user name), which REQUIRE-USERNAMES asks for"
    if is_dummy and not options.allows_dummies:
        return f"the dummy item {quote(want_list.item)} needs the line '#! ALLOW-DUMMIES'"
    if is_dummy and not want_list.user:
        return f"the dummy item {quote(want_list.item)} needs a (user name) before it"
    return None
