"""PrefLib's ordinal files, which hold rankings but no endowments."""

import re
from collections import Counter
from dataclasses import dataclass

from mindist_bench.problem.intake.builder import Entry
from mindist_bench.problem.intake.faults import Faults, quote, quote_some
from mindist_bench.problem.limits import require_within_limit

SUFFIXES = (".soc", ".soi", ".toc", ".toi")
_NAME = re.compile(r"#\s*ALTERNATIVE\s+NAME\s+(\d{1,18})\s*:(.*)", re.IGNORECASE)
_COUNT = re.compile(r"#\s*NUMBER\s+(ALTERNATIVES|VOTERS)\s*:\s*(\d{1,18})", re.IGNORECASE)
_TIER = r"\d{1,18}|\{\s*(?:\d{1,18}(?:\s*,\s*\d{1,18})*\s*)?\}"
_ORDER = re.compile(rf"(\d{{1,18}})\s*:\s*((?:{_TIER})(?:\s*,\s*(?:{_TIER}))*)?")


@dataclass(frozen=True)
class Profile:
    """The alternatives' names, and one entry without an endowment per voter."""

    alternatives: list[str]
    voters: list[Entry]


def parse_profile(text: str, source: str) -> Profile:
    faults = Faults(source, "line")
    names: dict[int, str] = {}
    stated: dict[str, int] = {}
    orders: list[tuple[int, int, list[tuple[int, int]]]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if match := _NAME.fullmatch(line):
            names[int(match[1])] = match[2].strip()
        elif match := _COUNT.fullmatch(line):
            stated[match[1].lower()] = int(match[2])
        elif match := _ORDER.fullmatch(line):
            tiers = enumerate(re.findall(_TIER, match[2] or ""))
            ranked = [(int(one), tier) for tier, tied in tiers for one in re.findall(r"\d+", tied)]
            orders.append((number, int(match[1]), ranked))
        elif line and not line.startswith("#"):
            faults.add(number, f"{quote(line)} is not an order such as '13: 1,{{4,3}},2'")
    voters = sum(count for _, count, _ in orders)
    size = stated.get("alternatives", len(names))
    require_within_limit(voters, "agents", source)
    require_within_limit(size, "objects", source)
    require_within_limit(sum(n * len(ranked) for _, n, ranked in orders), "ranked options", source)
    if not faults.found and stated.get("voters", voters) != voters:
        faults.add("header", f"it states {stated['voters']:,} voters, but there are {voters:,}")
    for number, _, ranked in orders:
        if strangers := [one for one, _ in ranked if not 1 <= one <= size]:
            faults.add(
                number, f"alternative {quote_some(strangers)} is not among the {size} stated"
            )
    faults.raise_if_any()
    alternatives = _distinct_names(names, size)
    entries: list[Entry] = []
    for number, count, ranked in orders:
        choices, ranks = [alternatives[one - 1] for one, _ in ranked], [tier for _, tier in ranked]
        numbers = range(len(entries) + 1, len(entries) + count + 1)
        entries += [Entry(number, f"voter {voter}", "", choices, ranks) for voter in numbers]
    return Profile(alternatives, entries)


def _distinct_names(names: dict[int, str], size: int) -> list[str]:
    given = [names.get(number) or str(number) for number in range(1, size + 1)]
    uses = Counter(given)
    return [name if uses[name] == 1 else f"{name} ({at})" for at, name in enumerate(given, 1)]
