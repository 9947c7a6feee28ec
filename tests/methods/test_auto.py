"""The default method on instances of real size, finished or cut off."""

import os
import subprocess
import sys
from dataclasses import replace
from itertools import islice

import pytest

from mindist_bench import Instance, check, read_instance, solve
from mindist_bench.families.library import load
from mindist_bench.families.registry import make_family
from mindist_bench.library.index import entry_named, select
from mindist_bench.search.engines import ENGINES
from mindist_bench.search.portfolio import Portfolio
from tests.support import ENVIRONMENT, cases

SEARCHES = ["auto", "maxsat", "order-search", "local-search"]


@pytest.mark.parametrize(
    "name",
    [
        "complete-20-a",
        "complete-60-a",
        "short3-50-a",
        "short3-60-a",
        "binary-120-b",
        "binary-100-on-10-a",
        "complete-80-on-16-a",
        "complete-2000-on-8-a",
        "ties-40-a",
        "costs-50-a",
        "vacant-40-a",
    ],
)
@pytest.mark.slow
def test_library_optima(name):
    entry = entry_named(name)
    result = solve(load(entry), time_limit=600)
    assert (result.status, result.objective) == ("optimal", entry.best_known)


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.slow
def test_wherever_a_run_is_cut_off_the_bound_holds_and_ttc_is_matched(method):
    entries = [entry for entry in select(["generated"]) if entry.agents <= 10_000]
    assert len(entries) >= len(SEARCHES)
    for entry in entries[SEARCHES.index(method) :: len(SEARCHES) * 5 // cases(5)]:
        instance = load(entry)
        for limit in (0, 0.2):
            result = solve(instance, method, time_limit=limit)
            if result.status != "too_large":
                assert max(lower for _, lower, _ in result.trace) <= entry.best_known, entry.name
                assert entry.lower_bound <= result.objective, entry.name
                assert result.objective <= solve(instance, "ttc").objective, entry.name


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize(("family", "agents"), [("binary", 45), ("complete", 18)])
@pytest.mark.slow
def test_the_same_seed_gives_the_same_allocation(method, family, agents):
    instance = make_family(family, agents=agents).generate(3)
    first, second = (solve(instance, method, seed=5, time_limit=600) for _ in range(2))
    assert first.status == ("feasible" if method == "local-search" else "optimal")
    assert first.allocation == second.allocation


@pytest.mark.parametrize("threads", [2, 5])
@pytest.mark.slow
def test_more_threads_prove_the_same_optimum(threads):
    for family, agents in [("binary", 90), ("complete", 50), ("cover", None)]:
        instance = make_family(family, **({"agents": agents} if agents else {})).generate(1)
        result = solve(instance, threads=threads)
        assert (result.status, result.distance) == ("optimal", solve(instance).distance)


def test_many_independent_components_are_all_proved():
    lists = {
        f"{group}.{at}": [f"{group}.{other}" for other in ((at + 1) % 3, (at + 2) % 3)]
        for group in range(300)
        for at in range(3)
    }
    result = solve(Instance.from_dicts(lists, {agent: agent for agent in lists}))
    assert (result.status, result.distance) == ("optimal", 900)


def test_an_interrupt_returns_the_best_so_far():
    instance = make_family("short", agents=2000).generate(0)
    start = solve(instance, "ttc").distance

    def interrupt(progress):
        if progress.lower_bound > 0 and progress.upper_bound < start and not interrupts:
            interrupts.append(progress)
            raise KeyboardInterrupt

    interrupts = []
    result = solve(instance, time_limit=600, on_progress=interrupt)
    assert result.status == "feasible"
    assert "interrupted" in result.message
    assert 0 < result.lower_bound < result.distance <= interrupts[0].upper_bound


@pytest.mark.slow
def test_an_exact_method_refuses_what_it_cannot_hold():
    instance = make_family("short", agents=20_000).generate(0)
    assert solve(instance, "order-search").status == "too_large"
    assert solve(instance, "maxsat", time_limit=1).status == "feasible"


def cut_short(engine):
    """The engine ends after a number of slices, however fast the machine is."""
    return replace(engine, run=lambda component, seed: islice(engine.run(component, seed), 60))


@pytest.mark.slow
def test_public_markets_get_checked_allocations_and_bounds(shared):
    data = shared / "data"
    instances = [
        read_instance(data / "mathtrade/ask.txt"),
        read_instance(data / "wpi/students.csv", data / "wpi/capacities.csv"),
    ]
    assert [len(instance.agents) for instance in instances] == [597, 1126]
    assert solve(instances[0], "ttc").distance == 102
    for path in (data / "preflib").glob("0*"):
        instances += [read_instance(path), make_family("preflib", file=str(path)).generate(0)]
    assert len(instances) == 10
    for instance in instances:
        result = solve(instance, Portfolio([cut_short(one) for one in ENGINES]), time_limit=600)
        assert check(instance, result.allocation)
        assert 0 < result.lower_bound <= result.distance


@pytest.mark.skipif(os.name != "posix", reason="it kills process groups")
@pytest.mark.slow
def test_a_first_solve_does_not_wait_for_the_compiler(tmp_path):
    script = (
        "import os, signal; from mindist_bench import solve\n"
        "from mindist_bench.search.compiling import warm_up\n"
        "from mindist_bench.families.registry import make_family\n"
        "result = solve(make_family('binary').generate(0), time_limit=0.2)\n"
        "compilers = set(sum(warm_up._compilers.values(), []))\n"
        "print(result.status, [compiler.poll() for compiler in compilers])\n"
        "[os.killpg(compiler.pid, signal.SIGKILL) for compiler in compilers]"
    )
    environment = ENVIRONMENT | {"NUMBA_CACHE_DIR": str(tmp_path)}
    finished = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True
    )
    assert finished.stdout == "feasible [None, None]\n"
    assert "compiling" in finished.stderr
