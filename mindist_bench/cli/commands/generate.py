"""`mindist generate`, which writes a random instance."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mindist_bench.cli.arguments import given
from mindist_bench.families.generators import GENERATORS
from mindist_bench.families.protocol import require_between
from mindist_bench.families.random_lists import CAPACITIES
from mindist_bench.families.registry import make_family
from mindist_bench.formats.instances import OUTPUT_SUFFIXES, write_instance
from mindist_bench.formats.output import require_writable
from mindist_bench.solving import MAX_SEED

_PARAMETERS: dict[str, tuple[type, str]] = {
    "agents": (int, "the number of agents (default: 20)"),
    "seats": (int, "the mean number of seats per object (default: 1; binary: 3)"),
    "objects": (int, "the number of objects, instead of --seats"),
    "capacities": (str, "how the seats are shared out (default: equal)"),
    "list_length": (
        int,
        "the most choices that an agent has (short: 3; tiers: 4; trade: the mean)",
    ),
    "dispersion": (float, "in mallows, how far tastes differ, from 0 to 1 (default: 0.8)"),
    "ties": (float, "in estate, the chance of a tied preference (default: 0.3)"),
    "free_seats": (float, "the share of free seats (estate: 0.1; tiers: 0)"),
    "newcomers": (float, "the share of newcomers (estate: 0.1; tiers: 0)"),
    "max_cost": (int, "in estate and tiers, the highest moving cost (default: 1)"),
    "tiers": (int, "the most tiers in a list (tiers: 2; tied-trade: 1)"),
    "popularity": (float, "in tiers, how unequal the demand is (default: 0)"),
    "mutual": (float, "in tiers, the share of mutual choices (default: 0)"),
    "dummies": (float, "in tied-trade, the share of owners who use dummy items (default: 0.5)"),
    "agreement": (float, "in waiting-lists, how alike priorities are, from 0 to 1 (default: 0.5)"),
    "graph": (str, "the graph of a cover: random (default), a classic graph's name, or a file"),
    "vertices": (int, "the number of vertices of a random graph (default: 8)"),
    "degree": (float, "the mean degree of a random graph (default: 3; planted-cover: 12)"),
    "clique_size": (int, "in planted-cover, the vertices in a clique (default: 4)"),
    "theorem": (int, "in planted-cover, the reduction, 1 or 2 (default: 1)"),
    "file": (str, "the rankings for preflib, or the instance that file converts"),
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("family", choices=GENERATORS, help="the kind of market")
    add("--seed", type=int, default=0, help="the seed that draws the instance (default: 0)")
    add("--out", type=Path, metavar="FILE", required=True, help="a .csv, .tsv, .xlsx or .json file")
    for name, (kind, meaning) in _PARAMETERS.items():
        choices = CAPACITIES if name == "capacities" else None
        add(f"--{name.replace('_', '-')}", type=kind, choices=choices, help=meaning)


def run(arguments: Namespace) -> int:
    inputs = [Path(name) for name in (arguments.file, arguments.graph) if name]
    require_writable(arguments.out, OUTPUT_SUFFIXES, inputs)
    require_between("the seed", arguments.seed, 0, MAX_SEED)
    family = make_family(arguments.family, **given(arguments, *_PARAMETERS))
    instance = family.generate(arguments.seed)
    write_instance(instance, arguments.out)
    agents, objects = (
        len(names) - len(instance.dummies) for names in (instance.agents, instance.objects)
    )
    print(f"{arguments.out}: {agents:,} agents and {objects:,} objects")
    return 0
