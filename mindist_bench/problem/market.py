"""An instance without its names: all that a method may see."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mindist_bench.problem.errors import InputError

IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

NOTHING = -1
"""The object of an agent who has none."""

MAX_TOTAL_COST = 10**15
"""The largest total cost. Totals below it are exact as floats, which MILP solvers and JSON need."""


def _frozen(values: IntArray) -> IntArray:
    values.flags.writeable = False
    return values


@dataclass(frozen=True, eq=False)
class Market:
    """Agents and objects numbered from 0, and the agents' options in flat, read-only arrays.

    Agent `i` has the options `start[i]:start[i + 1]`, best first. The last is its endowment,
    which is `NOTHING` (-1) for a newcomer, so every option is individually rational.
    An assignment is an array with one object, or `NOTHING`, per agent.

    Attributes:
        capacity: the seats of each object.
        start: where each agent's options begin, and at the end their total number.
        target: the object of each option.
        rank: the tier of each option, from 0; options in one tier are tied.
        cost: the whole, non-negative cost of each option. Methods minimise the sum.
    """

    capacity: IntArray
    start: IntArray
    target: IntArray
    rank: IntArray
    cost: IntArray

    def __post_init__(self) -> None:
        for field in fields(self):
            values = np.array(getattr(self, field.name), dtype=np.int64)
            object.__setattr__(self, field.name, _frozen(values))
        self._validate_lists()
        self._validate_seats_and_costs()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.capacity, self.start, self.target, self.rank, self.cost)

    @classmethod
    def from_lists(
        cls,
        capacity: IntArray,
        start: IntArray,
        target: IntArray,
        rank: IntArray | None = None,
        move_cost: IntArray | None = None,
    ) -> Self:
        """Make a market in which staying is free.

        Args:
            capacity: the seats of each object.
            start: where each agent's options begin, and at the end their total number.
            target: the object of each option, best first. Each agent's last is its endowment.
            rank: the tier of each option. By default the lists are strict.
            move_cost: the moving cost of each agent. By default it is 1.

        Raises:
            InputError: the arrays do not describe a market.
        """
        lengths = np.diff(start)
        if rank is None:
            rank = np.arange(len(target)) - np.repeat(start[:-1], lengths)
        cost = np.ones_like(target) if move_cost is None else np.repeat(move_cost, lengths)
        cost[start[1:] - 1] = 0
        return cls(capacity, start, target, rank, cost)

    @property
    def num_agents(self) -> int:
        """How many agents there are."""
        return len(self.start) - 1

    @property
    def num_objects(self) -> int:
        """How many objects there are."""
        return len(self.capacity)

    @property
    def num_options(self) -> int:
        """The total length of the agents' lists, with the endowments."""
        return len(self.target)

    @property
    def agents(self) -> range:
        """The agents' numbers, from 0."""
        return range(self.num_agents)

    @property
    def objects(self) -> range:
        """The objects' numbers, from 0."""
        return range(self.num_objects)

    def options(self, agent: int) -> list[int]:
        """List the objects that `agent` accepts, best first. The last is its endowment, or -1.

        Args:
            agent: the agent's number.
        """
        return list(self._option_numbers[agent])

    def applicants(self, obj: int) -> list[int]:
        """List the agents who accept the object `obj`, its holders included.

        Args:
            obj: the object's number.
        """
        return list(self._applicants[obj])

    def holders(self, obj: int) -> list[int]:
        """List the agents whose endowment is the object `obj`.

        Args:
            obj: the object's number.
        """
        return [agent for agent in self._applicants[obj] if self.endowment[agent] == obj]

    def cost_of(self, agent: int, obj: int) -> int:
        """Return what it costs to give `agent` the object `obj`, which must be on its list.

        Args:
            agent: the agent's number.
            obj: the object's number.

        Raises:
            KeyError: the object is not on the agent's list.
        """
        return int(self.cost[self._option_numbers[agent][obj]])

    def rank_of(self, agent: int, obj: int) -> float:
        """Return the tier of `obj` in the list of `agent`, from 0, or infinity if unlisted.

        Args:
            agent: the agent's number.
            obj: the object's number.
        """
        option = self._option_numbers[agent].get(obj)
        return math.inf if option is None else int(self.rank[option])

    def prefers(self, agent: int, obj: int, other: int) -> int:
        """Return 1 if `agent` likes `obj` strictly better than `other`, and otherwise 0.

        The result is a number, as Pyomo takes no bool.

        Args:
            agent: the agent's number.
            obj: the object's number.
            other: the number of the object that it is compared with.
        """
        return int(self.rank_of(agent, obj) < self.rank_of(agent, other))

    @cached_property
    def _option_numbers(self) -> list[dict[int, int]]:
        target, spans = self.target.tolist(), pairwise(self.start.tolist())
        return [{target[option]: option for option in range(*span)} for span in spans]

    @cached_property
    def _applicants(self) -> list[list[int]]:
        applicants: list[list[int]] = [[] for _ in range(self.num_objects + 1)]
        for agent, obj in zip(self.owner.tolist(), self.target.tolist(), strict=True):
            applicants[obj].append(agent)
        return applicants

    @cached_property
    def owner(self) -> IntArray:
        """The agent of each option."""
        return _frozen(np.repeat(np.arange(self.num_agents), np.diff(self.start)))

    @cached_property
    def home(self) -> IntArray:
        """The option by which each agent stays."""
        return _frozen(self.start[1:] - 1)

    @cached_property
    def endowment(self) -> IntArray:
        """The object that each agent holds at the start, or -1. This is an assignment too."""
        return _frozen(self.target[self.home])

    @cached_property
    def free_seats(self) -> IntArray:
        """The seats of each object that nobody holds at the start."""
        held = self.endowment[self.endowment != NOTHING]
        return _frozen(self.capacity - np.bincount(held, minlength=self.num_objects))

    @cached_property
    def least_costs(self) -> IntArray:
        """The cost of each agent's cheapest option."""
        return _frozen(np.minimum.reduceat(self.cost, self.start[:-1]))

    @cached_property
    def highest_total_cost(self) -> float:
        """The total if every agent took its most expensive option."""
        return float(np.maximum.reduceat(self.cost, self.start[:-1]).sum(dtype=float))

    @cached_property
    def is_move(self) -> BoolArray:
        """Whether each option leads away from the endowment."""
        return np.not_equal(np.arange(self.num_options), self.home[self.owner])

    @cached_property
    def is_gain(self) -> BoolArray:
        """Whether each option is strictly better than the endowment."""
        return np.less(self.rank, self.rank[self.home][self.owner])

    @cached_property
    def has_ties(self) -> bool:
        """Whether some agent ranks two of its options equal."""
        return bool(np.any(self.rank[self.home] != np.diff(self.start) - 1))

    @property
    def has_newcomers(self) -> bool:
        """Whether some agent holds nothing at the start."""
        return bool(np.any(self.endowment == NOTHING))

    @property
    def has_free_seats(self) -> bool:
        """Whether some seat has no holder at the start."""
        return bool(self.free_seats.any())

    def chosen_options(self, assignment: IntArray) -> IntArray:
        """Find the option that each agent takes in `assignment`, which must hurt nobody.

        Args:
            assignment: the number of each agent's object, or -1 for none.
        """
        return np.flatnonzero(self.target == assignment[self.owner])

    def total_cost(self, assignment: IntArray) -> int:
        """Add up the costs of the options taken in `assignment`, which must hurt nobody.

        Args:
            assignment: the number of each agent's object, or -1 for none.
        """
        return int(self.cost[self.chosen_options(assignment)].sum())

    def _validate_lists(self) -> None:
        start, target = self.start, self.target
        if len(start) == 0 or start[0] != 0 or start[-1] != len(target):
            raise InputError("start must run from 0 to the number of options")
        if not len(target) == len(self.rank) == len(self.cost):
            raise InputError("target, rank and cost must have one entry per option")
        if np.any(np.diff(start) < 1):
            raise InputError("every agent's list must end with its endowment")
        if np.any((target < NOTHING) | (target >= self.num_objects)):
            raise InputError("an option names an object that does not exist")
        step = np.delete(np.diff(self.rank), self.home[:-1])
        if self.rank[start[:-1]].any() or np.any((step < 0) | (step > 1)):
            raise InputError("ranks must start at 0 and rise by 0 or 1 along each list")
        empty = np.flatnonzero(target == NOTHING)
        agent = self.owner[empty]
        tied = (empty > start[agent]) & (self.rank[empty] == self.rank[empty - 1])
        if np.any(empty != self.home[agent]) or tied.any():
            raise InputError("having nothing can only be a list's last option, tied with no other")
        pairs = np.sort(self.owner * (self.num_objects + 1) + target)
        if np.any(pairs[1:] == pairs[:-1]):
            raise InputError("an agent lists an object twice")

    def _validate_seats_and_costs(self) -> None:
        if np.any(self.free_seats < 0):
            raise InputError("an object has more holders than seats")
        if np.any(self.cost < 0):
            raise InputError("option costs must not be negative")
        if self.highest_total_cost > MAX_TOTAL_COST:
            raise InputError(
                "the costs need more than 15 digits to add up exactly; "
                "round them or use a larger unit"
            )
