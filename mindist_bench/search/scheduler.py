"""The one rule that shares out a part's time. The next slice goes to the engine with the most

    recent gain per recent work,

so each engine's share follows what it has lately achieved, as in adaptive large-neighbourhood
search (Ropke and Pisinger, 2006). The terms need no scale, and nothing about the market's shape:

gain    The logarithm of the factor by which a plan or a bound narrows the gap. An engine's bounds
        are measured against its own last one, so that it can catch up, but count for less the
        further they trail the best. A bound is worth the more, and a plan the less, the nearer
        the bounds have come: far apart, no proof is in reach and the plan is all that users get.
recent  Gain and work count in proportion to the time at which they came.

Every engine is always credited with a sliver of one move, so none starves. Its set-up is credited
with a fifth of one, so it starts once the others have become slow enough to pay for that.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from mindist_bench.search.engine import Engine, Slice, Slices
from mindist_bench.search.part import Part

_STANDING_CREDIT, _SET_UP_CREDIT = 0.04, 0.2
_LEAST_WORTH_OF_A_PLAN = 0.4


@dataclass(eq=False)
class Task:
    """An engine at work on a part. `gain` and `work` are sums of amounts times their time."""

    engine: Engine
    slices: Slices
    set_up: float
    gain: float = 0.0
    work: float = 0.0
    bound: int = 0
    is_running: bool = False


class Scheduler:
    """Holds one part's tasks, and writes what they yield to the part.

    Attributes:
        time: the work of all tasks together, which is the part's clock.
        last_move: the time at which a bound last moved.
    """

    def __init__(self, part: Part, tasks: Iterable[Task]) -> None:
        self.part, self._tasks = part, list(tasks)
        self.time = self.last_move = 1.0

    @property
    def has_idle_task(self) -> bool:
        return any(not task.is_running for task in self._tasks)

    def next_task(self) -> Task:
        one_move = self._one_move()

        def work_per_gain(task: Task) -> float:
            if not task.work:
                return task.set_up / (_SET_UP_CREDIT * one_move)
            return task.work / (task.gain + _STANDING_CREDIT * one_move * self.time)

        task = min((task for task in self._tasks if not task.is_running), key=work_per_gain)
        task.is_running = True
        return task

    def record(self, task: Task, done: Slice | None) -> tuple[int, int]:
        """Returns the rise of the lower bound and the fall of the upper. `None` ends the task."""
        task.is_running = False
        if done is None:
            self._tasks = [other for other in self._tasks if other is not task]
            return 0, 0
        fall = 0 if done.plan is None else self.part.offer(done.plan)
        rise = self.part.prove(done.bound)
        work, gain = done.work, self._gain(fall, task.bound, done.bound)
        if work and not task.work:
            work, gain = work + task.set_up, gain + _SET_UP_CREDIT * self._one_move()
        self.time += work
        task.work += self.time * work
        task.gain += self.time * gain
        task.bound = max(task.bound, done.bound)
        if rise or fall:
            self.last_move = self.time
        return rise, fall

    def stop(self) -> None:
        """Drop the tasks, and the memory that they hold."""
        self._tasks = []

    def _gain(self, fall: int, old_bound: int, new_bound: int) -> float:
        if not fall and new_bound <= old_bound:
            return 0.0
        gap, own_gap = self._gap(self.part.lower), self._gap(new_bound)
        nearness = (self.part.lower / max(1, self.part.upper)) ** 2
        of_plan = math.log1p(fall / gap) * max(_LEAST_WORTH_OF_A_PLAN, 1 - nearness)
        of_bound = math.log1p(max(0, new_bound - old_bound) / own_gap) * (gap / own_gap) ** 2
        return of_plan + of_bound * nearness

    def _one_move(self) -> float:
        return math.log1p(self.part.typical_cost / self._gap(self.part.lower))

    def _gap(self, bound: int) -> float:
        """Never quite 0, so that closing it is a finite gain."""
        return max(0, self.part.upper - bound) + self.part.typical_cost / 10
