"""The library's instances as a family of an experiment."""

import logging
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mindist_bench.library.index import Entry, select
from mindist_bench.library.instances import find_files, load
from mindist_bench.problem.errors import InputError, unknown_choice
from mindist_bench.problem.instance import Instance

LIBRARY = "library"

_log = logging.getLogger("mindist_bench")


@dataclass(frozen=True)
class Listed:
    """Always the same instance: a seed only seeds the solver."""

    entry: Entry
    folder: Path | None

    def generate(self, seed: int) -> Instance:
        return self._instance

    @cached_property
    def _instance(self) -> Instance:
        return load(self.entry, self.folder)

    @property
    def columns(self) -> dict[str, int]:
        return {"best_known": self.entry.best_known, "best_bound": self.entry.lower_bound}


def listed_by(block: dict[str, Any], folder: Path | None) -> list[Listed]:
    """A real market that is not in the folder is passed over, unless it is asked for by name."""
    for key in block.keys() - {"name", "instances"}:
        raise unknown_choice("option", key, ["instances"])
    given = block.get("instances", "all")
    patterns = [str(pattern) for pattern in (given if isinstance(given, list) else [given])]
    entries = select(patterns)
    absent = [
        entry.name
        for entry in entries
        if entry.name not in patterns and len(find_files(entry, folder)) < len(entry.files)
    ]
    if len(absent) == len(entries):
        where = "name the folder that holds them: folder=DIR" if folder is None else "none is there"
        cause = f"only real markets are selected; {where}" if entries else "instances is empty"
        raise InputError(f"{folder or 'family.library'}: {cause}")
    if absent and folder is not None:
        _log.warning("note: %s lacks the files of: %s", folder, ", ".join(absent))
    return [Listed(entry, folder) for entry in entries if entry.name not in absent]
