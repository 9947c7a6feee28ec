"""Writing a plan, the allocation of a result with its exchanges, as a table or as JSON."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, compress, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from mindist_bench.formats.output import write_atomically
from mindist_bench.formats.sheets.delimited import format_delimited, guard_formulas
from mindist_bench.problem.exchanges.exchange import Exchanges
from mindist_bench.problem.exchanges.grouping import exchanges
from mindist_bench.problem.exchanges.shipments import shipments
from mindist_bench.problem.ranks import ranks_before_and_after
from mindist_bench.problem.result import Result

FORMAT, VERSION = "mindist-result", 1

_Guard = Callable[[Sequence[str]], Sequence[str]]


def exchanges_of(result: Result) -> Exchanges:
    """Group a result's moves into cycles and chains. There are none if it has no allocation."""
    start = result.instance.market.endowment
    return exchanges(result.instance, start if result.assignment is None else result.assignment)


def result_document(result: Result, groups: Exchanges) -> dict[str, Any]:
    """Convert a result to the JSON values that `--json` prints and `--out plan.json` stores."""
    movers = list(map(result.instance.agents.__getitem__, groups.movers.tolist()))
    document: dict[str, Any] = {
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
            {"kind": groups.kind(at), "agents": movers[first:end]}
            for at, (first, end) in enumerate(pairwise(groups.start.tolist()))
        ],
    }
    if result.instance.users:
        cycles = shipments(groups)
        document["shipments"] = [shipment._asdict() for cycle in cycles for shipment in cycle]
    return document


def write_plan(result: Result, path: Path, groups: Exchanges | None = None) -> None:
    """Write a result that has an allocation, in the format that the path's suffix names.

    Pass its exchanges as `groups` if they are known, as finding them is slow on a large market.
    """
    suffix, groups = path.suffix.lower(), exchanges_of(result) if groups is None else groups
    if suffix == ".json":
        document = result_document(result, groups)
        write_atomically(path, json.dumps(document, ensure_ascii=False, indent=1))
    elif suffix == ".xlsx":
        from mindist_bench.formats.sheets.xlsx import format_workbook

        tables = {"plan": list(_plan_rows(result, groups, list))}
        if result.prices is not None:
            tables["prices"] = [["object", "price"], *map(list, result.prices.items())]
        write_atomically(path, format_workbook(tables))
    else:
        write_atomically(path, format_delimited(_plan_rows(result, groups, guard_formulas), suffix))


def _plan_rows(result: Result, groups: Exchanges, as_cells: _Guard) -> Iterator[Sequence[object]]:
    """Yield the header row and a row per agent. `as_cells` is applied to all of the user's text."""
    assert result.assignment is not None
    instance, is_real = result.instance, result.instance.is_real
    objects = np.array([*as_cells(instance.objects), ""], dtype=object)
    number, step = (values[is_real] for values in groups.places())
    titles = ["", *(f"{groups.kind(at)} {at + 1}" for at in range(len(groups)))]
    before, after = ranks_before_and_after(instance, result.assignment)
    columns: dict[str, Iterable[object]] = {
        "agent": compress(as_cells(instance.agents), is_real.tolist()),
        "object": objects[groups.target[is_real]],
        "endowment": objects[instance.market.endowment[is_real]],
        "moved": map(("no", "yes").__getitem__, (number > 0).tolist()),
        "rank_before": before.tolist(),
        "rank_after": after.tolist(),
        "exchange": np.array(titles, dtype=object)[number],
        "step": [one or "" for one in step.tolist()],
    }
    if instance.users:
        columns |= {header: as_cells(names) for header, names in _user_columns(groups).items()}
    # In rare cases the allocation also lists dummy items: see `name_allocation`.
    listed = (result.allocation or {}) if instance.dummies else {}
    dummies = (instance.agents[dummy] for dummy in sorted(instance.dummies))
    padding = [""] * (len(columns) - 2)
    extra = (as_cells([one, listed[one] or "", *padding]) for one in dummies if one in listed)
    return chain([list(columns)], zip(*columns.values(), strict=True), extra)


def _user_columns(cycles: Exchanges) -> dict[str, list[str]]:
    instance = cycles.instance
    sends_to, receives_from = {}, {}
    for cycle in shipments(cycles):
        for at, shipment in enumerate(cycle):
            sends_to[shipment.item] = shipment.receiver
            receives_from[shipment.item] = cycle[at - 1].sender
    items = list(compress(instance.agents, instance.is_real))
    return {
        "user": list(compress(instance.users, instance.is_real)),
        "sends_to": [sends_to.get(item, "") for item in items],
        "receives_from": [receives_from.get(item, "") for item in items],
    }
