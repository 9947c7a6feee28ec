"""Users' own methods and families, named by Hydra's `_target_`, and the code that they load."""

import hashlib
import inspect
import sys
import sysconfig
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.machinery import ExtensionFileLoader, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from hydra.utils import get_object, instantiate

from mindist_bench.problem.errors import InputError, require_options, users_code

_PACKAGE = __name__.partition(".")[0]


class CodeFile(NamedTuple):
    """A file of the user's own code. `name` is its path below its folder on `sys.path`."""

    name: str
    path: str
    content: bytes


def find_plugin(target: str) -> Any:
    """Import the class or function that `target` names."""
    with users_code(f"cannot make {target}"):
        return get_object(target)


def make_plugin(
    target: str, options: dict[str, Any], needs: str, also: Collection[str] = ()
) -> Any:
    """Call `target` with `options`. The object that it makes must have the method `needs`."""
    with users_code(f"cannot make {target}"):
        require_options(find_plugin(target), options, target, also)
        plugin = instantiate({"_target_": target, **options}, _convert_="all")
    if not callable(getattr(plugin, needs, None)):
        raise InputError(f"{target} has no method {needs}()")
    return plugin


def plugin_file_hash(target: str) -> str:
    """Hash the file that defines a plug-in."""
    with suppress(OSError, TypeError):
        return content_hash(Path(inspect.getfile(get_object(target))).read_bytes())
    return "unknown"


def content_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def current_hash(name: str, path: str) -> str | None:
    """Hash the file that an import would load now in the place of this one, if there is any."""
    for place in [*(Path(folder, name) for folder in sys.path), Path(path)]:
        with suppress(OSError):
            return content_hash(place.read_bytes())
    return None


def own_file(module: ModuleType, target: str) -> CodeFile | None:
    """Read a module's file if it is the user's own: not installed, or in the target's package."""
    contents = getattr(module, "__dict__", {})  # An attribute could set off a module's lazy import.
    name, file = str(contents.get("__name__")), contents.get("__file__")
    package = name.partition(".")[0]
    if not isinstance(file, str) or package in (_PACKAGE, "__main__"):
        return None
    path = Path(file).absolute()
    depth = min(name.count(".") + (path.stem == "__init__"), len(path.parents) - 1)
    # Some modules have a name with more parts than their path, as `collections.abc` does.
    is_installed = any(map(_holds_installed_code, (path.parent, path.parents[depth])))
    if is_installed and package != target.partition(".")[0]:
        return None
    with suppress(OSError):
        return CodeFile("/".join(path.parts[-1 - depth :]), str(path), path.read_bytes())
    return None


def loaded_code(targets: Iterable[str]) -> dict[str, bytes]:
    """Read the user's own modules that this process has imported, if it has any such `targets`."""
    files = [own_file(module, target) for target in targets for module in [*sys.modules.values()]]
    return {file.name: file.content for file in files if file}


@cache
def _holds_installed_code(folder: Path) -> bool:
    is_standard = folder.is_relative_to(sysconfig.get_path("stdlib"))
    is_site = not {"site-packages", "dist-packages"}.isdisjoint(folder.parts)
    return is_standard or is_site or any(folder.glob("*.dist-info"))


@contextmanager
def watching_imports(target: str, on_file: Callable[[CodeFile], object]) -> Iterator[None]:
    """Report each file of the user's own code just before it runs, however it is imported."""

    def watched(execute: Callable[[Any, ModuleType], None]) -> Any:
        def exec_module(loader: Any, module: ModuleType) -> None:
            if file := own_file(module, target):
                on_file(file)
            execute(loader, module)

        return exec_module

    usual = {kind: kind.exec_module for kind in (SourceFileLoader, ExtensionFileLoader)}
    try:
        for kind, execute in usual.items():
            kind.exec_module = watched(execute)  # type: ignore[method-assign]
        yield
    finally:
        for kind, execute in usual.items():
            kind.exec_module = execute  # type: ignore[method-assign]
