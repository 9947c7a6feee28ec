"""The text of `mindist show`: the market as it was understood."""

from collections.abc import Iterator, Sequence

from mindist_bench.formats.faults import quote_some
from mindist_bench.formats.names import count_of
from mindist_bench.formats.reading import Reading, agent_in_words
from mindist_bench.handout.facts import market
from mindist_bench.handout.text.columns import aligned
from mindist_bench.handout.text.summary import caution_lines
from mindist_bench.handout.wording import safe_name
from mindist_bench.problem.amounts import from_whole_units

_MOST_LISTED = 40
_LONGEST_HEADER = 60


def reading_lines(reading: Reading, agents: Sequence[int]) -> Iterator[str]:
    """Yield the lines that show a reading, with the lists of these `agents` in words."""
    yield from (f"{heading:<12}{text}" for heading, text in _summary(reading).items())
    yield from caution_lines(reading.cautions)
    if reading.columns:
        yield from ["", "Columns"]
        rows = [
            (str(number), _short(one.header), one.meaning)
            for number, one in enumerate(reading.columns, 1)
        ]
        # A long grid is cut short, but no column with another role is left out.
        shown = [
            row
            for at, row in enumerate(rows)
            if at < _MOST_LISTED or reading.columns[at].role != "preferences"
        ]
        yield from aligned("  {}  {}  {}", shown, _LONGEST_HEADER + 1)
        yield from _rest(len(rows) - len(shown), "more column", " of preferences")
    yield from ["", "Objects"]
    objects = market.objects(reading.instance)
    listed = [
        (
            safe_name(one["object"]),
            count_of(one["seats"], "seat"),
            f"held by {one['holders']:,}, wanted by {one['wanted_by']:,}",
        )
        for one in objects[:_MOST_LISTED]
    ]
    yield from aligned("  {}  {}  {}", listed)
    yield from _rest(len(objects) - len(listed), "more object")
    yield from ["", "Agents"]
    yield from (f"  {_sentence(reading, agent)}." for agent in agents)
    yield from _rest(market.counts(reading)["agents"] - len(agents), "more agent")


def _summary(reading: Reading) -> dict[str, str]:
    counts, instance = market.counts(reading), reading.instance
    lines = {"File": f"{reading.source}, read as {reading.kind}"}
    if reading.columns:
        rows = " and ".join(map(str, reading.header_rows))
        header = (
            f"the header is row{'s' * (len(reading.header_rows) > 1)} {rows}"
            if rows
            else "there is no header"
        )
        lines["Rows"] = f"{header}; {count_of(reading.rows_left_out, 'row')} left out"
    lines["Agents"] = f"{counts['agents']:,}, with {count_of(counts['newcomers'], 'newcomer')}"
    if markets := list(dict.fromkeys(instance.submarkets)):
        lines["Markets"] = f"{len(markets):,}: {quote_some(markets, 10)}"
    seats = f"{count_of(counts['seats'], 'seat')}, {counts['free_seats']:,} of them free"
    lines["Objects"] = f"{counts['objects']:,}, with {seats}"
    if instance.dummies:
        lines["Dummies"] = f"{count_of(len(instance.dummies), 'dummy item')}, which are not counted"
    if (priorities := instance.priorities) is not None:
        lists = "one waiting list" if priorities.target is None else "a list for each object"
        lines["Priorities"] = f"{lists}, so the plan must be stable"
    return lines | ({"Flags": reading.flags} if reading.flags else {})


def _sentence(reading: Reading, agent: int) -> str:
    instance = reading.instance
    first, home = instance.market.start[agent], instance.market.home[agent]
    cost = from_whole_units(int(instance.market.cost[first]), instance.cost_decimals)
    sentence = agent_in_words(instance, agent)
    return sentence if cost == 1 or first == home else f"{sentence}; a move costs {cost:,}"


def _short(header: str) -> str:
    text = " ".join(header.split())
    if len(text) > _LONGEST_HEADER:  # The end is kept, as it tells the columns of a grid apart.
        text = f"{text[: _LONGEST_HEADER // 2]}…{text[-_LONGEST_HEADER // 2 :]}"
    return safe_name(text) or "(no header)"


def _rest(count: int, noun: str, detail: str = "") -> list[str]:
    return [f"  and {count_of(count, noun)}{detail}; --json lists all"] if count > 0 else []
