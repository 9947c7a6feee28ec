"""Agents who have more than one row, as when a form is sent twice."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from mindist_bench.formats.building.records import AgentRecord
from mindist_bench.formats.faults import Faults, Place, quote, quote_some
from mindist_bench.formats.names import Names, normalise, normalise_all
from mindist_bench.formats.tables.options import REPEATS, TableOptions
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.instance import are_distinct


def identity_key(
    table: Table, personal_id: int | None, options: TableOptions, stated: Sequence[str]
) -> Callable[[AgentRecord], Hashable]:
    """A function that tells apart two agents whose names differ only in case or spaces."""
    if personal_id is not None:
        ids = zip(table.row_numbers, table.raw_cells(personal_id), strict=True)
        id_of: dict[Place, str] = dict(ids)
        return lambda record: normalise(id_of[record.place])
    # A form may have been sent again to correct the endowment, so that cannot tell agents apart.
    if options.repeats or any(header.is_time for header in table.headers):
        return lambda record: None
    objects = Names("object", stated)
    return lambda record: next(iter(objects.matches(record.endowment)), record.endowment)


def resolve_repeats(
    records: list[AgentRecord],
    faults: Faults,
    options: TableOptions,
    identity: Callable[[AgentRecord], Hashable],
) -> list[AgentRecord]:
    """Keep one record per agent. Names that look alike are one agent, unless `identity` differs."""
    keys = normalise_all([record.agent for record in records])
    if are_distinct(keys):
        return records
    alike: dict[str, list[int]] = defaultdict(list)
    for i, key in enumerate(keys):
        if key:
            alike[key].append(i)
    dropped: set[int] = set()
    for group in (group for group in alike.values() if len(group) > 1):
        identities = {records[i].agent: identity(records[i]) for i in group}
        agents = defaultdict(list)
        for i in group:
            agents[identities[records[i].agent]].append(i)
        if len(agents) > 1:
            names = quote_some(identities)
            faults.note(f"these look alike, but are read as different agents: {names}")
        for own in agents.values():
            kept = own[-1 if options.repeats == "last" else 0]
            dropped.update(set(own) - {kept})
            if options.repeats is None:
                for i in own[1:]:
                    _report(records[i], records[kept], faults)
    if dropped and options.repeats:
        agents_named = quote_some(dict.fromkeys(records[i].agent for i in sorted(dropped)))
        faults.note(f"only the {options.repeats} row counts for {agents_named}")
    # Few people send a form twice. If most rows are repeats, the agents' names are incomplete.
    if options.repeats is None and 0 < len(dropped) <= max(2, len(records) / 2):
        faults.offer({f"if each agent's {one} row counts": {"repeats": one} for one in REPEATS})
    # A refused row is kept under a unique name, so that its other faults are found too.
    if options.repeats is None:
        return [
            one._replace(agent=f"{one.agent} (row {one.place})") if i in dropped else one
            for i, one in enumerate(records)
        ]
    return [record for i, record in enumerate(records) if i not in dropped]


def _report(record: AgentRecord, first: AgentRecord, faults: Faults) -> None:
    spelling = "" if record.agent == first.agent else f" as {quote(first.agent)}"
    cause = f"agent {quote(record.agent)} is listed twice, first at {faults.name(first.place)}"
    faults.add(record.place, cause + spelling)
