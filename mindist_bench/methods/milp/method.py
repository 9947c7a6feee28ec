"""Solving a formulation on a backend: build the model, write an LP file, and read the answer."""

import logging
import math
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

from mindist_bench.backends.highs import relaxation_bound
from mindist_bench.backends.parameters import Effect, Parameter, having
from mindist_bench.backends.protocol import USUAL_TOLERANCE, Ending, Job, SolverOutput
from mindist_bench.backends.registry import BACKENDS, get_backend
from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.methods.milp.program import Program, size_of
from mindist_bench.problem.errors import (
    InputError,
    SolverError,
    TooLargeError,
    UnavailableError,
    require_flag,
)
from mindist_bench.problem.market import IntArray, Market
from mindist_bench.problem.method import OUT_OF_TIME_FOR_MODEL, Answer, Budget, Licensed
from mindist_bench.processes.deadlines import DeadlinePassed, call_until
from mindist_bench.search.ttc import top_trading_cycles

_TOO_FINE = (
    "the costs have too many digits for the solver's tolerances, so it cannot prove this "
    "allocation the best; the method 'auto' counts exactly"
)
_ERRORS = {Ending.MEMORY: MemoryError, Ending.TOO_LARGE: TooLargeError, Ending.FAILURE: SolverError}

_log = logging.getLogger("mindist_bench")


