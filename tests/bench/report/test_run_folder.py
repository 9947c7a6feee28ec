"""Reports from a stored folder of version 1, which every release must go on reading."""

import json
import re
import shutil

import pandas as pd
import pytest

from mindist_bench import analysis
from mindist_bench.bench.report.findings import findings
from mindist_bench.bench.report.page import DESCRIPTIONS
from mindist_bench.methods.registry import METHODS
from tests.support import ROOT, run_experiment

HOSTILE = r"=<img src=x onerror=alert(1)>$\frac$"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(ROOT / "tests/bench/report/run_version_1", tmp_path / "run")


@pytest.mark.slow
def test_a_version_1_folder_opens_whole(folder, mindist):
    status, output, _ = mindist("report", folder)
    assert (status, "compact/highs" in output) == (0, True)
    run = analysis.load_run(folder)
    assert (len(run.results), run.pending, len(run.traces) > 0) == (8, 0, True)
    assert set(run.results["status"]) == {"optimal"}
    assert {path.name for path in folder.glob("tables/summary.*")} == {
        "summary.csv",
        "summary.md",
        "summary.tex",
    }
    pd.testing.assert_frame_equal(
        analysis.summarise(pd.read_csv(folder / "results.csv")),
        analysis.summarise(run.results),
        check_dtype=False,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("backend", "version", "is_restricted"),
    [
        ("gurobi", "12.0.3 (size-limited)", True),
        ("gurobi", "14.0.0", False),
        ("gurobi", "unavailable", False),
        ("highs", "1.16.1", False),
    ],
)
def test_the_licence_that_the_run_recorded_decides_the_note_on_publication(
    folder, mindist, backend, version, is_restricted
):
    manifest = json.loads((folder / "run.json").read_text())
    for trial in manifest["trials"]:
        if trial["backend"]:
            trial.update(backend=backend, solver_version=version)
    (folder / "run.json").write_text(json.dumps(manifest))
    texts = [mindist("compare", folder, folder)[1], *findings(analysis.load_run(folder).results)]
    if is_restricted:
        texts += [mindist("report", folder)[1], (folder / "report.html").read_text()]
    assert sum("terms restrict publication" in text for text in texts) == 4 * is_restricted


@pytest.mark.slow
def test_the_summary_and_the_page_lead_with_backends_and_explain_the_run(folder, mindist, tmp_path):
    manifest = json.loads((folder / "run.json").read_text())
    originals = [trial for trial in manifest["trials"] if trial["backend"]]
    for name, backend in [("compact", "cbc"), ("paper", "highs")]:
        for trial in originals:
            key = name + trial["trial"]
            shutil.copy(folder / f"trials/{trial['trial']}.json", folder / f"trials/{key}.json")
            solver = {"solver": f"{name}/{backend}", "method": name, "backend": backend}
            manifest["trials"].append(trial | solver | {"trial": key})
    (folder / "run.json").write_text(json.dumps(manifest))
    (folder / "logs").mkdir()
    (folder / f"logs/{key}.log").write_text("the solver's log")
    folder = folder.rename(tmp_path / "run #1")
    status, output, _ = mindist("report", folder, "--out", tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text()
    assert (status, (folder / "report.html").exists()) == (0, False)
    for text in (output, page):
        assert f"The time limit is {trial['time_limit']:g} s per trial" in text
        starts = [
            "With compact, highs and cbc are not told apart, as 4 instances are too few",
            "With highs, compact and",
        ]
        starts += ["Method against method", "trials proved an optimum"]
        assert [text.index(start) for start in starts] == sorted(map(text.index, starts))
    assert "the integer program of Salman (2025), solved by HiGHS" in page
    (link,) = re.findall(r'<a href="([^"]+)">log</a>', page)
    assert link == f"../run%20%231/logs/{key}.log"
    assert re.search(rf'{key}.log">log</a>.*paper/highs', page)
    for name in ("backends", "formulations", "methods", "sizes"):
        assert len(list(tmp_path.glob(f"out/tables/{name}.*"))) == 3


def test_compare_pairs_the_backends_and_says_that_it_cannot_tell(folder, mindist, tmp_path):
    other = shutil.copytree(folder, tmp_path / "other")
    manifest = other / "run.json"
    manifest.write_text(manifest.read_text().replace('highs"', 'scip"'))
    status, output, _ = mindist("compare", folder, other)
    assert (status, "only in" in output) == (0, False)
    assert re.search(r"compact/highs -> scip +4 +4 / 4 ", output)
    assert re.search("do not tell A and B apart for: .*compact/highs -> scip", output)


def test_every_method_is_explained():
    assert set(DESCRIPTIONS) == set(METHODS)


def test_a_run_that_was_killed_before_its_first_trial_has_a_report(folder, mindist):
    shutil.rmtree(folder / "trials")
    status, output, _ = mindist("report", folder)
    assert (status, "INCOMPLETE: 8 of 8" in output) == (0, True)


@pytest.mark.parametrize(
    ("pattern", "content", "cause"),
    [
        ("run.json", None, "not a run folder"),
        ("run.json", '{"format": "mindist-run", "vers', "run.json: damaged"),
        ("run.json", '{"format": "other"}', "\"format\" is 'other'"),
        ("run.json", '{"format": "mindist-run", "version": 99}', "newer than this release"),
        ("run.json", '{"format": "mindist-run", "version": 1, "trials": [{}]}', "damaged"),
        ("environment.json", None, "environment.json: cannot read"),
        ("trials/*", "", r"trials/\w+.json: damaged"),
        ("trials/*", '{"cells": {"status": "optimal", "distance": "few"}}', "damaged"),
    ],
)
def test_a_damaged_or_foreign_folder_gets_its_cause(folder, mindist, pattern, content, cause):
    path = next(folder.glob(pattern))
    path.unlink() if content is None else path.write_text(content)
    status, _, errors = mindist("report", folder)
    assert status == 2
    assert re.search(cause, errors)


@pytest.mark.slow
def test_a_run_never_writes_into_a_foreign_folder(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    finished = run_experiment("solver=ttc", f"out={tmp_path}")
    assert (finished.returncode, "not a run folder" in finished.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.slow
def test_users_text_stays_text_in_the_page_the_table_and_the_figures(folder, mindist):
    manifest = folder / "run.json"
    escaped = HOSTILE.replace("\\", "\\\\")
    manifest.write_text(manifest.read_text().replace('"binary"', f'"{escaped}"'))
    assert mindist("report", folder)[0] == 0
    page = (folder / "report.html").read_text()
    assert "<img src=x" not in page
    assert "&lt;img src=x" in page
    assert set(pd.read_csv(folder / "results.csv")["series"]) == {"'" + HOSTILE}


@pytest.mark.slow
def test_the_page_sorts_and_filters_offline_in_a_real_browser(folder, mindist, browser):
    mindist("report", folder)
    page = (folder / "report.html").read_text()
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    tab = browser.new_page(offline=True)
    tab.goto((folder / "report.html").as_uri())
    assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    header = tab.locator("#trials thead th")
    column = header.all_text_contents().index("agents")
    header.nth(column).click(click_count=2)
    tab.fill("#words", "HIGHS binary")
    cells = tab.locator(f"#trials tbody tr:visible > :nth-child({column + 1})")
    assert cells.all_text_contents() == ["12", "12", "9", "9"]
    assert tab.text_content("#shown") == "4 of 8 trials"
