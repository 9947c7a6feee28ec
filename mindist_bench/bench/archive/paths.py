"""The paths in a run: its input files go into the archive, and all other folders are erased."""

import os
import re
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mindist_bench.bench.design.stored_config import exists, map_texts
from mindist_bench.bench.results.records import TrialRecord
from mindist_bench.bench.results.store import INPUTS, Manifest, readable_config

_NAMES = ("name", "method", "backend", "objective", "_target_")
"""The settings that are no paths, even if a folder happens to have their value as its name."""
_PACKAGE = Path(__file__).parents[2]
_INSTALLED = (sys.prefix, sys.base_prefix, str(_PACKAGE), "/proc", "/sys", "/dev", "/etc", "/usr")
_FOLDERS = re.compile(r"(?<![^\s'\"=(\[,])/(?:[^/\s'\",]+/)+")


@contextmanager
def recording_reads() -> Iterator[list[Path]]:
    """Yield a list that gains each data file that this process opens within the block."""
    reads: list[Path] = []
    opened: list[str] = []
    is_recording = True

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if is_recording and event == "open" and not isinstance(arguments[0], int):
            opened.append(os.fsdecode(arguments[0]))

    sys.addaudithook(hook)  # Python has no way to remove a hook.
    try:
        yield reads
    finally:
        is_recording = False
    for path in dict.fromkeys(Path(name) for name in opened):
        is_installed = "site-packages" in path.parts or any(map(path.is_relative_to, _INSTALLED))
        if not is_installed and path.suffix not in (".py", ".pyc") and path.is_file():
            reads.append(path)


class Paths:
    """Where a run's files go in its archive. Relative paths start in the working directory.

    Attributes:
        inputs: the original of each file that is copied, by its name in the archive.
    """

    def __init__(self, manifest: Manifest, reads: list[Path], code: Mapping[str, bytes]) -> None:
        settings: list[str] = []
        config = readable_config(manifest.designs[0].config)
        blocks = [one for r in manifest.shown for one in (r.instance.parameters, r.solver.settings)]
        for block in [{"folder": config.get("folder")}, *blocks]:
            map_texts({k: v for k, v in block.items() if k not in _NAMES}, settings.append)
        named = {text: _whole(text) for text in dict.fromkeys(settings) if text and _exists(text)}
        files = [*map(_whole, reads), *(path for path in named.values() if path.is_file())]
        folders = [one for one in named.values() if any(one in file.parents for file in files)]
        numbers: dict[Path, int] = {}

        def place(path: Path) -> str:
            """Choose a file's name in the archive.

            The files of one folder stay together, as a table needs its capacities beside it.
            """
            top = min(filter(path.is_relative_to, folders), default=path.parent)
            number = numbers.setdefault(top, len(numbers) + 1)
            return (Path(INPUTS, str(number)) / path.relative_to(top)).as_posix()

        self._moved = {text: place(one) for text, one in named.items() if one in files + folders}
        tops = {*folders, *(path.parent for path in named.values() if path.is_file())}
        self.inputs = {
            place(one): one
            for one in files
            if one.parent in tops or set(one.parents) & set(folders)
        }
        self._left: list[Path] = []
        if any(record.instance.target for record in manifest.shown):
            self._place_unnamed([one for one in reads if _whole(one) not in named.values()], code)
        starts = [design.working_directory for design in manifest.designs]
        own = [*starts, Path.cwd(), Path.home(), *tops, *sys.path, sys.prefix, _PACKAGE.parent]
        self._folders = sorted(
            {
                f"{one}/"
                for one in own
                if one and len(Path(one).parts) > 2 and Path(one).is_absolute()
            },
            key=len,
        )[::-1]
        self._code = code

    def _place_unnamed(self, reads: list[Path], code: Mapping[str, bytes]) -> None:
        """Put the files that a family opens by a path in its code where it will look for them."""
        roots = [_whole(one) for one in sys.path if any(Path(one, name).is_file() for name in code)]
        for path in reads:
            root = next(filter(path.is_relative_to, roots), None)
            if not path.is_absolute() and ".." not in path.parts:
                self.inputs[path.as_posix()] = _whole(path)
            elif root is not None and ".." not in path.parts:
                self.inputs[Path("code", path.relative_to(root)).as_posix()] = path
            elif _whole(path) not in self.inputs.values():
                self._left.append(path)

    def copy_inputs(self, archive: Path) -> list[str]:
        """Copy the input files, and return warnings about the paths that could not be mended."""
        for name, original in list(self.inputs.items()):
            if (archive / name).exists() or name in ("README.md", "requirements.txt"):
                self._left.append(self.inputs.pop(name))
                continue
            (archive / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, archive / name)
        warnings = [
            f"your code reads {path}, which is not packed; make it a setting" for path in self._left
        ]
        return warnings + [
            f"{name} names a folder of this machine; make that a setting"
            for name, content in self._code.items()
            if any(os.fsencode(folder) in content for folder in self._folders)
        ]

    def erased(self, value: Any) -> Any:
        """Take the folders off the absolute paths in all texts of a value."""

        def erase(text: str) -> str:
            for folder in self._folders:  # These come first, as they may have spaces.
                text = text.replace(folder, "")
            return "." if f"{text}/" in self._folders else _FOLDERS.sub("", text)

        return map_texts(value, erase)

    def _in_block(self, block: Any) -> Any:
        if not isinstance(block, dict):
            return block
        return {
            key: value if key in _NAMES else map_texts(value, lambda t: self._moved.get(t, t))
            for key, value in block.items()
        }

    def in_config(self, config: dict[str, Any]) -> dict[str, Any]:
        moved = {"folder": self._moved.get(str(config.get("folder")))} | {
            group: {label: self._in_block(block) for label, block in config[group].items()}
            for group in ("family", "solver")
        }
        return dict(self.erased(config | moved))

    def in_record(self, record: TrialRecord) -> TrialRecord:
        stored = record.as_json()
        for part, label, block in [
            ("instance", "series", "parameters"),
            ("solver", "label", "settings"),
        ]:
            own = stored[part]
            details = tuple(self._in_block(dict(own[label].details)).items())
            moved = {label: own[label]._replace(details=details), block: self._in_block(own[block])}
            stored[part] = own | moved
        return TrialRecord.from_json(self.erased(stored))


def _whole(path: str | Path) -> Path:
    return Path(os.path.normpath(Path(path).absolute()))


def _exists(text: str) -> bool:
    with suppress(ValueError):  # A text may hold characters that no path can.
        return exists(Path(text))
    return False
