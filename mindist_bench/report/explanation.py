"""Why an agent did not get the objects that it ranks higher."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.search.presolve.parts import usable_options

_MOST_NAMED = 4


def explain(instance: Instance, assignment: IntArray, agent: int) -> Iterator[str]:
    """`assignment` must be efficient."""
    market, name = instance.market, instance.agents[agent]
    chosen = market.chosen_options(assignment)
    own, obj = chosen[agent], assignment[agent]
    if obj == NOTHING:
        yield f"{name} gets no object."
    else:
        verb = "keeps" if own == market.home[agent] else "gets"
        yield f"{name} {verb} {instance.objects[obj]}, choice {market.rank[own] + 1} on its list."
    better = [o for o in range(market.start[agent], own) if market.rank[o] < market.rank[own]]
    if not better:
        yield "It ranks nothing higher."
        return
    usable = usable_options(market)
    no_worse = (market.rank <= market.rank[chosen][market.owner]) & (assignment[market.owner] >= 0)
    arcs = assignment[market.owner[no_worse]], market.target[no_worse]
    would_go = csr_array((np.ones(len(arcs[0]), bool), arcs), shape=(market.num_objects,) * 2)
    for option in better:
        wanted = market.target[option]
        reason = _obstacle(instance, assignment, wanted, would_go, name)
        if not usable[option] and market.capacity[wanted] > 0:
            reason += f" No other plan could give it to {name} without making someone worse off"
            reason += " than at the start."
        yield f"- {instance.objects[wanted]} (choice {market.rank[option] + 1}) {reason}"


def _obstacle(
    instance: Instance, assignment: IntArray, wanted: int, would_go: csr_array, name: str
) -> str:
    occupants = np.flatnonzero(assignment == wanted)
    if len(occupants) == 0:
        return "has no seats."
    taken = f"is full: the plan has {_some(instance.agents, occupants, 'and')} there"
    reached = breadth_first_order(would_go, wanted, return_predecessors=False)[1:]
    if len(reached) == 0:
        return f"{taken}, who would be worse off anywhere else."
    direct = np.setdiff1d(would_go[[wanted]].indices, [wanted])
    onward = np.setdiff1d(reached, direct)
    text = f"{taken}, who would leave only for {_some(instance.objects, direct, 'or')}"
    if len(onward):
        text += f"; moves from there lead only to {_some(instance.objects, onward, 'or')}"
    return f"{text}. That way there is no free seat, and nobody who would take {name}'s place."


def _some(names: tuple[str, ...], numbers: IntArray, conjunction: str) -> str:
    shown = [names[number] for number in numbers[:_MOST_NAMED]]
    if len(numbers) > len(shown):
        shown.append(f"{len(numbers) - len(shown):,} more")
    return f" {conjunction} ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
