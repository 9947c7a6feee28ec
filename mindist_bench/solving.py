"""`solve`: run a method, check what it returns, and put that in the user's terms."""

import logging
import math
import reprlib
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Integral, Real

import numpy as np

from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.methods.registry import as_method, make_method, name_of
from mindist_bench.problem.check import check_assignment
from mindist_bench.problem.errors import (
    InputError,
    PrioritiesError,
    SolverError,
    TooLargeError,
    UnavailableError,
    described,
)
from mindist_bench.problem.idle_objects import Narrowing
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.method import (
    Answer,
    AnswerBesideTtc,
    Budget,
    Licensed,
    Method,
    StableMethod,
)
from mindist_bench.problem.moves import distance_of
from mindist_bench.problem.objectives import Objective, Welfare, count_moves, make_objective
from mindist_bench.problem.result import Progress, Result, Status

DEFAULT_TIME_LIMIT = 60.0
MAX_SEED = 2**30
_INTERRUPTED = "interrupted; this is the best allocation found so far"
_INTERRUPTED_EARLY = "interrupted before any allocation was found"

_log = logging.getLogger("mindist_bench")

_STATUS_OF = {
    TooLargeError: Status.TOO_LARGE,
    UnavailableError: Status.UNAVAILABLE,
    MemoryError: Status.MEMORY,
    SolverError: Status.ERROR,
}


def solve(
    instance: Instance,
    method: str | Method | Formulation = "auto",
    *,
    backend: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int = 1,
    seed: int = 0,
    at_most: int | None = None,
    objective: str = "fewest-moves",
    welfare: Welfare | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    options: Mapping[str, object] | None = None,
    presolve: bool | None = None,
    warm_start: bool | str | None = None,
) -> Result:
    """Find the best individually rational and Pareto-efficient allocation within the time limit.

    Where the instance has priorities, the allocation is stable instead of efficient.

    Args:
        instance: the problem.
        method: "auto", "paper", "compact", "lazy", "maxsat", "order-search", "local-search",
            "ttc", "cp-sat", "uwrmaxsat", "clingo", or a `Formulation` or `Method` of your own.
            Priorities are covered by "auto", which is then "object-proposing", and by
            "agent-proposing".
        backend: for a formulation: "gurobi", "cbc", "highs", "scip" or "pyomo:NAME".
        time_limit: in seconds of wall-clock time; `math.inf` for none. Checking out a solver's
            licence does not count.
        threads: how many cores to use.
        seed: for every random choice, such as the lottery that breaks ties in priority.
        at_most: stop once it is known whether this many moves suffice (DP-MINDIST), and say so
            in `Result.answer`. Every move then counts 1, whatever its moving cost.
        objective: "fewest-moves", "most-improved" or "welfare".
        welfare: `{(agent, object): value}` for the objective "welfare"; pairs left out count 0.
        on_progress: called with the next entry of `Result.trace` whenever a bound improves.
        options: the backend's native parameters, such as `{"MIPFocus": 2}`.
        presolve: whether the market is pruned and contracted first. By default our own searches do
            that, and formulations do not.
        warm_start: for a formulation, the name of the method that finds its start, or `True` for
            top trading cycles.

    Returns:
        The checked allocation with its prices and bounds, or a status that says why there is none.
        After Ctrl-C it has the best allocation so far.

    Raises:
        InputError: an argument is wrong, or the method does not cover the instance.
    """
    _validate_limits(time_limit, threads, seed, at_most)
    given = {"backend": backend, "options": options, "presolve": presolve, "warm_start": warm_start}
    on_backend = {name: value for name, value in given.items() if value is not None}
    if on_backend and not isinstance(method, str | Formulation):
        raise InputError(f"{next(iter(on_backend))} needs a method's name or a formulation")
    method = (
        make_method(method, **on_backend)
        if isinstance(method, str)
        else as_method(method, **on_backend)
    )
    refusal = _check_out_licence(method, instance)
    started = time.monotonic()
    goal = make_objective(instance, objective, welfare)
    if at_most is not None:
        if goal.maximises:
            raise InputError("at-most counts moves, so it needs the objective 'fewest-moves'")
        goal = count_moves(instance)
    trace: list[Progress] = []

    def record(progress: Progress) -> None:
        if not trace or trace[-1][1:] != progress[1:]:
            trace.append(progress)
            if on_progress is not None:
                on_progress(progress)

    def report(lower: int | None, upper: int | None) -> None:
        record(Progress(time.monotonic() - started, *_user_bounds(goal, lower, upper)))

    def credit(source: str, lower: int, upper: int) -> None:
        if _log.isEnabledFor(logging.INFO):
            low, high = _user_bounds(goal, lower, upper)
            _log.info(
                "%8.3f s  %-11s %s", time.monotonic() - started, source, f"{low:,} to {high:,}"
            )

    budget = Budget(
        deadline=started + time_limit,
        threads=threads,
        seed=seed,
        at_most=at_most,
        report=report,
        credit=credit,
    )
    result = refusal or _run(method, instance, goal, budget)
    seconds = time.monotonic() - started
    if result.assignment is not None:
        record(Progress(seconds, result.lower_bound, result.upper_bound))
    return replace(result, seconds=seconds, trace=tuple(trace), answer=_decide(result, at_most))


