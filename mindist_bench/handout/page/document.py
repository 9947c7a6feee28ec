"""Filling the page's template, and writing the file."""

import base64
import hashlib
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from mindist_bench.formats.names import count_of
from mindist_bench.formats.output import write_atomically
from mindist_bench.handout.drawing.flows import flows_of, matrix
from mindist_bench.handout.facts.plan import Plan
from mindist_bench.handout.page import charts, listing, search_index
from mindist_bench.handout.page.guarantees import guarantees
from mindist_bench.handout.page.svg import svg
from mindist_bench.handout.text.summary import decision, summary
from mindist_bench.handout.wording import phrases
from mindist_bench.handout.wording.names import safe_name
from mindist_bench.problem.market import NOTHING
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
    environment.globals |= {"phrases": phrases, "version": __version__}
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
        "gains": charts.ranks_gained(plan),
        "choices": charts.choices_held(plan),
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
