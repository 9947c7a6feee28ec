"""The one rule that shares out a part's time: the next slice goes to the engine with the highest

    (recent gain + a small allowance) / recent work.

So each engine's share follows what it has lately achieved, and none starves. A gain is the amount
by which an engine has moved a bound.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass

from mindist_bench.search.engine import Engine, Slice, Slices
from mindist_bench.search.part import Part

_ALLOWANCE = float(os.environ.get("ALLOW", 0.1))
"""In typical moves."""
_MEMORY = float(os.environ.get("MEM", 1.5))
_NEARNESS = float(os.environ.get("NEAR", 2))
_SET_UP = float(os.environ.get("SETUP", 0.25))


@dataclass(eq=False)
class Task:
    """An engine at work on a part. Its gain and work are weighted by how late they came."""

    engine: Engine
    slices: Slices
    set_up: float
    gain: float = 0.0
    work: float = 0.0
    is_running: bool = False


class Scheduler:
    """Holds one part's tasks, and writes what they yield to the part.

    Attributes:
        work: of all tasks together, which is the part's clock.
        last_gain: the time on that clock at which a bound last moved.
    """

    def __init__(self, part: Part, tasks: Iterable[Task]) -> None:
        self.part, self._tasks = part, list(tasks)
        self.work = self.last_gain = 1.0
        self._allowance = _ALLOWANCE * part.typical_cost

    @property
    def has_idle_task(self) -> bool:
        return any(not task.is_running for task in self._tasks)

    def next_task(self) -> Task:
        now = self.work**_MEMORY

        def work_per_gain(task: Task) -> float:
            work = task.work or _SET_UP * task.set_up * now
            return work / (task.gain + self._allowance * now)

        task = min((task for task in self._tasks if not task.is_running), key=work_per_gain)
        task.is_running = True
        return task

    def record(self, task: Task, done: Slice | None) -> tuple[int, int]:
        """Returns the rise of the lower bound and the fall of the upper. `None` ends the task."""
        task.is_running = False
        if done is None:
            self._tasks = [other for other in self._tasks if other is not task]
            return 0, 0
        part = self.part
        fall = 0 if done.plan is None else part.offer(done.plan)
        rise = part.prove(done.bound)
        work = done.work + (task.set_up if done.work and not task.work else 0)
        self.work += work
        lateness = self.work**_MEMORY
        task.work += lateness * work
        if rise or fall:
            task.gain += lateness * (fall + rise * (part.lower / max(1, part.upper)) ** _NEARNESS)
            self.last_gain = self.work
        return rise, fall

    def stop(self) -> None:
        """Drop the tasks, and the memory that they hold."""
        self._tasks = []
