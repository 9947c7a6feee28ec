"""Shows that the install resolves to wheels on each platform: `python .ci/platforms.py [PYTHON]`.

`pip download --platform` judges environment markers by the machine that it runs on, so those of
pyproject.toml and constraints.txt are applied here. It fetches gigabytes, so CI leaves it out.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet"]
SOURCE_ONLY = "antlr4-python3-runtime"
"""Hydra's parser is pure Python, but has no wheel."""


def linux(machine: str) -> tuple[dict[str, str], list[str]]:
    tags = [f"manylinux_2_{glibc}" for glibc in range(5, 29)] + ["manylinux2014"]
    facts = {"sys_platform": "linux", "platform_machine": machine}
    return facts, [f"{tag}_{machine}" for tag in tags]


def mac(version: int, machine: str) -> tuple[dict[str, str], list[str]]:
    facts = {"sys_platform": "darwin", "platform_machine": machine}
    return facts | {"platform_release": f"{version + 9}.6.0"}, [f"macosx_{version}_0_{machine}"]


PLATFORMS = {
    "Linux, x86-64": linux("x86_64"),
    "Linux, ARM": linux("aarch64"),
    "macOS 13, Intel": mac(13, "x86_64"),
    "macOS 13, Apple": mac(13, "arm64"),
    "macOS 15, Intel": mac(15, "x86_64"),
    "macOS 15, Apple": mac(15, "arm64"),
    "Windows": ({"sys_platform": "win32", "platform_machine": "AMD64"}, ["win_amd64"]),
}


def applying(lines: list[str], facts: dict[str, str]) -> list[str]:
    requirements = [Requirement(line) for line in lines if not line.startswith("#")]
    return [
        f"{one.name}{one.specifier}"
        for one in requirements
        if one.marker is None or one.marker.evaluate(facts)
    ]


def main(python: str = "3.11") -> int:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needs = project["dependencies"] + project["optional-dependencies"]["rivals"]
    pins, failures = (ROOT / "constraints.txt").read_text().splitlines(), 0
    with tempfile.TemporaryDirectory() as scratch:
        constraints = Path(scratch, "constraints.txt")
        wheel = ["wheel", SOURCE_ONLY, "-c", ROOT / "constraints.txt", "--wheel-dir", scratch]
        subprocess.run([*PIP, *wheel], check=True)
        for name, (facts, tags) in PLATFORMS.items():
            constraints.write_text("\n".join(applying(pins, facts)))
            target = [f"--python-version={python}", *(f"--platform={tag}" for tag in tags)]
            places = ["--dest", scratch, "--find-links", scratch, "-c", constraints]
            download = ["download", "--only-binary=:all:", *target, *places]
            status = subprocess.call([*PIP, *download, *applying(needs, facts)])
            print(f"{name}, Python {python}: {'FAILS' if status else 'resolves'}", flush=True)
            failures += bool(status)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
