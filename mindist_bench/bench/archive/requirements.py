"""An archive's requirements: each package at its installed version, and this one as a wheel."""

import base64
import hashlib
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from mindist_bench.version import __version__

_NAME, _PACKAGE = "mindist-bench", Path(__file__).parents[2]
_OPTIONAL = {"clingo": "clingo", "uwrmaxsat": "hermax"}
"""The packages of the methods that a plain install lacks."""
_IMPORT = re.compile(rb"(?m)^\s*(?:from (\w+)[\w.]* import |import ([\w., ]+))")
_WHEEL = "Wheel-Version: 1.0\nGenerator: mindist-bench\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_requirements(
    folder: Path, conf: Path, code: Mapping[str, bytes], methods: Collection[str]
) -> None:
    """Write requirements.txt and the wheel, for a run of these methods and this code."""
    lines = [line for content in code.values() for line in _IMPORT.findall(content)]
    imported = {
        name.split()[0].split(".")[0]
        for line in lines
        for name in b"".join(line).decode().split(",")
        if name.strip()
    }
    imported -= {re.split(r"[/.]", name)[0] for name in code}
    providers = metadata.packages_distributions()
    wanted = [_NAME, *(_OPTIONAL[method] for method in methods if method in _OPTIONAL)]
    wanted += [package for name in imported for package in providers.get(name, [])]
    versions = _with_dependencies(map(Requirement, wanted))
    versions.pop(_NAME, None)
    pins = "".join(f"{name}=={version}\n" for name, version in sorted(versions.items()))
    (folder / "wheels").mkdir()
    wheel = _write_wheel(folder / "wheels", conf)
    # It is named by its path, so that no package of the same name is fetched in its place.
    (folder / "requirements.txt").write_text(f"./wheels/{wheel.name}\n{pins}")


def _with_dependencies(wanted: Iterable[Requirement]) -> dict[str, str]:
    versions, seen = {}, set()
    left = list(wanted)
    while left:
        name, extras = canonicalize_name((one := left.pop()).name), frozenset({"", *one.extras})
        if (name, extras) in seen:
            continue
        seen.add((name, extras))
        with suppress(metadata.PackageNotFoundError):
            versions[str(name)] = metadata.version(name)
            for needed in map(Requirement, metadata.requires(name) or []):
                if not needed.marker or any(needed.marker.evaluate({"extra": e}) for e in extras):
                    left.append(needed)
    return versions


def _write_wheel(folder: Path, conf: Path) -> Path:
    """Pack the source that is running. A version number alone may stand for several commits."""
    stem, installed = f"{_PACKAGE.name}-{__version__}", metadata.distribution(_NAME)
    files = {
        Path(start, file.relative_to(root)).as_posix(): file.read_bytes()
        for root, start in [(_PACKAGE, _PACKAGE.name), (conf, f"{_PACKAGE.name}/conf")]
        for file in sorted(root.rglob("*"))
        if file.is_file() and "__pycache__" not in file.parts
    }
    # An editable install keeps the version that it had when it was installed.
    described = re.sub(
        r"(?m)^Version: .*",
        f"Version: {__version__}",
        installed.read_text("METADATA") or "",
        count=1,
    )
    about = {"METADATA": described, "WHEEL": _WHEEL}
    about["entry_points.txt"] = installed.read_text("entry_points.txt") or ""
    files |= {f"{stem}.dist-info/{name}": text.encode() for name, text in about.items()}
    record = [f"{name},sha256={_hash(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{stem}.dist-info/RECORD"] = "".join([*record, f"{stem}.dist-info/RECORD,,\n"]).encode()
    path = folder / f"{stem}-py3-none-any.whl"
    with ZipFile(path, "w", ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)
    return path


def _hash(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
