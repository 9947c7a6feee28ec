"""The cache and the checks, in fresh processes and on a kernel that compiles in a moment."""

import os
import subprocess
import sys

import pytest

from tests.support import ENVIRONMENT

pytestmark = pytest.mark.slow

MODULE = """
from mindist_bench.problem.market import IntArray
from mindist_bench.search.compiling.kernels import kernel

@kernel
def look_up(values: IntArray, at: int) -> int:
    return values[at] + 1
"""


@pytest.fixture
def run(tmp_path):
    """Evaluates an expression beside the kernel, and returns all that the process prints."""
    (tmp_path / "mine.py").write_text(MODULE)

    def evaluate(expression, **variables):
        script = f"import numpy as np; from mine import look_up; print({expression})"
        environment = ENVIRONMENT | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | variables
        finished = subprocess.run(
            # Python's own cache of bytecode would miss an edit that keeps the size and the time.
            [sys.executable, "-B", "-c", script],
            env=environment,
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        return (finished.stdout + finished.stderr).strip()

    return evaluate


def test_the_cache_follows_content_and_cpu_features_but_not_file_times(run, tmp_path):
    call = "look_up.is_compiled, look_up(np.arange(3), 2)"
    assert run(call) == "False 3"
    os.utime(tmp_path / "mine.py", (0, 0))
    assert run(call) == "True 3"
    assert run("look_up.is_compiled", NUMBA_CPU_FEATURES="") == "False"
    (tmp_path / "mine.py").write_text(MODULE.replace("+ 1", "+ 2"))
    os.utime(tmp_path / "mine.py", (0, 0))
    assert run(call) == "False 4"


def test_a_damaged_or_unwritable_cache_costs_only_time(run, tmp_path):
    assert run("look_up(np.arange(3), 2)") == "3"
    (stored,) = (tmp_path / "cache").iterdir()
    stored.write_bytes(stored.read_bytes()[:100])
    assert run("look_up(np.arange(3), 2)") == "3"
    assert run("look_up(np.arange(3), 2)", NUMBA_CACHE_DIR=str(stored / "below")) == "3"


def test_kernels_are_compiled_even_where_numba_is_switched_off(run):
    expression = "look_up.is_compiled, look_up(np.arange(3), 2)"
    assert run(expression, NUMBA_DISABLE_JIT="1") == "False 3"


def test_with_checks_on_a_bad_index_or_type_is_an_error(run):
    assert "IndexError" in run("look_up(np.arange(3), 3)", NUMBA_BOUNDSCHECK="1")
    assert "IndexError" in run("look_up(np.arange(3), -1)", NUMBA_BOUNDSCHECK="1")
    assert "TypeError" in run("look_up(np.zeros(3), 0)", NUMBA_BOUNDSCHECK="1")
