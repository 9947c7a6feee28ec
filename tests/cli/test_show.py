"""`mindist show`, and the sentence that `solve` prints for a guessed layout."""

import json

import pytest

from mindist_bench import Instance
from mindist_bench.formats.reading import agent_in_words
from mindist_bench.handout.text.columns import aligned
from tests.support import DUMMY_TRADE, FIELD


def test_it_shows_an_ignored_column_and_an_object_that_two_courses_share(mindist):
    status, out, _ = mindist("show", FIELD / "sections-per-course.csv")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    for line in [
        "2 Course ignored",
        "A 1 seat held by 1, wanted by 2",
        "Ann holds A and prefers B.",
    ]:
        assert line in lines


def test_it_takes_a_command_line_of_solve_and_writes_nothing(mindist, tmp_path):
    files = "--capacities", FIELD / "three-rooms.csv", "--priorities", FIELD / "priorities-wide.csv"
    flags = "--time-limit", "5", "--out", tmp_path / "plan.csv", "--explain", "cy", "--json"
    status, out, _ = mindist("show", FIELD / "wishes.csv", *files, *flags)
    shown = json.loads(out)
    assert (status, list(tmp_path.iterdir()), shown["has_priorities"]) == (0, [], True)
    assert [one["role"] for one in shown["columns"]] == ["agent", "preferences", "preferences"]
    assert shown["counts"]["agents"] == shown["counts"]["free_seats"] == 3
    assert shown["objects"][0] == {"object": "Oak", "seats": 1, "holders": 0, "wanted_by": 3}
    assert shown["agents"][1]["preferences"] == [["Oak"], ["Ash"]]
    assert shown["in_words"] == ["Cy holds nothing and wants Oak, then Elm"]


def test_it_shows_other_formats(mindist, write):
    status, out, _ = mindist("show", write(DUMMY_TRADE, "trade.txt"))
    assert status == 0
    assert "math trade" in out
    assert "dummy item" in out
    assert mindist("show", FIELD / "preflib-old.soi")[0] == 0
    assert mindist("show", FIELD / "headerless.csv")[0] == 2


def test_a_sentence_comes_only_with_a_guessed_layout(mindist, write, caplog):
    rows = "\nAda,Elm,Oak,\nBen,Oak,Ash,Elm\nCy,Ash,,"
    mindist("solve", write(f"agent,endowment,choice1,choice2{rows}"))
    assert caplog.messages == []
    mindist("solve", write(f"Name,Room,Wish 1,Wish 2{rows}"))
    assert caplog.text.count("Ben holds Oak and prefers Ash, then Elm") == 1


@pytest.mark.parametrize(
    ("held", "choices", "words"),
    [
        ("a", [], "holds a and prefers nothing"),
        (None, [["b", "c"], "d"], "holds nothing and wants b or c, then d"),
        ("a", ["b", ["a", "c"]], "holds a and prefers b, but would just as soon have c"),
        (
            "a",
            [*"bcdefgh"],
            "holds a and prefers b, then c, then d, then e, then f, and lists 2 more",
        ),
    ],
)
def test_an_agent_in_words(held, choices, words):
    instance = Instance.from_dicts({"Ann": choices}, {"Ann": held}, dict.fromkeys("abcdefgh", 1))
    assert agent_in_words(instance, 0) == f"Ann {words}"


def test_columns_line_up_whatever_the_script():
    rows = [("Zoe\u0308", "a"), ("田中", "b"), ("Annie", "c")]
    assert list(aligned("{}|{}", rows)) == ["Zoe\u0308  |a", "田中 |b", "Annie|c"]
