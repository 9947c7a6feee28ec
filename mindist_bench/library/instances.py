"""Making a library instance again, and making sure that it is the listed one."""

import hashlib
from pathlib import Path

from mindist_bench.families.registry import make_family
from mindist_bench.formats.instances import read_instance
from mindist_bench.library.index import Entry
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance


def load(entry: Entry, folder: Path | None = None) -> Instance:
    """A real market's files may be anywhere below `folder`."""
    files = find_files(entry, folder)
    if missing := [file["name"] for role, file in entry.files.items() if role not in files]:
        where = "name the folder that holds" if folder is None else f"{folder} does not hold"
        raise InputError(
            f"{entry.name} is a real market, which does not ship with the library: {where} "
            f"{' and '.join(missing)}, from {entry.source}"
        )
    instance = generate(entry, files)
    if instance.fingerprint != entry.hash:
        raise InputError(
            f"{entry.name} should have the hash {entry.hash}, not {instance.fingerprint}: "
            + _cause_of_change(entry, files)
        )
    return instance


def generate(entry: Entry, files: dict[str, Path]) -> Instance:
    if entry.generator == "table":
        return read_instance(files["path"], files.get("capacities"))
    paths = {role: str(path) for role, path in files.items()}
    return make_family(entry.generator, **entry.parameters, **paths).generate(entry.seed)


def find_files(entry: Entry, folder: Path | None) -> dict[str, Path]:
    """Those that are there, by name; of several, the one with the listed hash.

    Another hash is no fault yet, as other line endings give the same instance.
    """
    if folder is None:
        return {}
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder")
    found = {}
    for role, file in entry.files.items():
        paths = sorted(filter(Path.is_file, folder.rglob(file["name"])))
        if ranked := [path for path in paths if file_hash(path) == file["sha256"]] + paths:
            found[role] = ranked[0]
    return found


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _cause_of_change(entry: Entry, files: dict[str, Path]) -> str:
    for role, path in files.items():
        if file_hash(path) != (listed := entry.files[role]["sha256"]):
            return f"{path} is not the listed file, whose SHA-256 is {listed}"
    return "this installation makes another instance; install the versions in constraints.txt"
