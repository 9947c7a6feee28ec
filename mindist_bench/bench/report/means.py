"""What the allocations look like on average: measures by trial, and their means with intervals."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mindist_bench.bench.report.observations import (
    INSTANCE,
    answered_by_all,
    assess,
    best_allocations,
)
from mindist_bench.bench.report.parameters import points_of
from mindist_bench.bench.results.rows import (
    DERIVED_COLUMNS,
    LONGEST_CYCLE,
    RECORD,
    TOTAL_WELFARE,
)
from mindist_bench.bench.results.table import fully_named
from mindist_bench.problem.errors import InputError, unknown_choice

_OUTCOMES = ["moved_percent", "improved_percent", "mean_rank_before", "mean_rank_after"]


def measures(results: pd.DataFrame) -> pd.DataFrame:
    """Add to the results the shares of agents, and `seconds`, `solved` and `gap`.

    A column of the user's own keeps its values, even if it has one of those names.
    """
    numbers = results.reindex(columns=["distance", "ttc_distance", "improved", "agents"])
    distance, ttc, improved, agents = (numbers[name].astype(float) for name in numbers)
    derived = assess(results)[["seconds", "solved", "gap"]].assign(
        moved_percent=100 * distance / agents,
        improved_percent=100 * improved / agents,
        ttc_percent=100 * ttc / agents,
        saved_percent=100 * (1 - distance / ttc.where(ttc > 0)),
    )
    return results.assign(**{str(name): derived[name] for name in derived if name not in results})


def measure(results: pd.DataFrame, name: str) -> pd.Series:
    """Return one column of `measures` as numbers."""
    table = measures(results)
    if name not in table:
        raise unknown_choice(
            "column", name, list(map(str, table.select_dtypes(["number", "bool"])))
        )
    if not (pd.api.types.is_numeric_dtype(table[name]) or table[name].isna().all()):
        raise InputError(f"the column {name!r} does not hold numbers")
    return table[name].astype(float)


def metrics_in(results: pd.DataFrame) -> list[str]:
    """List the built-in metrics, and the user's numeric columns that every solver has filled."""
    shown = dict(zip(fully_named(results), map(str, results), strict=True))
    names = list(shown)
    own = [name for name in names[names.index("trial") + 1 :] if name != RECORD]
    return [
        shown[name]
        for name in [LONGEST_CYCLE, TOTAL_WELFARE, *own]
        if name in shown and name not in DERIVED_COLUMNS
        if pd.api.types.is_numeric_dtype(values := results[shown[name]])
        if values.count() and _is_filled_by_all(results, values)
    ]


def _is_filled_by_all(results: pd.DataFrame, values: pd.Series) -> bool:
    return set(results["solver"][results["verified"].astype(bool)]) <= set(
        results["solver"][values.notna()]
    )


def means(values: pd.DataFrame, groups: pd.DataFrame, instances: pd.Series) -> pd.DataFrame:
    """Average each column over the instances of each group, with Student's 95% interval.

    The table has the columns of `groups`, the number of `instances`, the means, and then each
    interval as NAME_low and NAME_high. Missing values are passed over.
    """
    number = groups.astype(str).groupby(list(groups), sort=False, dropna=False).ngroup()
    by_group = values.astype(float).groupby([number, instances]).mean().groupby(level=0)
    middle = by_group.mean()
    half = by_group.sem() * stdtrit(by_group.count() - 1, 0.975)
    ends = {
        f"{name}_{end}": middle[name] + sign * half[name]
        for name in values
        for end, sign in [("low", -1), ("high", 1)]
    }
    table = groups.set_axis(number).groupby(level=0).head(1).assign(instances=by_group.size())
    table = pd.concat([table, middle.assign(**ends)], axis=1)
    # The rows of one series stay together, although its trials may alternate with another's.
    order = np.argsort(pd.factorize(table.iloc[:, 0].astype(str))[0], kind="stable")
    return table.iloc[order].reset_index(drop=True)


def savings(results: pd.DataFrame) -> pd.DataFrame:
    """Give the share of agents that the best allocation moves, beside TTC's, as means.

    There is a row for each series and value of its axis. Each mean over the `instances` has a 95%
    interval, in the columns that end in `_low` and `_high`. `saved_percent` passes over the
    instances on which TTC moves nobody.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with `moved_percent`, `ttc_percent`, and `saved_percent`, the share of TTC's moves
        that is saved. `proved` counts the instances whose best allocation is proved optimal.
    """
    results = results.reset_index(drop=True)
    points, best = points_of(results), best_allocations(results)
    best = best[~points.loc[best.index].astype(str).assign(_=best[INSTANCE]).duplicated()]
    shares = ["moved_percent", "ttc_percent", "saved_percent"]
    values = measures(best.drop(columns=shares, errors="ignore"))[["solved", *shares]]
    table = means(values, points.loc[best.index], best[INSTANCE])
    proved = (table["solved"] * table["instances"]).round().astype(int)
    table = table.assign(solved=proved).drop(columns=["solved_low", "solved_high"])
    return table.rename(columns={"solved": "proved"})


def outcomes(results: pd.DataFrame) -> pd.DataFrame:
    """Average who moves, the agents' ranks and every metric, on the instances that all answered.

    There is a row for each series, value of its axis and solver. Each mean has a 95% interval, in
    the columns that end in `_low` and `_high`. A metric has no mean where an instance lacks it.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.

    Returns:
        A table with `moved_percent`, `improved_percent`, `mean_rank_before`, `mean_rank_after` and
        a column for each metric.
    """
    results = results.reset_index(drop=True)
    checked = results[results["verified"].astype(bool)]
    rows = answered_by_all(checked, results["solver"].nunique(), "series")
    values = measures(rows)[list(dict.fromkeys([*_OUTCOMES, *metrics_in(results)]))].astype(float)
    groups = points_of(results).loc[rows.index].assign(solver=rows["solver"])
    keys = [groups[name].astype(str) for name in groups]
    is_whole = values.notna().groupby(keys, dropna=False).transform("all")
    return means(values.where(is_whole, np.nan), groups, rows[INSTANCE])
