"""The backend for HiGHS, which also solves LP relaxations."""

import math
from collections import deque
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mindist_bench.backends.background import SearchState, solve_in_background
from mindist_bench.backends.parameters import (
    LOG,
    THREADS,
    TIME_LIMIT,
    Parameter,
    Rules,
    bad_value,
    typed,
    unknown_parameter,
)
from mindist_bench.backends.protocol import Ending, Job, SolverOutput, import_solver

ENDINGS = {
    Ending.USUAL: ("kOptimal", "kTimeLimit", "kInterrupt"),
    Ending.INFEASIBLE: ("kInfeasible", "kUnboundedOrInfeasible"),
    Ending.OTHER_LIMIT: (
        *("kObjectiveBound", "kObjectiveTarget", "kIterationLimit", "kSolutionLimit"),
        "kHighsInterrupt",
    ),
    Ending.MEMORY: ("kMemoryLimit",),
}

_MOST_INCUMBENTS = 30

RULES = Rules(
    "HiGHS",
    reserved={
        "time_limit": TIME_LIMIT,
        "threads": THREADS,
        **dict.fromkeys(["output_flag", "log_to_console", "log_file"], LOG),
    },
    tolerances=[f"{kind}_feasibility_tolerance" for kind in ("mip", "primal", "dual")],
    harmless=r"""
        presolve(_mode)? | solver | parallel | run_crossover | ranging | random_seed | hipo_\w+
        | objective_target | solver_select_strategy | mip_\w+ | simplex_(?!iteration)\w+
        | allowed_matrix_scale_factor | ipx_dualize_strategy | allow_unbounded_or_infeasible
        | pdlp_(?!iteration|optimality)\w+ | iis_\w+ | qp_\w+ | blend_multi_objectives
        | write_\w+ | solution_file | glpsol_\w+ | \w+_level | log_githash | timeless_log
    """,
)


class Highs:
    row_kinds, sets_tolerance, has_callbacks = (), True, False

    def version(self) -> str:
        return str(import_solver("highspy").Highs().version())

    def size_cap(self) -> None:
        return None

    def parameter(self, name: str, value: object) -> Parameter:
        highspy, solver = import_solver("highspy"), _silent_solver()
        status, default = solver.getOptionValue(name)
        if status != highspy.HighsStatus.kOk:
            known = (own for own in dir(highspy.HighsOptions) if not own.startswith("_"))
            raise unknown_parameter("HiGHS", name, known)
        RULES.refuse_reserved(name)
        setting = typed("HiGHS", name, value, type(default))
        if solver.setOptionValue(name, setting) != highspy.HighsStatus.kOk:
            raise bad_value("HiGHS", name, value, "it is not among the allowed values")
        return RULES.judge(name, setting, default)

    def solve(self, job: Job) -> SolverOutput:
        return solve_in_background(_search, job)


def relaxation_bound(model: Path, deadline: float) -> float | None:
    """Solve the file's LP relaxation. Return `None` if it has none, or the time runs out."""
    highspy, solver = import_solver("highspy"), _silent_solver()
    if solver.readModel(str(model)) == highspy.HighsStatus.kError:
        return None
    solver.setOptionValue("solve_relaxation", True)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("time_limit", Job(model, deadline).seconds_left)
    solver.run()
    highspy.Highs.resetGlobalScheduler(True)
    is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(solver.getInfo().objective_function_value) if is_solved else None


def _silent_solver() -> Any:
    solver = import_solver("highspy").Highs()
    solver.setOptionValue("output_flag", False)
    return solver


def _search(job: Job, state: SearchState) -> SolverOutput:
    highspy, solver = import_solver("highspy"), _silent_solver()
    if job.log is not None:
        solver.setOptionValue("log_to_console", False)
        solver.setOptionValue("output_flag", True)
        solver.setOptionValue("log_file", str(job.log))
    solver.setOptionValue("threads", job.threads)
    solver.setOptionValue("random_seed", job.seed)
    solver.setOptionValue("mip_rel_gap", 0.0)
    if job.tolerance is not None:
        solver.setOptionValue("mip_feasibility_tolerance", job.tolerance)
    for name, setting, _ in job.parameters:
        solver.setOptionValue(name, setting)
    if solver.readModel(str(job.model)) == highspy.HighsStatus.kError:
        return SolverOutput.at(Ending.FAILURE, None, -math.inf, "HiGHS cannot read the model")
    names = solver.getLp().col_names_
    if job.start:
        columns = [at for at, name in enumerate(names) if name in job.start]
        values = [float(job.start[names[at]]) for at in columns]
        solver.setSolution(len(columns), np.array(columns, dtype=np.int32), np.array(values))

    incumbents: deque[dict[str, float]] = deque(maxlen=_MOST_INCUMBENTS)

    def listen(event: Any) -> None:
        state.bound, state.nodes = event.data_out.mip_dual_bound, event.data_out.mip_node_count
        if state.is_stopped:
            event.interrupt()

    def keep(event: Any) -> None:
        values = dict(zip(names, event.data_out.mip_solution.tolist(), strict=True))
        state.offer(event.data_out.objective_function_value, values)
        incumbents.append(values)

    solver.cbMipInterrupt.subscribe(listen)
    solver.cbMipImprovingSolution.subscribe(keep)
    solver.setOptionValue("time_limit", job.seconds_left)
    solver.run()
    # Its workers belong to this thread, and on Windows must end before it does.
    highspy.Highs.resetGlobalScheduler(True)
    status, info = solver.getModelStatus(), solver.getInfo()
    is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
    output = SolverOutput.at(
        Ending.of(status.name, ENDINGS),
        dict(zip(names, solver.getSolution().col_value, strict=True)) if is_feasible else None,
        # Stopped before the search, HiGHS leaves a bound of 0 that it never proved.
        info.mip_dual_bound if info.mip_node_count >= 0 else -math.inf,
        f"HiGHS stopped with the status '{solver.modelStatusToString(status)}'",
    )
    return replace(output, nodes=max(0, info.mip_node_count), earlier=list(incumbents)[:-1])
