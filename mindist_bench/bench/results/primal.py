"""How near each trial comes to the library's best known cost, and how soon.

The primal gap of a cost c is (c − best) / max(c, best), and 1 without an allocation. Its integral
over the time limit is the primal integral.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mindist_bench.problem.result import REFUSALS, Status

Floats = NDArray[np.float64]


def _on_library(results: pd.DataFrame) -> pd.Series:
    """Tell by row whether it has an entry of the index to be compared with."""
    is_listed = (results["family"] == "library") & (results["goal"] == "fewest-moves")
    return is_listed & ("best_known" in results)


def with_primal_gaps(results: pd.DataFrame, traces: pd.DataFrame) -> pd.DataFrame:
    """Add `primal_gap`, which is negative for a record, and `primal_integral` in seconds."""
    if not _on_library(results).any():
        return results
    rows = results[_on_library(results) & ~results["status"].isin(REFUSALS)]
    cost = rows["objective"].where(_is_sound(rows))
    gaps = pd.Series(_gap(cost.to_numpy(float), rows["best_known"].to_numpy(float)), rows.index)
    integrals = [np.diff(times) @ values for times, values in gap_curves(rows, traces)]
    return results.assign(
        primal_gap=gaps.round(6), primal_integral=pd.Series(integrals, rows.index, float).round(6)
    )


def with_wrong_trials_voided(results: pd.DataFrame) -> pd.DataFrame:
    """Keep the stored gaps and integrals, except that a `wrong` trial has no allocation."""
    if "primal_gap" not in results:
        return results
    gap, integral = (results[name].astype(float) for name in ("primal_gap", "primal_integral"))
    is_void = gap.notna() & (results["status"] == Status.WRONG)
    return results.assign(
        primal_gap=gap.mask(is_void, 1),
        primal_integral=integral.mask(is_void, results["time_limit"]),
    )


def lacks_traces(results: pd.DataFrame, traces: pd.DataFrame) -> bool:
    """Tell whether the trace behind some primal integral is absent, as in published results."""
    if "primal_integral" not in results:
        return False
    had_trace = results["primal_integral"] < results["time_limit"]
    return bool((had_trace & ~results["trial"].isin(traces["trial"])).any())


def gap_curves(rows: pd.DataFrame, traces: pd.DataFrame) -> list[tuple[Floats, Floats]]:
    """Return for each row the times from 0 to the limit, and the gap between each and the next.

    Only the final allocation is checked. So no earlier cost counts as lower than the final one, and
    none counts at all without a final allocation. A new record counts as a gap of 0.
    """
    if lacks_traces(rows, traces):
        raise ValueError("these trials have no traces, which only their run folder holds")
    by_trial = dict(iter(traces.dropna(subset="upper_bound").groupby("trial")))
    curves = []
    for (_, row), is_sound in zip(rows.iterrows(), _is_sound(rows), strict=True):
        limit, trace = row["time_limit"], by_trial.get(row["trial"]) if is_sound else None
        if trace is None:
            curves.append((np.array([0, limit]), np.ones(1)))
            continue
        costs = trace["upper_bound"].cummin().clip(lower=max(row["objective"], row["best_known"]))
        times = np.array([0, *trace["seconds"].clip(upper=limit), limit])
        curves.append((times, np.append(1, _gap(costs.to_numpy(float), row["best_known"]))))
    return curves


def _is_sound(rows: pd.DataFrame) -> pd.Series:
    return rows["verified"].astype(bool) & (rows["status"] != Status.WRONG)


def _gap(cost: Floats, best: Any) -> Floats:
    # The library's costs are whole numbers, so the 1 only keeps 0 from being divided by 0.
    gap: Floats = (cost - best) / np.maximum(np.maximum(cost, best), 1)
    return np.nan_to_num(gap, nan=1)
