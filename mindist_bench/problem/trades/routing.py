"""Putting the dummies back into an allocation that says only what each real item receives.

Each item needs a path of dummies to its final item, and no two paths may share one. With dummies
that want dummies this is the disjoint-paths problem, so it is solved as a small integer program.
"""

from collections.abc import Hashable

import numpy as np
from scipy.sparse import csr_array

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray
from mindist_bench.problem.trades.dummies import final_items, paths_through_dummies


def route(instance: Instance, stated: IntArray) -> tuple[IntArray, list[int]]:
    """Find the assignment with the least sum of ranks that gives each real item what `stated` does.

    Also returns the items that have no path, because others need their dummies. An item that does
    not want what it receives keeps that object, so that the check reports it.
    """
    market = instance.market
    final = final_items(instance, stated)
    paths = dict(paths_through_dummies(instance, final))
    assignment = np.where(instance.is_real, final, market.endowment)
    taken = _disjoint_paths(instance, paths) if paths else []
    assignment[market.owner[taken]] = market.target[taken]
    return assignment, sorted(paths.keys() - set(market.owner[taken].tolist()))


def _disjoint_paths(instance: Instance, paths: dict[int, list[int]]) -> list[int]:
    """Choose the options on as many paths as possible. Each item is one commodity of a flow."""
    from scipy.optimize import LinearConstraint, milp  # slow to import

    market = instance.market
    arcs = [(item, option) for item, options in paths.items() for option in options]
    rows: dict[tuple[str, Hashable], int] = {}
    entries = []
    for column, (item, option) in enumerate(arcs):
        tail, head = int(market.owner[option]), int(market.target[option])
        terms: list[tuple[tuple[str, Hashable], int]] = [(("once", tail), 1)]
        if tail in instance.dummies:
            terms.append((("balance", (item, tail)), -1))
        if head in instance.dummies:
            terms.append((("balance", (item, head)), 1))
        entries += [(sign, rows.setdefault(row, len(rows)), column) for row, sign in terms]
    signs, *cells = np.array(entries).T
    limits = [kind == "once" for kind, _ in rows]
    options = np.array([option for _, option in arcs])
    reward = (market.rank[options].sum() + 1) * instance.is_real[market.owner[options]]
    solution = milp(
        market.rank[options] - reward,
        constraints=LinearConstraint(csr_array((signs, tuple(cells))), 0, limits),
        integrality=1,
        options={"mip_rel_gap": 0},
    )
    taken: list[int] = options[solution.x > 0.5].tolist()
    return taken
