"""`mindist verify`, which checks a proof of optimality."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mindist_bench.cli.status_line import status_line
from mindist_bench.formats.names import count_of
from mindist_bench.proofs.errors import ProofError
from mindist_bench.proofs.verifying import verify


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="the folder that `mindist prove` wrote"
    )


def run(arguments: Namespace) -> int:
    try:
        with status_line() as show:
            instance, distance, cost, checker = verify(arguments.folder, on_progress=show)
    except ProofError as error:
        print(f"FAILED: {error}")
        return 1
    agents = count_of(len(instance.agents) - len(instance.dummies), "agent")
    print(f"OK: the plan is optimal. It moves {distance:,} of {agents}, at a cost of {cost:,}.")
    print("Plan        individually rational and Pareto efficient")
    print("Formula     built again from the instance, and the same")
    print(f"Refutation  accepted by {checker}")
    return 0
