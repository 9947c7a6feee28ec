"""SCIP, whose branch and bound runs on one thread."""

import math

from mindist_bench.backends.protocol import Job, Outcome, import_solver


class Scip:
    def version(self) -> str:
        model = import_solver("pyscipopt").Model()
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def size_cap(self) -> None:
        return None

    def solve(self, job: Job) -> Outcome:
        model = import_solver("pyscipopt").Model()
        model.hideOutput()
        model.readProblem(str(job.model))
        if job.start:
            start = model.createPartialSol()
            for variable in model.getVars():
                if variable.name in job.start:
                    model.setSolVal(start, variable, job.start[variable.name])
            model.addSol(start)
        model.setParams(
            {
                "lp/threads": min(job.threads, 64),
                "randomization/randomseedshift": job.seed,
                "limits/gap": 0.0,
                "limits/time": job.seconds_left,
            }
        )
        model.optimize()
        status = model.getStatus()
        if status == "userinterrupt":
            raise KeyboardInterrupt
        if status in ("infeasible", "inforunbd"):
            return Outcome(None, math.inf)
        if status not in ("optimal", "timelimit"):
            raise RuntimeError(f"SCIP stopped with status {status}")
        bound = model.getDualbound()
        values = {v.name: model.getVal(v) for v in model.getVars()} if model.getNSols() else None
        return Outcome(values, -math.inf if model.isInfinity(-bound) else bound)
