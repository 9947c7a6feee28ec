"""What every rival must do, with the real solvers."""

import os
import re
import signal
import subprocess
import sys
import time
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from mindist_bench import InputError, Instance, solve
from mindist_bench.families.registry import make_family
from mindist_bench.methods.registry import make_method
from mindist_bench.methods.rivals import clingo, cp_sat, rival
from mindist_bench.processes.forking import forked
from tests.oracle import least_cost, mixed_instance, random_instance
from tests.support import ENVIRONMENT, HOUSING, HOUSING_SEATS, MINDIST, cases, wait_until

every_rival = pytest.mark.parametrize("name", ["cp-sat", "uwrmaxsat", "clingo"])
HARD = make_family("short", agents=100).generate(0)


def assert_proves(instance, method, optimum, **options):
    result = solve(instance, method, **options)
    assert (result.status, result.objective) == ("optimal", optimum), result.message
    for _, lower, upper in result.trace:
        assert lower is None or lower <= optimum
        assert upper is None or optimum <= upper
    return result


def with_costs_below(limit, instance, seed):
    cost = np.random.RandomState(seed).randint(limit, size=instance.market.num_options)
    return Instance.from_market(replace(instance.market, cost=cost))


@pytest.fixture
def new_children():
    """Lists the solvers' processes, which are children of this one or of its helper."""
    with forked(lambda parent: None, imports=[]):
        pass
    before = set(psutil.Process().children(recursive=True))
    return lambda: set(psutil.Process().children(recursive=True)) - before


@pytest.mark.slow
@every_rival
@pytest.mark.parametrize(("cores", "seeds"), [(True, range(cases(40))), (False, range(40, 48))])
def test_it_equals_brute_force_with_every_feature(name, cores, seeds):
    for seed in seeds:
        instance = mixed_instance(seed)
        assert_proves(instance, make_method(name, cores=cores), least_cost(instance.market))


@pytest.mark.slow
@every_rival
@pytest.mark.parametrize("limit", [5, 2**31, 10**14])
def test_any_whole_costs_are_exact(name, limit):
    for seed in range(5):
        instance = with_costs_below(limit, mixed_instance(seed), seed)
        assert_proves(instance, name, least_cost(instance.market))


@every_rival
def test_the_last_unit_of_a_huge_cost_decides(name):
    preferences, endowments = {"a": ["y"], "b": ["x"], "c": ["x"]}, {"a": "x", "b": "y", "c": "y"}
    for b, c in [(0, 1), (1, 0)]:
        costs = {"a": 1, "b": 2**39 - b, "c": 2**39 - c}
        assert_proves(Instance.from_dicts(preferences, endowments, costs=costs), name, 2**39)


@pytest.mark.slow
def test_cp_sat_equals_brute_force_with_integer_prices(monkeypatch):
    monkeypatch.setattr(cp_sat, "_MOST_JOINS", 0)
    for seed in range(20):
        instance = mixed_instance(seed)
        assert_proves(instance, "cp-sat", least_cost(instance.market))


@pytest.mark.slow
@every_rival
def test_the_other_objectives_and_many_agents_per_object_agree_with_auto(name):
    instance = make_family("estate", agents=14).generate(0)
    pairs = [(agent, obj) for agent in instance.agents for obj in instance.objects]
    welfare = {pair: at * 7 % 11 - 4.5 for at, pair in enumerate(pairs)}
    for goal in [{"objective": "most-improved"}, {"objective": "welfare", "welfare": welfare}]:
        assert_proves(instance, name, solve(instance, **goal).objective, **goal)
    crowded = make_family("complete", agents=50, objects=2).generate(0)
    assert_proves(crowded, name, solve(crowded).objective)


@pytest.mark.slow
@every_rival
def test_a_decision_is_right_and_needs_no_optimum(name):
    for seed in range(3):
        instance = random_instance(seed)
        optimum = least_cost(instance.market)
        assert solve(instance, name, at_most=optimum).answer == "yes"
        assert optimum == 0 or solve(instance, name, at_most=optimum - 1).answer == "no"
    for at_most, answer in [(3, "no"), (100, "yes")]:
        assert solve(HARD, name, at_most=at_most).answer == answer


@pytest.mark.slow
@every_rival
def test_threads_and_seeds_change_no_optimum_and_a_seed_repeats_in_silence(name, capfd):
    instance = make_family("complete", agents=20).generate(0)
    optimum, runs = solve(instance).objective, [(1, 0), (3, 0), (1, 2**30), (1, 0)]
    results = [assert_proves(instance, name, optimum, threads=t, seed=s) for t, s in runs]
    assert results[0].allocation == results[-1].allocation
    assert 0 < results[0].build_seconds < results[0].seconds
    assert instance.market.num_options < min(results[0].model_size)
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
@every_rival
@pytest.mark.parametrize("cores", [True, False])
def test_ctrl_c_keeps_the_incumbent_and_the_bound(name, cores, new_children):
    def interrupt(progress):
        if progress.upper_bound and (progress.lower_bound or not cores) and not seen:
            seen.append(progress)
            for pid in [*(child.pid for child in new_children()), os.getpid()]:
                os.kill(pid, signal.SIGINT)

    seen = []
    result = solve(HARD, make_method(name, cores=cores), on_progress=interrupt)
    assert result.status == "feasible"
    assert result.message == "interrupted; this is the best allocation found so far"
    assert seen[0].lower_bound <= result.lower_bound < result.objective <= seen[0].upper_bound
    assert not new_children()


