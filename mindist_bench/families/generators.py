"""The table of all families but the library, whose instances are made by these."""

from mindist_bench.families.estate import Estate
from mindist_bench.families.planted_cover import PlantedCover
from mindist_bench.families.protocol import Family
from mindist_bench.families.random_lists import Binary, Complete, Mallows, Plane, Short
from mindist_bench.families.stored import File, Preflib
from mindist_bench.families.tiers import Tiers
from mindist_bench.families.trade import TiedTrade, Trade
from mindist_bench.families.vertex_cover import BinaryCover, Cover
from mindist_bench.families.waiting_lists import WaitingLists

GENERATORS: dict[str, type[Family]] = {
    "complete": Complete,
    "short": Short,
    "binary": Binary,
    "mallows": Mallows,
    "plane": Plane,
    "estate": Estate,
    "waiting-lists": WaitingLists,
    "tiers": Tiers,
    "trade": Trade,
    "tied-trade": TiedTrade,
    "cover": Cover,
    "binary-cover": BinaryCover,
    "planted-cover": PlantedCover,
    "preflib": Preflib,
    "file": File,
}
