"""The method `uwrmaxsat`: Marek Piotrów's MaxSAT solver, as the package hermax ships it."""

import os
import re
import tempfile
import time
from importlib import metadata

from mindist_bench.methods.rivals.model import size_of
from mindist_bench.methods.rivals.rival import Rival, SolverUpdate
from mindist_bench.methods.rivals.wcnf import weighted_formula
from mindist_bench.problem.errors import SolverError
from mindist_bench.problem.market import Market
from mindist_bench.problem.method import Budget
from mindist_bench.processes.forking import Parent
from mindist_bench.proofs.encoding import takes

_STOPPED_WITHOUT_SOLUTION, _STOPPED, _OPTIMAL = 0, 10, 30
_POLL_SECONDS = 0.01
_BOUND = re.compile(rb"c (Lower bound|Found solution) *[:=] (\d+)")


class UWrMaxSat(Rival):
    """UWrMaxSat, on the formula that `mindist export` writes. It has no threads and no seed."""

    @property
    def module(self) -> str:
        """The name of the bindings to one of the two releases that hermax ships.

        Release 1.4 proves sooner, but can hang unless it is core-guided.

        These are the bare bindings: hermax's wrappers check and copy each clause in Python.
        """
        return "hermax.core.urmaxsat_comp_py" if self.cores else "hermax.core.urmaxsat_py"

    def version(self) -> str:
        self.load()
        return f"{'1.4' if self.cores else '1.7'} (hermax {metadata.version('hermax')})"

    def search(self, market: Market, budget: Budget, parent: Parent) -> None:
        formula, costs = weighted_formula(market)
        os.environ["UWRFLAGS"] = "-v2" if self.cores else "-v2 -no-msu -seq"
        solver = self.load().UWrMaxSAT()
        for clause in formula.clauses:
            solver.addClause(clause, None)
        soft = len(costs.weights)
        parent.send(SolverUpdate(size=size_of(formula, rows=soft, nonzeros=soft)))

        def solve(*, is_last: bool) -> None:
            status = solver.solve()
            if status in (_STOPPED, _OPTIMAL):
                options = [at for at in range(market.num_options) if solver.getValue(takes(at))]
                is_optimal = is_last and status == _OPTIMAL
                parent.send(SolverUpdate(options=options, is_optimal=is_optimal))
            elif status != _STOPPED_WITHOUT_SOLUTION:
                raise SolverError(f"UWrMaxSat stopped with the code {status}")

        if self.cores:
            # Find any allocation first, as 1.7 does by itself. The solver needs a soft clause.
            solver.addClause([formula.true], 1)
            solve(is_last=False)
        for literal, weight in costs.weights.items():
            solver.addClause([literal], weight)
        solver.set_terminate(_LogReader(parent, costs.offset).should_stop)
        solve(is_last=True)


class _LogReader:
    """A reader of the bounds, which the solver only prints, each time that it asks to stop."""

    def __init__(self, parent: Parent, offset: int) -> None:
        self.parent, self.offset = parent, offset
        with tempfile.TemporaryFile() as file:
            os.dup2(file.fileno(), 1)
        self.position, self.next_poll, self.is_stopped = 0, 0.0, False

    def should_stop(self) -> int:
        if time.monotonic() >= self.next_poll:
            unread = os.pread(1, os.fstat(1).st_size - self.position, self.position)
            lines, newline, _ = unread.rpartition(b"\n")
            self.position += len(lines + newline)
            for kind, digits in _BOUND.findall(lines):
                cost, is_lower = self.offset + int(digits), kind == b"Lower bound"
                self.parent.send(SolverUpdate(lower=cost) if is_lower else SolverUpdate(upper=cost))
            self.is_stopped = self.parent.has_spoken()
            self.next_poll = time.monotonic() + _POLL_SECONDS
        return int(self.is_stopped)
