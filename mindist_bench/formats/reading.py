"""An instance with an account of how its file was understood."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mindist_bench.formats.names import count_of
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING

_MOST_NAMED = 5


class Column(NamedTuple):
    """A column of a table, with its role and that role in words.

    `role` is "agent", "endowment", "cost", "market", "preferences" or "ignored".
    """

    header: str
    role: str
    meaning: str


class Grouping(NamedTuple):
    """An ignored column with few values. `group` has each agent's, and `flags` separate them."""

    header: str
    group: Sequence[str]
    flags: str


@dataclass(frozen=True)
class Reading:
    """An instance with an account of how it was read.

    The fields from `header_rows` to `groupings` are for tables only.

    Attributes:
        source: the file, with the sheet if it is a workbook.
        kind: the file's format, in words.
        header_rows: the numbers of the header's rows.
        rows_left_out: how many rows below the header are no agent's, such as totals and repeats.
        flags: those that ask for exactly this reading.
        cautions: a sentence for each other reading that is possible, and gives another market.
    """

    instance: Instance
    source: str
    kind: str
    header_rows: Sequence[int] = ()
    columns: Sequence[Column] = ()
    rows_left_out: int = 0
    flags: str = ""
    groupings: Sequence[Grouping] = ()
    cautions: Sequence[str] = ()

    @property
    def counts(self) -> str:
        agents = len(self.instance.agents) - len(self.instance.dummies)
        objects = len(self.instance.objects) - len(self.instance.dummies)
        rows = count_of(self.rows_left_out, "row")
        return f"{count_of(agents, 'agent')}, {count_of(objects, 'object')}, {rows} left out"


def example_in_words(instance: Instance) -> str:
    """Describe the first agent whose list has an order, which shows if it was read backwards."""
    market = instance.market
    return agent_in_words(instance, int(np.minimum(market.rank[market.home], 2).argmax()))


def agent_in_words(instance: Instance, agent: int) -> str:
    """Describe an agent, as in "Ann holds Oak and prefers Elm, then Ash or Fir"."""
    market, name = instance.market, instance.agents[agent]
    first, home = int(market.start[agent]), int(market.home[agent])
    tiers: dict[int, list[str]] = {}
    for option in range(first, min(home, first + _MOST_NAMED)):
        obj = instance.objects[market.target[option]]
        tiers.setdefault(int(market.rank[option]), []).append(obj)
    as_good = tiers.pop(int(market.rank[home]), [])
    better = ", then ".join(map(" or ".join, tiers.values()))
    if (held := market.target[home]) == NOTHING:
        text = f"{name} holds nothing and wants {better or 'nothing'}"
    else:
        text = f"{name} holds {instance.objects[held]} and prefers {better or 'nothing'}"
    if as_good:
        text += f", but would just as soon have {' or '.join(as_good)}"
    if (more := home - first - _MOST_NAMED) > 0:
        text += f", and lists {more:,} more"
    return text
