"""Local search for a cheap vertex cover with edge weights, after NuMVC (Cai and others, 2013).

The set is always kept cheaper than the best cover. A step adds one end of an uncovered edge, and
removes the vertices whose edges weigh least. Edges that stay uncovered gain weight.
"""

from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.covering.graph import CoverState
from mindist_bench.search.randomness import randint

_MOST_SCANNED, _SAMPLE = 1000, 100
"""The largest cover that is scanned for the vertex to remove, and the sample of a larger one."""


@kernel
def improve_cover(state: CoverState, until: int) -> None:
    """Take steps until the work reaches `until`. `best` then holds the cheapest cover seen."""
    n = state.scalars[0]
    while n.work < until and n.best_cost > 0:
        n.step += 1
        if n.uncovered == 0:
            vertex = _cheapest_to_remove(state)
            # Copying waits until no more vertices can go for free.
            if state.vertices[vertex].score > 0 and n.cost < n.best_cost:
                _keep_as_best(state)
            _remove(state, vertex)
            continue
        edge = state.edges[state.uncovered[randint(n, n.uncovered)]]
        one, other = state.vertices[edge.one], state.vertices[edge.other]
        gain, other_gain = float(one.score) * other.cost, float(other.score) * one.cost
        is_better = gain > other_gain or (gain == other_gain and one.flipped_at < other.flipped_at)
        takes_one = one.may_enter and (is_better or not other.may_enter)
        n.last_added = edge.one if takes_one else edge.other
        _add(state, n.last_added)
        while n.cost >= n.best_cost:
            _remove(state, _cheapest_to_remove(state))
        for at in range(n.uncovered):
            edge = state.edges[state.uncovered[at]]
            edge.weight += 1
            state.vertices[edge.one].score += 1
            state.vertices[edge.other].score += 1
        n.work += 10 + 2 * n.uncovered
    if n.uncovered == 0 and n.cost < n.best_cost:
        _keep_as_best(state)


@routine
def _cheapest_to_remove(state: CoverState) -> int:
    """Pick the member that loses the least weight per cost. Among equals, the oldest is taken."""
    n, is_sampled = state.scalars[0], state.scalars[0].size > _MOST_SCANNED
    best, least, oldest, tried = int(state.cover[0]), 1e300, 0, _SAMPLE if is_sampled else n.size
    for at in range(tried):
        member = state.cover[randint(n, n.size) if is_sampled else at]
        vertex = state.vertices[member]
        if vertex.score <= least * vertex.cost and member != n.last_added:
            loss = vertex.score / vertex.cost
            if loss < least or vertex.flipped_at < oldest:
                best, least, oldest = member, loss, vertex.flipped_at
    n.work += tried if is_sampled else tried // 2
    return best


@routine
def _add(state: CoverState, member: int) -> None:
    n, vertex = state.scalars[0], state.vertices[member]
    state.cover[n.size], vertex.position, vertex.flipped_at = member, n.size, n.step
    n.size, n.cost = n.size + 1, n.cost + vertex.cost
    for at in range(vertex.first, state.vertices[member + 1].first):
        neighbour = state.vertices[state.incidences[at].neighbour]
        edge = state.edges[state.incidences[at].edge]
        neighbour.score -= edge.weight
        if neighbour.position < 0:
            neighbour.may_enter = 1
            n.uncovered -= 1
            state.uncovered[edge.position] = state.uncovered[n.uncovered]
            state.edges[state.uncovered[edge.position]].position = edge.position
    n.work += state.vertices[member + 1].first - vertex.first


@routine
def _remove(state: CoverState, member: int) -> None:
    n, vertex = state.scalars[0], state.vertices[member]
    n.size, n.cost = n.size - 1, n.cost - vertex.cost
    state.cover[vertex.position] = state.cover[n.size]
    state.vertices[state.cover[n.size]].position = vertex.position
    vertex.position, vertex.may_enter, vertex.flipped_at = -1, 0, n.step
    for at in range(vertex.first, state.vertices[member + 1].first):
        neighbour = state.vertices[state.incidences[at].neighbour]
        edge = state.edges[state.incidences[at].edge]
        neighbour.score += edge.weight
        if neighbour.position < 0:
            neighbour.may_enter = 1
            state.uncovered[n.uncovered], edge.position = state.incidences[at].edge, n.uncovered
            n.uncovered += 1
    n.work += state.vertices[member + 1].first - vertex.first


@routine
def _keep_as_best(state: CoverState) -> None:
    n = state.scalars[0]
    n.best_cost = n.cost
    n.work += len(state.best) // 4
    for member in range(len(state.best)):
        state.best[member] = state.vertices[member].position >= 0
