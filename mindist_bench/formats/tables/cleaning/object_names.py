"""Which words in a table are objects: `None` may be an empty cell, and `elm` may be `Elm`."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, compress, filterfalse
from operator import attrgetter

from mindist_bench.formats.building.records import AgentRecord
from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.names import (
    PADDING,
    compacted,
    has_blank_word,
    is_blank_word,
    normalise_all,
)
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.instance import are_distinct

ERROR_VALUE = re.compile(r"#[¡¿]?[A-ZÀ-ÞЀ-Я]{3,12}(?:/0)?[!?]|Err:\d{3}")
"""An error value such as `#REF!`, in any language: `#BEZUG!`, `#¡REF!`."""

DITTO_MARKS = frozenset({'"', "''", "”", "〃", "ditto", "asabove", "sameasabove"})
_MAYBE_BLANK = frozenset({"0", "-1", "new", "no"})


def resolve_objects(
    records: list[AgentRecord], stated: Collection[str], table: Table, options: TableOptions
) -> list[AgentRecord]:
    """Remove blank words from the records, and give each held object a single spelling.

    The names in the capacity table, `stated`, are objects whatever they look like.
    """
    faults = table.faults
    names = list(compacted(dict.fromkeys(filter(None, map(attrgetter("endowment"), records)))))
    suspects = _MAYBE_BLANK | DITTO_MARKS | options.blank_words
    has_blank_choice = has_blank_word(_choices(records), suspects)
    has_odd_endowment = has_blank_word(names, suspects) or ERROR_VALUE.search("".join(names))
    if not has_blank_choice and not has_odd_endowment and are_distinct(normalise_all(names)):
        return records
    held = set(names)
    if has_blank_choice:
        names += set(filterfalse(held.__contains__, _choices(records)))
    keys = dict(zip(names, normalise_all(names), strict=True))
    stated_keys = set(normalise_all(stated))
    placeholders = set(filter(ERROR_VALUE.fullmatch, held))
    placeholders.update(compress(keys, map(DITTO_MARKS.__contains__, keys.values())))
    _report_placeholders(records, placeholders.difference(stated), faults)
    blanks = _blanks(records, keys, held, stated_keys, faults, options)
    unstated = {name: keys[name] for name in held - blanks if keys[name] not in stated_keys}
    spelling = _merged_spellings(records, unstated, _has_written_headers(table))
    if spelling:
        pairs = [f"{quote(name)} as {quote(usual)}" for name, usual in sorted(spelling.items())]
        faults.note(f"read as one object: {', '.join(pairs[:5])}{', …' if pairs[5:] else ''}")
    spelling |= dict.fromkeys(blanks, "")
    return [_respelled(record, spelling) for record in records] if spelling else records


def _has_written_headers(table: Table) -> bool:
    """Tell whether the header row is exactly the one that we write."""
    texts = [header.text for header in table.headers if header.text != "cost"]
    return texts == ["agent", "endowment", *(f"choice{n}" for n in range(1, len(texts) - 1))]


def _choices(records: list[AgentRecord]) -> Iterator[str]:
    return chain.from_iterable(map(attrgetter("choices"), records))


def _report_placeholders(records: list[AgentRecord], suspects: set[str], faults: Faults) -> None:
    """Report each endowment that is a spreadsheet's error value or a ditto mark."""
    for record in records if suspects else ():
        if (name := record.endowment) in suspects:
            kind = "error" if ERROR_VALUE.fullmatch(name) else "ditto mark"
            faults.add(record.place, f"the endowment is the {kind} {name}")


def _blanks(
    records: list[AgentRecord],
    keys: Mapping[str, str],
    held: set[str],
    stated: set[str],
    faults: Faults,
    options: TableOptions,
) -> set[str]:
    """Find the names that stand for an empty cell."""
    declared = {name for name, key in keys.items() if key in options.blank_words}
    suspects = {name for name, key in keys.items() if key in _MAYBE_BLANK or is_blank_word(key)}
    suspects = {name for name in suspects - declared if keys[name] not in stated}
    if not suspects:
        return declared
    ranked = {keys[name] for name in _ranked_above_something(records, suspects | declared)}
    held_keys = {keys[name] for name in suspects & held}
    blanks, kept = set(), set()
    for name in suspects:
        key = keys[name]
        if key not in _MAYBE_BLANK:
            is_blank = key not in ranked or key not in held_keys
        else:
            is_blank = key in ("0", "-1") and key not in ranked | held_keys
        if is_blank:
            blanks.add(name)
        elif name in held and key not in ranked:
            kept.add(name)
    if newcomers := sorted(blanks & held):
        faults.note(
            f"an endowment of {quote_some(newcomers)} is read as none, so as a newcomer; "
            "if it is an object, list it among the capacities"
        )
    if padding := sorted(name for name in blanks - held if keys[name] not in PADDING):
        faults.note(f"a choice of {quote_some(padding)} is read as empty, since nobody holds it")
    for name in sorted(kept):
        faults.note(f"{quote(name)} is read as an object")
        faults.offer({f"if {quote(name)} means none": {"blank": name}})
    return blanks | declared


def _ranked_above_something(records: list[AgentRecord], suspects: set[str]) -> set[str]:
    """Find the suspects that someone ranks as high as a real choice, which padding never is."""
    found: set[str] = set()
    for record in records:
        if not suspects.isdisjoint(record.choices):
            tiers = record.tiers or range(len(record.choices))
            ranked = list(zip(record.choices, tiers, strict=True))
            last = max((tier for name, tier in ranked if name not in suspects), default=-1)
            found.update(name for name, tier in ranked if name in suspects and tier <= last)
    return found


def _merged_spellings(
    records: list[AgentRecord], held: Mapping[str, str], has_written_headers: bool
) -> dict[str, str]:
    """Map each endowment that is a variant in case or spaces to its most common spelling."""
    if len(set(held.values())) == len(held):
        return {}
    wanted = set(_choices(records))
    uses = Counter(held.values())
    variants = {name: key for name, key in held.items() if uses[key] > 1}
    apart: set[str] = set()
    mentions = Counter[str]()
    for record in records:
        listed = [name for name in dict.fromkeys(record.choices) if name in variants]
        mentions.update(listed)
        apart.update(key for key, n in Counter(variants[name] for name in listed).items() if n > 1)
        # An agent who lists a variant of its endowment may just be ranking that endowment.
        endowment = record.endowment
        for name in listed:
            is_deliberate = endowment in wanted or (
                has_written_headers and name == record.choices[0]
            )
            if name != endowment and variants[name] == variants.get(endowment) and is_deliberate:
                apart.add(variants[name])
    holders = Counter(record.endowment for record in records if record.endowment in variants)
    spellings = defaultdict(list)
    for name in sorted(holders, key=lambda name: (-mentions[name], -holders[name])):
        if variants[name] not in apart:
            spellings[variants[name]].append(name)
    return {name: usual for usual, *others in spellings.values() for name in others}


def _respelled(record: AgentRecord, spelling: Mapping[str, str]) -> AgentRecord:
    if record.endowment not in spelling and spelling.keys().isdisjoint(record.choices):
        return record
    names = [spelling.get(name, name) for name in record.choices]
    return record._replace(
        endowment=spelling.get(record.endowment, record.endowment),
        choices=list(filter(None, names)),
        tiers=record.tiers and list(compress(record.tiers, names)),
        places=record.places and list(compress(record.places, names)),
    )
