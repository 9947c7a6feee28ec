"""The tables that answer the questions of docs/findings.md, from the studies' results.csv."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from mindist_bench import analysis
from mindist_bench.library.index import read_index
from mindist_bench.report.tables import to_csv
from mindist_bench.report.trials import assess, by_instance


def reach(results: pd.DataFrame) -> pd.DataFrame:
    """A dagger marks a series that a licence or size limit ended, a plus the largest tried."""
    table = analysis.reach(results)
    marks = table["ended_by"].map({"time": "", "refused": "†", "largest tried": "+"})
    table["cell"] = table["reach"].map("{:,}".format) + marks
    wide = table.pivot(index="solver", columns="series", values="cell")
    return wide.reindex(
        index=table["solver"].unique(), columns=table["series"].unique()
    ).reset_index()


def backends(results: pd.DataFrame) -> pd.DataFrame:
    """Per model, on the instances that all four could attempt and at least one solved."""
    tables = []
    for _, rows in results.dropna(subset="backend").groupby("method", sort=False):
        trials = assess(rows).groupby("instance_hash")
        common = rows[trials["solved"].transform("any") & ~trials["refused"].transform("any")]
        summary = analysis.summarise(common)[["solver", "common", "solved", "mean_seconds"]]
        ratios = analysis.speed_ratios(common)[["solver", "ratio", "low", "high"]]
        tables.append(summary.merge(ratios, how="left").fillna({"ratio": 1}))
    return pd.concat(tables).rename(columns={"common": "instances"})


def structure(results: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for series, trials in assess(results).groupby("series", sort=False):
        axis = trials["axis"].iloc[0]
        for value, own in trials.groupby(axis, sort=False):
            setting = series if trials[axis].nunique() == 1 else f"{series}, {axis}={value:g}"
            moves = analysis.savings(own).iloc[0].drop(["series", "instances"])
            rows.append({"setting": setting, "median_seconds": _median_time(own), **moves})
    return pd.DataFrame(rows)


def hardness(results: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for series, trials in assess(results).groupby("series", sort=False):
        for _, own in trials.groupby(trials["axis"].iloc[0]):
            times = {str(solver): _median_time(runs) for solver, runs in own.groupby("solver")}
            rows.append({"series": series, "agents": int(own["agents"].median()), **times})
    return pd.DataFrame(rows)


def big_m(results: pd.DataFrame) -> pd.DataFrame:
    setting = results["solver"].str.partition("/")[0].rename("setting")
    wrong = (results["status"] == "wrong").groupby([setting, results["backend"]], sort=False)
    cells = wrong.agg(lambda flags: f"{flags.sum()} of {len(flags)}").reset_index()
    wide = cells.pivot(index="setting", columns="backend", values="status")
    return wide.reindex(setting.unique()).reset_index()


def rivals(results: pd.DataFrame) -> pd.DataFrame:
    return analysis.summarise(results)[["solver", "trials", "solved", "refused", "mean_seconds"]]


def lead(results: pd.DataFrame) -> pd.DataFrame:
    """`auto` against the fastest rival on each instance, where that needs more than a second."""
    trials = assess(results)
    seconds, solved = (by_instance(trials, column) for column in ("charged", "solved"))
    best = seconds.drop(columns="auto").min(axis=1)
    rows = pd.DataFrame(
        {
            "series": by_instance(trials, "series")["auto"],
            "rival": solved.drop(columns="auto").eq(True).any(axis=1),
            "auto": solved["auto"].astype(bool),
            "ratio": best / seconds["auto"],
        }
    )
    rows = rows[(best > 1) & (rows["rival"] | rows["auto"])]
    groups = [
        *rows.groupby("series"),
        ("all", rows),
        ("all that a rival proves", rows[rows["rival"]]),
    ]
    return pd.DataFrame(
        {
            "series": series,
            "instances": len(own),
            "a rival proves": own["rival"].sum(),
            "auto proves": own["auto"].sum(),
            "auto is faster": (own["ratio"] > 1).sum(),
            "times as fast": float(np.exp(np.log(own["ratio"]).mean())),
        }
        for series, own in groups
    )


def markets(results: pd.DataFrame) -> pd.DataFrame:
    """Medians over the seeds. The best known cost is today's, as the study may have improved it."""
    index = read_index()
    return pd.DataFrame(
        {
            "instance": name,
            "agents": own["agents"].iloc[0],
            "ttc": own["ttc_distance"].iloc[0],
            "best known": index[str(name)].best_known,
            "plan": own["objective"].median(),
            "bound": own["lower_bound"].median(),
            "seconds to a proof": _median_time(own),
        }
        for name, own in assess(results).groupby("instance", sort=False)
    )


def _median_time(trials: pd.DataFrame) -> float | None:
    """None unless most seeds were solved."""
    median = trials["seconds"].fillna(float("inf")).median()
    return None if median == float("inf") else float(median)


ANSWERS: dict[str, tuple[str, Callable[[pd.DataFrame], pd.DataFrame]]] = {
    "reach": ("reach", reach),
    "backends": ("reach", backends),
    "structure": ("structure", structure),
    "hardness": ("hardness", hardness),
    "tradeoff": ("tradeoff", analysis.outcomes),
    "big-m": ("big-m", big_m),
    "markets": ("markets", markets),
    "rivals": ("library-rivals", rivals),
    "lead": ("library-rivals", lead),
}


def write_answers(folder: Path) -> None:
    (folder / "answers").mkdir(exist_ok=True)
    writers = {".csv": to_csv, ".md": analysis.to_markdown, ".tex": analysis.to_latex}
    for name, (study, answer) in ANSWERS.items():
        if (source := folder / study / "results.csv").exists():
            table = answer(pd.read_csv(source))
            for suffix, writer in writers.items():
                (folder / "answers" / (name + suffix)).write_text(writer(table), encoding="utf-8")
