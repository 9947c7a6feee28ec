"""`mindist backends`, which lists the MILP solvers that are installed."""

from argparse import ArgumentParser, Namespace

from mindist_bench.backends.registry import BACKENDS
from mindist_bench.problem.errors import UnavailableError


def add_arguments(parser: ArgumentParser) -> None:
    """Add nothing, as the command has no arguments."""


def run(arguments: Namespace) -> int:
    for name, backend in BACKENDS.items():
        try:
            state, cap = f"usable       {backend.version()}", backend.size_cap()
        except UnavailableError as error:
            state, cap = f"unavailable  {error}", None
        limit = "" if cap is None else f"; the licence allows {cap:,} variables and {cap:,} rows"
        print(f"{name:<8}{state}{limit}")
    return 0
