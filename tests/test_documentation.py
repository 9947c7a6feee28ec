"""The documented examples run and print what they show, and the documented figures are results/."""

import doctest
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

from experiments.answers import ANSWERS, RESULTS, answer
from experiments.measurements import TABLES
from experiments.reference import close_calls
from mindist_bench import analysis, read_instance
from mindist_bench.analysis import to_markdown
from tests.preloaded import run_preloaded
from tests.support import ENVIRONMENT, ROOT, sample

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
TUTORIAL = ROOT / "docs/tutorial.md"
WITH_EXAMPLES = [page for page in PAGES if "```" in page.read_text() and page != TUTORIAL]
QUICK = [
    page for page in WITH_EXAMPLES if page.stem not in ("experiments", "formulations", "analysis")
]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


SMALLER = {
    "agents=[6,8,10,12] seeds=3": "agents=[5,6] seeds=1",
    ",0.4,0.8]}} seeds=10": ",0.8]}} seeds=2",
}


def run_session(text):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        program, *words = shlex.split(command.removeprefix("python -m "))
        assert program in ("mindist", "mindist_bench")
        finished = run_preloaded(program, words, ENVIRONMENT)
        assert finished.returncode == 0, finished.stderr
        expected = re.sub(r"in [\d.]+ s\b", "in ... s", shown)
        assert doctest.OutputChecker().check_output(expected, finished.stdout, doctest.ELLIPSIS), (
            finished.stdout
        )


def run_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    (tmp_path / "results").symlink_to(RESULTS)
    for language, title, text in BLOCK.findall(page.read_text()):
        if title or language in ("csv", "json"):
            path = tmp_path / (title or f"instance.{language}")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
            assert title or read_instance(path).agents
        elif language == "console":
            run_session(text)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.slow
