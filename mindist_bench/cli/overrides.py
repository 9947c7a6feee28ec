"""Paths on their way through the shell, Hydra's overrides and OmegaConf's interpolations."""

import re
import shlex
from pathlib import Path

from hydra.core.override_parser.types import Quote, QuotedString

_PATH_OVERRIDE = re.compile(r"(\+{0,2}(?:out|folder))=([^'\"$].*)", re.DOTALL)
_LABEL_OVERRIDE = re.compile(r"(\+{0,2}redo)=([^'\"$\[][^\[=]*[\[=].*)")


def split_arguments(words: list[str]) -> tuple[list[str], list[str]]:
    """Split a command line into overrides and flags, in the form that Hydra wants.

    Hydra rejects overrides on both sides of a flag, unquoted paths with é, ~, # or &, and unquoted
    labels such as `auto presolve=False`. It also looks for a config beside our source.
    """
    overrides, flags = [], []
    for before, word in zip(["", *words], words, strict=False):
        if before in ("--config-path", "-cp", "--config-dir", "-cd"):
            flags.append(str(Path(word).resolve()))
        elif word.startswith("--config-path="):
            flags.append(f"--config-path={Path(word.partition('=')[2]).resolve()}")
        elif match := _PATH_OVERRIDE.fullmatch(word):
            overrides.append(f"{match[1]}={_quoted(str(Path(match[2]).expanduser()))}")
        elif match := _LABEL_OVERRIDE.fullmatch(word):
            overrides.append(f"{match[1]}={_quoted(match[2])}")
        elif word.startswith("~") or ("=" in word and not word.startswith("-")):
            overrides.append(word)
        else:
            flags.append(word)
    return overrides, flags


def flag_value(flags: list[str], *names: str) -> str | None:
    """Return the last value of the flag with these names, after a space or an equals sign."""
    value = None
    for before, word in zip(["", *flags], flags, strict=False):
        if before in names:
            value = word
        elif word.partition("=")[0] in names:
            value = word.partition("=")[2]
    return value


def as_typed(key: str, path: str) -> str:
    """Write what to type at a shell to set `key` to `path`, whose interpolations stay live."""
    if path.startswith("~") or not _PATH_OVERRIDE.fullmatch(f"{key}={path}"):
        path = _quoted(path)
    return f"{key}={shlex.quote(path)}"


def without_interpolation(text: str) -> str:
    """Escape a text, so that OmegaConf reads it as it is."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def _quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()
