"""Separate markets in one table. They become one instance, in which each has objects of its own.

An object is then called `B (Algebra)`. So is a person who has a row in several markets.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache

from mindist_bench.formats.building.records import AgentRecord, Capacities
from mindist_bench.formats.faults import Faults, Place, quote, quote_some
from mindist_bench.formats.names import Names, normalise, normalise_all
from mindist_bench.problem.instance import Instance

_Uses = dict[str, dict[str, str]]
"""By an object's normalised name, the markets that use it, each with its spelling there."""


def in_market(name: str, market: str) -> str:
    return f"{name} ({market})" if name and market else name


def in_one_spelling(markets: Sequence[str]) -> list[str]:
    first: dict[str, str] = {}
    return list(map(first.setdefault, normalise_all(markets), markets))


def told_apart(agents: Sequence[str], markets: Sequence[str]) -> list[str]:
    """Add the market to the name of each person who has rows in several."""
    keys = normalise_all(agents)
    count = Counter(key for key, _ in set(zip(keys, markets, strict=True)))
    rows = zip(agents, keys, markets, strict=True)
    return [in_market(agent, market) if count[key] > 1 else agent for agent, key, market in rows]


def separate(
    records: Sequence[AgentRecord], markets: Sequence[str], seats: Capacities, faults: Faults
) -> tuple[list[AgentRecord], Capacities]:
    """Give each market its own objects. `markets` has the market of each record."""
    held: _Uses = defaultdict(dict)
    wanted: _Uses = defaultdict(dict)
    separated, spelt = [], _speller(records, seats)
    for record, market in zip(records, markets, strict=True):
        if not market:
            faults.add(record.place, "the market is missing")
        held[normalise(record.endowment)].setdefault(market, record.endowment)
        for key, name in zip(normalise_all(record.choices), record.choices, strict=True):
            wanted[key].setdefault(market, name)
        names = [in_market(spelt(name), market) for name in (record.endowment, *record.choices)]
        separated.append(record._replace(endowment=names[0], choices=names[1:]))
    own = replace(seats, rows=list(_rows_by_market(seats, Names("market", markets), held, wanted)))
    known, listed = {*held, *normalise_all(seats.objects)}, Names("object", own.objects)
    elsewhere = [
        in_market(spelt(name), market)
        for key, uses in wanted.items()
        for market, name in uses.items()
        if key in known and market not in held.get(key, ())
    ]
    if full := [name for name in elsewhere if not listed.matches(name)]:
        faults.note(f"wanted, but with seats only in other markets: {quote_some(full)}")
    return separated, own.with_full(full)


def _speller(records: Sequence[AgentRecord], seats: Capacities) -> Callable[[str], str]:
    """Spell objects as the capacities or the holders do, as `12.0 (Art)` is not `12 (Art)`."""
    held = dict.fromkeys(record.endowment for record in records)
    sources = Names("object", seats.objects), Names("object", held)
    return cache(lambda name: next((one for own in sources for one in own.matches(name)), name))


def _rows_by_market(
    seats: Capacities, markets: Names, held: _Uses, wanted: _Uses
) -> Iterator[tuple[Place, str, Decimal]]:
    """Place each capacity in the market that its row names, or else in the one that uses it."""
    unused = {}
    for place, name, count in seats.rows:
        if typed := seats.markets.get(place):
            if not (own := markets.matches(typed)):
                unused[typed] = place
        else:
            own = list(held.get(normalise(name)) or wanted.get(normalise(name)) or [""])
        if len(own) > 1 and count:
            cause = f"{quote(name)} is in the markets {quote_some(own)}"
            advice = "give its seats in each, in a table that has the column of the markets too"
            seats.faults.add(place, f"{cause}; {advice}")
        yield from ((place, in_market(name, market), count) for market in own)
    if unused:
        seats.faults.note(f"ignored markets that have no agent: {quote_some(unused)}")


def without_markets(names: Iterable[str], markets: Collection[str]) -> list[str]:
    """Shorten the names that end in a market, as a table with a column of markets has them."""
    names = names if markets else ()
    cuts = ((name, at) for name in names for at in range(len(name)) if name.startswith(" (", at))
    return [name[:at] for name, at in cuts if name[at + 2 : -1] in markets]


def with_markets(
    instance: Instance, agents: Sequence[str], objects: Sequence[str], markets: Sequence[str]
) -> tuple[list[str], list[str]]:
    """Complete the names in another table, by each row's market or else by that of its agent."""
    known_agents, known_objects = Names("agent", instance.agents), Names("object", instance.objects)
    whole_agents, whole_objects = [], []
    for agent, obj, typed in zip(agents, objects, markets, strict=True):
        matches = known_agents.matches(agent)
        market = instance.submarkets[known_agents.exact[matches[0]]] if matches else ""
        is_whole = market and (not typed or normalise(typed) == normalise(market))
        whole_agents.append(agent if is_whole else in_market(agent, typed))
        longer = in_market(obj, typed or market)
        whole_objects.append(longer if known_objects.matches(longer) else obj)
    return whole_agents, whole_objects
