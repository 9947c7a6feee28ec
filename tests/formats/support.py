"""Helpers for the tests of tables."""

import io
import re
import shlex
from argparse import ArgumentParser

import openpyxl
import pytest

from mindist_bench import InputError, read_instance
from mindist_bench.cli import arguments
from tests.support import describe


def summary(instance):
    """An instance on one line, as in `Ada: Elm < Oak Ash=Fir; Ben: - < Elm`."""
    return "; ".join(
        f"{agent}: {held or '-'} < {' '.join(map('='.join, tiers))}".rstrip(" <")
        for agent, (held, _, tiers) in describe(instance)[0].items()
    )


def read_with_flags(*words):
    parser = ArgumentParser()
    arguments.add_instance(parser)
    return arguments.instance_from(parser.parse_args(map(str, words)))


def advice_in(message):
    """The numbers of agents, objects and rows left out that a message promises, by flags."""
    counts = r"\((\d+) agents?, (\d+) objects?, (\d+) rows? left out\)"
    lines = re.findall(rf"if .*{counts}(?::|, add) (.*)$", str(message), re.MULTILINE)
    return {flags: tuple(map(int, numbers)) for *numbers, flags in lines}


def offered_readings(path, *words):
    """The instance for each line of flags that the refusal of this table offers."""
    with pytest.raises(InputError, match="To settle it") as refusal:
        read_with_flags(path, *words)
    offers = advice_in(refusal.value)
    return {flags: summary(read_with_flags(path, *words, *shlex.split(flags))) for flags in offers}


def read_summary(*paths, **options):
    return summary(read_instance(*paths, **options))


def workbook(change=None, /, **sheets):
    """An xlsx file. A cell may be a pair of value and format, and `change` edits the book."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        lines = [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else rows
        for number, row in enumerate(lines, 1):
            for column, value in enumerate(row, 1):
                value, shown = value if isinstance(value, tuple) else (value, "General")
                page.cell(number, column, None if value == "" else value).number_format = shown
    if change:
        change(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
