"""Repeating a stored run from any folder, which means finding the files that it names."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from mindist_bench.bench.design.instances import remake
from mindist_bench.bench.design.settings import DEFAULTS
from mindist_bench.bench.results.legacy import release_job_size
from mindist_bench.bench.results.store import INPUTS, Design, RunFolder
from mindist_bench.families.vertex_cover import CLASSIC_GRAPHS
from mindist_bench.problem.errors import InputError

PATH_PARAMETERS = {"file": "file", "preflib": "file", "cover": "graph", "binary-cover": "graph"}

_log = logging.getLogger("mindist_bench")

_Location = tuple[Any, str | int]
"""The place of a value: a dictionary or list of the configuration, and a key or index into it."""


def likely_folders(run: Path, started_in: str | None) -> list[Path]:
    """List the folders in which a run's relative paths may start, the likeliest first.

    Up to version 1.1 that was not recorded, and files may have been moved since. But a run folder
    usually lies below the folder that the run was started in. An archive records "." for itself.
    """
    recorded = [] if started_in is None else [run.resolve() / str(started_in)]
    return list(dict.fromkeys([*recorded, Path.cwd(), *run.resolve().parents]))


def prepare_repeat(config: dict[str, Any], folder: RunFolder, escape: Callable[[str], str]) -> None:
    """Update `config` in place. `escape` makes a folder's name fit to be written into it."""
    config.update(DEFAULTS | config)  # so that they can be overridden without a plus sign
    config["metrics"] = config["metrics"] or {}
    if folder.is_archive:
        sys.path.insert(0, str(folder.path / "code"))
        config.update(map_texts(config, lambda text: with_inputs_in([folder.path], text, escape)))
        return
    design = Design("", None, [])
    with suppress(InputError):  # a configuration can be repeated without the rest of its folder
        design = folder.manifest().designs[0]
    if design.working_directory is None:
        release_job_size(config)
    places = list(_relative_paths(config))
    base = _base_folder([str(holder[key]) for holder, key in places], folder, design)
    if base is None or base == Path.cwd():
        return
    _log.warning("note: the run's relative paths are taken from %s", base)
    for holder, key in places:
        holder[key] = str(Path(escape(str(base)), str(holder[key])))


def with_inputs_in(folders: list[Path], value: Any, escape: Callable[[str], str] = str) -> Any:
    """Complete a setting that names a file of an archive, which is one of the `folders`."""
    if not (isinstance(value, str) and value.startswith(f"{INPUTS}/")):
        return value
    places = (str(Path(escape(str(one)), value)) for one in folders if exists(one / value))
    return next(places, value)


def map_texts(value: Any, change: Callable[[str], Any]) -> Any:
    """Change each text among the values of nested dictionaries and lists."""
    if isinstance(value, dict):
        return {key: map_texts(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [map_texts(item, change) for item in value]
    return change(value) if isinstance(value, str) else value


def _relative_paths(config: dict[str, Any]) -> Iterator[_Location]:
    if _is_relative(config.get("folder")):
        yield config, "folder"
    for block in config["family"].values():
        if not isinstance(block, dict) or "_target_" in block:
            continue
        parameter = PATH_PARAMETERS.get(str(block.get("name")))
        if parameter is None or parameter not in block:
            continue
        value = block[parameter]
        is_axis = isinstance(value, list)
        places = [(value, at) for at in range(len(value))] if is_axis else [(block, parameter)]
        names = ["random", *CLASSIC_GRAPHS] if parameter == "graph" else []
        for holder, key in places:
            if _is_relative(holder[key]) and holder[key] not in names:
                yield holder, key


def _is_relative(path: object) -> bool:
    return isinstance(path, str | int) and not Path(str(path)).is_absolute()


def _base_folder(paths: list[str], folder: RunFolder, design: Design) -> Path | None:
    """Find the folder that the paths are relative to, or None if no folder has them."""
    if not paths:
        return None
    candidates = likely_folders(folder.path, design.working_directory)
    bases = [base for base in candidates if all(exists(base / path) for path in paths)]
    if len(bases) > 1:
        bases = [base for base in bases if _has_same_instance(base, design)] or bases
    return bases[0] if bases else None


def exists(path: Path) -> bool:
    with suppress(OSError):  # the run may have been started in another user's folder
        return path.exists()
    return False


def _has_same_instance(base: Path, design: Design) -> bool:
    """Tell whether the first instance file that the run read lies below `base`, unchanged."""
    for record in (trial.instance for trial in design.trials):
        if record.target is None and PATH_PARAMETERS.get(record.family) == "file":
            with suppress(InputError, KeyError):
                case = remake(record, file=str(base / record.parameters["file"]))
                return case.instance.fingerprint == record.hash
            break
    return False
