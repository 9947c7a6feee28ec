"""How solvers scale: the table by size, the growth rates, and the largest size solved."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mindist_bench.bench.report.observations import (
    INSTANCE,
    POINT,
    assess,
    is_timed,
    per_instance,
    timed,
)
from mindist_bench.bench.report.tables import OTHER_OBJECTIVE, show
from mindist_bench.bench.results.records import SIZES
from mindist_bench.problem.result import Status

_FEWEST_SIZES = 3
_MOST_LISTED = 4
_WELL_FITTED = 0.8
"""The least R squared at which a growth rate is put in a sentence, away from its table."""
_MEASURES = {
    "solved": "Int64",
    "out_of": "Int64",
    "median_seconds": "float64",
    "nodes": "Int64",
    "lp_bound": "float64",
    "objective": "float64",
    "distance": "float64",
    "note": "str",
}


def sizes(results: pd.DataFrame) -> pd.DataFrame:
    """Count by series, size and solver how many instances were `solved`, `out_of` those that ran.

    The other columns are medians over those instances. An unsolved one counts as infinitely
    slow, so `median_seconds` is missing unless most were solved. `distance` is that of the solver's
    own allocations, proved or not. `note` counts the instances that did not run, or that failed.
    It also says if a solver's time is for another objective than the one that the run compares.

    A series' axis gets a column if it is not `agents`. So does `time_limit` if the limits differ,
    and `objective`, in whose units `lp_bound` is, if it is not the distance.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with `median_seconds`, `nodes`, `lp_bound` and `distance`.
    """
    trials = _prepared(results)
    rows = [
        place | {"solver": solver, "time_limit": limit} | _measures(own)
        for place, point in _points(trials)
        for (solver, limit), own in point.groupby(["solver", "time_limit"], sort=False)
    ]
    axes = [axis for axis in trials["axis"].unique() if axis != "agents"]
    table = pd.DataFrame(
        rows, columns=["series", *axes, "agents", "solver", "time_limit", *_MEASURES]
    )
    is_distance = (trials["objective"] == trials["distance"]) | trials["distance"].isna()
    needless = {"time_limit": trials["time_limit"].nunique() < 2, "objective": is_distance.all()}
    table = table.astype(_MEASURES).drop(columns=[name for name in needless if needless[name]])
    return table.assign(**{axis: table[axis].convert_dtypes() for axis in axes})


def _prepared(results: pd.DataFrame) -> pd.DataFrame:
    trials = per_instance(assess(results.assign(exact=is_timed(results))), *POINT, "time_limit")
    numbers = trials.reindex(columns=["nodes", "lp_bound", "objective", "distance"]).astype(float)
    numbers.loc[trials["status"] == Status.WRONG, ["objective", "distance"]] = np.nan
    ran = ~trials["refused"] & (trials["status"] != Status.SKIPPED)
    competes = trials["goal"].isin(timed(results)["goal"]) | ~trials["exact"]
    columns = {str(name): numbers[name] for name in numbers}
    return trials.assign(**columns, ran=ran, competes=competes)


def _points(trials: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Yield the trials at each value of each series' axis, with the cells that say which it is."""
    for (series, axis), own in trials.groupby(["series", "axis"], sort=False):
        is_number = pd.api.types.is_numeric_dtype(own[str(axis)])
        for value, point in own.groupby(str(axis), sort=is_number, dropna=False):
            agents = round(point.drop_duplicates(INSTANCE)["agents"].median())
            yield {"series": series, str(axis): value, "agents": agents}, point


def _measures(trials: pd.DataFrame) -> dict[str, Any]:
    ran, is_exact = trials[trials["ran"]], trials["exact"].astype(bool).all()
    # The LP bound belongs to the formulation, so it is known even if the backend refused it.
    relaxed = ran if len(ran) else trials
    ending = trials["status"].mask(trials["refused"], "refused")
    noted = ("refused", Status.SKIPPED, Status.MEMORY, Status.WRONG, Status.ERROR)
    counts = ending[ending.isin(noted)].value_counts(sort=False)
    notes = [f"{count} {name}" for name, count in counts.items()]
    return {
        "solved": ran["solved"].sum() if is_exact else None,
        "out_of": len(ran),
        "median_seconds": _median(ran["seconds"]) if is_exact else np.nan,
        "nodes": np.round(_median(ran["nodes"])),
        "lp_bound": relaxed["lp_bound"].median(skipna=False),
        "objective": ran["objective"].median(skipna=False),
        "distance": _median(ran["distance"]),
        "note": ", ".join(notes if trials["competes"].all() else [OTHER_OBJECTIVE, *notes]),
    }


