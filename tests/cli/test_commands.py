import json
import os
import pty
import re
import signal
import subprocess

import highspy
import pytest

from mindist_bench import read_instance, solve
from mindist_bench.cli.commands.solve import _range
from mindist_bench.problem.result import Progress
from tests.support import ENVIRONMENT, HOUSING, HOUSING_SEATS, MINDIST

EXAMPLE = [HOUSING, "--capacities", HOUSING_SEATS]
SWAP = "agent,endowment,choice1,choice2\na,x,y,\nb,y,x,\nc,z,y,w\n"


def test_json_is_one_object_and_nothing_else(mindist):
    status, output, _ = mindist(
        "solve", *EXAMPLE, "--json", "--method", "compact", "--backend", "gurobi"
    )
    result = json.loads(output)
    expected = solve(read_instance(HOUSING, HOUSING_SEATS))
    assert (status, result["status"]) == (0, "optimal")
    assert (
        result["objective"] == result["lower_bound"] == result["upper_bound"] == expected.objective
    )
    assert {"distance", "allocation", "prices", "seconds"} <= set(result)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_check_accepts_what_solve_writes(mindist, tmp_path, suffix):
    assert mindist("solve", *EXAMPLE, "--out", tmp_path / f"plan.{suffix}")[0] == 0
    status, output, _ = mindist("check", *EXAMPLE, tmp_path / f"plan.{suffix}")
    assert (status, output[:3]) == (0, "OK:")
    assert [path.name for path in tmp_path.iterdir()] == [f"plan.{suffix}"]


@pytest.mark.parametrize(
    ("rows", "status", "words"),
    [
        (
            "a,x\nb,y\nc,w",
            1,
            "improving cycle helps someone and hurts nobody:\n  b  y -> x\n  a  x -> y",
        ),
        ("a,y\nb,x\nc,z", 1, "improving chain helps someone and hurts nobody:\n  c  z -> w"),
        ("a,y\nb,x\nc,y", 1, "y has a capacity of 1 but is given to 2"),
        ("a,z\nb,x\nc,y", 1, "a is worse off"),
        ("a,y\nb,x", 1, "c is missing"),
        ("a,y\nb,x\nc,q", 2, "row 4: unknown object 'q'"),
        ("A,Y\nb, x\nc,w", 0, "with 3 moves"),
    ],
)
def test_check_audits_any_allocation(mindist, write, rows, status, words):
    seats = write("object,capacity\nw,1", "seats.csv")
    found, *streams = mindist(
        "check", write(SWAP), write(f"agent,object\n{rows}", "plan.csv"), "--capacities", seats
    )
    assert found == status
    assert words in "".join(streams)


def test_the_input_is_never_overwritten_even_through_a_link(mindist, write, tmp_path):
    table = write(HOUSING.read_text())
    (tmp_path / "link.csv").symlink_to(table)
    for out in (table, tmp_path / "link.csv", tmp_path / "nowhere/plan.csv", tmp_path / "plan.doc"):
        status, _, errors = mindist("solve", table, "--capacities", HOUSING_SEATS, "--out", out)
        assert (status, str(out) in errors) == (2, True)
    assert table.read_text() == HOUSING.read_text()


def test_welfare_and_most_improved(mindist, write):
    table = write("agent,endowment,choice1,choice2\na,x,y,z\nb,y,x,\nc,z,x,\n")
    welfare = write("Agent;Object;Welfare\na;y;-1,5\nc;x;0,25\nb;y;-1\n", "welfare.csv")
    result = json.loads(
        mindist("solve", table, "--objective", "welfare", "--welfare", welfare, "--json")[1]
    )
    assert (result["objective"], result["allocation"]["a"]) == (-0.75, "z")
    assert "agents better off: 2" in mindist("solve", table, "--objective", "most-improved")[1]


def test_exit_statuses(mindist, tmp_path):
    mindist("generate", "complete", "--agents", 12, "--out", tmp_path / "a.csv")
    assert "? no: at least" in mindist("solve", tmp_path / "a.csv", "--at-most", 1)[1]
    assert mindist("solve", tmp_path / "a.csv", "--method", "paper", "--time-limit", 0)[0] == 1
    assert mindist("solve", tmp_path / "missing.csv")[0] == 2
    status, _, errors = mindist("solve", *EXAMPLE, "--method", "paper")
    assert (status, "does not cover ties, free seats" in errors) == (2, True)


def test_a_graph_is_reduced_solved_and_mapped_back(mindist, tmp_path):
    assert "= 68 + minimum" in mindist("reduce", "karate", "--out", tmp_path / "k.csv")[1]
    assert "82 of 102" in mindist("solve", tmp_path / "k.csv", "--out", tmp_path / "plan.csv")[1]
    assert "cover of 14" in mindist("reduce", "karate", "--cover", tmp_path / "plan.csv")[1]


