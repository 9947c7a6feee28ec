"""Following a math trade's dummy items to the real items behind them.

A dummy lets a user receive at most one of several items: the user's real items want the dummy, and
the dummy wants those several. A dummy ranks all its options equal, staying included, and moves for
free. Efficiency and every count therefore depend on the real items alone.

In a math trade each item is both an agent and the object that it holds, with the same number.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mindist_bench.problem.instance import Instance, name_assignment
from mindist_bench.problem.market import NOTHING, IntArray


def final_items(instance: Instance, assignment: IntArray) -> IntArray:
    """Find the real item that each agent receives in the end. An unused dummy receives itself.

    `assignment` need not be feasible. A real item whose path reaches no real item keeps its entry.
    """
    if not instance.dummies:
        return assignment
    is_real = np.append(instance.is_real, True)  # The last entry is for NOTHING, which is -1.
    onward = np.append(np.where(instance.is_real, np.arange(len(assignment)), assignment), NOTHING)
    # Each round doubles the number of dummies that one step skips.
    for _ in range(len(instance.dummies).bit_length()):
        onward = onward[onward]
    final = onward[assignment]
    stuck = np.where(instance.is_real, assignment, instance.market.endowment)
    return np.where(is_real[final], final, stuck)


def paths_through_dummies(instance: Instance, final: IntArray) -> Iterator[tuple[int, list[int]]]:
    """Yield each real item that could get its final item through a dummy, with the paths' options.

    The item's own options come first, best first. A dummy with a final item passes on no other.
    """
    market, users = instance.market, instance.users
    owner, target, start = market.owner.tolist(), market.target.tolist(), market.start.tolist()
    wanting: dict[tuple[str, int], list[int]] = defaultdict(list)
    for option in np.flatnonzero(market.is_move & ~instance.is_real[market.owner]).tolist():
        wanting[users[owner[option]], target[option]].append(option)
    for agent in np.flatnonzero(instance.is_real & (final != market.endowment)).tolist():
        item = int(final[agent])
        reached, frontier, arcs = {item}, [item], []
        while frontier:
            for option in wanting.get((users[agent], frontier.pop()), ()):
                if final[dummy := owner[option]] in (dummy, item):
                    arcs.append(option)
                    if dummy not in reached:
                        reached.add(dummy)
                        frontier.append(dummy)
        own = [index for index in range(start[agent], start[agent + 1]) if target[index] in reached]
        if any(target[option] != item for option in own):
            yield agent, own + arcs


def name_allocation(instance: Instance, assignment: IntArray) -> dict[str, str | None]:
    """Say by name what each real item receives in the end.

    Two items of one user may compete for a dummy, and the loser may get its item by a worse want.
    The final items do not then show which one lost, so that user's used dummies are listed too.
    """
    final = final_items(instance, assignment)
    allocation = name_assignment(instance, final)
    if not instance.dummies:
        return allocation
    market = instance.market
    rank = market.rank[market.chosen_options(assignment)]
    real_only = np.where(instance.is_real, final, market.endowment)
    unclear = {
        instance.users[agent]
        for agent, options in paths_through_dummies(instance, real_only)
        if market.rank[options[0]] < rank[agent]
    }
    for dummy in instance.dummies:
        if final[dummy] == dummy or instance.users[dummy] not in unclear:
            del allocation[instance.agents[dummy]]
    return allocation


def real_wants(instance: Instance, dummy: int) -> list[int]:
    """List the options by which a dummy, or another that it leads to, takes a real item."""
    market = instance.market
    options, reached, frontier = [], {dummy}, [dummy]
    while frontier:
        agent = frontier.pop()
        for option in range(market.start[agent], market.home[agent]):
            wanted = int(market.target[option])
            if wanted not in instance.dummies:
                options.append(option)
            elif wanted not in reached:
                reached.add(wanted)
                frontier.append(wanted)
    return options
