"""The tables that answer the six questions of docs/findings.md, from the studies' results.csv."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from mindist_bench import analysis
from mindist_bench.report.tables import to_csv
from mindist_bench.report.trials import assess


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
}


def write_answers(folder: Path) -> None:
    (folder / "answers").mkdir(exist_ok=True)
    writers = {".csv": to_csv, ".md": analysis.to_markdown, ".tex": analysis.to_latex}
    for name, (study, answer) in ANSWERS.items():
        if (source := folder / study / "results.csv").exists():
            table = answer(pd.read_csv(source))
            for suffix, writer in writers.items():
                (folder / "answers" / (name + suffix)).write_text(writer(table), encoding="utf-8")
