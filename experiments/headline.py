"""The README's figure: one kind of market, and three curves that are named in plain words."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from mindist_bench import analysis
from mindist_bench.report.plots.style import house_style, save

NAMES = {
    "paper/highs": "the paper's model, on HiGHS",
    "cp-sat": "the best rival, CP-SAT",
    "auto": "our default, auto",
}


def draw_headline(results: pd.DataFrame, stem: Path) -> None:
    with house_style():
        figure = Figure(figsize=(6.6, 3.4), layout="constrained")
        ax = analysis.plot_runtime(results[results["series"] == "complete"], figure.add_subplot())
        handles, labels = ax.get_legend_handles_labels()
        ax.legend(handles, [NAMES.get(label, label) for label in labels], loc="lower right")
        ax.set_title("Time to prove the fewest moves, when all agents rank all objects")
        for suffix in (".png", ".pdf"):
            save(figure, stem.with_suffix(suffix))
