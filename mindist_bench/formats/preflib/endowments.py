"""A PrefLib profile as an instance, with endowments and capacities from tables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain

from mindist_bench.formats.building.builder import build
from mindist_bench.formats.building.records import UNIT_COST, AgentRecord, Capacities
from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.names import Names, is_blank_word, normalise
from mindist_bench.formats.preflib.profiles import Profile, parse_profile
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.auxiliary import AuxiliaryTable
from mindist_bench.formats.tables.detection.column_roles import find_cost
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.reader import moving_costs
from mindist_bench.problem.instance import Instance


def parse_preflib(
    text: str,
    faults: Faults,
    seats: Capacities | None,
    endowments: Sequence[Sheet] | None,
    options: TableOptions,
) -> Instance:
    faults = faults.of(faults.source, "line")
    seats = seats or Capacities(faults)
    cells = chain(seats.objects, *(row for sheet in endowments or () for row in sheet.rows))
    profile = parse_profile(text, faults.source, map(int, filter(_is_integer, cells)))
    objects = Names("object", profile.alternatives)
    if endowments is None:
        faults.note("no endowments were given (--endowments), so nobody holds anything")
        voters, capacity = profile.voters, dict.fromkeys(profile.alternatives, 1)
    else:
        aux = AuxiliaryTable(
            endowments,
            faults,
            "agent",
            "endowment",
            sheet=options.sheet,
            header_rows=options.header_rows,
        )
        voters = _with_endowments(profile, objects, aux, options)
        holders = Counter(voter.endowment for voter in voters)
        capacity = {name: holders[name] for name in profile.alternatives}
    rows = []
    for place, typed, count in seats.rows:
        obj = objects.find(_by_number(typed, profile, objects), seats.faults, place)
        if obj is not None:
            rows.append((place, profile.alternatives[obj], count))
            capacity.pop(profile.alternatives[obj], None)
    rows += [("header", name, count * UNIT_COST) for name, count in capacity.items()]
    return build(voters, faults, replace(seats, rows=rows))


def _by_number(typed: str, profile: Profile, objects: Names) -> str:
    """Look up the alternative that a table gives by number, unless the number is a name."""
    if _is_integer(typed) and not objects.matches(typed):
        return profile.numbered.get(int(typed), typed)
    return typed


def _is_integer(typed: str) -> bool:
    return typed.isdecimal() and len(typed) < 10


def _columns(
    aux: AuxiliaryTable, objects: Names, options: TableOptions
) -> tuple[list[str], list[str], list[Decimal | None]]:
    """Read the voter, the endowment and the moving cost of each row."""
    aux.table = table = replace(aux.table, blank_words=options.blank_words)
    evidence = ColumnEvidence(table, options)
    cost = find_cost(evidence, ())
    if evidence.agent:
        aux.assign("agent", *evidence.agent)
    for key, col in [("endowment", evidence.endowment), ("cost", cost)]:
        if col is not None:
            aux.assign(key, col)
    aux.find(
        "agent",
        lambda: aux.with_header(lambda header: header.is_agent),
        lambda: aux.with_header(lambda header: header.is_serial),
        lambda: aux.remaining[:1] if len(table.headers) == 2 else [],
    )
    held = aux.find(
        "endowment",
        lambda: aux.with_header(lambda header: header.suggests_endowment),
        lambda: aux.containing(objects.exact, aux.remaining),
        lambda: aux.with_header(lambda header: not header.is_metadata),
    )
    aux.finish()
    return aux.agents(), table.cells(held), moving_costs(table, cost)


def _with_endowments(
    profile: Profile, objects: Names, aux: AuxiliaryTable, options: TableOptions
) -> list[AgentRecord]:
    table, faults = aux.table, aux.table.faults
    voters = list(profile.voters)
    agents = Names("agent", (voter.agent for voter in voters))
    first_row: dict[int, int] = {}
    blanks = set()
    columns = _columns(aux, objects, options)
    for row, typed, held, stated_cost in zip(table.row_numbers, *columns, strict=True):
        voter = agents.find(f"voter {typed}" if typed.isdecimal() else typed, faults, row)
        is_newcomer = not held or (is_blank_word(normalise(held)) and not objects.matches(held))
        if held and is_newcomer:
            blanks.add(held)
        obj = None if is_newcomer else objects.find(_by_number(held, profile, objects), faults, row)
        cost = UNIT_COST if stated_cost is None else stated_cost
        if cost < 0:
            faults.add(row, f"the cost {cost} is negative")
        if voter is None:
            continue
        if (first := first_row.setdefault(voter, row)) != row:
            faults.add(row, f"agent {quote(typed)} is listed twice, first at row {first}")
        endowment = "" if obj is None else profile.alternatives[obj]
        voters[voter] = voters[voter]._replace(endowment=endowment, cost=abs(cost))
    if blanks:
        faults.note(f"an endowment of {quote_some(sorted(blanks))} is read as none")
    if left_out := [voter.agent for index, voter in enumerate(voters) if index not in first_row]:
        faults.note(f"these voters are not listed, so they hold nothing: {quote_some(left_out)}")
    return voters
