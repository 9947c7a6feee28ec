"""Running an experiment: reuse stored outcomes, run the other trials, and store each at once."""

import queue
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.trials import Trial, make_design
from mindist_bench.bench.execution.executors import Submit, make_executor
from mindist_bench.bench.execution.metrics import Metrics
from mindist_bench.bench.execution.reuse import Reuse, labels_to_redo
from mindist_bench.bench.results.environment import describe_environment
from mindist_bench.bench.results.labels import grouped
from mindist_bench.bench.results.records import SIZES, Label, TrialRecord
from mindist_bench.bench.results.rows import Outcome, Row, make_row
from mindist_bench.bench.results.store import Design, Manifest, RunFolder
from mindist_bench.problem.result import REFUSALS, Status


class Experiment:
    """An experiment whose settings have been checked. It runs within the block of `claim`.

    Attributes:
        has_discarded: whether the outcomes that `redo` names are gone, so that to resume the run
            `redo` must be left out.
    """

    def __init__(self, settings: Settings, config_text: str) -> None:
        self._settings, self._config_text = settings, config_text
        self._executor, self._design = make_executor(settings), make_design(settings)
        labels_to_redo(self._design, settings.redo_list)  # A bad name must leave no folder behind.
        self._metrics = Metrics(settings, self._design)
        self.folder, self.has_discarded = RunFolder(Path(str(settings.out))), False

    @contextmanager
    def claim(self) -> Iterator[Reuse]:
        """Lock the run folder, and match the design with what it holds."""
        with self.folder.claim() as designs:
            self._metrics.keep_trials_across_edits(self.folder, designs)
            yield Reuse(self._design, self._settings, self.folder, designs)

    def run(self, reuse: Reuse, on_row: Callable[[Row], None]) -> None:
        """Run the trials that are not stored. `on_row` gets every trial's row as it is known."""
        solvers = tuple({one.solver.label: one.solver for one in reuse.records}.values())
        trials = [
            Trial.on(case, record, solvers)
            for (case, _), record in zip(self._design, reuse.records, strict=True)
        ]
        designs = [Design(self._config_text, str(Path.cwd()), reuse.records), *reuse.earlier]
        manifest = Manifest(self._settings.name, designs, [*reuse.records, *reuse.included])
        with self._executor as submit:
            # All go at once, so that an interrupted run never mixes old outcomes with new ones.
            for key in reuse.discarded:
                self.folder.discard(key)
            self.has_discarded = bool(reuse.discarded)
            self.folder.begin(manifest, describe_environment())
            self.folder.save_code(reuse.family_code)
            schedule = _Schedule(trials, self._settings.skip_after_failure)
            for record, outcome in _outcomes(schedule, reuse.outcomes, submit):
                if record.key not in reuse.outcomes:
                    self.folder.save(record.key, outcome)
                on_row(make_row(record, outcome))
        self._metrics.measure(self.folder, reuse.records, reuse.included)


class _Schedule:
    """Releases a solver's trials of one size once it has solved an instance of the size before.

    So the order in which trials end never changes the result table.
    """

    def __init__(self, trials: list[Trial], skip_after_failure: bool) -> None:
        self._sizes_left: dict[tuple[Label, Label], list[list[Trial]]] = {}
        for curve, own in grouped(trials, _curve_of).items():
            by_size = grouped(own, lambda trial: _size_of(trial) if skip_after_failure else 0)
            self._sizes_left[curve] = [by_size[size] for size in sorted(by_size)]
        first = {trial for sizes in self._sizes_left.values() for trial in sizes[0]}
        # The solvers take turns, so that a machine whose speed drifts favours none of them.
        self.first = [trial for trial in trials if trial in first]
        self._ended: dict[Trial, str] = {}

    def after(self, done: Trial, outcome: Outcome) -> list[tuple[Trial, Outcome | None]]:
        """List the trials that this outcome releases. Those that it skips come with their own."""
        status = self._ended[done] = make_row(done.record, outcome)["status"]
        sizes = self._sizes_left[_curve_of(done)]
        if len(sizes) < 2 or done not in sizes[0]:
            return []
        if status == Status.OPTIMAL or (status == Status.FEASIBLE and not done.record.solver.exact):
            del sizes[0]
            return [(trial, None) for trial in sizes[0]]
        if not all(trial in self._ended for trial in sizes[0]):
            return []
        statuses, larger = [self._ended[trial] for trial in sizes[0]], sizes[1:]
        del sizes[:]
        # A licence that refuses one seed would refuse larger sizes, which says nothing of speed.
        cause = next((status for status in REFUSALS if status in statuses), min(statuses))
        message = f"no seed was solved at {done.record.instance.axis}={_size_of(done)}"
        skipped = Outcome.failure(Status.SKIPPED, message).with_cells(skipped_after=str(cause))
        return [(trial, skipped) for size in larger for trial in size]


def _curve_of(trial: Trial) -> tuple[Label, Label]:
    return trial.record.instance.series, trial.record.solver.label


def _size_of(trial: Trial) -> int:
    instance = trial.record.instance
    size = instance.parameters.get(instance.axis)
    return size if instance.axis in SIZES and isinstance(size, int) else 0


def _outcomes(
    schedule: _Schedule, stored: dict[str, Outcome], submit: Submit
) -> Iterator[tuple[TrialRecord, Outcome]]:
    released = deque[tuple[Trial, Outcome | None]]((trial, None) for trial in schedule.first)
    ended: queue.SimpleQueue[tuple[Trial, Future[Outcome]]] = queue.SimpleQueue()
    running = 0

    def on_end(trial: Trial, future: Future[Outcome]) -> None:
        ended.put((trial, future))

    while released or running:
        if ended.empty() and released:
            trial, outcome = released.popleft()
            outcome = stored.get(trial.record.key, outcome)
        else:
            trial, future = ended.get()
            outcome, running = _outcome_of(future), running - 1
        if outcome is None:
            submit(trial).add_done_callback(partial(on_end, trial))
            running += 1
        else:
            yield trial.record, outcome
            released.extend(schedule.after(trial, outcome))


def _outcome_of(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except Exception as error:  # The run goes on, for example after a worker is lost.
        return Outcome.failure(Status.ERROR, f"the executor failed: {error!r}")
