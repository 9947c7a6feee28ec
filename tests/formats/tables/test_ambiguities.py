"""A table with two readings is refused, and each line of flags in the refusal gives one of them."""

import pytest

from mindist_bench import InputError
from tests.formats.support import offered_readings, read_summary, read_with_flags, summary, workbook

SWAP = "Ada: Elm < Oak; Ben: Oak < Elm"
AMBIGUOUS = {
    "ranks or scores": (
        "Name,Elm,Oak\nAda,1,2\nBen,2,1",
        {
            "--grid ranks": "Ada: - < Elm Oak; Ben: - < Oak Elm",
            "--grid scores": "Ada: - < Oak Elm; Ben: - < Elm Oak",
        },
    ),
    "a rank of 0": (
        "Name,Rank [Elm],Rank [Oak]\nAda,0.0,1",
        {"--grid ranks": "Ada: - < Elm Oak", "--grid ranks --blank 0": "Ada: - < Oak"},
    ),
    "a grid or choices": (
        "Name,Room,1,2\nAda,1,2,1\nBen,2,1,",
        {
            "--grid ranks": "Ada: 1 < 2; Ben: 2 < 1",
            "--grid scores": "Ada: 1; Ben: 2 < 1",
            "--choice-columns 1,2": "Ada: 1 < 2; Ben: 2 < 1",
        },
    ),
    "two endowments": (
        "Name,Last year's room,Room,Wish\nAda,Oak,Elm,Oak\nBen,Elm,Oak,Elm",
        {
            "--endowment-column 'Last year'\"'\"'s room'": "Ada: Oak; Ben: Elm",
            "--endowment-column Room": SWAP,
        },
    ),
    "a further column of objects": (
        'agent,endowment,choice1,"Or, else"\nAda,Elm,Oak,Ash\nBen,Oak,Elm,\nCy,Ash,,',
        {
            "--choice-columns choice1": f"{SWAP}; Cy: Ash",
            "--choice-columns 'choice1,Or, else'": "Ada: Elm < Oak Ash; Ben: Oak < Elm; Cy: Ash",
        },
    ),
    "no first choice": (
        "Name,Dream,2nd choice\nAda,Elm,Oak\nBen,Oak,Elm",
        {
            "--choice-columns 'Dream,2nd choice'": "Ada: - < Elm Oak; Ben: - < Oak Elm",
            "--choice-columns '2nd choice'": SWAP,
        },
    ),
    "numbers that may be endowments": (
        "Name,Term,Choice 1\nAda,1,2\nBen,2,1",
        {
            "--endowment-column Term": "Ada: 1 < 2; Ben: 2 < 1",
            "--endowment-column ''": "Ada: - < 2; Ben: - < 1",
        },
    ),
    "a grid beside choices": (
        "Name,Room,First choice,Rate [Elm],Rate [Oak]\nAda,Elm,,1,5\nBen,Oak,Elm,5,1",
        {
            "--grid scores --choice-columns 'Rate [Elm],Rate [Oak]'": SWAP,
            "--choice-columns 'First choice'": "Ada: Elm; Ben: Oak < Elm",
        },
    ),
    "an unwanted object": (
        "Name,Room,First choice,Least preferred\nAda,Elm,Oak,Elm\nBen,Oak,Elm,",
        {
            "--choice-columns 'First choice'": SWAP,
            "--choice-columns 'First choice,Least preferred'": SWAP,
        },
    ),
    "one header twice": (
        "Name,Room,Wish,Wish\nAda,Elm,Oak,\nBen,Oak,,Elm",
        {
            "--choice-columns 'column 3,column 4'": SWAP,
            "--choice-columns 'column 3'": "Ada: Elm < Oak; Ben: Oak",
            "--choice-columns 'column 4'": "Ada: Elm; Ben: Oak < Elm",
        },
    ),
    "no familiar headers": (
        "Nimi,-Nyt,Sitten\nAda,Elm,Oak\nBen,Oak,Elm",
        {
            "--endowment-column=-Nyt --choice-columns Sitten": SWAP,
            "--choice-columns=-Nyt,Sitten": "Ada: - < Elm Oak; Ben: - < Oak Elm",
        },
    ),
    "namesakes": (
        "Email,Name,Room,Choice 1\na@x,Al,Elm,Oak\nb@x,Al,Oak,",
        {
            "--agent-column Email": "a@x: Elm < Oak; b@x: Oak",
            "--agent-column Name --repeats last": "Al: Oak",
        },
    ),
    "one e-mail address under two names": (
        "Email,Name,Room,Choice 1\na@x,Ada,Elm,\na@x,Ada V.,Elm,",
        {
            "--agent-column Email --repeats last": "a@x: Elm",
            "--agent-column Email --repeats first": "a@x: Elm",
            "--agent-column Name": "Ada: Elm; Ada V.: Elm",
        },
    ),
    "preferences or corrections": (
        "Timestamp,Name,Room,Wish\n9:00,Ada,Elm,Ash\n9:01,Ben,Oak,\n9:02,Cy,Ash,\n9:09,Ada,Elm,Oak",
        {
            "--choice-columns Wish": "Ada: Elm < Ash Oak; Ben: Oak; Cy: Ash",
            "--repeats last": "Ben: Oak; Cy: Ash; Ada: Elm < Oak",
        },
    ),
    "two costs": (
        "Name,Room,Cost (EUR),Cost (USD),Wish\nAda,Elm,1,2,Oak\nBen,Oak,1,2,Elm",
        {"--cost-column 'Cost (EUR)'": SWAP, "--cost-column 'Cost (USD)'": SWAP},
    ),
    "two grids": (
        "Name,Room,Light [Elm],Light [Oak],Size [Elm],Size [Oak]\nAda,Elm,2,1,1,2\nBen,Oak,1,2,2,1",
        {
            "--grid ranks --choice-columns 'Light [Elm],Light [Oak]'": SWAP,
            "--grid scores --choice-columns 'Light [Elm],Light [Oak]'": "Ada: Elm; Ben: Oak",
            "--grid ranks --choice-columns 'Size [Elm],Size [Oak]'": "Ada: Elm; Ben: Oak",
            "--grid scores --choice-columns 'Size [Elm],Size [Oak]'": SWAP,
        },
    ),
    "two sheets": (
        workbook(
            **{"Round 1": "Name,Room,Wish\nAda,Elm,", "new": "agent,endowment,choice1\nBo,Oak,"}
        ),
        {"--sheet 'Round 1'": "Ada: Elm", "--sheet new": "Bo: Oak"},
    ),
}


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_the_offered_flags_settle_it(write, name):
    table, readings = AMBIGUOUS[name]
    assert offered_readings(write(table)) == readings


