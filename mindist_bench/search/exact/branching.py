"""Branch and bound in the SAT solver, which propagates the objective as one linear constraint.

Any model is cheaper than the incumbent and lowers the limit, and a refutation is the proof. Alone,
that prunes only on the costs already paid. So some cores first move unavoidable costs into the
bound, and leave reduced costs for the constraint.
"""

from mindist_bench.problem.market import Market
from mindist_bench.search.component import Component
from mindist_bench.search.engine import Engine, Slice, Slices, slice_after
from mindist_bench.search.maxsat.core_search import SMALL_COMPONENT
from mindist_bench.search.maxsat.encoding import encoding_work
from mindist_bench.search.maxsat.price_rule import is_worth_relating
from mindist_bench.search.maxsat.shared_proof import SharedProof
from mindist_bench.search.maxsat.totalizer import can_count_total
from mindist_bench.search.sat.solver import KERNELS

_CORE_WORK = 2_000_000
"""The work spent on cores first. With unequal costs, further cores gain little."""
_WORK_PER_CALL = 6_000


def _fits(market: Market) -> bool:
    return market.num_agents <= SMALL_COMPONENT and not can_count_total(market)


def _search(component: Component, seed: int) -> Slices:
    proof = component.shared(SharedProof)
    cores = yield from proof.pay_small_cores(component, seed, _CORE_WORK)
    encoding, solver, paid = cores.encoding, cores.solver, cores.objective.bound
    solver.set_costs(cores.objective.remaining_costs())
    while not component.is_solved:
        before, cutoff = solver.work, component.cutoff
        proof.exchange_clauses(solver)
        solver.limit_costs(cutoff - 1 - paid)
        outcome = solver.solve([], slice_after(before))
        assignment = encoding.assignment() if outcome else None
        bound = cutoff if outcome is False else paid
        yield Slice(solver.work - before + _WORK_PER_CALL, assignment, bound)


BRANCHING = Engine(
    name="branching",
    run=_search,
    kernels=KERNELS,
    fits=_fits,
    leads=lambda market: True,
    set_up=lambda market: encoding_work(market, relates=is_worth_relating(market)),
    doublings_per_move=0.55,
    is_parallel=True,
)
