"""A run's analysis for notebooks: each function takes `load_run(...).results` or a results.csv."""

from mindist_bench.bench.design.stored_trial import StoredTrial, load_trial
from mindist_bench.bench.report.comparison import Comparison, compare_runs
from mindist_bench.bench.report.latex import to_latex
from mindist_bench.bench.report.library import primal_gaps
from mindist_bench.bench.report.means import outcomes, savings
from mindist_bench.bench.report.plots.anytime import plot_anytime, plot_primal_gap
from mindist_bench.bench.report.plots.heatmap import plot_heatmap
from mindist_bench.bench.report.plots.measures import plot_model_size, plot_moves, plot_tradeoff
from mindist_bench.bench.report.plots.profiles import plot_cactus, plot_profile
from mindist_bench.bench.report.plots.runtime import plot_runtime, plot_scaling
from mindist_bench.bench.report.publish import write_report
from mindist_bench.bench.report.sizes import growth, reach, sizes
from mindist_bench.bench.report.speed import backend_ratios, formulation_ratios
from mindist_bench.bench.report.summary import speed_ratios, summarise
from mindist_bench.bench.report.tables import to_markdown
from mindist_bench.bench.results.loading import Run, load_run
from mindist_bench.bench.results.merging import merge_runs
from mindist_bench.plotting.envy import plot_envy_graph

__all__ = [
    "Comparison",
    "Run",
    "StoredTrial",
    "backend_ratios",
    "compare_runs",
    "formulation_ratios",
    "growth",
    "load_run",
    "load_trial",
    "merge_runs",
    "outcomes",
    "plot_anytime",
    "plot_cactus",
    "plot_envy_graph",
    "plot_heatmap",
    "plot_model_size",
    "plot_moves",
    "plot_primal_gap",
    "plot_profile",
    "plot_runtime",
    "plot_scaling",
    "plot_tradeoff",
    "primal_gaps",
    "reach",
    "savings",
    "sizes",
    "speed_ratios",
    "summarise",
    "to_latex",
    "to_markdown",
    "write_report",
]
