"""Gurobi, under the size-limited evaluation licence that comes with pip or under a full one."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mindist_bench.backends.background import SearchState, solve_in_background
from mindist_bench.backends.gurobi_environment import borrowed, text_of
from mindist_bench.backends.parameters import (
    LOG,
    THREADS,
    TIME_LIMIT,
    Parameter,
    ReservedError,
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
    SolverOutput,
    import_solver,
)

ENDINGS = {
    Ending.USUAL: ("OPTIMAL", "TIME_LIMIT", "INTERRUPTED"),
    Ending.INFEASIBLE: ("INFEASIBLE", "INF_OR_UNBD"),
    Ending.OTHER_LIMIT: (
        *("CUTOFF", "ITERATION_LIMIT", "NODE_LIMIT", "SOLUTION_LIMIT"),
        *("USER_OBJ_LIMIT", "WORK_LIMIT"),
    ),
    Ending.MEMORY: ("MEM_LIMIT",),
}

RULES = Rules(
    "Gurobi",
    reserved={
        "TimeLimit": TIME_LIMIT,
        "Threads": THREADS,
        "ThreadLimit": THREADS,
        **dict.fromkeys(["OutputFlag", "LogToConsole", "LogFile"], LOG),
    },
    tolerances=["IntFeasTol", "FeasibilityTol", "OptimalityTol"],
    harmless=r"""
        \w*Cuts | \w+Passes | \w*Method | \w+Focus | \w+Nodes | Pre(?!SOS\dBigM)\w+ | Agg\w+
        | Heuristics | RINS | NoRel\w+ | NLPHeur | PDHG(MIPHeur\w+|GPU) | PartitionPlace
        | MIPGap(Abs)? | Best(Obj|Bd)Stop | ImproveStart\w+ | Start(Node|Time|Work)Limit
        | (Node|Iteration|Work|Mem|SoftMem|Solution)Limit | NodefileStart | Pool\w+ | Tune\w+
        | BranchDir | VarBranch | Symmetry | Disconnected | DualReductions | LazyConstraints | OBBT
        | Bar(Correctors|Homogeneous|Order|ConvTol|IterLimit) | Crossover\w* | DegenMoves
        | Sifting | SimplexPricing | NormAdjust | NetworkAlg | Quad | ScaleFlag | MarkowitzTol
        | PerturbValue | LPWarmStart | ConcurrentMIP | Seed | DisplayInterval | InfUnbdInfo
        | NonConvex | QCPDual | Func\w+ | FeasRelaxBigM | MultiObjPre | \w+Number | UpdateMode
        | FixVarsInIndicators | InheritParams | JSONSolDetail | SolutionTarget
    """,
)


class Gurobi:
    row_kinds, sets_tolerance, has_callbacks = (QUADRATIC, SOS), True, True

    def version(self) -> str:
        return ".".join(map(str, import_solver("gurobipy").gurobi.version()))

    def check_out_licence(self) -> None:
        with borrowed():
            pass

    def size_cap(self) -> int | None:
        """Return the licence's limit on variables and rows, if it has one.

        A process that only asks, such as one that plans a run, is left holding no licence.
        """
        with borrowed(keep=False) as environment:
            return environment.size_cap

    def parameter(self, name: str, value: object) -> Parameter:
        gurobipy = import_solver("gurobipy")
        known = {own.lower(): own for own in dir(gurobipy.GRB.Param) if own[0].isupper()}
        if name.lower() not in known:
            raise unknown_parameter("Gurobi", name, known.values())
        RULES.refuse_reserved(name := known[name.lower()])
        with gurobipy.Env(empty=True) as env:  # It is never started, so it needs no licence.
            env.setParam("OutputFlag", 0)
            if isinstance(default := env.getParam(name), str):
                cause = "files and servers cannot be set here"
                raise ReservedError(str(bad_value("Gurobi", name, value, cause)))
            number = typed("Gurobi", name, value, type(default))
            with suppress(gurobipy.GurobiError, OverflowError):
                env.setParam(name, number)
            if env.getParam(name) != number:  # Gurobi moves a value into its range.
                raise bad_value("Gurobi", name, value, "it is not among the allowed values")
        return RULES.judge(name, number, default)

    def solve(self, job: Job) -> SolverOutput:
        return solve_in_background(_search, job)


def _search(job: Job, state: SearchState) -> SolverOutput:
    gurobipy = import_solver("gurobipy")
    try:
        with borrowed() as (env, _), gurobipy.read(str(job.model), env) as model:
            return _optimise(model, gurobipy, job, state)
    except gurobipy.GurobiError as error:
        codes = gurobipy.GRB.Error
        endings = {codes.OUT_OF_MEMORY: Ending.MEMORY, codes.SIZE_LIMIT_EXCEEDED: Ending.TOO_LARGE}
        ending, message = (
            endings.get(error.errno, Ending.FAILURE),
            f"Gurobi stopped: {text_of(error)}",
        )
        return SolverOutput.at(ending, state.values, state.bound, message)


def _optimise(model: Any, gurobipy: Any, job: Job, state: SearchState) -> SolverOutput:
    grb, variables = gurobipy.GRB, model.getVars()
    names = model.getAttr("VarName", variables)

    def finite(bound: float) -> float:
        return bound if abs(bound) < grb.INFINITY else -math.inf

    by_name = dict(zip(names, variables, strict=True))

    def add_lazy_rows(values: dict[str, float], point: Point) -> bool:
        rows = state.lazy_rows(job, values, point)
        for row in rows:
            left = gurobipy.LinExpr(list(row.factors), [by_name[name] for name in row.names])
            model.cbLazy(left, grb.EQUAL if row.least == row.most else grb.LESS_EQUAL, row.most)
        return bool(rows)

    def listen(_: object, where: int) -> None:
        if where == grb.Callback.MIP:
            state.note_bound(finite(model.cbGet(grb.Callback.MIP_OBJBND)))
            state.nodes = int(model.cbGet(grb.Callback.MIP_NODCNT))
        elif where == grb.Callback.MIPSOL:
            values = dict(zip(names, model.cbGetSolution(variables), strict=True))
            if not add_lazy_rows(values, Point.INTEGRAL):
                state.offer(model.cbGet(grb.Callback.MIPSOL_OBJ), values)
        elif (
            where == grb.Callback.MIPNODE
            and job.separates_fractional
            and not (
                job.separates_fractional == "root" and model.cbGet(grb.Callback.MIPNODE_NODCNT)
            )
            and model.cbGet(grb.Callback.MIPNODE_STATUS) == grb.OPTIMAL
        ):
            values = dict(zip(names, model.cbGetNodeRel(variables), strict=True))
            add_lazy_rows(values, Point.FRACTIONAL)
        if state.is_stopped:
            model.terminate()

    model.Params.Threads = job.threads
    model.Params.Seed = job.seed
    model.Params.MIPGap = 0
    if job.tolerance is not None:
        model.Params.IntFeasTol = model.Params.FeasibilityTol = job.tolerance
    for name, value in job.start.items():
        by_name[name].Start = value
    for name, priority in job.priorities.items():
        by_name[name].BranchPriority = priority
    for name, setting, _ in job.parameters:
        model.setParam(name, setting)
    if job.separate is not None:  # Otherwise presolve would take the rows for complete.
        model.Params.LazyConstraints = 1
    model.Params.TimeLimit = job.seconds_left
    if job.log is not None:
        model.Params.LogToConsole, model.Params.LogFile = 0, str(job.log)
        model.Params.OutputFlag = 1
    model.optimize(listen)
    statuses = {getattr(grb.Status, name): name for name in dir(grb.Status) if name.isupper()}
    status = statuses.get(model.Status, str(model.Status))
    outcome = SolverOutput.at(
        Ending.of(status, ENDINGS),
        {v.VarName: v.X for v in variables} if model.SolCount else None,
        finite(getattr(model, "ObjBound", -math.inf)),
        f"Gurobi stopped with the status {status}",
    )
    return replace(
        outcome, is_interrupted=status == "INTERRUPTED", nodes=int(getattr(model, "NodeCount", 0))
    )
