"""The solvers of an experiment: from their blocks to their records, and from those to methods."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from inspect import signature
from itertools import product
from typing import Any

from mindist_bench.backends.pyomo_solver import PREFIX
from mindist_bench.backends.registry import BACKENDS, get_backend
from mindist_bench.bench.design.plugins import find_plugin, make_plugin, plugin_file_hash
from mindist_bench.bench.design.settings import Point, Settings, distinct, points
from mindist_bench.bench.results.records import FEWEST_MOVES, Label, SolverRecord
from mindist_bench.methods.registry import (
    FORMULATIONS,
    HEURISTICS,
    METHODS,
    as_method,
    common_settings,
    is_formulation,
    make_method,
)
from mindist_bench.problem.errors import InputError, UnavailableError, require_flag, unknown_choice
from mindist_bench.problem.method import Method
from mindist_bench.problem.objectives import OBJECTIVES
from mindist_bench.version import __version__

_log = logging.getLogger("mindist_bench")


def make_solver(solver: SolverRecord) -> Method:
    on_backend = {"backend": solver.backend, "options": solver.options} if solver.backend else {}
    if not solver.is_plugin:
        return make_method(solver.method, **solver.settings, **on_backend)
    if solver.backend is None:
        return as_method(make_plugin(solver.method, solver.settings, "solve"))
    common, own = common_settings(find_plugin(solver.method)), dict(solver.settings)
    on_backend |= {key: own.pop(key) for key in common if key in own}
    return as_method(make_plugin(solver.method, own, "formulate", common), **on_backend)


def solvers_of(settings: Settings) -> list[SolverRecord]:
    for name in distinct(settings.backend):
        get_backend(name)
    blocks = dict(settings.solver)
    native: dict[str, dict[str, list[dict[str, Any]]]] = {}
    for label, block in settings.solver.items():
        method = str(block.get("_target_") or block.get("method"))
        if method in FORMULATIONS or ("." in method and is_formulation(find_plugin(method))):
            default = settings.backend if "_target_" in block else "highs"
            blocks[label] = block = {"backend": default} | block
            native[label] = _native_parameters(label, block.pop("options", None), block["backend"])
    solvers = []
    for point in points("solver", blocks, "method", METHODS):
        backend = str(point.values["backend"]) if point.label in native else None
        choices = [{}] if backend is None else native[point.label][backend]
        solvers += [as_installed(_solver(point, backend, options)) for options in choices]
    for solver in solvers:
        if solver.unsafe:
            _log.warning("warning: %s", solver.warning)
    return solvers


def _solver(point: Point, backend: str | None, options: dict[str, Any]) -> SolverRecord:
    settings = dict(point.values)
    name, target = settings.pop("method", None), settings.pop("_target_", None)
    if target is None and name not in list(METHODS):
        raise unknown_choice("method", name, METHODS)
    objective = settings.pop("objective", FEWEST_MOVES)
    if objective not in OBJECTIVES:
        raise unknown_choice("objective", objective, OBJECTIVES)
    exact = settings.pop("exact", name not in HEURISTICS)
    require_flag("exact", exact)
    ignores = settings.pop("ignore_priorities", False)
    require_flag("ignore_priorities", ignores)
    # A plug-in that is no formulation may have a setting `backend` of its own.
    shown_backend = settings.get("backend") if backend is None else settings.pop("backend")
    label = Label.of_solver(point.label, shown_backend and str(shown_backend), options)
    return SolverRecord(
        label=label.showing({key: point.values[key] for key in point.varied if key != "backend"}),
        method=str(target or name),
        backend=backend,
        settings=settings,
        defaults={},
        options=options,
        objective=objective,
        exact=exact,
        ignore_priorities=ignores,
        version="",
    )


def as_installed(solver: SolverRecord) -> SolverRecord:
    """Make the solver once, which checks its settings, and note its defaults and versions."""
    method: Any = make_solver(solver)
    makers: list[Any] = [type(getattr(method, "formulation", method))]
    makers = [find_plugin(solver.method)] if solver.is_plugin else makers
    defaults = {
        name: argument.default
        for maker in [type(method)] * bool(solver.backend) + makers
        for name, argument in signature(maker).parameters.items()
        if isinstance(argument.default, int | float | str | None) and name != "backend"
    }
    try:
        if solver.backend is not None:
            unsafe, exact = method.unsafe, solver.exact and not method.unsafe
            solver = replace(solver, unsafe=unsafe, exact=exact, threads=method.threads)
            version = _backend_version(str(solver.backend))
        else:
            version = "" if solver.is_plugin else getattr(method, "version", lambda: __version__)()
    except UnavailableError:
        version = "unavailable"
    file_hash = plugin_file_hash(solver.method) if solver.is_plugin else ""
    return replace(solver, defaults=defaults, version=str(version), file_hash=file_hash)


@cache
def _backend_version(name: str) -> str:
    version, cap = get_backend(name).version(), get_backend(name).size_cap()
    return version if cap is None else f"{version} (size-limited)"


def _native_parameters(label: str, options: Any, backends: Any) -> dict[str, list[dict[str, Any]]]:
    """List by selected backend each combination of its parameters' values.

    The parameters of `pyomo:NAME` stand under NAME, as a key on the command line has no colon.
    """
    where, selected = f"solver.{label}.options", [str(name) for name in distinct(backends)]
    if not isinstance(options := options or {}, dict):
        raise InputError(f"{where} must be a block; write {where}.BACKEND.NAME=VALUE")
    axes: dict[str, dict[str, list[Any]]] = {name: {} for name in selected}
    for key, block in options.items():
        users = [name for name in selected if key in (name, name.removeprefix(PREFIX))]
        if not isinstance(block, dict):
            raise InputError(f"{where}.{key} must be a block; write {where}.BACKEND.{key}={block}")
        if not users and key not in BACKENDS:
            known = [name.removeprefix(PREFIX) for name in [*BACKENDS, *selected]]
            raise InputError(f"{where}: {unknown_choice('backend', key, dict.fromkeys(known))}")
        if not users:
            _log.warning("note: %s.%s is not used, as that backend is not selected", where, key)
        for backend in users or [key]:
            try:
                axes.setdefault(backend, {}).update(_checked(backend, block))
            except InputError as error:
                raise InputError(f"{where}.{key}: {error}") from None
    return {
        name: [dict(zip(own, values, strict=True)) for values in product(*own.values())]
        for name, own in axes.items()
    }


def _checked(backend: str, block: dict[str, Any]) -> Iterator[tuple[str, list[Any]]]:
    """Yield the axes under the solver's own spelling, so that two spellings are one trial."""
    for name, given in _flattened(block):
        if not (values := distinct(given)):
            raise InputError(f"{name} is an empty list")
        with suppress(UnavailableError):  # The backend's trials will report that.
            parameters = [get_backend(backend).parameter(name, value) for value in values]
            if not backend.startswith(PREFIX):  # Labels have always shown those as they were typed.
                name, values = parameters[0].name, distinct([one.value for one in parameters])
        yield name, values


def _flattened(block: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Join nested keys, as SCIP's `limits/nodes` is written `limits.nodes` on the command line."""
    for key, value in block.items():
        if isinstance(value, dict):
            yield from ((f"{key}/{name}", inner) for name, inner in _flattened(value))
        else:
            yield str(key), value
