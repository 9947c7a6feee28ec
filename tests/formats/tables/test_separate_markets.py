"""Several markets in one table, seats that outsiders hold, and objects that nobody holds."""

import io

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mindist_bench import InputError, Instance, check, read_instance, solve
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.listing import priority_lists
from mindist_bench.formats.plans import write_plan
from mindist_bench.formats.welfare import read_welfare
from tests.formats.support import advice_in, offered_readings, read_summary, summary, workbook
from tests.support import describe

HEADER = "Student,Course,Current section,Desired section\n"
REQUESTS = HEADER + "Ada,Art,A,B\nBo,Art,B,A\nAda,Law,B,A\nCy,law,A,C\nDi,Art,C,\n"
MARKET = (
    "Ada (Art): A (Art) < B (Art); Bo: B (Art) < A (Art); Ada (Law): B (Law) < A (Law); "
    "Cy: A (Law) < C (Law); Di: C (Art)"
)
SWAP = "Name,Room,Wish\nAda,Elm,Oak\nBen,Oak,Elm\nCy,Elm,Oak\n"


@pytest.mark.parametrize(
    "table",
    [
        REQUESTS,
        "agent,Course,endowment,choice1\n" + REQUESTS.removeprefix(HEADER),
        "Name,Course,Room,Rank [A],Rank [B],Rank [C]\n"
        "Ada,Art,A,,1,\nBo,Art,B,1,,\nAda,Law,B,1,,\nCy,Law,A,,,1\nDi,Art,C,,,\n",
        "agent,Course,endowment,object,rank\n"
        "Ada,Art,A,B,1\nBo,Art,B,A,1\nAda,Law,B,A,1\nAda,Art,A,A,2\nCy,Law,A,C,1\nDi,Art,C,,\n",
    ],
)
def test_each_market_has_objects_of_its_own_in_every_layout(write, table):
    instance = read_instance(write(table), within="Course")
    assert summary(instance) == MARKET
    assert describe(instance)[1]["C (Law)"] == 0
    assert instance.submarkets == ("Art", "Art", "Law", "Law", "Art")
    assert summary(Instance.from_frame(pd.read_csv(io.StringIO(table)), within="Course")) == MARKET


SECTIONS = st.sampled_from("ABC")
ROWS = st.dictionaries(
    st.tuples(st.sampled_from(["Ada", "Bo", "Cy", "Di"]), st.sampled_from(["Art", "Law", "Math"])),
    st.tuples(SECTIONS, st.lists(SECTIONS, max_size=2, unique=True)),
    min_size=1,
)


@given(ROWS)
def test_the_optimum_is_the_sum_of_those_of_the_markets_and_a_plan_reads_back(tmp_path, rows):
    lines = [",".join([*who, held, *wishes]) for who, (held, wishes) in rows.items()]
    (tmp_path / "a.csv").write_text("\n".join(["agent,Course,endowment,choice1,choice2", *lines]))
    result = solve(read_instance(tmp_path / "a.csv", within="Course", unheld="full"))
    total = 0
    for course in {course for _, course in rows}:
        own = {name: row for (name, one), row in rows.items() if one == course}
        held = {name: row[0] for name, row in own.items()}
        lists = {name: [h for h in row[1] if h in held.values()] for name, row in own.items()}
        total += solve(Instance.from_dicts(lists, held)).distance
    assert result.distance == total
    for suffix in (".csv", ".json"):
        write_plan(result, tmp_path / f"plan{suffix}")
        assert read_allocation(tmp_path / f"plan{suffix}", result.instance) == result.allocation


def test_objects_match_in_any_spelling_within_a_market(write):
    table = write("agent,Course,endowment,choice1\nAda,Art,1,2.0\nBo,Art,2,1.0\nCy,Law,3,1.0")
    market = "Ada: 1 (Art) < 2 (Art); Bo: 2 (Art) < 1 (Art); Cy: 3 (Law) < 1 (Law)"
    assert read_summary(table, within="Course") == market


def test_a_person_in_two_markets_leads_to_the_flag(write):
    readings = offered_readings(write(REQUESTS))
    assert list(readings) == ["--within Course", "--agent-column Student --agent-column Course"]
    assert readings["--within Course"] == MARKET


def test_so_do_capacities_by_market(write):
    table = write(HEADER + "Ada,Art,A,B\nBo,Law,B,A")
    seats = write("Course,Section,Capacity\nArt,A,1\nArt,B,1\nLaw,A,1\nLaw,B,1", "seats.csv")
    assert list(offered_readings(table, "--capacities", seats)) == ["--within Course"]


def test_a_request_that_is_sent_twice_is_a_repeat_within_its_market(write):
    table = write("agent,Course,endowment,choice1\nAda,Art,A,\nAda,Law,A,\nBo,Art,B,\nAda,Art,A,B")
    with pytest.raises(InputError, match=r"row 5: agent 'Ada \(Art\)' is listed twice"):
        read_instance(table, within="Course")
    assert "Ada (Art): A (Art) < B (Art)" in read_summary(table, within="Course", repeats="last")


@pytest.mark.parametrize(
    ("seats", "free"),
    [
        ("Course,Section,Capacity\nLaw,C,2\nArt,A,1\nMath,A,9", {"C (Law)": 2}),
        ("Section,Capacity\nC,3", {"C (Art)": 2}),
        ("Section,Capacity\nC (Law),1", {"C (Law)": 1}),
    ],
)
def test_capacities_give_seats_to_one_market(write, seats, free):
    instance = read_instance(write(REQUESTS), write(seats, "seats.csv"), within="Course")
    seats = zip(instance.objects, instance.market.free_seats.tolist(), strict=True)
    assert {name: count for name, count in seats if count} == free


