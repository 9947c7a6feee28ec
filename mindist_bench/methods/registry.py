"""The methods by name. Each is imported when first asked for, as some imports are slow."""

from contextlib import nullcontext
from inspect import isabstract, signature
from pkgutil import resolve_name
from typing import Any

from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.problem.errors import InputError, require_options, unknown_choice, users_code
from mindist_bench.problem.method import Method

METHODS = {
    "auto": "searches:Auto",
    "paper": "milp.paper:PaperFormulation",
    "compact": "milp.compact:CompactFormulation",
    "lazy": "milp.lazy:LazyFormulation",
    "maxsat": "searches:MaxSat",
    "object-proposing": "stable.object_proposing:ObjectProposing",
    "agent-proposing": "stable.agent_proposing:AgentProposing",
    "order-search": "searches:OrderSearch",
    "local-search": "searches:LocalSearch",
    "ttc": "ttc:Ttc",
    "cp-sat": "rivals.cp_sat:CpSat",
    "uwrmaxsat": "rivals.uwrmaxsat:UWrMaxSat",
    "clingo": "rivals.clingo:Clingo",
}
HEURISTICS = ("local-search", "ttc", "agent-proposing")
FORMULATIONS = ("paper", "compact", "lazy")
_COMMON_SETTINGS = ("backend", "warm_start", "options")


def common_settings(kind: Any) -> tuple[str, ...]:
    """List the settings that we take for a formulation. One with its own `presolve` keeps that."""
    own = signature(kind).parameters
    takes_all = any(one.kind is one.VAR_KEYWORD for one in own.values())
    return _COMMON_SETTINGS if takes_all or "presolve" in own else (*_COMMON_SETTINGS, "presolve")


def make_method(name: str, **settings: Any) -> Method:
    """Make a built-in method by its name, or a user's own by the import path of its class."""
    kind = class_of(name)
    common = common_settings(kind) if is_formulation(kind) else ()
    on_backend = {key: settings.pop(key) for key in common if key in settings}
    for key in settings.keys() & _COMMON_SETTINGS if name in METHODS else ():
        raise InputError(f"the method {name!r} uses no {key}; 'paper', 'compact' and 'lazy' do")
    require_options(kind, settings, f"the method {name!r}", common)
    with users_code(f"cannot make {name}") if name not in METHODS else nullcontext():
        made = kind(**settings)
    return as_method(made, **on_backend)


def is_formulation(kind: object) -> bool:
    return isinstance(kind, type) and issubclass(kind, Formulation)


def as_method(made: Method | Formulation, **on_backend: Any) -> Method:
    """Turn a formulation into a method by putting it on a backend. A method stays as it is."""
    if not isinstance(made, Formulation):
        return made
    from mindist_bench.methods.milp.method import MilpMethod  # Pyomo is slow to import.

    return MilpMethod(made, **on_backend)


def class_of(name: str) -> Any:
    """Import the class of a built-in method by its name, or of a plug-in by its import path."""
    if name in METHODS:
        return resolve_name(f"mindist_bench.methods.{METHODS[name]}")
    if "." not in name:
        raise unknown_choice("method", name, METHODS)
    with users_code(f"cannot import {name}"):
        kind = resolve_name(name)
    if not hasattr(kind, "formulate" if is_formulation(kind) else "solve") or isabstract(kind):
        raise InputError(f"{name} must be a Formulation with formulate(), or a class with solve()")
    return kind


def name_of(method: object) -> str:
    """Return a built-in method's name, or else that of its class."""
    kind = type(getattr(method, "formulation", method))
    path = f"{kind.__module__}:{kind.__name__}".removeprefix("mindist_bench.methods.")
    return next((name for name, known in METHODS.items() if known == path), kind.__name__)