def test_endowments_that_nobody_wants_are_not_dropped_unasked(write):
    path = write("Name,Room,Choice 1\nAda,Elm,Oak")
    with pytest.raises(
        InputError, match=r"(?s)--endowment-column ''.*column 2.*unknown object 'Oak'"
    ):
        read_summary(path)
    assert read_summary(path, endowment_column="") == "Ada: - < Oak"


def test_flags_name_columns_by_either_header_row_and_in_any_case(write):
    path = write(
        'Q1,Q2,Q3,Q4\nName,Room,"One you like,\nif any",Another\nAda,Elm,,Oak\nBen,Oak,Elm,'
    )
    for columns in ("Q3,q4", "One you like, if any,another", "column 3,Q4"):
        assert summary(read_with_flags(path, "--choice-columns", columns)) == SWAP
    assert read_summary(path, choice_columns=["Q4"], endowment_column="") == "Ada: - < Oak; Ben: -"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"agent_column": "Who"}, "row 1: no column is called 'Who'; there are 'Name', 'Room'"),
        ({"choice_columns": "Wish,Wsh"}, "no column is called 'Wsh'"),
        ({"choice_columns": "Room", "endowment_column": "Room"}, "cannot also be"),
        ({"grid": "rank"}, "did you mean 'ranks'"),
        ({"repeats": True}, "choose from: last, first"),
        ({"sheet": "one"}, "only a workbook has sheets"),
        ({"grid": "ranks"}, "no columns hold a grid"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(write, options, cause):
    with pytest.raises(InputError, match=cause):
        read_summary(write("Name,Room,Wish\nAda,Elm,Oak\nBen,Oak,Elm"), **options)


@pytest.mark.parametrize(("text", "name"), [("A B\nB A", "wants.txt"), ("{}", "a.json")])
def test_options_for_tables_are_not_ignored_elsewhere(write, text, name):
    with pytest.raises(InputError, match="not a table"):
        read_summary(write(text, name), repeats="last")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            "Name,Room,Elm,Oak,Ash\nAda,Elm,2nd,1st,\nBen,Oak,2nd,,1st",
            "row 3: unknown object 'Ash'",
        ),
        ("Name,Room,Rank [Elm],Rank [Oak]\nAda,Elm,2,1\nBen,Oak,1,often", "row 3: under .*'often'"),
        ("Name,Room,Rank [Elm],Rank [Oak]\nAda,Elm,2,meh\nBen,Oak,1,bad", "row 2: under .*'meh'"),
        ("Name,Room,Wishes\nAda,Elm,Oak;Ahs\nBen,Oak,Elm", "row 2: unknown object 'Ahs'"),
        ("Name,Room,1st choice,2nd choice (if any)\nAda,Elm,Oak,Fir\nBen,Oak,Elm,", "'Fir'"),
        ("Name,Room,Wish\nAda,Elm,Oak\nAda,Oak,Elm", "row 3: 'Ada' has two endowments"),
        ("agent,object,rank\nAda,Elm,1\nAda,Elm,2", "row 3: 'Ada' ranks 'Elm' twice"),
        ("Name,Room,Like [Elm],Like [Oak]\nAda,Elm,Bad,Good\nBo,Oak,,", "'Good' is not a number"),
        ("Name,Choice 1\nAda,Elm\nName,Choice 1\nBen,Oak", "row 3: the header row is repeated"),
        (
            "Name,Rank [Elm],Rank [Oak]\nAda,-99,1",
            "(?s)row 2: the rank -99 is negative.*--blank=-99",
        ),
        ("Ada,Elm,Oak\nBen,Oak,Elm\nCy,Ash,Elm", "row 1: the header seems to be missing"),
        ("Name Room Wish1\nAda Elm Oak\nBen Oak Elm", "only spaces between its columns"),
    ],
)
def test_what_cannot_be_read_is_not_dropped(write, table, cause):
    with pytest.raises(InputError, match=cause):
        read_summary(write(table, "table.txt"))


@pytest.mark.parametrize(
    "title",
    ["Rooms you do not want", "When are you unavailable?", "Previous rooms", "From worst to best"],
)
def test_a_list_of_what_is_not_wanted_is_read_as_preferences_only_on_request(write, title):
    table = write(f"Name,Current room,{title}\nAda,Elm,Oak;Elm\nBen,Oak,")
    assert set(offered_readings(table).values()) == {"Ada: Elm < Oak; Ben: Oak"}


def test_a_grid_of_what_is_not_wanted_is_read_only_on_request(write):
    table = write("Name,Room,Cannot do [Elm],Cannot do [Oak]\nAda,Elm,,x\nBen,Oak,,")
    assert offered_readings(table)["--grid scores"] == "Ada: Elm < Oak; Ben: Oak"


def test_a_column_of_unclear_role_is_offered_as_the_endowment(write):
    table = write("Name,Option held,Option 1\nAda,Elm,Oak\nBen,Oak,Elm")
    readings = offered_readings(table)
    assert readings["--endowment-column 'Option held'"] == "Ada: Elm < Oak; Ben: Oak < Elm"
