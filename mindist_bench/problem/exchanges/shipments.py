"""A math trade's exchanges as its users carry them out: who sends which item to whom."""

from typing import NamedTuple

from mindist_bench.problem.exchanges.exchange import Exchanges


class Shipment(NamedTuple):
    item: str
    sender: str
    receiver: str


def shipments(cycles: Exchanges) -> list[list[Shipment]]:
    """List each cycle's items in the order of its moves. Each receiver is the next sender."""
    instance = cycles.instance
    user_of = {
        item: user or f"the owner of {item}"
        for item, user in zip(instance.agents, instance.users, strict=True)
    }
    offered = [[move.agent for move in cycle.moves] for cycle in cycles]
    return [
        [
            Shipment(item, user_of[item], user_of[taker])
            for item, taker in zip(items, [*items[1:], items[0]], strict=True)
        ]
        for items in offered
    ]
