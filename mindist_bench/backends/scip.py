"""SCIP, whose branch and bound runs on one thread."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from typing import Any

from mindist_bench.backends.background import SearchState, solve_in_background
from mindist_bench.backends.parameters import (
    CLOCK,
    THREADS,
    TIME_LIMIT,
    Parameter,
    Rules,
    bad_value,
    typed,
    unknown_parameter,
)
from mindist_bench.backends.protocol import (
    QUADRATIC,
    SOS,
    Ending,
    Job,
    Point,
    Row,
    SolverOutput,
    import_solver,
)

ENDINGS = {
    Ending.USUAL: ("optimal", "timelimit", "userinterrupt"),
    Ending.INFEASIBLE: ("infeasible", "inforunbd"),
    Ending.OTHER_LIMIT: (
        *("nodelimit", "totalnodelimit", "stallnodelimit", "gaplimit", "sollimit"),
        *("bestsollimit", "restartlimit", "primallimit", "duallimit"),
    ),
    Ending.MEMORY: ("memlimit",),
}

RULES = Rules(
    "SCIP",
    reserved={
        "limits/time": TIME_LIMIT,
        "timing/clocktype": CLOCK,
        "timing/enabled": CLOCK,
        "lp/threads": THREADS,
        "misc/catchctrlc": "Ctrl-C as it is",
    },
    tolerances=["numerics/feastol", "numerics/dualfeastol"],
    harmless=r"""
        (limits | heuristics | branching | nodeselection | cutselection | estimation | history
            | randomization | memory | display | table | visual | timing | reading | write | iis
            | parallel | concurrent | compression | pricing | nlp | expr)/.*
        # In these groups some parameters loosen a check, or hand the search to another algorithm.
        | (?!.*(tol|epsilon|relaxamount|/check(rel|stab|prim|dualf|farkas)))
            (separating | presolving | propagating | conflict | lp | misc | nlhdlr
            | constraints(?!/(countsols|benders|exact)))/.*
        | numerics/(boundstreps|pseudocost\w+|recomputefac)
    """,
)
_LAST = -9_999_999


class Scip:
    row_kinds, sets_tolerance, has_callbacks = (QUADRATIC, SOS), True, True

    def version(self) -> str:
        model = import_solver("pyscipopt").Model()
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def size_cap(self) -> None:
        return None

    def parameter(self, name: str, value: object) -> Parameter:
        from pyomo.common.tee import redirect_fd

        model = import_solver("pyscipopt").Model()
        if name not in (known := model.getParams()):
            raise unknown_parameter("SCIP", name, known)
        RULES.refuse_reserved(name)
        setting = typed("SCIP", name, value, type(known[name]))
        try:
            # `redirectOutput` would hand all later errors to Python, and crash `optimizeNogil`.
            with redirect_fd(2):
                model.setParam(name, setting)
        except (ValueError, TypeError, OverflowError):
            raise bad_value("SCIP", name, value, "it is not among the allowed values") from None
        return RULES.judge(name, setting, known[name])

    def solve(self, job: Job) -> SolverOutput:
        return solve_in_background(_search, job)


def _search(job: Job, state: SearchState) -> SolverOutput:
    try:
        if job.has_quadratic_rows:
            return _thread_pool(os.getpid()).submit(_optimise, job, state).result()
        return _optimise(job, state)
    except Exception as error:
        if not str(error).startswith("SCIP"):  # its errors have no class of their own
            raise
        ending = Ending.MEMORY if isinstance(error, MemoryError) else Ending.FAILURE
        return SolverOutput.at(ending, state.values, state.bound, str(error))


@cache
def _thread_pool(process: int) -> ThreadPoolExecutor:
    """Make the threads that solve this process's quadratic models, and are used again.

    SCIP's automatic differentiation numbers each thread that calls it, and crashes after 64.
    """
    return ThreadPoolExecutor(max_workers=32)


def _optimise(job: Job, state: SearchState) -> SolverOutput:
    pyscipopt = import_solver("pyscipopt")
    model = pyscipopt.Model()
    model.hideOutput()
    if job.log is not None:
        model.setLogfile(str(job.log))
    model.readProblem(str(job.model))
    variables = {variable.name: variable for variable in model.getVars()}
    if job.start:
        is_whole = job.start.keys() >= variables.keys()
        start = model.createSol() if is_whole else model.createPartialSol()
        for name, value in job.start.items():
            model.setSolVal(start, variables[name], value)
        model.addSol(start)
    for name, priority in job.priorities.items():
        model.chgVarBranchPriority(variables[name], priority)

    def bound() -> float:
        figure: float = model.getDualbound()
        return -math.inf if model.isInfinity(abs(figure)) else figure

    def best() -> dict[str, float]:
        solution = model.getBestSol()
        return {name: model.getSolVal(solution, variable) for name, variable in variables.items()}

    def listen(_: object, event: Any) -> None:
        if event.getType() == events.BESTSOLFOUND:
            state.offer(model.getSolObjVal(model.getBestSol()), best())
        elif not has_ended:
            state.note_bound(bound())
        if state.is_stopped:
            stop()

    def stop() -> None:
        if model.getStage() != pyscipopt.SCIP_STAGE.INITSOLVE:  # There SCIP fails if it is asked.
            model.interruptSolve()

    events, has_ended = pyscipopt.SCIP_EVENTTYPE, False
    model.attachEventHandlerCallback(listen, [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED])
    if job.tolerance is not None:
        model.setParam("numerics/feastol", job.tolerance)
    model.setParams(
        {
            "lp/threads": min(job.threads, 64),
            "randomization/randomseedshift": job.seed,
            "limits/gap": 0.0,
            "limits/time": job.seconds_left,
            "misc/catchctrlc": False,  # its own handler writes to standard output
        }
    )
    if job.separate is not None:
        _enforce_lazy_rows(model, variables, job, state)
    model.setParams({name: setting for name, setting, _ in job.parameters})
    state.stop = stop
    model.optimizeNogil()
    has_ended = True  # Freeing the open nodes raises SCIP's bound, up to the incumbent's value.
    status, values = model.getStatus(), best() if model.getNSols() else None
    message = f"SCIP stopped with the status '{status}'"
    output = SolverOutput.at(Ending.of(status, ENDINGS), values, bound(), message)
    nodes = model.getNTotalNodes()
    # Otherwise the garbage collector frees the tree and runs our callbacks, during a later solve.
    model.freeTransform()
    return replace(output, nodes=nodes)


def _enforce_lazy_rows(model: Any, variables: dict[str, Any], job: Job, state: SearchState) -> None:
    """Add a constraint handler that calls the job's `separate`, after all other checks."""
    pyscipopt = import_solver("pyscipopt")
    results = pyscipopt.SCIP_RESULT

    def rows_at(solution: Any, point: Point) -> list[Row]:
        values = {name: model.getSolVal(solution, one) for name, one in variables.items()}
        rows = state.lazy_rows(job, values, point)
        if state.is_void:
            state.stop()
        return rows

    class LazyRows(pyscipopt.Conshdlr):  # type: ignore[name-defined, misc]
        def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
            is_rejected = rows_at(solution, Point.CANDIDATE) or state.is_void
            return {"result": results.INFEASIBLE if is_rejected else results.FEASIBLE}

        def consenfolp(self, *_: Any) -> dict[str, Any]:
            rows = rows_at(None, Point.INTEGRAL)
            for names, factors, least, most in rows:
                left = pyscipopt.quicksum(
                    f * variables[n] for n, f in zip(names, factors, strict=True)
                )
                model.addCons(left == most if least == most else left <= most, removable=True)
            return {"result": results.CONSADDED if rows else results.FEASIBLE}

        def consenfops(self, *_: Any) -> dict[str, Any]:
            return self.consenfolp()

        def conssepalp(self, *_: Any) -> dict[str, Any]:
            rows, is_infeasible = rows_at(None, Point.FRACTIONAL), False
            for names, factors, least, most in rows:
                lhs = least if math.isfinite(least) else None
                cut = model.createEmptyRowUnspec(lhs=lhs, rhs=most, local=False, removable=True)
                model.cacheRowExtensions(cut)
                for name, factor in zip(names, factors, strict=True):
                    model.addVarToRow(cut, variables[name], factor)
                model.flushRowExtensions(cut)
                is_infeasible |= model.addCut(cut)
                model.addPoolCut(cut)
                model.releaseRow(cut)
            found = results.SEPARATED if rows else results.DIDNOTFIND
            return {"result": results.CUTOFF if is_infeasible else found}

        def conslock(self, constraint: Any, kind: Any, up: int, down: int) -> None:
            for variable in variables.values():
                model.addVarLocksType(variable, kind, up + down, up + down)

    # With SCIP's own cuts, which see only a part of the rows, `lazy` takes three times as long.
    model.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.includeConshdlr(
        LazyRows(),
        "lazy",
        "the rows of a formulation's separate()",
        chckpriority=_LAST,
        enfopriority=_LAST,
        sepapriority=100,
        sepafreq={False: -1, "root": 0, True: 1}[job.separates_fractional],
        needscons=False,
    )
    # These reductions take the rows for complete, and could cut off the optimum.
    model.setParams({"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False})
    model.setParam("misc/usesymmetry", 0)
