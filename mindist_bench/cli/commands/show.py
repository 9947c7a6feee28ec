"""`mindist show`, which prints a market as it was read."""

import json
from argparse import ArgumentParser, Namespace

from mindist_bench.cli import arguments as shared
from mindist_bench.cli.solve_arguments import add_solve_arguments
from mindist_bench.formats.faults import Faults
from mindist_bench.handout.explanation import agents_named
from mindist_bench.handout.facts.market import first_agents, reading_document
from mindist_bench.handout.text.reading_lines import reading_lines


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_instance(parser)
    # Any command line of `solve` can be checked by changing one word.
    add_solve_arguments(parser)
    parser.epilog = (
        "Nothing is solved or written, so the flags for the search and the answer have no effect, "
        "except that --json lists all agents and --explain puts one into words."
    )


def run(arguments: Namespace) -> int:
    reading, faults = shared.reading_from(arguments), Faults(str(arguments.file))
    shared.welfare_from(arguments, reading.instance)
    if arguments.out or arguments.plot:
        faults.note("nothing is solved, so no file is written")
    agents = first_agents(reading.instance)
    if arguments.explain is not None:
        agents = agents_named(reading.instance, arguments.explain, faults, "--explain")
    if arguments.json:
        print(json.dumps(reading_document(reading, agents)))
    else:
        print("\n".join(reading_lines(reading, agents)))
    return 0
