"""Clauses against improving cycles, by vertex elimination on the graph of possible envy.

An object is eliminated by joining each arc into it with each arc out of it, at one clause per join.
Any cycle then shrinks to two arcs that contradict each other (Rankooh and Rintanen, "Propositional
encodings of acyclicity and reachability by using vertex elimination", arXiv:2105.12908). Joins
follow the arcs' directions, so a sparse market needs far fewer than ordering all neighbours would.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from mindist_bench.methods.rivals.model import Envy, RivalModel
from mindist_bench.problem.errors import TooLargeError
from mindist_bench.proofs.formula import MOST_CLAUSES

Arcs = set[tuple[int, bool]]
"""The arcs into or out of one object, each as its other end and whether it is strict."""


class EliminatedObject(NamedTuple):
    obj: int
    into: Arcs
    out_of: Arcs


def _elimination_order(envies: Iterable[Envy], most_joins: int) -> list[EliminatedObject]:
    """Order the objects greedily, so that the next is always the one with the fewest joins."""
    into: dict[int, Arcs] = defaultdict(set)
    out_of: dict[int, Arcs] = defaultdict(set)
    for held, wanted, is_strict in envies:
        out_of[held].add((wanted, is_strict))
        into[wanted].add((held, is_strict))

    def joins(obj: int) -> int:
        return len(into[obj]) * len(out_of[obj])

    queue = sorted((joins(obj), obj) for obj in {*into, *out_of})
    steps: dict[int, EliminatedObject] = {}
    total = 0
    while queue:
        needed, obj = heapq.heappop(queue)
        if obj in steps or needed != joins(obj):
            continue
        if (total := total + needed) > most_joins:
            raise TooLargeError(
                f"the model would have more than {most_joins:,} clauses; "
                "the method 'auto' needs no such model"
            )
        step = steps[obj] = EliminatedObject(obj, into.pop(obj), out_of.pop(obj))
        _bypass(obj, step.into, step.out_of, out_of)
        _bypass(obj, step.out_of, step.into, into)
        for other in {other for other, _ in step.into | step.out_of}:
            heapq.heappush(queue, (joins(other), other))
    return list(steps.values())


def _bypass(obj: int, near: Arcs, far: Arcs, arcs: dict[int, Arcs]) -> None:
    strict = {(other, True) for other, _ in far}
    for other, is_strict in near:
        arcs[other] |= strict if is_strict else far
        arcs[other] -= {(obj, True), (obj, False), (other, True), (other, False)}


def forbid_cycles(model: RivalModel, most_joins: int = MOST_CLAUSES) -> None:
    """Add the clauses that forbid improving cycles.

    An arc's literal compares two prices, so opposite arcs can share a variable.

    Raises:
        TooLargeError: more than `most_joins` joins are needed. The model is then unchanged.
    """
    steps = _elimination_order(model.envy_causes, most_joins)
    formula, has_ties = model.formula, model.market.has_ties
    cheaper: dict[tuple[int, int], int] = {}

    def arc(held: int, wanted: int, is_strict: bool) -> int:
        if not is_strict:
            return -arc(wanted, held, True)
        if (held, wanted) not in cheaper:
            cheaper[held, wanted] = formula.new_variable()
            if not has_ties:
                cheaper[wanted, held] = -cheaper[held, wanted]
        return cheaper[held, wanted]

    for envy, causes in model.envy_causes.items():
        literal = arc(*envy)
        for taken in causes:
            formula.add(-taken, literal)
    for obj, into, out_of in steps:
        onward = [(end, strict, arc(obj, end, strict)) for end, strict in sorted(out_of)]
        for origin, is_strict in sorted(into):
            first = arc(origin, obj, is_strict)
            for end, then_strict, second in onward:
                if origin != end:
                    formula.add(-first, -second, arc(origin, end, is_strict or then_strict))
                elif is_strict and then_strict and has_ties:
                    formula.add(-first, -second)
