import pytest

from mindist_bench.families.registry import make_family
from mindist_bench.search.exact.bisection import BISECTION
from mindist_bench.search.exact.cores import CORES
from mindist_bench.search.exact.orders import ORDERS
from mindist_bench.search.exact.stayers import STAYERS
from tests.search.driving import drive, small_markets


@pytest.mark.parametrize("engine", [CORES, BISECTION, ORDERS, STAYERS], ids=lambda one: one.name)
def test_it_equals_brute_force(engine):
    for market, optimum in small_markets(engine, 1000):
        part = drive(engine, market, optimum)
        assert part.lower == part.upper == optimum


@pytest.mark.parametrize(
    ("family", "agents"),
    [("complete", 30), ("complete", 70), ("short", 25), ("mallows", 30), ("plane", 32)],
)
def test_the_stayer_search_equals_the_cores(family, agents):
    for seed in range(1 if agents > 50 else 6):
        market = make_family(family, agents=agents).generate(seed).market
        optimum = drive(CORES, market).upper
        assert STAYERS.fits(market)
        part = drive(STAYERS, market, optimum)
        assert part.lower == part.upper == optimum
