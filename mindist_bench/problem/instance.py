"""A market with the names that its users know."""

import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Self

import numpy as np

from mindist_bench.problem.amounts import Amount
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market
from mindist_bench.problem.priorities import Priorities, PriorityLists

if TYPE_CHECKING:
    import pandas as pd

Allocation = Mapping[str, str | None]

NO_PRIORITIES_WITH_DUMMIES = "a math trade with dummy items cannot have priorities"


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A market with its names: who holds what, and what each would rather have.

    Attributes:
        agents: the agents' names, in the market's order.
        objects: the objects' names, in the market's order.
        market: the numbers. Each agent stays for free and moves at its one moving cost.
        cost_decimals: a moving cost is its value in `market.cost` over `10 ** cost_decimals`.
        users: in a math trade, who offers each agent's item; "" where that is not known.
        dummies: in a math trade, the numbers of the dummy items. They only pass a real item on,
            and are left out of every count.
        withdrawn: in a math trade, the official items without a want list. They are not agents,
            but an allocation may say that they stay where they are.
        priorities: the order in which the objects admit agents, if any. An allocation must then
            be stable, and need not be efficient.
        submarkets: the market of each agent, if a table was read as several separate markets.
    """

    agents: tuple[str, ...]
    objects: tuple[str, ...]
    market: Market
    cost_decimals: int = 0
    users: tuple[str, ...] = ()
    dummies: frozenset[int] = frozenset()
    withdrawn: frozenset[str] = frozenset()
    priorities: Priorities | None = None
    submarkets: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for kind, names, count in [
            ("agent", self.agents, self.market.num_agents),
            ("object", self.objects, self.market.num_objects),
        ]:
            if len(names) != count or not are_distinct(names):
                raise InputError(f"the instance needs {count} different {kind} names")
        if self.users or self.dummies:
            self._validate_trade()
        if self.priorities is not None:
            self.priorities.require_fit(self.market)
            if self.dummies:
                raise InputError(NO_PRIORITIES_WITH_DUMMIES)

    def _validate_trade(self) -> None:
        market, items = self.market, range(len(self.agents))
        for agent, (name, held) in enumerate(zip(self.agents, market.endowment, strict=True)):
            if held != agent or self.objects[held] != name or market.capacity[held] != 1:
                raise InputError(f"in a math trade {name!r} must hold the one item of that name")
        if len(self.objects) > len(items):
            raise InputError("in a math trade every item needs an agent who offers it")
        if len(self.users) != len(items) or not all(
            dummy in items and self.users[dummy] for dummy in self.dummies
        ):
            raise InputError("each dummy item needs a user")
        user = np.unique(self.users, return_inverse=True)[1]
        is_own = user[market.owner] == user[market.target]
        by_dummy, for_dummy = ~self.is_real[market.owner], ~self.is_real[market.target]
        for cause, options in {
            "wants another user's dummy": for_dummy & ~is_own,
            "is a dummy, and wants an item of its own user": by_dummy & ~for_dummy & is_own,
            "is a dummy, and has ranks or costs": by_dummy & (market.rank + market.cost > 0),
        }.items():
            for agent in market.owner[options][:1]:
                raise InputError(f"{self.agents[agent]!r} {cause}")

    @classmethod
    def from_dicts(
        cls,
        preferences: Mapping[str, Sequence[str | Collection[str]]],
        endowments: Mapping[str, str | None],
        capacities: Mapping[str, int] | None = None,
        costs: Mapping[str, Amount] | None = None,
        *,
        priorities: PriorityLists | None = None,
    ) -> Self:
        """Make an instance from plain Python values.

        Args:
            preferences: each agent's choices, best first. A list within the list is a tie.
            endowments: what each agent holds. An agent left out, or with `None`, is a newcomer.
            capacities: seats by object. An object left out has as many seats as holders.
            costs: what it costs to move each agent; 1 for an agent left out.
            priorities: by object, its agents with the highest priority first; or one such list
                for all objects. A list within a list is a tie.

        Returns:
            The instance.

        Raises:
            InputError: with the agent and the cause of every fault.
        """
        # The readers import this module, so it can import them only when they are called.
        from mindist_bench.formats.in_memory import read_dicts

        instance = read_dicts(preferences, endowments, capacities or {}, costs or {}, priorities)
        return cls._from_base(instance)

    @classmethod
    def from_frame(
        cls,
        frame: "pd.DataFrame",
        capacities: "Mapping[str, int] | pd.DataFrame | None" = None,
        *,
        header_rows: int | None = None,
        agent_column: str | Sequence[str] | None = None,
        endowment_column: str | None = None,
        cost_column: str | None = None,
        choice_columns: str | Sequence[str] | None = None,
        grid: str | None = None,
        repeats: str | None = None,
        blank: str | Collection[str] | None = None,
        priorities: "PriorityLists | pd.DataFrame | None" = None,
        lists: str | None = None,
        within: str | None = None,
        occupied_column: str | None = None,
        unheld: str | None = None,
    ) -> Self:
        """Make an instance from a DataFrame in any layout that a file may have.

        Args:
            frame: the table. Its column labels count as the first row, unless they are 0, 1, 2, …
                and `header_rows` is given.
            capacities: a table `object,capacity`, or a dictionary as for `from_dicts`.
            priorities: a table `object,agent,rank`, or lists as for `from_dicts`.
            header_rows: how many rows the header has.
            agent_column: the label of the column that names the agents, or several to be joined.
            endowment_column: the label of the column with what they hold, or "" for none.
            cost_column: the label of the column with their moving costs, or "" for none.
            choice_columns: the labels of the choices, best first; with `grid`, those of the grid.
            grid: for a column per object, "ranks" if low is better, or "scores" if high is.
            repeats: "last" or "first": the row that counts where an agent has several.
            blank: a further word, or several, that means an empty cell.
            lists: "tied" if each agent's choices are all equal, or "ranked".
            within: the label of a column. Rows that differ in it are in separate markets.
            occupied_column: the column of `capacities` that counts the seats now taken.
            unheld: "full" if a wanted object that nobody holds or lists has no free seat.

        Returns:
            The instance.

        Raises:
            InputError: with the row and the cause of every fault.
        """
        from mindist_bench.formats.in_memory import read_frame

        instance = read_frame(
            frame,
            capacities,
            priorities,
            header_rows=header_rows,
            agent_column=agent_column,
            endowment_column=endowment_column,
            cost_column=cost_column,
            choice_columns=choice_columns,
            grid=grid,
            repeats=repeats,
            blank=blank,
            lists=lists,
            within=within,
            occupied_column=occupied_column,
            unheld=unheld,
        )
        return cls._from_base(instance)

    @classmethod
    def _from_base(cls, base: "Instance") -> Self:
        """Convert what a reader has built, in case the caller asked for a subclass."""
        if isinstance(base, cls):
            return base
        instance = cls(base.agents, base.objects, base.market, base.cost_decimals)
        return replace(instance, priorities=base.priorities) if base.priorities else instance

    @classmethod
    def from_market(cls, market: Market) -> Self:
        """Make an instance whose agents are named a0, a1, … and whose objects h0, h1, and so on.

        Args:
            market: the numbers.
        """
        agents = tuple(f"a{agent}" for agent in range(market.num_agents))
        return cls(agents, tuple(f"h{obj}" for obj in range(market.num_objects)), market)

    def __repr__(self) -> str:
        agents, objects = (len(names) - len(self.dummies) for names in (self.agents, self.objects))
        dummies = f", with {len(self.dummies):,} dummies" if self.dummies else ""
        priorities = "" if self.priorities is None else ", with priorities"
        return f"<Instance of {agents:,} agents and {objects:,} objects{dummies}{priorities}>"

    @cached_property
    def without_priorities(self) -> Self:
        """The same market, in which an allocation must be efficient and need not be stable."""
        return self if self.priorities is None else replace(self, priorities=None)

    @cached_property
    def is_real(self) -> BoolArray:
        """Whether each agent counts, as all do but a math trade's dummies."""
        is_real = np.ones(len(self.agents), dtype=bool)
        is_real[list(self.dummies)] = False
        is_real.flags.writeable = False
        return is_real

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers, the same on every machine. Names do not count."""
        market = self.market
        shape = [market.num_agents, market.num_objects, self.cost_decimals, *sorted(self.dummies)]
        digest = hashlib.sha256(json.dumps(shape).encode())
        for values in (market.capacity, market.start, market.target, market.rank, market.cost):
            digest.update(values.astype("<i8").tobytes())
        if (lists := self.priorities) is not None:
            columns = [lists.agent, lists.rank, *([] if lists.target is None else [lists.target])]
            digest.update(f"priorities {len(columns)}".encode())
            digest.update(np.concatenate(columns).astype("<i8").tobytes())
        return digest.hexdigest()[:16]

    @property
    def endowments(self) -> dict[str, str | None]:
        """What each real agent holds at the start; `None` for a newcomer."""
        held = name_assignment(self, self.market.endowment)
        return dict(compress(held.items(), self.is_real)) if self.dummies else held


def are_distinct(names: Collection[str]) -> bool:
    """Tell whether all names differ. Sorting a million hashes is faster than filling a set."""
    hashes = np.sort(np.fromiter(map(hash, names), np.int64, len(names)))
    return bool(np.diff(hashes).all()) or len(set(names)) == len(names)


def name_assignment(instance: Instance, assignment: IntArray) -> dict[str, str | None]:
    """Translate an assignment into the instance's names."""
    names = (None if obj == NOTHING else instance.objects[obj] for obj in assignment.tolist())
    return dict(zip(instance.agents, names, strict=True))
