"""How far an assignment takes the agents up their preference lists."""

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray


def ranks_before_and_after(instance: Instance, assignment: IntArray) -> tuple[IntArray, IntArray]:
    """Return the ranks of each real agent's endowment and assigned object, with 1 for the best."""
    market, is_real = instance.market, instance.is_real
    before, after = market.home[is_real], market.chosen_options(assignment)[is_real]
    return market.rank[before] + 1, market.rank[after] + 1
