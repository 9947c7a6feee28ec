"""Finding an agent who gains by a cycle or chain, after a step from an efficient allocation."""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import Int32, Record, Records
from mindist_bench.search.exchange.state import NONE, ExchangeState


class EnvyNode(Record):
    """An object in Tarjan's search for strongly connected components of the envy graph."""

    search: int  # the last search that reached it
    order: Int32  # in which it was reached; NONE once its component is complete
    lowest: Int32  # the least order that it is known to reach
    gains: Int32  # the strict arcs on the way to it
    gainer: Int32  # the agent of the last of these arcs
    parent: Int32
    below: Int32  # the next node on the stack of incomplete components
    holder: Int32  # whose list is being read
    option: Int32  # the next one on that list
    traced: int  # the last search that went backwards from it
    next_traced: Int32


@routine
def find_gainer(state: ExchangeState, envy: Records[EnvyNode]) -> int:
    """Return an agent who can gain at nobody's expense, or NONE if the allocation is efficient.

    Any improvement uses an arc of an agent whom the step moved, or a seat that one of them left.
    """
    n, nothing = state.scalars[0], len(state.nodes) - 2
    for at in range(n.undo_size):
        left = state.options[state.undo[at]]
        gainer = NONE if left.target == nothing else _gainer_by_vacancy(state, envy, left.target)
        if gainer != NONE:
            return gainer
        agent = state.agents[left.owner]
        for option in range(agent.first, agent.end):
            if state.facts[option].rank > state.facts[agent.chosen].rank:
                break
            root = state.options[option].target
            if option != agent.chosen and envy[root].search != n.searches:
                gainer = _gainer_from(state, envy, root)
                if gainer != NONE:
                    return gainer
    return NONE


@routine
def _gainer_from(state: ExchangeState, envy: Records[EnvyNode], root: int) -> int:
    """Search depth first for an envied free seat, or for a component with a strict arc."""
    n, node, top, reached = state.scalars[0], root, root, 0
    envied, gains, gainer = root, 0, NONE
    while True:
        n.work += 4
        if envied != NONE and envy[envied].search != n.searches:
            by_vacancy = _gainer_by_vacancy(state, envy, envied)
            if by_vacancy != NONE:
                return by_vacancy
            new = envy[envied]
            new.search, new.order, new.lowest, new.gains = n.searches, reached, reached, gains
            new.parent, new.below, new.gainer = node, top, gainer
            _begin_list(state, new, state.nodes[envied].first_holder)
            node, top, reached = envied, envied, reached + 1
        elif envied != NONE and envy[envied].order != NONE:
            if gains > envy[envied].gains:
                return gainer
            envy[node].lowest = min(envy[node].lowest, envy[envied].order)
        own, envied = envy[node], NONE
        if own.holder == NONE:
            while own.lowest == own.order:
                envy[top].order, top = NONE, envy[top].below
            if node == root:
                return NONE
            node = own.parent
            envy[node].lowest = min(envy[node].lowest, own.lowest)
            continue
        holder = state.agents[own.holder]
        rank = state.facts[holder.chosen].rank
        if own.option == holder.end or state.facts[own.option].rank > rank:
            _begin_list(state, own, holder.next_holder)
        else:
            envied = state.options[own.option].target
            is_strict = state.facts[own.option].rank < rank
            gains, gainer = own.gains + is_strict, own.holder if is_strict else own.gainer
            own.option += 1


@routine
def _begin_list(state: ExchangeState, node: EnvyNode, holder: int) -> None:
    node.holder = holder
    if holder != NONE:
        node.option = state.agents[holder].first


@routine
def _gainer_by_vacancy(state: ExchangeState, envy: Records[EnvyNode], node: int) -> int:
    """Return an agent who wants a free seat here, or one that indifferent agents can pass on."""
    n = state.scalars[0]
    if state.nodes[node].free_seats == 0 or envy[node].traced == n.searches:
        return NONE
    envy[node].traced, envy[node].next_traced = n.searches, NONE
    while node != NONE:
        waiting = envy[node].next_traced
        for at in range(state.nodes[node].first_applicant, state.nodes[node + 1].first_applicant):
            option = state.applicants[at]
            agent = state.agents[state.options[option].owner]
            rank, own_rank = state.facts[option].rank, state.facts[agent.chosen].rank
            n.work += 2
            if rank < own_rank:
                return int(state.options[option].owner)
            if rank == own_rank and envy[agent.held].traced != n.searches:
                envy[agent.held].traced, envy[agent.held].next_traced = n.searches, waiting
                waiting = agent.held
        node = waiting
    return NONE
