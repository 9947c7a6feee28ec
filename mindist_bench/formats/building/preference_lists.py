"""Turning the agents' preference lists from names into flat arrays of numbers."""

from collections.abc import Sequence
from itertools import chain, repeat

import numpy as np

from mindist_bench.formats.building.records import AgentRecord
from mindist_bench.formats.faults import Faults, Place
from mindist_bench.formats.names import Names
from mindist_bench.problem.limits import require_within_limit
from mindist_bench.problem.market import NOTHING, IntArray

_ADVICE = " (an object that nobody holds needs an entry among the capacities)"
_UNKNOWN = NOTHING - 1

RepeatedChoice = tuple[Place, str, str]
"""The place, the agent and the object of a choice that is ranked for the second time."""


def number_lists(
    records: Sequence[AgentRecord],
    held: IntArray,
    objects: Names,
    faults: Faults,
    repeats: list[RepeatedChoice],
) -> tuple[IntArray, IntArray, IntArray]:
    """Build a market's `start`, `target` and `rank`. Repeated choices are appended to `repeats`.

    Strict lists of exact names, the usual case, are vectorised. The others are done one by one.
    """
    choices = [record.choices for record in records]
    lengths = np.fromiter(map(len, choices), np.int64, len(choices))
    require_within_limit(int(lengths.sum()), "ranked options", faults.source)
    numbers = map(objects.exact.get, chain.from_iterable(choices), repeat(_UNKNOWN))
    target = np.insert(np.fromiter(numbers, np.int64), np.cumsum(lengths), held)
    lengths += 1
    owner = np.repeat(np.arange(len(records)), lengths)
    rank = np.arange(len(target)) - np.repeat(np.cumsum(lengths) - lengths, lengths)

    is_irregular = np.array([record.tiers is not None for record in records])
    is_irregular[owner[target == _UNKNOWN]] = True
    span = len(objects.exact) - _UNKNOWN
    pairs = np.sort(owner * span + target - _UNKNOWN)
    is_irregular[pairs[1:][pairs[1:] == pairs[:-1]] // span] = True

    irregular = np.flatnonzero(is_irregular).tolist()
    if not irregular:
        return np.append(0, np.cumsum(lengths)), target, rank
    lists = [_irregular_list(records[i], int(held[i]), objects, faults, repeats) for i in irregular]
    was_plain = ~is_irregular[owner]
    lengths[irregular] = [len(wanted) for wanted, _ in lists]
    is_plain = np.repeat(~is_irregular, lengths)
    merged = np.empty((2, len(is_plain)), dtype=np.int64)
    for row, plain, pieces in zip(merged, (target, rank), zip(*lists, strict=True), strict=True):
        row[is_plain] = plain[was_plain]
        row[~is_plain] = np.fromiter(chain.from_iterable(pieces), np.int64)
    return np.append(0, np.cumsum(lengths)), merged[0], merged[1]


def _irregular_list(
    record: AgentRecord, held: int, objects: Names, faults: Faults, repeats: list[RepeatedChoice]
) -> tuple[list[int], list[int]]:
    """Convert to numbers a list that has ties, padding, other spellings or the endowment."""
    tier_of: dict[int, float] = {}
    for i, name in enumerate(record.choices):
        place = record.places[i] if record.places else record.place
        tier = record.tiers[i] if record.tiers else i
        if name not in objects.exact and objects.is_padding(name):
            continue
        obj = objects.find(name, faults, place, _ADVICE)
        if obj is None or tier > tier_of.get(held, tier):
            continue
        if tier_of.setdefault(obj, tier) != tier:
            repeats.append((place, record.agent, name))
    tier_of[held] = tier_of.pop(held, np.inf)
    dense = {tier: rank for rank, tier in enumerate(dict.fromkeys(tier_of.values()))}
    return list(tier_of), [dense[tier] for tier in tier_of.values()]
