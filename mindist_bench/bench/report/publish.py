"""Everything that is made from a run: results.csv, tables, figures and report.html."""

import base64
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from mindist_bench.bench.report import library, means, sizes, speed, stability, summary
from mindist_bench.bench.report.figures import CAPTIONS, draw_figures
from mindist_bench.bench.report.latex import to_latex
from mindist_bench.bench.report.observations import other_mechanisms
from mindist_bench.bench.report.page import Picture, page
from mindist_bench.bench.report.tables import to_csv, to_markdown
from mindist_bench.bench.results.loading import Run
from mindist_bench.bench.results.primal import lacks_traces
from mindist_bench.bench.results.records import STABLE_GOAL
from mindist_bench.bench.results.store import Remarks, RunFolder
from mindist_bench.formats.output import write_atomically
from mindist_bench.plotting.style import house_style, save
from mindist_bench.problem.errors import InputError


class Table(NamedTuple):
    make: Callable[[pd.DataFrame], pd.DataFrame]
    caption: str


def _outcomes(results: pd.DataFrame) -> pd.DataFrame:
    """Make the table unless the solvers all seek the same optimum and no metric is the user's."""
    has_own = not {*means.metrics_in(results)} <= {"longest_cycle"}
    differ = results["goal"].nunique() > 1 or len(other_mechanisms(results)) > 0
    is_wanted = has_own or (differ and STABLE_GOAL not in set(results["goal"]))
    return means.outcomes(results) if is_wanted else pd.DataFrame()


TABLES = {
    "backends": Table(speed.backend_ratios, "Every pair of backends, on each formulation."),
    "formulations": Table(speed.formulation_ratios, "Every pair of formulations, on each backend."),
    "methods": Table(speed.method_ratios, "Each other exact method against every solver."),
    "variability": Table(
        speed.variability,
        "How much the time on one instance varies with the solver's seed: the geometric mean "
        "of the factor between two trials, and the largest such factor. Where an instance is only "
        "partly solved, the unsolved trials count as the limit, which understates both.",
    ),
    "sizes": Table(
        sizes.sizes,
        "Medians over the instances that ran. There is a median time only where most were solved. "
        "An unsolved one counts with the nodes explored and the distance reached. "
        "The LP bound is the optimum of the formulation's linear relaxation.",
    ),
    "growth": Table(
        sizes.growth,
        "How many more agents double the median time, from an exponential fit to the sizes at "
        "which most were solved. There is no rate with fewer than three such sizes, or if "
        "the time does not double among them. A rate says nothing of other sizes.",
    ),
    "summary": Table(
        summary.summarise,
        "How each solver's instances ended. The mean time is over the common instances only: those "
        "that every exact solver could attempt.",
    ),
    "ratios": Table(
        summary.common_ratios,
        "The summary's mean times over the lowest, on the same common instances, with a 95% "
        "paired bootstrap interval.",
    ),
    "gaps": Table(
        library.primal_gaps,
        "Against the library's best known costs, on the instances that all could attempt. The gap "
        "is the share of a cost that the best known saves, and 100% without an allocation. The "
        "primal integral is the gap's integral over the time limit, in seconds.",
    ),
    "records": Table(
        library.records, "Checked allocations that beat the library's best known cost."
    ),
    "reach": Table(sizes.reach, "The largest size at which most were solved."),
    "savings": Table(
        means.savings,
        "The best efficient allocation of each instance, beside TTC's: means, with 95% intervals.",
    ),
    "outcomes": Table(
        _outcomes,
        "Means over the instances on which every solver has an allocation, with 95% intervals. "
        "Rank 1 is best. A metric has no mean where an instance lacks it.",
    ),
    "stability": Table(
        partial(stability.stability_table, measure="moved_percent"),
        "The percentage of agents that each kind of allocation moves, as a mean over the same "
        "instances, with its 95% interval. Efficient ones ignore the priorities. An unproved one "
        "may not be the best.",
    ),
    "stability_ranks": Table(
        partial(stability.stability_table, measure="mean_rank_after"),
        "The same for the mean rank of the objects that agents get. Rank 1 is best.",
    ),
}
"""The tables of a report, in the order in which it shows them."""


def write_report(run: Run, folder: str | PathLike[str]) -> Path:
    """Write results.csv, tables/, figures/ and report.html into a folder.

    The folder may be the run's own, a new one, or that of an earlier report. `load_run` opens it.
    Tables and figures that these results do not yield are removed, so that none is stale.

    Args:
        run: a run from `load_run` or `merge_runs`.
        folder: where to write.

    Returns:
        The path of report.html.

    Raises:
        InputError: the folder is that of one of the merged runs.
    """
    folder = Path(folder)
    if run.folders != (folder.resolve(),):
        if folder.resolve() in run.folders:
            raise InputError(f"{folder}: this is one of the merged runs; choose a new folder")
        remarks = Remarks(run.name, run.pending, list(run.warnings))
        RunFolder(folder).begin_report(remarks, run.config, run.environment)
    for subfolder in ("tables", "figures"):
        (folder / subfolder).mkdir(parents=True, exist_ok=True)
    write_atomically(folder / "results.csv", to_csv(run.results))
    tables = _write_tables(run.results, folder / "tables")
    pictures = _write_figures(run, folder / "figures")
    write_atomically(folder / "report.html", page(run, tables, pictures, folder))
    return folder / "report.html"


def write_table(table: pd.DataFrame, folder: Path, name: str) -> None:
    """Write a table in all three formats. An empty one removes its files, so that none is stale."""
    for suffix, writer in {".csv": to_csv, ".md": to_markdown, ".tex": to_latex}.items():
        if table.empty:
            (folder / (name + suffix)).unlink(missing_ok=True)
        else:
            write_atomically(folder / (name + suffix), writer(table))


def _write_tables(results: pd.DataFrame, folder: Path) -> dict[str, tuple[str, pd.DataFrame]]:
    tables = {}
    for name, (make, caption) in TABLES.items():
        table = make(results) if len(results) else pd.DataFrame()
        write_table(table, folder, name)
        if not table.empty:
            tables[name] = caption, table
    return tables


def _write_figures(run: Run, folder: Path) -> list[Picture]:
    if lacks_traces(run.results, run.traces):  # The gap cannot be drawn against time then.
        run = replace(run, results=run.results.drop(columns="primal_gap"))
    pictures = []
    with house_style():
        for name, caption, figure in draw_figures(run) if len(run.results) else ():
            for suffix in (".png", ".pdf"):
                save(figure, folder / (name + suffix))
                figure.set_layout_engine("none")  # laying it out again would take as long again
            png = base64.b64encode((folder / f"{name}.png").read_bytes()).decode()
            pictures.append(Picture(name, caption, png))
    heatmaps = {file.stem for file in folder.glob("heatmap_*.png")}  # One is named by each metric.
    for name in {*CAPTIONS, *heatmaps} - {picture.name for picture in pictures}:
        for suffix in (".png", ".pdf"):
            (folder / (name + suffix)).unlink(missing_ok=True)
    return pictures
