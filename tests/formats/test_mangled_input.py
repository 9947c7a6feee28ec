"""Whatever the bytes, a reader gives a result or an error that names the file."""

import io
import re
import shlex
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mindist_bench import InputError, Instance, read_instance, solve
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.graphs import read_graph
from mindist_bench.formats.welfare import read_welfare
from tests.formats.json.test_instances import JSON_VERSION_1
from tests.formats.preflib.test_profiles import PREFLIB
from tests.formats.support import read_with_flags, workbook
from tests.formats.tables.test_instance_table import CLEAN, SAVED
from tests.formats.tables.test_layouts import LAYOUTS
from tests.formats.test_graphs import PATH_AND_A_LONER
from tests.oracle import random_instance
from tests.support import HOUSING, cases

FRAGMENTS = [
    *(b'"', b",", b";", b"\t", b"\n", b"\r", b"|", b"{", b"}", b"[", b"]", b":", b"-", b"0", b" "),
    *(
        b"\x00",
        b"\xff\xfe",
        b"\xe9",
        b"\xc2\xb2",
        b"1e999",
        b"9" * 30,
        b"9" * 5000,
        b"null",
        b"NaN",
    ),
    *(b"\\ud800", b"sep=", b"true", b"#", b"(", b"%"),
]
EDITS = st.lists(
    st.tuples(
        st.floats(0, 1), st.integers(0, 6), st.sampled_from(FRAGMENTS) | st.binary(max_size=3)
    ),
    min_size=1,
    max_size=4,
)


def solves(path, *more, **options):
    return solve(read_instance(path, *more, **options), "ttc").allocation is not None


def with_preflib(path):
    (path.parent / "sound.toi").write_text(PREFLIB)
    return solves(path.parent / "sound.toi", endowments=path)


READERS = {
    "wide.csv": (CLEAN, solves),
    "utf16.csv": (SAVED["utf-16"], solves),
    "long.csv": (SAVED["long form"], solves),
    "a.json": (JSON_VERSION_1, solves),
    "a.toi": (PREFLIB, solves),
    "wants.txt": ("# c\n(u) A: B C\nB a\nC\n", solves),
    "a.xlsx": (workbook(a=CLEAN), solves),
    "seats.csv": ("object,capacity\nMill Lane,1\nElm 1,2\n", lambda path: solves(HOUSING, path)),
    "held.csv": ("agent,endowment,cost\n1,Art,2\n2,3,1\n", with_preflib),
    "plan.csv": (
        "agent,object\na0,h1\na1,\n",
        lambda path: read_allocation(path, random_instance(0)),
    ),
    "plan.json": (
        '{"allocation": {"a0": "h1"}}',
        lambda path: read_allocation(path, random_instance(0)),
    ),
    "welfare.csv": (
        "agent,object,welfare\na0,h1,-1.5\n",
        lambda path: read_welfare(path, random_instance(0)),
    ),
    **{f"graph-{name}": (text, read_graph) for name, text in PATH_AND_A_LONER.items()},
}


def mangle(content, edits):
    data = content.encode() if isinstance(content, str) else content
    for share, cut, insert in edits:
        at = int(share * len(data))
        data = data[:at] + insert + data[at + cut :]
    return data


def assert_result_or_clear_error(read, path):
    try:
        outcome = read(path)
    except InputError as error:
        outcome = str(path.parent) in str(error) or HOUSING.name in str(error)
    assert outcome is not False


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
@pytest.mark.parametrize("suffix", [".csv", ".txt"])
@pytest.mark.parametrize("name", LAYOUTS)
@settings(max_examples=cases(25))
@given(EDITS)
def test_mangled_layouts(write, name, suffix, edits):
    assert_result_or_clear_error(solves, write(mangle(LAYOUTS[name], edits), f"a{suffix}"))


HEADERS = st.sampled_from(
    [
        *("agent", "Name", "Email", "ID", "Timestamp", "endowment", "Room", "Current room", "cost"),
        *("choice", "choice1", "Wish", "2nd choice", "object", "rank", "Score", "Rank [a]", "Q1"),
        *("Rank [b]", "a", "b", "1", "2", "", "Other", "First name", "Surname", "Q2_1", "Q2_2"),
    ]
)
CELLS = st.sampled_from(
    ["a", "b", "A", "1", "2", "0", "", "", "None", "a;b", "a|b", "1st", "Total"]
)
TABLES = st.tuples(
    st.lists(HEADERS, min_size=1, max_size=6), st.lists(st.lists(CELLS, max_size=6), max_size=4)
).map(lambda table: "\n".join(map(",".join, [table[0], *table[1]])))


@pytest.mark.slow
@settings(max_examples=cases(500))
@given(TABLES)
def test_any_headers_above_any_cells_and_the_offered_flags_end_the_ambiguity(write, table):
    path = write(table)

    def follow(flags, causes):
        try:
            assert solve(read_with_flags(path, *flags), "ttc").allocation is not None
        except InputError as error:
            cause, _, offers = str(error).partition("To settle it")
        else:
            return
        assert path.name in cause
        assert cause not in causes
        for offer in re.findall(r": (--.*)", offers):
            follow([*flags, *shlex.split(offer)], [*causes, cause])

    follow([], [])


@pytest.mark.slow
@settings(max_examples=cases(150))
@given(TABLES)
def test_any_headers_above_any_cells_beside_an_instance(write, table):
    market = Instance.from_dicts({}, {"a": "b", "1": "2"})
    for read in (
        lambda path: read_allocation(path, market),
        lambda path: read_welfare(path, market),
        lambda path: solves(HOUSING, path),
        with_preflib,
    ):
        assert_result_or_clear_error(read, write(table))


def with_metadata(book):
    book.active.merge_cells("B2:B3")
    book.active.column_dimensions["F"].hidden = True
    book.active["F2"] = "=1+1"


@pytest.mark.slow
@pytest.mark.parametrize("change", [None, with_metadata])
@given(EDITS)
def test_a_valid_archive_with_a_mangled_sheet(write, change, edits):
    mangled = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(change, a=CLEAN))) as old,
        zipfile.ZipFile(mangled, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, mangle(old.read(name), edits if "sheet1" in name else []))
    assert_result_or_clear_error(solves, write(mangled.getvalue(), "a.xlsx"))
