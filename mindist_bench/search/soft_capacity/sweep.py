"""Which steps are tried, and how the penalty weight, temperature and multipliers are adapted.

The best penalty weight differs tenfold between markets. The best number of capacity violations
hardly does, relative to the geometric mean of the number of agents and the cost. So during a run
that target falls, the penalty weight is adjusted to meet it, and the temperature is tied to the
weight. Most steps are tried at violated objects, as few others succeed. Each such try shifts the
object's Lagrange multiplier, so that no violation stays in one place for long.
"""

import math
from typing import NamedTuple

from mindist_bench.search.compiling.kernels import kernel, routine, signed
from mindist_bench.search.randomness import randint, uniform
from mindist_bench.search.soft_capacity.state import SoftState
from mindist_bench.search.soft_capacity.steps import NOBODY, best_supported, drift, try_step

_FIRST_TARGET, _LAST_TARGET = 0.036, 0.0035
_TARGET_DELAY = 2.6
"""The power of a run's progress with which the target falls. Most is gained while it is high."""

_TEMPERATURE = 0.127
_WEIGHT_EXPONENT = 0.25  # a penalty weight below 1 lowers the temperature by this power of it
FIRST_WEIGHT, _LEAST_WEIGHT, _MOST_WEIGHT = 1.0, 0.01, 1.5

_FINAL_REPAIR = 0.12
"""The share of a run's length in which, after it, the penalty triples and multipliers speed up."""

_VISITS_PER_UPDATE = 32
_REPAIRS_PER_VISIT = 2.5
_DRIFTS_PER_VISIT = 0.2
_MULTIPLIER_DECAY = 0.992  # at each visit, so that old violations are forgotten
_WINDOW, _WINDOW_SPEED = 64, 0.05
"""How many violated objects are repaired at a time, and how fast that window moves on.

A small window keeps their data in the cache.
"""


class AnnealingRun(NamedTuple):
    """One run, which starts at the work `begun`.

    A sweep moves a multiplier by `dual_step` weights.
    """

    begun: int
    length: int
    dual_step: float


@kernel
def sweep(state: SoftState, run: AnnealingRun, work_limit: int) -> None:
    """Visit the objects in turn, until the work limit or a new best state with no violation."""
    n, objects = state.scalars[0], len(state.objects)
    while n.work < work_limit:
        before, elapsed = n.work, (n.work - run.begun) / run.length
        done, overtime = min(1.0, elapsed), max(0.0, elapsed - 1) / _FINAL_REPAIR
        n.penalty_weight = n.adapted_weight * (1 + 2 * min(1.0, overtime))
        n.temperature = _TEMPERATURE * min(1.0, n.adapted_weight) ** _WEIGHT_EXPONENT
        wanted = _FIRST_TARGET * (_LAST_TARGET / _FIRST_TARGET) ** (done**_TARGET_DELAY)
        wanted *= math.sqrt(max(1.0, n.cost) * len(state.agents))
        step = _dual_step(state, run, wanted, overtime)
        for _ in range(_VISITS_PER_UPDATE):
            if _visit(state, step, overtime > 0):
                return
        if overtime == 0:
            # A short run must adapt quickly, but the violations take whole sweeps to respond.
            pace = min(30 * (n.work - before) / run.length, 0.1 * _VISITS_PER_UPDATE / objects)
            factor = math.exp(min(0.05, pace) * min(1.0, n.violations / wanted - 1))
            n.adapted_weight = min(_MOST_WEIGHT, max(_LEAST_WEIGHT, n.adapted_weight * factor))


@routine
def _dual_step(state: SoftState, run: AnnealingRun, wanted: float, overtime: float) -> float:
    """Compute how far one repair shifts a multiplier.

    It grows while violations exceed their target.
    """
    n = state.scalars[0]
    violated = max(n.violated_objects, wanted if overtime > 0 else 0.0)
    sweeps_per_try = min(1.0, violated / len(state.objects)) / _REPAIRS_PER_VISIT
    pressure: float = max(1.0, n.violated_objects / wanted) ** (1 / 3) * (1 + 3.5 * overtime)
    return run.dual_step * n.adapted_weight * sweeps_per_try * pressure


@routine
def _visit(state: SoftState, dual_step: float, only_repairs: bool) -> bool:
    """Try a step at the next object, and some at violated ones. True at a new best state."""
    n = state.scalars[0]
    obj = n.visited = n.visited + 1 if n.visited + 1 < len(state.objects) else 0
    n.work += 1
    state.objects[obj].multiplier *= _MULTIPLIER_DECAY
    if uniform(n) < _DRIFTS_PER_VISIT:
        drift(state, obj)
    for attempt in range(int(only_repairs), 1 + int(_REPAIRS_PER_VISIT + uniform(n))):
        if attempt > 0:
            if n.violated_objects == 0:
                break
            obj = _next_violated(state)
            state.objects[obj].multiplier += dual_step * max(-3, min(3, state.objects[obj].excess))
        agent, option = _propose(state, obj, attempt > 0)
        if agent == NOBODY or option != state.agents[agent].chosen:
            try_step(state, agent, option, obj)
        n.work += 4
        if n.violated_objects == 0 and n.cost < n.best_cost:
            return True
    return n.violated_objects == 0 and n.cost < n.best_cost


@routine
def _next_violated(state: SoftState) -> int:
    n = state.scalars[0]
    n.focus = n.focus + _WINDOW_SPEED if n.focus + _WINDOW_SPEED < n.violated_objects else 0.0
    at = int(n.focus) + randint(n, min(n.violated_objects, _WINDOW))
    return signed(state.violated[at if at < n.violated_objects else at - n.violated_objects])


@routine
def _propose(state: SoftState, obj: int, repairs: bool) -> tuple[int, int]:
    """Propose an agent and an option that take an occupant from the object, or bring it one."""
    n, own = state.scalars[0], state.objects[obj]
    draw, holders, envious = uniform(n), own.end - own.holders, own.envy_end - own.first
    if own.first == own.end or (repairs and own.excess < 0 and n.free_price == 0 and draw > 0.75):
        return NOBODY, 0
    if holders and (own.excess > 0 if repairs else draw < 0.68):
        constraint = state.constraints[own.holders + randint(n, holders)]
        agent = signed(constraint.agent)
        if draw < 0.18:
            option = best_supported(state, agent, constraint.option)
            if option >= 0:
                return agent, option
        elif not repairs:
            return agent, signed(state.agents[agent].cheapest)
    elif envious and (draw < 0.09 if repairs else draw > 0.91):
        constraint = state.constraints[own.first + randint(n, envious)]
        return signed(constraint.agent), signed(constraint.option)
    else:
        listed = state.by_object[own.first + randint(n, own.end - own.first)]
        agent = signed(listed.agent)
        if listed.option != state.agents[agent].chosen:
            return agent, signed(listed.option)
    first = state.agents[agent].first
    return agent, signed(first + randint(n, state.agents[agent].end - first))
