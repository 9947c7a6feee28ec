"""Files that releases 1.0.0 and 1.1.0 wrote, which every later release must open whole."""

import json

import pytest

from mindist_bench import read_instance
from mindist_bench.formats.json.instances import format_instance_json
from tests.support import ROOT

STORED = ROOT / "tests/formats/stored_by_1_0"
STORED_BY_1_1 = ROOT / "tests/formats/stored_by_1_1"
TABLES = ["csv", "tsv", "xlsx"]


def assert_holds(path, name):
    stored = json.loads((STORED / f"{name}.json").read_text(encoding="utf-8"))
    assert json.loads(format_instance_json(read_instance(path))) == stored


@pytest.mark.parametrize(
    ("name", "suffix"),
    [(name, suffix) for name in ("seats", "cover") for suffix in [*TABLES, "json"]]
    + [("housing", "xlsx"), ("housing", "json"), ("odd", "json")],
)
def test_an_instance_is_read_as_it_was_written(name, suffix):
    assert_holds(STORED / f"{name}.{suffix}", name)


def test_an_object_named_like_an_empty_cell_is_kept_by_the_changelogs_line(write):
    table = (STORED / "odd.csv").read_text(encoding="utf-8-sig")
    assert_holds(write("# names are literal\n" + table), "odd")


@pytest.mark.parametrize("suffix", [*TABLES, "json"])
@pytest.mark.parametrize(("name", "moves"), [("housing", 7), ("odd", 2)])
def test_a_plan_still_passes_the_check(mindist, name, moves, suffix):
    status, output, _ = mindist("check", STORED / f"{name}.json", STORED / f"{name}-plan.{suffix}")
    assert (status, f"with {moves} moves" in output) == (0, True)


@pytest.mark.parametrize(
    "name",
    ["schools.json", "schools.xlsx", "trade.json", "literal.json", "literal.csv", "literal.xlsx"],
)
def test_an_instance_of_1_1_is_read_as_it_was_written(name):
    path = STORED_BY_1_1 / name
    stored = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    assert json.loads(format_instance_json(read_instance(path))) == stored


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("name", ["schools", "trade"])
def test_a_plan_of_1_1_still_passes_the_check(mindist, name, suffix):
    files = STORED_BY_1_1 / f"{name}.json", STORED_BY_1_1 / f"{name}-plan.{suffix}"
    status, output, _ = mindist("check", *files)
    assert (status, output[:3]) == (0, "OK:")


def test_a_proof_of_1_1_is_still_verified(mindist):
    status, output, _ = mindist("verify", STORED_BY_1_1 / "proof")
    assert (status, "at a cost of 10.5" in output) == (0, True)
