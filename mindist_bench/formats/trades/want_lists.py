"""Math-trade want lists, by the rules of Chris Okasaki's TradeMaximizer.

Each item is an object and the agent who offers it. What TradeMaximizer reports and skips is
skipped here too, with a note.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from enum import Enum

from mindist_bench.formats.building.builder import build_trade
from mindist_bench.formats.building.records import AgentRecord, Capacities
from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.trades.want_syntax import (
    BIG_STEP,
    DUMMY_MARK,
    WantFile,
    WantList,
    parse_want_file,
)
from mindist_bench.problem.instance import Instance

_WITH_PRIORITY = re.compile("([^=]+)=0*([1-9][0-9]{0,8})")
_CURRENCY = "[$¢-¥\u20a0-\u20c0]|USD|EUR|GBP|CHF|PLN|RON|CAD|AUD|zł|kr"
_AMOUNT = re.compile(
    rf"(?:{_CURRENCY})\d[\d.,]*|(?<![\d.,])\d[\d.,]*+(?:{_CURRENCY})", re.IGNORECASE
)
_EXAMPLES = 3
_MOST_SECOND_LISTS = 0.1  # as a share of the lines
_MOST_UNKNOWN, _MOST_UNKNOWN_WITH_COLONS = 0.25, 0.5  # as shares of the wants


class _SkipReason(Enum):
    UNOFFICIAL = "want list(s) for an item that has no official name"
    SECOND_LIST = "want list(s) for an item that has an earlier one"
    UNKNOWN = "want(s) for an item that nobody offers"
    WITHDRAWN = "want(s) for an official item that has no want list"
    ITSELF = "want(s) of an item for itself"
    SAME_USER = "want(s) for an item of the same user"
    REPEAT = "repeated want(s), as the first counts"
    PRIORITY = "want(s) with '=', which needs EXPLICIT-PRIORITIES and a priority of 1 to 999999999"


def parse_want_lists(text: str, faults: Faults, seats: Capacities | None) -> Instance:
    faults = faults.of(faults.source, "line")
    file = parse_want_file(text, faults)
    if _AMOUNT.search(text):
        _refuse_cash_bids(file, faults)
    resolver = _WantResolver(file, seats)
    records = [resolver.record(offer) for offer in resolver.offers]
    _require_want_lists(file, resolver.skipped, faults)
    dummies = frozenset(i for i, offer in enumerate(resolver.offers) if _is_dummy(offer.item))
    if seats is not None and dummies:
        raise faults.file_error("a trade with dummy items takes no capacities")
    for note in resolver.notes():
        faults.note(note)
    # With capacities, an object may have several holders or none, so no one user sends it.
    users = [offer.user for offer in resolver.offers] if seats is None else []
    offered = {file.options.key(offer.item) for offer in resolver.offers}
    withdrawn = (name for name in file.official_names if file.options.key(name) not in offered)
    return build_trade(records, users, dummies, faults, seats, frozenset(withdrawn))


def _is_dummy(name: str) -> bool:
    return name.startswith(DUMMY_MARK)


def _require_want_lists(
    file: WantFile, skipped: Mapping[_SkipReason, list[tuple[int, str]]], faults: Faults
) -> None:
    """Refuse text of which much was skipped, unless it has marks that only want lists have."""
    if file.official_names or any(one.user for one in file.lists):
        return
    wants = sum(word != BIG_STEP for one in file.lists for word in one.wants)
    lines, unknown = skipped[_SkipReason.SECOND_LIST], skipped[_SkipReason.UNKNOWN]
    # Where each line has a colon, more of the wants may be for items that were withdrawn.
    most = _MOST_UNKNOWN_WITH_COLONS if all(one.has_colon for one in file.lists) else _MOST_UNKNOWN
    cells = [
        (one.line, one.item) for one in file.lists if "," in one.item and len(unknown) == wants
    ]
    if len(lines) > max(1, _MOST_SECOND_LISTS * len(file.lists)):
        (line, word), cause = lines[0], f"and {len(lines) - 1:,} more begin a second line"
    elif len(unknown) > max(min(2, wants / 2), most * wants) or cells:
        (line, word), cause = (unknown or cells)[0], "and many other words name no item on offer"
    else:
        return
    faults.offer({"if it is a table without a header": {"header_rows": 0}} if cells else {})
    raise faults.error(
        line, f"this is not a table with known headers, nor a want list: {quote(word)} {cause}"
    )


def _refuse_cash_bids(file: WantFile, faults: Faults) -> None:
    """Refuse a trade in which users may pay.

    An amount is an item only if just one list offers it.
    """
    key = file.options.key
    official, offers = (
        set(map(key, file.official_names)),
        Counter(key(one.item) for one in file.lists),
    )
    for one in file.lists:
        is_limit = one.item.upper() == "LIMIT" and any(map(_AMOUNT.search, one.wants))
        for word in [one.item, *one.wants]:
            is_item = key(word) in official or _is_dummy(word) or offers[key(word)] == 1
            if is_limit or (not is_item and _AMOUNT.fullmatch(word)):
                cause = f"{quote(word)} belongs to cash bids, which are not supported"
                raise faults.error(one.line, f"{cause}; items can only be swapped for items")


class _WantResolver:
    """A resolver of wants to items. Each item and user keeps the spelling that comes first."""

    def __init__(self, file: WantFile, seats: Capacities | None) -> None:
        self.options = options = file.options
        self.official = set(map(options.key, file.official_names))
        self.skipped: dict[_SkipReason, list[tuple[int, str]]] = defaultdict(list)
        self.offers: list[WantList] = []
        self._known: dict[tuple[str, str], tuple[str, str]] = {}
        users: dict[str, str] = {}
        for offer in file.lists:
            item, user = offer.item, users.setdefault(options.key(offer.user), offer.user)
            if self.official and not _is_dummy(item) and options.key(item) not in self.official:
                self.skipped[_SkipReason.UNOFFICIAL].append((offer.line, item))
            elif self._key(item, user) in self._known:
                self.skipped[_SkipReason.SECOND_LIST].append((offer.line, item))
            else:
                name = f"{item} ({user})" if _is_dummy(item) else item
                self._known[self._key(item, user)] = name, user
                self.offers.append(offer._replace(user=user, item=name))
        for name in seats.objects if seats else ():
            self._known.setdefault(self._key(name, ""), (name, ""))

    def _key(self, word: str, user: str) -> tuple[str, str]:
        """Make an item's key. That of a dummy includes the user, as each has their own dummies."""
        return self.options.key(word), user if _is_dummy(word) else ""

    def record(self, offer: WantList) -> AgentRecord:
        ranks = self._ranks(offer)
        choices = sorted(ranks, key=ranks.__getitem__)
        tiers = [self.options.priority(ranks[choice], len(ranks)) for choice in choices]
        has_ties = len(set(tiers)) < len(tiers)
        return AgentRecord(offer.line, offer.item, offer.item, choices, tiers if has_ties else None)

    def _ranks(self, offer: WantList) -> dict[str, int]:
        options, rank = self.options, 1
        ranks: dict[str, int] = {}
        for word in offer.wants:
            if word == BIG_STEP:
                rank += options.big_step
                continue
            if options.scheme == "EXPLICIT" and (annotated := _WITH_PRIORITY.fullmatch(word)):
                word, rank = annotated[1], int(annotated[2])
            name, user = self._known.get(self._key(word, offer.user), ("", ""))
            if not name:
                skip = self._why_unknown(word)
            elif name == offer.item:
                skip = _SkipReason.ITSELF
            elif name in ranks:
                skip = _SkipReason.REPEAT
            elif user and user == offer.user and not _is_dummy(name):
                skip = _SkipReason.SAME_USER
            else:
                ranks[name] = rank
                rank += options.small_step
                continue
            self.skipped[skip].append((offer.line, word))
            if skip is _SkipReason.WITHDRAWN:  # the only skipped want that uses up a rank
                rank += options.small_step
        return ranks

    def _why_unknown(self, word: str) -> _SkipReason:
        if self.options.key(word) in self.official:
            return _SkipReason.WITHDRAWN
        return _SkipReason.PRIORITY if "=" in word else _SkipReason.UNKNOWN

    def notes(self) -> Iterator[str]:
        if self.options.ignored:
            options = quote_some(self.options.ignored, len(self.options.ignored))
            yield f"ignored options of TradeMaximizer's own search and output: {options}"
        for skip in _SkipReason:
            if found := self.skipped[skip]:
                words = quote_some(dict.fromkeys(word for _, word in found), _EXAMPLES)
                yield f"skipped {len(found):,} {skip.value}, from line {found[0][0]} on: {words}"
