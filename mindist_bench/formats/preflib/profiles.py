"""Parsing PrefLib's rankings and categories, in the current format and in that before 2022.

These files have no endowments. A category is a tier, so both kinds are read alike.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple, TextIO

from mindist_bench.formats.building.records import AgentRecord
from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.sheets.scanning import Totals, chunks
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.limits import MOST_IDLE_OBJECTS, require_within_limit

SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")
_OTHER_KINDS = {
    ".wmd": "a weighted matching graph",
    ".tog": "a tournament",
    ".mjg": "a majority graph",
    ".wmg": "a weighted majority graph",
    ".pwg": "a pairwise graph",
}
_NUMBER = r"\d{1,18}"
_NAME = re.compile(rf"#\s*(ALTERNATIVE|CATEGORY)\s+NAME\s+({_NUMBER})\s*:(.*)", re.IGNORECASE)
_COUNT = re.compile(rf"#\s*NUMBER\s+(ALTERNATIVES|VOTERS)\s*:\s*({_NUMBER})", re.IGNORECASE)
_KIND = re.compile(r"^#\s?DATA TYPE\s*:[ \t]*(\w+)", re.IGNORECASE | re.MULTILINE)
_TIER = rf"{_NUMBER}|\{{\s*(?:{_NUMBER}(?:\s*,\s*{_NUMBER})*\s*)?\}}"
_TIERS = rf"(?:{_TIER})(?:\s*,\s*(?:{_TIER}))*"
_ORDER = re.compile(rf"({_NUMBER})\s*:\s*({_TIERS})?")
_OLD_NAME = re.compile(rf"({_NUMBER})\s*,(.*)")
_OLD_TOTALS = re.compile(rf"({_NUMBER})\s*,\s*({_NUMBER})\s*,\s*{_NUMBER}")
_OLD_ORDER = re.compile(rf"({_NUMBER})(?:\s*,\s*({_TIERS}))?(?:\s*,)?")
_HEADER_CHARACTERS = 10_000
_AGAINST = re.compile("no|disapproved?|disagreed?|disliked?|reject(ed)?", re.IGNORECASE)
_IN_FAVOUR = re.compile("yes|approved?|agreed?|liked?|accept(ed)?", re.IGNORECASE)

NumberedLine = tuple[int, str]


@dataclass(frozen=True)
class Profile:
    """The alternatives' names, and one record without an endowment per voter.

    `numbered` maps the numbers from 1, which tables may give instead of names, to those names.
    """

    alternatives: list[str]
    voters: list[AgentRecord]
    numbered: dict[int, str]


class _Order(NamedTuple):
    line: int
    voters: int
    ranked: list[int]
    tiers: list[int]


@dataclass
class _ParsedFile:
    names: dict[int, str] = field(default_factory=dict)
    categories: dict[int, str] = field(default_factory=dict)
    stated: dict[str, int] = field(default_factory=dict)
    orders: list[_Order] = field(default_factory=list)


def is_preflib(suffix: str, text: str) -> bool:
    """Tell whether the suffix or the header marks a PrefLib file, even of a kind that we refuse."""
    return _kind(suffix, text) in (*SUFFIXES, *_OTHER_KINDS)


def _kind(suffix: str, text: str) -> str:
    stated = _KIND.search(text, 0, _HEADER_CHARACTERS)
    kind = f".{stated[1].lower()}" if stated else ""
    return kind if kind in (*SUFFIXES, *_OTHER_KINDS) else suffix


def count_profile(file: TextIO) -> Totals:
    """Count the voters, their ranked options and the stated alternatives, in either format."""
    voters = options = header_lines = 0
    if re.fullmatch(_NUMBER, first := next(chunks(file), "").lstrip().partition("\n")[0].strip()):
        yield "objects", int(first)
        header_lines = int(first) + 2
    for chunk in chunks(file):
        lines = list(filter(None, map(str.strip, chunk.split("\n"))))
        for line in lines[header_lines:]:
            count, _, order = line.partition(":" if ":" in line else ",")
            if count.isdecimal() and len(count) < 19:
                voters += (alike := int(count))
                options += alike * (order.count(",") - order.count("{}") + order[-1:].isdigit())
            elif (stated := _COUNT.fullmatch(line)) and stated[1].lower() == "alternatives":
                yield "objects", int(stated[2])
        header_lines = max(0, header_lines - len(lines))
        yield from [("agents", voters), ("ranked options", options)]


def parse_profile(text: str, source: str, mentioned: Iterable[int] = ()) -> Profile:
    """Parse a file. An alternative whose number is in `mentioned` is kept, even if unused."""
    if (kind := _kind(PurePath(source).suffix.lower(), text)) in _OTHER_KINDS:
        raise InputError(
            f"{source}: PrefLib's {kind} is {_OTHER_KINDS[kind]}, not voters' preferences; "
            f"the kinds that can be read are {', '.join(SUFFIXES)}"
        )
    faults = Faults(source, "line")
    lines = [(i, line) for i, line in enumerate(map(str.strip, text.split("\n")), 1) if line]
    is_old = bool(lines) and re.fullmatch(_NUMBER, lines[0][1]) is not None
    parsed = _parse_old(lines, faults) if is_old else _parse_current(lines, faults)
    size = parsed.stated.get("alternatives", len(parsed.names))
    require_within_limit(size, "objects", faults.source)
    alternatives = _alternatives(parsed, size, mentioned)
    _validate_orders(parsed, alternatives, size, faults)
    if left_out := size - len(alternatives):
        faults.note(f"left out {left_out:,} alternatives that nobody names, ranks or holds")
    records: list[AgentRecord] = []
    for line, count, ranked, ranks in _best_first(parsed, faults):
        choices = [alternatives[one] for one in ranked]
        numbers = range(len(records) + 1, len(records) + count + 1)
        records += [AgentRecord(line, f"voter {voter}", "", choices, ranks) for voter in numbers]
    numbered = {number or size: name for number, name in alternatives.items()}
    return Profile(list(alternatives.values()), records, numbered)


def _parse_current(lines: list[NumberedLine], faults: Faults) -> _ParsedFile:
    parsed = _ParsedFile()
    for number, line in lines:
        if match := _NAME.fullmatch(line):
            names = parsed.categories if match[1].upper() == "CATEGORY" else parsed.names
            names[int(match[2])] = match[3].strip()
        elif match := _COUNT.fullmatch(line):
            parsed.stated[match[1].lower()] = int(match[2])
        elif match := _ORDER.fullmatch(line):
            parsed.orders.append(_order(number, match))
        elif not line.startswith("#"):
            faults.add(number, f"{quote(line)} is not an order such as '13: 1,{{4,3}},2'")
    return parsed


def _parse_old(lines: list[NumberedLine], faults: Faults) -> _ParsedFile:
    """Parse the number of alternatives, their names, a line of totals, and then the orders."""
    size = int(lines[0][1])
    if len(lines) < size + 2:
        raise faults.error(lines[0][0], f"{size:,} alternatives are stated; is the file cut off?")
    parsed = _ParsedFile(stated={"alternatives": size})
    for number, line in lines[1 : size + 1]:
        if not (match := _OLD_NAME.fullmatch(line)) or int(match[1]) in parsed.names:
            raise faults.error(number, f"{quote(line)} is not a new alternative such as '1,Art'")
        parsed.names[int(match[1])] = match[2].strip()
    number, line = lines[size + 1]
    if not (totals := _OLD_TOTALS.fullmatch(line)):
        raise faults.error(number, f"{quote(line)} is not the totals: voters, votes and orders")
    parsed.stated["voters"] = int(totals[2])
    for number, line in lines[size + 2 :]:
        if match := _OLD_ORDER.fullmatch(line):
            parsed.orders.append(_order(number, match))
        else:
            faults.add(number, f"{quote(line)} is not an order such as '13,1,{{4,3}},2'")
    return parsed


def _order(line: int, match: re.Match[str]) -> _Order:
    tiers = [re.findall(r"\d+", tied) for tied in re.findall(_TIER, match[2] or "")]
    ranked = [int(one) for tied in tiers for one in tied]
    return _Order(line, int(match[1]), ranked, [i for i, tied in enumerate(tiers) for _ in tied])


def _best_first(parsed: _ParsedFile, faults: Faults) -> list[_Order]:
    """Put the best category first in each order. Some data sets go from Disapproved to Approved."""
    orders, names = parsed.orders, [name for _, name in sorted(parsed.categories.items())]
    if names and _AGAINST.fullmatch(names[0]) and _IN_FAVOUR.fullmatch(names[-1]):
        names.reverse()
        orders = [
            order._replace(ranked=order.ranked[::-1], tiers=[-i for i in reversed(order.tiers)])
            for order in orders
        ]
    if names:
        faults.note(f"the categories are acceptable tiers, best first: {quote_some(names)}")
    return orders


def _alternatives(parsed: _ParsedFile, size: int, mentioned: Iterable[int]) -> dict[int, str]:
    """Give each number a distinct name.

    An alternative 0 goes last, so the others keep their order.
    """
    counts_from_0 = 0 in parsed.names and size not in parsed.names
    above_0 = range(1, size + 1 - counts_from_0)
    used = {*parsed.names, *(one for order in parsed.orders for one in order.ranked)}
    if size - len(used) > MOST_IDLE_OBJECTS:
        numbers = sorted(number for number in used.union(mentioned) if number in above_0)
    else:
        numbers = list(above_0)
    numbers += [0] * counts_from_0
    given = {number: parsed.names.get(number) or str(number) for number in numbers}
    uses = Counter(given.values())
    return {i: name if uses[name] == 1 else f"{name} ({i})" for i, name in given.items()}


def _validate_orders(
    parsed: _ParsedFile, alternatives: dict[int, str], size: int, faults: Faults
) -> None:
    voters = sum(order.voters for order in parsed.orders)
    options = sum(order.voters * len(order.ranked) for order in parsed.orders)
    require_within_limit(voters, "agents", faults.source)
    require_within_limit(options, "ranked options", faults.source)
    if not faults.found and (stated := parsed.stated.get("voters", voters)) != voters:
        faults.add("header", f"it states {stated:,} voters, but there are {voters:,}")
    for order in parsed.orders:
        if unknown := [one for one in order.ranked if one not in alternatives]:
            cause = f"is not among the {size} stated"
            faults.add(order.line, f"alternative {quote_some(unknown)} {cause}")
    faults.raise_if_any()
