"""Undirected graphs from DIMACS, PACE, METIS, MatrixMarket and edge-list files."""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import TextIO

import networkx as nx

from mindist_bench.formats.faults import Faults, notes_muted, quote
from mindist_bench.formats.sheets.scanning import (
    DistinctNames,
    Totals,
    chunks,
    memory_reported,
    require_readable_size,
)
from mindist_bench.formats.sheets.text import read_text
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.limits import LIMITS, LimitError, require_within_limit

_METIS_SUFFIXES = (".graph", ".metis")
_BANNER = re.compile(r"\s*(%%matrixmarket|%+ *matrixmarket\s+matrix\b)", re.IGNORECASE)
_EDGE_HEADERS = {("source", "target"), ("from", "to"), ("node1", "node2")}
_HEADER_WORDS = {form(word) for word in chain(*_EDGE_HEADERS) for form in (str, str.title)}
# These patterns only count. They begin with the line break, which is much faster than `^`.
_NUMBERED_EDGE, _NAMED_EDGE = re.compile(r"\n[ \t]*[eE0-9]"), re.compile(r"\n[ \t]*[^\s#%,;]")
_CELL, _WORD = r'([^\n,;\t"{]++)', r'([^\s,;"]++)'
_ENDS = re.compile(rf'\n[ "]*+(?![#%])(?:{_CELL}"? *[,;\t][ "]*+{_CELL}|{_WORD}"? ++"?{_WORD})')
# A value is zero if all its digits are. As a float, 1e-400 would wrongly count as zero.
_VALUE = re.compile(
    r"[+-]?([0-9]+(?:\.[0-9]*)?|\.[0-9]+|inf(?:inity)?|nan)(?:[ed][+-]?[0-9]+)?", re.IGNORECASE
)

SplitLine = tuple[int, list[str]]
NumberedEdge = tuple[int, object, object]
Parser = Callable[[list[SplitLine], Faults], tuple[int, list[NumberedEdge]]]


def read_graph(path: Path) -> nx.Graph:
    """Read the simple graph in a file. Vertices keep the file's own numbers or names."""
    with memory_reported(path):
        require_readable_size(path, None, _count_graph, names_per_line=2)
        return _graph(read_text(path), path)


def _count_graph(file: TextIO) -> Totals:
    """Check any header's counts, and count the lines of edges and an edge list's vertices."""
    beginning = next(chunks(file), "")
    if parse := _parser(beginning, Path(file.name)):
        try:
            with notes_muted():
                parse(_split(beginning), Faults(file.name, "line"))
        except LimitError:
            raise
        except InputError:
            pass  # The fault may only be that the rest of the file is missing here.
    edges = 0
    for chunk in chunks(file):
        edges += len((_NUMBERED_EDGE if parse else _NAMED_EDGE).findall("\n" + chunk))
        yield "edges", edges - (parse is not _dimacs)  # In the others, one line may be a header.
    if not parse:
        vertices = DistinctNames(LIMITS["vertices"], _HEADER_WORDS)
        for chunk in chunks(file):
            ends = chunk.split()
            if len(ends) != 2 * chunk.count("\n") or any(mark in chunk for mark in ',;"#%'):
                ends = list(map(str.strip, chain.from_iterable(_ENDS.findall("\n" + chunk))))
            yield "vertices", vertices.add(ends)
        yield "vertices", vertices.count()


def _parser(text: str, path: Path) -> Parser | None:
    """Choose the parser for a format with a header, or `None` for an edge list."""
    if _BANNER.match(text):
        return _matrix_market
    if re.search(r"^[ \t]*p[ \t]+[a-z]+[ \t]+\S+[ \t]+\S", text, re.MULTILINE | re.IGNORECASE):
        return _dimacs
    return _metis if path.suffix.lower() in _METIS_SUFFIXES else None


def _split(text: str) -> list[SplitLine]:
    return [(number, line.split()) for number, line in enumerate(text.split("\n"), 1)]


def _graph(text: str, path: Path) -> nx.Graph:
    faults = Faults(str(path), "line")
    if parse := _parser(text, path):
        size, edges = parse(_split(text), faults)
    else:
        size, edges = 0, list(_edge_list(text, faults))
    faults.raise_if_any()
    if loops := [number for number, u, v in edges if u == v]:
        faults.note(f"ignored {len(loops):,} loop(s), the first on line {loops[0]}")
    graph = nx.empty_graph(range(1, size + 1))
    graph.add_nodes_from(end for _, *ends in edges for end in ends)
    graph.add_edges_from((u, v) for _, u, v in edges if u != v)
    require_within_limit(len(graph), "vertices", str(path))
    if not graph:
        raise InputError(f"{path}: the graph has no vertices")
    return graph


def _content(lines: list[SplitLine], comments: tuple[str, ...]) -> list[SplitLine]:
    return [(n, words) for n, words in lines if words and not words[0].startswith(comments)]


def _counts(line: SplitLine, words: list[str], faults: Faults) -> tuple[int, int]:
    """Read the numbers of vertices and edges that a header line states."""
    if len(words) != 2 or not all(word.isdecimal() and len(word) < 100 for word in words):
        raise faults.error(line[0], f"the header {quote(' '.join(line[1]))} lacks its two counts")
    for word, kind in zip(words, ("vertices", "edges"), strict=True):
        require_within_limit(int(word), kind, f"{faults.source}, line {line[0]}")
    return int(words[0]), int(words[1])


