"""The one place where names become numbers, whatever format they came in."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import filterfalse, repeat

import numpy as np

from mindist_bench.formats.building.preference_lists import RepeatedChoice, number_lists
from mindist_bench.formats.building.records import UNIT_COST, AgentRecord, Capacities
from mindist_bench.formats.faults import Faults, Place, quote, quote_some
from mindist_bench.formats.names import (
    PADDING,
    UNPRINTABLE,
    Names,
    compacted,
    count_of,
    normalise_all,
    without_accents,
)
from mindist_bench.problem.amounts import to_whole_units
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance, are_distinct
from mindist_bench.problem.limits import require_within_limit
from mindist_bench.problem.market import NOTHING, Market


def build(
    records: Sequence[AgentRecord],
    faults: Faults,
    seats: Capacities | None = None,
    *,
    forgive_repeats: bool = False,
) -> Instance:
    """Build the instance, or raise one error with all the faults found here and earlier.

    With `forgive_repeats`, an object that is ranked twice counts at its first place.
    """
    require_within_limit(len(records), "agents", faults.source)
    if not records:
        faults.raise_if_any()
        raise faults.file_error("there are no agents")
    agents = _agent_names(records, faults)
    endowments, capacity = _objects(records, faults, seats or Capacities(faults))
    require_within_limit(len(capacity), "objects", faults.source)
    objects = Names("object", compacted(capacity))
    held = np.fromiter(map(objects.exact.get, endowments, repeat(NOTHING)), np.int64)
    repeats: list[RepeatedChoice] = []
    start, target, rank = number_lists(records, held, objects, faults, repeats)
    if forgive_repeats and repeats:
        agents_named = quote_some(dict.fromkeys(agent for _, agent, _ in repeats))
        faults.note(f"a repeated choice counts at its first place, for {agents_named}")
    for place, agent, name in [] if forgive_repeats else repeats:
        faults.add(place, f"{quote(agent)} ranks {quote(name)} twice")
    for record in records:
        if record.cost is not UNIT_COST and record.cost < 0:
            faults.add(record.place, f"the cost {record.cost} is negative")
    faults.raise_if_any()
    move_cost, decimals = to_whole_units([record.cost for record in records])
    seat_counts = np.array(list(capacity.values()), dtype=np.int64)
    try:
        market = Market.from_lists(seat_counts, start, target, rank, move_cost)
    except InputError as error:
        raise faults.file_error(str(error)) from None
    if seats is not None and market.has_free_seats:
        faults.offer(seats.alternatives)
    return Instance(compacted(agents), tuple(objects.exact), market, decimals)


def _agent_names(records: Sequence[AgentRecord], faults: Faults) -> tuple[str, ...]:
    agents = tuple(record.agent for record in records)
    if all(agents) and are_distinct(agents) and not UNPRINTABLE.search("".join(agents)):
        return agents
    first_place: dict[str, Place] = {}
    for record in records:
        if record.agent in first_place:
            cause = f"is listed twice, first at {faults.name(first_place[record.agent])}"
            faults.add(record.place, f"agent {quote(record.agent)} {cause}")
        elif _is_name("agent", record.agent, faults, record.place):
            first_place[record.agent] = record.place
    return agents


def _is_name(kind: str, name: str, faults: Faults, place: Place) -> bool:
    if not name:
        faults.add(place, f"the {kind} has no name")
    elif UNPRINTABLE.search(name):
        faults.add(place, f"the {kind} name {quote(name)} holds a control character")
    else:
        return True
    return False


def _objects(
    records: Sequence[AgentRecord], faults: Faults, seats: Capacities
) -> tuple[list[str], dict[str, int]]:
    """Find each agent's endowment in the capacity table's spelling, and each object's seats."""
    stated = _stated_capacities(seats)
    listed = Names("object", stated)
    endowments = [record.endowment for record in records]
    holders = Counter(filter(None, endowments))
    if stated or UNPRINTABLE.search("".join(holders)):
        spelling = _spellings(records, listed, faults)
        endowments = [spelling[typed] for typed in endowments]
        holders = Counter(filter(None, endowments))
    capacity = dict(holders)
    unlisted = list(filterfalse(stated.__contains__, capacity))
    _note_suspect_names(
        unlisted, [] if seats.are_certain and not unlisted else list(stated), faults
    )
    overfull = []
    for name, (place, count) in stated.items():
        if (taken := seats.occupied.get(place)) is not None:
            # The seats of outsiders are left out, as nobody can get them.
            if taken != int(taken) or taken < holders[name]:
                cause = f"{quote(name)} has {count_of(holders[name], 'holder')} among the agents"
                seats.faults.add(place, f"{cause}, so it cannot have {taken} occupied seats")
            overfull += [name] * (taken > count)
            count = holders[name] + max(0, count - int(taken))
        if seats.may_be_free_seats and name in capacity:
            cause = f"{quote(name)} has holders, whom this column may or may not include"
            seats.faults.add(place, f"{cause}; give all its seats in a column 'capacity'")
        elif count < capacity.get(name, 0):
            cause = f"{quote(name)} has more holders than seats: {capacity[name]} for {count}"
            seats.faults.add(place, cause)
        capacity[name] = count
    if overfull:
        seats.faults.note(f"over capacity already, and may stay so: {quote_some(overfull)}")
    return endowments, capacity


