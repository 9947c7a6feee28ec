"""The folder of a proof, which is written completely or not at all."""

import mmap
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mindist_bench.problem.errors import InputError

FILES = INSTANCE, PLAN, FORMULA, PROOF = "instance.json", "plan.json", "formula.cnf", "proof.drat"

_UNFINISHED = ".unfinished-proof-"


def require_vacant(folder: Path) -> None:
    """Refuse a folder that is in use or cannot be written, before a long search is spent on it."""
    if folder.is_dir():
        if any(not entry.name.startswith(_UNFINISHED) for entry in folder.iterdir()):
            raise InputError(f"{folder}: the folder is not empty; remove it or choose another")
    elif os.path.lexists(folder):
        raise InputError(f"{folder}: this is not a folder; choose another name")
    elif not folder.parent.is_dir():
        raise InputError(f"{folder}: the folder {folder.parent} does not exist")
    if not os.access(nearest := _nearest(folder), os.W_OK):
        raise InputError(f"{folder}: no permission to write in {nearest}")


def _nearest(folder: Path) -> Path:
    return folder if folder.is_dir() else folder.parent


@contextmanager
def filling(folder: Path) -> Iterator[Path]:
    """Yield a hidden folder whose `FILES` move to `folder` once the block has written them."""
    require_vacant(folder)
    scratch = _nearest(folder) / f"{_UNFINISHED}{uuid.uuid4().hex}"
    try:
        scratch.mkdir()
        yield scratch
        for name in FILES:
            with (scratch / name).open("r+b") as written:
                os.fsync(written.fileno())
        require_vacant(folder)
        if folder.is_dir():
            # It may be a mount point or a shell's working directory, so it is not replaced.
            for name in FILES:
                (scratch / name).rename(folder / name)
        else:
            scratch.rename(folder)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, f"cannot write {folder}: {os.strerror(error.errno)}") from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def find_line(path: Path, pattern: bytes) -> tuple[int, int] | None:
    """Find where the first matching line begins and ends. The file may be larger than memory."""
    if not path.stat().st_size:
        return None
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        found = re.search(rb"(?m)^" + pattern + rb"\r?$\n?", content)
        return found.span() if found else None
