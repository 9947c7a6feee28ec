"""The README's figure: what `+experiment=binary` compares, on open-source backends."""

from pathlib import Path

import pandas as pd
from matplotlib import pyplot

from mindist_bench import analysis
from mindist_bench.plotting.style import save

NAMES = {
    "paper/cbc": "the paper's model, on CBC",
    "paper/highs": "the paper's model, on HiGHS",
    "compact/cbc": "our compact model, on CBC",
    "compact/highs": "our compact model, on HiGHS",
    "auto": "our search (auto)",
}


def draw_headline(results: pd.DataFrame, stem: Path) -> None:
    shown = results[(results["series"] == "binary") & results["solver"].isin(NAMES)]
    ax = analysis.plot_runtime(shown, labels=NAMES, width=7)
    ax.set_title("Time to prove the fewest moves, when each agent wants one other object", size=10)
    figure = ax.figure.figure
    for suffix in (".png", ".pdf"):
        save(figure, stem.with_suffix(suffix))
    pyplot.close(figure)
