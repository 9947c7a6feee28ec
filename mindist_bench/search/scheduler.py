"""The choice, in three stages, of the engine that does a component's next slice of work.

1. Quotas. If the engines that prove bounds have had less than their quota of the work, only they
   are eligible. Otherwise, if the heuristics have had less than theirs, only they are.
2. Score. The eligible engine with the least recent work per recent gain goes next. Adaptive
   large-neighbourhood search favours recent success in a similar way (Ropke and Pisinger, 2006).
3. If that is a heuristic, it gives way to any other that has had less than its own quota. If it
   proves bounds, it gives way in the same manner to the engine that leads on this kind of market.

time      The work of all engines together. Gain and work are weighted by the time at which they
          came, so recent ones count most.
gain      The logarithm of the factor by which an allocation or a bound narrows the gap. An engine's
          bound is measured against its own last one, so that it can catch up.
credit    Gain that is granted in advance, as a multiple of the gain of one move.
nearness  (lower bound / upper bound)². Near 0 no proof is in reach, and the allocation is all that
          users get. Near 1 the bounds matter most.
pace      The recent rise of the lower bound, relative to the gap, from 0 to 1.

Gains are ratios, so the constants depend neither on the unit of cost nor on the kind of market.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from mindist_bench.search.component import Component
from mindist_bench.search.engine import Engine, Slice, Slices

# The quotas, as shares of the work. That of the heuristics is 1 - nearness, as on a large market
# they work for long before each gain.
_WORK_BEFORE_QUOTAS = 20_000_000  # this much is exempt, so the score alone runs easy components
_BOUNDS_QUOTA = 0.05
_FIRST_PASS_QUOTA = 0.1  # the bounds get this share more, up to the work of one pass over the lists
_FIRST_PASS_WORK_PER_OPTION = 250
_RISING_QUOTA = 0.4  # and they get up to this share more, while they are about to close the gap
_QUICK_RISE = 0.25  # the recent rise, as a share of the gap, that earns all of it
_RECENCY = 4  # a rise is weighted by this power of the bounds' work up to then
# On a small component the heuristics soon have the optimum, and their quota then fades.
_LEAST_PATIENCE, _AGENTS_PER_DOUBLING, _PATIENCE_PER_USEFUL_WORK = 25_000, 9, 1.5
# A large component can have a small relative gap, and yet be too many moves from a proof. So the
# heuristics have a second quota, which grows with the gap and ends sooner.
_QUOTA_PER_MOVE, _FAR_QUOTA = 0.1, 0.92
_NARROW_GAP_QUOTA, _QUOTA_PER_RELATIVE_GAP = 0.5, 10
_FEWER_DOUBLINGS, _MOST_DOUBLINGS = 3, 16
_AGENTS_PER_OBJECT = 3  # no more count for its patience, as few objects make a proof short

_OTHERS_PER_LEADER = 0.1  # the work of the other bounds, as a share of the leading engine's

# The quotas of each heuristic, as shares of the heuristics' work. The larger is for one that gains
# in rare, large steps. Another could take its credit, by small gains that the next step overtakes.
_HEURISTIC_QUOTA, _RARE_GAINS_QUOTA = 0.12, 0.88
_RARE_GAINS_PATIENCE = 3  # it loses the larger quota when its work has grown so much without a gain

# The weights of gains, which are otherwise 1 - nearness for an allocation and nearness for a bound.
_LEAST_ALLOCATION_WEIGHT, _LEAST_BOUND_WEIGHT = 0.4, 0.1

# The credits.
_BASE_CREDIT = 0.04  # for every engine, so that none starves
_PROOF_CREDIT = 3.0  # for the engine that looks nearest to a proof, whose last step is long
_SET_UP_CREDIT = 0.2  # so that a set-up begins once the running engines have become slow enough
_NEAR_SET_UP_CREDIT = 2.0  # is added to that, times the nearness
_FINAL_GAP_IN_MOVES = 2  # the proof credit is whole up to this gap
_TRIVIAL_WORK = 1_000_000  # bounds that took less than this look equally quick

_SHORTEST_TURN = 250_000  # slices without news are joined up to this much work


@dataclass(eq=False)
class Task:
    """An engine at work on a component. Its recent gains and work are sums weighted by time."""

    engine: Engine
    slices: Slices
    set_up: float
    leads: bool = False
    recent_gain: float = 0.0  # from its allocations, and the credit for its set-up
    recent_bound_gain: float = 0.0
    recent_work: float = 0.0
    spent: float = 0.0
    bound: int = 0  # the best that it has proved itself
    spent_on_bound: float = 0.0
    spent_on_allocation: float = 0.0  # up to its last better one
    is_running: bool = False

    def advance(self) -> Slice | None:
        """Run the next slice. Short ones without news are joined, as choosing a task takes time."""
        work = 0.0
        for done in self.slices:
            work += done.work
            has_news = done.assignment is not None or done.bound > self.bound
            if has_news or not done.work or work >= _SHORTEST_TURN:
                return done._replace(work=work)
        return None


class Scheduler:
    """One component's tasks, whose results it passes on to the component."""

    def __init__(self, component: Component, tasks: Iterable[Task]) -> None:
        self.component, self._tasks = component, list(tasks)
        self.time = self.last_progress = 1.0
        self._on_bounds = 1.0  # the work of the engines that prove bounds
        self._weighted_rise = 0.0

    @property
    def has_idle_task(self) -> bool:
        return any(not task.is_running for task in self._tasks)

    def next_task(self) -> Task:
        idle = [task for task in self._tasks if not task.is_running]
        nearest = min((self._log_proof_work(one) for one in self._tasks if one.bound), default=0)
        task = min(self._below_quota(idle) or idle, key=lambda one: self._score(one, nearest))
        if not task.engine.proves and self.time > _WORK_BEFORE_QUOTAS:
            task = next(iter(self._neglected(idle)), task)
        elif task.engine.proves:
            task = next(iter(self._neglected_leaders(idle)), task)
        task.is_running = True
        return task

    def record(self, task: Task, done: Slice | None) -> tuple[int, int]:
        """Return the rise of the lower bound and the fall of the upper. `None` ends the task."""
        task.is_running = False
        if done is None:
            self._tasks = [other for other in self._tasks if other is not task]
            return 0, 0
        fall = 0 if done.assignment is None else self.component.offer(done.assignment)
        rise = self.component.prove(done.bound)
        work, gain = done.work, self._gain(fall, self.component.lower) * self._allocation_weight()
        if work and not task.recent_work:
            work, gain = work + task.set_up, gain + self._set_up_credit()
        self.time += work
        self._on_bounds += work * task.engine.proves
        self._weighted_rise += rise * self._on_bounds**_RECENCY
        task.spent += done.work
        task.recent_work += self.time * work
        task.recent_gain += self.time * gain
        if done.bound > task.bound:
            gain = self._gain(done.bound - task.bound, done.bound)
            task.recent_bound_gain += self.time * gain * max(_LEAST_BOUND_WEIGHT, self._nearness())
            task.bound, task.spent_on_bound = done.bound, task.spent
        if fall:
            task.spent_on_allocation = task.spent
        if rise or fall:
            self.last_progress = self.time
        return rise, fall

    def stop(self) -> None:
        """Drop the tasks, and the memory that they hold."""
        self._tasks = []

    def _below_quota(self, tasks: list[Task]) -> list[Task]:
        """Pick the tasks of the kind that is below its quota, if any is. This is stage 1."""
        on_heuristics = sum(task.spent for task in self._tasks if not task.engine.proves)
        total, gap = self.time - _WORK_BEFORE_QUOTAS, self._gap(self.component.lower)
        market = self.component.market
        pace = min(1, self._weighted_rise / self._on_bounds**_RECENCY / (_QUICK_RISE * gap))
        first_pass = min(
            _FIRST_PASS_QUOTA * total, _FIRST_PASS_WORK_PER_OPTION * market.num_options
        )
        if self.time - on_heuristics < (_BOUNDS_QUOTA + _RISING_QUOTA * pace) * total + first_pass:
            return [task for task in tasks if task.engine.proves]
        patience = self._patience(market.num_agents / _AGENTS_PER_DOUBLING)
        share = (1 - self._nearness()) * min(1, patience / max(1, on_heuristics)) ** 2
        if on_heuristics < max(share, self._far_quota(on_heuristics)) * total:
            return [task for task in tasks if not task.engine.proves]
        return []

    def _far_quota(self, on_heuristics: float) -> float:
        """Return the share that the heuristics are due because no proof is in sight."""
        component, gap = self.component, self._gap(self.component.lower)
        size = min(component.market.num_agents, _AGENTS_PER_OBJECT * component.market.num_objects)
        doublings = min(_MOST_DOUBLINGS, size / _AGENTS_PER_DOUBLING - _FEWER_DOUBLINGS)
        if on_heuristics >= self._patience(doublings):
            return 0
        by_ratio = _NARROW_GAP_QUOTA + _QUOTA_PER_RELATIVE_GAP * gap / max(1, component.upper)
        return min(_FAR_QUOTA, _QUOTA_PER_MOVE * gap / component.typical_cost, by_ratio)

    def _patience(self, doublings: float) -> float:
        """Return the work after which the heuristics have probably found all that they can."""
        useful = sum(task.spent_on_allocation for task in self._tasks if not task.engine.proves)
        return _LEAST_PATIENCE * math.exp2(min(100, doublings)) + _PATIENCE_PER_USEFUL_WORK * useful

    def _neglected(self, tasks: list[Task]) -> list[Task]:
        """Pick the heuristics that are below their own quotas, for stage 3.

        Copies count together.
        """
        spent = {task.engine.name: 0.0 for task in self._tasks}
        for task in self._tasks:
            spent[task.engine.name] += task.spent * (not task.engine.proves)
        total, options = sum(spent.values()), self.component.market.num_options

        def is_below(task: Task) -> bool:
            first = task.engine.first_gain_per_option * options
            is_due = first and task.spent < first + _RARE_GAINS_PATIENCE * task.spent_on_allocation
            quota = _RARE_GAINS_QUOTA if is_due else _HEURISTIC_QUOTA
            return not task.engine.proves and spent[task.engine.name] < quota * total

        return list(filter(is_below, tasks))

    def _neglected_leaders(self, tasks: list[Task]) -> list[Task]:
        """Pick the copies of the leading engine if it is below its quota, for stage 3."""
        on_leaders = sum(task.spent for task in self._tasks if task.leads)
        on_others = sum(task.spent for task in self._tasks if task.engine.proves) - on_leaders
        excess = on_others - _OTHERS_PER_LEADER * on_leaders
        return [task for task in tasks if task.leads and excess > task.set_up]

    def _score(self, task: Task, nearest: float) -> float:
        """Compute a task's work per gain and credit, for stage 2.

        `nearest` is the least `_log_proof_work` of all tasks.
        """
        if not task.recent_work:
            return task.set_up / self._set_up_credit()
        gain, credit = task.recent_gain, _BASE_CREDIT * self._allocation_weight()
        if task.bound:
            # A bound counts for less, the further it trails the best one.
            own_gap = self._gap(task.bound)
            gain += task.recent_bound_gain * (self._gap(self.component.lower) / own_gap) ** 2
            # The proof credit shrinks with the gap, and to a quarter for twice the nearest's work.
            in_sight = min(1, _FINAL_GAP_IN_MOVES * self.component.typical_cost / own_gap)
            credit += _PROOF_CREDIT * in_sight * 4 ** (nearest - self._log_proof_work(task))
        return task.recent_work / (gain + credit * self._gain_of_one_move() * self.time)

    def _log_proof_work(self, task: Task) -> float:
        """Extrapolate log₂ of the work of the task's whole proof from its last bound."""
        moves = self._gap(task.bound) / self.component.typical_cost
        return (
            math.log2(task.spent_on_bound + _TRIVIAL_WORK) + task.engine.doublings_per_move * moves
        )

    def _set_up_credit(self) -> float:
        return (_SET_UP_CREDIT + _NEAR_SET_UP_CREDIT * self._nearness()) * self._gain_of_one_move()

    def _allocation_weight(self) -> float:
        return max(_LEAST_ALLOCATION_WEIGHT, 1 - self._nearness())

    def _nearness(self) -> float:
        return (self.component.lower / max(1, self.component.upper)) ** 2

    def _gain_of_one_move(self) -> float:
        return self._gain(self.component.typical_cost, self.component.lower)

    def _gain(self, narrowing: float, bound: int) -> float:
        return math.log1p(narrowing / self._gap(bound))

    def _gap(self, bound: int) -> float:
        """Return the gap above `bound`, plus a tenth of a move, so that no gain is infinite."""
        return max(0, self.component.upper - bound) + self.component.typical_cost / 10