def test_no_cover_is_read_from_an_inefficient_allocation(mindist, write, tmp_path):
    mindist("reduce", "karate", "--out", tmp_path / "k.csv")
    stay = write(json.dumps(read_instance(tmp_path / "k.csv").endowments), "plan.json")
    status, output, _ = mindist("reduce", "karate", "--cover", stay)
    assert (status, output.startswith("FAILED: not efficient")) == (1, True)


def test_check_prints_forty_prices_and_its_json_has_all(mindist, tmp_path):
    files = tmp_path / "a.csv", tmp_path / "plan.csv"
    mindist("generate", "short", "--agents", 45, "--out", files[0])
    mindist("solve", files[0], "--method", "ttc", "--out", files[1])
    _, _, *prices, last = mindist("check", *files)[1].splitlines()
    assert (len(prices), last) == (40, "  and 5 more; --json prints all")
    verdict = json.loads(mindist("check", *files, "--json")[1])
    assert (verdict["ok"], len(verdict["prices"]), "blocking" in verdict) == (True, 45, False)


@pytest.mark.parametrize(
    ("method", "suffix", "optimum"),
    [("paper", "lp", 1), ("paper", "mps", 2), ("compact", "lp", 2), ("compact", "mps", 2)],
)
def test_an_exported_model_solves_elsewhere_and_holds_no_names(
    mindist, write, tmp_path, suffix, method, optimum
):
    table, out = (
        write('agent,endowment,choice1\n"Zoé: <= 5",x,y\nb,y,x\nc,z,x\n'),
        tmp_path / f"model.{suffix}",
    )
    assert mindist("export", table, "--method", method, "--out", out)[0] == 0
    assert "Zo" not in out.read_text()
    solver = highspy.Highs()
    solver.readModel(str(out))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(optimum)


def test_backends_lists_all_four_as_usable(mindist):
    lines = [line.split()[:2] for line in mindist("backends")[1].splitlines()]
    assert lines == [[name, "usable"] for name in ("gurobi", "cbc", "highs", "scip")]


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_a_terminal_shows_live_bounds_and_ctrl_c_keeps_the_incumbent(mindist, tmp_path, threads):
    mindist("generate", "short", "--agents", 2000, "--out", tmp_path / "a.csv")
    screen, terminal = pty.openpty()
    command = [
        *MINDIST,
        "solve",
        tmp_path / "a.csv",
        "--json",
        "--time-limit",
        "600",
        f"--threads={threads}",
    ]
    with subprocess.Popen(
        command, env=ENVIRONMENT | {"TERM": "xterm"}, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b"moves: between") < 3:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        result = json.load(process.stdout)
    os.close(screen)
    assert (process.returncode, result["status"], len(result["allocation"])) == (
        0,
        "feasible",
        2000,
    )


def test_verbose_shows_who_moved_the_bounds_in_the_users_terms_and_the_shares(mindist):
    status, out, errors = mindist("solve", *EXAMPLE, "--verbose")
    *moves, shares = errors.splitlines()
    assert status == 0
    assert re.fullmatch(r" +[\d.]+ s  ttc +1 to 11.5", moves[0])
    assert re.fullmatch(r" +[\d.]+ s  \w+ +10.5 to 10.5", moves[-1])
    assert 95 <= sum(map(int, re.findall(r"[a-z] (\d+)%", shares))) <= 105
    assert "10.5 to" not in out
    assert mindist("solve", *EXAMPLE)[2] == ""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "unneeded"),
    [
        (["--help"], {"numpy", "rich"}),
        (["solve", "strict.csv", "--method", "ttc"], {"numba"}),
        (
            ["solve", *EXAMPLE],
            {"rich", "pandas", "pyomo", "matplotlib", "networkx", "numba.np.linalg"},
        ),
    ],
)
def test_a_command_imports_only_what_it_needs(words, unneeded, write):
    words = [
        write("agent,endowment,choice1\na,x,y\nb,y,x\n", word) if word == "strict.csv" else word
        for word in words
    ]
    command = [MINDIST[0], "-X", "importtime", *MINDIST[1:], *words]
    finished = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in finished.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & unneeded


@pytest.mark.parametrize("name", ["market.csv", "market.json"])
def test_blank_words_reach_the_allocation(mindist, write, name):
    agents = [{"name": "Ada", "endowment": "Elm"}, {"name": "Ben", "choices": ["Elm"]}]
    texts = {
        "market.csv": "agent,endowment,choice1\nAda,Elm,\nBen,0,Elm",
        "market.json": json.dumps({"format": "mindist-instance", "version": 1, "agents": agents}),
    }
    files = write(texts[name], name), write("Name,Before,Gets\nAda,Elm,Elm\nBen,0,0", "plan.csv")
    assert "efficient, with 0 moves" in mindist("check", *files, "--blank", "0")[1]


def test_the_live_display_copes_with_unknown_bounds():
    bounds = [(None, None), (1000, None), (None, 7), (1, 7)]
    expected = ["no bounds yet", "at least 1,000", "at most 7", "between 1 and 7"]
    assert [_range(Progress(0, *pair)) for pair in bounds] == expected
