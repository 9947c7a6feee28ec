"""The independent check: prices that prove an allocation efficient, or what is wrong with it.

An allocation is Pareto efficient exactly when objects have prices of 0 or more such that each
agent finds what it prefers dearer and what it ranks equal no cheaper, while free seats and having
nothing cost 0 (Biró and Gudmundsson, 2021). Those are difference constraints, so they hold unless
a cycle of them contains a strict one. No method imports this module.
"""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from mindist_bench.problem.amounts import from_whole_units
from mindist_bench.problem.instance import Allocation, Instance
from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.problem.moves import Move, describe_improvement, distance_of, improving_moves
from mindist_bench.problem.stability import Blocking, find_blocking
from mindist_bench.problem.trades.dummies import final_items
from mindist_bench.problem.trades.routing import route

_NO_OPTION = -1


@dataclass(frozen=True)
class Verdict:
    """What `check` found. It is true when the allocation is individually rational and efficient.

    Where the instance has priorities, it must be stable instead of efficient.

    Attributes:
        fault: `None`, or the kind of fault: "agent", "capacity", "cycle", "chain" or "unstable".
        message: the finding in words.
        distance: how many agents move; `None` after an "agent" or "capacity" fault.
        cost: the sum of their moving costs; `None` after the same faults.
        prices: the proof of efficiency, by object; `None` after any fault, and with priorities.
        culprit: the agent or the object at fault.
        improvement: moves that help someone and hurt nobody. Each has an `agent`, a `source`
            and a `target`, and takes the seat that the next one leaves. The last takes the first
            one's seat in a cycle, and a free seat in a chain. Passing through a math trade's
            dummies may split one cycle into several.
        blocking: after the fault "unstable", the blocking `agent` and `object`, and the `occupant`.
        efficient: with priorities, whether the allocation is Pareto efficient too.
    """

    fault: str | None
    message: str
    distance: int | None = None
    cost: int | float | None = None
    prices: dict[str, int] | None = field(default=None, repr=False)
    culprit: str | None = None
    improvement: tuple[Move, ...] = ()
    blocking: Blocking | None = None
    efficient: bool | None = None

    @property
    def ok(self) -> bool:
        """Whether the allocation has no fault."""
        return self.fault is None

    def __bool__(self) -> bool:
        return self.ok


def check(instance: Instance, allocation: Allocation) -> Verdict:
    """Check an allocation, in time linear in the instance.

    In a math trade it is enough to say what each real item receives in the end; a small integer
    program then finds the dummies in between.

    Args:
        instance: the market and its names.
        allocation: each agent's object by name, or `None` for no object.

    Returns:
        The prices that prove it efficient, or its fault.
    """
    if instance.withdrawn:
        allocation = {
            agent: obj
            for agent, obj in allocation.items()
            if agent != obj or agent not in instance.withdrawn
        }
    if instance.dummies:
        idle = (instance.agents[dummy] for dummy in instance.dummies)
        allocation = {**{name: name for name in idle}, **allocation}
    objects: dict[str | None, int] = {name: index for index, name in enumerate(instance.objects)}
    objects[None] = NOTHING
    # Looking a million agents up is slow, and needless if they come in the instance's order.
    if tuple(allocation) == instance.agents:
        given = list(allocation.values())
    elif mismatch := _mismatched_agent(instance, allocation):
        return Verdict("agent", " ".join(mismatch), culprit=mismatch[0])
    else:
        given = [allocation[agent] for agent in instance.agents]
    assignment = list(map(objects.get, given))
    if None in assignment:
        agent = instance.agents[assignment.index(None)]
        message = f"{agent} gets {allocation[agent]}, which is not an object of the instance"
        return Verdict("agent", message, culprit=agent)
    check_numbers = _check_through_dummies if instance.dummies else check_assignment
    return check_numbers(instance, np.array(assignment, dtype=np.int64))


def _check_through_dummies(instance: Instance, stated: IntArray) -> Verdict:
    dead_ends = np.isin(final_items(instance, stated), list(instance.dummies)) & instance.is_real
    for stuck in np.flatnonzero(dead_ends)[:1]:
        agent, dummy = instance.agents[stuck], instance.objects[stated[stuck]]
        return Verdict("agent", f"{agent} gets {dummy}, which passes no item on", culprit=agent)
    assignment, stranded = route(instance, stated)
    if not stranded:
        return check_assignment(instance, assignment)
    agent, item = instance.agents[stranded[0]], instance.objects[assignment[stranded[0]]]
    message = (
        f"{agent} gets {item} only through a dummy that another item of "
        f"{instance.users[stranded[0]]} needs, and a dummy passes on just one"
    )
    return Verdict("agent", message, culprit=agent)


def _mismatched_agent(instance: Instance, allocation: Allocation) -> tuple[str, str] | None:
    for agent in instance.agents:
        if agent not in allocation:
            return agent, "is missing from the allocation"
    for agent in set(allocation).difference(instance.agents):
        return str(agent), "is not an agent of the instance"
    return None


