"""Any MILP solver that Pyomo can call, as the backend `pyomo:NAME`.

Pyomo has no general way to stop a solver, follow its progress, or check its parameters. So one of
our four solvers runs through its own backend. Any other runs in a child process, which is killed if
it overruns, and only its final answer counts.
"""

import logging
import math
import os
import tempfile
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from mindist_bench.backends.parameters import (
    THREADS,
    TIME_LIMIT,
    Effect,
    Parameter,
    ReservedError,
    Rules,
    bad_value,
    bound_within_gap,
    having,
    typed,
)
from mindist_bench.backends.protocol import (
    GRACE_SECONDS,
    POLL_SECONDS,
    QUADRATIC,
    SOS,
    Backend,
    Ending,
    Job,
    SolverOutput,
)
from mindist_bench.problem.errors import InputError, UnavailableError, did_you_mean
from mindist_bench.problem.method import Licensed
from mindist_bench.processes.forking import Parent, forked

PREFIX = "pyomo:"
ENDINGS = {
    Ending.USUAL: ("optimal", "globallyOptimal", "maxTimeLimit", "userInterrupt"),
    Ending.INFEASIBLE: ("infeasible", "infeasibleOrUnbounded"),
    Ending.OTHER_LIMIT: ("feasible", "maxIterations", "maxEvaluations", "intermediateNonInteger"),
}
_USUAL_GAP = 1e-4
"""The largest relative gap at which common solvers stop by default."""
_SAFE_SHARE = 0.99
_PROBE_SECONDS = 60
_ANY_SOLVER = Rules("", {}, (), harmless=r"(random_?)?seed")
_GLPK = _ANY_SOLVER._replace(
    harmless=r"""
        seed | mipgap | memlim | tmlim | (no)?(scale|steep|relax|presol|intopt) | flip | std | adv
        | bib | primal | dual | luf | btf | ft | cbg | cgr | first | last | mostf | drtom | pcost
        | [db]fs | best[pb] | binarize | fpump | proxy | gomory | mir | cover | clique | cuts
    """
)

_log = logging.getLogger("mindist_bench")


def require_known(name: str) -> None:
    import pyomo.environ as pyo

    # Pyomo takes any other name for a program that reads AMPL's format.
    if name not in (known := list(pyo.SolverFactory)) and not _is_available(name):
        raise InputError(f"Pyomo has no solver {name!r}{did_you_mean(name, known)}")


@dataclass(frozen=True)
class OwnSolver:
    """One of our four backends, under one of Pyomo's names for its solver.

    Users of Pyomo set the threads and the time limit by native parameters, so those are taken too.
    """

    backend: Backend
    sets_tolerance = True

    @property
    def row_kinds(self) -> Collection[str]:
        return self.backend.row_kinds

    @property
    def has_callbacks(self) -> bool:
        return self.backend.has_callbacks

    def version(self) -> str:
        return self.backend.version()

    def size_cap(self) -> int | None:
        return self.backend.size_cap()

    def check_out_licence(self) -> None:
        if isinstance(self.backend, Licensed):
            self.backend.check_out_licence()

    def parameter(self, name: str, value: object) -> Parameter:
        try:
            return self.backend.parameter(name, value)
        except ReservedError as error:
            if error.instead == TIME_LIMIT:
                return Parameter(name, typed("Pyomo", name, value, float), Effect.TIME_LIMIT)
            if error.instead == THREADS and int(threads := typed("Pyomo", name, value, int)) > 0:
                return Parameter(name, threads, Effect.THREADS)
            _note_once(f"{name}={value} is left out, as {error}")
            return Parameter(name, str(value), Effect.IGNORED)

    def solve(self, job: Job) -> SolverOutput:
        limits = map(float, having(Effect.TIME_LIMIT, job.parameters).values())
        deadline = min([job.deadline, *(time.monotonic() + limit for limit in limits)])
        taken = (Effect.THREADS, Effect.TIME_LIMIT, Effect.IGNORED)
        native = [one for one in job.parameters if one.effect not in taken]
        return self.backend.solve(replace(job, deadline=deadline, parameters=native))


