"""Refusing a text file that is too large, in passes that hold only a small part of it in memory.

Each format has a *counter*, which yields running totals such as `("agents", 5000)`. A counter errs
on the low side, because the limits are checked again once the file is read.
"""

import csv
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

import numpy as np

from mindist_bench.formats.sheets.text import WORKBOOK_MARKS, unicode_encoding
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.limits import LIMITS, LimitError, require_within_limit

Totals = Iterator[tuple[str, int]]

CHUNK = 1 << 20
# Every reader makes an object of each word, which takes more memory than this with its text.
_BYTES_PER_WORD = 30
_WORD_SHAPES = bytes(ord(" " if byte in b",;\t| \r\n" else "x") for byte in range(256))


class ReadingMemoryError(InputError, MemoryError):
    """Raised if a file does not fit into memory.

    That is bad input to a user, and a lack of memory to a run.
    """


def require_readable_size(
    path: Path, encoding: str | None, counter: Callable[[TextIO], Totals], names_per_line: int = 1
) -> None:
    """Refuse a file beyond the limits or the memory. Any other fault is left to its reader."""
    with suppress(OSError, UnicodeError, csv.Error):
        size, most_lines = path.stat().st_size, min(LIMITS.values()) // names_per_line
        require_within_limit(size, "bytes", str(path))
        if size <= most_lines or not path.is_file():  # A pipe can be read only once.
            return
        if (start := next(_blocks(path))).startswith(WORKBOOK_MARKS):
            return
        # JSON may be a single line, but has a colon for each name.
        has_many_lines = any(_count(path, mark) > most_lines for mark in (b"\n", b"\r", b":"))
        encoding = unicode_encoding(start) or encoding or "utf-8"
        if has_many_lines:
            _require_totals(path, encoding, counter)
        # Words of one character are left out, since Python shares those.
        memory = _usable_memory()
        if size / 3 * _BYTES_PER_WORD > memory < _count(path, b" xx") * _BYTES_PER_WORD:
            cause = f"reading it needs more than the {memory / 1e9:.1f} GB of memory available"
            raise ReadingMemoryError(f"{path}: {cause}")
        if not has_many_lines and size / 2 > LIMITS["ranked options"] < _count(path, b" x"):
            _require_totals(path, encoding, counter)


def _require_totals(path: Path, encoding: str, counter: Callable[[TextIO], Totals]) -> None:
    try:
        file = path.open(encoding=encoding, errors="backslashreplace")
    except LookupError:
        return
    with file:
        for kind, total in counter(file):
            if total > LIMITS[kind]:
                raise LimitError(f"{path}: more than {LIMITS[kind]:,} {kind} is beyond the limit")


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(CHUNK), b"")


def _count(path: Path, mark: bytes) -> int:
    """Count a byte, or a shape in which a space is any separator and `x` is any other byte."""
    if len(mark) == 1:
        return sum(block.count(mark) for block in _blocks(path))
    return sum(block.translate(_WORD_SHAPES, b"\0").count(mark) for block in _blocks(path))


def _usable_memory() -> float:
    if sys.platform == "win32":
        return math.inf
    import resource

    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    return installed if cap == resource.RLIM_INFINITY else min(cap, installed)


@contextmanager
def memory_reported(*paths: object) -> Iterator[None]:
    """Name the files in the error if memory runs out while they are read."""
    try:
        yield
    except ReadingMemoryError:
        raise
    except MemoryError:
        names = ", ".join(str(path) for path in paths if path is not None)
        raise ReadingMemoryError(f"{names}: ran out of memory while reading") from None


def chunks(file: TextIO) -> Iterator[str]:
    """Yield the text from its start, in pieces that end with a line unless that is very long."""
    file.seek(0)
    while chunk := file.read(CHUNK) + file.readline(CHUNK):
        yield chunk.lstrip("\ufeff")


class DistinctNames:
    """A counter of distinct names that takes 8 bytes for each, and is updated only now and then."""

    def __init__(self, limit: int, ignored: Iterable[str] = ()) -> None:
        self._limit, self._ignored = limit, {"", *ignored}
        self._hashes = [np.empty(0, np.int64)]
        self._unmerged = 0

    def add(self, names: Iterable[str]) -> int:
        """Add the names, and return a lower bound on the count."""
        new = set(names)
        new -= self._ignored
        self._hashes.append(np.fromiter(map(hash, new), np.int64))
        self._unmerged += len(self._hashes[-1])
        return self.count() if self._unmerged > self._limit else len(self._hashes[0])

    def count(self) -> int:
        hashes = np.concatenate(self._hashes)
        hashes.sort()  # `np.unique` takes several times as long.
        self._hashes = [np.append(hashes[:1], hashes[1:][hashes[1:] != hashes[:-1]])]
        self._unmerged = 0
        return len(self._hashes[0])
