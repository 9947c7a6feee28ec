"""Matching names that differ only in case or spaces, and recognising words for an empty cell."""

import re
import unicodedata
from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Iterable
from difflib import SequenceMatcher, get_close_matches
from functools import cached_property

from mindist_bench.formats.faults import Faults, Place, quote, quote_some

PADDING = frozenset({"na", "n/a", "#n/a", "null", "none", "nan", "-", "–", "—"})
"""What people and programs put into a cell that they mean to leave empty."""

BLANK_WORDS = PADDING | {
    *("n.a.", "n.a", "<na>", "nil", "--", "---", ".", "(none)", "(blank)", "(empty)", "\\n"),
    *("nothing", "newcomer", "unassigned", "waitlist", "waitlisted", "waitinglist", "homeless"),
    *("?", "??", "???", "tba", "tbc", "tbd", "unknown", "/", "_"),
    *("kein", "keine", "keiner", "keins", "k.a.", "aucun", "aucune", "néant", "geen"),
    *("ninguno", "ninguna", "nessuno", "nessuna", "nenhum", "nenhuma", "нет", "无", "なし", "없음"),
    *("#nv", "#n/d", "#n/b"),  # #N/A in other languages
}
"""A wider set of words for an empty cell. It is safe only for tables that people have typed."""

_BLANK_PHRASE = re.compile(
    r"(?:none|n/a)(?:[(,:–-].*|ofthe.*|yet)|i(?:donot|don.?t)(?:currently)?have.*"
    r"|not(?:yet|currently)?(?:applicable|assigned|allocated|housed|placed)(?:yet)?"
    r"|no(?:current|other|further|second|third|2nd|3rd)?"
    r"(?:choice|preference|room|flat|home)s?(?:yet)?"
)

YES = frozenset({"1", "x", "y", "yes", "true", "*", "✓", "✔"})
NO = frozenset({"", "0", "n", "no", "false", *PADDING})
TIE = "|"
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile(r"[\s\u200b\u2060\ufeff]+")
_WHOLE_FLOAT = re.compile(r"(?<![^\0])(-?\d+)\.0(?![^\0])")
_ORNAMENT = re.compile(r"[\u0300-\u036f]|(?<=[^\W\d])[.'-](?![\0.'-]|$)")
_NEIGHBOURS = 250
_COMPARED_CHARACTERS = 80
_LEAST_SIMILARITY = 0.6


def normalise(name: str) -> str:
    """Make the key that all spellings of a name share, whatever their case and spaces."""
    key = unicodedata.normalize("NFC", name).casefold().replace("\u2019", "'")
    return _without_point_zero(_INVISIBLE.sub("", key))


def _without_point_zero(keys: str) -> str:
    """Turn 12.0, which pandas writes in a column with gaps, into 12. NUL may join several keys."""
    return _WHOLE_FLOAT.sub(r"\1", keys) if ".0\0" in keys or keys.endswith(".0") else keys


def normalise_all(names: Collection[str]) -> list[str]:
    """Apply `normalise` to every name, several times faster than one by one."""
    keys = _normalise_joined(names).split("\0")
    return keys if len(keys) == len(names) else [normalise(name) for name in names]


def _normalise_joined(names: Iterable[str]) -> str:
    joined = "\0".join(names)
    if joined.isascii():
        return _without_point_zero("".join(joined.lower().split()))
    return normalise(joined)


def without_accents(keys: list[str]) -> list[str]:
    """Drop from normalised names the accents, and the dots and hyphens between their parts."""
    letters = _ORNAMENT.sub("", unicodedata.normalize("NFKD", "\0".join(keys)))
    return bare if len(bare := letters.split("\0")) == len(keys) else keys


def compacted(names: Collection[str]) -> tuple[str, ...]:
    """Copy names so that they lie together in memory, as scattered ones each cost a cache miss."""
    copies = "\0".join(names).split("\0")
    return tuple(copies if len(copies) == len(names) else names)


def is_blank_word(key: str) -> bool:
    """Tell whether a normalised cell is a word or a phrase that stands for an empty cell."""
    return key in BLANK_WORDS or bool(_BLANK_PHRASE.fullmatch(key))


def has_blank_word(names: Iterable[str], further_keys: Iterable[str]) -> bool:
    """Tell whether any name is a blank word or in `further_keys`, by one quick search."""
    words = map(re.escape, BLANK_WORDS.union(further_keys))
    pattern = "|".join([*words, _BLANK_PHRASE.pattern])
    return bool(re.search(f"\0(?:{pattern})\0", f"\0{_normalise_joined(names)}\0"))


class Names:
    """An index that finds the number of an agent or an object by its name, in any spelling."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self.kind = kind
        self.exact = {name: number for number, name in enumerate(names)}

    @cached_property
    def spellings(self) -> dict[str, list[str]]:
        spellings = defaultdict(list)
        for name in self.exact:
            spellings[normalise(name)].append(name)
        return dict(spellings)

    def matches(self, typed: str) -> list[str]:
        return [typed] if typed in self.exact else self.spellings.get(normalise(typed), [])

    def is_padding(self, typed: str) -> bool:
        return normalise(typed) in PADDING and not self.matches(typed)

    def find(self, typed: str, faults: Faults, place: Place, advice: str = "") -> int | None:
        """Return the number of the only name that matches, or record a fault and return None."""
        matches = self.matches(typed)
        if len(matches) == 1:
            return self.exact[matches[0]]
        if matches:
            cause = f"{quote(typed)} fits {len(matches)} {self.kind}s: {quote_some(matches)}"
        else:
            cause = f"unknown {self.kind} {quote(typed)}"
            if self.exact and not faults.full:
                cause += f"; the nearest known name is {quote(self._nearest(typed)[0])}"
            cause += advice
        faults.add(place, cause)
        return None

    @cached_property
    def _alphabetical(self) -> list[str]:
        return sorted(self.spellings)

    def likely_meant(self, typed: str) -> str | None:
        """Find the known name of which this unknown one is probably a misspelling.

        It must be nearer to that name than the other known names are. So `Section D` is no slip
        among `Section A` and `Section B`, and neither is a name with another number.
        """
        for name in self._nearest(typed) if self.exact else ():
            usual = max((_similarity(name, one) for one in self._nearest(name, 2)[1:]), default=0)
            has_same_numbers = re.findall(r"\d+", typed) == re.findall(r"\d+", name)
            if has_same_numbers and _similarity(name, typed) > max(usual, _LEAST_SIMILARITY):
                return name
        return None

    def _nearest(self, typed: str, count: int = 1) -> list[str]:
        key = normalise(typed)[:_COMPARED_CHARACTERS]
        # Comparing with a million names would take minutes.
        first = max(0, bisect(self._alphabetical, key) - _NEIGHBOURS)
        first = min(first, max(0, len(self._alphabetical) - 2 * _NEIGHBOURS))
        near = self._alphabetical[first : first + 2 * _NEIGHBOURS]
        shortened = {name[:_COMPARED_CHARACTERS]: name for name in near}
        found = get_close_matches(key, shortened, n=count, cutoff=0)
        return [self.spellings[shortened[name]][0] for name in found]


def _similarity(name: str, other: str) -> float:
    keys = (normalise(one)[:_COMPARED_CHARACTERS] for one in (name, other))
    return SequenceMatcher(None, next(keys), next(keys)).ratio()


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def cell_text(value: object) -> str:
    """Format a cell's value as its owner would write it: 12, not 12.0."""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.15g}"
    return "" if value is None else str(value).strip()
