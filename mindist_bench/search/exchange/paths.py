"""The shortest path by which one agent can take another option.

The agent leaves its seat and takes one at some object, one of whose holders moves on, and so on,
until someone takes the seat that was left. An arc's length is the change in its agent's loss plus
price, and is never negative. Dijkstra's algorithm runs from both ends, as wide ties put many
objects at the same distance, and one end usually has far fewer of them.
"""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.exchange.state import NONE, ExchangeState, Frontier

FORWARD, BACKWARD = 0, 1
FAR = 2**61
_WORK_PER_SEARCH, _WORK_PER_ARC = 70, 2
_ARCS_PER_NODE = 6
"""How many arcs can be scanned in the time that settling a node takes."""


@routine
def find_path(state: ExchangeState, agent: int, limit: int) -> None:
    """Find the shortest path, and set the labels, `length` and `meeting`.

    If no path is shorter than `limit`, `length` stays at that.
    """
    n, forward, backward = state.scalars[0], state.frontiers[FORWARD], state.frontiers[BACKWARD]
    own, least = state.agents[agent], FAR
    n.searches += 1
    n.length = limit
    for side in (forward, backward):
        side.radius = side.settled = side.scanned = side.waiting = side.work = 0
    for option in range(own.first, own.end):
        least = min(least, _loss_with_price(state, option))
    _reach(state, backward, forward, own.held, 0, NONE, NONE)
    _reach(
        state,
        forward,
        backward,
        own.held,
        _loss_with_price(state, own.chosen) - least,
        NONE,
        own.chosen,
    )
    for option in range(own.first, own.end if n.length > 0 else own.first):
        target = state.options[option].target
        _reach(
            state, forward, backward, target, _loss_with_price(state, option) - least, NONE, option
        )
    while True:
        ahead, behind = _next_node(state, forward), _next_node(state, backward)
        if forward.radius + backward.radius >= n.length:
            break
        work_ahead = forward.work + _arcs_out(state, ahead)
        work_behind = backward.work + _arcs_in(state, behind)
        if work_ahead <= work_behind:
            forward.scanned, forward.work = forward.scanned + 1, work_ahead + _ARCS_PER_NODE
            _scan_forward(state, ahead, agent)
        else:
            backward.scanned, backward.work = backward.scanned + 1, work_behind + _ARCS_PER_NODE
            _scan_backward(state, behind, agent)
    arcs = own.end - own.first + forward.work + backward.work
    n.work += _WORK_PER_SEARCH + _WORK_PER_ARC * arcs


@routine
def adjust_prices(state: ExchangeState) -> None:
    """Change the prices so that the path's arcs have length 0, and no arc's length is negative."""
    forward, backward = state.frontiers[FORWARD], state.frontiers[BACKWARD]
    rise = min(forward.radius, state.scalars[0].length)
    for side, radius, sign in ((forward, rise, 1), (backward, state.scalars[0].length - rise, -1)):
        for at in range(side.scanned):
            node = state.settled[side.labels_at + at]
            change = max(0, radius - state.labels[side.labels_at + node].distance)
            state.nodes[node].price += sign * change


@routine
def _loss_with_price(state: ExchangeState, option: int) -> int:
    return state.options[option].loss + state.nodes[state.options[option].target].price


@routine
def _arcs_out(state: ExchangeState, node: int) -> int:
    return node if node == state.scalars[0].vacancy else state.nodes[node].holders_options


@routine
def _arcs_in(state: ExchangeState, node: int) -> int:
    if node == state.scalars[0].vacancy:
        return node
    return state.nodes[node + 1].first_applicant - state.nodes[node].first_applicant


