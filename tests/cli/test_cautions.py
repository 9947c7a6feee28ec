"""The summary says where an ignored column could have changed the plan, and is otherwise quiet."""

import json
import shlex

import pytest

from tests.support import FIELD, ROOT

SWAPS, EXAMPLES = FIELD / "swaps", ROOT / "examples"
ENROLLED = SWAPS / "enrolled.csv", "--capacities", SWAPS / "enrolled-capacities.csv"


def cautions_in(out):
    return [line[12:] for line in out.splitlines() if line.startswith("Caution")]


@pytest.mark.parametrize(
    ("words", "flags", "before", "after"),
    [
        ([SWAPS / "per-course.csv"], "--within Course", 4, 0),
        (ENROLLED, "--occupied-column Enrolled", 3, 2),
        ([SWAPS / "ticked.csv"], "--lists tied", 2, 3),
    ],
)
def test_the_flag_is_named_everywhere_and_settles_it(
    mindist, tmp_path, words, flags, before, after
):
    page, plan = tmp_path / "plan.html", tmp_path / "plan.csv"
    status, out, _ = mindist("solve", *words, "--out", page)
    (caution,) = cautions_in(out)
    assert (status, caution.rpartition(", add ")[2]) == (0, flags)
    assert f"Moves       {before} of" in out
    assert flags in page.read_text()
    assert json.loads(mindist("solve", *words, "--json", "--out", plan)[1])["cautions"] == [caution]
    assert cautions_in(mindist("check", *words, plan)[1]) == [caution]
    out = mindist("solve", *words, *shlex.split(flags))[1]
    assert (f"Moves       {after} of" in out, cautions_in(out)) == (True, [])
    denial = flags.split()[0], "ranked" if "tied" in flags else ""
    out = mindist("solve", *words, *denial)[1]
    assert (f"Moves       {before} of" in out, cautions_in(out)) == (True, [])


def test_the_summary_and_the_page_count_the_free_seats(mindist, tmp_path):
    out = mindist("solve", *ENROLLED, "--out", tmp_path / "a.html")[1]
    for text in (out, (tmp_path / "a.html").read_text()):
        assert "87 of 90 seats were taken to be free" in text
    assert "1 of 4 seats was" in mindist("solve", *ENROLLED, "--occupied-column", "Enrolled")[1]


def ring(column):
    """Six agents, each of whom wants the next one's room."""
    header, *cells = column.split(";")
    rows = (f"P{at},{cells[at % len(cells)]},R{at},R{(at + 1) % 6}" for at in range(6))
    return "\n".join([f"Name,{header},Room,Choice 1", *rows])


@pytest.mark.parametrize(
    "column", ["Aine;Fysiikka;Kemia", "科目;数学;国語", "Kurssi;101;205", "Course;1;2"]
)
def test_groups_are_noticed_in_any_language(mindist, write, column):
    (caution,) = cautions_in(mindist("solve", write(ring(column)))[1])
    assert caution.startswith(f"6 moves cross the ignored column {column.split(';')[0]!r}")


@pytest.mark.parametrize(
    "column",
    [
        "Aika;2.3.2026;3.3.2026",
        "Aika;9:00;9:30",
        "Arvosana;8.5;9.0",
        "Arvosana;7;8;9",
        "Arvosana;A;B+;C",
        "Soitto;yes;no",
        "Kaupunki;Oulu",
        "Puhelin;a;b1;c2;d3;e4;f5",
        "Huom;kiire;;;heti;;",
    ],
)
def test_other_columns_draw_no_caution(mindist, write, column):
    assert cautions_in(mindist("solve", write(ring(column)))[1]) == []


def test_nor_do_groups_that_no_move_crosses_or_that_describe_the_objects(mindist, write):
    for rows in (
        "A,Art,1,2\nB,Art,2,1\nC,Law,1,2\nD,Law,2,1",
        "A,Art,1,2\nB,Art,1,2\nC,Law,2,1\nD,Law,2,1",
    ):
        out = mindist("solve", write(f"Name,Aihe,Room,Choice 1\n{rows}"))[1]
        assert ("Moves       4 of" in out, cautions_in(out)) == (True, [])


@pytest.mark.parametrize("name", ["housing", "schools"])
def test_nor_do_the_examples(mindist, name):
    words = EXAMPLES / f"{name}.csv", "--capacities", EXAMPLES / f"{name}-capacities.csv"
    assert cautions_in(mindist("solve", *words)[1]) == []


def test_a_faulty_cell_does_not_hide_the_occupied_seats(mindist, write):
    seats = write("Section,Capacity,Enrolled\nRed,30,30\nBlue,30,30\nGreen,30,?", "seats.csv")
    (caution,) = cautions_in(mindist("solve", *ENROLLED[:2], seats)[1])
    assert "--occupied-column Enrolled" in caution
    assert "row 4" in caution


def test_a_plan_names_the_markets_and_a_person_is_explained_in_each(mindist, write):
    table = write("Name,Course,Room,Choice 1\nAda,Art,A,B\nBo,Art,B,A\nAda,Law,A,B\nCy,Law,B,")
    out = mindist("solve", table, "--within", "Course", "--explain", "ada")[1]
    assert "A (Art) -> B (Art)" in out
    assert "Ada (Law)" in out
    shown = mindist("show", table, "--within", "Course")[1]
    assert "Markets     2: 'Art', 'Law'" in shown
    assert "--within Course" in shown
