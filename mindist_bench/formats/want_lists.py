"""Math-trade want lists: one line per item, `OWNED WANT WANT …`, best first."""

import re

from mindist_bench.problem.intake.builder import Entry, Parts, Seats, build
from mindist_bench.problem.intake.faults import Faults, quote, quote_some

_USER = re.compile(r"\([^)]*\)")


def parse_want_lists(text: str, faults: Faults, seats: Seats | None) -> Parts:
    """Each item is an object and the agent who offers it. Letter case does not count."""
    faults = faults.of(faults.source, "line")
    lines, official = _item_lines(text, faults)
    spelling: dict[str, str] = {}
    for name in [*(words[0] for _, words in lines), *official]:
        spelling.setdefault(name.casefold(), name)
    entries, repeated = [], []
    for number, words in lines:
        item, *wants = (spelling.get(word.casefold(), word) for word in words)
        if item.startswith("%"):
            faults.add(number, f"{quote(item)} is a dummy item, and those are not supported")
        if len(set(wants)) < len(wants):
            repeated.append(item)
        entries.append(Entry(number, item, item, list(dict.fromkeys(wants))))
    offered = {entry.agent for entry in entries}
    entries += [
        Entry("the official names", item, item, [])
        for item in spelling.values()
        if item not in offered
    ]
    parts = build(entries, faults, seats)
    if repeated:
        faults.note(f"a repeated want counts at its first place, for {quote_some(repeated, 3)}")
    return parts


def _item_lines(text: str, faults: Faults) -> tuple[list[tuple[int, list[str]]], list[str]]:
    lines, official, options = [], [], []
    in_official_names = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#!"):
            options += line[2:].split()
        elif line.upper() in ("!BEGIN-OFFICIAL-NAMES", "!END-OFFICIAL-NAMES"):
            in_official_names = line.upper().startswith("!BEGIN")
        elif line and not line.startswith("#"):
            user = _USER.match(line)
            words = re.sub("[:;]", " ", line[user.end() if user else 0 :]).split()
            if not words:
                faults.add(number, "the line offers no item")
            elif in_official_names:
                official.append(words[0])
            else:
                lines.append((number, words))
    if options:
        faults.note(f"ignored TradeMaximizer options: {quote_some(options)}")
    return lines, official
