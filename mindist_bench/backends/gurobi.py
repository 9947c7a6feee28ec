"""Gurobi, under the size-limited licence that comes with pip or under a full one."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mindist_bench.backends.protocol import Job, Outcome, import_solver
from mindist_bench.backends.watching import Standing, watch
from mindist_bench.problem.errors import UnavailableError

_PIP_LICENCE_CAP = 2000


class Gurobi:
    def version(self) -> str:
        with _environment() as (gurobipy, _):
            return ".".join(map(str, gurobipy.gurobi.version()))

    def size_cap(self) -> int | None:
        with _environment() as (gurobipy, env), gurobipy.Model(env=env) as probe:
            probe.addVars(_PIP_LICENCE_CAP + 1)
            try:
                probe.optimize()
            except gurobipy.GurobiError as error:
                if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                    raise
                return _PIP_LICENCE_CAP
        return None

    def solve(self, job: Job) -> Outcome:
        return watch(_search, job)


def _search(job: Job, standing: Standing) -> Outcome:
    with _environment() as (gurobipy, env), gurobipy.read(str(job.model), env) as model:
        grb, variables = gurobipy.GRB, model.getVars()
        names = model.getAttr("VarName", variables)

        def listen(_: object, where: int) -> None:
            if where == grb.Callback.MIP:
                bound = model.cbGet(grb.Callback.MIP_OBJBND)
                standing.bound = bound if abs(bound) < grb.INFINITY else -math.inf
            elif where == grb.Callback.MIPSOL:
                values = dict(zip(names, model.cbGetSolution(variables), strict=True))
                standing.offer(model.cbGet(grb.Callback.MIPSOL_OBJ), values)
            if standing.is_stopped:
                model.terminate()

        model.Params.Threads = job.threads
        model.Params.Seed = job.seed
        model.Params.MIPGap = 0
        if job.tolerance is not None:
            model.Params.IntFeasTol = model.Params.FeasibilityTol = job.tolerance
        for name, value in job.start.items():
            model.getVarByName(name).Start = value
        model.Params.TimeLimit = job.seconds_left
        model.optimize(listen)
        if model.Status in (grb.INFEASIBLE, grb.INF_OR_UNBD):
            return Outcome(None, math.inf)
        if model.Status not in (grb.OPTIMAL, grb.TIME_LIMIT, grb.INTERRUPTED):
            raise RuntimeError(f"Gurobi stopped with status {model.Status}")
        values = {v.VarName: v.X for v in variables} if model.SolCount else None
        bound = getattr(model, "ObjBound", -math.inf)
        return Outcome(values, bound, model.Status == grb.INTERRUPTED)


@contextmanager
def _environment() -> Iterator[tuple[Any, Any]]:
    gurobipy = import_solver("gurobipy")
    try:
        # Set any later, the flag would let the licence banner through to standard output.
        env = gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        raise UnavailableError(
            f"Gurobi has no valid licence ({error}); install one, or renew the free one with: "
            "pip install --upgrade gurobipy"
        ) from None
    with env:
        yield gurobipy, env
