"""Finding the files of a real market, which do not ship with the library."""

import hashlib
from pathlib import Path

from mindist_bench.library.index import IndexEntry
from mindist_bench.problem.errors import InputError


def find_files(entry: IndexEntry, folder: Path | None) -> dict[str, Path]:
    """Find the entry's files below `folder`. Of several, that with the listed hash is taken.

    Another hash is not an error yet, because other line endings give the same instance.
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
