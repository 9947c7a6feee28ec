"""A table as people save it reads like a clean one; a faulty one says where and why."""

import codecs

import pytest

from mindist_bench import InputError, read_instance
from tests.support import describe

CLEAN = """agent,endowment,cost,choice1,choice2
Zoé,Elm 2,1.5,007,1.10|NA
012,007,3,Elm 2,
b,1.10,1,,
c,NA,1,007,
"""
EXPECTED = (
    {
        "Zoé": ("Elm 2", 1.5, [["007"], ["1.10", "NA"]]),
        "012": ("007", 3, [["Elm 2"]]),
        "b": ("1.10", 1, []),
        "c": ("NA", 1, [["007"]]),
    },
    {"Elm 2": 1, "007": 1, "1.10": 1, "NA": 1},
)
LINES = CLEAN.splitlines()
SEMICOLONS = CLEAN.replace(",", ";").replace("1.5", "1,5")
SAVED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    },
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "sep line": "sep=;\r\n" + SEMICOLONS,
    "quoted decimal comma": CLEAN.replace("1.5", '"1,5"'),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "header spelling": CLEAN.replace(LINES[0], " Agent,ENDOWMENT,Cost,Choice 1,choice_2"),
    "column order": "\n".join(",".join(line.split(",")[::-1]) for line in LINES),
    "extra column": "\n".join(f"{line},{'x' if at else 'notes'}" for at, line in enumerate(LINES)),
    "index column": "\n".join(f"{at or ''},{line}" for at, line in enumerate(LINES)),
    "title": "Swaps, spring; draft\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "short rows": "\n".join(line.rstrip(",") for line in LINES),
    "padding": CLEAN.replace("1,,", "1,NULL,-"),
    "spaces": CLEAN.replace(",", " , ").replace("|", " | "),
    "spaces around quotes": CLEAN.replace("Zoé,Elm 2,", '"Zoé" , "Elm 2" ,'),
    "loose choice": CLEAN.replace("3,Elm 2", "3,ELM\u00a0 2"),
    "endowment written": CLEAN.replace("3,Elm 2,", "3,Elm 2,007").replace("1,,", "1,1.10,007"),
    "long form": "agent,object,rank,endowment,cost\nZoé,NA,5,,\nZoé,007,1,,1.5\nZoé,1.10,5,no,\n"
    "012,Elm 2,1,,3\nZoé,Elm 2,,yes,\n012,007,2,x,3\n"
    "b,1.10,1,1,\nc,007,1,,\nc,NA,2,TRUE,\nc,1.10,3,,\n",
    "long form with names": "agent,endowment,object,rank,cost\nZoé,Elm 2,007,1,1.5\n"
    "Zoé,Elm 2,NA,2,\nZoé,Elm 2,1.10,2,\n012,007,Elm 2,1,3\nb,1.10,,,\nc,NA,007,1,\n",
}


@pytest.mark.parametrize("way", SAVED)
def test_each_way_of_saving_gives_the_same_instance(write, way):
    assert describe(read_instance(write(SAVED[way]))) == EXPECTED


def test_a_spreadsheet_saved_as_unicode_text_is_not_a_want_list(write):
    assert describe(read_instance(write(SAVED["tabs"].encode("utf-16"), "a.txt"))) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Müller", "Ærø"]),
        ("cp1251", ["Иванова Мария", "Петров Сергей"]),
        ("cp932", ["山田さくら", "鈴木ひろし"]),
        ("cp1250", ["Michał Wałęsa", "Łukasz Dąbrowski"]),
    ],
)
def test_a_code_page_is_detected_and_reported(write, caplog, encoding, names):
    path = write(
        "\n".join(["agent,endowment,choice1", *(f"{n},x," for n in names)]).encode(encoding)
    )
    assert list(read_instance(path).agents) == names
    assert f"read as {encoding}" in caplog.text
    assert list(read_instance(path, encoding=encoding).agents) == names


