"""Reading anyone's allocation, from a table or from JSON."""

from collections.abc import Iterable
from pathlib import Path

from mindist_bench.formats.delimited import unguard_formula
from mindist_bench.formats.documents import looks_like_json, parse_json_object, require_format
from mindist_bench.formats.plans import FORMAT, VERSION
from mindist_bench.formats.sheets import as_sheets, read_content
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.intake.faults import Faults, Place, quote
from mindist_bench.problem.intake.names import Names
from mindist_bench.problem.intake.table import Table, cell_text


def read_allocation(
    path: Path, instance: Instance, encoding: str | None = None
) -> dict[str, str | None]:
    """An allocation in the instance's own spelling. Agents that the file omits stay omitted."""
    content, faults = read_content(path, encoding), Faults(str(path))
    agents, objects = Names("agent", instance.agents), Names("object", instance.objects)
    rows: Iterable[tuple[Place, str, str]]
    if isinstance(content, str) and (path.suffix.lower() == ".json" or looks_like_json(content)):
        rows = _json_rows(content, faults.source)
    else:
        table = Table(as_sheets(content, path), faults, "agent", "object")
        faults = table.faults
        cells = [table.column("agent"), table.column("object")]
        if isinstance(content, str):
            cells = [_unguarded(*pair) for pair in zip(cells, (agents, objects), strict=True)]
        rows = zip(table.row_numbers, cells[0], cells[1], strict=True)
    allocation: dict[str, str | None] = {}
    for place, typed_agent, typed_object in rows:
        agent = agents.find(typed_agent, faults, place)
        is_empty = not typed_object or objects.is_padding(typed_object)
        obj = None if is_empty else objects.find(typed_object, faults, place)
        if agent is not None:
            if instance.agents[agent] in allocation:
                faults.add(place, f"agent {quote(typed_agent)} is listed twice")
            allocation[instance.agents[agent]] = None if obj is None else instance.objects[obj]
    faults.raise_if_any()
    return allocation


def _unguarded(cells: list[str], names: Names) -> list[str]:
    return [bare if (bare := unguard_formula(cell)) in names.exact else cell for cell in cells]


def _json_rows(text: str, source: str) -> list[tuple[Place, str, str]]:
    """From our result file, or from a bare `{agent: object}`."""
    document = parse_json_object(text, source)
    if document.get("format") == FORMAT:
        require_format(document, FORMAT, VERSION, source)
    if document.get("format") == FORMAT or isinstance(document.get("allocation"), dict):
        document = document.get("allocation", {})
    if not isinstance(document, dict) or any(isinstance(v, dict | list) for v in document.values()):
        raise InputError(f"{source}: the file holds no allocation of the form {{agent: object}}")
    return [(f"agent {quote(agent)}", agent, cell_text(obj)) for agent, obj in document.items()]
