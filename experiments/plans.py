"""Measures plans beyond the reach of a proof: `python -m experiments.plans DATA [TABLE ...]`.

DATA is as for `experiments.targets`. Each table replaces its file in results/plans/, and a plan
that beats the one kept in results/plans/records/ takes its place.
"""

import statistics
from pathlib import Path

import pandas as pd

from experiments.runs import Job, Run, run_all, write_tables

FOLDER = Path(__file__).resolve().parents[1] / "results/plans"
SEEDS = (0, 1, 2)

EARLIER_BEST = {
    "ask": 59,
    "xmas": 105,
    "romania-ranked": 41,
    "short3-1000": 382,
    "short3-10000-on-1000": 7022,
    "binary-3000": 826,
    "complete-200": 167,
    "complete-1000-on-50": 871,
}
"""The best plans that any other method has found."""

WITNESSES = {
    "annealing": "xmas",
    "packing": "short3-1000",
    "subsets": "complete-1000-on-50",
    "relaxation": "most-improved",
    "cores": "cover of power",
    "bisection": "binary-150",
    "stayers": "complete-200",
    "orders": "complete-8000-on-8",
}
"""For each engine, a market that needs it."""


def quality(data: Path) -> pd.DataFrame:
    """The search never looks at its limit, so one long run shows what any shorter one gives."""
    limits = dict.fromkeys([*EARLIER_BEST, "romania"], 60) | {"wpi": 30}
    runs = run_all(Job(data, name, limits[name], seed) for name in limits for seed in SEEDS)
    paired = run_all(Job(data, name, 5, seed, 2) for name in EARLIER_BEST for seed in SEEDS)

    def median(among: dict[Job, Run], name: str, seconds: float) -> float | None:
        moves = [run.moves_at(seconds) for job, run in among.items() if job.market == name]
        return statistics.median(moves) if moves and seconds <= limits[name] + 1 else None

    rows = [
        {
            "market": name,
            "ttc": runs[Job(data, name, limits[name])].ttc,
            "earlier best": EARLIER_BEST.get(name),
            **{f"{seconds} s": median(runs, name, seconds) for seconds in (1, 9, 10, 30, 60)},
            "5 s, two threads": median(paired, name, 6),
        }
        for name in limits
    ]
    table = pd.DataFrame(rows).set_index("market").astype("Int64")
    ratios = table.div(table["earlier best"], axis=0).loc[list(EARLIER_BEST)]
    text = table.map(lambda moves: "–" if pd.isna(moves) else f"{moves:,.0f}")
    text.loc["% of the earlier best"] = [
        f"{100 * statistics.geometric_mean(ratios[column]):.1f}" for column in ratios
    ]
    return text.reset_index()


def engines(data: Path) -> pd.DataFrame:
    """Each engine left out in turn, for 20 s."""
    pairs = {
        engine: (Job(data, name, 20), Job(data, name, 20, without=engine))
        for engine, name in WITNESSES.items()
    }
    runs = run_all(job for pair in pairs.values() for job in pair)
    rows = [
        (name, pair[0].market, *(runs[job].outcome for job in pair)) for name, pair in pairs.items()
    ]
    return pd.DataFrame(rows, columns=["engine", "market", "with it", "without it"])


if __name__ == "__main__":
    write_tables({"quality": quality, "engines": engines}, FOLDER, __doc__)
