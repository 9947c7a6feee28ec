"""Solving a formulation on a backend: build the model, write an LP file, and read the answer."""

import logging
import math
import operator
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from mindist_bench.backends.highs import relaxation_bound
from mindist_bench.backends.parameters import Effect, Parameter, having
from mindist_bench.backends.protocol import USUAL_TOLERANCE, Ending, Job, SolverOutput
from mindist_bench.backends.registry import BACKENDS, get_backend
from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.methods.milp.head_start import (
    Reduced,
    find_start,
    load_presolve,
    presolved,
    pruned,
)
from mindist_bench.methods.milp.program import Program, size_of
from mindist_bench.methods.milp.separation import Separator, has_lazy_rows, solve_in_rounds
from mindist_bench.problem.errors import (
    InputError,
    SolverError,
    TooLargeError,
    UnavailableError,
    require_flag,
)
from mindist_bench.problem.market import IntArray, Market
from mindist_bench.problem.method import OUT_OF_TIME_FOR_MODEL, Answer, Budget, Licensed, Method
from mindist_bench.processes.deadlines import DeadlinePassed, call_until

LAZY_ROWS = "lazy_rows"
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
        warm_start: the method that finds the solver's start. `True` stands for TTC.
        options: the solver's native parameters, by name.
        presolve: whether `auto`'s presolve runs first.
    """

    formulation: Formulation
    backend: str = "highs"
    warm_start: bool | str = False
    options: Mapping[str, object] = field(default_factory=dict)
    presolve: bool = False

    def __post_init__(self) -> None:
        get_backend(self.backend)
        require_flag("presolve", self.presolve)
        _ = self._starter
        if self.has_lazy_rows and self.formulation.separates_fractional not in (
            False,
            True,
            "root",
        ):
            given = self.formulation.separates_fractional
            raise InputError(f"separates_fractional must be true, false or root, not {given!r}")
        if not isinstance(self.options, Mapping):
            raise InputError(f"options must give a value to each name, not {self.options!r}")
        with suppress(UnavailableError):  # A solve will report that.
            _ = self.parameters

    @cached_property
    def parameters(self) -> list[Parameter]:
        backend = get_backend(self.backend)
        return [backend.parameter(str(name), value) for name, value in self.options.items()]

    @cached_property
    def _starter(self) -> Method | None:
        from mindist_bench.methods.registry import make_method  # The registry makes this class.

        if not isinstance(self.warm_start, bool | str):
            raise InputError(f"warm_start must be true, false or a method, not {self.warm_start!r}")
        if self.warm_start is False:
            return None
        starter = make_method("ttc" if self.warm_start is True else self.warm_start)
        if not hasattr(starter, "solve"):
            raise InputError(f"warm_start: the method {self.warm_start!r} needs priorities")
        return starter

    @cached_property
    def has_lazy_rows(self) -> bool:
        return has_lazy_rows(self.formulation)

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
        getattr(self._starter, "prepare", lambda: None)()
        if self.presolve:
            load_presolve()

    def check_out_licence(self) -> None:
        if isinstance(backend := get_backend(self.backend), Licensed):
            backend.check_out_licence()

    def solve(self, market: Market, budget: Budget) -> Answer:
        backend, started = get_backend(self.backend), time.monotonic()
        with tempfile.TemporaryDirectory(prefix="mindist-") as folder:
            path = Path(folder) / "model.lp"
            try:
                cap, started = backend.size_cap(), time.monotonic()
                reduced, program = self._build(market, path, budget.deadline)
                if program is None:  # Presolve has left no agent.
                    return Answer(reduced.widen(reduced.market.endowment), reduced.offset)
                size, columns = size_of(path), self.formulation.columns(program.model)
                if not isinstance(columns, Mapping):
                    raise SolverError(f"columns() must return a dict, not {type(columns).__name__}")
                self._require_row_kinds(program.special_rows())
                if cap is not None and max(size.variables, size.rows) > cap:
                    raise TooLargeError(
                        f"the model has {size.variables:,} variables and {size.rows:,} rows, and "
                        f"the {self.backend} licence allows {cap:,} of each; use a full licence "
                        "or another backend"
                    )
                build_seconds = time.monotonic() - started
                starter = self._starter
                start = None if starter is None else find_start(starter, reduced.market, budget)
            except (DeadlinePassed, KeyboardInterrupt) as cause:
                seconds, interrupted = time.monotonic() - started, type(cause) is KeyboardInterrupt
                return Answer(None, None, seconds, None, OUT_OF_TIME_FOR_MODEL, interrupted)
            answer = self._search(reduced, program, path, start, budget)
        columns = {**answer.columns, **columns}
        return replace(answer, build_seconds=build_seconds, model_size=size, columns=columns)

    def relaxation_bound(self, market: Market, deadline: float) -> float | None:
        """Find the least cost in the LP relaxation, by HiGHS. It has none of the lazy rows."""
        with tempfile.TemporaryDirectory(prefix="mindist-") as folder, suppress(DeadlinePassed):
            path = Path(folder) / "model.lp"
            reduced, program = self._build(market, path, deadline)
            if program is None:
                return reduced.offset
            if (optimum := relaxation_bound(path, deadline)) is not None:
                return optimum * program.precision.scale + program.precision.offset + reduced.offset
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

    def _build(self, market: Market, path: Path, deadline: float) -> tuple[Reduced, Program | None]:
        """Presolve the market if that is asked for, and write the model of what is left."""
        reduced = presolved(market) if self.presolve else Reduced(market)
        if self.presolve and reduced.market.num_agents == 0:
            return reduced, None
        try:
            return reduced, call_until(deadline, partial(self._write, reduced, path))
        except InputError:
            if not self.presolve:
                raise
        reduced = pruned(market)
        return reduced, call_until(deadline, partial(self._write, reduced, path))

    def _write(self, reduced: Reduced, path: Path) -> Program:
        tolerances = map(float, having(Effect.TOLERANCE, self.parameters).values())
        least = 0 if get_backend(self.backend).sets_tolerance else USUAL_TOLERANCE
        program = Program(self.formulation, reduced.market, max([least, *tolerances]))
        program.fix_to_zero(reduced.impossible)
        program.minimise(in_costs=False)
        program.write(path)
        if self.has_lazy_rows:
            program.write_all_variables(path)
        return program

    def _search(
        self, reduced: Reduced, program: Program, path: Path, start: IntArray | None, budget: Budget
    ) -> Answer:
        """Run the solver. Its answer is never worse than the start that a method has found."""
        market, notes, values = reduced.market, [], program.given_start()
        if start is not None:
            notes += ["the values set on x are not used, as warm_start is set"] * bool(values)
            values = program.values_of(start)
        at_start = math.inf if start is None else market.total_cost(start)
        separator = None
        if self.has_lazy_rows:
            separator = Separator(self.formulation, market, program, budget.deadline)
        output = self._run(program, path, values, budget, separator, at_start, reduced.offset)
        if separator is not None and separator.failure is not None:
            raise separator.failure
        assignment = None if output.values is None else program.assignment_of(output.values)
        bound, message = self._bound(program, market, output, assignment)
        if assignment is None or _cost(market, assignment) > at_start:
            assignment = start
        if assignment is None and output.ending in _ERRORS and not output.is_interrupted:
            raise _ERRORS[output.ending](output.message)
        return Answer(
            None if assignment is None else reduced.widen(assignment),
            None if bound is None else bound + reduced.offset,
            message="; ".join(filter(None, [message, *notes])),
            interrupted=output.is_interrupted,
            columns={"nodes": output.nodes}
            | ({LAZY_ROWS: len(separator.rows)} if separator else {}),
        )

    def _run(
        self,
        program: Program,
        path: Path,
        start: Mapping[str, float],
        budget: Budget,
        separator: Separator | None,
        at_start: float,
        offset: int,
    ) -> SolverOutput:
        precision, log = program.precision, path.with_suffix(".log")
        has_bounds, pass_on_log = not self.unsafe, _follower(log)

        def costs(bound: float, objective: float) -> tuple[int, float]:
            lower = precision.at_least(min(bound, objective)) if has_bounds else None
            reached = precision.at_most(objective)
            upper = at_start if reached is None else min(at_start, reached)
            return int(min(lower or 0, upper)), upper

        def report(bound: float, objective: float) -> None:
            pass_on_log()
            # Callers of these methods may rely on both bounds being numbers.
            lower, upper = costs(bound, objective)
            if upper < math.inf:
                budget.report(lower + offset, int(upper) + offset)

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
            priorities=program.priorities(),
            separate=separator,
            separates_fractional=bool(separator) and self.formulation.separates_fractional,
            has_quadratic_rows=program.has_quadratic_rows,
        )
        backend = get_backend(self.backend)
        try:
            if separator is None or backend.has_callbacks:
                return backend.solve(job)
            return solve_in_rounds(backend, job, program, lambda *both: operator.ge(*costs(*both)))
        finally:
            pass_on_log()

    def _bound(
        self, program: Program, market: Market, output: SolverOutput, assignment: IntArray | None
    ) -> tuple[int | None, str]:
        """Derive the lower bound that counts, and what the user should know about it."""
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
        cost = _cost(market, assignment)
        claimed = program.objective_at(output.values)
        # Other variables may overstate an incumbent's cost, but not at a proved optimum.
        if claimed < cost - precision.slack or (cost <= lower and claimed > cost + precision.slack):
            cause = f"its objective is {claimed:.15g} for an allocation that costs {cost}"
            return None, f"the solver's bound does not count, as {cause}"
        return lower, output.message or (_TOO_FINE if lower < cost <= reach else "")


def _cost(market: Market, assignment: IntArray) -> int:
    """Add up an assignment's costs. `total_cost` would take it for valid, but it is unchecked."""
    return int(market.cost[market.target == assignment[market.owner]].sum())


def _follower(path: Path) -> Callable[[], None]:
    """Make a function that logs the whole lines that the file has gained since its last call."""
    position = 0

    def pass_on() -> None:
        nonlocal position
        if _log.isEnabledFor(logging.INFO) and path.exists():
            position = position if path.stat().st_size >= position else 0  # A new round's log.
            with path.open("rb") as file:
                file.seek(position)
                lines, end, _ = file.read().rpartition(b"\n")
            if end:
                position += len(lines) + 1
                _log.info("%s", lines.decode(errors="replace"))

    return pass_on
