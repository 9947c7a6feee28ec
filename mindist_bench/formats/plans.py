"""Writing a result as a table or as JSON."""

import json
from pathlib import Path
from typing import Any

from mindist_bench.formats.delimited import format_delimited, guard_formula
from mindist_bench.formats.output import write_atomically
from mindist_bench.problem.exchanges import exchanges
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
