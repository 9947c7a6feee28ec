"""The tables that sum up how each solver fared, and the score of a run."""

import pandas as pd

from mindist_bench.bench.report.means import measure
from mindist_bench.bench.report.observations import (
    INSTANCE,
    assess,
    per_instance,
    timed,
)
from mindist_bench.bench.report.speed import (
    contrast,
    instance_times,
    on_equal_terms,
    shifted_geometric_mean,
)
from mindist_bench.bench.results.table import solvers_in
from mindist_bench.formats.names import count_of
from mindist_bench.problem.result import Status


def summarise(results: pd.DataFrame) -> pd.DataFrame:
    """Count for each solver how its instances ended, and give its mean time, fastest first.

    An instance with several `trials` counts once, by its median trial, or as `wrong` if any is.
    `mean_seconds` is the shifted geometric mean over the `common` instances, those that every
    exact solver could attempt, with unsolved trials charged the limit. If the limits differ, all
    times on an instance are held to its lowest. A proof after the limit counts as `feasible`.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with a row per solver, which counts the instances that were `solved`, `feasible`,
        `no_answer`, `skipped`, `refused`, `wrong` or an `error`.
    """
    rows = per_instance(assess(results))
    status = rows["status"]
    counts = pd.DataFrame(
        {
            "instances": pd.Series(True, rows.index),
            "solved": rows["solved"],
            "feasible": status == Status.FEASIBLE,
            "no_answer": status.isin([Status.TIMEOUT, Status.MEMORY]),
            "skipped": (status == Status.SKIPPED) & ~rows["refused"],
            "refused": rows["refused"],
            "wrong": status == Status.WRONG,
            "error": status == Status.ERROR,
        }
    )
    summary = counts.groupby(rows["solver"], sort=False).sum()
    summary.insert(0, "trials", results["solver"].value_counts())
    solvers, common = _common(results)
    times = {solver: instance_times(common[common["solver"] == solver]) for solver in solvers}
    summary["common"] = pd.Series({name: len(own) for name, own in times.items()}, dtype="Int64")
    means = {name: shifted_geometric_mean(own) for name, own in times.items() if len(own)}
    summary["mean_seconds"] = pd.Series(means, dtype=float)
    return summary.sort_values("mean_seconds", kind="stable").reset_index()


def _common(results: pd.DataFrame) -> tuple[list[str], pd.DataFrame]:
    """Find the timed solvers that attempted anything, and their trials on what all attempted."""
    trials = timed(results)
    solvers = list(trials.loc[~trials["refused"], "solver"].unique())
    return solvers, on_equal_terms(trials, len(solvers))


def speed_ratios(results: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Divide each solver's mean time by the baseline's, on the instances that both could attempt.

    The baseline is by default the fastest. `low` and `high` are a 95% paired bootstrap interval.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.
        baseline: the label of the solver to compare with.

    Returns:
        A table with the `ratio` of each solver but the baseline.

    Raises:
        ValueError: the baseline is not one of the timed solvers.
    """
    return _ratios(results, timed(results), baseline)


def common_ratios(results: pd.DataFrame) -> pd.DataFrame:
    """Make `speed_ratios` on the common instances, so that they follow from the summary's means."""
    return _ratios(results, _common(results)[1], None)


def _ratios(results: pd.DataFrame, trials: pd.DataFrame, baseline: str | None) -> pd.DataFrame:
    attempting = set(trials.loc[~trials["refused"], "solver"])
    ranked = [solver for solver in summarise(results)["solver"] if solver in attempting]
    if baseline is not None and baseline not in ranked:
        raise ValueError(f"the baseline must be one of: {', '.join(ranked)}")
    baseline = baseline or next(iter(ranked), "")
    rows = [
        {"solver": solver, "baseline": baseline, **contrast(trials, solver, baseline)._asdict()}
        for solver in ranked
        if solver != baseline
    ]
    return pd.DataFrame(rows, columns=["solver", "baseline", "instances", "ratio", "low", "high"])


def score_of(results: pd.DataFrame, column: str | None) -> tuple[float | None, str]:
    """Return a run's mean time or the mean of a column, and words for what that is.

    If a trial is missing from the mean, there is no score, and the words say why. A sweeper would
    otherwise favour the settings under which the hard instances drop out.
    """
    if column is not None:
        values = measure(results, column)
        if missing := int(values.isna().sum()):
            return None, f"{column} is missing in {missing} of {count_of(len(values), 'trial')}"
        by_instance = values.groupby([results["solver"], results[INSTANCE]]).mean()
        return float(by_instance.mean()), f"the mean of {column}"
    trials = timed(results)
    if any(solver.unsafe for solver in solvers_in(results).values()):
        return None, "a parameter may make a bound false"
    if trials.empty:
        return None, "no solver is timed; name a column, as in score=distance"
    if refused := int(trials["refused"].sum()):
        return None, f"{refused} of {count_of(len(trials), 'trial')} could not be attempted"
    times = pd.concat([instance_times(own) for _, own in trials.groupby("solver")])
    return float(shifted_geometric_mean(times)), "the mean time in seconds"
