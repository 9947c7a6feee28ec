"""Gurobi's environment, which holds the licence: one for each process, with default parameters."""

import atexit
import io
import logging
import os
import re
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any, NamedTuple

from mindist_bench.backends.protocol import import_solver
from mindist_bench.problem.errors import UnavailableError

_EVALUATION_CAP = 2000
_AT_START = {"OutputFlag": 0, "ThreadLimit": 0}
"""The parameters that must be set at the start.

Any later, the licence banner would be printed, and a thread limit could not be lifted.
"""
_SETTINGS_FILE = Path("gurobi.env")
_LICENCE_SETTING = re.compile(
    r"(CS|Cloud|Server|WLS)\w+|ComputeServer|LicenseID|TokenServer|TSPort|Username", re.IGNORECASE
)
_NETWORK_ERRORS = ("NETWORK", "JOB_REJECTED", "CLOUD", "CSWORKER")

_log = logging.getLogger("mindist_bench")
_redirecting = threading.Lock()


class Environment(NamedTuple):
    """A started `gurobipy.Env`, and the most variables and rows that its licence allows."""

    env: Any
    size_cap: int | None


_idle: defaultdict[int, list[Environment]] = defaultdict(list)
"""The environments that are not in use, by process.

A fork must neither use nor close its parent's, as they share their connections.
"""


@contextmanager
def borrowed(*, keep: bool = True) -> Iterator[Environment]:
    """Lend out the process's environment, which is started at the first call.

    Environments are not thread-safe, so a solve that overlaps another starts a second one. One
    that met an error is closed, as it may have lost its server.

    Args:
        keep: whether an environment that this call starts stays open, holding its licence.
    """
    idle = _idle[os.getpid()]
    try:
        environment, keep = idle.pop(), True
    except IndexError:
        environment = _start()
    try:
        yield environment
    except BaseException:
        keep = False
        raise
    finally:
        if keep:
            idle.append(environment)
        else:
            environment.env.dispose()


@atexit.register
def release_licence() -> None:
    for environment in _idle.pop(os.getpid(), []):
        environment.env.dispose()


def _start() -> Environment:
    """Start an environment with default parameters.

    Gurobi cannot be kept from reading gurobi.env, so its other settings are undone.
    """
    gurobipy, others = import_solver("gurobipy"), _other_settings()
    try:
        if not others:
            env = gurobipy.Env(params=_AT_START)
        else:
            # A file that sets OutputFlag makes Gurobi print while it reads that file.
            with _redirecting, redirect_stdout(io.StringIO()):
                env = gurobipy.Env(params=_AT_START)
                _restore_defaults(gurobipy, env, others)
        return Environment(env, _size_cap(gurobipy, env))
    except gurobipy.GurobiError as error:
        raise _unavailable(error) from None


def _other_settings() -> list[str]:
    try:
        text = _SETTINGS_FILE.read_text(encoding="ascii", errors="ignore")
    except OSError:
        return []
    names = re.findall(r"(?m)^\s*(\w+)", text)
    if others := [name for name in names if not _LICENCE_SETTING.fullmatch(name)]:
        _log.warning(
            "note: %s: only licence settings apply to a solve, so not %s",
            _SETTINGS_FILE,
            ", ".join(others),
        )
    return others


def _restore_defaults(gurobipy: Any, env: Any, names: list[str]) -> None:
    """Reset these parameters one by one, as `resetParams` would undo licence settings too."""
    defaults = gurobipy.Env(empty=True)  # never started, so it reads no file and takes no licence
    for name in names:
        if name.lower() != "outputflag":
            with suppress(gurobipy.GurobiError):  # an unknown name, or Record, which is fixed now
                env.setParam(name, defaults.getParam(name))
    defaults.dispose()


def _size_cap(gurobipy: Any, env: Any) -> int | None:
    with gurobipy.Model(env=env) as probe:
        probe.addVars(_EVALUATION_CAP + 1)
        try:
            probe.optimize()
        except gurobipy.GurobiError as error:
            if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            return _EVALUATION_CAP
    return None


def text_of(error: Any) -> str:
    """Describe a `GurobiError`. Off the main thread it may have a code, but no text."""
    codes = import_solver("gurobipy").GRB.Error
    names = {getattr(codes, name): name for name in dir(codes) if name.isupper()}
    name = names.get(error.errno, "unknown").lower().replace("_", " ")
    return str(error).strip() or f"error {error.errno} ({name})"


def _unavailable(error: Any) -> UnavailableError:
    """Turn Gurobi's error into ours, with advice that fits the cause.

    Most causes share one error code, so the text decides.
    """
    codes, text = import_solver("gurobipy").GRB.Error, text_of(error)
    words = re.sub(r"'[^']*'", "", text.lower())  # without the names of files and servers
    if error.errno in [getattr(codes, name) for name in _NETWORK_ERRORS] or "server" in words:
        cause = "cannot reach its server, or the server refused"
        advice = "check the network, and the server that gurobi.lic or gurobi.env names"
    elif error.errno != codes.NO_LICENSE:
        cause, advice = "does not start", "use another backend"
    elif "expired" in words:
        cause = "has an expired licence"
        advice = "renew it; for the evaluation licence, run: pip install --upgrade gurobipy"
    elif "unable to open" in words or "no gurobi license" in words:
        cause = "finds no licence"
        advice = "set GRB_LICENSE_FILE to your licence file, or unset it for the evaluation licence"
    else:
        cause = "does not accept the licence"
        advice = "check the file that GRB_LICENSE_FILE names, or else your gurobi.lic"
    return UnavailableError(f"Gurobi {cause} ({text}); {advice}")
