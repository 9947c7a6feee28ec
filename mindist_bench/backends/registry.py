"""The MILP backends by name."""

import re

from mindist_bench.backends.cbc import Cbc
from mindist_bench.backends.gurobi import Gurobi
from mindist_bench.backends.highs import Highs
from mindist_bench.backends.protocol import Backend
from mindist_bench.backends.pyomo_solver import PREFIX, OwnSolver, PyomoSolver, require_known
from mindist_bench.backends.scip import Scip
from mindist_bench.problem.errors import unknown_choice

BACKENDS: dict[str, Backend] = {"gurobi": Gurobi(), "cbc": Cbc(), "highs": Highs(), "scip": Scip()}


def get_backend(name: str) -> Backend:
    if isinstance(name, str) and name.startswith(PREFIX):
        require_known(name.removeprefix(PREFIX))
        if (own := solver_behind(name)) in BACKENDS:
            return OwnSolver(Cbc(from_path=True) if own == "cbc" else BACKENDS[own])
        return PyomoSolver(name.removeprefix(PREFIX))
    if not isinstance(name, str) or name not in BACKENDS:
        raise unknown_choice("backend", name, [*BACKENDS, f"{PREFIX}NAME"])
    return BACKENDS[name]


def solver_behind(name: str) -> str:
    """Name the solver that a backend runs: `gurobi` for `pyomo:appsi_gurobi`, and so on."""
    forms = (
        rf"{PREFIX}(?:appsi)?_?({'|'.join(BACKENDS)})(?:_(?:direct|persistent|shell|file|nl)\w*)?"
    )
    return match[1] if (match := re.fullmatch(forms, name)) else name
