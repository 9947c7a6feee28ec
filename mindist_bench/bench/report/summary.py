"""The tables that sum a run up: how each solver fared, and what the allocations look like."""

import pandas as pd

from mindist_bench.bench.report.observations import (
    INSTANCE,
    answered_by_all,
    assess,
    best_allocations,
    per_instance,
    timed,
)
from mindist_bench.bench.report.speed import (
    contrast,
    instance_times,
    on_equal_terms,
    shifted_geometric_mean,
)
from mindist_bench.problem.result import Status


def summarise(results: pd.DataFrame) -> pd.DataFrame:
    """Count for each solver how its instances ended, and give its mean time, fastest first.

    An instance with several `trials` counts once, by its median trial, or as `wrong` if any is.
    `mean_seconds` is the shifted geometric mean over the `common` instances, those that every
    exact solver could attempt, with unsolved trials charged the limit. If the limits differ, all
    times on an instance are held to its lowest. A proof after the limit counts as `feasible`.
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


def savings(results: pd.DataFrame) -> pd.DataFrame:
    """Give for each series the share of agents that the best allocation moves, beside TTC's."""
    best = best_allocations(results).drop_duplicates(["series", INSTANCE])
    distance, ttc = best["distance"].astype(float), best["ttc_distance"].astype(float)
    shares = best.assign(
        moved=100 * distance / best["agents"],
        ttc=100 * ttc / best["agents"],
        saved=100 * (1 - distance / ttc.where(ttc > 0)),
    )
    table = shares.groupby("series", sort=False).agg(
        instances=("solved", "size"),
        proved=("solved", "sum"),
        moved_percent=("moved", "mean"),
        ttc_percent=("ttc", "mean"),
        saved_percent=("saved", "mean"),
    )
    return table.reset_index()


def outcomes(results: pd.DataFrame) -> pd.DataFrame:
    """Average who moves and the ranks that agents get, on the instances that all have answered."""
    checked = results[results["verified"].astype(bool)]
    rows = answered_by_all(checked, results["solver"].nunique(), "series")
    shares = rows.assign(
        moved_percent=100 * rows["distance"] / rows["agents"],
        improved_percent=100 * rows["improved"] / rows["agents"],
    )
    columns = ["moved_percent", "improved_percent", "mean_rank_before", "mean_rank_after"]
    means = shares.groupby(["series", "solver", INSTANCE], sort=False)[columns].mean()
    return means.groupby(["series", "solver"], sort=False).mean().astype(float).reset_index()
