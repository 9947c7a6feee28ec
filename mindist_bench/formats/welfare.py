"""The welfare table: `agent,object,welfare`."""

from decimal import Decimal
from pathlib import Path

from mindist_bench.formats.sheets import read_sheets
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.intake.faults import Faults, quote
from mindist_bench.problem.intake.names import Names
from mindist_bench.problem.intake.table import Table


def read_welfare(
    path: Path, instance: Instance, encoding: str | None = None
) -> dict[tuple[str, str], Decimal]:
    table = Table(read_sheets(path, encoding), Faults(str(path)), "agent", "object", "welfare")
    faults = table.faults
    agents, objects = Names("agent", instance.agents), Names("object", instance.objects)
    columns = table.column("agent"), table.column("object"), table.required_numbers("welfare")
    welfare = {}
    for row, typed_agent, typed_object, value in zip(table.row_numbers, *columns, strict=True):
        agent, obj = agents.find(typed_agent, faults, row), objects.find(typed_object, faults, row)
        if agent is not None and obj is not None:
            pair = instance.agents[agent], instance.objects[obj]
            if pair in welfare:
                faults.add(row, f"{quote(pair[0])} and {quote(pair[1])} have a welfare already")
            welfare[pair] = value
    table.account_for_unread()
    faults.raise_if_any()
    return welfare
