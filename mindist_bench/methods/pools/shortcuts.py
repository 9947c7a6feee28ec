"""A cheaper flow in one linear pass, for markets so large that an exact flow takes minutes."""

from mindist_bench.methods.compiled import kernel, routine
from mindist_bench.methods.pools.transport import (
    CAME_BY,
    FIRST_IN,
    LEFT_BY,
    SLOT,
    TURN,
    WORK,
    Network,
)

_OFF_PATH, _SPENT = -1, -2


@kernel
def cancel_cycles(net: Network) -> None:
    """Walk along moves that cost nothing or less, and carry out each cycle that closes."""
    node, path, objects = net.node, net.settled, len(net.settled)
    for obj in range(objects):
        node[obj, SLOT], node[obj, TURN] = _OFF_PATH, 0
    for root in range(objects):
        path[0], top = root, 0 if node[root, SLOT] == _OFF_PATH else -1
        while top >= 0:
            node[path[top], SLOT] = top
            there = _next_move(net, path[top])
            if there < 0:
                node[path[top], SLOT] = _SPENT
                top -= 1
            elif node[there, SLOT] == _OFF_PATH:
                top += 1
                path[top] = there
            else:
                first, amount = node[there, SLOT], net.flow[node[there, LEFT_BY]]
                for at in range(first, top + 1):
                    amount = min(amount, net.flow[node[path[at], LEFT_BY]])
                for at in range(first, top + 1):
                    here = path[at]
                    net.flow[node[here, LEFT_BY]] -= amount
                    net.flow[node[here, CAME_BY]] += amount
                    node[here, SLOT] = _OFF_PATH
                    node[here, TURN] += 1
                top = first
    net.tally[WORK] += 8 * node[objects, FIRST_IN]


@routine
def _next_move(net: Network, here: int) -> int:
    """Where an occupant can go, or -1. The savings are tried first, then the free moves."""
    node, first = net.node, net.node[here, FIRST_IN]
    arrivals = node[here + 1, FIRST_IN] - first
    while node[here, TURN] < 2 * arrivals:
        must_save = node[here, TURN] < arrivals
        left = net.arcs_in[first + node[here, TURN] % arrivals]
        kind = net.owner[left]
        for arc in range(net.start[kind], net.start[kind + 1] if net.flow[left] > 0 else 0):
            there: int = net.target[arc]
            is_cheap = net.cost[arc] + must_save <= net.cost[left]
            if is_cheap and arc != left and node[there, SLOT] != _SPENT:
                node[here, LEFT_BY], node[here, CAME_BY] = left, arc
                return there
        node[here, TURN] += 1
    return -1
