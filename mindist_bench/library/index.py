"""The library's index: index.json, with a line per instance."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from mindist_bench.formats.json.documents import require_format
from mindist_bench.formats.output import write_atomically
from mindist_bench.problem.errors import InputError, did_you_mean

FORMAT, VERSION = "mindist-library", 1
FOLDER = Path(__file__).parent


@dataclass(frozen=True, kw_only=True)
class IndexEntry:
    """One instance. A name never changes its meaning; only bounds and records improve.

    Attributes:
        series: the group of instances with which it is plotted.
        generator: a family, or "table" for files that are read as they stand.
        hash: the instance's fingerprint.
        best_known: the moving cost of the best known allocation, which ships with the library.
        verified_proof: whether `mindist verify` has accepted a proof that it is optimal.
        difficulty: "easy" if `auto` proves it within 10 s, else "hard" if proved, else "open".
        files: a real market's files by the generator's parameter, with `name` and `sha256`.
    """

    name: str
    series: str
    agents: int
    objects: int
    lower_bound: int
    best_known: int
    verified_proof: bool
    difficulty: str
    found_by: str
    generator: str
    parameters: dict[str, Any]
    seed: int
    hash: str
    files: dict[str, dict[str, str]] = field(default_factory=dict)
    source: str = ""
    credit: str = ""

    @property
    def is_real(self) -> bool:
        return bool(self.files)

    def matches(self, pattern: str) -> bool:
        origin = "real" if self.is_real else "generated"
        tags = "all", origin, self.difficulty, self.series
        return pattern in tags or fnmatchcase(self.name, pattern)


def read_index(folder: Path = FOLDER) -> dict[str, IndexEntry]:
    path = folder / "index.json"
    document = json.loads(path.read_text(encoding="utf-8"))
    require_format(document, FORMAT, VERSION, str(path))
    return {row["name"]: IndexEntry(**row) for row in document["instances"]}


def write_index(entries: Iterable[IndexEntry], folder: Path = FOLDER) -> None:
    rows = ",\n".join(json.dumps(vars(entry), ensure_ascii=False) for entry in entries)
    head = f'"format": "{FORMAT}", "version": {VERSION}'
    write_atomically(folder / "index.json", f'{{{head}, "instances": [\n{rows}\n]}}\n')


def entry_named(name: str, folder: Path = FOLDER) -> IndexEntry:
    index = read_index(folder)
    if name not in index:
        raise _unknown(name, index)
    return index[name]


def select(patterns: Iterable[str]) -> list[IndexEntry]:
    """Select the entries that a pattern matches, in order. Each pattern must match at least one."""
    index, patterns = read_index(), list(patterns)
    for pattern in patterns:
        if not any(entry.matches(pattern) for entry in index.values()):
            raise _unknown(pattern, index)
    return [entry for entry in index.values() if any(map(entry.matches, patterns))]


def _unknown(name: str, names: Iterable[str]) -> InputError:
    hint = did_you_mean(name, names)
    return InputError(f"the library has no {name!r}{hint}; `mindist library list` shows it all")
