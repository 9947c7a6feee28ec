"""The methods by name. Each is imported when first asked for, as some imports are slow."""

from importlib import import_module
from typing import Any

from mindist_bench.problem.errors import InputError, require_options, unknown_choice
from mindist_bench.problem.method import Method

METHODS = {
    "auto": "searches:Auto",
    "paper": "paper:Paper",
    "compact": "compact:Compact",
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


def make_method(name: str, **options: Any) -> Method:
    """The named method, a dataclass whose fields are its options."""
    if name not in METHODS:
        raise unknown_choice("method", name, METHODS)
    module, _, class_name = METHODS[name].partition(":")
    method_class = getattr(import_module(f"mindist_bench.methods.{module}"), class_name)
    if "backend" in options and not hasattr(method_class, "backend"):
        raise InputError(f"the method {name!r} uses no backend; 'paper' and 'compact' do")
    require_options(method_class, options, f"the method {name!r}")
    method: Method = method_class(**options)
    return method


def name_of(method: object) -> str:
    """A built-in method's name, or else that of its class."""
    kind = type(method)
    path = f"{kind.__module__}:{kind.__name__}".removeprefix("mindist_bench.methods.")
    return next((name for name, known in METHODS.items() if known == path), kind.__name__)
