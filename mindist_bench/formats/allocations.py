"""Allocations as tables and as JSON."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mindist_bench.formats.delimited import format_delimited, guard_formula, unguard_formula
from mindist_bench.formats.documents import looks_like_json, parse_json_object, require_format
from mindist_bench.formats.output import write_atomically
from mindist_bench.formats.sheets import as_sheets, read_content
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.exchanges import exchanges
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.intake.faults import Faults, Place, quote
from mindist_bench.problem.intake.names import Names
from mindist_bench.problem.intake.table import Table, cell_text
from mindist_bench.problem.result import Result

FORMAT, VERSION = "mindist-result", 1


def result_document(result: Result) -> dict[str, Any]:
    """The result as JSON values: what `--json` prints and `--out plan.json` stores."""
    groups = [] if result.assignment is None else exchanges(result.instance, result.assignment)
    return {
        "format": FORMAT,
        "version": VERSION,
        "status": str(result.status),
        "distance": result.distance,
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "upper_bound": result.upper_bound,
        "answer": result.answer,
        "message": result.message,
        "seconds": round(result.seconds, 6),
        "allocation": result.allocation,
        "prices": result.prices,
        "exchanges": [
            {"kind": group.kind, "agents": [move.agent for move in group.moves]} for group in groups
        ],
    }


def write_plan(result: Result, path: Path) -> None:
    """Write a result that has an allocation, in the format that the path's ending names."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_atomically(path, json.dumps(result_document(result), ensure_ascii=False, indent=1))
    elif suffix == ".xlsx":
        from mindist_bench.formats.workbook import format_workbook

        prices = [("object", "price"), *(result.prices or {}).items()]
        write_atomically(path, format_workbook({"plan": _plan_rows(result), "prices": prices}))
    else:
        rows = ([guard_formula(cell) for cell in row] for row in _plan_rows(result))
        write_atomically(path, format_delimited(rows, "\t" if suffix == ".tsv" else ","))


def _plan_rows(result: Result) -> list[list[object]]:
    assert result.assignment is not None
    assert result.allocation is not None
    instance, market = result.instance, result.instance.market
    steps = {
        move.agent: [f"{group.kind} {number}", step]
        for number, group in enumerate(exchanges(instance, result.assignment), 1)
        for step, move in enumerate(group.moves, 1)
    }
    before = (market.rank[market.home] + 1).tolist()
    after = (market.rank[market.chosen_options(result.assignment)] + 1).tolist()
    rows: list[list[object]] = [
        ["agent", "object", "endowment", "moved", "rank_before", "rank_after", "exchange", "step"]
    ]
    for (agent, held), *ranks in zip(instance.endowments.items(), before, after, strict=True):
        names = [agent, result.allocation[agent] or "", held or ""]
        rows.append(
            [*names, "yes" if agent in steps else "no", *ranks, *steps.get(agent, ["", ""])]
        )
    return rows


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
