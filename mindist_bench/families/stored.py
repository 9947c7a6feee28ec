"""Families that come from users' files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mindist_bench.formats.building.builder import build
from mindist_bench.formats.building.records import UNIT_COST, Capacities
from mindist_bench.formats.faults import Faults
from mindist_bench.formats.instances import (
    INPUT_SUFFIXES,
    TABLE_SUFFIXES,
    add_priorities,
    read_instance,
)
from mindist_bench.formats.preflib.profiles import SUFFIXES as PREFLIB_SUFFIXES
from mindist_bench.formats.preflib.profiles import count_profile, parse_profile
from mindist_bench.formats.sheets.scanning import memory_reported, require_readable_size
from mindist_bench.formats.sheets.text import read_text
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance

_CAPACITIES, _PRIORITIES = "capacities", "priorities"


@dataclass(frozen=True, kw_only=True)
class Preflib:
    """A PrefLib file's rankings, with endowments drawn by the seed and spread evenly."""

    file: str

    def generate(self, seed: int) -> Instance:
        with memory_reported(Path(self.file)):
            require_readable_size(Path(self.file), None, count_profile)
            profile = parse_profile(read_text(Path(self.file)), self.file)
        names, faults = profile.alternatives, Faults(self.file, "line")
        if not names:
            raise InputError(f"{self.file}: there are no alternatives")
        rng = np.random.RandomState(seed)
        dealt = rng.permutation(np.resize(rng.permutation(len(names)), len(profile.voters)))
        voters = [
            voter._replace(endowment=names[held])
            for voter, held in zip(profile.voters, dealt, strict=True)
        ]
        holders = np.bincount(dealt, minlength=len(names)).tolist()
        rows = [("header", name, n * UNIT_COST) for name, n in zip(names, holders, strict=True)]
        return build(voters, faults, Capacities(faults, rows))


@dataclass(frozen=True, kw_only=True)
class File:
    """The instance in a file. The seed matters only for a PrefLib file, whose endowments it draws.

    A table's capacities are read from `NAME-capacities.csv` beside it, or else `capacities.csv`,
    and its priorities likewise. Other files take only `NAME-priorities.csv`. TSV and xlsx work too.
    """

    file: str

    @classmethod
    def expand(cls, block: dict[str, Any], folder: Path | None) -> dict[str, Any]:
        """Complete a block that names no file with all instance files below `folder`."""
        if block.get("file") is not None:
            return block
        if folder is None:
            raise InputError("name the folder that holds the instance files: folder=DIR")
        return block | {"file": [str(path) for path in instance_files(folder)]}

    def generate(self, seed: int) -> Instance:
        path = Path(self.file)
        own_priorities = _beside(path, f"{path.stem}-{_PRIORITIES}")
        if path.suffix.lower() in PREFLIB_SUFFIXES:
            instance = Preflib(file=self.file).generate(seed)
            return instance if own_priorities is None else add_priorities(instance, own_priorities)
        if path.suffix.lower() not in TABLE_SUFFIXES:
            return read_instance(path, priorities=own_priorities)
        capacities = _beside(path, f"{path.stem}-{_CAPACITIES}") or _beside(path, _CAPACITIES)
        priorities = own_priorities or _beside(path, _PRIORITIES)
        return read_instance(path, capacities, priorities=priorities)


def _beside(path: Path, stem: str) -> Path | None:
    tables = (path.with_name(stem + suffix) for suffix in TABLE_SUFFIXES)
    return next((table for table in tables if table != path and table.is_file()), None)


def instance_files(folder: Path) -> list[Path]:
    """List the files below `folder` that `File` would take for instances."""
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder")
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in INPUT_SUFFIXES
        and path.is_file()
        and not path.stem.lower().endswith((_CAPACITIES, _PRIORITIES))
        and not path.name.lower().startswith((".", "~$", "license", "readme"))
    ]
    if not files:
        raise InputError(f"{folder}: no file there ends in {', '.join(INPUT_SUFFIXES)}")
    return files
