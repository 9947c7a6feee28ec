"""Capacities, allocations, welfare and PrefLib's endowments under their own headers."""

import pytest

from mindist_bench import InputError, Instance, read_instance
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.welfare import read_welfare
from tests.formats.support import workbook
from tests.support import describe

TENANTS = "Name,Room,Wish\nAda,Elm,Oak\nBen,Elm,\n"
MARKET = Instance.from_dicts(
    {"Ada Vale": ["Oak"], "Ben Ray": ["Elm"], "Cy Fox": []}, {"Ada Vale": "Elm", "Ben Ray": "Oak"}
)
PROFILE = "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: Art\n# ALTERNATIVE NAME 2: Law\n2: 2,1\n"


@pytest.mark.parametrize(
    "seats",
    [
        "Room,Beds\nElm,2\nOak,3",
        "Huone;Paikat\nElm;2\nOak;3",
        "Max. students,Lab\n2,Elm\n3,Oak",
        "ID,Code,Room name,Floor,Min,Max\n1,Elm,Elm House,4,0,2\n2,Oak,Oak House,4,1,3",
        "Rooms in 2026\n\nRoom,Warden,Capacity,Free places\nElm,Li,2,0\nOak,Li,3,3\nTotal,,5,3",
        workbook(about="Our rooms", rooms="Room,Number of seats\nElm,2\nOak,3"),
    ],
)
def test_capacities(write, seats):
    instance = read_instance(write(TENANTS), write(seats, "seats.csv"))
    assert describe(instance)[1] == {"Elm": 2, "Oak": 3}


@pytest.mark.parametrize(
    ("seats", "cause"),
    [
        ("Room,Rent\nElm,200\nOak,300", "row 1: the header row lacks the column 'capacity'"),
        ("Room,Beds,Seats\nElm,2,4\nOak,3,4", "'Beds', 'Seats' could be the capacity; call one"),
        ("Room,Vacancies\nElm,2\nOak,3", "row 2: 'Elm' has holders"),
        (workbook(a="Room,Beds\nElm,#REF!"), "row 2: the cell B2 holds the error"),
        (workbook(a="Room,Beds\nElm,2", b="Room,Beds\nElm,3"), "'a', 'b' could be the table"),
    ],
)
def test_ambiguous_capacities(write, seats, cause):
    with pytest.raises(InputError, match=rf"seats\.csv.*{cause}"):
        read_instance(write(TENANTS), write(seats, "seats.csv"))


@pytest.mark.parametrize(
    "plan",
    [
        "Tenant,Flat\nAda Vale,Oak\nBen Ray,Elm\nCy Fox,",
        "Kuka,Minne\nAda Vale,Oak\nBen Ray,Elm\nCy Fox,-",
        "No,Name,Current room,New room\n1,Ada Vale,Elm,Oak\n2,Ben Ray,Oak,Elm\n3,Cy Fox,,unplaced",
        "Name,From,Wish,To\nAda Vale,Elm,Oak,Oak\nBen Ray,Oak,Elm,Elm\nCy Fox,,Elm,\nTotal,2,3,2",
        "First name,Surname,Assigned\nAda,Vale,Oak\nBen,Ray,Elm\nCy,Fox,None",
        "user,agent,sends_to,object,endowment,received_from\n"
        "Ben Ray,Ada Vale,Elm,Oak,Elm,Elm\nAda Vale,Ben Ray,Oak,Elm,Oak,Oak\n,Cy Fox,,,,",
    ],
)
def test_allocations(write, plan):
    expected = {"Ada Vale": "Oak", "Ben Ray": "Elm", "Cy Fox": None}
    assert read_allocation(write(plan), MARKET) == expected


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ("Name,X,Y\nAda Vale,Oak,Oak", "'X', 'Y' could be the object"),
        ("Name,Ennen,Nyt\nAda Vale,Elm,Oak\nBen Ray,Oak,Elmm", "row 3: unknown object 'Elmm'"),
        ("agent,endowment,choice1\nAda Vale,Elm,Oak", "lacks the column 'object'"),
        ("Name,Room,New room\nAda Vale,Elm,Oka", "row 2: unknown object 'Oka'"),
    ],
)
def test_ambiguous_allocations(write, plan, cause):
    with pytest.raises(InputError, match=cause):
        read_allocation(write(plan), MARKET)


@pytest.mark.parametrize(
    "table",
    [
        "Student,Room,Utility\nAda Vale,Oak,2.5",
        "Arvo;Huone;Nimi\n2,5;Oak;Ada Vale",
        "ID,Name,Room,Rank,Score\n1,Ada Vale,Oak,1,2.5",
    ],
)
def test_welfare(write, table):
    assert read_welfare(write(table), MARKET) == {("Ada Vale", "Oak"): 2.5}


def test_a_rank_is_not_welfare(write):
    with pytest.raises(InputError, match="lacks the column 'welfare'"):
        read_welfare(write("Name,Room,Rank\nAda Vale,Oak,1"), MARKET)


@pytest.mark.parametrize(
    ("held", "options"),
    [
        ("Voter,Current course\n1,Art\n2,None", {}),
        ("Course,Student ID,Year\n1,1,2\n,2,1", {}),
        ("a,b,c\nLaw,1,Art\nLaw,2,?", {"agent_column": "b", "endowment_column": "c", "blank": "?"}),
    ],
)
def test_endowments_for_preflib(write, held, options):
    instance = read_instance(write(PROFILE, "a.soc"), endowments=write(held), **options)
    assert instance.endowments == {"voter 1": "Art", "voter 2": None}


def test_a_pair_with_two_welfare_values_is_refused(write):
    with pytest.raises(InputError, match="row 3: 'Ada Vale' and 'Oak' are listed twice"):
        read_welfare(write("agent,object,welfare\nAda Vale,Oak,1\nada vale,Oak,2"), MARKET)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("1,Art,-1", "row 2: the cost -1 is negative"), ("1,Art,1\n1,Law,1", "row 3: .*listed twice")],
)
def test_faulty_endowments_for_preflib_are_refused(write, rows, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(write(PROFILE, "a.soc"), endowments=write(f"agent,endowment,cost\n{rows}"))