@pytest.mark.parametrize("page", sample(WITH_EXAMPLES, *QUICK), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    run_examples(page, tmp_path, monkeypatch)


@pytest.mark.slow
def test_the_tutorial_runs_and_its_mistake_is_caught(tmp_path, monkeypatch):
    run_examples(TUTORIAL, tmp_path, monkeypatch)
    model = tmp_path / "swaps.py"
    model.write_text(model.read_text().replace(" and ", " or "))
    words = re.findall(r"(?m)^\$ python -m mindist_bench (.*)", TUTORIAL.read_text())[-1].split()
    assert run_preloaded("mindist_bench", words, ENVIRONMENT).returncode == 1
    results = analysis.load_run("outputs/swaps").results
    assert list(results.loc[results["status"] == "wrong", "solver"]) == 5 * ["swaps/highs"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", one).replace(" ", "-").lower() for one in headings
            ]


@pytest.mark.parametrize("page", [*WITH_EXAMPLES, TUTORIAL], ids=lambda page: page.name)
def test_the_text_names_each_file_as_a_title_is_not_shown(page):
    text = page.read_text()
    assert not [title for _, title, _ in BLOCK.findall(text) if title and f"`{title}`" not in text]


def test_the_findings_show_the_tables_of_results():
    tables = [*RESULTS.glob("answers/*.md"), *RESULTS.glob("measurements/*.md")]
    assert {table.stem for table in tables} == {*ANSWERS, *TABLES}
    for table in tables:
        assert table.read_text() in (ROOT / "docs/findings.md").read_text(), table.name


@pytest.mark.parametrize("name", ANSWERS)
def test_each_answer_follows_from_the_stored_trials(name):
    assert to_markdown(answer(name)) == (RESULTS / f"answers/{name}.md").read_text()


def test_the_readmes_figures_follow_from_the_stored_trials():
    readme = " ".join((ROOT / "README.md").read_text().split())
    reach = answer("reach").set_index("solver").T[["paper/highs", "lazy/scip", "cp-sat", "auto"]]
    lists = {"binary": "one object", "short": "three objects", "complete": "all objects"}
    for series, words in lists.items():
        assert f"| {words} | {' | '.join(map(str, reach.loc[series]))} |" in readme
    trials = pd.read_csv(RESULTS / "reach/results.csv")
    assert f"optimal in {trials['time_limit'].max():g} s" in readme
    bounds = trials.loc[trials["method"] == "paper", "lp_bound"]
    assert f"above {math.ceil(10 * bounds.max()) / 10} moves" in readme
    saved = answer("library").set_index("series")["saved_percent"]
    assert f"move {saved['all']:.0f}% fewer agents" in readme
    leads = answer("kinds").set_index("series")["lead"]
    assert f"`auto` is {leads['all']} times as fast" in readme
    assert f"at least {leads.min()} times on each kind" in readme


@pytest.mark.parametrize(
    ("seconds", "is_close"),
    [([1, 2, 14], False), ([1, 2, 16], True), ([1, 2], True), ([1], False)],
)
def test_the_reach_is_measured_again_where_it_is_a_close_call(seconds, is_close):
    trials = pd.read_csv(RESULTS / "reach/results.csv")
    five = trials.query("series == 'short' and agents == 20 and solver == 'paper/cbc'")
    unsolved = 5 - len(seconds)
    five = five.assign(build_seconds=0.0, solve_seconds=seconds + unsolved * [30.0])
    five = five.assign(status=len(seconds) * ["optimal"] + unsolved * ["feasible"])
    narrowed = ["family=short", "agents=20", "solver=paper", "backend=cbc"]
    assert list(close_calls(five)) == [narrowed] * is_close


def test_results_are_small_and_hold_only_figures_that_a_page_shows():
    files = [path for path in RESULTS.rglob("*") if path.is_file()]
    assert sum(path.stat().st_size for path in files) < 10**7
    shown = re.findall(r"results/(\S+)\.png\)", "".join(page.read_text() for page in PAGES))
    kept = {path.with_suffix("") for path in files if path.suffix in (".png", ".pdf")}
    assert kept == {RESULTS / stem for stem in shown}


def run_notebook(name, folder):
    """The notebook, after it has run in a copy of its place, and the number of its pictures."""
    (folder / "notebooks").mkdir()
    for shared in ("examples", "results"):
        (folder / shared).symlink_to(ROOT / shared)
    notebook = nbformat.read(ROOT / f"notebooks/{name}.ipynb", as_version=4)
    for cell in notebook.cells:  # A smaller study shows as well that the notebook works.
        for study, smaller in SMALLER.items():
            cell.source = cell.source.replace(study, smaller)
    NotebookClient(notebook, resources={"metadata": {"path": folder / "notebooks"}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return notebook, sum("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.thorough
def test_the_tour_runs_and_draws(tmp_path):
    assert run_notebook("tour", tmp_path)[1] == 2


@pytest.mark.thorough
def test_the_analysis_notebook_goes_from_a_formulation_to_a_table_and_a_figure(tmp_path):
    notebook, pictures = run_notebook("analysis", tmp_path)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert len("\n".join(code).splitlines()) < 60
    assert pictures == 2
    written = tmp_path / "outputs/analysis"
    assert "cycles/cbc" in (written / "sizes.tex").read_text()
    assert b"/MediaBox [ 0 0 237.6 " in (written / "runtime.pdf").read_bytes()


@pytest.mark.thorough
def test_the_economists_notebook_draws_every_figure_and_its_archive_repeats(tmp_path):
    notebook, pictures = run_notebook("economist", tmp_path)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert (len("\n".join(code).splitlines()) < 50, pictures) == (True, 2)
    study, copy = tmp_path / "outputs/economist", tmp_path / "copy"
    assert "dictatorship" in (study / "outcomes.tex").read_text()
    drawn = {path.stem for path in study.glob("run/figures/*.pdf")}
    assert {"moves", "runtime", "heatmap", "heatmap_first_choices", "heatmap-seconds"} <= drawn
    original = pd.read_csv(study / "run/results.csv")
    assert set(original["status"]) == {"optimal", "feasible"}
    shutil.unpack_archive(study / "study.zip", copy)
    shutil.rmtree(study)
    # The new environment has the archive's own wheel, and borrows the other packages.
    venv.create(tmp_path / "new")
    python, (wheel,) = tmp_path / "new/bin/python", copy.glob("wheels/*.whl")
    install = ["--python", python, "install", "--quiet", "--no-deps", "--no-compile", wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    (site,) = tmp_path.glob("new/lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    variables["NUMBA_CACHE_DIR"] = str(ROOT / "mindist_bench/search/compiling/__pycache__")
    without_figures = [python, ROOT / "tests/experiment_without_figures.py"]
    command = [*without_figures, "--config-path", copy, f"out={tmp_path / 'again'}"]
    subprocess.run(command, env=variables, cwd=tmp_path / "new", check=True)
    columns = ["instance_hash", "solver", "distance", "first_choices"]
    again = pd.read_csv(tmp_path / "again/results.csv")
    pd.testing.assert_frame_equal(again[columns], original[columns])
