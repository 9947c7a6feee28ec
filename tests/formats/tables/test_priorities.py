"""Priorities in tables, workbooks, JSON and Python values."""

import json
import pickle

import pandas as pd
import pytest

from mindist_bench import InputError, Instance, read_instance
from mindist_bench.families.registry import make_family
from mindist_bench.families.stored import instance_files
from mindist_bench.formats.faults import Faults
from mindist_bench.formats.instances import write_instance
from mindist_bench.formats.listing import priority_lists, priority_rows
from mindist_bench.formats.sheets.reading import read_sheets
from mindist_bench.formats.tables.instance_table import read_instance_table
from mindist_bench.formats.tables.options import TableOptions
from tests.formats.support import workbook
from tests.support import DUMMY_TRADE, describe
from tests.two_sided import PRIORITIES, SCHOOLS, SEATS, two_sided

PREFERENCES = "agent,endowment,choice1\nAnn,Elm,Oak\nBo,Oak,Elm\nCy,,Elm\n"
LONG_FORM = "agent,object,rank\nAnn,Oak,1\nBo,Elm,1\nCy,Elm,1\n"
BY_OBJECT = "object,agent,rank\nElm,Cy,1\nElm,Bo,2\nOak,Ann,1\n"
LISTS, QUEUE = {"Elm": ["Cy", "Bo"], "Oak": ["Ann"]}, ["Cy", ["Ann", "Bo"]]


@pytest.fixture
def read(write):
    def read_priorities(table):
        return priority_lists(read_instance(write(PREFERENCES), priorities=write(table, "p.csv")))

    return read_priorities


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (BY_OBJECT, LISTS),
        (BY_OBJECT.encode("utf-16"), LISTS),
        (BY_OBJECT + "Elm,Cy,1\nSource: the office\n", LISTS),
        ("Lists 2025\n\nTenant;Priority;Flat\ncy ;0,5;ELM\nBo;10;Elm\nAnn;3;Oak\n", LISTS),
        ("Applied for,Name,Position,Notes\nElm,Cy,1st,\nElm,Bo,2nd,x\nOak,Ann,1st,\n", LISTS),
        ("Position,Name,Rank\nElm,Cy,1\nElm,Bo,2\nOak,Ann,1\n", LISTS),
        ("Flat,1st,2nd\nElm,Cy,Bo\nOak,Ann,-\n", LISTS),
        ("Asunto,Sija 2,Sija 1\nElm,Bo,Cy\nOak,,Ann\n", LISTS),
        ("Asunto,Sija 3/12,Sija 2/12\nElm,Bo,Cy\nOak,,Ann\n", LISTS),
        ("Asunto,Eka,Toka\nElm,Cy,Bo\nOak,Ann\n", LISTS),
        ("Flat,Priority 1\nElm,Cy|Bo\nOak,Ann\n", {"Elm": [["Bo", "Cy"]], "Oak": ["Ann"]}),
        ("agent,rank\nAnn,7\nBo,7\nCy,-1\n", QUEUE),
        ("Place on the list\tName\tAge\n2\tAnn\t30\n2\tBo\t9\n1\tCy\t4\n", QUEUE),
        ("Name,Current flat,Rank\nAnn,Elm,2\nBo,Oak,2\nCy,,1\n", QUEUE),
        ("Name,Flat,Rank\nAnn,Elm,2\nBo,Oak,2\nCy,none,1\n", QUEUE),
        ("Name,First choice,Rank\nAnn,Oak,2\nBo,Elm,2\nCy,Elm,1\nTotal,,3\n", QUEUE),
        ("agent,rank\n", []),
    ],
)
def test_tables_as_people_write_them(read, table, expected):
    assert read(table) == expected


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("agent,rank\nAnn,1\nBob,2\n", "p.csv, row 3: unknown agent 'Bob'; the nearest .* 'Bo'"),
        ("object,agent,rank\nAsh,Ann,1\n", "row 2: unknown object 'Ash'"),
        ("School,Pupil,Rank\nAsh,Ann,1\n", "row 2: unknown object 'Ash'"),
        ("object,agent,rank\nElm,Cy,1\n,Bo,2\n", "row 3: the object is missing"),
        ("agent,rank\nAnn,\n", "row 2: the rank is missing"),
        ("agent,rank\nAnn,soon\n", "row 2: the rank 'soon' is not a number"),
        (BY_OBJECT + "Elm,cy,3\n", "row 5: 'Cy' already has another rank at 'Elm', in row 2"),
        ("Name,Priority points\nAnn,80\n", "row 1: .* turn points or dates into ranks"),
        ("Name,Priority (higher is better)\nAnn,80\n", "A low rank goes first"),
        ("Name,Years waiting\nAnn,8\n", "lacks the column 'rank'"),
        ("Ann,1\nBo,2\n", "lacks the column 'rank'"),
    ],
)
def test_faults_name_the_file_the_row_and_the_cause(read, table, cause):
    with pytest.raises(InputError, match=cause):
        read(table)


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Priorities": BY_OBJECT, "Tenants": PREFERENCES}, LISTS),
        ({"Sheet1": PREFERENCES, "Sheet2": BY_OBJECT, "Sheet3": "object,capacity\nElm,2"}, LISTS),
        ({"Sheet1": BY_OBJECT, "Sheet2": LONG_FORM}, LISTS),
        ({"A": LONG_FORM, "priorities": "agent,object,rank\nCy,Elm,1"}, {"Elm": ["Cy"]}),
        ({"A": PREFERENCES, "Queue": "agent,endowment,rank\nCy,,1\nAnn,Elm,2\nBo,Oak,2"}, QUEUE),
        ({"A": PREFERENCES, "B": "Name,Priority\nCy,1\nAnn,2\nBo,2"}, QUEUE),
        ({"A": PREFERENCES, "Waiting list": "Name,Position\nCy,1\nAnn,2\nBo,2"}, QUEUE),
    ],
)
def test_a_workbook_has_them_as_a_sheet(write, caplog, sheets, expected):
    book = write(workbook(**sheets), "book.xlsx")
    instance = read_instance(book)
    found = priority_lists(instance)
    assert (found, describe(instance)[0]["Ann"][2]) == (expected, [["Oak"]])
    assert "read as the priorities" in caplog.text
    assert read_instance(book, priorities=book).fingerprint == instance.fingerprint


