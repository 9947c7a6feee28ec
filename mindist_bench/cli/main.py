"""The `mindist` command: picks the subcommand and runs it."""

import argparse
import sys
from collections.abc import Container, Sequence
from importlib import import_module
from pathlib import Path

from mindist_bench.cli.terminal import exit_status, spare_the_collector
from mindist_bench.problem.errors import described
from mindist_bench.version import __version__

# Each is a module of `commands`, with `add_arguments(parser)` and `run(arguments) -> int`.
COMMANDS = {
    "solve": "find the efficient reallocation that moves the fewest agents",
    "show": "show how a file is read, without solving it",
    "check": "audit an allocation: prove it efficient, or show what is wrong",
    "prove": "write the optimal plan with a proof that a SAT proof checker can confirm",
    "verify": "check a proof of optimality that `prove` has written",
    "reduce": "turn a graph into an instance, by a reduction from vertex cover",
    "generate": "write a random instance",
    "export": "write an instance's model as an LP, MPS or WCNF file",
    "library": "list, fetch and check plans for the named benchmark instances",
    "report": "make the tables, figures and HTML page of one or more runs",
    "compare": "compare the speeds and answers of two run folders",
    "trial": "get the instance behind a row of a run, and solve it again alone",
    "archive": "pack a run with all that another machine needs to repeat it",
    "backends": "show which MILP solvers are usable",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status.

    That is 0 when done, 1 for a failed check or no allocation, and 2 for bad input or usage.
    """
    if argv is None:
        spare_the_collector()
        _forget_the_scripts()
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = make_parser(words[:1]).parse_args(words)
    try:
        return exit_status(lambda: arguments.run(arguments))
    except SystemExit as stop:  # Only a user's own code raises it here.
        print(f"mindist: your code ended the command early: {described(stop)}", file=sys.stderr)
        return 1


def _forget_the_scripts() -> None:
    """Take the command's own folder off the import path.

    Other packages keep scripts there, and PySAT's `models.py` would hide a user's own.
    """
    command = Path(sys.argv[0]).resolve()
    if command.stem == "mindist" and Path(sys.path[0]) == command.parent:
        del sys.path[0]


def make_parser(chosen: Container[str]) -> argparse.ArgumentParser:
    """Make the parser, in which only the chosen commands have their arguments.

    The others are not imported, as Pyomo and Matplotlib are slow to load.
    """
    parser = argparse.ArgumentParser(
        prog="mindist",
        description="Pareto-efficient reallocations that hurt nobody and move the fewest people.",
    )
    parser.add_argument("--version", action="version", version=f"mindist {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        if name in chosen:
            command = import_module(f"mindist_bench.cli.commands.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    return parser
