"""Helpers for tests that write files or run commands."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from mindist_bench.formats.listing import named_agents
from tests.preloaded import run_preloaded

ROOT = Path(__file__).resolve().parents[1]
HOUSING = ROOT / "examples" / "housing.csv"
HOUSING_SEATS = ROOT / "examples" / "housing-capacities.csv"
FIELD = ROOT / "tests/formats/field"
MINDIST = [
    sys.executable,
    "-c",
    "from mindist_bench.cli.main import main; raise SystemExit(main())",
]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}
DUMMY_TRADE = """#! ALLOW-DUMMIES
(ada) A1 : %ONE
(ada) A2 : %ONE
(ada) %ONE : B1 C1
(ben) B1 : %ONE
(ben) %ONE : A1
(cy) C1 : A2
"""


def cases(count):
    """How many random cases a test tries: a fifth, or all under `make test-thorough`."""
    return count if os.environ.get("MINDIST_THOROUGH") else count // 5


def sample(values, *always):
    """A test's parameters, of which only `make test-thorough` tries those not in `always`."""
    marks = [() if value in always else pytest.mark.thorough for value in values]
    return [pytest.param(value, marks=mark) for value, mark in zip(values, marks, strict=True)]


def describe(instance):
    """All that an instance says, in names, so that two can be compared."""
    agents = {
        agent: (endowment, cost, [sorted(tier) for tier in tiers])
        for agent, endowment, cost, tiers in named_agents(instance)
    }
    return agents, dict(zip(instance.objects, instance.market.capacity.tolist(), strict=True))


def experiment_command(*overrides, draws=False):
    module = "mindist_bench" if draws else "tests.experiment_without_figures"
    return [sys.executable, "-m", module, *map(str, overrides)]


def run_experiment(*overrides, draws=False, **options):
    if set(options) <= {"cwd"}:
        return run_preloaded("mindist_bench", overrides, ENVIRONMENT, draws=draws, **options)
    command = experiment_command(*overrides, draws=draws)
    return subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, **options)


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return value


def with_enough_time(attempt, has_happened, seconds=0.5):
    """Doubles the time limit until an attempt gets far enough, however slow the machine is."""
    while not has_happened(outcome := attempt(seconds)):
        seconds *= 2
        assert seconds < 100, "no time limit was enough"
    return outcome