def _median(values: pd.Series) -> float:
    """Take the median, which may be unknown, as a missing value counts as the largest."""
    median = values.fillna(np.inf).median()
    return float(median) if np.isfinite(median) else np.nan


def growth(results: pd.DataFrame) -> pd.DataFrame:
    """Fit by series and solver `doubling_agents`: how many more agents double the median time.

    It comes from a least-squares line through the logarithms of the medians, at the `sizes` where
    most were solved. It is missing with fewer than three such sizes, or if the fitted time
    does not double between `from_agents` and `to_agents`.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with a row for each series and solver, whose `r_squared` says how well the line
        fits.
    """
    trials = _prepared(results)
    trials = trials[trials["exact"].astype(bool) & trials["axis"].isin(SIZES)]
    curves: dict[tuple[Any, ...], list[tuple[int, float]]] = {}
    for place, point in _points(trials):
        for (solver, limit), own in point.groupby(["solver", "time_limit"], sort=False):
            is_solved = own["solved"].mean() > 0.5
            seconds = _median(own.loc[own["ran"], "seconds"]) if is_solved else np.nan
            curve = curves.setdefault((place["series"], solver, limit), [])
            curve.append((place["agents"], seconds))
    rows = [[*key, *_fit(curve)] for key, curve in curves.items() if len(curve) > 1]
    columns = ["series", "solver", "time_limit", "sizes", "from_agents", "to_agents"]
    table = pd.DataFrame(rows, columns=[*columns, "doubling_agents", "r_squared"])
    table = table.astype({"from_agents": "Int64", "to_agents": "Int64"})
    return table if trials["time_limit"].nunique() > 1 else table.drop(columns="time_limit")


def _fit(curve: list[tuple[int, float]]) -> list[float]:
    solved = [(agents, seconds) for agents, seconds in curve if seconds > 0]
    if not solved:
        return [0, np.nan, np.nan, np.nan, np.nan]
    agents, seconds = np.array(solved).T
    doubling = r_squared = np.nan
    if len(set(agents)) >= _FEWEST_SIZES:
        slope = np.polyfit(agents, np.log2(seconds), 1)[0]
        if slope * np.ptp(agents) >= 1:
            doubling, r_squared = 1 / slope, np.corrcoef(agents, np.log2(seconds))[0, 1] ** 2
    return [len(solved), agents.min(), agents.max(), doubling, r_squared]


def growth_findings(results: pd.DataFrame) -> list[str]:
    lines, table = [], growth(results)
    for series, own in table[table["r_squared"] >= _WELL_FITTED].groupby("series", sort=False):
        rates = ", ".join(
            f"{show(row.doubling_agents)} more agents for {row.solver} "
            f"(from {row.from_agents} to {row.to_agents})"
            for row in own.itertuples()
        )
        lines.append(f"On {series}, the median time doubles with every {rates}.")
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = ["tables/growth.csv has the growth rates on the other series."]
    return lines


def reach(results: pd.DataFrame) -> pd.DataFrame:
    """Find by series and solver the largest size at which most were solved, and what came next.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with the `reach` in its `unit`, which is 0 if no size was solved. `ended_by` is
        "time", "refused" or "largest tried".
    """
    rows = []
    curves = per_instance(timed(results), *POINT).groupby(["series", "solver"], sort=False)
    for (series, solver), trials in curves:
        axis = trials["axis"].iloc[0]
        if axis not in SIZES or trials[axis].nunique() < 2:
            continue
        share = trials.groupby(axis)["solved"].mean()
        size = share.index[share > 0.5].max() if (share > 0.5).any() else 0
        beyond = trials[trials[axis] > size]
        beyond = beyond[beyond[axis] == beyond[axis].min()]
        cause = "refused" if beyond["refused"].any() else "time" if len(beyond) else "largest tried"
        rows.append([series, solver, axis, int(size), cause])
    return pd.DataFrame(rows, columns=["series", "solver", "unit", "reach", "ended_by"])
