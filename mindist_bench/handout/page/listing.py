"""The exchanges as the page draws and lists them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mindist_bench.handout.drawing.flows import Flows
from mindist_bench.handout.drawing.ladder import columns, ladder_of
from mindist_bench.handout.drawing.shapes import Drawing
from mindist_bench.handout.facts.plan import NumberedExchange, Plan
from mindist_bench.handout.wording import NEWCOMERS
from mindist_bench.problem.exchanges.exchange import Exchange, one_at_a_time
from mindist_bench.problem.exchanges.shipments import Shipment
from mindist_bench.problem.moves import Move

MOST_DRAWN, MOST_LISTED = 2_000, 10_000
"""The most moves that a page draws, and that it lists."""

_SPARE = "the spare seat"
_LONGEST_EXAMPLE = 8


class ListedExchange(NamedTuple):
    """An exchange with its drawings, and as many of its moves or shipments as fit on the page."""

    exchange: NumberedExchange
    rows: Sequence[Move | Shipment]
    drawings: list[Drawing]


class SpareSeatExample(NamedTuple):
    """A cycle carried out through the spare seat."""

    title: str
    steps: tuple[Move, ...]
    drawings: list[Drawing]


class FlowRow(NamedTuple):
    name: str
    leaving: int
    arriving: int
    targets: list[tuple[str, int]]


def listed_exchanges(plan: Plan) -> Iterator[ListedExchange]:
    longest = plan.longest_cycle
    # The longest cycle comes last and matters most, so room is reserved for its drawing.
    is_reserved = longest is not None and len(longest.moves) <= MOST_DRAWN
    drawn, listed = len(longest.moves) if longest and is_reserved else 0, 0
    for exchange in plan.numbered:
        if listed == MOST_LISTED:
            return
        size, drawings = len(exchange.moves), []
        if drawn + size <= MOST_DRAWN or (is_reserved and exchange == longest):
            drawings = list(columns(ladder_of(exchange), exchange.title))
            drawn += size * (exchange != longest)
        rows = (exchange.shipments or exchange.moves)[: MOST_LISTED - listed]
        listed += len(rows)
        yield ListedExchange(exchange, rows, drawings)


def spare_seat_example(listed: list[ListedExchange]) -> SpareSeatExample | None:
    """Choose the longest cycle that can be taken in at a glance, or else the shortest."""
    cycles = [each.exchange for each in listed if each.exchange.kind == "cycle"]
    if not cycles:
        return None
    short = [cycle for cycle in cycles if len(cycle.moves) <= _LONGEST_EXAMPLE]
    cycle = max(short, key=lambda cycle: len(cycle.moves), default=cycles[0])
    steps = one_at_a_time(Exchange(cycle.kind, cycle.moves), _SPARE)
    ladder = ladder_of(cycle._replace(kind="chain", moves=steps, shipments=None))
    drawings = list(columns(ladder, f"{cycle.title} through the spare seat")) if short else []
    return SpareSeatExample(cycle.title, steps, drawings)


def flow_rows(flows: Flows) -> list[FlowRow]:
    """Turn the matrix of flows into a table, with a row per source."""
    targets = {name: Counter[str]() for name in [*flows.objects, None]}
    arriving = Counter[str | None]()
    for (source, target), count in flows.counts.items():
        targets[source][target] = count
        arriving[target] += count
    return [
        FlowRow(name or NEWCOMERS, gone.total(), arriving[name], gone.most_common())
        for name, gone in targets.items()
        if name or gone
    ]