@pytest.mark.parametrize("preferences", [PREFERENCES, LONG_FORM])
def test_preferences_on_a_sheet_called_priorities_stay_preferences(write, preferences):
    book = workbook(
        Priorities=preferences, Capacities="object,capacity\nElm,1\nOak,1", Notes="Ask Jo"
    )
    assert read_instance(write(book, "book.xlsx")).priorities is None


def test_a_sheet_that_may_hold_priorities_is_never_ignored_silently(write, caplog):
    def hide(book):
        book["priorities"].sheet_state = "hidden"

    hidden = write(workbook(hide, A=PREFERENCES, priorities=BY_OBJECT), "hidden.xlsx")
    unclear = write(workbook(A=PREFERENCES, B=LONG_FORM), "unclear.xlsx")
    for book in (hidden, unclear):
        caplog.clear()
        assert read_instance(book, sheet="A").priorities is None
        assert "not read as priorities" in caplog.text
    for sheets, cause in [
        ({"B": LONG_FORM}, "each hold preferences"),
        ({"B": BY_OBJECT, "C": BY_OBJECT}, "each of the sheets 'B', 'C' could be the priorities"),
        ({"Waiting list": "Name,Rank\nAnn,1\nBoo,2"}, "sheet 'Waiting list', row 3: .*'Boo'"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_instance(write(workbook(A=PREFERENCES, **sheets), "book.xlsx"))


@pytest.mark.parametrize("rows", ["Name,Points\nAnn,3", "Name,Position\nZed,1", "Ask the office"])
def test_a_sheet_that_ranks_no_agent_is_ignored_with_a_note(write, caplog, rows):
    book = write(workbook(A=PREFERENCES, **{"Waiting list": rows}), "book.xlsx")
    assert read_instance(book).priorities is None
    assert "NOT read as priorities" in caplog.text


def test_python_values_and_frames_give_what_the_table_gives(write):
    path, table = write(PREFERENCES), write(BY_OBJECT, "p.csv")
    preferences, held = {"Ann": ["Oak"], "Bo": ["Elm"], "Cy": ["Elm"]}, {"Ann": "Elm", "Bo": "Oak"}
    same = [
        read_instance(path, priorities=table),
        Instance.from_dicts(preferences, held, priorities=LISTS),
        Instance.from_frame(pd.read_csv(path), priorities=LISTS),
        Instance.from_frame(pd.read_csv(path), priorities=pd.read_csv(table)),
    ]
    same.append(pickle.loads(pickle.dumps(same[0])))
    assert len({instance.fingerprint for instance in same}) == 1
    others = [
        Instance.from_dicts(preferences, held, priorities=p) for p in (None, [], QUEUE, LISTS)
    ]
    assert len({instance.fingerprint for instance in others}) == 4
    assert others[2].without_priorities.fingerprint == others[0].fingerprint
    assert len(others[2].priorities.agent) == 3
    for lists, cause in [
        ({"Ash": []}, "unknown object 'Ash'"),
        ({"Elm": "Ann"}, "must be a list"),
        (["Ann", "Bo", "Ann"], "'Ann' already has another rank"),
    ]:
        with pytest.raises(InputError, match=cause):
            Instance.from_dicts(preferences, held, priorities=lists)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_what_is_written_is_read_back(tmp_path, suffix):
    for seed in range(20):
        instance, path = two_sided(seed, ties=True)[0], tmp_path / f"instance{suffix}"
        write_instance(instance, path)
        again = read_instance(path)
        assert describe(again) == describe(instance)
        assert set(map(tuple, priority_rows(again))) == set(map(tuple, priority_rows(instance)))


def test_an_object_called_total_keeps_its_list(tmp_path):
    lists = {"Total": ["2", "1"]}
    instance = Instance.from_dicts({"1": ["Total"], "2": []}, {}, {"Total": 1}, priorities=lists)
    write_instance(instance, tmp_path / "a.xlsx")
    assert priority_lists(read_instance(tmp_path / "a.xlsx")) == lists


def test_a_stored_instance_cannot_lose_its_priorities(tmp_path, write):
    instance = read_instance(SCHOOLS, SEATS, priorities=PRIORITIES)
    with pytest.raises(InputError, match="one table cannot hold priorities"):
        write_instance(instance, tmp_path / "a.csv")
    for version, one in [(1, instance.without_priorities), (3, instance)]:
        write_instance(one, tmp_path / "a.json")
        document = json.loads((tmp_path / "a.json").read_text())
        assert document["version"] == version
    with pytest.raises(InputError, match="priorities of its own"):
        read_instance(tmp_path / "a.json", priorities=PRIORITIES)
    with pytest.raises(InputError, match='need "version": 3'):
        read_instance(write(json.dumps(document | {"version": 1}), "old.json"))

    write_instance(instance, tmp_path / "a.xlsx")
    agents = read_sheets(tmp_path / "a.xlsx", None)[0]
    with pytest.raises(InputError, match="says that there are priorities"):
        read_instance(write("\n".join('"' + '","'.join(row) + '"' for row in agents.rows)), SEATS)
    # This is what a release without priorities does with the sheet.
    with pytest.raises(InputError, match="needs its sheet 'priorities'"):
        read_instance_table([agents], Faults("a.xlsx"), None, TableOptions())


def test_a_trade_with_dummies_declines_them(write):
    with pytest.raises(InputError, match=r"t\.txt: a math trade with dummy items cannot"):
        read_instance(write(DUMMY_TRADE, "t.txt"), priorities=write("agent,rank\nA1,1\n"))


def test_the_file_family_finds_them_beside_the_instance():
    assert make_family("file", file=str(SCHOOLS)).generate(0).priorities is not None
    assert [path.stem for path in instance_files(SCHOOLS.parent)] == [
        "housing",
        "schools",
        "sections",
        "tenants",
    ]