@cache
def _note_once(text: str) -> None:
    _log.warning("note: %s", text)


@dataclass(frozen=True)
class PyomoSolver:
    """A solver of which we know only what Pyomo tells."""

    name: str
    sets_tolerance = has_callbacks = False

    @property
    def row_kinds(self) -> Collection[str]:
        has = getattr(_factory(self.name), "has_capability", lambda kind: True)
        return [
            kind for kind, key in [(QUADRATIC, "quadratic_constraint"), (SOS, "sos1")] if has(key)
        ]

    def version(self) -> str:
        if not _is_available(self.name):
            raise UnavailableError(f"Pyomo cannot find the solver {self.name}; install it")
        return _version(self.name)

    def size_cap(self) -> None:
        self.version()  # A missing solver is refused before a model is built.

    def parameter(self, name: str, value: object) -> Parameter:
        """Check a parameter by trying it on a tiny model, as Pyomo does not know their names."""
        self.version()
        if not isinstance(value, bool | int | float | str):
            raise bad_value(self.name, name, value, "it must be a number or a word")
        if isinstance(value, str):
            with suppress(ValueError):
                value = int(value) if value.lstrip("-").isdecimal() else float(value)
        parameter = (_GLPK if self.name == "glpk" else _ANY_SOLVER).judge(name, value)
        if name.lower() == "threads" and isinstance(value, int) and value > 0:
            parameter = Parameter(name, value, Effect.THREADS)
        if complaint := _complaint_about(self, parameter):
            raise InputError(f"{self.name} does not accept {name}={value}: {complaint}")
        return parameter

    def solve(self, job: Job) -> SolverOutput:
        import pyomo.environ as pyo

        interface = (
            pyo.SolverFactory.get_class(self.name) if self.name in pyo.SolverFactory else None
        )
        work = partial(self._solve_in_child, replace(job, report=lambda *bounds: None), interface)
        with forked(work, imports=[__name__, "pyomo.environ"]) as child:
            try:
                while not child.poll(POLL_SECONDS):
                    job.report(-math.inf, math.inf)
                    if time.monotonic() > job.deadline + GRACE_SECONDS:
                        return SolverOutput(None)
                output = child.recv()
            except KeyboardInterrupt:
                return SolverOutput(None, is_interrupted=True)
            except (EOFError, OSError):
                output = "it crashed"
        if isinstance(output, SolverOutput):
            return output
        return SolverOutput.at(Ending.FAILURE, None, -math.inf, f"{self.name} failed: {output}")

    def _solve_in_child(self, job: Job, interface: Any, parent: Parent) -> None:
        import pyomo.environ as pyo
        from pyomo.common.errors import ApplicationError
        from pyomo.common.tempfiles import TempfileManager

        # Solvers read settings from the working folder, and a killed one leaves its files behind.
        os.chdir(job.model.parent)
        TempfileManager.tempdir = str(job.model.parent)
        log = job.model.with_suffix(".log")
        with log.open("a", buffering=1) as file, _output_to(file):
            try:
                if interface is not None and self.name not in pyo.SolverFactory:  # a user's own
                    pyo.SolverFactory.register(self.name)(interface)
                solver = pyo.SolverFactory(self.name)
                if hasattr(solver, "set_instance"):
                    solver.set_instance(job.pyomo_model)
                for name, value, _ in job.parameters:
                    solver.options[name] = None if _is_flag(self.name, value) else value
                parent.send(self._call(solver, job))
            except Exception as error:  # Each of Pyomo's interfaces has errors of its own.
                # Of a program, Pyomo says only that it failed. Its own first lines say why.
                lines = log.read_text(errors="replace").splitlines()[:3]
                cause = " ".join(lines) if isinstance(error, ApplicationError) else ""
                parent.send(" ".join((cause or str(error)).split())[-300:])

    def _call(self, solver: Any, job: Job) -> SolverOutput:
        keywords: dict[str, Any] = {"timelimit": math.ceil(min(job.seconds_left, 1e6)) or 1}
        if job.start and getattr(solver, "warm_start_capable", lambda: False)():
            keywords["warmstart"] = True
            for name, value in job.start.items():
                job.pyomo_variables[name].value = value
        started = time.monotonic()
        results = solver.solve(job.pyomo_model, tee=True, load_solutions=False, **keywords)
        output = _read(results, job, self.name)
        # A solver may take an LP that its clock cuts short for infeasible, and claim a false proof.
        if time.monotonic() - started >= _SAFE_SHARE * keywords["timelimit"]:
            late = "" if output.bound == -math.inf else f"{self.name} ended too near the time limit"
            output = SolverOutput(output.values, message=late and f"{late} for its proof to count")
        return replace(output, nodes=_nodes(results))


