"""Solvers compared on time. Every ratio of times is made by `contrast`.

Each pair is measured on all the instances that both could attempt. So a licence that refuses one
solver's large models takes no instance from any other pair.
"""

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mindist_bench.bench.report.observations import INSTANCE, assess, per_instance, timed
from mindist_bench.bench.results.labels import grouped
from mindist_bench.bench.results.table import solvers_in
from mindist_bench.problem.result import Status

SHIFT_SECONDS = 1.0
SIGNIFICANCE = 0.05
FEWEST_FOR_A_TEST = 6
"""The fewest differences with which the signed-rank test can reach a p-value of 0.05."""
_RESAMPLES = 2000
_MOST_TESTED_EXACTLY = 50
_SHORTEST_SECONDS = 1e-4


def shifted_geometric_mean(seconds: ArrayLike) -> Any:
    """Average along the last axis so that neither very short nor very long times dominate."""
    return np.exp(np.log(np.asarray(seconds, float) + SHIFT_SECONDS).mean(axis=-1)) - SHIFT_SECONDS


def paired_ratio(seconds: ArrayLike, baseline: ArrayLike) -> tuple[float, float, float]:
    """Return the ratio of the means, and its 95% interval from resampling the instances."""
    times = np.array([seconds, baseline], float)
    count = times.shape[1]
    if count < 2:
        return times[0, 0] / times[1, 0] if count else np.nan, np.nan, np.nan
    draws = np.random.RandomState(0).randint(count, size=(_RESAMPLES, count))
    low, high = np.quantile(np.divide(*shifted_geometric_mean(times[:, draws])), [0.025, 0.975])
    return float(np.divide(*shifted_geometric_mean(times))), float(low), float(high)


def paired_p_value(seconds: ArrayLike, baseline: ArrayLike) -> float:
    """Apply Wilcoxon's two-sided signed-rank test to the logarithms of the shifted times.

    The bootstrap's interval is too narrow on a few instances, where this test is exact.
    """
    from scipy.stats import wilcoxon  # It is slow to import, and one solver alone needs no test.

    own, base = np.asarray(seconds, dtype=float), np.asarray(baseline, dtype=float)
    differences = np.log((own + SHIFT_SECONDS) / (base + SHIFT_SECONDS))[own != base]
    if len(differences) < 2:
        return 1.0 if len(own) else np.nan
    # On tied differences SciPy's own choice is a permutation test, which takes seconds.
    method = "exact" if len(differences) <= _MOST_TESTED_EXACTLY else "asymptotic"
    return float(wilcoxon(differences, method=method).pvalue)


def on_equal_terms(trials: pd.DataFrame, solvers: int) -> pd.DataFrame:
    """Keep the instances that so many solvers could attempt, each held to its lowest time limit.

    Under unlike limits, two time-outs would otherwise pass for a difference in speed.
    """
    attempted = trials[~trials["refused"]]
    groups = attempted.groupby(INSTANCE)
    held = attempted.assign(time_limit=groups["time_limit"].transform("min"))
    return assess(held[groups["solver"].transform("nunique") == solvers])


def instance_times(trials: pd.DataFrame) -> pd.Series:
    """Average one solver's charged times on each instance, in the order of their hashes."""
    logarithms = (trials["charged"].astype(float) + SHIFT_SECONDS).apply(np.log)
    means = logarithms.groupby(trials[INSTANCE]).mean().apply(np.exp) - SHIFT_SECONDS
    return means.round(10)  # Two time-outs must tie, however many repeats each has.


class Contrast(NamedTuple):
    """One solver's times against a baseline's.

    Attributes:
        instances: those that both could attempt. All that follows `refused` is measured on them.
        refused: the further instances that both were given, but one could not attempt.
        ratio: `mean_seconds` over `baseline_seconds`, with a 95% interval from `low` to `high`.
        told_apart: whether the interval excludes 1 and `p_value` is at most 0.05.
        variability: the larger of the two solvers' typical factors between repeats, if any.
        differing: the instances on which the times differ, which are all that the test uses.
    """

    instances: int
    refused: int
    solved: int
    baseline_solved: int
    mean_seconds: float
    baseline_seconds: float
    ratio: float
    low: float
    high: float
    p_value: float
    told_apart: bool
    variability: float
    differing: int


def contrast(trials: pd.DataFrame, solver: str, baseline: str) -> Contrast:
    """Compare two of the solvers of these assessed trials."""
    both = trials[trials["solver"].isin([solver, baseline])]
    given = int((both.groupby(INSTANCE)["solver"].nunique() == 2).sum())
    held = on_equal_terms(both, solvers=2)
    sides = [held[held["solver"] == name] for name in (solver, baseline)]
    times, base_times = (instance_times(side).to_numpy() for side in sides)
    solved, base_solved = (int(per_instance(side)["solved"].sum()) for side in sides)
    means = [shifted_geometric_mean(one) if len(one) else np.nan for one in (times, base_times)]
    (ratio, low, high), p_value = paired_ratio(times, base_times), paired_p_value(times, base_times)
    return Contrast(
        *(len(times), given - len(times), solved, base_solved, means[0], means[1]),
        *(ratio, low, high, p_value),
        told_apart=p_value <= SIGNIFICANCE and (low > 1 or high < 1),
        variability=_variability(held)["typical_factor"].max(),
        differing=int((times != base_times).sum()),
    )


