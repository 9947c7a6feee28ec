"""Metrics: the columns that are computed from the stored allocations, after the last trial.

They are computed afresh by every command, so an edited metric never shows its old values.
"""

import ast
import math
import re
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from mindist_bench.bench.design.instances import Case, remake
from mindist_bench.bench.design.plugins import content_hash, find_plugin, loaded_code, own_file
from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.trials import Planned
from mindist_bench.bench.results.labels import grouped
from mindist_bench.bench.results.records import TrialRecord
from mindist_bench.bench.results.rows import (
    COLUMNS,
    DERIVED_COLUMNS,
    LONGEST_CYCLE,
    OURS,
    TOTAL_WELFARE,
    Row,
    describe,
    make_row,
)
from mindist_bench.bench.results.store import Design, Measured, RunFolder
from mindist_bench.formats.names import count_of
from mindist_bench.problem.amounts import parse_amount
from mindist_bench.problem.errors import InputError, unknown_choice, users_code
from mindist_bench.problem.exchanges.grouping import exchanges
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING

Allocation = dict[str, str | None]
Metric = Callable[[Instance, Allocation], Any]


class Metrics:
    """The metrics of an experiment. A bad name raises `InputError` before any trial runs."""

    def __init__(self, settings: Settings, design: list[Planned]) -> None:
        self._cases = [case for case, _ in design]
        self._targets = {str(n): str(t) for n, t in (settings.metrics or {}).items() if t}
        self._functions: dict[str, Metric] = {}
        series = {record.instance.series: record for _, record in design}.values()
        taken = {*COLUMNS, *DERIVED_COLUMNS, *(name for one in series for name in make_row(one))}
        for name, target in self._targets.items():
            if not name.isidentifier():
                raise InputError(f"metrics.{name}: a name must consist of letters, digits and _")
            if name in taken:
                raise InputError(f"metrics.{name}: the result table has such a column already")
            self._functions[name] = find_plugin(target)
            if not callable(self._functions[name]):
                raise InputError(f"metrics.{name}: {target} is not a function")
        columns = {*(name.removeprefix(OURS) for name in taken), *self._targets}
        may_have_more = any(record.solver.is_plugin for _, record in design)
        if settings.score not in (None, *taken, *columns) and not may_have_more:
            raise InputError(f"score: {unknown_choice('column', settings.score, sorted(columns))}")

    def measure(
        self, folder: RunFolder, records: list[TrialRecord], earlier: list[TrialRecord]
    ) -> None:
        """Store the metrics of the design's `records`, and of the `earlier` ones that are shown."""
        cells: dict[str, Row] = {}
        failures: dict[str, list[str]] = {}
        plugins_columns = set()
        for case, record in [*zip(self._cases, records, strict=True), *_with_cases(earlier)]:
            outcome = folder.outcome(record.key)
            if outcome is None or (allocation := outcome.allocation) is None:
                continue
            plugins_columns |= outcome.cells.keys() & self._functions.keys()
            row = cells[record.key] = _built_in(case, allocation) | dict.fromkeys(self._functions)
            for name, function in self._functions.items():
                try:
                    with users_code("it failed"):
                        row[name] = _number(function(case.instance, dict(allocation)))
                except InputError as error:
                    cause = str(error).removeprefix("it failed: ")
                    failures.setdefault(name, []).append(f"{describe(make_row(record))}: {cause}")
        warnings = [
            f"the metric {name} failed on {len(own)} of {count_of(len(cells), 'allocation')}, "
            f"whose cells are empty; first for {own[0]}"
            for name, own in failures.items()
        ]
        for name in sorted(plugins_columns):
            warnings.append(f"the metric {name} is left out, as a solver has a column of that name")
            for row in cells.values():
                del row[name]
        folder.save_code(loaded_code(self._targets.values()))
        folder.save_metrics(Measured(cells, warnings))

    def keep_trials_across_edits(self, folder: RunFolder, designs: list[Design]) -> None:
        """Keep stored trials valid if a loaded file has changed only in metrics they never use.

        A study often has its solvers and its metrics in one file.
        """
        by_module = grouped(self._targets.values(), lambda target: target.rpartition(".")[0])
        for module, targets in by_module.items():
            file = own_file(sys.modules[module], module) if module in sys.modules else None
            if file is None or (before := folder.copy_of(file.name)) in (None, file.content):
                continue
            names = [target.rpartition(".")[2] for target in targets]
            rest = _without_functions(file.content, names)
            if before is None or rest is None or rest != _without_functions(before, names):
                continue
            mention = re.compile(rf"\b({'|'.join(names)})\b")
            for record in (record for design in designs for record in design.trials):
                with suppress(InputError):  # A damaged outcome runs again in any case.
                    outcome = folder.outcome(record.key)
                    if outcome and content_hash(before) in outcome.code.get(file.name, ()):
                        others = [folder.copy_of(one) for one in outcome.code if one != file.name]
                        texts = [(one or b"").decode(errors="replace") for one in others]
                        texts += [rest, record.solver.method, str(record.solver.settings)]
                        if not any(map(mention.search, texts)):
                            now = {file.name: [file.path, content_hash(file.content)]}
                            folder.update(record.key, replace(outcome, code=outcome.code | now))
            folder.save_code({file.name: file.content})


def _without_functions(source: bytes, names: Collection[str]) -> str | None:
    """Describe a module without these functions. One with a decorator may act when imported."""
    with suppress(SyntaxError, ValueError):
        return "\n".join(
            ast.dump(node)
            for node in ast.parse(source).body
            if not isinstance(node, ast.FunctionDef)
            or node.name not in names
            or node.decorator_list
        )
    return None


def _with_cases(records: list[TrialRecord]) -> Iterator[tuple[Case, TrialRecord]]:
    """Make the instances of earlier trials again, as far as their families are unchanged."""
    for own in grouped(records, lambda record: str(record.instance)).values():
        with suppress(InputError):
            if (case := remake(own[0].instance)).is_as_recorded:
                yield from ((case, record) for record in own)


def _built_in(case: Case, allocation: Allocation) -> Row:
    instance = case.instance
    numbers = {None: NOTHING} | {name: at for at, name in enumerate(instance.objects)}
    # An allocation leaves out the dummies of a math trade, which keep their own number here.
    held = zip(instance.agents, instance.market.endowment.tolist(), strict=True)
    assignment = [numbers[allocation[agent]] if agent in allocation else own for agent, own in held]
    groups = exchanges(instance, np.array(assignment, np.int64))
    cells: Row = {LONGEST_CYCLE: int(groups.sizes[groups.chains :].max(initial=0))}
    if case.welfare is not None:
        values: Any = case.welfare
        total = sum(parse_amount(values.get(pair, 0)) for pair in allocation.items())
        cells[TOTAL_WELFARE] = float(total)
    return cells


def _number(value: object) -> int | float | None:
    if isinstance(value, Integral | np.bool_):
        return int(value)
    if value is not None and not isinstance(value, Real | Decimal):
        raise InputError(f"it must return a number or None, not a {type(value).__name__}")
    if value is not None and math.isinf(value):
        raise InputError(f"it must return a finite number, not {value}")
    return None if value is None or math.isnan(value) else float(value)
