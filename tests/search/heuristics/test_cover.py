from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest

from mindist_bench import Market, UnitReduction
from mindist_bench.families.registry import make_family
from mindist_bench.search.component import Component
from mindist_bench.search.covering.graph import pays_for_moving, swap_edges
from mindist_bench.search.decomposition import Decomposition
from mindist_bench.search.heuristics.cover import COVER
from mindist_bench.search.ttc import top_trading_cycles
from tests.search.driving import reaches, small_market


def test_the_edges_are_the_pairs_who_would_swap():
    total = 0
    for market in map(small_market, range(300)):
        held, pays, expected = market.endowment, pays_for_moving(market), set()
        for one, other in combinations(np.flatnonzero(pays).tolist(), 2):
            gains = [
                market.rank_of(agent, held[agent]) - market.rank_of(agent, held[partner])
                for agent, partner in [(one, other), (other, one)]
            ]
            if min(gains) >= 0 and max(gains) > 0:
                expected.add((one, other))
        edges = np.sort(np.column_stack(swap_edges(market)), axis=1).tolist()
        assert sorted(map(tuple, edges)) == sorted(expected)
        total += len(edges)
    assert total > 100


def presolved_reaches(market, goal):
    """The gadgets' other agents are fixed by presolve, so the engine is run behind it."""
    decomposition = Decomposition(market, top_trading_cycles(market), presolve=True)
    (component,) = decomposition.components(10**6, np.inf)
    assert COVER.fits(component.market)
    return reaches(COVER, component.market, goal - decomposition.fixed_cost, 300)


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_a_planted_cover(seed):
    family = make_family("planted-cover", vertices=200, clique_size=5, degree=22)
    assert presolved_reaches(family.generate(seed).market, family.known_optimum(seed))


def test_it_weighs_the_agents_by_their_moving_costs():
    """The centre of a star is the smallest cover, but here it costs more than all the leaves."""
    market = UnitReduction(nx.star_graph(8)).instance.market
    costs = np.ones(market.num_agents, dtype=np.int64)
    for centre, cover in [(7, 7), (9, 8)]:
        costs[0] = centre
        priced = Market.from_lists(market.capacity, market.start, market.target, move_cost=costs)
        assert presolved_reaches(priced, 2 * 9 + cover)


def test_it_stops_where_the_swaps_say_too_little():
    market = make_family("complete", agents=70).generate(0).market
    run = COVER.run(Component(market, top_trading_cycles(market)), 0)
    assert COVER.fits(market)
    assert len(list(islice(run, 200))) < 200


def test_it_is_not_tried_where_swaps_are_rare():
    assert not COVER.fits(make_family("short", agents=200).generate(0).market)
