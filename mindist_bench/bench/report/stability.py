"""Stable allocations beside efficient ones. Their goals differ, so they are not ranked."""

import pandas as pd

from mindist_bench.bench.report.means import means
from mindist_bench.bench.report.observations import (
    INSTANCE,
    POINT,
    answered_by_all,
    assess,
    per_instance,
)
from mindist_bench.bench.report.parameters import pooling_note
from mindist_bench.bench.results.records import STABLE_GOAL
from mindist_bench.problem.result import Status

_KINDS = {
    ("object-proposing", STABLE_GOAL): "fewest stable",
    ("auto", STABLE_GOAL): "fewest stable",
    ("agent-proposing", STABLE_GOAL): "agents' best stable",
    ("auto", "fewest-moves"): "fewest efficient",
    ("ttc", "fewest-moves"): "TTC",
}


def has_priorities(results: pd.DataFrame) -> pd.Series:
    """Tell by row whether some solver sought a stable allocation for its instance."""
    hashes = results["instance_hash"]
    return hashes.isin(hashes[results["goal"] == STABLE_GOAL])


def compared_allocations(results: pd.DataFrame) -> pd.DataFrame:
    """Keep a checked row per solver and instance with priorities, where every solver has one.

    They gain the columns `kind`, which names the kind of allocation,
    `moved_percent` and `is_unproved`.
    """
    is_checked = results["verified"].astype(bool) & (results["status"] != Status.WRONG)
    rows = per_instance(assess(results[is_checked & has_priorities(results)]), *POINT)
    rows = answered_by_all(rows, rows["solver"].nunique(), *POINT)
    return rows.assign(
        kind=rows["solver"].map(_kind_names(rows)),
        moved_percent=(100 * rows["distance"] / rows["agents"]).astype(float),
        is_unproved=rows["exact"].astype(bool) & ~rows["solved"],
    )


def _kind_names(rows: pd.DataFrame) -> dict[str, str]:
    solvers = rows.drop_duplicates("solver")[["solver", "method", "goal"]].to_numpy().tolist()
    usual = [_KINDS.get((method, goal)) for _, method, goal in solvers]
    return {
        solver: name
        if name and usual.count(name) == 1
        else f"{solver} ({'stable' if goal == STABLE_GOAL else 'efficient'})"
        for (solver, _, goal), name in zip(solvers, usual, strict=True)
    }


def stability_table(results: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Make a row per series and value of its axis, with each kind's mean and unproved count."""
    rows = compared_allocations(results)
    if rows.empty:
        return pd.DataFrame()
    kinds, axes = rows["kind"].unique(), rows["axis"].unique()
    places = rows[["series"]].assign(**{a: rows[a].where(rows["axis"] == a) for a in axes})
    values = pd.DataFrame({kind: rows[measure].where(rows["kind"] == kind) for kind in kinds})
    table = means(values, places, rows[INSTANCE])
    point = rows.groupby(POINT, sort=False).ngroup()
    for kind in rows.loc[rows["is_unproved"], "kind"].unique():
        is_counted = rows["is_unproved"] & (rows["kind"] == kind)
        table[f"unproved {kind}"] = is_counted.groupby(point).sum()
    return table


def stability_findings(results: pd.DataFrame) -> list[str]:
    rows = compared_allocations(results).drop_duplicates([INSTANCE, "solver"])
    if rows["kind"].nunique() < 2:
        return []
    clauses = []
    for kind, own in rows.groupby("kind", sort=False):
        unproved = own["is_unproved"].sum()
        clauses.append(
            f"{kind} {own['moved_percent'].mean():.0f}% and {own['mean_rank_after'].mean():.2f}"
            + (f" ({unproved} not proved optimal)" if unproved else "")
        )
    caveat = " Efficient allocations ignore priorities." * bool((rows["goal"] != STABLE_GOAL).any())
    pooled = f", {note}" if (note := pooling_note(rows)) else ""
    return [
        f"Agents moved and mean rank, on the same {len(rows) // len(clauses)} instances with "
        f"priorities{pooled}: {'; '.join(clauses)}.{caveat}"
    ]
