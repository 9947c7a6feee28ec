"""`mindist generate`, which writes a random instance."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from mindist_bench.cli.arguments import given
from mindist_bench.families.generators import GENERATORS
from mindist_bench.families.protocol import require_between
from mindist_bench.families.random_lists import CAPACITIES
from mindist_bench.families.registry import make_family
from mindist_bench.formats.instances import OUTPUT_SUFFIXES, write_instance
from mindist_bench.formats.output import require_writable
from mindist_bench.solving import MAX_SEED

_PARAMETERS: dict[str, dict[str, Any]] = {
    "agents": {"type": int, "help": "how many (default: 20)"},
    "seats": {"type": int, "help": "per object on average (default: 1; binary: 3)"},
    "objects": {"type": int, "help": "how many, instead of --seats"},
    "capacities": {"choices": CAPACITIES, "help": "(default: equal)"},
    "list_length": {
        "type": int,
        "help": "the most choices above the endowment (short: 3; tiers: 4; trade: the mean)",
    },
    "dispersion": {"type": float, "help": "mallows: from 0, all agree, to 1 (default: 0.8)"},
    "ties": {"type": float, "help": "estate: the chance of a tied preference (default: 0.3)"},
    "free_seats": {"type": float, "help": "the share of free seats (estate: 0.1; tiers: 0)"},
    "newcomers": {"type": float, "help": "the share of newcomers (estate: 0.1; tiers: 0)"},
    "max_cost": {"type": int, "help": "estate, tiers: the highest moving cost (default: 1)"},
    "tiers": {"type": int, "help": "the most in a list (tiers: 2; tied-trade: 1)"},
    "popularity": {"type": float, "help": "tiers: how unequal the demand is (default: 0)"},
    "mutual": {"type": float, "help": "tiers: the share of mutual choices (default: 0)"},
    "dummies": {"type": float, "help": "tied-trade: the share of owners with any (default: 0.5)"},
    "agreement": {"type": float, "help": "waiting-lists: from 0 to 1, one list (default: 0.5)"},
    "graph": {"help": "covers: random (default), a classic graph's name, or a file"},
    "vertices": {"type": int, "help": "covers: how many, in a random graph (default: 8)"},
    "degree": {"type": float, "help": "covers: the mean degree (default: 3; planted-cover: 12)"},
    "clique_size": {"type": int, "help": "planted-cover: the vertices in a clique (default: 4)"},
    "theorem": {"type": int, "help": "planted-cover: the reduction, 1 or 2 (default: 1)"},
    "file": {"help": "preflib: the rankings; file: an instance to convert"},
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("family", choices=GENERATORS)
    add("--seed", type=int, default=0, help="(default: 0)")
    add("--out", type=Path, metavar="FILE", required=True, help=".csv, .tsv, .xlsx or .json")
    for name, options in _PARAMETERS.items():
        add(f"--{name.replace('_', '-')}", **options)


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
