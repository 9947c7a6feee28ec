"""Records from Python or JSON values, which are nested lists of names, and numbers."""

from collections.abc import Mapping, Sequence, Set
from decimal import Decimal
from numbers import Real
from typing import Any

from mindist_bench.formats.building.records import UNIT_COST, AgentRecord, Capacities
from mindist_bench.formats.faults import Faults, Place, quote
from mindist_bench.formats.names import cell_text
from mindist_bench.problem.amounts import parse_amount


def make_record(
    faults: Faults, place: Place, agent: object, endowment: object, choices: object, cost: object
) -> AgentRecord:
    """Make one agent's record. `choices` lists names, best first, and a nested list is a tie."""
    ranked = ranked_names(faults, place, "choices", choices)
    return AgentRecord(
        place,
        as_name(faults, place, agent),
        as_name(faults, place, endowment),
        [name for name, _ in ranked],
        [tier for _, tier in ranked],
        UNIT_COST if cost is None else _amount(faults, place, "cost", cost),
    )


def ranked_names(faults: Faults, place: Place, kind: str, ranking: object) -> list[tuple[str, int]]:
    """Flatten a list that may hold ties into its names, each with its tier."""
    if isinstance(ranking, str) or not isinstance(ranking, Sequence):
        faults.add(place, f"the {kind} must be a list, not {quote(ranking)}")
        return []
    return [
        (as_name(faults, place, name), tier)
        for tier, choice in enumerate(ranking)
        for name in _tied(choice)
    ]


def make_capacities(faults: Faults, capacities: Mapping[str, Any]) -> Capacities:
    rows: list[tuple[Place, str, Decimal]] = []
    for name, seats in capacities.items():
        place = f"object {quote(name)}"
        obj = as_name(faults, place, name)
        rows.append((place, obj, _amount(faults, place, "capacity", seats)))
    return Capacities(faults, rows)


def _tied(choice: object) -> Sequence[object]:
    if isinstance(choice, Set):
        return sorted(choice, key=str)
    return choice if isinstance(choice, list | tuple) else [choice]


def as_name(faults: Faults, place: Place, value: object) -> str:
    if isinstance(value, bool) or not (value is None or isinstance(value, str | Real | Decimal)):
        faults.add(place, f"{quote(value)} is not a name")
    return cell_text(value)


def _amount(faults: Faults, place: Place, kind: str, value: Any) -> Decimal:
    try:
        return parse_amount(value)
    except ValueError as fault:
        faults.add(place, f"the {kind} {fault}")
        return UNIT_COST
