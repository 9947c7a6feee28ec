"""The families by name."""

from typing import Any

from mindist_bench.families.estate import Estate
from mindist_bench.families.protocol import Family
from mindist_bench.families.random_lists import Binary, Complete, Mallows, Plane, Short
from mindist_bench.families.stored import File, Preflib
from mindist_bench.families.trade import Trade
from mindist_bench.families.vertex_cover import BinaryCover, Cover
from mindist_bench.families.waiting_lists import WaitingLists
from mindist_bench.problem.errors import require_options, unknown_choice

FAMILIES: dict[str, type[Family]] = {
    "complete": Complete,
    "short": Short,
    "binary": Binary,
    "mallows": Mallows,
    "plane": Plane,
    "estate": Estate,
    "waiting-lists": WaitingLists,
    "trade": Trade,
    "cover": Cover,
    "binary-cover": BinaryCover,
    "preflib": Preflib,
    "file": File,
}


def make_family(name: str, **parameters: Any) -> Family:
    if name not in FAMILIES:
        raise unknown_choice("family", name, FAMILIES)
    require_options(FAMILIES[name], parameters, f"the family {name!r}")
    return FAMILIES[name](**parameters)
