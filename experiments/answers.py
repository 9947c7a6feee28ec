"""Remakes results/answers/ from the studies' results.csv: `python -m experiments.answers`."""

import sys
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pandas as pd

from experiments.headline import draw_headline
from mindist_bench import analysis
from mindist_bench.bench.report.observations import assess, by_instance, per_instance
from mindist_bench.bench.report.publish import write_table
from mindist_bench.bench.report.stability import compared_allocations
from mindist_bench.bench.report.tables import show
from mindist_bench.library.index import read_index

RESULTS = Path(__file__).resolve().parents[1] / "results"
RIVALS = ["cp-sat", "uwrmaxsat", "clingo"]
_SWITCHES = {"cliques": "cliques", "presolve": "presolve", "start": "warm_start"}


def reach(results: pd.DataFrame) -> pd.DataFrame:
    """Give the largest size at which each solver proved most seeds."""
    table = analysis.reach(results).pivot(index="solver", columns="series", values="reach")
    solvers = sorted(results["solver"].unique(), key=lambda name: "/" not in name)
    table = table.reindex(index=solvers, columns=results["series"].unique())
    return table.astype("Int64").reset_index()


def models(results: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the integer programs by size, at the sizes where any of them proved an optimum."""
    trials, rows = per_instance(assess(results)), []
    trials = trials[trials["status"] != "skipped"]
    for (series, agents), point in trials.groupby(["series", "agents"], sort=False):
        programs = point[point["solver"] == point["method"] + "/" + point["backend"]]
        if not programs["solved"].any():
            continue
        optimum = point[point["solved"]].groupby("instance_hash")["distance"].min().median()
        for model, own in programs.groupby("method", sort=False):
            cells = {str(name): _time_and_nodes(one) for name, one in own.groupby("backend")}
            bounds = {"optimum": optimum, "LP bound": round(own["lp_bound"].median(), 1)}
            rows.append({"series": series, "agents": agents, "model": model, **bounds, **cells})
    return pd.DataFrame(rows)


def _time_and_nodes(trials: pd.DataFrame) -> str:
    """Write the median time and nodes.

    An unsolved trial is slowest, and counts with the nodes that it explored.
    """
    nodes = trials["nodes"].median()
    return _median_time(trials) + ("" if np.isnan(nodes) else f" ({nodes:,.0f})")


def lazy_rows(results: pd.DataFrame) -> pd.DataFrame:
    """Give each setting's median times, and its lead over `compact` as a geometric mean."""
    trials = per_instance(assess(results))
    seconds, rows = by_instance(trials, "charged"), []
    for solver, own in trials.groupby("solver", sort=False):
        model, *settings = str(solver).split()
        values = dict(setting.split("=") for setting in settings)
        switches = {name: values.get(key, "False") != "False" for name, key in _SWITCHES.items()}
        times = {str(series): _time(one) for series, one in own.groupby("series", sort=False)}
        lead = round(geometric_mean(seconds["compact/highs"] / seconds[solver]), 1)
        words = {name: "yes" if is_on else "no" for name, is_on in switches.items()}
        rows.append({"model": model, **words, **times, "lead": lead})
    return pd.DataFrame(rows)


def hardness(results: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (series, vertices), point in assess(results).groupby(["series", "vertices"], sort=False):
        sizes = {name: int(point[name].median()) for name in ("agents", "known_optimum")}
        cells = {
            str(name): _against_optimum(own) for name, own in point.groupby("solver", sort=False)
        }
        rows.append({"series": series, "vertices": vertices, **sizes, **cells})
    return pd.DataFrame(rows)


def _against_optimum(trials: pd.DataFrame) -> str:
    """Write the median time, or else how far the bound and the allocation are from the optimum."""
    if 2 * trials["solved"].sum() > len(trials):
        return _time(trials)
    below, above = (
        (trials[name] - trials["known_optimum"]).abs().fillna(np.inf).median()
        for name in ("lower_bound", "distance")
    )
    return "–" if above == np.inf else f"−{show(below)} to +{show(above)}"


def kinds(results: pd.DataFrame) -> pd.DataFrame:
    trials = per_instance(assess(results))
    rows = [
        {"series": series, "agents": own["agents"].iloc[0], **_times(own), **_leads(own)}
        for series, own in trials.groupby("series", sort=False)
    ]
    table = pd.DataFrame([*rows, {"series": "all", **_times(trials), **_leads(trials)}])
    return table.astype({"agents": "Int64"})


def _leads(trials: pd.DataFrame) -> dict[str, float]:
    """Divide the fastest rival's time on each instance by `auto`'s, and take the geometric mean."""
    searching = trials["solve_seconds"].where(trials["solved"], trials["charged"])
    leads = {}
    for title, times in {"lead": trials["charged"], "without building": searching}.items():
        seconds = by_instance(trials.assign(time=times), "time")
        ratios = seconds[RIVALS].min(axis=1) / seconds["auto"]
        leads[title] = round(geometric_mean(ratios), 1)
    return leads


def markets(results: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the real markets.

    The best known figures are today's, as the study may have improved them.
    """
    index, rows = read_index(), []
    for name, trials in assess(results).groupby("instance", sort=False):
        entry, ours = index[str(name)], trials[trials["solver"] == "auto"]
        plans = trials.groupby("solver", sort=False)["objective"].agg(_span)
        rows.append(
            {
                "market": name,
                "agents": entry.agents,
                "ttc": ours["ttc_distance"].iloc[0],
                "best known": entry.best_known,
                "best bound": entry.lower_bound,
                **plans.to_dict(),
                "auto's bound": _span(ours["lower_bound"]),
                "seconds to a proof": _time(ours),
            }
        )
    return pd.DataFrame(rows)


def library(results: pd.DataFrame) -> pd.DataFrame:
    trials = assess(results)
    return pd.DataFrame(
        {
            "series": series,
            "instances": len(own),
            "proved": own["solved"].sum(),
            "saved_percent": analysis.savings(own.assign(series=""))["saved_percent"].iloc[0],
            "gap_percent": 100 * own.loc[~own["solved"], "gap"].median(),
        }
        for series, own in [*trials.groupby("series", sort=False), ("all", trials)]
    )


def structure(results: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for series, trials in assess(results).groupby("series", sort=False):
        axis = trials["axis"].iloc[0]
        for value, own in trials.groupby(axis, sort=False):
            setting = series if trials[axis].nunique() == 1 else f"{series}, {axis}={value:g}"
            moves = analysis.savings(own).iloc[0].drop(["series", "instances", "proved"])
            rows.append({"setting": setting, "seconds": _time(own), **moves})
    return pd.DataFrame(rows)


def tradeoff(results: pd.DataFrame) -> pd.DataFrame:
    """Tabulate moves against ranks.

    With strict lists whoever moves is better off, so that column is left out.
    """
    return analysis.outcomes(results).filter(regex="^(?!improved|instances)")


def stability(results: pd.DataFrame) -> pd.DataFrame:
    rows = compared_allocations(results)
    means = rows.groupby(["free_seats", "kind"])[["moved_percent", "mean_rank_after"]].mean()
    cells = means.apply(lambda mean: f"{mean.iloc[0]:.0f}%, {mean.iloc[1]:.2f}", axis=1)
    return cells.unstack().reindex(columns=rows["kind"].unique()).reset_index()


def big_m(results: pd.DataFrame) -> pd.DataFrame:
    setting = results["solver"].str.partition("/")[0].rename("setting")
    wrong = (results["status"] == "wrong").groupby([setting, results["backend"]], sort=False)
    cells = wrong.agg(lambda flags: f"{flags.sum()} of {len(flags)}").reset_index()
    wide = cells.pivot(index="setting", columns="backend", values="status")
    return wide.reindex(setting.unique()).reset_index()


def _times(trials: pd.DataFrame) -> dict[str, str]:
    return {str(solver): _time(own) for solver, own in trials.groupby("solver", sort=False)}


def _time(trials: pd.DataFrame) -> str:
    """Write the median time, and how many were proved unless all or none were.

    The time is a dash unless most were proved.
    """
    proved = trials["solved"].sum()
    return _median_time(trials) + (
        f" ({proved} of {len(trials)})" if 0 < proved < len(trials) else ""
    )


def _median_time(trials: pd.DataFrame) -> str:
    median = trials["seconds"].fillna(np.inf).median()
    return "–" if median == np.inf else f"{float(f'{median:.2g}'):g}"


def _span(values: pd.Series) -> str:
    """Write the median and, if the values differ, their range.

    A trial without an answer counts as the largest.
    """
    ordered = [show(value) for value in values.sort_values(na_position="last")]
    spread = f" ({ordered[0]} to {ordered[-1]})" if ordered[0] != ordered[-1] else ""
    return ordered[len(ordered) // 2] + spread


ANSWERS: dict[str, tuple[str, Callable[[pd.DataFrame], pd.DataFrame]]] = {
    "reach": ("reach", reach),
    "models": ("reach", models),
    "lazy-rows": ("lazy-rows", lazy_rows),
    "kinds": ("kinds", kinds),
    "markets": ("markets", markets),
    "library": ("whole-library", library),
    "structure": ("structure", structure),
    "tradeoff": ("tradeoff", tradeoff),
    "stability": ("stability", stability),
    "ties": ("ties", structure),
    "hardness": ("hardness", hardness),
    "big-m": ("big-m", big_m),
}


def require_publishable(results: pd.DataFrame, source: Path) -> None:
    """Exit if the results have trials of Gurobi.

    That holds under any licence, since a reader of results/ could not tell which one was used.
    """
    names = results[["solver", "method", "backend"]].astype(str)
    if any(names[column].str.contains("gurobi", case=False).any() for column in names):
        sys.exit(
            f"{source}: it has trials of Gurobi, whose evaluation licence forbids publishing "
            "benchmark results; take Gurobi out of the study"
        )


def _trials_of(study: str) -> pd.DataFrame:
    results = pd.read_csv(RESULTS / study / "results.csv")
    require_publishable(results, RESULTS / study)
    return results


def answer(name: str) -> pd.DataFrame:
    study, tabulate = ANSWERS[name]
    return tabulate(_trials_of(study))


def write_answers() -> None:
    folder = RESULTS / "answers"
    folder.mkdir(exist_ok=True)
    for name in ANSWERS:
        write_table(answer(name), folder, name)
    draw_headline(_trials_of("reach"), folder / "headline")


if __name__ == "__main__":
    write_answers()
