"""Objects that agents wish for, but that nobody holds and no capacity table lists."""

from collections.abc import Sequence
from itertools import chain

from mindist_bench.formats.building.records import AgentRecord, Capacities
from mindist_bench.formats.faults import Faults, Readings, quote, quote_some
from mindist_bench.formats.names import Names, normalise

_MOST_EXAMINED = 20


def unheld_objects(records: Sequence[AgentRecord], seats: Capacities) -> list[str]:
    """List the wanted objects that nobody holds and no table lists, each in its first spelling."""
    known, first = _known(records, seats), dict[str, str]()
    for name in dict.fromkeys(chain.from_iterable(record.choices for record in records)):
        if not known.matches(name):
            first.setdefault(normalise(name), name)
    return list(first.values())


def with_unheld_full(
    records: Sequence[AgentRecord], seats: Capacities, faults: Faults
) -> Capacities:
    known = _known(records, seats)
    if names := [name for name in unheld_objects(records, seats) if not known.is_padding(name)]:
        faults.note(f"wanted, but held by nobody, so read as full: {quote_some(names, 10)}")
    for name in names[:_MOST_EXAMINED]:
        if meant := known.likely_meant(name):
            faults.note(f"{quote(name)} may be a slip for {quote(meant)}")
    return seats.with_full(names)


def unheld_as_full(records: Sequence[AgentRecord], seats: Capacities) -> Readings:
    """Offer to read the unheld objects as full, unless they look like slips or no wish is left."""
    known, names = _known(records, seats), unheld_objects(records, seats)
    can_be_met = any(known.matches(name) for record in records for name in record.choices)
    if not can_be_met or all(map(known.likely_meant, names[:_MOST_EXAMINED])):
        return {}
    return {f"if no seat is free at {quote_some(names, 3)}": {"unheld": "full"}}


def _known(records: Sequence[AgentRecord], seats: Capacities) -> Names:
    held = filter(None, (record.endowment for record in records))
    return Names("object", dict.fromkeys([*seats.objects, *held]))