def _spellings(records: Sequence[AgentRecord], listed: Names, faults: Faults) -> dict[str, str]:
    spelling = {"": ""}
    for record in records:
        if (typed := record.endowment) not in spelling:
            _is_name("object", typed, faults, record.place)
            matches = listed.matches(typed)
            if len(matches) > 1:
                listed.find(typed, faults, record.place)
            spelling[typed] = matches[0] if matches else typed
    return spelling


def _stated_capacities(seats: Capacities) -> dict[str, tuple[Place, int]]:
    stated: dict[str, tuple[Place, int]] = {}
    for place, name, count in seats.rows:
        if name in stated:
            first = seats.faults.name(stated[name][0])
            seats.faults.add(place, f"object {quote(name)} is listed twice, first at {first}")
        elif _is_name("object", name, seats.faults, place):
            whole = count >= 0 and count == int(count)
            if not whole:
                seats.faults.add(place, f"the capacity {count} is not a whole number of 0 or more")
            stated[name] = place, int(count) if whole else np.iinfo(np.int64).max
    return stated


def _note_suspect_names(held: list[str], others: list[str], faults: Faults) -> None:
    keys = without_accents(normalise_all(names := held + others))
    if are_distinct([*keys, *PADDING]):
        return
    if padded := [name for name, key in zip(held, keys, strict=False) if key in PADDING]:
        faults.note(f"{quote_some(padded)} is read as an object; a newcomer's endowment is empty")
    uses = Counter(keys)
    if alike := sorted((key, name) for name, key in zip(names, keys, strict=True) if uses[key] > 1):
        listed = quote_some((name for _, name in alike), 10)
        faults.note(f"these look alike, but are read as different objects: {listed}")


def build_trade(
    records: Sequence[AgentRecord],
    users: Sequence[str],
    dummies: frozenset[int],
    faults: Faults,
    seats: Capacities | None,
    withdrawn: frozenset[str] = frozenset(),
) -> Instance:
    """Build a math trade. `users` has one user per record, and `dummies` are record indices."""
    records = [_indifferent(one) if i in dummies else one for i, one in enumerate(records)]
    instance = build(records, faults, seats)
    try:
        named_users = tuple(users) if any(users) else ()
        return replace(instance, users=named_users, dummies=dummies, withdrawn=withdrawn)
    except InputError as error:
        raise faults.file_error(str(error)) from None


def _indifferent(dummy: AgentRecord) -> AgentRecord:
    choices = [*dummy.choices, dummy.endowment]
    return dummy._replace(choices=choices, tiers=[0] * len(choices), cost=Decimal(0))
