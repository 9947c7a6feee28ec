import os
import shutil
import sys
import sysconfig

import pytest

from mindist_bench.backends.registry import BACKENDS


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
