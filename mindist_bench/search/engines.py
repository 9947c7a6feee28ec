"""Every engine. Where the scheduler has no reason to prefer one, the earlier goes first."""

from mindist_bench.search.bounds.packing import PACKING
from mindist_bench.search.bounds.relaxation import RELAXATION
from mindist_bench.search.bounds.subsets import SUBSETS
from mindist_bench.search.exact.bisection import BISECTION
from mindist_bench.search.exact.branching import BRANCHING
from mindist_bench.search.exact.cores import CORES
from mindist_bench.search.exact.orders import ORDERS
from mindist_bench.search.exact.stayers import STAYERS
from mindist_bench.search.heuristics.annealing import ANNEALING
from mindist_bench.search.heuristics.cover import COVER
from mindist_bench.search.heuristics.exchanges import CYCLES, WEIGHTS
from mindist_bench.search.heuristics.insertion import INSERTION
from mindist_bench.search.portfolio import Portfolio

ENGINES = (
    RELAXATION,
    INSERTION,
    ANNEALING,
    WEIGHTS,
    COVER,
    CYCLES,
    PACKING,
    CORES,
    BRANCHING,
    ORDERS,
    STAYERS,
    BISECTION,
    SUBSETS,
)


def compile_all() -> None:
    """Return once every kernel is loaded."""
    Portfolio(ENGINES).prepare()
