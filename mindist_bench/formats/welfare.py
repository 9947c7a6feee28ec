"""The welfare table: `agent,object,welfare`, under these headers or others."""

from decimal import Decimal
from pathlib import Path

from mindist_bench.formats.faults import Faults, quote
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import Names
from mindist_bench.formats.sheets.reading import read_sheets
from mindist_bench.formats.sheets.scanning import memory_reported, require_readable_size
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.auxiliary import AuxiliaryTable
from mindist_bench.formats.tables.detection.counting import count_rows
from mindist_bench.problem.instance import Instance


def read_welfare(
    path: Path, instance: Instance, encoding: str | None = None
) -> dict[tuple[str, str], Decimal]:
    with memory_reported(path):
        require_readable_size(path, encoding, count_rows)
        return _welfare(read_sheets(path, encoding), path, instance)


def _welfare(sheets: list[Sheet], path: Path, instance: Instance) -> dict[tuple[str, str], Decimal]:
    agents, objects = Names("agent", instance.agents), Names("object", instance.objects)
    aux = AuxiliaryTable(sheets, Faults(str(path)), "agent", "object", "welfare")
    aux.find_agent(instance)
    by_header = aux.with_header(lambda header: header.is_object)
    not_welfare = aux.with_header(lambda header: not header.has(vocab.WELFARE))
    target = aux.find(
        "object",
        lambda: aux.containing(objects.exact, by_header),
        lambda: aux.containing(objects.exact, not_welfare) or by_header,
    )
    amount = aux.find(
        "welfare",
        lambda: aux.with_header(lambda header: header.has(vocab.WELFARE)),
        # A column of ranks or costs is not welfare, because there a low number is good.
        lambda: aux.numeric(aux.with_header(lambda h: not (h.is_metadata or h.has(vocab.RANK)))),
    )
    aux.finish()
    table, faults = aux.table, aux.table.faults
    values = table.numbers(table.raw_cells(amount), "welfare", required=True)
    columns = *aux.pairs(instance, table.raw_cells(target)), values
    welfare = {}
    for row, typed_agent, typed_object, value in zip(table.row_numbers, *columns, strict=True):
        agent, obj = agents.find(typed_agent, faults, row), objects.find(typed_object, faults, row)
        if agent is not None and obj is not None:
            pair = instance.agents[agent], instance.objects[obj]
            if pair in welfare:
                faults.add(row, f"{quote(pair[0])} and {quote(pair[1])} are listed twice")
            welfare[pair] = value or Decimal(0)
    faults.raise_if_any()
    return welfare