def test_all_faults_are_reported_at_once(write):
    table = write(
        "agent,endowment,cost,choice1\na,Oak 1,1,Oka 1\na,Oak 1,1,\n"
        "b,Elm,-2,\n\nc,Elm,much,FIR\n,Elm,,\n"
    )
    seats = write("object,capacity\nElm,1\nAsh,1.5\nAsh,1\nFir,\nfir,1\n", "seats.csv")
    with pytest.raises(InputError) as error:
        read_instance(table, seats)
    lines = [line.strip() for line in str(error.value).splitlines()[1:]]
    expected = [
        f"{table}, row 2: unknown object 'Oka 1'; the nearest known name is 'Oak 1'",
        f"{table}, row 3: agent 'a' is listed twice, first at row 2",
        f"{table}, row 4: the cost -2 is negative",
        f"{table}, row 6: the cost 'much' is not a number",
        f"{table}, row 6: 'FIR' fits 2 objects: 'Fir', 'fir'",
        f"{table}, row 7: the agent has no name",
        f"{seats}, row 2: 'Elm' has more holders than seats: 3 for 1",
        f"{seats}, row 3: the capacity 1.5 is not a whole number",
        f"{seats}, row 4: object 'Ash' is listed twice",
        f"{seats}, row 5: the capacity is missing",
    ]
    assert [line[: len(start)] for line, start in zip(lines, expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("agent,endowment,choice1\n", "no agents"),
        ("choice1,choice2\nx,y\n", "row 1: the header row lacks the column 'agent'"),
        ("agent,endowment,phone\na,x,\n", "row 1: no column is called choice1"),
        ("agent,endowment,choice1,choise2\na,p,,q\nb,q,,", "row 1: .*'choise2' name objects"),
        ("agent,endowment,choice1,Choice 1\na,x,,\n", "row 1: .*twice"),
        ("agent,endowment,choice1\na,x,,y\nb,y,\n", "row 2: 'y' has no column header"),
        ("agent,endowment,choice1,\na,x,,y\nb,y,,\n", "row 2: 'y' has no column header"),
        ('agent,endowment,choice1\na,"x,\nb,y,\n', "row 2: a quotation mark"),
        ("agent,endowment,choice1\na,x|y,\n", "row 2: .*joins tied"),
        ("agent,endowment,choice1\na\x1b[2J,x,\n", "row 2: .*control character"),
        ('agent,endowment,cost,choice1\na,x,"1,234",\n', "row 2: .*1.234 or 1234"),
        ("agent;endowment;cost;choice1\na;x;1.234;\n", "row 2: .*1.234 or 1234"),
        ("agent,endowment,cost,choice1\na,x,0.1234567,\n", "row 2: .*decimal places"),
        ("agent,object,rank,held\na,x,1,yes\na,y,2,yes\n", "row 3: 'a' has two endowments"),
        ("agent,object,rank,cost\na,x,1,2\na,y,2,3\n", "row 3: 'a' has two costs"),
        ("agent,agent,endowment,choice1\na,b,x,\n", "row 1: the column 'agent' appears twice"),
        ("agent,object,rank,held\na,x,,\nb,x,1,yes\n", "row 2: 'x' has no rank"),
        ("agent,endowment,choice1\nZoé,x,\n".encode() + b"\xe9,y,\n", "line 3: .*not valid utf-8"),
        ("agent,endowment,choice1\nZoé,x".encode() + b"\xe9,\n", "line 2: .*not valid utf-8"),
        (b"PK\x03\x04 cut off", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "not a readable xlsx, ods or xls workbook"),
    ],
)
def test_a_fault_names_its_place_and_cause(write, content, cause):
    with pytest.raises(InputError, match=rf"input\.csv.*{cause}"):
        read_instance(write(content))


@pytest.mark.parametrize(
    ("cells", "costs"),
    [
        (["1.234,5", "2.000"], [1234.5, 2000]),
        (["1 000", "0,125"], [1000, 0.125]),
        (["1,250", "2"], [1.25, 2]),
    ],
)
def test_a_column_settles_its_own_decimal_mark(write, cells, costs):
    path = write(f"agent;endowment;cost;choice1\na;x;{cells[0]};y\nb;y;{cells[1]};x\n")
    assert [cost for _, cost, _ in describe(read_instance(path))[0].values()] == costs


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (SAVED["extra column"], "ignored columns: 'notes'"),
        (CLEAN + "d,,6.5,,", "hold nothing and want nothing: 'd'"),
        (CLEAN, "'NA' is read as an object"),
    ],
)
def test_what_is_ignored_or_assumed_is_mentioned(write, caplog, content, note):
    read_instance(write(content))
    assert note in caplog.text


def test_a_file_beyond_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(3 * 10**9)
    with pytest.raises(InputError, match="beyond the limit"):
        read_instance(tmp_path / "huge.csv")
