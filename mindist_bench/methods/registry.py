"""The methods by name. Each is imported when first asked for, as some imports are slow."""

from dataclasses import fields
from importlib import import_module
from typing import Any

from mindist_bench.methods.protocol import Method
from mindist_bench.problem.errors import InputError, unknown_choice

METHODS = {
    "auto": "auto:Auto",
    "paper": "milp.paper:Paper",
    "compact": "milp.compact:Compact",
    "maxsat": "maxsat.method:MaxSat",
    "order-search": "order_search:OrderSearch",
    "local-search": "local_search:LocalSearch",
    "ttc": "ttc:Ttc",
}


def make_method(name: str, **options: Any) -> Method:
    """The named method, a dataclass whose fields are its options."""
    if name not in METHODS:
        raise unknown_choice("method", name, METHODS)
    module, _, class_name = METHODS[name].partition(":")
    method_class = getattr(import_module(f"mindist_bench.methods.{module}"), class_name)
    known = [field.name for field in fields(method_class)]
    for option in options:
        if option == "backend" and option not in known:
            raise InputError(f"the method {name!r} uses no backend; 'paper' and 'compact' do")
        if option not in known:
            raise unknown_choice(f"option of the method {name!r}:", option, known or ["(none)"])
    method: Method = method_class(**options)
    return method
