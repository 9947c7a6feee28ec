"""Lining text up in a terminal, where an accent may take no space and a Chinese character two."""

from collections.abc import Iterator, Sequence

_WIDEST_COLUMN = 30


def aligned(
    template: str, rows: Sequence[Sequence[str]], widest: int = _WIDEST_COLUMN
) -> Iterator[str]:
    """Fill the template with each row, with all cells but the last padded to one width."""
    widths = [[_width(cell) for cell in row[:-1]] for row in rows]
    limits = [min(widest, max(column)) for column in zip(*widths, strict=True)]
    for row, own in zip(rows, widths, strict=True):
        padded = (
            cell + " " * (most - width) for cell, most, width in zip(row, limits, own, strict=False)
        )
        yield template.format(*padded, row[-1])


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # slow to import

    return cell_len(text)
