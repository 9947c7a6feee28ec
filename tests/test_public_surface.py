"""What users' programs may rely on. These lists may grow, but nothing may leave them."""

import inspect
import re

import pandas as pd
import pytest
from omegaconf import OmegaConf

import mindist_bench
from mindist_bench import analysis
from mindist_bench.cli.configuration import CONF
from mindist_bench.cli.main import main
from tests.bench.support import run_here
from tests.support import ROOT

SIGNATURES = {
    "solve": "instance method backend time_limit threads seed "
    "at_most objective welfare on_progress options presolve warm_start",
    "read_instance": "path capacities endowments encoding agent_column endowment_column "
    "cost_column choice_columns grid repeats blank sheet priorities header_rows "
    "lists within occupied_column unheld",
    "check": "instance allocation",
    "Answer": "assignment lower_bound build_seconds model_size message interrupted columns",
    "Budget": "deadline threads seed at_most report credit",
    "Market": "capacity start target rank cost",
    "Verdict": "fault message distance cost prices culprit improvement",
    "PaperFormulation": "all_rows big_m epsilon",
    "UnitReduction": "graph",
    "BinaryReduction": "graph",
}
READING = (
    "capacities endowments encoding agent-column endowment-column cost-column choice-columns "
    "grid repeats blank sheet header-rows lists within occupied-column unheld"
)
FLAGS = {
    "solve": f"{READING} objective welfare at-most method backend option "
    "time-limit threads seed verbose out json explain plot priorities",
    "show": f"{READING} json priorities",
    "check": f"{READING} json priorities",
    "prove": f"{READING} out time-limit",
    "reduce": "binary complement out cover",
    "generate": "seed out agents seats objects capacities list-length "
    "dispersion graph vertices degree file",
    "export": f"{READING} objective welfare out method all-rows big-m epsilon",
    "trial": "out solve folder",
    "report": "out",
    "archive": "out",
    "compare": "help",
    "library list": "json",
    "library get": "folder out plan",
    "library check": "folder json",
    "verify": "help",
    "backends": "help",
}
OPERANDS = {
    "trial": "RUN [ROW ...]",
    "report": "RUN [RUN ...]",
    "archive": "RUN",
    "compare": "RUN_A RUN_B",
    "library list": "[WHICH ...]",
    "library get": "NAME",
    "library check": "NAME PLAN",
    "verify": "DIR",
}
PLOT = "ax labels colours width"
ANALYSIS_SIGNATURES = {
    "load_run": "path",
    "load_trial": "run row folder",
    "merge_runs": "first others",
    "compare_runs": "a b",
    "write_report": "run folder",
    "speed_ratios": "results baseline",
    "Run": "name results traces pending config environment folders logs warnings",
    "Comparison": "speeds changes warnings",
    "StoredTrial": "row instance allocation",
    "plot_heatmap": "results ax x y value labels width",
    "plot_anytime": f"results traces {PLOT}",
    "plot_primal_gap": f"results traces {PLOT}",
    **{
        f"plot_{name}": f"results {PLOT}"
        for name in ("cactus", "model_size", "moves", "profile", "runtime", "scaling", "tradeoff")
    },
}
RESULT_COLUMNS = (
    "family agents objects seed instance_hash repeat solver_seed solver method backend status "
    "distance objective lower_bound upper_bound known_optimum ttc_distance verified build_seconds "
    "solve_seconds wall_seconds cpu_seconds wait_seconds peak_mb variables rows nonzeros nodes "
    "lazy_rows lp_bound improved mean_rank_before mean_rank_after longest_cycle welfare message "
    "skipped_after goal exact time_limit memory_limit_mb threads solver_version commit host "
    "series axis trial "
)
PAIR_COLUMNS = (
    "baseline instances refused solved baseline_solved mean_seconds baseline_seconds ratio low "
    "high p_value told_apart"
)
TABLE_COLUMNS = {
    "summarise": "solver trials solved feasible no_answer skipped refused wrong error common "
    "mean_seconds",
    "speed_ratios": "solver baseline instances ratio low high",
    "backend_ratios": f"formulation backend {PAIR_COLUMNS}",
    "formulation_ratios": f"backend formulation {PAIR_COLUMNS}",
    "sizes": "series agents solver solved out_of median_seconds nodes lp_bound distance note",
    "growth": "series solver sizes from_agents to_agents doubling_agents r_squared",
    "reach": "series solver unit reach ended_by",
    "savings": "series instances proved moved_percent ttc_percent saved_percent",
    "outcomes": "series solver moved_percent improved_percent mean_rank_before mean_rank_after",
}
STORED = ROOT / "tests/bench/stored"