def _validate_limits(time_limit: object, threads: object, seed: object, at_most: object) -> None:
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    for name, value, least, most in [
        ("threads", threads, 1, 1024),
        ("the seed", seed, 0, MAX_SEED),
        ("at-most", 0 if at_most is None else at_most, 0, math.inf),
    ]:
        if not isinstance(value, Integral) or not least <= int(value) <= most:
            allowed = f"of {least} or more" if most == math.inf else f"from {least} to {most:,}"
            raise InputError(f"{name} must be a whole number {allowed}, not {value!r}")


def _check_out_licence(method: Method, instance: Instance) -> Result | None:
    """Check out the method's licence. If there is none, return the result that says so."""
    try:
        if isinstance(method, Licensed):
            method.check_out_licence()
    except UnavailableError as error:
        return Result(instance=instance, status=Status.UNAVAILABLE, message=str(error))
    return None


def _run(method: Method, instance: Instance, goal: Objective, budget: Budget) -> Result:
    if Narrowing.pays_on(instance.market):
        narrow = Narrowing(instance.market)
        goal = replace(goal, market=narrow.market(goal.market))
        result = _run(method, narrow.instance(instance), goal, budget)
        assignment = None if result.assignment is None else narrow.widen(result.assignment)
        return replace(result, instance=instance, assignment=assignment)
    started = time.monotonic()
    try:
        answer = _well_formed(_ask(method, instance, goal, budget), method)
    except SystemExit as stop:  # It would end the caller's program, perhaps with the status 0.
        message = f"the method {name_of(method)!r} ended early: {described(stop)}"
        return Result(instance=instance, status=Status.ERROR, message=message)
    except tuple(_STATUS_OF) as refusal:
        status = next(status for kind, status in _STATUS_OF.items() if isinstance(refusal, kind))
        return Result(instance=instance, status=status, message=str(refusal) or "out of memory")
    if answer.interrupted:
        message = _INTERRUPTED_EARLY if answer.assignment is None else _INTERRUPTED
        answer = replace(answer, message=message)
    seconds = time.monotonic() - started
    build_seconds = min(float(answer.build_seconds), seconds)  # The runtime is ours to measure.
    return replace(
        _judge(answer, instance, goal),
        build_seconds=build_seconds,
        solve_seconds=seconds - build_seconds,
        model_size=answer.model_size,
        interrupted=answer.interrupted,
        columns=answer.columns,
    )


def _ask(method: Method, instance: Instance, goal: Objective, budget: Budget) -> Answer:
    """Run the method. One that does not cover priorities is never allowed to ignore them."""
    if instance.priorities is None:
        if isinstance(method, StableMethod) and not hasattr(method, "solve"):
            raise PrioritiesError(f"the method {name_of(method)!r} needs priorities")
        return method.solve(goal.market, budget)
    if not isinstance(method, StableMethod):
        raise PrioritiesError(
            f"the method {name_of(method)!r} does not cover priorities; "
            "'auto', 'object-proposing' and 'agent-proposing' do"
        )
    return method.solve_stable(goal.market, instance.priorities, budget)


