"""The objective as a lower bound plus weighted *cost literals*, which are paid when true.

Each reformulation raises the bound, and leaves the cost of every assignment as it was.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from mindist_bench.search.maxsat.counters import Counter, count
from mindist_bench.search.maxsat.encoding import Encoding


class Reformulation:
    """An objective of the form `bound` plus the weights of the true cost literals, active or not.

    Attributes:
        weights: the weight of each active cost literal.
    """

    def __init__(self, encoding: Encoding) -> None:
        self._formula, self.bound = encoding.formula, encoding.base
        self.weights: dict[int, int] = {}
        self._next_digit: dict[int, tuple[int, int]] = {}
        self._depth: dict[int, int] = {}
        self._object: dict[int, int] = {}
        self._inputs: dict[int, Sequence[int]] = {}
        for counter, weight, obj in encoding.terms:
            self._object.update(dict.fromkeys(counter, obj))
            self._activate(counter, weight)

    def size(self, core: Sequence[int]) -> int:
        """Measure a core, where a counter's digit also counts all that was paid beneath it."""
        return len(core) + sum(self._depth.get(literal, 0) for literal in core)

    def remaining_costs(self) -> dict[int, int]:
        """Return the weights of all cost literals, active or not."""
        weights = self.weights.copy()
        for literal, weight in self._next_digit.values():
            weights[literal] = weights.get(literal, 0) + weight
        return weights

    def remaining_counters(self) -> Iterator[tuple[Counter, frozenset[int]]]:
        """Yield the remaining costs as unary counters, each with the objects that it concerns."""
        for first, weight in self.weights.items():
            literal, counter = first, [first] * weight
            while literal in self._next_digit:
                literal, its_weight = self._next_digit[literal]
                counter += [literal] * its_weight
            yield counter, self._objects_beneath(first)

    def _objects_beneath(self, literal: int) -> frozenset[int]:
        reached, waiting = {literal}, [literal]
        while waiting:
            fresh = set(self._inputs.get(waiting.pop(), ())) - reached
            reached |= fresh
            waiting += fresh
        return frozenset(self._object[one] for one in reached if one in self._object)

    def pay_one_of(self, core: list[int], cutoff: int) -> None:
        """Pay for one literal of the core, and add a counter that charges for further ones."""
        weight, depth = self._pay(core, 1), self.size(core) - len(core)
        self._formula.add(core)
        affordable = max(0, cutoff - self.bound) // weight
        counter = count(self._formula, core, affordable + 2, exact=False)[1:]
        self._depth.update((digit, depth + more) for more, digit in enumerate(counter, 1))
        self._inputs.update(dict.fromkeys(counter, core))
        self._activate(counter, weight)

    def pay_all_but_one_of(self, clique: list[int]) -> None:
        weight, all_paid = self._pay(clique, len(clique) - 1), self._formula.new()
        self._formula.add([all_paid, *(literal ^ 1 for literal in clique)])
        self._depth[all_paid], self._inputs[all_paid] = len(clique) - 1, clique
        self._activate([all_paid], weight)

    def harden(self, cutoff: int) -> None:
        """Forbid the cost literals that no assignment below the cutoff can afford."""
        gap = cutoff - self.bound
        for literal in [literal for literal, weight in self.weights.items() if weight >= gap]:
            self._formula.add([literal ^ 1])
            del self.weights[literal]

    def _activate(self, counter: Counter, weight: int) -> None:
        """Activate a counter's first digit. Each later digit waits until the one before is paid."""
        if counter:
            self.weights[counter[0]] = self.weights.get(counter[0], 0) + weight
        for digit, following in pairwise(counter):
            self._next_digit[digit] = following, weight

    def _pay(self, literals: Sequence[int], certain: int) -> int:
        """Move into the bound what `certain` of these literals must cost. Return their weight."""
        weight = min(self.weights[literal] for literal in literals)
        for literal in literals:
            self.weights[literal] -= weight
            if self.weights[literal] == 0:
                del self.weights[literal]
            if literal in self._next_digit:
                following, its_weight = self._next_digit.pop(literal)
                self.weights[following] = its_weight
        self.bound += certain * weight
        return weight