@pytest.mark.parametrize(
    ("table", "seats", "options", "cause"),
    [
        (REQUESTS, "Section,Capacity\nA,5", {}, r"seats.csv, row 2: 'A' is in the markets 'Art'"),
        (REQUESTS + "Ed,,A,B", None, {}, "row 7: the market is missing"),
        (REQUESTS + "Ed,Art,A,Z", None, {}, r"(?s)row 7: unknown object 'Z \(Art\)'.*unheld full"),
        (REQUESTS, None, {"within": "Kurs"}, "no column is called 'Kurs'"),
        (REQUESTS, None, {"agent_column": "Course"}, "cannot have another role"),
    ],
)
def test_faults_of_separate_markets(write, table, seats, options, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(
            write(table), seats and write(seats, "seats.csv"), **{"within": "Course"} | options
        )


@pytest.mark.parametrize(
    "header", ["Student,Course,New section", "agent,Fach,object", "Nimi,Kurssi,Ryhmä"]
)
def test_an_allocation_may_have_the_markets_in_a_column(write, header):
    instance = read_instance(write(REQUESTS), within="Course")
    plan = write(f"{header}\nAda,Art,B\nBo,Art,A\nAda,Law,B\nCy,Law,A\nDi,Art,C", "plan.csv")
    assert check(instance, read_allocation(plan, instance)).distance == 2
    with pytest.raises(InputError, match=r"row 2: unknown agent 'Bo \(Law\)'"):
        read_allocation(write(f"{header}\nBo,Law,A\nCy,Law,A\nDi,Art,C", "plan.csv"), instance)


def test_so_may_priorities_and_welfare(write):
    ranks = write("Course,Section,Student,rank\nArt,A,Bo,1\nLaw,A,Ada,1", "ranks.csv")
    instance = read_instance(write(REQUESTS), within="Course", priorities=ranks)
    assert priority_lists(instance) == {"A (Art)": ["Bo"], "A (Law)": ["Ada (Law)"]}
    values = write("agent,object,welfare\nBo,A,3", "welfare.csv")
    assert read_welfare(values, instance) == {("Bo", "A (Art)"): 3}


@pytest.mark.parametrize(
    ("rows", "seats"),
    [
        ("Elm,30,30\nOak,30,28\nAsh,9,4", {"Elm": 2, "Oak": 3, "Ash": 5}),
        ("Elm,30,32\nOak,1,1", {"Elm": 2, "Oak": 1}),
    ],
)
@pytest.mark.parametrize("header", ["Room,Capacity,Belegt", "Huone,Paikat,Belegt"])
def test_only_the_seats_that_nobody_occupies_are_free(write, caplog, header, rows, seats):
    table = write(f"{header}\n{rows}", "seats.csv")
    assert describe(read_instance(write(SWAP), table, occupied_column="Belegt"))[1] == seats
    assert ("over capacity already" in caplog.text) == ("32" in rows)
    book = write(workbook(people=SWAP, capacities=f"Room,Capacity,Belegt\n{rows}"), "a.xlsx")
    assert describe(read_instance(book, occupied_column="Belegt"))[1] == seats


def test_two_unknown_columns_of_numbers_lead_to_the_flag(write):
    seats = write("Huone,Paikat,Varattu\nElm,30,30\nOak,30,28", "seats.csv")
    assert list(offered_readings(write(SWAP), "--capacities", seats)) == [
        "--occupied-column Varattu"
    ]


@pytest.mark.parametrize(
    ("seats", "cause"),
    [
        ("Room,Capacity,Taken\nElm,30,1", "row 2: 'Elm' has 2 holders .* cannot have 1 occupied"),
        ("Room,Capacity,Taken\nElm,30,2.5", "row 2: .*cannot have 2.5 occupied"),
        ("Room,Capacity,Taken\nElm,30,", "row 2: the number of occupied seats is missing"),
        ("Room,Capacity\nElm,30", "row 1: no column is called 'Taken'"),
        (None, "no table of capacities has a row"),
    ],
)
def test_faults_of_occupied_seats(write, seats, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(write(SWAP), seats and write(seats, "seats.csv"), occupied_column="Taken")


@pytest.mark.parametrize(
    ("names", "is_offered"),
    [
        (("Section A", "Section B", "Section D"), True),
        (("Mon 9", "Tue 9", "Mon 11"), True),
        (("Elm", "Oak", "Fir"), True),
        (("Elm", "Oak", "Oka"), False),
        (("Vila Nova", "São Brás", "Sao Bras"), False),
    ],
)
def test_an_unheld_object_is_offered_as_full_unless_it_is_a_slip(write, caplog, names, is_offered):
    table = write("Name,Room,Wish 1,Wish 2\nAda,{0},{2},{1}\nBen,{1},{0},".format(*names))
    with pytest.raises(InputError, match="unknown object") as refusal:
        read_instance(table)
    assert list(advice_in(refusal.value)) == ["--unheld full"] * is_offered
    assert describe(read_instance(table, unheld="full"))[1][names[2]] == 0
    assert ("may be a slip" in caplog.text) != is_offered
