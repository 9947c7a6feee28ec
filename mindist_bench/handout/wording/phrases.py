"""Phrases that more than one output uses."""

from collections.abc import Sequence

from mindist_bench.problem.market import IntArray

STABILITY = "no agent prefers an object that has a free seat, or an occupant of lower priority"
MATRIX_LEGEND = "Each cell counts the agents who move from its row to its column."
# These stand in for the object that a newcomer leaves.
NEWCOMER, NEWCOMERS = "(newcomer)", "(newcomers)"
_MOST_NAMED = 4


def some_of(names: Sequence[str], numbers: IntArray, conjunction: str) -> str:
    """Join the names with these numbers into a short list: "Ann, Bo, Cy, Di and 3 more"."""
    shown = [names[number] for number in numbers[:_MOST_NAMED]]
    if len(numbers) > len(shown):
        shown.append(f"{len(numbers) - len(shown):,} more")
    return f" {conjunction} ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
