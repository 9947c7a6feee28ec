"""The phrases that the outputs share, and how names are shown in them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from mindist_bench.formats.names import UNPRINTABLE
from mindist_bench.problem.instance import Instance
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


ISOLATE, END_ISOLATE = "\u2068", "\u2069"

# A name that already looks escaped is escaped again, so that different names stay different.
_TO_ESCAPE = re.compile(f"{UNPRINTABLE.pattern}|[\u2028-\u202e\u2066-\u2069]|⟨(?=U\\+)")
_RIGHT_TO_LEFT = re.compile(
    "[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)


def labeller(instance: Instance) -> Callable[[str], str]:
    """Make a function that adds the user to the name of a math trade's real item: "7-GO (Ann)"."""
    labels = {
        instance.agents[item]: f"{instance.agents[item]} ({user})"
        for item, user in enumerate(instance.users)
        if user and item not in instance.dummies
    }
    return lambda name: labels.get(name, name)


def with_safe_names(instance: Instance) -> Instance:
    """Apply `safe_name` to all names. The instance itself is returned if none needs it."""
    everything = "".join([*instance.agents, *instance.objects, *instance.users])
    if not _TO_ESCAPE.search(everything) and not _RIGHT_TO_LEFT.search(everything):
        return instance
    agents, objects, users = (
        tuple(map(safe_name, names))
        for names in (instance.agents, instance.objects, instance.users)
    )
    return replace(instance, agents=agents, objects=objects, users=users)


def safe_name(name: str) -> str:
    """Escape control characters, and isolate right-to-left names, which could change places."""
    name = _TO_ESCAPE.sub(lambda found: f"⟨U+{ord(found[0]):04X}⟩", name)
    return f"{ISOLATE}{name}{END_ISOLATE}" if _RIGHT_TO_LEFT.search(name) else name
