"""`mindist solve`, which finds a plan and prints or writes it."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mindist_bench.cli import arguments as shared
from mindist_bench.cli.solve_arguments import add_solve_arguments
from mindist_bench.cli.status_line import status_line
from mindist_bench.cli.terminal import log_shown
from mindist_bench.formats.faults import Faults
from mindist_bench.formats.instances import OUTPUT_SUFFIXES
from mindist_bench.formats.output import require_writable
from mindist_bench.formats.plans import exchanges_of, result_document, write_plan
from mindist_bench.handout.explanation import agents_named, explain
from mindist_bench.handout.facts.cautions import cautions
from mindist_bench.handout.facts.plan import Plan, Question, measure_of
from mindist_bench.handout.text.plan_lines import plan_lines
from mindist_bench.problem.result import Progress
from mindist_bench.solving import solve

_PAGE_SUFFIX = ".html"
_OUT_SUFFIXES = (*OUTPUT_SUFFIXES, _PAGE_SUFFIX)
_PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_instance(parser)
    add_solve_arguments(parser)


def run(arguments: Namespace) -> int:
    for path, suffixes in [(arguments.out, _OUT_SUFFIXES), (arguments.plot, _PLOT_SUFFIXES)]:
        if path is not None:
            require_writable(path, suffixes, shared.input_paths(arguments))
    reading = shared.reading_from(arguments)
    instance = reading.instance
    welfare = shared.welfare_from(arguments, instance)
    typed, faults = arguments.explain, Faults(str(arguments.file))
    to_explain = [] if typed is None else agents_named(instance, typed, faults, "--explain")
    measure = measure_of(instance, arguments.objective, arguments.at_most)
    options = shared.given(
        arguments, "backend", "time_limit", "threads", "seed", "at_most", "objective"
    )
    options |= {"options": dict(arguments.option)} if arguments.option else {}
    with log_shown() if arguments.verbose else _live_bounds(measure) as show:
        result = solve(instance, arguments.method, welfare=welfare, on_progress=show, **options)
    explanation = []
    if to_explain and result.assignment is not None:
        explanation = list(explain(instance, result.assignment, to_explain))
    question = Question(arguments.file.name, measure, arguments.method, arguments.at_most)
    doubts = cautions(
        reading, instance.market.endowment if result.assignment is None else result.assignment
    )
    plan, saved = Plan(result, question, exchanges_of(result), doubts), ""
    # Files come first, in case nobody reads the output. The plan is printed even if they fail.
    try:
        if result.assignment is not None and arguments.out is not None:
            saved = _save(plan, arguments.out)
        if result.assignment is not None and arguments.plot is not None:
            from mindist_bench.handout.drawing.plot import save_plot  # slow to import

            save_plot(plan, arguments.plot)
    finally:
        if arguments.json:
            extra = {"explanation": explanation, "cautions": doubts}
            extra = {key: lines for key, lines in extra.items() if lines}
            print(json.dumps(result_document(result, plan.exchanges) | extra))
        else:
            text = "\n".join(plan_lines(plan, is_saved=bool(saved)))
            print("\n\n".join(filter(None, [text, "\n".join(explanation), saved])))
    if result.assignment is None:
        print(f"mindist: {result.status}: {result.message}", file=sys.stderr)
    return 0 if result.assignment is not None or result.answer == "no" else 1


def _save(plan: Plan, path: Path) -> str:
    """Write the file, and return the line that tells the user so."""
    if path.suffix.lower() != _PAGE_SUFFIX:
        write_plan(plan.result, path, plan.exchanges)
        return f"The whole plan is in {path}"
    from mindist_bench.handout.page.document import write_page  # slow to import

    write_page(plan, path)
    return f"The page is in {path}"  # The page of a very large market is not the whole plan.


@contextmanager
def _live_bounds(measure: str) -> Iterator[Callable[[Progress], None]]:
    with status_line() as show:
        show("solving")
        yield lambda bounds: show(f"{measure}: {_range(bounds)}; Ctrl-C stops with the best so far")


def _range(bounds: Progress) -> str:
    _, lower, upper = bounds
    if upper is None:
        return "no bounds yet" if lower is None else f"at least {lower:,}"
    return f"at most {upper:,}" if lower is None else f"between {lower:,} and {upper:,}"
