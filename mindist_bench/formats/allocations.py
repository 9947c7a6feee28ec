"""Reading an allocation from a table or from JSON, whichever program wrote it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from mindist_bench.formats.faults import Faults, Place, quote
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.json.documents import (
    count_json,
    looks_like_json,
    parse_json_object,
    require_format,
)
from mindist_bench.formats.names import Names, cell_text, is_blank_word, normalise, normalise_all
from mindist_bench.formats.plans import FORMAT, VERSION
from mindist_bench.formats.sheets.delimited import unguard_formula
from mindist_bench.formats.sheets.reading import as_sheets, read_content
from mindist_bench.formats.sheets.scanning import (
    Totals,
    chunks,
    memory_reported,
    require_readable_size,
)
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.auxiliary import AuxiliaryTable
from mindist_bench.formats.tables.detection.counting import count_rows
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance

_UNPLACED = frozenset({"", "unplaced", "unmatched", "unallocated"})


def read_allocation(
    path: Path, instance: Instance, encoding: str | None = None, blank: Collection[str] = ()
) -> dict[str, str | None]:
    """Read a file's allocation, with names spelt as in the instance. Missing agents stay missing.

    A word in `blank` means "no object", unless the instance has an object of that name.
    """
    with memory_reported(path):
        require_readable_size(path, encoding, _count_allocation)
        return _allocation(read_content(path, encoding), path, instance, blank)


def _count_allocation(file: TextIO) -> Totals:
    is_json = looks_like_json(next(chunks(file), ""))
    return count_json(file, "agents") if is_json else count_rows(file, "agents")


def _allocation(
    content: list[Sheet] | str, path: Path, instance: Instance, blank: Collection[str]
) -> dict[str, str | None]:
    faults = Faults(str(path))
    agents, objects = Names("agent", instance.agents), Names("object", instance.objects)
    blank_words = frozenset(normalise(word) for word in blank if not objects.matches(word))
    rows: Iterable[tuple[Place, str, str]]
    if isinstance(content, str) and (path.suffix.lower() == ".json" or looks_like_json(content)):
        rows = _json_rows(content, faults.source)
    else:
        aux, target = _find_columns(as_sheets(content, path), faults, instance, blank_words)
        table, faults = aux.table, aux.table.faults
        cells = list(aux.pairs(instance, table.raw_cells(target)))
        if isinstance(content, str):
            cells = [_unguarded(*pair) for pair in zip(cells, (agents, objects), strict=True)]
        rows = zip(table.row_numbers, cells[0], cells[1], strict=True)
    allocation: dict[str, str | None] = {}
    for place, typed_agent, typed_object in rows:
        if typed_agent == typed_object and typed_agent in instance.withdrawn:
            continue
        agent = agents.find(typed_agent, faults, place)
        is_empty = not objects.matches(typed_object) and _means_unplaced(typed_object, blank_words)
        obj = None if is_empty else objects.find(typed_object, faults, place)
        if agent is not None:
            if instance.agents[agent] in allocation:
                faults.add(place, f"agent {quote(typed_agent)} is listed twice")
            allocation[instance.agents[agent]] = None if obj is None else instance.objects[obj]
    faults.raise_if_any()
    return allocation


def _means_unplaced(cell: str, blank_words: frozenset[str]) -> bool:
    key = normalise(cell)
    return key in _UNPLACED or key in blank_words or is_blank_word(key)


def _find_columns(
    sheets: Sequence[Sheet], faults: Faults, instance: Instance, blank_words: frozenset[str]
) -> tuple[AuxiliaryTable, int]:
    aux = AuxiliaryTable(sheets, faults, "agent", "object")
    aux.find_agent(instance)
    aux.table = replace(aux.table, blank_words=blank_words)
    assigned, possible = aux.with_header(_is_assigned), aux.with_header(_may_be_assigned)

    def unlike_endowments(columns: list[int]) -> list[int]:
        held = instance.endowments
        changed = []
        for col in columns:
            agents, objects = aux.pairs(instance, aux.table.cells(col))
            if normalise_all(objects) != normalise_all([held.get(one) or "" for one in agents]):
                changed.append(col)
        return changed or columns[:1]

    target = aux.find(
        "object",
        lambda: unlike_endowments(aux.containing(instance.objects, assigned) or assigned),
        lambda: unlike_endowments(aux.containing(instance.objects, possible)),
        lambda: aux.with_header(lambda header: header.is_object),
    )
    aux.finish(expects_more=True)
    return aux, target


def _is_assigned(header: Header) -> bool:
    return header.only(vocab.ALLOCATION, vocab.OBJECT | {"move", "moves"})


def _may_be_assigned(header: Header) -> bool:
    """Tell whether the column may hold assigned objects, rather than endowments or choices."""
    is_before = header.suggests_endowment and not (header.has(vocab.ALLOCATION) or header.is_object)
    return not (is_before or header.has(vocab.PREFERENCE) or header.is_metadata)


def _unguarded(cells: list[str], names: Names) -> list[str]:
    return [bare if (bare := unguard_formula(cell)) in names.exact else cell for cell in cells]


def _json_rows(text: str, source: str) -> list[tuple[Place, str, str]]:
    """Read the (place, agent, object) rows of our result file, or of a bare `{agent: object}`."""
    document = parse_json_object(text, source)
    if document.get("format") == FORMAT:
        require_format(document, FORMAT, VERSION, source)
    if document.get("format") == FORMAT or isinstance(document.get("allocation"), dict):
        document = document.get("allocation", {})
    if not isinstance(document, dict) or any(isinstance(v, dict | list) for v in document.values()):
        raise InputError(f"{source}: the file holds no allocation of the form {{agent: object}}")
    return [(f"agent {quote(agent)}", agent, cell_text(obj)) for agent, obj in document.items()]
