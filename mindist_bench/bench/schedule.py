"""Which trials may start, and which are skipped because smaller ones failed."""

from collections import defaultdict
from collections.abc import Iterator

from mindist_bench.bench.plan import Planned
from mindist_bench.bench.trial import Outcome
from mindist_bench.problem.result import REFUSALS, Status


class Schedule:
    """Releases a size once the size before it has a success, so that the order in which trials
    end never changes the table.
    """

    def __init__(self, plan: list[Planned], *, skip_after_failure: bool) -> None:
        sizes: dict[tuple[str, str], dict[int, list[Planned]]] = defaultdict(dict)
        for planned in plan:
            size = planned.case.size if skip_after_failure else 0
            sizes[_ladder_of(planned)].setdefault(size, []).append(planned)
        self._ladders = {
            ladder: [by_size[size] for size in sorted(by_size)] for ladder, by_size in sizes.items()
        }
        self._ended: dict[str, Outcome] = {}

    def first(self) -> list[Planned]:
        return [planned for rungs in self._ladders.values() for planned in rungs[0]]

    def after(self, done: Planned, outcome: Outcome) -> Iterator[tuple[Planned, Outcome | None]]:
        """The trials that this outcome releases; those that it skips come with their outcome."""
        self._ended[done.key] = outcome
        rungs = self._ladders[_ladder_of(done)]
        if len(rungs) < 2 or done not in rungs[0]:
            return
        if outcome.status == Status.OPTIMAL or (
            outcome.status == Status.FEASIBLE and not done.trial.solver.exact
        ):
            del rungs[0]
            yield from ((planned, None) for planned in rungs[0])
        elif all(planned.key in self._ended for planned in rungs[0]):
            skipped = _skipped(done, [self._ended[planned.key].status for planned in rungs[0]])
            larger = [planned for rung in rungs[1:] for planned in rung]
            del rungs[:]
            yield from ((planned, skipped) for planned in larger)


def _ladder_of(planned: Planned) -> tuple[str, str]:
    return planned.case.series, planned.trial.solver.label


def _skipped(failed: Planned, statuses: list[Status]) -> Outcome:
    # If a licence refused one seed it would refuse the larger sizes: that is no slowness.
    cause = next((status for status in REFUSALS if status in statuses), min(statuses))
    message = f"no seed was solved at {failed.case.axis}={failed.case.size}"
    return Outcome.failure(Status.SKIPPED, message).with_cells(skipped_after=str(cause))
