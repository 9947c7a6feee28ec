"""Every instance is still the listed one, and every record is a plan that passes the check."""

from pathlib import Path

import pytest

from mindist_bench import InputError, check, read_instance, solve
from mindist_bench.families.generators import GENERATORS
from mindist_bench.families.library import load
from mindist_bench.families.registry import make_family
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.library.best_allocations import read_best_allocation
from mindist_bench.library.files import file_hash, find_files
from mindist_bench.library.index import FOLDER, entry_named, select
from mindist_bench.problem.check import check_assignment

GENERATED = select(["generated"])


def assert_is_as_listed(entry, instance):
    dummies = len(instance.dummies)
    assert instance.fingerprint == entry.hash
    assert len(instance.agents) - dummies == entry.agents
    assert len(instance.objects) - dummies == entry.objects
    verdict = check_assignment(instance, read_best_allocation(entry.name, instance.market))
    assert (verdict.ok, verdict.cost) == (True, entry.best_known)


@pytest.mark.slow
@pytest.mark.parametrize("entry", GENERATED, ids=lambda entry: entry.name)
def test_a_generated_instance_has_its_hash_and_its_plan(entry):
    assert_is_as_listed(entry, load(entry))


@pytest.mark.thorough
def test_the_real_markets_have_their_hashes_and_their_plans(shared):
    for entry in select(["real"]):
        for role, path in find_files(entry, shared / "data").items():
            assert file_hash(path) == entry.files[role]["sha256"]
        assert_is_as_listed(entry, load(entry, shared / "data"))


def test_the_index_agrees_with_itself():
    entries = select(["all"])
    assert len({entry.hash for entry in entries}) == len(entries)
    assert {path.stem for path in FOLDER.glob("plans/*")} == {entry.name for entry in entries}
    assert sum(path.stat().st_size for path in FOLDER.glob("plans/*")) < 2_000_000
    for entry in entries:
        assert 0 <= entry.lower_bound <= entry.best_known, entry.name
        assert (entry.difficulty == "open") == (entry.lower_bound < entry.best_known), entry.name
        assert not (entry.verified_proof and entry.difficulty == "open"), entry.name
        assert not entry.is_real or (entry.source and entry.credit), entry.name


def test_the_library_covers_the_families_sizes_and_difficulties():
    assert len(GENERATED) >= 100
    others = {"file", "preflib", "waiting-lists"}
    assert {entry.generator for entry in GENERATED} == set(GENERATORS) - others
    assert {entry.difficulty for entry in GENERATED} == {"easy", "hard", "open"}
    sizes = [entry.agents for entry in GENERATED]
    assert (min(sizes), max(sizes)) == (20, 122_024)


@pytest.mark.parametrize("name", ["cover3-v150-a", "cover8-v60-a", "binary-cover3-v24-a"])
def test_a_reductions_optimum_is_that_of_its_graph(name):
    entry = entry_named(name)
    optimum = make_family(entry.generator, **entry.parameters).known_optimum(entry.seed)
    assert entry.lower_bound == optimum == entry.best_known


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["complete-20-a", "short3-20-a", "binary-30-a", "estate-20-a"])
def test_an_integer_program_finds_the_same_optimum(name):
    entry = entry_named(name)
    result = solve(load(entry), "compact")
    assert (result.status, result.objective) == ("optimal", entry.lower_bound)


def test_patterns_select_names_series_and_difficulties():
    assert [entry.name for entry in select(["short3-60-*", "ask"])] == [
        "short3-60-a",
        "short3-60-b",
        "ask",
    ]
    assert {entry.series for entry in select(["trade"])} == {"trade"}
    assert len(select(["easy", "hard", "open"])) == len(select(["generated", "real"]))
    with pytest.raises(InputError, match="did you mean 'short3-60-"):
        select(["short3-60"])


def test_the_best_known_plan_for_two_tied_choices_moves_222(shared):
    """The instance comes from no family and is not public, so it cannot join the library."""
    instance = read_instance(shared / "cases/approval2-500.csv")
    plan = read_allocation(Path(__file__).with_name("approval2-500-plan.csv"), instance)
    verdict = check(instance, plan)
    assert (verdict.ok, verdict.distance) == (True, 222)
