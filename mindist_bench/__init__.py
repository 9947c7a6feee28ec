"""Pareto-efficient reallocations that hurt nobody and move the fewest people.

The names in `__all__` here and in `mindist_bench.analysis` are the public Python interface.
Every other module is internal.
"""

from mindist_bench.families.reductions import BinaryReduction, UnitReduction
from mindist_bench.formats.instances import read_instance
from mindist_bench.methods.protocol import Answer, Budget, Method
from mindist_bench.methods.solve import solve
from mindist_bench.problem.check import Verdict, check
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import Market
from mindist_bench.problem.result import Result, Status
from mindist_bench.version import __version__

__all__ = [
    "Answer",
    "BinaryReduction",
    "Budget",
    "InputError",
    "Instance",
    "Market",
    "Method",
    "Result",
    "Status",
    "UnitReduction",
    "Verdict",
    "__version__",
    "check",
    "read_instance",
    "solve",
]
