"""Files beyond the limits are refused before they are loaded, and files at the limits are read."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from mindist_bench import InputError, read_instance
from mindist_bench.formats import instances
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.graphs import read_graph
from mindist_bench.formats.sheets import reading, scanning
from mindist_bench.formats.tables.detection import counting
from mindist_bench.formats.welfare import read_welfare
from mindist_bench.problem.limits import LIMITS
from tests.formats.support import workbook

MOST = 40
FIELD = Path(__file__).parent / "field"
WIDE = "agent,endowment,choice1\n"


def lines(template, count):
    return "".join(template.format(i=i + 1, j=(i + 1) % count + 1) for i in range(count))


def as_json(count):
    agents = [{"name": f"a{i}", "endowment": f"o{i}", "choices": ["o0"]} for i in range(count)]
    return json.dumps({"format": "mindist-instance", "version": 1, "agents": agents})


INSTANCES = {
    "plain.csv": lambda n: WIDE + lines("a{i},o{i},o{j}\n", n),
    "blank-lines.csv": lambda n: WIDE + lines("a{i},o{i},o{j}\r\n\r\n , ,\r\n", n),
    "old-mac.tsv": lambda n: (WIDE + lines("a{i},o{i},o{j}\r", n)).replace(",", "\t"),
    "quoted.csv": lambda n: "note," + WIDE + lines('"x\ny,""z""\n",a{i},o{i},o{j}\n', n),
    "footer.csv": lambda n: f"Title\n{WIDE}" + lines("a{i},o{i},o{j}\n", n) + "Total,,\n# end\n",
    "fenced.csv": lambda n: f"```csv\n{WIDE}" + lines("a{i},o{i},o{j}\n", n) + "```\n",
    "declared.csv": lambda n: ("sep=:\n" + WIDE + lines("a{i},o{i},o{j}\n", n)).replace(",", ":"),
    "utf-16.csv": lambda n: (WIDE + lines("Zoë{i},o{i},o{j}\r\n", n)).encode("utf-16"),
    "western.csv": lambda n: (WIDE + lines("Zoë{i},o{i},o{j}\n", n)).encode("cp1252"),
    "long.csv": lambda n: "agent,object,rank\n" + lines("a{i},x,1\n", n) + lines("A{i},y,2\n", n),
    "wishes.csv": lambda n: "Name,Wish\n" + lines("a{i},x\n", n) + lines("a{i},y\n", n),
    "one-line.json": as_json,
    "wants.txt": lambda n: (
        f"!BEGIN-OFFICIAL-NAMES\n{lines('I{i}' + chr(10), n)}!END-OFFICIAL-NAMES\n"
        + lines("# a comment\n\n(u{i}) I{i} : I{j}\n", n)
    ),
    "current.soi": lambda n: "# NUMBER ALTERNATIVES: 2\n" + lines("# note: 1\n1: 1,2\n", n),
    "old.soi": lambda n: f"2\n1,Art\n2,Law\n{n},{n},{n}\n" + lines("1,1,2\n", n),
}


@pytest.fixture(autouse=True)
def _low_limits(monkeypatch):
    for kind in ("agents", "objects", "vertices"):
        monkeypatch.setitem(LIMITS, kind, MOST)
    for kind in ("ranked options", "edges"):
        monkeypatch.setitem(LIMITS, kind, 5 * MOST)
    monkeypatch.setattr(counting, "_SAMPLE_ROWS", 20)
    monkeypatch.setattr(counting, "_BATCH_ROWS", 7)


@pytest.fixture
def refused(monkeypatch):
    """Expects a refusal that names the file and the cause, and comes before the file is loaded."""

    def expect(read, path, cause):
        with monkeypatch.context() as patch:
            patch.setattr(Path, "read_bytes", lambda _: pytest.fail("the file was loaded"))
            with pytest.raises(InputError, match=cause) as error:
                read(path)
        assert str(error.value).startswith(str(path))

    return expect


@pytest.mark.parametrize("name", INSTANCES)
def test_the_limit_on_agents_is_exact(write, refused, name):
    assert len(read_instance(write(INSTANCES[name](MOST), name)).agents) == MOST
    refused(read_instance, write(INSTANCES[name](MOST + 1), name), "40 agents is beyond the limit")


def test_line_breaks_in_cells_are_not_rows(write):
    table = write(WIDE[:-1] + ",note\n" + lines('a{i},o{i},o{j},"x\ny,z\nw"\n', MOST))
    assert len(read_instance(table).agents) == MOST


def test_a_table_whose_layout_is_unclear_is_limited_by_its_rows(write, refused):
    refused(read_instance, write(lines("a{i},o{i},o{j}\n", 50)), "40 rows is beyond the limit")


def test_a_form_that_was_sent_twice_is_one_agent(write):
    table = write(WIDE + 2 * lines("a{i},o{i},o{j}\n", MOST))
    assert len(read_instance(table, repeats="last").agents) == MOST


def test_ranked_options_are_counted(write, refused):
    header = "agent," + ",".join(f"choice{i}" for i in range(1, 7)) + "\n"
    read_instance(write(header + lines("a{i},p,q,r,s,t,\n", MOST)))
    refused(read_instance, write(header + lines("a{i},p,q,r,s,t,u\n", MOST)), "ranked options")
    orders = "# NUMBER ALTERNATIVES: 6\n" + lines("1: 1,2,3,4,5,6\n", MOST)
    refused(read_instance, write(orders, "a.soc"), "ranked options")


@pytest.mark.parametrize(
    ("option", "content", "kind"),
    [
        ("capacities", "object,capacity\n" + lines("o{i},1\n", 41), "objects"),
        ("endowments", "agent,endowment\n" + lines("{i},o1\n", 41), "agents"),
        ("priorities", "agent,rank\n" + lines("a{i},{i}\n", 41), "agents"),
        ("priorities", "object,agent,rank\n" + lines("o{i},a1,1\n", 201), "ranked options"),
    ],
    ids=["capacities", "endowments", "waiting list", "priorities"],
)
def test_an_instance_s_other_tables_are_counted(write, refused, option, content, kind):
    table = write(WIDE + "a1,o1,o1\n")
    refused(lambda path: read_instance(table, **{option: path}), write(content, "b.csv"), kind)


def test_tables_of_pairs_may_have_more_rows_than_agents(write, refused):
    table = write(INSTANCES["long.csv"](MOST))
    pairs = lines("x,a{i},{i}\ny,a{i},{i}\n", MOST)
    assert read_instance(table, priorities=write("object,agent,rank\n" + pairs, "b.csv")).priorities
    instance, header = read_instance(table), "object,agent,welfare\n"
    assert len(read_welfare(write(header + pairs), instance)) == 2 * MOST
    refused(lambda path: read_welfare(path, instance), write(header + 3 * pairs), "ranked options")


@pytest.mark.parametrize(
    "make",
    [
        lambda n: "agent,object\n" + lines("a{i},o{j}\n", n),
        lambda n: (
            '{"allocation": {' + lines('"a{i}": "o{j}",\n', n)[:-2] + '}, "prices": {"o": 1}}'
        ),
    ],
)
def test_a_plan_is_counted(write, refused, monkeypatch, make):
    instance = read_instance(write(INSTANCES["plain.csv"](MOST)))
    monkeypatch.setattr(scanning, "CHUNK", 64)
    assert len(read_allocation(write(make(MOST)), instance)) == MOST
    refused(lambda path: read_allocation(path, instance), write(make(MOST + 1)), "agents")


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("a.edges", lambda n: lines("% a b\n{i} {j} {{'weight': {i}, 'cost': 2}}\n", n)),
        ("a.csv", lambda n: "Source,Target\n" + lines('Room {i} ,"Room {j}"\n', n)),
        ("a.col", lambda n: f"p edge {n} {n}\n" + lines("c note\ne {i} {j}\n", n)),
        ("a.graph", lambda n: f"{n} 0\n" + "\n" * n),
        ("a.mtx", lambda n: f"%%MatrixMarket coordinate\n{n} {n} {n}\n" + lines("{i} {j} 1\n", n)),
    ],
)
def test_the_limit_on_vertices_is_exact(write, refused, name, make):
    assert len(read_graph(write(make(MOST), name))) == MOST
    refused(read_graph, write(make(MOST + 1), name), "vertices is beyond the limit")


@pytest.mark.parametrize("header", ["source target\n", "p edge 2 1\n"])
def test_edges_are_counted_whatever_the_header_says(write, refused, header):
    assert len(read_graph(write(header + "1 2\n" * 200))) == 2
    refused(read_graph, write(header + "1 2\n" * 201), "200 edges is beyond the limit")


@pytest.mark.parametrize("make", [lambda: workbook(a=WIDE * 9), (FIELD / "rooms.ods").read_bytes])
def test_a_workbook_s_rows_are_counted_as_it_is_unpacked(write, monkeypatch, make):
    monkeypatch.setattr(reading, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="a sheet has more than 1 rows"):
        read_instance(write(make()))


def test_the_padding_of_an_ods_sheet_is_limited(monkeypatch):
    monkeypatch.setitem(LIMITS, "ranked options", 5)
    with pytest.raises(InputError, match="too many cells"):
        read_instance(FIELD / "rooms.ods")


def test_a_file_that_cannot_fit_into_memory_is_refused(write, refused, monkeypatch):
    monkeypatch.setattr(scanning, "_usable_memory", lambda: 1000)
    refused(read_instance, write(INSTANCES["plain.csv"](MOST)), "GB of memory available")


def test_running_out_of_memory_names_the_file(write, mindist, monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr(instances, "read_tables", exhaust)
    path = write(WIDE)
    assert mindist("show", path) == (2, "", f"mindist: {path}: ran out of memory while reading\n")


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_ten_million_rows_are_refused_under_a_memory_cap(write):
    path = write(WIDE + lines("a{i},o{i},o{j}\n", 100) * 101_000)
    command = ["sh", "-c", 'ulimit -v 2000000; exec "$@"', "sh"]
    command += [Path(sys.executable).with_name("mindist"), "solve", path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    path.unlink()
    assert done.stderr == f"mindist: {path}: more than 10,000,000 agents is beyond the limit\n"
    assert done.returncode == 2