@every_rival
def test_a_time_out_keeps_what_was_reported(name, new_children, monkeypatch):
    def pause_the_solver_and_pass_the_deadline(progress):
        if progress.lower_bound and progress.upper_bound:
            for child in new_children():
                child.suspend()
            later = SimpleNamespace(monotonic=lambda: time.monotonic() + 200)
            monkeypatch.setattr(rival, "time", later)

    result = solve(HARD, name, time_limit=200, on_progress=pause_the_solver_and_pass_the_deadline)
    assert (result.status, result.message) == ("feasible", "")
    assert 0 < result.lower_bound < result.objective
    assert not new_children()


@every_rival
@pytest.mark.parametrize("limit", [0, 0.1])
def test_the_limit_holds_while_the_model_is_built(name, limit, new_children):
    result = solve(make_family("complete", agents=220).generate(0), name, time_limit=limit)
    assert (result.status, result.allocation, result.model_size) == ("timeout", None, None)
    assert "being built" in result.message
    assert not new_children()


@every_rival
def test_an_oversized_model_is_refused(name):
    result = solve(make_family("complete", agents=400).generate(0), name)
    assert result.status == "too_large"
    assert "clauses" in result.message


@pytest.mark.parametrize("cores", [True, False])
def test_uwrmaxsat_sends_the_incumbent_that_its_log_has_announced(cores):
    instance, costs = make_family("estate", agents=60, max_cost=9).generate(0), set()

    def interrupt_at_the_second_incumbent(progress):
        if len(costs) < 2 and progress.upper_bound:
            costs.add(progress.upper_bound)
            if len(costs) == 2:
                signal.raise_signal(signal.SIGINT)

    method = make_method("uwrmaxsat", cores=cores)
    result = solve(instance, method, on_progress=interrupt_at_the_second_incumbent)
    assert result.message.startswith("interrupted")
    assert result.objective <= min(costs)


@every_rival
def test_a_solver_that_dies_is_an_error_and_no_time_out(name):
    class Dying(type(make_method(name))):
        def search(self, market, budget, parent):
            os.kill(os.getpid(), signal.SIGKILL)

    result = solve(HARD, Dying())
    assert (result.status, result.message) == ("error", "Dying crashed, or was killed")


@pytest.mark.parametrize("name", ["cp-sat", "clingo"])
def test_a_solver_that_dies_keeps_its_incumbent(name, new_children):
    def kill(progress):
        for child in new_children() if progress.upper_bound else ():
            child.kill()

    result = solve(HARD, name, on_progress=kill)
    assert (result.status, result.allocation is None) == ("feasible", False)
    assert "crashed, or was killed; this is the best allocation it had found" in result.message


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ("no_such_parameter: 1", "does not know our parameters"),
        ("max_time_in_seconds: 0", "CP-SAT stopped as UNKNOWN"),
    ],
)
def test_a_solver_that_gives_up_is_an_error_with_a_message(parameters, cause):
    class Hasty(cp_sat.CpSat):
        def _parameters(self, market, budget):
            return [parameters]

    result = solve(HARD, Hasty())
    assert (result.status, cause in result.message) == ("error", True)


def test_an_exception_from_the_solvers_library_is_an_error():
    class Misset(clingo.Clingo):
        def _control(self, model, budget):
            return self.load().Control(["--opt-strategy=no-such-strategy"])

    result = solve(HARD, Misset())
    assert result.status == "error"
    assert result.message.startswith("Misset failed with RuntimeError")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux offers this")
def test_the_solver_dies_with_the_command(mindist, tmp_path):
    path = tmp_path / "hard.json"
    assert mindist("generate", "short", "--agents", 100, "--out", path)[0] == 0
    command = [*MINDIST, "solve", path, "--method", "uwrmaxsat"]
    with psutil.Popen(command, env=ENVIRONMENT) as process:
        wait_until(lambda: any(one.cpu_times().user > 1.5 for one in process.children(True)))
        children = process.children(recursive=True)
        process.kill()

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(is_gone, children)), seconds=20)


@every_rival
def test_it_has_a_version_and_checks_its_option(name):
    assert re.match(r"\d+\.\d+", make_method(name).version())
    with pytest.raises(InputError, match="true or false"):
        make_method(name, cores="yes")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "package"), [("uwrmaxsat", "hermax"), ("clingo", "clingo")])
def test_without_the_extra_it_is_unavailable_and_says_what_to_do(name, package):
    script = f"import sys; sys.modules[{package!r}] = None; {MINDIST[-1]}"
    words = ["solve", HOUSING, "--capacities", HOUSING_SEATS, "--method", name]
    command = [sys.executable, "-c", script, *words]
    finished = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    assert finished.returncode == 1
    assert f"mindist: unavailable: {package} is not installed" in finished.stderr
    assert "pip install '.[rivals]'" in finished.stderr
