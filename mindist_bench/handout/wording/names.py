"""How names are shown: with their users in a math trade, and safely on a page or in a plot."""

import re
from collections.abc import Callable
from dataclasses import replace

from mindist_bench.formats.names import UNPRINTABLE
from mindist_bench.problem.instance import Instance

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