def _edge(number: int, words: list[str], size: int, faults: Faults) -> list[NumberedEdge]:
    ends = [int(word) if word.isdecimal() and len(word) < 20 else 0 for word in words[:2]]
    if len(ends) == 2 and all(1 <= end <= size for end in ends):
        return [(number, ends[0], ends[1])]
    faults.add(number, f"{quote(' '.join(words))} is not an edge between vertices 1 to {size:,}")
    return []


def _require_edges(header: SplitLine, stated: int, found: int, faults: Faults) -> None:
    if found < stated and not faults.found:
        faults.add(header[0], f"{stated:,} edges are stated but {found:,} follow; is it truncated?")


def _dimacs(lines: list[SplitLine], faults: Faults) -> tuple[int, list[NumberedEdge]]:
    """Parse DIMACS, and also PACE, which differs only in having no `e` before an edge."""
    lines = _content(lines, ("c", "C", "%", "#"))
    header = next(line for line in lines if line[1][0].lower() == "p")
    size, stated = _counts(header, header[1][2:4], faults)
    edges = []
    for number, words in lines:
        kind = words[0].lower()
        if number != header[0] and kind != "n":
            edges += _edge(number, words[1:] if kind == "e" else words, size, faults)
    # Some headers count each edge in both directions.
    _require_edges(header, 0 if stated == 2 * len(edges) else stated, len(edges), faults)
    return size, edges


def _matrix_market(lines: list[SplitLine], faults: Faults) -> tuple[int, list[NumberedEdge]]:
    banner = next(line for line in lines if line[1])
    header, *entries = _content(lines, ("%",)) or [banner]
    if "coordinate" not in map(str.lower, banner[1]):
        raise faults.error(banner[0], "only a matrix in coordinate form is a graph")
    size, stated = _counts(header, header[1][1:], faults)
    if header[1][0] != header[1][1]:
        raise faults.error(header[0], "the matrix is not square")
    edges = [edge for number, words in entries for edge in _edge(number, words, size, faults)]
    _require_edges(header, stated, len(edges), faults)
    if "pattern" in map(str.lower, banner[1]):
        return size, edges
    if zeros := {line[0] for line in entries if _is_stored_zero(line, faults)}:
        faults.note(f"ignored {len(zeros):,} stored zero(s), the first on line {min(zeros)}")
    return size, [edge for edge in edges if edge[0] not in zeros]


def _is_stored_zero(entry: SplitLine, faults: Faults) -> bool:
    """Tell whether the entry is zero. A complex entry has two values, which must both be zero."""
    number, values = entry[0], [_VALUE.fullmatch(word) for word in entry[1][2:]]
    if not all(values):
        faults.add(number, f"the value {quote(' '.join(entry[1][2:]))} is not a number")
    return bool(values) and all(value and not value[1].strip("0.") for value in values)


def _metis(lines: list[SplitLine], faults: Faults) -> tuple[int, list[NumberedEdge]]:
    header = (_content(lines, ("%",)) or [(1, [])])[0]
    size, stated = _counts(header, header[1][:2], faults)
    code, constraints = (header[1][2:3] or ["0"])[0], (header[1][3:4] or ["1"])[0]
    if not re.fullmatch("[01]{1,3}", code) or not re.fullmatch("[0-9]{1,4}", constraints):
        raise faults.error(header[0], "the header's format code is not one of METIS's")
    has_size, has_weights, has_edge_weights = map(int, code.zfill(3))
    # A blank line is a vertex without neighbours.
    rows = [line for line in lines[header[0] :] if not "".join(line[1][:1]).startswith("%")]
    edges = []
    for vertex, (number, words) in enumerate(rows, 1):
        for word in words[has_size + has_weights * int(constraints) :: 1 + has_edge_weights]:
            edges += _edge(number, [str(vertex), word], size, faults)
    arcs = {(u, v) for _, u, v in edges}
    one_sided = [edge for edge in edges if (edge[2], edge[1]) not in arcs]
    if one_sided and not faults.found:
        number, u, v = one_sided[0]
        cause = f"vertex {u} lists {v}, but not the reverse; is a line missing or extra?"
        faults.add(number, cause)
    _require_edges(header, stated, len(edges) // 2, faults)
    return size, edges


def _edge_list(text: str, faults: Faults) -> Iterator[NumberedEdge]:
    """Parse two vertex names per line, and ignore what follows them, such as a weight."""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line.strip(",;") or line.startswith(("#", "%")):
            continue
        cells = line.partition(" {")[0]
        separator = "[,;\t]" if re.search("[,;\t]", cells) else " +"
        ends = [word.strip().strip('"') for word in re.split(separator, cells)[:2]]
        if len(ends) < 2 or not all(ends) or not "".join(ends).isprintable():
            faults.add(number, f"{quote(line)} is not a pair of vertices")
        elif (ends[0].lower(), ends[1].lower()) not in _EDGE_HEADERS:
            yield number, ends[0], ends[1]
