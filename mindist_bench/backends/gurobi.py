"""Gurobi, under the size-limited licence that comes with pip or under a full one."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mindist_bench.backends.protocol import Job, Outcome, import_solver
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
        with _environment() as (gurobipy, env), gurobipy.read(str(job.model), env) as model:
            model.Params.Threads = job.threads
            model.Params.Seed = job.seed
            model.Params.MIPGap = 0
            for name, value in job.start.items():
                model.getVarByName(name).Start = value
            model.Params.TimeLimit = job.seconds_left
            model.optimize()
            if model.Status == gurobipy.GRB.INTERRUPTED:
                raise KeyboardInterrupt
            if model.Status in (gurobipy.GRB.INFEASIBLE, gurobipy.GRB.INF_OR_UNBD):
                return Outcome(None, math.inf)
            if model.Status not in (gurobipy.GRB.OPTIMAL, gurobipy.GRB.TIME_LIMIT):
                raise RuntimeError(f"Gurobi stopped with status {model.Status}")
            values = {v.VarName: v.X for v in model.getVars()} if model.SolCount else None
            return Outcome(values, getattr(model, "ObjBound", -math.inf))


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
