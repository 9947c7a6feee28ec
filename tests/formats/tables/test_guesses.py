"""A stray cell does not hide the right reading, and the printed flags pin the one that was made."""

import shlex
from contextlib import suppress

import pytest
from hypothesis import given, settings

from mindist_bench import InputError, read_instance, solve
from tests.formats.support import advice_in, offered_readings, read_summary, read_with_flags
from tests.formats.tables.test_advice import USERS_FLAGS, reading_with, tables
from tests.formats.tables.test_header_rows import TWO_ROWS
from tests.formats.tables.test_instance_table import SAVED
from tests.formats.tables.test_layouts import TABLES
from tests.support import FIELD, cases, describe

SWAPS = FIELD / "swaps"


@pytest.mark.parametrize(
    ("name", "flags", "moves"),
    [
        ("courts-unheld.csv", "--endowment-column Origem", 2),
        ("headerless.csv", "--endowment-column 'column 3'", 5),
        ("headerless-popular.csv", "--choice-columns 'column 6,column 7,column 8'", 3),
    ],
)
def test_the_first_advice_is_right_despite_wishes_that_nobody_holds(name, flags, moves):
    with pytest.raises(InputError) as refusal:
        read_instance(SWAPS / name)
    first = next(iter(advice_in(refusal.value)))
    assert flags in first
    assert first.endswith("--unheld full")
    assert solve(read_with_flags(SWAPS / name, *shlex.split(first))).distance == moves


@pytest.mark.parametrize(
    "stray",
    ["Oak,Elm,Ash,Ash", "Elm,Ash,,Oak", "Ek,Fir,Ash,Elm"],
    ids=["a repeat", "a gap", "a name"],
)
def test_one_stray_cell_changes_no_column_of_the_first_advice(write, stray):
    rooms = ["Elm", "Oak", "Ash", "Fir"] * 4
    rows = [f"P{at},Fam{at},{','.join(rooms[at : at + 3])}" for at in range(7)]
    table = write("\n".join(["Nimi,Suku,Nyt,Eka,Toka", *rows, f"Last,{stray}"]))
    assert next(iter(offered_readings(table))) == "--endowment-column Nyt --choice-columns Eka,Toka"


def test_two_columns_of_unlike_numbers_are_still_offered_as_a_grid(write):
    assert "--grid scores" in offered_readings(write("Nimi,Oak,Elm\nAnn,70,30\nBo,15,85"))


def test_namesakes_with_different_numbers_and_endowments_are_different_agents():
    instance = read_instance(SWAPS / "namesakes.csv")
    assert (len(instance.agents), solve(instance).distance) == (4, 4)


def test_in_a_form_they_may_be_one_person(write):
    table = write("ID,Timestamp,Name,Room,Choice 1\n1,9:00,Al,Elm,\n2,9:01,Bo,Oak,\n3,9:05,Al,Oak,")
    flags = ["--agent-column ID --agent-column Name", "--repeats last", "--repeats first"]
    assert list(offered_readings(table)) == flags


@pytest.mark.parametrize(
    "table",
    [(SWAPS / "spelling.csv").read_bytes(), "Name,Wish\nAda,São Brás\nBo,Sao Bras"],
    ids=["held", "only wanted"],
)
def test_spellings_with_and_without_accents_are_both_named(write, caplog, table):
    read_instance(write(table))
    assert "different objects: 'Sao Bras', 'São Brás'" in caplog.text


def test_the_sheet_that_names_the_objects_has_the_capacities(caplog):
    instance = read_instance(
        SWAPS / "two-limit-sheets.xlsx", sheet="Student_preferences", grid="ranks"
    )
    assert describe(instance)[1] == {"Bees": 2, "Moss": 1, "Tides": 1}
    assert "sheet 'Tutors': ignored" in caplog.text


def test_rows_that_the_filter_of_an_excel_table_hides_are_read():
    assert read_summary(SWAPS / "filtered-table.xlsx") == "A: h1 < h2; B: h2 < h1; C: h3 < h1"


def assert_pinned(path, reading):
    again = reading_with(path, *shlex.split(reading.flags))
    assert describe(again.instance) == describe(reading.instance)
    assert again.flags == reading.flags


def test_the_printed_flags_pin_every_layout(write):
    for table in [*TABLES.values(), *SAVED.values(), *TWO_ROWS.values()]:
        assert_pinned(path := write(table), reading_with(path))


@pytest.mark.slow
def test_they_pin_any_table_that_is_read(write):
    pinned = []

    @given(tables())
    @settings(max_examples=cases(900))
    def pin(table):
        for words in USERS_FLAGS[1:]:
            reading = None
            with suppress(InputError):
                reading = reading_with(path := write(table), *words)
            if reading:
                assert_pinned(path, reading)
                pinned.append(table)

    pin()
    assert len(pinned) > 20
