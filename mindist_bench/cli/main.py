"""The `mindist` command: picks the subcommand, and turns expected failures into messages."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from mindist_bench.problem.errors import InputError, TooLargeError, UnavailableError
from mindist_bench.version import __version__

# Each is a module of `commands`, with `add_arguments(parser)` and `run(arguments) -> int`.
COMMANDS = {
    "solve": "find the efficient reallocation that moves the fewest agents",
    "check": "audit an allocation: prove it efficient, or show what is wrong",
    "reduce": "turn a graph into an instance, by a reduction from vertex cover",
    "generate": "write a random instance",
    "export": "write an instance's integer program as an LP or MPS file",
    "report": "make the tables, figures and HTML page of a run folder",
    "compare": "compare the speeds and answers of two run folders",
    "backends": "show which MILP solvers are usable",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 when done, 1 for a failed check or no allocation, 2 for bad input or usage."""
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = _parser(words).parse_args(words)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader left, as `head` does. Without this Python complains again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, OSError) as error:
        return _fail(error, 2)
    except (TooLargeError, UnavailableError) as error:
        return _fail(error, 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    return status


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mindist",
        description="Pareto-efficient reallocations that hurt nobody and move the fewest people.",
    )
    parser.add_argument("--version", action="version", version=f"mindist {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported: Pyomo and Matplotlib are slow to load.
        if name in words[:1]:
            command = import_module(f"mindist_bench.cli.commands.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    return parser


def _fail(cause: object, status: int) -> int:
    print(f"mindist: {cause}", file=sys.stderr)
    return status
