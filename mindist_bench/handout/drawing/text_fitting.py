"""Fitting names into a given width, without knowing which font the reader's machine will use."""

import re
import unicodedata
from functools import cache

from mindist_bench.handout.wording import END_ISOLATE, ISOLATE

_MOST_LINES = 4
_WORD = re.compile(r"[^\s-]*[\s-]|[^\s-]+")


def text_width(text: str, size: float) -> float:
    """Estimate a text's width in DejaVu Sans, which is wider than the other common fonts."""
    return size * sum(map(_character_width, text))


@cache
def _character_width(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    letter = unicodedata.normalize("NFD", character)[0]
    if unicodedata.east_asian_width(letter) in "WF" or letter in "mMW@%…—ÆŒæœЖШЩЮМФжшщюф":
        return 1.05
    if letter in " fijlrtI.,:;'!|()-/":
        return 0.38
    return 0.8 if letter.isupper() or letter in "w#&+<=>^~" or letter > "\u08ff" else 0.64


def wrapped(name: str, size: float, width: float) -> list[str]:
    """Break a name into lines, between words if possible. A very long name loses its middle."""
    lines = [""]
    for word in _WORD.findall(shortened(name, size, (_MOST_LINES - 1) * width)):
        for piece in [word] if text_width(word.rstrip(), size) <= width else word:
            if text_width((lines[-1] + piece).rstrip(), size) > width:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


def shortened(name: str, size: float, width: float) -> str:
    """Cut out the middle to fit one line, as similar names often differ only in the last word."""
    name = " ".join(name.replace(ISOLATE, "").replace(END_ISOLATE, "").split())
    line, kept = name, min(len(name) // 2, int(width / size * 2))
    while text_width(line, size) > width and kept > 0:
        line, kept = f"{name[:kept]}…{name[-kept:]}", kept - 1
    return line