def check_assignment(instance: Instance, assignment: IntArray) -> Verdict:
    """Do what `check` does, for an array with one object number per agent."""
    market = instance.market
    if assignment.shape != (market.num_agents,) or assignment.dtype.kind not in "iu":
        return Verdict("agent", "the assignment does not hold one object number per agent")
    taken = np.flatnonzero(market.target == assignment[market.owner])
    if len(taken) < market.num_agents:
        return _harmed_agent(instance, assignment, taken)
    occupants = np.bincount(assignment[assignment != NOTHING], minlength=market.num_objects)
    for obj in np.flatnonzero(occupants > market.capacity)[:1]:
        name, seats = instance.objects[obj], market.capacity[obj]
        message = f"{name} has a capacity of {seats} but is given to {occupants[obj]}"
        return Verdict("capacity", message, culprit=name)

    distance = distance_of(instance, assignment)
    cost = from_whole_units(int(market.cost[taken].sum()), instance.cost_decimals)
    constraints = _PriceConstraints(instance, taken, np.flatnonzero(occupants < market.capacity))
    prices = constraints.prices()
    if instance.priorities is not None:
        blocking = find_blocking(instance, taken)
        return _stability_verdict(blocking, distance, cost, prices is not None)
    if prices is not None:
        named = dict(zip(instance.objects, prices[:-1].tolist(), strict=True))
        return Verdict(None, "individually rational and Pareto efficient", distance, cost, named)
    options = constraints.improving_options()
    first_seat = assignment[market.owner[options[0]]]
    kind = "cycle" if market.target[options[-1]] == first_seat else "chain"
    moves = improving_moves(instance, assignment, options)
    return Verdict(kind, describe_improvement(kind, moves), distance, cost, improvement=moves)


def _stability_verdict(
    blocking: Blocking | None, distance: int, cost: int | float, efficient: bool
) -> Verdict:
    verdict = Verdict(None, "individually rational and stable", distance, cost, efficient=efficient)
    if blocking is None:
        return verdict
    message, agent = blocking.describe(), blocking.agent
    return replace(verdict, fault="unstable", message=message, culprit=agent, blocking=blocking)


class _PriceConstraints:
    """The constraints price(head) >= price(tail) + gap, on the objects and a node priced 0."""

    def __init__(self, instance: Instance, taken: IntArray, vacant: IntArray) -> None:
        market = instance.market
        self.zero = zero = market.num_objects
        own = taken[market.owner]
        better_by = market.rank[own] - market.rank
        wanted = np.flatnonzero((better_by >= 0) & (own != np.arange(market.num_options)))
        held = market.target[own[wanted]]
        fixed = len(vacant) + zero
        to_zero, from_zero = np.full(len(vacant), zero), np.full(zero, zero)
        self.tail = np.concatenate([np.where(held == NOTHING, zero, held), vacant, from_zero])
        self.head = np.concatenate([market.target[wanted], to_zero, np.arange(zero)])
        self.gap = np.concatenate([better_by[wanted] > 0, np.zeros(fixed, dtype=bool)])
        self.option = np.concatenate([wanted, np.full(fixed, _NO_OPTION)])
        arcs = np.ones(len(self.tail), dtype=bool)
        self.graph = csr_array((arcs, (self.tail, self.head)), shape=(zero + 1, zero + 1))
        self.component = connected_components(self.graph, connection="strong")[1]
        inside = self.component[self.tail] == self.component[self.head]
        self.violated = np.flatnonzero(self.gap & inside)

    def prices(self) -> IntArray | None:
        if len(self.violated):
            return None
        # SciPy numbers the components in reverse topological order. Every constraint is tested
        # below, so the proof does not rest on that.
        prices: IntArray = self.component[self.zero] - self.component
        if np.any(prices[self.head] < prices[self.tail] + self.gap):
            raise RuntimeError("SciPy's strong components are not in reverse topological order")
        return prices

    def improving_options(self) -> list[int]:
        """Find the options on a shortest cycle or chain through a violated constraint."""
        first = self.violated[0]
        _, parent = breadth_first_order(self.graph, self.head[first])
        path = [int(self.tail[first])]
        while path[-1] != self.head[first]:
            path.append(int(parent[path[-1]]))
        path.reverse()
        on_tree = np.flatnonzero(parent[self.head] == self.tail)
        arc_into = dict(zip(self.head[on_tree].tolist(), on_tree.tolist(), strict=True))
        arcs = [int(first)] + [arc_into[head] for _, head in pairwise(path)]
        # A cycle through the node priced 0 is a chain, which must start at that node.
        turn = next((index for index, arc in enumerate(arcs) if self.tail[arc] == self.zero), 0)
        options = self.option[arcs[turn:] + arcs[:turn]]
        return [int(option) for option in options if option != _NO_OPTION]


def _harmed_agent(instance: Instance, assignment: IntArray, taken: IntArray) -> Verdict:
    market = instance.market
    index = np.setdiff1d(np.arange(market.num_agents), market.owner[taken])[0]
    agent, obj, endowment = instance.agents[index], assignment[index], market.endowment[index]
    if not NOTHING <= obj < market.num_objects:
        message = f"{agent} gets object number {obj}, which does not exist"
    elif endowment == NOTHING:
        message = f"{agent} gets {instance.objects[obj]}, which is not on its list"
    else:
        gets = "nothing" if obj == NOTHING else instance.objects[obj]
        message = f"{agent} is worse off: it holds {instance.objects[endowment]} and gets {gets}"
    return Verdict("agent", message, culprit=agent)
