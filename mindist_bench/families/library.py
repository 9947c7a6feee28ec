"""The library's instances as a family."""

import logging
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mindist_bench.families.generators import GENERATORS
from mindist_bench.formats.instances import read_instance
from mindist_bench.library.files import file_hash, find_files
from mindist_bench.library.index import IndexEntry, entry_named, select
from mindist_bench.problem.errors import InputError, unknown_choice
from mindist_bench.problem.instance import Instance

_log = logging.getLogger("mindist_bench")


@dataclass(frozen=True, kw_only=True)
class Library:
    """One named instance, whatever the seed. A real market's files are anywhere below `folder`."""

    instance: str
    folder: Path | None = field(default=None, compare=False)

    @classmethod
    def expand(cls, block: dict[str, Any], folder: Path | None) -> dict[str, Any]:
        """Replace the block's patterns by names. Absent real markets are passed over."""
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
            advice = "name their folder: folder=DIR" if folder is None else "none is there"
            cause = f"only real markets are selected; {advice}" if entries else "instances is empty"
            raise InputError(f"{folder or 'family.library'}: {cause}")
        if absent and folder is not None:
            _log.warning("note: %s lacks the files of: %s", folder, ", ".join(absent))
        names = [entry.name for entry in entries if entry.name not in absent]
        return {"name": block["name"], "instance": names, "folder": folder}

    @cached_property
    def entry(self) -> IndexEntry:
        return entry_named(self.instance)

    def generate(self, seed: int) -> Instance:
        return self._loaded

    @cached_property
    def _loaded(self) -> Instance:
        return load(self.entry, self.folder)

    @property
    def cells(self) -> dict[str, Any]:
        entry = self.entry
        bounds = {"best_known": entry.best_known, "best_bound": entry.lower_bound}
        return {"series": entry.series, "axis": "instance", **bounds}


def load(entry: IndexEntry, folder: Path | None = None) -> Instance:
    """Make the instance again, and make sure that it is the one that the index lists."""
    files = find_files(entry, folder)
    if missing := [file["name"] for role, file in entry.files.items() if role not in files]:
        where = "name the folder that holds" if folder is None else f"{folder} does not hold"
        raise InputError(
            f"{entry.name} is a real market, which does not ship with the library: {where} "
            f"{' and '.join(missing)}, from {entry.source}"
        )
    instance = _generate(entry, files)
    if instance.fingerprint != entry.hash:
        raise InputError(
            f"{entry.name} should have the hash {entry.hash}, not {instance.fingerprint}: "
            + _cause_of_change(entry, files)
        )
    return instance


def _generate(entry: IndexEntry, files: dict[str, Path]) -> Instance:
    if entry.generator == "table":
        return read_instance(files["path"], files.get("capacities"))
    paths = {role: str(path) for role, path in files.items()}
    return GENERATORS[entry.generator](**entry.parameters, **paths).generate(entry.seed)


def _cause_of_change(entry: IndexEntry, files: dict[str, Path]) -> str:
    for role, path in files.items():
        if file_hash(path) != (listed := entry.files[role]["sha256"]):
            return f"{path} is not the listed file, whose SHA-256 is {listed}"
    return "this installation makes another instance; install the versions in constraints.txt"