def test_the_public_names():
    others = ["InputError", "Instance", "Method", "Result", "Status", "__version__"]
    others += ["Formulation", "CompactFormulation"]
    assert set(mindist_bench.__all__) == {*SIGNATURES, *others}
    plots = [
        "anytime",
        "cactus",
        "envy_graph",
        "heatmap",
        "model_size",
        "moves",
        "primal_gap",
        "profile",
        "runtime",
        "scaling",
        "tradeoff",
    ]
    assert set(analysis.__all__) == {
        *("Run", "load_run", "Comparison", "compare_runs", "to_latex", "to_markdown"),
        *("summarise", "speed_ratios", "reach", "savings", "outcomes", "primal_gaps"),
        *("backend_ratios", "formulation_ratios", "sizes", "growth", "merge_runs", "write_report"),
        *("load_trial", "StoredTrial"),
        *(f"plot_{name}" for name in plots),
    }


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_arguments(name):
    released = SIGNATURES[name].split()
    assert (
        list(inspect.signature(getattr(mindist_bench, name)).parameters)[: len(released)]
        == released
    )


def test_a_budgets_default_callback_takes_the_bounds_by_name():
    assert mindist_bench.Budget(deadline=0).report(lower=1, upper=2) is None


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    text = capsys.readouterr().out
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([\w-]+)", text))
    assert " ".join(text.partition("\n\n")[0].split()).endswith(OPERANDS.get(command, ""))


def test_the_configuration_keys():
    released = {"name", "out", "scale", "seeds", "time_limit", "memory_limit_mb", "threads"}
    released |= {"workers", "skip_after_failure", "agents", "backend", "folder"}
    released |= {"include_earlier", "redo", "repeats", "metrics", "score"}
    assert released <= set(OmegaConf.load(CONF / "config.yaml"))


@pytest.mark.parametrize("name", ANALYSIS_SIGNATURES)
def test_the_arguments_of_the_analysis(name):
    released = ANALYSIS_SIGNATURES[name].split()
    assert list(inspect.signature(getattr(analysis, name)).parameters)[: len(released)] == released


@pytest.mark.parametrize("name", TABLE_COLUMNS)
def test_the_columns_of_the_tables(name):
    table, released = getattr(analysis, name)(merged_runs().results), TABLE_COLUMNS[name].split()
    assert [column for column in table if column in released] == released


def test_the_columns_of_a_comparison():
    comparison = analysis.compare_runs(merged_runs(), merged_runs())
    speeds = "solver trials solved_a solved_b ratio low high solver_b seconds_a seconds_b p_value"
    assert {*speeds.split(), "told_apart"} <= set(comparison.speeds)
    changes = "series agents seed solver status_a status_b objective_a objective_b contradiction"
    assert {*changes.split(), "solver_b"} <= set(comparison.changes)


@pytest.mark.slow
def test_the_columns_and_labels_of_a_run(tmp_path):
    grid = ["agents=[3,6]", "family.binary.seats=[1,3]", "seeds=1", "solver=[paper,ttc]"]
    settings = ["backend=cbc", "solver.paper.all_rows=[true,false]"]
    run_here(f"out={tmp_path}", *grid, *settings, "+solver.paper.options.cbc.cuts=off")
    results, released = analysis.load_run(tmp_path).results, RESULT_COLUMNS.split()
    assert [column for column in results if column in released] == released
    assert list(results["series"].unique()) == ["binary, seats=1", "binary, seats=3"]
    assert list(results["solver"].unique()) == [
        "paper/cbc[cutsOnOff=off] all_rows=True",
        "paper/cbc[cutsOnOff=off] all_rows=False",
        "ttc",
    ]


def merged_runs():
    runs = (analysis.load_run(STORED / name) for name in ("grids-1.2.0", "other-1.2.0"))
    return analysis.merge_runs(*runs)


def assert_same_cells(results, folder):
    """Compare with the results.csv that the release itself wrote."""
    written = pd.read_csv(folder / "results.csv", dtype={"trial": str, "instance_hash": str})
    found, expected = (
        table[list(written)].astype(object).where(table.notna(), None).to_dict("records")
        for table in (results, written)
    )
    assert found == [pytest.approx(row) for row in expected]


@pytest.mark.parametrize("folder", sorted(STORED.glob("*-1.*")), ids=lambda folder: folder.name)
def test_a_folder_of_an_earlier_release_opens_with_its_rows_and_labels(folder):
    assert_same_cells(analysis.load_run(folder).results, folder)


def test_such_folders_merge_with_the_labels_of_their_release():
    assert_same_cells(merged_runs().results, STORED / "merged-1.2.0")