def _read(results: Any, job: Job, solver: str) -> SolverOutput:
    import pyomo.environ as pyo

    status, model, values = str(results.solver.termination_condition), job.pyomo_model, None
    ending, bound = Ending.of(status, ENDINGS), -math.inf
    if len(results.solution) and status != "intermediateNonInteger":
        with suppress(ValueError):  # Pyomo refuses the solution of a solver that failed.
            model.solutions.load_from(results, default_variable_value=0)
            values = {name: variable.value or 0.0 for name, variable in job.pyomo_variables.items()}
    if values is not None and not _is_feasible(job, values):
        values = None
    if values is not None and status in ("optimal", "globallyOptimal"):
        # A gap of 0 does not lift a solver's other tolerances, so the usual gap is the least.
        gap = max([_USUAL_GAP, *(float(v) for name, v, _ in job.parameters if name == "mipgap")])
        objective = pyo.value(model.objective, exception=False) or 0.0
        bound = bound_within_gap(objective, gap, absolute=0)
    return SolverOutput.at(ending, values, bound, f"{solver} stopped with the status {status}")


def _is_feasible(job: Job, values: dict[str, float]) -> bool:
    """Tell whether the values are an incumbent.

    Without one, some solvers return a fractional point or zeros.
    """
    variables = job.pyomo_variables
    integers = [value for name, value in values.items() if variables[name].is_integer()]
    return any(integers) and all(abs(value - round(value)) < 1e-4 for value in integers)


def _nodes(results: Any) -> int | None:
    with suppress(AttributeError, TypeError, ValueError):
        return int(results.solver.statistics.branch_and_bound.number_of_created_subproblems) or None
    return None


def _is_flag(solver: str, value: object) -> bool:
    """Tell whether the value turns on a switch of GLPK, which Pyomo must be given as `None`."""
    return solver == "glpk" and str(value).lower() == "true"


@contextmanager
def _output_to(file: Any) -> Iterator[None]:
    for stream in (1, 2):
        os.dup2(file.fileno(), stream)
    with redirect_stdout(file), redirect_stderr(file):
        yield


def _factory(name: str) -> Any:
    import pyomo.environ as pyo

    log = logging.getLogger("pyomo.opt")
    usual, log.disabled = log.disabled, True  # It would print a traceback for a missing solver.
    try:
        return pyo.SolverFactory(name)
    finally:
        log.disabled = usual


def _is_available(name: str) -> bool:
    with suppress(Exception):  # Some interfaces raise errors of their own in spite of the flag.
        return bool(_factory(name).available(exception_flag=False))
    return False


@cache
def _version(name: str) -> str:
    version: Sequence[int] | None = _factory(name).version()
    return ".".join(map(str, version)) if version else "unknown"


@cache
def _complaint_about(solver: PyomoSolver, parameter: Parameter) -> str:
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Binary)
    model.row, model.objective = pyo.Constraint(expr=model.x >= 0.5), pyo.Objective(expr=model.x)
    with tempfile.TemporaryDirectory(prefix="mindist-") as folder:
        path, deadline = Path(folder, "model.lp"), time.monotonic() + _PROBE_SECONDS
        job = Job(path, deadline, parameters=[parameter], pyomo_model=model)
        output = solver.solve(job)
    return output.message.partition(f"{solver.name} failed: ")[2]
