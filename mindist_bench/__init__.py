"""Pareto-efficient reallocations that hurt nobody and move the fewest people.

The names in `__all__` here and in `mindist_bench.analysis` are the public Python interface.
Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mindist_bench.version import __version__

if TYPE_CHECKING:
    from mindist_bench.families.reductions import BinaryReduction, UnitReduction
    from mindist_bench.formats.instances import read_instance
    from mindist_bench.methods.milp.compact import CompactFormulation
    from mindist_bench.methods.milp.formulation import Formulation
    from mindist_bench.methods.milp.paper import PaperFormulation
    from mindist_bench.problem.check import Verdict, check
    from mindist_bench.problem.errors import InputError
    from mindist_bench.problem.instance import Instance
    from mindist_bench.problem.market import Market
    from mindist_bench.problem.method import Answer, Budget, Method
    from mindist_bench.problem.result import Result, Status
    from mindist_bench.solving import solve

__all__ = [
    "Answer",
    "BinaryReduction",
    "Budget",
    "CompactFormulation",
    "Formulation",
    "InputError",
    "Instance",
    "Market",
    "Method",
    "PaperFormulation",
    "Result",
    "Status",
    "UnitReduction",
    "Verdict",
    "__version__",
    "check",
    "read_instance",
    "solve",
]

_MODULES = {
    "BinaryReduction": "families.reductions",
    "UnitReduction": "families.reductions",
    "read_instance": "formats.instances",
    "CompactFormulation": "methods.milp.compact",
    "Formulation": "methods.milp.formulation",
    "PaperFormulation": "methods.milp.paper",
    "Verdict": "problem.check",
    "check": "problem.check",
    "InputError": "problem.errors",
    "Instance": "problem.instance",
    "Market": "problem.market",
    "Answer": "problem.method",
    "Budget": "problem.method",
    "Method": "problem.method",
    "Result": "problem.result",
    "Status": "problem.result",
    "solve": "solving",
}


def __getattr__(name: str) -> object:
    """Import a public name when it is first used, so that `mindist --help` need not load NumPy."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
