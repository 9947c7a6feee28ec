import random

import networkx as nx
import numpy as np

from mindist_bench import Instance
from mindist_bench.families.reductions import BinaryReduction
from mindist_bench.search.presolve.parts import usable_options
from mindist_bench.search.presolve.reduced import Presolved
from mindist_bench.search.presolve.twins import twin_classes
from tests.oracle import efficient_choices, mixed_instance, rational_choices
from tests.support import describe


def with_chains(seed):
    """A small instance in which some first choices lead through links."""
    rng = random.Random(seed)
    agents, capacities = describe(mixed_instance(seed, max_agents=5))
    endowments, costs, lists = (
        {name: facts[at] for name, facts in agents.items()} for at in range(3)
    )
    for link in range(3):
        agent = rng.choice(list(lists))
        if lists[agent] and len(lists[agent][0]) == 1:
            lists[f"l{link}"], endowments[f"l{link}"] = [lists[agent][0]], f"L{link}"
            lists[agent] = [[f"L{link}"], *lists[agent][rng.random() < 0.8 :]]
            costs[f"l{link}"] = rng.randint(0, 3)
    return Instance.from_dicts(lists, endowments, capacities, costs)


def test_efficient_assignments_match_one_to_one_at_a_constant_difference_in_cost():
    contracted = 0
    for seed in range(600):
        market = with_chains(seed).market
        presolved = Presolved(market)
        small = presolved.market
        contracted += small.num_agents < np.count_nonzero(
            np.bincount(market.owner[usable_options(market)]) > 1
        )
        originals = {tuple(market.target[choice]) for choice in efficient_choices(market)}
        choices = efficient_choices(small)
        widened = [presolved.widen(choice) for choice in choices]
        assert sorted(map(tuple, widened)) == sorted(originals), seed
        pairs = list(zip(widened, choices, strict=True))
        assert (
            len({market.total_cost(wide) - small.cost[choice].sum() for wide, choice in pairs}) == 1
        )
        assert all(np.array_equal(presolved.narrow(wide), choice) for wide, choice in pairs)
    assert contracted > 100


def test_an_option_is_usable_exactly_if_some_assignment_uses_it():
    for seed in range(300):
        market = mixed_instance(seed).market
        assert set(np.flatnonzero(usable_options(market))) == set(rational_choices(market).ravel())


def test_theorem_2_shrinks_to_a_few_arcs_per_edge_and_splits_by_component():
    graph = nx.disjoint_union(nx.cycle_graph(5), nx.complete_graph(4))
    instance = BinaryReduction(graph).instance
    parts = [part.market.num_agents for part in Presolved(instance.market).parts(bundle=1)]
    assert len(parts) == 2
    assert sum(parts) < len(instance.agents) / 5


def test_twins_share_their_list_and_their_cost():
    lists = {"a": ["y"], "b": ["x"], "c": ["y"], "d": ["y"], "e": [["y", "x"]], "f": ["x"]}
    endowments = dict(zip(lists, "xyxxxy", strict=True))
    market = Instance.from_dicts(lists, endowments, costs={"d": 2}).market
    assert twin_classes(market).tolist() == [0, 1, 0, 2, 3, 1]