def variability(results: pd.DataFrame) -> pd.DataFrame:
    """Measure for each solver how much its time varies between solver seeds on one instance."""
    return _variability(timed(results))


def _variability(trials: pd.DataFrame) -> pd.DataFrame:
    keys, rows = ["solver", INSTANCE, "time_limit"], []
    ran = trials[~trials["refused"] & (trials["status"] != Status.SKIPPED)]
    for (solver, *_), own in ran[ran.duplicated(keys, keep=False)].groupby(keys, sort=False):
        if own["solved"].any():
            logarithms = np.log(own["charged"].to_numpy(float).clip(_SHORTEST_SECONDS))
            gaps = np.abs(logarithms[:, None] - logarithms)[np.triu_indices(len(own), 1)]
            rows.append([solver, len(own), not own["solved"].all(), gaps.mean(), gaps.max()])
    table = pd.DataFrame(rows, columns=["solver", "trials", "partly", "mean", "largest"])
    by_solver = table.groupby("solver", sort=False).agg(
        instances=("trials", "size"),
        trials=("trials", "sum"),
        partly_solved=("partly", "sum"),
        typical_factor=("mean", "mean"),
        largest_factor=("largest", "max"),
    )
    factors = {n: np.exp(by_solver[n].astype(float)) for n in ("typical_factor", "largest_factor")}
    return by_solver.assign(**factors).reset_index()


class Pair(NamedTuple):
    """Two solvers, of which the baseline has the lower mean time."""

    solver: str
    baseline: str
    contrast: Contrast


class Program(NamedTuple):
    """What a report calls the two halves of a solver that is an integer program."""

    formulation: str
    backend: str


class Solvers:
    """The solvers that compete on time, and the pairs that answer each question of a run."""

    def __init__(self, results: pd.DataFrame) -> None:
        self.trials = timed(results)
        self.records = solvers_in(self.trials)
        self.programs = {
            name: Program(solver.label.without_backend, solver.label.backend or solver.backend)
            for name, solver in self.records.items()
            if solver.backend
        }

    def backend_pairs(self) -> list[Pair]:
        return self._compared(self._sharing(lambda program: program.formulation))

    def formulation_pairs(self) -> list[Pair]:
        return self._compared(self._sharing(lambda program: program.backend))

    def method_pairs(self) -> list[Pair]:
        """Compare every pair with a solver that is in no pair of backends or of formulations."""
        unpaired = set(self.unpaired())
        return self._compared(pair for pair in combinations(self.records, 2) if unpaired & {*pair})

    def unpaired(self) -> list[str]:
        pairs = [*self._sharing(lambda p: p.formulation), *self._sharing(lambda p: p.backend)]
        return [solver for solver in self.records if not any(solver in pair for pair in pairs)]

    def _sharing(self, part: Callable[[Program], str]) -> list[tuple[str, str]]:
        groups = grouped(self.programs, lambda solver: part(self.programs[solver]))
        return [pair for group in groups.values() for pair in combinations(group, 2)]

    def _compared(self, pairs: Iterable[tuple[str, str]]) -> list[Pair]:
        compared = []
        for baseline, solver in pairs:
            if (found := contrast(self.trials, solver, baseline)).ratio < 1:
                baseline, solver, found = solver, baseline, contrast(self.trials, baseline, solver)
            compared.append(Pair(solver, baseline, found))
        return compared


def backend_ratios(results: pd.DataFrame) -> pd.DataFrame:
    """Compare backend against backend on each formulation, with a row per pair.

    Each row is measured on the `instances` that both could attempt, without the `refused` ones.
    The `baseline` has the lower mean time, but is shown to be faster only if `told_apart`. Where
    instances were solved repeatedly, `variability` is the typical factor between two such times.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with each pair's `mean_seconds` and `baseline_seconds`, their `ratio`, its 95%
        interval from `low` to `high`, and the `p_value` of the signed-rank test.
    """
    solvers = Solvers(results)
    rows = [
        [*solvers.programs[solver], solvers.programs[baseline].backend, *found]
        for solver, baseline, found in solvers.backend_pairs()
    ]
    return _pair_table(rows, "formulation", "backend")


def formulation_ratios(results: pd.DataFrame) -> pd.DataFrame:
    """Compare formulation against formulation on each backend, as `backend_ratios` does.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with a row for each backend and pair of formulations.
    """
    solvers = Solvers(results)
    rows = [
        [*reversed(solvers.programs[solver]), solvers.programs[baseline].formulation, *found]
        for solver, baseline, found in solvers.formulation_pairs()
    ]
    return _pair_table(rows, "backend", "formulation")


def method_ratios(results: pd.DataFrame) -> pd.DataFrame:
    """Compare `auto` and the other exact methods with each other, and with the formulations."""
    pairs = Solvers(results).method_pairs()
    return _pair_table([[solver, baseline, *found] for solver, baseline, found in pairs], "solver")


def _pair_table(rows: list[list[Any]], *names: str) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=[*names, "baseline", *Contrast._fields])
    return table.drop(
        columns=["differing", *["variability"] * int(table["variability"].isna().all())]
    )
