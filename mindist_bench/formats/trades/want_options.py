"""The options that a want-list file declares on its `#!` lines."""

import re
from dataclasses import dataclass, field

from mindist_bench.formats.faults import Faults, quote

_SWITCHES = {
    "ALLOW-DUMMIES": "allows_dummies",
    "CASE-SENSITIVE": "is_case_sensitive",
    "REQUIRE-COLONS": "requires_colons",
    "REQUIRE-USERNAMES": "requires_users",
}
_STEPS = {"SMALL-STEP": "small_step", "BIG-STEP": "big_step"}
_SCHEME = re.compile("(LINEAR|TRIANGLE|SQUARE|SCALED|EXPLICIT)-PRIORITIES")
# These steer the output, or the choice among equally large trades, in TradeMaximizer and its forks.
_HARMLESS = re.compile(
    "SHOW-(MISSING|WANTS|TRADES|ELAPSED-TIME)|HIDE-(LOOPS|SUMMARY|NONTRADES|ERRORS|REPEATS|STATS)"
    "|SORT-BY-ITEM|VERBOSE|SHRINK-VERBOSE|DEBUG|REQUIRE-OFFICIAL-NAMES"
    "|(ITERATIONS|SEED|SHRINK|METRIC)=.+|NONTRADE-COST=1000000000"
)


@dataclass
class TradeOptions:
    """The options of a math trade, which start as TradeMaximizer's defaults."""

    allows_dummies: bool = False
    is_case_sensitive: bool = False
    requires_colons: bool = False
    requires_users: bool = False
    scheme: str = "LINEAR"
    small_step: int = 1
    big_step: int = 9
    ignored: list[str] = field(default_factory=list)

    def declare(self, word: str, faults: Faults, line: int) -> None:
        option = word.upper()
        name, _, value = option.partition("=")
        if option in _SWITCHES:
            setattr(self, _SWITCHES[option], True)
        elif scheme := _SCHEME.fullmatch(option):
            self.scheme = scheme[1]
        elif name in _STEPS and re.fullmatch("[0-9]{1,9}", value):
            setattr(self, _STEPS[name], int(value))
        elif name in _STEPS:
            faults.add(line, f"the option {quote(word)} needs a whole number, as in {name}=1")
        elif _HARMLESS.fullmatch(option):
            self.ignored.append(word)
        elif name == "NONTRADE-COST":
            cause = "it forbids loops by their mean priority"
            faults.add(line, f"the option {quote(word)} is not supported: {cause}")
        else:
            faults.add(line, f"the option {quote(word)} is unknown, and may change the meaning")

    def key(self, name: str) -> str:
        """Make the key that all spellings of an item's or a user's name share."""
        return name if self.is_case_sensitive else name.casefold()

    def priority(self, rank: int, wants: int) -> int:
        """Compute a want's priority.

        Only the order matters, which only SCALED's rounding changes.
        """
        return (rank - 1) * 2520 // wants if self.scheme == "SCALED" else rank
