"""The ways in which a file could mean another market than the one that was solved."""

from collections import Counter

import numpy as np

from mindist_bench.formats.faults import quote
from mindist_bench.formats.names import count_of
from mindist_bench.formats.reading import Grouping, Reading
from mindist_bench.problem.market import NOTHING, IntArray, Market


def cautions(reading: Reading, assignment: IntArray) -> list[str]:
    """Write a sentence for each other reading of the file, with the flag that settles it."""
    found = []
    for one in reading.groupings:
        if count := _crossing_moves(reading.instance.market, assignment, one):
            found.append(
                f"{count_of(count, 'move')} cross{'es' * (count == 1)} the ignored column "
                f"{quote(one.header)}; if its values are separate markets, add {one.flags}"
            )
    return [*found, *reading.cautions]


def _crossing_moves(market: Market, assignment: IntArray, grouping: Grouping) -> int:
    """Count the moves to a seat that an agent of another group has left."""
    held = zip(market.endowment.tolist(), grouping.group, strict=True)
    before = Counter(pair for pair in held if pair[0] != NOTHING)
    objects = {obj for obj, _ in before}
    # A column such as the teacher of each section describes the objects, which the agents chose.
    if len(before) == len(objects) and 2 * len(objects) <= before.total():
        return 0
    gained = np.zeros(market.num_objects, dtype=np.int64)
    after = Counter(zip(assignment.tolist(), grouping.group, strict=True))
    for (obj, _), count in (after - before).items():
        if obj != NOTHING:
            gained[obj] += count
    return int(np.maximum(gained - market.free_seats, 0).sum())
