"""A file's bytes as text, in whatever encoding it was saved."""

import codecs
import re
from itertools import islice
from pathlib import Path

from mindist_bench.formats.faults import Faults, quote
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.limits import require_within_limit

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
WORKBOOK_MARKS = b"PK\x03\x04", COMPOUND_FILE
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_WESTERN = "cp1252"
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_EAST_ASIAN_CODE_PAGES = ["cp932", "gbk", "cp949", "cp950"]
# Other alphabets, read as Western, give runs of accented letters and symbols inside words.
_NOT_WESTERN = re.compile("[^ -~]{3}|[A-Za-z][£¥¹³¼¾¿¯¡¦¨¬¶][A-Za-z]")
_UTF8_ACCENT = re.compile(rb"[A-Za-z]\xc3[\x9f-\xbf][a-z,;\t\r\n]")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\xff]*")
_SAMPLE_WORDS = 5000


def read_bytes(path: Path) -> bytes:
    try:
        require_within_limit(path.stat().st_size, "bytes", str(path))
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None


def read_text(path: Path, encoding: str | None = None) -> str:
    return decode(read_bytes(path), str(path), encoding)


def decode(data: bytes, source: str, encoding: str | None = None) -> str:
    """Decode a file, with a line feed for every line end.

    A byte-order mark overrides `encoding`.
    """
    faults = Faults(source, "line")
    encoding = unicode_encoding(data) or encoding or _guessed_encoding(data, faults)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{source}: there is no text encoding {quote(encoding)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise faults.error(line, f"the text is not valid {encoding}; save it as UTF-8") from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise faults.error(text.count("\n", 0, text.index("\0")) + 1, "this is not a text file")
    return text


def unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:400]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(odd - even) > len(sample) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guessed_encoding(data: bytes, faults: Faults) -> str:
    try:
        data.decode()
    except UnicodeDecodeError:
        pass
    else:
        return "utf-8"
    if b"\0" in data or _UTF8_ACCENT.search(data):
        # This is binary or damaged UTF-8. A code page would silently garble its valid lines.
        return "utf-8"
    words = [word[0] for word in islice(_FOREIGN_WORD.finditer(data), _SAMPLE_WORDS)]
    encoding = _code_page(b" ".join(words))
    example = words[0].decode(encoding, "replace")
    faults.note(
        f"not UTF-8, so read as {encoding}, which gives {quote(example)}. "
        "If that is garbled, name the encoding (--encoding)"
    )
    return encoding


def _code_page(sample: bytes) -> str:
    western = sample.decode(_WESTERN, "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_OTHER_CODE_PAGES, *_EAST_ASIAN_CODE_PAGES]).best()
    return _WESTERN if best is None else best.encoding
