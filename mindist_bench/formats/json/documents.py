"""Parsing our JSON files, each of which is one object with a `format` and a `version`."""

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any, TextIO

from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.sheets.scanning import Totals, chunks
from mindist_bench.problem.errors import InputError

_NAME_KEY = re.compile(r'"name"\s*:')


def looks_like_json(text: str) -> bool:
    return text[:1000].lstrip().startswith("{")


def count_json(file: TextIO, members: str) -> Totals:
    """Count the named agents, and as `members` the keys between one brace and the next."""
    agents = keys = 0
    for chunk in chunks(file):
        agents += len(_NAME_KEY.findall(chunk))
        # Only the keys at a chunk's ends can belong to a long run.
        keys += _count_keys(chunk.partition("{")[0].partition("}")[0])
        yield from [("agents", agents), (members, keys)]
        if (brace := max(chunk.rfind("{"), chunk.rfind("}"))) >= 0:
            keys = _count_keys(chunk[brace:])


def _count_keys(text: str) -> int:
    return text.count('":') - text.count('\\":')


def parse_json_object(text: str, source: str) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(members := dict(pairs)) < len(pairs):
            repeated = (key for key, uses in Counter(key for key, _ in pairs).items() if uses > 1)
            raise InputError(f"{source}: the key {quote_some(repeated)} appears twice in an object")
        return members

    try:
        document = json.loads(text, object_pairs_hook=without_repeats, parse_float=_exact)
    except json.JSONDecodeError as error:
        raise Faults(source, "line").error(error.lineno, f"not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError, RecursionError):
        raise InputError(f"{source}: the JSON has a huge number or too deep nesting") from None
    if not isinstance(document, dict):
        raise InputError(f"{source}: the JSON must be one object, in braces")
    return document


def _exact(literal: str) -> Decimal:
    """Parse 1.10 as it is typed, but drop the binary noise of 0.30000000000000004."""
    number = Decimal(literal)
    return number if len(literal) <= 16 else Decimal(f"{number:.15g}")


def require_format(document: dict[str, Any], name: str, version: int, source: str) -> None:
    if document.get("format") != name:
        found = quote(document["format"]) if "format" in document else "missing"
        raise InputError(f'{source}: "format" is {found}; it must be "{name}"')
    found_version = document.get("version")
    if type(found_version) is not int or found_version < 1:
        raise InputError(f'{source}: "version" must be a whole number, such as {version}')
    if found_version > version:
        raise InputError(
            f"{source}: version {found_version} of {name} is newer than this release, "
            f"which reads up to version {version}; upgrade mindist-bench"
        )
