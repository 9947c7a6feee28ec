"""PrefLib's ordinal files, which hold rankings but no endowments."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from mindist_bench.problem.intake.builder import UNIT_COST, Entry, Parts, Seats, build
from mindist_bench.problem.intake.faults import Faults, quote, quote_some
from mindist_bench.problem.intake.layouts import moving_costs
from mindist_bench.problem.intake.names import Names
from mindist_bench.problem.intake.table import Sheet, Table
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


def parse_preflib(
    text: str, faults: Faults, seats: Seats | None, endowments: Sequence[Sheet] | None
) -> Parts:
    faults = faults.of(faults.source, "line")
    profile = parse_profile(text, faults.source)
    objects = Names("object", profile.alternatives)
    if endowments is None:
        faults.note("no endowments were given (--endowments), so nobody holds anything")
        voters, capacity = profile.voters, dict.fromkeys(profile.alternatives, 1)
    else:
        voters = _endow(profile, objects, Table(endowments, faults, "agent", "endowment"))
        holders = Counter(voter.endowment for voter in voters)
        capacity = {name: holders[name] for name in profile.alternatives}
    seats = seats or Seats(faults)
    rows = []
    for place, typed, count in seats.rows:
        if (
            obj := objects.find(_by_number(typed, profile, objects), seats.faults, place)
        ) is not None:
            rows.append((place, profile.alternatives[obj], count))
            capacity.pop(profile.alternatives[obj], None)
    rows += [("header", name, count * UNIT_COST) for name, count in capacity.items()]
    return build(voters, faults, Seats(seats.faults, rows))


def _by_number(typed: str, profile: Profile, objects: Names) -> str:
    """Tables may give an alternative by its number, unless that is another one's name."""
    if typed.isdecimal() and len(typed) < 10 and not objects.matches(typed):
        return next(iter(profile.alternatives[int(typed) - 1 : int(typed)]), typed)
    return typed


def _endow(profile: Profile, objects: Names, table: Table) -> list[Entry]:
    voters, faults = list(profile.voters), table.faults
    agents = Names("agent", (voter.agent for voter in voters))
    first_row: dict[int, int] = {}
    columns = table.column("agent"), table.column("endowment"), moving_costs(table)
    for row, typed, held, cost in zip(table.row_numbers, *columns, strict=True):
        voter = agents.find(f"voter {typed}" if typed.isdecimal() else typed, faults, row)
        obj = objects.find(_by_number(held, profile, objects), faults, row) if held else None
        if cost < 0:
            faults.add(row, f"the cost {cost} is negative")
        if voter is None:
            continue
        if first_row.setdefault(voter, row) != row:
            faults.add(
                row, f"agent {quote(typed)} is listed twice, first at row {first_row[voter]}"
            )
        endowment = "" if obj is None else profile.alternatives[obj]
        voters[voter] = voters[voter]._replace(endowment=endowment, cost=abs(cost))
    table.account_for_unread()
    if left_out := [voter.agent for at, voter in enumerate(voters) if at not in first_row]:
        faults.note(f"not listed, so holding nothing: {quote_some(left_out)}")
    return voters
