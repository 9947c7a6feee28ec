"""The flags of `mindist solve` that are not about reading its input."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from mindist_bench.backends.registry import BACKENDS
from mindist_bench.cli import arguments as shared
from mindist_bench.methods.registry import METHODS
from mindist_bench.solving import DEFAULT_TIME_LIMIT


def add_solve_arguments(parser: ArgumentParser) -> None:
    shared.add_objective(parser)
    add = parser.add_argument
    add("--at-most", type=int, metavar="K", help="only decide whether K moves suffice")
    add = parser.add_argument_group("the search").add_argument
    methods = f"one of {', '.join(METHODS)}, or module.Class for your own (default: auto)"
    add("--method", type=shared.method_name, default="auto", metavar="NAME", help=methods)
    backends = f"the MILP solver: {', '.join(BACKENDS)} or pyomo:NAME (default: highs)"
    add("--backend", metavar="NAME", help=backends)
    native = "a native parameter of the backend; may be repeated"
    add("--option", action="append", type=_option, metavar="NAME=VALUE", help=native)
    limit = "stop after this many seconds, with the best plan so far (default: 60)"
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help=limit)
    add("--threads", type=int, default=1, metavar="N", help="how many cores to use (default: 1)")
    add(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="the seed of all random choices (default: 0)",
    )
    add("--verbose", action="store_true", help="show the search's or the MILP solver's log")
    add = parser.add_argument_group("the answer").add_argument
    add("--out", type=Path, metavar="FILE", help="write .csv, .tsv, .xlsx, .json or an .html page")
    add("--json", action="store_true", help="print one JSON object and nothing else")
    add("--explain", metavar="AGENT", help="say why this agent gets nothing that it ranks higher")
    add("--plot", type=Path, metavar="FILE", help="draw the exchanges as .png, .pdf or .svg")


def _option(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    return name, value
