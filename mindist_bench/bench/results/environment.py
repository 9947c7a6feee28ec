"""The machine, the versions and the commit that a run's numbers belong to."""

import hashlib
import os
import platform
import re
import socket
import subprocess
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from mindist_bench.bench.results.records import digest
from mindist_bench.version import __version__

_SOLVING_PACKAGES = (
    *("cbcbox", "gurobipy", "highspy", "pyscipopt", "clingo", "hermax"),
    *("networkx", "numba", "numpy", "ortools", "pyomo", "scipy"),
)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def package_versions() -> dict[str, str]:
    """Return the versions of all packages that can change an answer or its speed."""
    return {"mindist-bench": __version__} | {name: _version(name) for name in _SOLVING_PACKAGES}


def packages_hash(versions: Mapping[str, str]) -> str:
    return digest({name: version for name, version in versions.items() if name != "python"})[:12]


@cache
def source_hash() -> str:
    """Hash this package's source, which can change while its version stays the same."""
    files = sorted(Path(__file__).parents[2].rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


@cache
def commit() -> str | None:
    """Find the commit of the checkout that this code runs from, or that pip installed it from."""
    root = Path(__file__).parents[3]
    try:
        if not (root / ".git").exists() or not (root / "conf").is_dir():
            origin = metadata.distribution("mindist-bench").read_text("direct_url.json") or ""
            match = re.search(r'"commit_id": "(\w{12})', origin)
            return match[1] if match else None
        head, changes = (
            subprocess.check_output(["git", *words], cwd=root, text=True, stderr=subprocess.DEVNULL)
            for words in (["rev-parse", "HEAD"], ["status", "--porcelain", "mindist_bench", "conf"])
        )
    except (OSError, subprocess.CalledProcessError, metadata.PackageNotFoundError):
        return None
    return head[:12] + ("+changes" if changes else "")


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    match = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return match[1] if match else platform.processor() or platform.machine()


def describe_environment() -> dict[str, Any]:
    machine = {
        "host": socket.gethostname(),
        "processor": _processor(),
        "cores": usable_cores(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
    }
    versions = {"python": platform.python_version(), **package_versions()}
    return {"machine": machine, "versions": versions, "commit": commit()}
