"""How every table and figure reads the results: what is solved, and what is one observation.

An observation is an instance. Its trials by one solver differ only in the solver's seed, whether
they are repeats or come from seeds that drew the same instance.
"""

import numpy as np
import pandas as pd

from mindist_bench.bench.results.legacy import lost_its_bound
from mindist_bench.bench.results.records import FEWEST_MOVES, is_maximised
from mindist_bench.bench.results.table import solvers_in, without_late_proofs
from mindist_bench.problem.result import REFUSALS, Status

INSTANCE = "instance_hash"
POINT = ["series", "bench.point"]
"""The columns of assessed trials that name a place on a figure: a series, and its axis' value."""


def assess(results: pd.DataFrame) -> pd.DataFrame:
    """Add the columns that say how each trial counts.

    refused   the solver could not attempt the trial, which says nothing of speed
    solved    proved optimal within the time limit
    seconds   building plus solving; missing unless solved, as a time-out is no runtime
    charged   `seconds`, or the limit for an unsolved trial; missing if refused
    gap       between the bounds, as a share of the larger; 1 without an allocation
    """
    results = without_late_proofs(results)
    spent = (results["build_seconds"] + results["solve_seconds"]).astype(float)
    refused = results["status"].isin(REFUSALS) | results["skipped_after"].isin(REFUSALS)
    solved = results["status"] == Status.OPTIMAL
    lower, upper = results["lower_bound"].astype(float), results["upper_bound"].astype(float)
    gap = ((upper - lower) / upper.where(upper > 0, 1)).where(results["status"] != Status.WRONG)
    axes = {axis: results[axis].tolist() for axis in set(results.get("axis", ())) & set(results)}
    point = [str(axes[axis][at]) if axis in axes else "" for at, axis in enumerate(results["axis"])]
    return results.assign(
        refused=refused,
        solved=solved,
        seconds=spent.where(solved),
        charged=spent.where(solved, results["time_limit"]).where(~refused),
        gap=gap.fillna(1).where(~refused & (results["status"] != Status.SKIPPED)),
        **{POINT[1]: point},
    )


def only_crashed(results: pd.DataFrame) -> list[str]:
    """List the solvers of which every trial that ran ended in an error."""
    ran = results[~results["status"].isin([*REFUSALS, Status.SKIPPED])]
    crashed = (ran["status"] == Status.ERROR).groupby(ran["solver"], sort=False).all()
    return [str(solver) for solver in crashed.index[crashed]]


def is_timed(results: pd.DataFrame) -> pd.Series:
    """Tell by row whether its solver is exact, and had a chance to prove anything."""
    messages = results.reindex(columns=["message"])["message"]
    barred = [*results["solver"][messages.map(lost_its_bound).astype(bool)], *only_crashed(results)]
    return results["exact"].astype(bool) & ~results["solver"].isin(barred)


def other_mechanisms(results: pd.DataFrame) -> list[str]:
    """List the solvers, TTC aside, whose allocations need not have the fewest moves."""
    return [
        name
        for name, solver in solvers_in(results).items()
        if solver.method != "ttc"
        if not solver.exact
        or solver.objective != FEWEST_MOVES
        or (solver.is_plugin and solver.backend is None)
    ]


def timed(results: pd.DataFrame) -> pd.DataFrame:
    """Assess the trials that compete on time: those of exact solvers, for one objective."""
    exact = results[is_timed(results)]
    goals = sorted(set(exact["goal"]))
    return assess(exact[exact["goal"].isin(goals[:1])])


def per_instance(trials: pd.DataFrame, *within: str) -> pd.DataFrame:
    """Keep one of each solver's assessed trials on an instance, in each group of `within`.

    It is the median trial by time and then by its answer, or the worse of two in the middle. So an
    instance is solved if most of its trials are. A wrong trial is never passed over.
    """
    keys = [*within, INSTANCE, "solver"]
    if not trials.duplicated(keys).any():
        return trials
    rows = trials.reset_index(drop=True)
    rows = rows[~rows["refused"] | rows.groupby(keys)["refused"].transform("all")]
    cost = rows["objective"].mask(rows["goal"].map(is_maximised).astype(bool), -rows["objective"])
    rows = rows.assign(seconds=rows["seconds"].fillna(np.inf), _cost=cost)
    rows = rows.assign(_place=rows.groupby(keys, sort=False).ngroup())
    rows = rows.sort_values(["seconds", "_cost", "gap"])
    seconds = rows.groupby("_place")["seconds"]
    is_median = seconds.cumcount() == seconds.transform("size") // 2
    rows = rows.assign(seconds=seconds.transform("median").where(rows["solved"]))
    chosen = pd.concat([rows[rows["status"] == Status.WRONG], rows[is_median]])
    return chosen.drop_duplicates(keys).sort_values("_place").drop(columns=["_cost", "_place"])


def by_instance(trials: pd.DataFrame, column: str) -> pd.DataFrame:
    """Make a row per instance and a column per solver, less the solvers that attempted nothing."""
    wide = per_instance(trials[~trials["refused"]]).pivot(
        index=INSTANCE, columns="solver", values=column
    )
    return wide[[solver for solver in trials["solver"].unique() if solver in wide]]


def common_times(results: pd.DataFrame) -> pd.DataFrame:
    """Return the seconds on the instances that all solvers could attempt; infinite if unsolved."""
    trials = per_instance(timed(results))
    return by_instance(trials.assign(seconds=trials["seconds"].fillna(np.inf)), "seconds").dropna()


def answered_by_all(rows: pd.DataFrame, solvers: int, *within: str) -> pd.DataFrame:
    """Keep the rows of the instances that have rows of that many solvers, so means compare."""
    return rows[rows.groupby([*within, INSTANCE])["solver"].transform("nunique") == solvers]


def best_allocations(results: pd.DataFrame) -> pd.DataFrame:
    """Pick per instance the row with the cheapest checked allocation, a proved one if possible."""
    rows = assess(results[results["verified"].astype(bool) & (results["goal"] == FEWEST_MOVES)])
    ranked = rows.sort_values(["objective", "solved"], ascending=[True, False], kind="stable")
    return ranked.drop_duplicates([*POINT, INSTANCE]).sort_index()
