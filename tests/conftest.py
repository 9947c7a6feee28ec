import gc
import os
import shutil
import signal
import sys
import sysconfig
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mindist_bench.backends.registry import BACKENDS
from mindist_bench.cli.main import main
from mindist_bench.search.engines import compile_all

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_runtest_setup(item):
    if item.get_closest_marker("thorough") and not os.environ.get("MINDIST_THOROUGH"):
        pytest.skip("only `make test-thorough` runs it")


@pytest.fixture(scope="session")
def shared():
    """The folder with the public data, which is not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the public data (../shared/data) are absent")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernels():
    """Otherwise the first tests would spend their time limits on compilation."""
    compile_all()
    # The collector would otherwise scan the libraries and the collected tests again and again.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _hear_ctrl_c():
    """A shell starts its background jobs deaf to it, and importing dask-jobqueue takes it over."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a scratch file, and returns its path."""

    def write_file(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def mindist(capfd):
    """Runs the `mindist` command in this process, and returns its status, output and errors."""

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capfd.readouterr()

    return run


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("Chromium is not installed")
    quiet = "--disable-gpu --disable-quic --no-first-run --disable-background-networking"
    quiet += " --disable-component-update --disable-sync"
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=quiet.split())


@pytest.fixture
def system_cbc(monkeypatch):
    """As on a platform without cbcbox, which also puts a `cbc` among Python's scripts."""
    folders = [path for path in os.get_exec_path() if path != sysconfig.get_path("scripts")]
    monkeypatch.setenv("PATH", os.pathsep.join(folders))
    if shutil.which("cbc") is None:
        pytest.skip("no cbc is on the path; install coinor-cbc")
    monkeypatch.setitem(sys.modules, "cbcbox", None)


@pytest.fixture(params=[*BACKENDS, "system-cbc"])
def backend(request):
    if request.param == "system-cbc":
        request.getfixturevalue("system_cbc")
    return request.param.removeprefix("system-")
