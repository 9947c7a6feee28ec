"""The instance as versioned JSON, which holds every feature and any name in one file."""

import json
from collections.abc import Iterable
from typing import Any

from mindist_bench.formats.building.builder import build_trade
from mindist_bench.formats.building.priority_lists import with_priority_lists
from mindist_bench.formats.building.python_values import make_capacities, make_record
from mindist_bench.formats.building.records import Capacities
from mindist_bench.formats.faults import Faults, Place, quote_some
from mindist_bench.formats.json.documents import parse_json_object, require_format
from mindist_bench.formats.listing import NamedAgent, named_agents, priority_lists
from mindist_bench.formats.names import UNPRINTABLE
from mindist_bench.problem.instance import NO_PRIORITIES_WITH_DUMMIES, Instance

FORMAT, VERSION = "mindist-instance", 3
_KEYS = ("format", "version", "capacities", "agents")
_AGENT_KEYS = ("name", "endowment", "choices", "cost")
_TRADE_KEYS = ("user", "dummy")
"""The keys that version 2 adds to an agent."""
_PRIORITIES = "priorities"
"""The key that version 3 adds. An instance is written in the lowest version that holds it."""


def parse_instance_json(text: str, faults: Faults, seats: Capacities | None) -> Instance:
    faults = faults.of(faults.source, "agent")
    document = parse_json_object(text, faults.source)
    require_format(document, FORMAT, VERSION, faults.source)
    if _PRIORITIES in document and document["version"] < 3:
        raise faults.error("top level", f'"{_PRIORITIES}" need "version": 3')
    _refuse_unknown_keys(document, (*_KEYS, _PRIORITIES), faults, "top level")
    agents, capacities = document.get("agents"), document.get("capacities", {})
    if not isinstance(agents, list) or not isinstance(capacities, dict):
        raise faults.error("top level", '"agents" must be a list, and "capacities" an object')
    if seats is not None and capacities:
        raise faults.file_error("the file has capacities of its own; give only one set")
    keys = _AGENT_KEYS if document["version"] == 1 else (*_AGENT_KEYS, *_TRADE_KEYS)
    records, dummies = [], set()
    users: list[str] = []
    for number, agent in enumerate(agents, 1):
        if not isinstance(agent, dict):
            faults.add(number, "it must be an object with a name, an endowment and choices")
            continue
        _refuse_unknown_keys(agent, keys, faults, number)
        name, endowment, choices, cost = map(agent.get, _AGENT_KEYS)
        choices = [] if choices is None else choices
        records.append(make_record(faults, number, name, endowment, choices, cost))
        user, is_dummy = agent.get("user", ""), agent.get("dummy", False)
        if not isinstance(user, str) or UNPRINTABLE.search(user) or not isinstance(is_dummy, bool):
            faults.add(number, '"user" must be a name in quotes, and "dummy" true or false')
        elif is_dummy:
            dummies.add(len(users))
        users.append(user)
    seats = seats or make_capacities(faults, capacities)
    instance = build_trade(records, users, frozenset(dummies), faults, seats)
    if dummies and document.get(_PRIORITIES) is not None:
        raise faults.file_error(NO_PRIORITIES_WITH_DUMMIES)
    return with_priority_lists(instance, document.get(_PRIORITIES), faults)


def _refuse_unknown_keys(
    members: Iterable[str], known: tuple[str, ...], faults: Faults, place: Place
) -> None:
    if unknown := [key for key in members if key not in known]:
        faults.add(place, f"unknown key {quote_some(unknown)}; the keys are {', '.join(known)}")


def format_instance_json(instance: Instance) -> str:
    """Write the instance as JSON with one agent per line, so that people can compare files."""

    def dumps(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    capacities = dict(zip(instance.objects, instance.market.capacity.tolist(), strict=True))
    agents = ",\n".join(
        f"    {dumps(_agent(named) | _trade_members(instance, number))}"
        for number, named in enumerate(named_agents(instance))
    )
    version, priorities = 2 if instance.users else 1, ""
    if instance.priorities is not None:
        version, priorities = 3, f'  "{_PRIORITIES}": {dumps(priority_lists(instance))},\n'
    return (
        f'{{\n  "format": "{FORMAT}",\n  "version": {version},\n'
        f'  "capacities": {dumps(capacities)},\n{priorities}  "agents": [\n{agents}\n  ]\n}}\n'
    )


def _agent(named: NamedAgent) -> dict[str, Any]:
    choices = [tier[0] if len(tier) == 1 else tier for tier in named.tiers]
    cost = {} if named.cost == 1 else {"cost": named.cost}
    return {"name": named.agent, "endowment": named.endowment, "choices": choices, **cost}


def _trade_members(instance: Instance, agent: int) -> dict[str, Any]:
    user = {"user": instance.users[agent]} if instance.users else {}
    return user | ({"dummy": True} if agent in instance.dummies else {})
