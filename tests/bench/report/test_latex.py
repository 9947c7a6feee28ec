"""Tables for a journal: what they show, and that LaTeX sets each within the text width."""

import random
import re
import shutil
import subprocess

import pandas as pd
import pytest

from mindist_bench import analysis
from mindist_bench.analysis import to_latex
from mindist_bench.bench.report.publish import TABLES
from mindist_bench.bench.results.rows import LONGEST_CYCLE, TOTAL_WELFARE
from mindist_bench.bench.results.table import table_of
from mindist_bench.cli.configuration import CONF
from tests.bench.invented import results_of, trial, trials
from tests.bench.support import planned_rows
from tests.support import ROOT, sample

PAIR = results_of(
    *trials("paper/cbc", [10, 11, 12, 13, 14, "timeout"]),
    *trials("paper/highs", [1, 1.5, 2, 2.5, 3, 3.5]),
)


def body(table):
    lines = to_latex(table).partition("\\midrule\n")[2].partition("\n\\bottomrule")[0]
    return [line.removesuffix(r" \\").split(" & ") for line in lines.splitlines()]


def test_a_ratio_shares_a_cell_with_its_interval_and_the_faster_is_bold():
    (row,) = body(analysis.backend_ratios(PAIR))
    assert row[:8] == ["paper", "cbc", "highs", "6", "5", "6", "12.39", r"\textbf{2.13}"]
    assert re.fullmatch(r"5\.81 \{\[\}\d\.\d\d, \d\.\d\d\]", row[8])
    assert row[9:] == ["0.031"]
    assert "textbf" not in to_latex(analysis.backend_ratios(PAIR[PAIR["seed"] < 3]))


def test_the_summary_leaves_out_counts_of_zero_and_marks_the_best():
    assert to_latex(analysis.summarise(PAIR)).splitlines()[2] == (
        r"solver & instances & solved & no answer & mean seconds \\"
    )
    assert body(analysis.summarise(PAIR)) == [
        ["paper/highs", "6", r"\textbf{6}", "0", r"\textbf{2.13}"],
        ["paper/cbc", "6", "5", "1", "12.39"],
    ]


def test_a_time_for_another_objective_is_never_the_best():
    other = trials("welfare", [0.5], goal="welfare")
    table = analysis.sizes(results_of(*trials("a", [1.0]), *trials("b", [2.0]), *other))
    assert list(table["note"]) == ["", "", "other objective"]
    assert re.findall(r"textbf\{(.*?)\}", to_latex(table)) == ["1.000"]


def test_a_users_own_table_keeps_its_columns_and_gets_consistent_digits():
    table = pd.DataFrame({"a": [1, 0.466, -0.25], "b": 0, "c": [True, False, True]})
    assert body(table) == [["1.000", "0", "yes"], ["0.466", "0", "no"], ["$-$0.250", "0", "yes"]]


def invented_run(experiment):
    """The rows of an experiment's design, with outcomes of all kinds and with wide numbers."""
    rows = planned_rows(f"+experiment={experiment}", f"folder='{ROOT / 'examples'}'", "seeds=2")
    parameters, chance = {name for row in rows for name in row}, random.Random(0)
    for number, row in enumerate(rows):
        failures = ["feasible", "skipped:timeout", "timeout", "too_large"] * bool(row["backend"])
        seconds = 10 ** chance.uniform(-2.5, 0) * (60 if row["backend"] else 1)
        outcome = chance.choice([seconds] * 12 + failures) if row["exact"] else "feasible"
        row.update(trial(row["solver"], outcome) | row | {"time_limit": 60.0, "trial": str(number)})
        if row["verified"]:
            moved = chance.randint(1, row["agents"])
            row |= dict.fromkeys(["distance", "objective", "improved", LONGEST_CYCLE], moved)
            row |= {"ttc_distance": row["agents"], "nodes": chance.randint(0, 10**5)}
            row |= {n: chance.uniform(1, 30) for n in ("mean_rank_before", "mean_rank_after")}
            row |= {
                "lp_bound": moved / 3,
                TOTAL_WELFARE: 3.3 * moved if "seats-" in experiment else None,
            }
            row |= {"primal_gap": 0.123, "primal_integral": 1.234} if "best_known" in row else {}
            rows[number] = row
    return table_of(rows, parameters)


def widths(tables, folder):
    """Compile the tables into one document, and return the points that each takes."""
    if not shutil.which("pdflatex"):
        pytest.skip("LaTeX is not installed")
    parts = [
        rf"\sbox0{{{to_latex(table)}}}\typeout{{WIDTH=\the\wd0}}\noindent\usebox0\par\bigskip"
        for table in tables.values()
    ]
    start = r"\documentclass[10pt]{article}\usepackage{booktabs}\textwidth=470pt\oddsidemargin=0pt"
    (folder / "paper.tex").write_text(rf"{start}\begin{{document}}{''.join(parts)}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout
    return dict(
        zip(tables, map(float, re.findall(r"WIDTH=([\d.]+)", finished.stdout)), strict=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "experiment",
    sample(sorted(path.stem for path in CONF.glob("experiment/*")), "backends", "binary"),
)
def test_every_table_of_an_experiment_fits_the_text_width(experiment, tmp_path):
    results = invented_run(experiment)
    tables = {name: one for name, (make, _) in TABLES.items() if len(one := make(results))}
    assert {"summary", "sizes"} <= set(tables)
    assert {name: width for name, width in widths(tables, tmp_path).items() if width > 470} == {}


@pytest.mark.slow
def test_long_labels_many_metrics_and_special_characters_compile_and_fit(tmp_path):
    label = "/cbc[cutsOnOff=off,preprocess=off,heuristicsOnOff=off] all_rows=True"
    named = PAIR.assign(solver=PAIR["solver"].str.replace("paper/", "") + label, backend=None)
    metrics = {f"metric_{number}": PAIR["seed"] * 17.3 for number in range(4)}
    ranks = PAIR.assign(improved=3, mean_rank_before=2.0, mean_rank_after=1.5, **metrics)
    tables = {
        "pairs": TABLES["methods"].make(named),
        "metrics": analysis.outcomes(ranks),
        "text": analysis.sizes(PAIR.assign(series=r"*[a] 5% $x^2$ & \b_#{~}")),
    }
    assert all(map(len, tables.values()))
    assert max(widths(tables, tmp_path).values()) <= 470
