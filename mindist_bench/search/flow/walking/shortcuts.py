"""A cheaper flow in one linear pass, for markets so large that an exact flow takes minutes."""

from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.flow.transport import Network

_OFF_PATH, _SPENT = -1, -2


@kernel
def cancel_cycles(net: Network) -> None:
    """Walk along moves that cost nothing or less, and carry out each cycle that closes."""
    node, path, objects = net.node, net.settled, len(net.settled)
    for obj in range(objects):
        node[obj].slot, node[obj].turn = _OFF_PATH, 0
    for root in range(objects):
        path[0], top = root, 0 if node[root].slot == _OFF_PATH else -1
        while top >= 0:
            node[path[top]].slot = top
            there = _next_move(net, path[top])
            if there < 0:
                node[path[top]].slot = _SPENT
                top -= 1
            elif node[there].slot == _OFF_PATH:
                top += 1
                path[top] = there
            else:
                first, amount = node[there].slot, net.flow[node[there].left_by]
                for at in range(first, top + 1):
                    amount = min(amount, net.flow[node[path[at]].left_by])
                for at in range(first, top + 1):
                    here = path[at]
                    net.flow[node[here].left_by] -= amount
                    net.flow[node[here].came_by] += amount
                    node[here].slot = _OFF_PATH
                    node[here].turn += 1
                top = first
    net.tally[0].work += 8 * node[objects].first_in


@routine
def _next_move(net: Network, here: int) -> int:
    """Where an occupant can go, or -1. The savings are tried first, then the free moves."""
    node, first = net.node, net.node[here].first_in
    arrivals = node[here + 1].first_in - first
    while node[here].turn < 2 * arrivals:
        must_save = node[here].turn < arrivals
        left = net.arcs_in[first + node[here].turn % arrivals]
        kind = net.owner[left]
        for arc in range(net.start[kind], net.start[kind + 1] if net.flow[left] > 0 else 0):
            there: int = net.target[arc]
            is_cheap = net.cost[arc] + must_save <= net.cost[left]
            if is_cheap and arc != left and node[there].slot != _SPENT:
                node[here].left_by, node[here].came_by = left, arc
                return there
        node[here].turn += 1
    return -1
