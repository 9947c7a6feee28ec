"""SCIP, whose branch and bound runs on one thread."""

import io
import math
from contextlib import redirect_stderr
from dataclasses import replace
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
from mindist_bench.backends.protocol import QUADRATIC, SOS, Ending, Job, SolverOutput, import_solver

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


class Scip:
    row_kinds, sets_tolerance = (QUADRATIC, SOS), True

    def version(self) -> str:
        model = import_solver("pyscipopt").Model()
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def size_cap(self) -> None:
        return None

    def parameter(self, name: str, value: object) -> Parameter:
        model = import_solver("pyscipopt").Model()
        model.redirectOutput()  # It would print its errors past `hideOutput`.
        if name not in (known := model.getParams()):
            raise unknown_parameter("SCIP", name, known)
        RULES.refuse_reserved(name)
        setting = typed("SCIP", name, value, type(known[name]))
        try:
            with redirect_stderr(io.StringIO()):
                model.setParam(name, setting)
        except (ValueError, TypeError, OverflowError):
            raise bad_value("SCIP", name, value, "it is not among the allowed values") from None
        return RULES.judge(name, setting, known[name])

    def solve(self, job: Job) -> SolverOutput:
        return solve_in_background(_search, job)


def _search(job: Job, state: SearchState) -> SolverOutput:
    try:
        return _optimise(job, state)
    except Exception as error:
        if not str(error).startswith("SCIP"):  # its errors have no class of their own
            raise
        ending = Ending.MEMORY if isinstance(error, MemoryError) else Ending.FAILURE
        return SolverOutput.at(ending, state.values, state.bound, str(error))


def _optimise(job: Job, state: SearchState) -> SolverOutput:
    pyscipopt = import_solver("pyscipopt")
    model = pyscipopt.Model()
    model.hideOutput()
    if job.log is not None:
        model.setLogfile(str(job.log))
    model.readProblem(str(job.model))
    variables = {variable.name: variable for variable in model.getVars()}
    if job.start:
        start = model.createPartialSol()
        for name, value in job.start.items():
            model.setSolVal(start, variables[name], value)
        model.addSol(start)

    def bound() -> float:
        figure: float = model.getDualbound()
        return -math.inf if model.isInfinity(abs(figure)) else figure

    def best() -> dict[str, float]:
        solution = model.getBestSol()
        return {name: model.getSolVal(solution, variable) for name, variable in variables.items()}

    def listen(_: object, event: Any) -> None:
        if event.getType() == events.BESTSOLFOUND:
            state.offer(model.getSolObjVal(model.getBestSol()), best())
        else:
            state.bound = bound()
        if state.is_stopped:
            model.interruptSolve()

    events = pyscipopt.SCIP_EVENTTYPE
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
    model.setParams({name: setting for name, setting, _ in job.parameters})
    state.stop = model.interruptSolve
    model.optimizeNogil()
    status, values = model.getStatus(), best() if model.getNSols() else None
    message = f"SCIP stopped with the status '{status}'"
    output = SolverOutput.at(Ending.of(status, ENDINGS), values, bound(), message)
    return replace(output, nodes=model.getNTotalNodes())
