"""A PrefLib profile as an instance, with endowments and capacities from tables."""

from collections import Counter
from collections.abc import Sequence

from mindist_bench.formats.preflib import Profile, parse_profile
from mindist_bench.problem.intake.builder import UNIT_COST, Entry, Parts, Seats, build
from mindist_bench.problem.intake.faults import Faults, quote, quote_some
from mindist_bench.problem.intake.layouts import moving_costs
from mindist_bench.problem.intake.names import Names
from mindist_bench.problem.intake.table import Sheet, Table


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
