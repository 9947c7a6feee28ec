"""Filling the page's template with the plan, its charts and its drawings, and writing the file."""

import base64
import hashlib
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from mindist_bench.formats.names import count_of
from mindist_bench.formats.output import write_atomically
from mindist_bench.handout import wording
from mindist_bench.handout.drawing.flows import flows_of, matrix
from mindist_bench.handout.drawing.shapes import Box, Drawing, Line, Point, Polygon, Shape
from mindist_bench.handout.facts.plan import Plan
from mindist_bench.handout.page import listing, search_index
from mindist_bench.handout.page.guarantees import guarantees
from mindist_bench.handout.text.summary import decision, summary
from mindist_bench.handout.wording import safe_name
from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.version import __version__

_PACKAGE = "mindist_bench.handout.page"
_MOST_STAYERS = 2_000


def write_page(plan: Plan, path: Path) -> None:
    """Write the page for a plan that has an allocation."""
    script = files(_PACKAGE).joinpath("search.js").read_text("utf-8")
    named, template = plan.with_safe_names(), _environment().get_template("plan.html.j2")
    page = template.render(
        plan=plan,
        file_name=safe_name(plan.question.file_name),
        decision=decision(plan),
        cautions=list(map(safe_name, plan.cautions)),
        guarantees=list(guarantees(plan)),
        summary=summary(plan),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        **_outcome(named),
        **_moves(named),
        **_search(named),
    )
    write_atomically(path, page)


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(_PACKAGE, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"phrases": wording, "version": __version__}
    environment.filters |= {"svg": svg, "number": "{:,}".format, "of": count_of}
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return environment


def _outcome(plan: Plan) -> dict[str, Any]:
    instance, (before, after) = plan.instance, plan.ranks
    stayers = np.flatnonzero((plan.assignment == instance.market.endowment) & instance.is_real)
    has_seat = plan.assignment[stayers] != NOTHING
    return {
        "agents": len(before),
        "better_off": int((after < before).sum()),
        "gains": ranks_gained(plan),
        "choices": choices_held(plan),
        "choice_of": dict(zip(instance.endowments, after.tolist(), strict=True)),
        "stayers": [plan.agent_labels[agent] for agent in stayers[has_seat]],
        "unplaced": [plan.agent_labels[agent] for agent in stayers[~has_seat]],
        "most_stayers": _MOST_STAYERS,
    }


def _moves(plan: Plan) -> dict[str, Any]:
    listed = list(listing.listed_exchanges(plan))
    flows = flows_of(plan)
    return {
        "listed_exchanges": listed,
        "listed_moves": sum(len(each.rows) for each in listed),
        "undrawn": sum(not each.drawings for each in listed),
        "most_drawn": listing.MOST_DRAWN,
        "chains": plan.exchanges.chains,
        "cycles": len(plan.exchanges) - plan.exchanges.chains,
        "example": listing.spare_seat_example(listed),
        "flows": flows,
        "matrix": flows and matrix(flows),
        "flow_rows": flows and listing.flow_rows(flows),
    }


def _search(plan: Plan) -> dict[str, Any]:
    size, index = search_index.size_of(plan), None
    if size.agents <= search_index.MOST_AGENTS:
        index = search_index.search_index(plan, size.allows_explanations())
    limits = {"most_found": search_index.MOST_AGENTS, "largest": search_index.MOST_EXPLAINED}
    return {"people": index, "size": size, **limits}


_BINS = [(1, 1), (2, 2), (3, 3), (4, 5), (6, 10), (11, 20), (21, 50), (51, None)]


class Bar(NamedTuple):
    label: str
    counts: tuple[int, ...]


def choices_held(plan: Plan) -> list[Bar]:
    """Count the agents who hold their first choice, their second and so on, before and after."""
    assignments = plan.instance.market.endowment, plan.assignment
    has_none = [(held == NOTHING)[plan.instance.is_real] for held in assignments]
    held = [rank[~none] for rank, none in zip(plan.ranks, has_none, strict=True)]
    bars = [Bar(f"choice {span}", counts) for span, counts in _binned(held)]
    if has_none[0].any():
        bars.append(Bar("no seat", tuple(int(none.sum()) for none in has_none)))
    return bars


def ranks_gained(plan: Plan) -> list[Bar]:
    (before, after), endowment = plan.ranks, plan.instance.market.endowment
    moves = (plan.assignment != endowment)[plan.instance.is_real]
    is_new = (endowment == NOTHING)[plan.instance.is_real]
    gains = (before - after)[moves & ~is_new]
    others = {"equally good": (gains == 0).sum(), "newly placed": (moves & is_new).sum()}
    return [
        *(Bar(f"up by {span}", counts) for span, counts in _binned([gains])),
        *(Bar(label, (int(count),)) for label, count in others.items() if count),
    ]


def _binned(series: list[IntArray]) -> list[tuple[str, tuple[int, ...]]]:
    highest = max(int(values.max(initial=0)) for values in series)
    spans = [(low, min(high or highest, highest)) for low, high in _BINS if low <= highest]
    return [
        (
            str(low) if low == high else f"{low}–{high:,}",
            tuple(int(np.count_nonzero((low <= values) & (values <= high))) for values in series),
        )
        for low, high in spans
    ]


def svg(drawing: Drawing) -> Markup:
    width, height = round(drawing.width), round(drawing.height)
    return Markup(
        f'<svg role="img" aria-label="{escape(drawing.description)}" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}">'
        f"{''.join(map(_element, drawing.shapes))}</svg>"
    )


def _element(shape: Shape) -> str:
    if isinstance(shape, Line):
        stroke = f'stroke="{shape.colour}" stroke-width="{shape.width}"'
        return f'<polyline points="{_points(shape.points)}" fill="none" {stroke}/>'
    if isinstance(shape, Polygon):
        return f'<polygon points="{_points(shape.points)}" fill="{shape.fill}"/>'
    x, y = _number(shape.x), _number(shape.y)
    if isinstance(shape, Box):
        size = f'width="{_number(shape.width)}" height="{_number(shape.height)}"'
        look = f'rx="{shape.radius}" fill="{shape.fill}" stroke="{shape.edge}"'
        return f'<rect x="{x}" y="{y}" {size} {look}/>'
    look = f'font-size="{shape.size}" fill="{shape.colour}"'
    if shape.anchor != "start":
        look += f' text-anchor="{shape.anchor}"'
    if shape.is_vertical:
        look += f' transform="rotate(-90 {x} {y})"'
    return f'<text x="{x}" y="{y}" {look}>{escape(shape.text)}</text>'


def _points(points: list[Point]) -> str:
    return " ".join(f"{_number(x)},{_number(y)}" for x, y in points)


def _number(value: float) -> str:
    return f"{round(value, 1):g}"
