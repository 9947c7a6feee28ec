"""A run's results on the instance library, against the index."""

import pandas as pd

from mindist_bench.bench.report.observations import INSTANCE, answered_by_all
from mindist_bench.bench.report.tables import show
from mindist_bench.bench.results.rows import SOURCE
from mindist_bench.problem.result import Status

_MOST_LISTED = 5


def compared(results: pd.DataFrame) -> pd.DataFrame:
    """Keep the trials on library instances that the solver could attempt."""
    return results.dropna(subset="primal_gap") if "primal_gap" in results else results.head(0)


def commonly_attempted(results: pd.DataFrame) -> pd.DataFrame:
    """Keep the trials on library instances that every solver attempted, so that means compare."""
    rows = compared(results)
    return answered_by_all(rows, rows["solver"].nunique())


def primal_gaps(results: pd.DataFrame) -> pd.DataFrame:
    """Give each solver's mean gap and primal integral, and count the instances it does well on.

    An instance counts as `with_plan` or `at_best_known` if that holds for most of its trials.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with a row per solver, the lowest `primal_integral` first. It is empty unless the
        run was on the library.
    """
    rows = commonly_attempted(results)
    if rows.empty:
        return pd.DataFrame()
    gap = rows["primal_gap"]
    measures = rows.assign(best=gap <= 0, answered=gap < 1, percent=100 * gap)
    groups = measures.groupby(["solver", INSTANCE], sort=False)
    means = groups[["best", "answered", "percent", "primal_integral"]].mean().astype(float)
    means = means.assign(best=means["best"] > 0.5, answered=means["answered"] > 0.5)
    table = (
        means.assign(trials=groups.size())
        .groupby("solver", sort=False)
        .agg(
            trials=("trials", "sum"),
            instances=("trials", "size"),
            with_plan=("answered", "sum"),
            at_best_known=("best", "sum"),
            mean_gap_percent=("percent", "mean"),
            primal_integral=("primal_integral", "mean"),
        )
    )
    return table.sort_values("primal_integral", kind="stable").reset_index()


def records(results: pd.DataFrame) -> pd.DataFrame:
    """Find by instance the cheapest checked allocation below the best known, and its file."""
    rows = compared(results)
    if rows.empty:
        return pd.DataFrame()
    rows = rows[(rows["status"] != Status.WRONG) & (rows["objective"] < rows["best_known"])]
    best = rows.sort_values("objective", kind="stable").drop_duplicates("instance").sort_index()
    table = best[["instance", "solver", "best_known"]]
    plan = "trials/" + best["trial"] + ".json"
    if SOURCE in best:
        plan = best[SOURCE].astype(str) + "/" + plan
    return table.assign(cost=best["objective"].astype(int), plan=plan)


def library_findings(results: pd.DataFrame) -> list[str]:
    lines = [
        f"{row.solver} has the lowest primal integral, {show(row.primal_integral)} s on average, "
        f"and reaches the best known cost on {row.at_best_known} of {row.instances} instances."
        for row in primal_gaps(results).head(1).itertuples()
    ]
    new = records(results)
    lines += [
        f"NEW RECORD on {row.instance}: {row.solver} reaches {row.cost:,}, against "
        f"{row.best_known:,}. The allocation is in {row.plan}."
        for row in new.head(_MOST_LISTED).itertuples()
    ]
    return lines + [f"tables/records.csv lists all {len(new)} records."] * (len(new) > _MOST_LISTED)