@routine
def _scan_forward(state: ExchangeState, node: int, leaver: int) -> None:
    """Follow the arcs by which a holder of this object, or a free seat, can make room."""
    forward, backward = state.frontiers[FORWARD], state.frontiers[BACKWARD]
    vacancy, base = state.scalars[0].vacancy, forward.radius - state.nodes[node].price
    if node == vacancy:
        for other in range(vacancy):
            _reach(state, forward, backward, other, base + state.nodes[other].price, node, NONE)
        return
    if vacancy != NONE and state.nodes[node].free_seats > 0:
        _reach(state, forward, backward, vacancy, forward.radius, node, NONE)
    agent = state.nodes[node].first_holder
    while agent != NONE:
        holder = state.agents[agent]
        for option in range(holder.first, holder.first if agent == leaver else holder.end):
            distance = base - holder.loss + _loss_with_price(state, option)
            _reach(state, forward, backward, state.options[option].target, distance, node, option)
        agent = holder.next_holder


@routine
def _scan_backward(state: ExchangeState, node: int, leaver: int) -> None:
    """Follow the arcs by which an agent can fill a seat of this object, or it can stay free."""
    forward, backward = state.frontiers[FORWARD], state.frontiers[BACKWARD]
    vacancy, base = state.scalars[0].vacancy, backward.radius + state.nodes[node].price
    if node == vacancy:
        for other in range(vacancy):
            if state.nodes[other].free_seats > 0:
                _reach(state, backward, forward, other, backward.radius, node, NONE)
        return
    if vacancy != NONE:
        _reach(state, backward, forward, vacancy, base - state.nodes[vacancy].price, node, NONE)
    for at in range(state.nodes[node].first_applicant, state.nodes[node + 1].first_applicant):
        option = state.applicants[at]
        agent = state.options[option].owner
        if agent != leaver:
            held = state.agents[agent].held
            paid = state.agents[agent].loss + state.nodes[held].price
            distance = base + state.options[option].loss - paid
            _reach(state, backward, forward, held, distance, node, option)


@routine
def _reach(
    state: ExchangeState,
    side: Frontier,
    other: Frontier,
    node: int,
    distance: int,
    neighbour: int,
    option: int,
) -> None:
    """Label the node if this is a shorter way to it. Nodes at the radius skip the heap."""
    n = state.scalars[0]
    if distance >= n.length:
        return
    if n.harms_nobody and option != NONE:
        chosen = state.agents[state.options[option].owner].chosen
        if state.facts[option].rank > state.facts[chosen].rank:
            return
    label = state.labels[side.labels_at + node]
    if label.search == n.searches and distance >= label.distance:
        return
    label.search, label.distance = n.searches, distance
    label.neighbour, label.option = neighbour, option
    opposite = state.labels[other.labels_at + node]
    if opposite.search == n.searches and distance + opposite.distance < n.length:
        n.length, n.meeting = distance + opposite.distance, node
    if distance == side.radius:
        state.settled[side.labels_at + side.settled] = node
        side.settled += 1
        return
    heap, first, slot = state.heap, side.heap_at, side.waiting
    side.waiting += 1
    while slot > 0 and heap[first + ((slot - 1) >> 1)].distance > distance:
        heap[first + slot] = heap[first + ((slot - 1) >> 1)]
        slot = (slot - 1) >> 1
    heap[first + slot].distance, heap[first + slot].node = distance, node


@routine
def _next_node(state: ExchangeState, side: Frontier) -> int:
    """Settle the nearest node that is not yet scanned, whose distance becomes the radius."""
    heap, first = state.heap, side.heap_at
    while side.scanned == side.settled:
        if side.waiting == 0:
            side.radius = FAR
            return 0
        distance, node = heap[first].distance, heap[first].node
        side.waiting -= 1
        last, slot = first + side.waiting, 0
        while 2 * slot + 1 < side.waiting:
            child = 2 * slot + 1
            if heap[first + child + 1].distance < heap[first + child].distance:
                child += 1
            if heap[first + child].distance >= heap[last].distance:
                break
            heap[first + slot] = heap[first + child]
            slot = child
        heap[first + slot] = heap[last]
        # A node stays in the heap under each distance that it has had.
        if distance == state.labels[side.labels_at + node].distance:
            side.radius = distance
            state.settled[side.labels_at + side.settled] = node
            side.settled += 1
    return int(state.settled[side.labels_at + side.scanned])