def _well_formed(answer: object, method: Method) -> Answer:
    """Refuse what is no `Answer`, or has a field of the wrong type, and name the method for it."""
    owner = f"the method {name_of(method)!r}"
    if not isinstance(answer, Answer):
        raise SolverError(f"{owner} must return an Answer, not {reprlib.repr(answer)}")
    size = answer.model_size
    for name, (is_right, wanted) in {
        "assignment": (
            not isinstance(answer.assignment, Mapping | str),
            "an array of object numbers",
        ),
        "lower_bound": (answer.lower_bound is None or _is_number(answer.lower_bound), "a number"),
        "build_seconds": (
            _is_number(answer.build_seconds) and answer.build_seconds >= 0,
            "seconds",
        ),
        "model_size": (size is None or np.shape(size) == (3,), "three counts"),
        "columns": (isinstance(answer.columns, Mapping), "a dict"),
    }.items():
        if not is_right:
            found = reprlib.repr(getattr(answer, name))
            raise SolverError(f"{owner} must give {wanted} as its {name}, not {found}")
    return answer


def _is_number(value: object) -> bool:
    return hasattr(value, "__float__") and np.ndim(value) == 0  # type: ignore[arg-type]


def _judge(answer: Answer, instance: Instance, goal: Objective) -> Result:
    def wrong(message: str) -> Result:
        return Result(instance=instance, status=Status.WRONG, message=message)

    if answer.lower_bound is not None and math.isnan(answer.lower_bound):
        return wrong("the method's bound is not a number")
    if answer.assignment is None:
        if answer.lower_bound is not None and answer.lower_bound > goal.market.highest_total_cost:
            return wrong("the method claims that no efficient allocation exists")
        lower, upper = _user_bounds(goal, answer.lower_bound, None)
        return Result(
            instance=instance,
            status=Status.TIMEOUT,
            lower_bound=lower,
            upper_bound=upper,
            message=answer.message or "no allocation was found within the time limit",
        )
    assignment = np.array(answer.assignment)
    verdict = check_assignment(instance, assignment)
    if not verdict:
        return wrong(f"the method's allocation failed the check: {verdict.message}")
    cost = goal.market.total_cost(assignment)
    if answer.lower_bound == math.inf:
        return wrong("the method claims that no efficient allocation exists")
    bound = max(0, _whole(answer.lower_bound, math.ceil) or 0)
    if bound > cost:
        return wrong(
            f"the method's bound of {goal.value(bound)} contradicts its own allocation, "
            f"which reaches {goal.value(cost)}"
        )
    lower, upper = _user_bounds(goal, bound, cost)
    return Result(
        instance=instance,
        status=Status.OPTIMAL if bound == cost else Status.FEASIBLE,
        distance=verdict.distance,
        ttc_distance=distance_of(instance, answer.ttc)
        if isinstance(answer, AnswerBesideTtc)
        else None,
        objective=goal.value(cost),
        lower_bound=lower,
        upper_bound=upper,
        prices=verdict.prices,
        efficient=verdict.efficient,
        message=answer.message,
        assignment=assignment,
    )


def _user_bounds(
    goal: Objective, lower: float | None, upper: float | None
) -> tuple[int | float | None, int | float | None]:
    costs = _whole(lower, math.ceil), _whole(upper, math.floor)
    low, high = (None if cost is None else goal.value(cost) for cost in costs)
    return (high, low) if goal.maximises else (low, high)


def _whole(bound: float | None, rounding: Callable[[float], int]) -> int | None:
    """Round a bound to a whole cost. Both 5.999999999 and 6.000000001 are 6."""
    if bound is None or not math.isfinite(bound):
        return None
    nearest = round(bound)
    is_whole = math.isclose(bound, nearest, rel_tol=1e-9, abs_tol=1e-6)
    return int(nearest if is_whole else rounding(bound))


def _decide(result: Result, at_most: int | None) -> str | None:
    if at_most is None:
        return None
    if result.distance is not None and result.distance <= at_most:
        return "yes"
    if result.lower_bound is not None and result.lower_bound > at_most:
        return "no"
    return "unknown"
