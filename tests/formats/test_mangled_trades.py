"""Mangled want lists, PrefLib files and matrices give a result or an error that names the file."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mindist_bench import check, read_instance, solve
from mindist_bench.formats.graphs import read_graph
from mindist_bench.formats.plans import exchanges_of, result_document
from tests.formats.preflib.test_profiles import CATEGORIES, OLD_PREFLIB
from tests.formats.test_mangled_input import EDITS, assert_result_or_clear_error, mangle, solves
from tests.support import DUMMY_TRADE, cases

PRIORITIES = """#! EXPLICIT-PRIORITIES SMALL-STEP=0 BIG-STEP=2 SEED=1
!BEGIN-OFFICIAL-NAMES\nA Go\nB: Pit\nC\nD\n!END-OFFICIAL-NAMES
(Ann Lee) A : B=2 ; D C\n(bo) B : A=1 C\nC a\n"""
STORED_TRADE = """{"format": "mindist-instance", "version": 2, "agents": [
{"name": "A", "endowment": "A", "choices": ["D"], "user": "u"},
{"name": "D", "endowment": "D", "choices": ["B"], "user": "u", "dummy": true},
{"name": "B", "endowment": "B", "choices": ["A"]}]}"""
WORDS = ["(u)", "(v)", "A", "a", "B", "C", "%D", "%E", "B=1", "%D=2", ":", ";", "=", "%", "NA"]


def solves_and_checks(path):
    result = solve(read_instance(path), "ttc")
    return check(result.instance, result_document(result, exchanges_of(result))["allocation"]).ok


READERS = {
    "dummies.txt": (DUMMY_TRADE, solves_and_checks),
    "priorities.txt": (PRIORITIES, solves_and_checks),
    "trade.json": (STORED_TRADE, solves_and_checks),
    "bids.cat": (CATEGORIES, solves),
    "old.toi": (OLD_PREFLIB, solves),
    "a.mtx": ("%MatrixMarket matrix coordinate complex\n3 3 2\n2 1 0 0.0\n3 2 0 1e3\n", read_graph),
}


@pytest.mark.parametrize("name", READERS)
def test_the_samples_are_valid(write, name):
    content, read = READERS[name]
    assert read(write(content, name))


@pytest.mark.slow
@pytest.mark.parametrize("name", READERS)
@settings(max_examples=cases(150))
@given(EDITS)
def test_mangled_bytes(write, name, edits):
    content, read = READERS[name]
    assert_result_or_clear_error(read, write(mangle(content, edits), name))


@pytest.mark.slow
@settings(max_examples=cases(300))
@given(
    st.sampled_from(["CASE-SENSITIVE", "EXPLICIT-PRIORITIES", "SCALED-PRIORITIES SMALL-STEP=0"]),
    st.lists(st.lists(st.sampled_from(WORDS), max_size=5).map(" ".join), max_size=6),
)
def test_the_words_of_a_want_list_in_any_order(write, option, lines):
    text = "\n".join([f"#! ALLOW-DUMMIES {option}", *lines])
    assert_result_or_clear_error(solves_and_checks, write(text, "wants.txt"))
