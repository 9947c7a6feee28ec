"""What a market consists of, for a user who checks how a file was read."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mindist_bench.formats.listing import named_agents
from mindist_bench.formats.reading import Reading, agent_in_words
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING

_FIRST_FEW = 5


def counts(reading: Reading) -> dict[str, int]:
    """Count the agents, objects and seats. A math trade's dummy items are counted apart."""
    instance, market = reading.instance, reading.instance.market
    dummies = len(instance.dummies)
    return {
        "agents": market.num_agents - dummies,
        "newcomers": int(np.count_nonzero(market.endowment == NOTHING)),
        "objects": market.num_objects - dummies,
        "seats": sum(market.capacity.tolist()) - dummies,
        "free_seats": sum(market.free_seats.tolist()),
        "dummy_items": dummies,
        "rows_left_out": reading.rows_left_out,
    }


def objects(instance: Instance) -> list[dict[str, Any]]:
    """List each object with its seats, and how many agents hold it and would move to it."""
    market = instance.market
    wanted = np.bincount(market.target[market.is_move], minlength=market.num_objects)
    figures = market.capacity, market.capacity - market.free_seats, wanted
    rows = zip(instance.objects, *(column.tolist() for column in figures), strict=True)
    return [
        {"object": name, "seats": seats, "holders": holders, "wanted_by": wanted_by}
        for obj, (name, seats, holders, wanted_by) in enumerate(rows)
        if obj not in instance.dummies
    ]


def first_agents(instance: Instance) -> list[int]:
    return list(map(int, np.flatnonzero(instance.is_real)[:_FIRST_FEW]))


def reading_document(reading: Reading, agents: Sequence[int]) -> dict[str, Any]:
    """Convert a reading to JSON values, with the lists of these `agents`."""
    instance = reading.instance
    return {
        "source": reading.source,
        "read_as": reading.kind,
        "header_rows": list(reading.header_rows),
        "columns": [column._asdict() for column in reading.columns],
        "flags": reading.flags,
        "cautions": list(reading.cautions),
        "counts": counts(reading),
        "has_priorities": instance.priorities is not None,
        "objects": objects(instance),
        "agents": [
            {"agent": agent, "endowment": held, "cost": cost, "preferences": tiers}
            for agent, held, cost, tiers in named_agents(instance)
        ],
        "in_words": [agent_in_words(instance, agent) for agent in agents],
    }
