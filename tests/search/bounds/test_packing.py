import pytest

from mindist_bench import solve
from mindist_bench.families.registry import make_family
from mindist_bench.search.bounds.packing import PACKING
from tests.search.driving import drive, small_markets


def test_the_whole_packing_bounds_from_below():
    for market, optimum in small_markets(PACKING, 1000):
        assert drive(PACKING, market, optimum).lower <= optimum


@pytest.mark.parametrize(
    ("family", "sizes"),
    [
        ("complete", {"agents": 40}),
        ("binary", {"agents": 60}),
        ("complete", {"agents": 300, "objects": 5}),
    ],
)
def test_the_bound_is_not_trivial(family, sizes):
    for seed in range(5):
        instance = make_family(family, **sizes).generate(seed)
        optimum = solve(instance).distance
        assert drive(PACKING, instance.market, optimum).lower > optimum / 6
