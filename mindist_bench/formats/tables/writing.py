"""An instance as the tables that we write."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from mindist_bench.formats.listing import named_agents, priority_rows
from mindist_bench.formats.names import TIE, is_blank_word, normalise_all
from mindist_bench.formats.tables.cleaning.non_agent_rows import is_remark, is_total_label
from mindist_bench.formats.tables.cleaning.object_names import DITTO_MARKS, ERROR_VALUE
from mindist_bench.formats.tables.priorities import GUARD_ROW
from mindist_bench.formats.tables.table import LITERAL_MARK
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance


def instance_tables(instance: Instance, path: Path) -> dict[str, list[list[object]]]:
    """Make the table of agents and, where they are needed, those of capacities and priorities."""
    if instance.dummies:
        raise InputError(f"{path}: a table cannot hold dummy items; write JSON")
    if any(TIE in name for name in instance.objects):
        raise InputError(f"{path}: a table cannot hold names with {TIE!r}; write JSON")
    market = instance.market
    tables = {"agents": _wide_rows(instance)}
    if market.has_free_seats or not market.capacity.all():
        seats = zip(instance.objects, market.capacity.tolist(), strict=True)
        tables["capacities"] = [["object", "capacity"], *map(list, seats)]
    if instance.priorities is not None:
        padding = [""] * (len(tables["agents"][-1]) - len(GUARD_ROW))
        tables["agents"].append([*GUARD_ROW, *padding])
        tables["priorities"] = priority_rows(instance)
    return tables


def _wide_rows(instance: Instance) -> list[list[object]]:
    agents = list(named_agents(instance))
    width = max(1, *(len(agent.tiers) for agent in agents))
    has_costs = any(agent.cost != 1 for agent in agents)
    headers = [f"choice{position + 1}" for position in range(width)]
    rows: list[list[object]] = [["agent", "endowment", *["cost"] * has_costs, *headers]]
    idle = (agent for agent, endowment, _, tiers in agents if not endowment and not tiers)
    if _needs_mark(instance.agents, instance.objects, idle):
        rows.insert(0, [LITERAL_MARK])
    for agent, endowment, cost, tiers in agents:
        choices = [*map(TIE.join, tiers), *[""] * (width - len(tiers))]
        rows.append([agent, endowment or "", *[cost] * has_costs, *choices])
    return rows


def _needs_mark(agents: Sequence[str], objects: Sequence[str], empty_agents: Iterable[str]) -> bool:
    """Tell whether the cleaning could take one of the names for something else.

    `empty_agents` are the agents who hold and want nothing.
    """
    object_keys = set(normalise_all(objects))
    has_variants = len(object_keys) < len(objects) or len(set(normalise_all(agents))) < len(agents)
    return (
        has_variants
        or not DITTO_MARKS.isdisjoint(object_keys)
        or any(map(is_remark, empty_agents))
        or any(map(is_blank_word, object_keys))
        or any(is_total_label(name) or ERROR_VALUE.fullmatch(name) for name in (*agents, *objects))
    )
