"""Tables with no header, or with one of several rows."""

import io

import pandas as pd
import pytest

from mindist_bench import InputError, Instance, read_instance
from tests.formats.support import advice_in, offered_readings, read_summary, summary
from tests.support import describe

MARKET = "Ada: Elm < Oak Ash; Ben: Oak < Elm; Cy: Ash < Oak"
RANKS = "Ada,Elm,,1,2\nBen,Oak,1,2,3\nCy,Ash,3,1,2\n"
HEADERLESS = {
    "names": "Ada,Elm,Oak,Ash\nBen,Oak,Elm,\nCy,Ash,Oak,\n",
    "a short first row": "Ben,Oak,Elm\nAda,Elm,Oak,Ash\nCy,Ash,Oak\n",
    "a name that is a header word": "Max,Elm,Oak,Ash\nBen,Oak,Elm,\nCy,Ash,Oak,\n",
    "objects that are header words": "Ada,Room 1,Room 2\nBen,Room 2,Room 3\nCy,Room 3,Room 1\n",
    "times and marks": "2.3.26 9:00;Ada;8,5;Elm;Oak\n2.3.26 9:05;Ben;7;Oak;Ash\n"
    "2.3.26 9:09;Cy;10;Ash;Oak\n",
    "addresses": "a@x.org\tElm\tOak\nb@x.org\tOak\tAsh\nc@x.org\tAsh\tElm\n",
    "numbers": "1,3,2\n2,1,3\n3,2,1\n",
    "rising numbers": "Ada,1,2,3\nBen,2,3,1\nCy,3,1,2\n",
    "another script": "田中,松,竹\n鈴木,竹,梅\n佐藤,梅,松\n",
}


@pytest.mark.parametrize("name", HEADERLESS)
def test_a_missing_header_is_noticed(write, name):
    with pytest.raises(InputError, match="if there is no header") as refusal:
        read_instance(write(HEADERLESS[name]))
    advice = advice_in(refusal.value)
    assert {counts for flags, counts in advice.items() if "--header-rows 0" in flags} >= {(3, 3, 0)}
    # Only numbers that rise could as well be the headers of a grid.
    assert all("--header-rows 0" in flags for flags in advice) == (name != "rising numbers")


def test_the_first_row_is_not_dropped_for_flags_that_name_its_cells(write):
    flags = "--endowment-column", "Elm", "--choice-columns", "Oak,Ash"
    with pytest.raises(InputError, match="the header seems to be missing"):
        read_summary(write(HEADERLESS["names"]), endowment_column=flags[1], choice_columns=flags[3])
    forced = read_summary(write("A,x,y\nB,x,y\nC,y,x"), header_rows=1, choice_columns="x,y")
    assert forced == "B: - < x y; C: - < y x"


@pytest.mark.parametrize("header", [None, 0])
def test_a_frame_may_lack_a_header_whether_or_not_pandas_was_told(header):
    frame = pd.read_csv(
        io.StringIO("Ada,Elm,Oak,Elm,\nBen,Oak,Elm,,\nCy,Ash,Oak,Elm,Ash"), header=header
    )
    columns = {
        "endowment_column": "column 2",
        "choice_columns": ["column 3", "column 4", "column 5"],
    }
    market = summary(Instance.from_frame(frame, header_rows=0, **columns))
    assert market == "Ada: Elm < Oak; Ben: Oak < Elm; Cy: Ash < Oak Elm"


TWO_ROWS = {
    "a question above its first column": f"Name,Room,Rank the rooms,,\n,,Elm,Oak,Ash\n{RANKS}",
    "a repeated question": f"Name,Room,Rank,Rank,Rank\nName,Room,Elm,Oak,Ash\n{RANKS}",
    "a banner": f"Swaps\nName,Room,Rank the rooms,,\n,,Elm,Oak,Ash\n{RANKS}",
    "SurveyMonkey": "Respondent ID,Nimi,Huone,Rank,,\n,Open-Ended Response,Response,Elm,Oak,Ash\n"
    + "".join(f"9{at},{row}\n" for at, row in enumerate(RANKS.split())),
    "a label in the first column": "Name,Room,Date,Rank,,\nResponse,Response,,Elm,Oak,Ash\n"
    + "Ada,Elm,9:00,,1,2\nBen,Oak,9:01,1,2,3\nCy,Ash,9:02,3,1,2",
    "numbered choices": "Nimi,Huone,Toiveet,\n,,1,2\n" + HEADERLESS["names"],
}


