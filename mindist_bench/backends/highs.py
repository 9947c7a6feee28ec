"""HiGHS."""

import math

import numpy as np

from mindist_bench.backends.protocol import Job, Outcome, import_solver


class Highs:
    def version(self) -> str:
        return str(import_solver("highspy").Highs().version())

    def size_cap(self) -> None:
        return None

    def solve(self, job: Job) -> Outcome:
        highspy = import_solver("highspy")
        # Otherwise HiGHS keeps the first thread count that this process gave it.
        highspy.Highs.resetGlobalScheduler(True)
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", job.threads)
        solver.setOptionValue("random_seed", job.seed)
        solver.setOptionValue("mip_rel_gap", 0.0)
        solver.readModel(str(job.model))
        names = solver.getLp().col_names_
        if job.start:
            columns = [at for at, name in enumerate(names) if name in job.start]
            values = [float(job.start[names[at]]) for at in columns]
            solver.setSolution(len(columns), np.array(columns, dtype=np.int32), np.array(values))
        solver.setOptionValue("time_limit", job.seconds_left)
        solver.run()
        status, info, statuses = solver.getModelStatus(), solver.getInfo(), highspy.HighsModelStatus
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
            return Outcome(None, math.inf)
        if status not in (statuses.kOptimal, statuses.kTimeLimit):
            raise RuntimeError(f"HiGHS stopped: {solver.modelStatusToString(status)}")
        # Stopped before the search, HiGHS leaves a bound of 0 that it never proved.
        bound = info.mip_dual_bound if info.mip_node_count >= 0 else -math.inf
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Outcome(None, bound)
        return Outcome(dict(zip(names, solver.getSolution().col_value, strict=True)), bound)