@dataclass(frozen=True)
class MilpMethod:
    """A formulation on a backend.

    Attributes:
        warm_start: whether the solver starts from TTC's assignment.
        options: the solver's native parameters, by name.
    """

    formulation: Formulation
    backend: str = "highs"
    warm_start: bool = False
    options: Mapping[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        get_backend(self.backend)
        require_flag("warm_start", self.warm_start)
        if not isinstance(self.options, Mapping):
            raise InputError(f"options must give a value to each name, not {self.options!r}")
        with suppress(UnavailableError):  # A solve will report that.
            _ = self.parameters

    @cached_property
    def parameters(self) -> list[Parameter]:
        backend = get_backend(self.backend)
        return [backend.parameter(str(name), value) for name, value in self.options.items()]

    @property
    def unsafe(self) -> list[str]:
        """The names of the parameters that may make the solver's bound false."""
        return list(having(Effect.UNSAFE, self.parameters))

    @property
    def threads(self) -> int | None:
        """The number of threads, if a native parameter sets it."""
        return next(map(int, having(Effect.THREADS, self.parameters).values()), None)

    def prepare(self) -> None:
        get_backend(self.backend).version()

    def check_out_licence(self) -> None:
        if isinstance(backend := get_backend(self.backend), Licensed):
            backend.check_out_licence()

    def solve(self, market: Market, budget: Budget) -> Answer:
        backend, started = get_backend(self.backend), time.monotonic()
        with tempfile.TemporaryDirectory(prefix="mindist-") as folder:
            path = Path(folder) / "model.lp"
            try:
                cap, started = backend.size_cap(), time.monotonic()
                program = call_until(budget.deadline, partial(self._write, market, path))
                size, columns = size_of(path), self.formulation.columns(program.model)
            except (DeadlinePassed, KeyboardInterrupt) as cause:
                seconds, interrupted = time.monotonic() - started, type(cause) is KeyboardInterrupt
                return Answer(None, None, seconds, None, OUT_OF_TIME_FOR_MODEL, interrupted)
            if not isinstance(columns, Mapping):
                raise SolverError(f"columns() must return a dict, not {type(columns).__name__}")
            self._require_row_kinds(program.special_rows(path))
            if cap is not None and max(size.variables, size.rows) > cap:
                raise TooLargeError(
                    f"the model has {size.variables:,} variables and {size.rows:,} rows, and the "
                    f"{self.backend} licence allows {cap:,} of each; use a full licence or "
                    "another backend"
                )
            start = program.values_of(top_trading_cycles(market)) if self.warm_start else {}
            build_seconds = time.monotonic() - started
            output = self._run(program, path, start, budget)
        if output.values is None and output.ending in _ERRORS and not output.is_interrupted:
            raise _ERRORS[output.ending](output.message)
        assignment = None if output.values is None else program.assignment_of(output.values)
        bound, message = self._bound(program, market, output, assignment)
        columns = {"nodes": output.nodes, **columns}
        return Answer(
            assignment, bound, build_seconds, size, message, output.is_interrupted, columns
        )

    def relaxation_bound(self, market: Market, deadline: float) -> float | None:
        """The least cost in the LP relaxation. HiGHS finds it, whatever the backend is."""
        with tempfile.TemporaryDirectory(prefix="mindist-") as folder, suppress(DeadlinePassed):
            path = Path(folder) / "model.lp"
            precision = call_until(deadline, partial(self._write, market, path)).precision
            if (optimum := relaxation_bound(path, deadline)) is not None:
                return optimum * precision.scale + precision.offset
        return None

    def _require_row_kinds(self, rows: Mapping[str, str]) -> None:
        """Refuse a model that the backend would reject without a reason, or misread in silence."""
        for kind, row in rows.items():
            if kind not in get_backend(self.backend).row_kinds:
                others = [name for name, backend in BACKENDS.items() if kind in backend.row_kinds]
                raise UnavailableError(
                    f"the backend {self.backend} takes no {kind} rows, such as {row}; "
                    f"these do: {', '.join(others)}"
                )

    def _write(self, market: Market, path: Path) -> Program:
        tolerances = map(float, having(Effect.TOLERANCE, self.parameters).values())
        least = 0 if get_backend(self.backend).sets_tolerance else USUAL_TOLERANCE
        program = Program(self.formulation, market, max([least, *tolerances]))
        program.minimise(in_costs=False)
        program.write(path)
        return program

    def _run(
        self, program: Program, path: Path, start: Mapping[str, float], budget: Budget
    ) -> SolverOutput:
        precision, log = program.precision, path.with_suffix(".log")
        has_bounds, pass_on_log = not self.unsafe, _follower(log)

        def report(bound: float, objective: float) -> None:
            pass_on_log()
            # Callers of these methods may rely on both bounds being numbers.
            if (upper := precision.at_most(objective)) is not None:
                lower = precision.at_least(min(bound, objective)) if has_bounds else None
                budget.report(lower or 0, upper)

        if (precision.scale, precision.offset) != (1, 0):
            _log.info(
                "the cost is %d × the objective below + %.15g", precision.scale, precision.offset
            )
        job = Job(
            path,
            budget.deadline,
            threads=self.threads or budget.threads,
            seed=budget.seed,
            start=start,
            tolerance=precision.tolerance,
            parameters=self.parameters,
            log=log if _log.isEnabledFor(logging.INFO) else None,
            report=report,
            pyomo_model=program.model,
            pyomo_variables=program.variables,
        )
        try:
            return get_backend(self.backend).solve(job)
        finally:
            pass_on_log()

    def _bound(
        self, program: Program, market: Market, output: SolverOutput, assignment: IntArray | None
    ) -> tuple[int | None, str]:
        """The lower bound that counts, and what the user should know about it."""
        precision = program.precision
        if names := self.unsafe:
            caveat = (
                f"the solver's bound does not count, as {' and '.join(names)} may make it false"
            )
            return None, "; ".join(filter(None, [output.message, caveat]))
        if output.bound == math.inf:
            # An efficient assignment always exists, so `solve` will call this claim wrong.
            return 2 * int(market.highest_total_cost) + 1, output.message
        lower, reach = precision.at_least(output.bound), precision.at_most(output.bound)
        if output.values is None or assignment is None or lower is None or reach is None:
            return lower, output.message
        # `total_cost` would take the assignment for valid, but it has yet to be checked.
        cost = int(market.cost[market.target == assignment[market.owner]].sum())
        claimed = program.objective_at(output.values)
        # Other variables may overstate an incumbent's cost, but not at a proved optimum.
        if claimed < cost - precision.slack or (cost <= lower and claimed > cost + precision.slack):
            cause = f"its objective is {claimed:.15g} for an allocation that costs {cost}"
            return None, f"the solver's bound does not count, as {cause}"
        return lower, output.message or (_TOO_FINE if lower < cost <= reach else "")


def _follower(path: Path) -> Callable[[], None]:
    """A function that logs the whole lines that the file has gained since its last call."""
    position = 0

    def pass_on() -> None:
        nonlocal position
        if _log.isEnabledFor(logging.INFO) and path.exists():
            with path.open("rb") as file:
                file.seek(position)
                lines, end, _ = file.read().rpartition(b"\n")
            if end:
                position += len(lines) + 1
                _log.info("%s", lines.decode(errors="replace"))

    return pass_on