@pytest.mark.parametrize("name", TWO_ROWS)
@pytest.mark.parametrize("count", [None, 2])
def test_two_header_rows_are_joined(write, name, count):
    agent = {"agent_column": "Nimi"} if name == "SurveyMonkey" else {}
    assert read_summary(write(TWO_ROWS[name]), header_rows=count, **agent) == MARKET


@pytest.mark.parametrize(
    ("table", "count"),
    [
        (f",,Rank the rooms,,\nName,Room,Elm,Oak,Ash\n{RANKS}", 2),
        (f"Person,,Rank the rooms,,\nName,Room,Elm,Oak,Ash\n{RANKS}", 2),
        (f"Swaps\nName,Room,Rank [Elm],Rank [Oak],Rank [Ash]\n{RANKS}", 1),
        (f"Swaps\nName,Room,Rank [Elm],Rank [Oak],Rank [Ash]\n{RANKS}", 2),
        (f"Swaps\n{TWO_ROWS['a repeated question']}", 3),
        (f"Name,Room,Rank,,\n,,Elm,Oak,Ash\n,text,1-3,1-3,1-3\n{RANKS}", 3),
    ],
)
def test_a_stated_number_of_header_rows_may_or_may_not_count_a_banner(write, table, count):
    assert read_summary(write(table), header_rows=count) == MARKET


@pytest.mark.parametrize(
    ("header", "count"), [(0, None), (0, 2), (None, 2), ([0, 1], None), ([0, 1], 2)]
)
def test_a_frame_may_have_two_header_rows(header, count):
    frame = pd.read_csv(io.StringIO(TWO_ROWS["a question above its first column"]), header=header)
    assert summary(Instance.from_frame(frame, header_rows=count)) == MARKET


def test_a_newcomer_in_the_first_row_is_no_second_header_row(write):
    table = write("Name,Room,Wish,Wish\nAda,,Fir,Yew\nBen,Oak,Elm,\nCy,Elm,Oak,")
    assert len(read_instance(table, endowment_column="", choice_columns="column 3").agents) == 3


def test_a_header_with_equal_cells_is_not_passed_over_as_a_banner(write):
    readings = offered_readings(write("Nimi,Huone,Toive,Toive\n" + HEADERLESS["names"]))
    assert next(iter(readings.values())) == MARKET


@pytest.mark.parametrize(
    "table",
    [
        "Student,3,1,2\nAda,1,2,3\nBen,2,1,3",
        "Oppilas,205,101,310\nAda,1,2,3\nBen,2,1,3",
        ",3,1,2\nAda,1,2,3\nBen,2,1,3",
        "Oppilas,1,2,3\nAda,1,2,3\nBen,2,1,3",
    ],
)
def test_numbered_objects_may_head_a_grid(write, table):
    assert read_instance(write(table), grid="ranks").agents == ("Ada", "Ben")


@pytest.mark.parametrize(
    ("seats", "expected"),
    [
        ("Elm,2\nOak,12", {"Elm": 2, "Oak": 12}),
        ("Elm\nOak", {"Elm": 1, "Oak": 1}),
        ("Aihe,Ohjaaja\nElm,Li\nOak,Li", {"Elm": 1, "Oak": 1}),
    ],
)
def test_capacities_need_neither_a_header_nor_numbers(write, seats, expected):
    instance = read_instance(write("Name,Wish\nAda,Elm\nBen,Oak"), write(seats, "seats.csv"))
    assert describe(instance)[1] == expected


@pytest.mark.parametrize(
    ("count", "cause"), [(-1, "0 or more"), (1.5, "0 or more"), (9, "no agents")]
)
def test_an_impossible_number_of_header_rows_is_refused(write, count, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(write("Name,Wish\nAda,Elm\nBen,Oak"), header_rows=count)


def test_the_fence_of_a_markdown_block_is_no_row(write):
    table = write(f"```csv\nName,Room,Wish 1,Wish 2\n{HEADERLESS['names']}```\n")
    assert read_summary(table) == MARKET
