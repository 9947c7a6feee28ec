"""Labels for trials that come from several sources: the designs of one folder, or merged runs.

A label shows only the settings that vary within its own design. So two sources may give one label
to different solvers, or different labels to one solver, and likewise with series.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Self, TypeVar

from mindist_bench.bench.results.records import FEWEST_MOVES, SIZES, WELFARE, Label, TrialRecord

Sources = Mapping[str, list[TrialRecord]]
Item = TypeVar("Item")


@dataclass
class _Use:
    """What a label stands for in one source.

    Attributes:
        stated: the settings that the source gives, which a label can show.
        settings: those together with the defaults.
        limits: the limits, which tell solvers apart only if they share their whole label.
        facts: all else that must agree. Where it does not, the label names the source.
    """

    source: str
    label: Label
    trials: set[str]
    stated: dict[str, Any]
    settings: dict[str, Any]
    limits: dict[str, Any]
    facts: dict[Hashable, Any]

    def agrees_with(self, other: Self) -> bool:
        return all(other.facts.get(key, value) == value for key, value in self.facts.items())

    def is_same_as(self, other: Self) -> bool:
        alike = self.label[:2] == other.label[:2] and not unequal(self.settings, other.settings)
        shares_a_trial = not self.trials.isdisjoint(other.trials)
        return (shares_a_trial or (alike and self.limits == other.limits)) and self.agrees_with(
            other
        )


def relabel(sources: Sources, *, are_designs: bool) -> dict[str, list[TrialRecord]]:
    """Give the same solver or series one label everywhere, and different ones different labels.

    Runs are equals, so all of them gain the settings in which they differ. Of the designs of one
    folder, the first keeps its labels. There, limits and versions tell nothing apart, as a trial
    replaces those that ran before it under other conditions.
    """
    every = [record for records in sources.values() for record in records]
    defaults = {one.solver.method: one.solver.defaults for one in every if one.solver.defaults}
    solvers, series = {}, {}
    for source, records in sources.items():
        for label, own in grouped(records, lambda record: record.solver.label).items():
            known = defaults.get(own[0].solver.method, {})
            solvers[source, label] = _solver_use(source, own, known, are_designs)
        for label, own in grouped(records, lambda record: record.instance.series).items():
            series[source, label] = _series_use(source, own, are_designs)
    for uses in (solvers, series):
        _tell_apart(list(uses.values()), are_designs)
    axes: dict[Label, str] = {}

    def relabelled(source: str, record: TrialRecord) -> TrialRecord:
        solver = replace(record.solver, label=solvers[source, record.solver.label].label)
        label = series[source, record.instance.series].label
        axis = axes.setdefault(label, record.instance.axis)
        return replace(record, solver=solver).with_instance(series=label, axis=axis)

    return {name: [relabelled(name, one) for one in records] for name, records in sources.items()}


def _solver_use(
    source: str, records: list[TrialRecord], defaults: dict[str, Any], are_designs: bool
) -> _Use:
    solver, conditions = records[0].solver, records[0].conditions
    usual = defaults | {"objective": FEWEST_MOVES, "ignore_priorities": False}
    use = _Use(source, solver.label, _keys(records), solver.stated, usual | solver.stated, {}, {})
    if are_designs:
        return replace(use, settings=use.settings | {"method": solver.method})
    facts: dict[Hashable, Any] = {"method": solver.method, "version": solver.full_version}
    facts |= {"packages": conditions.packages, "run": dict(solver.label.details).get("run")}
    facts |= {name: text for one in records for name, text in one.conditions.code.items()}
    return replace(use, limits=conditions.limits, facts=facts)


def _series_use(source: str, records: list[TrialRecord], are_designs: bool) -> _Use:
    first = records[0].instance
    # A design of one size continues a series of sizes, whatever it takes as its axis.
    free = [first.axis] if first.axis in first.parameters else SIZES
    fixed = {key: value for key, value in first.parameters.items() if key not in free}
    kind = {"family": first.family, "axis": SIZES[0] if first.axis in SIZES else first.axis}
    if are_designs:
        return _Use(source, first.series, set(), fixed, fixed | kind, {}, {})
    # One size and seed give two instances if a generator or a file has changed.
    facts: dict[Hashable, Any] = {place_of(one): one.instance.hash for one in records}
    facts |= {(place_of(r), WELFARE): r.instance.welfare for r in records if r.instance.welfare}
    return _Use(source, first.series, _keys(records), fixed, fixed, {}, facts | kind)


def _keys(records: list[TrialRecord]) -> set[str]:
    return {record.key for record in records}


def place_of(record: TrialRecord) -> tuple[str, str, int]:
    """Return where a trial's instance lies in its series: the axis, its value, and the seed."""
    instance = record.instance
    return (
        instance.axis,
        str(instance.parameters.get(instance.axis, instance.agents)),
        instance.seed,
    )


def _tell_apart(uses: list[_Use], first_stands: bool) -> None:
    """Change the labels in place. A formulation's backends change alike, and so stay comparable."""

    def formulations() -> Iterable[list[_Use]]:
        return grouped(uses, lambda use: use.label.without_backend).values()

    before = None
    while before != (labels := [use.label for use in uses]):  # A longer label may clash again.
        before = labels
        for group in formulations():
            _show_differences(group, first_stands)
    for at, use in enumerate(uses):
        same = (one for one in uses[:at] if one.source != use.source and one.is_same_as(use))
        use.label = next(same, use).label
    for group in formulations():
        clashes = any(
            a.label == b.label and not a.agrees_with(b) for a, b in combinations(group, 2)
        )
        if clashes or len({use.facts.get("method") for use in group}) > 1:
            firsts = [
                next(a for a in group if a.label == b.label and a.agrees_with(b)) for b in group
            ]
            for use, first in zip(group, firsts, strict=True):
                use.label = use.label._replace(details=(*use.label.details, ("run", first.source)))


def _show_differences(group: list[_Use], first_stands: bool) -> None:
    keys = unequal(*(use.settings for use in group))
    for alike in grouped(group, lambda use: use.label).values():
        keys += unequal(*(use.limits for use in alike))
    for use in group:
        if first_stands:
            shown = {key: use.settings.get(key) for key in unequal(use.settings, group[0].settings)}
        else:
            stated = use.stated | use.limits
            shown = {key: _text(stated[key]) for key in keys if stated.get(key) is not None}
        use.label = use.label.showing(shown)


def unequal(first: Mapping[str, Any], *others: Mapping[str, Any]) -> list[str]:
    """List the keys whose values differ between these mappings."""
    keys = dict.fromkeys(key for one in [first, *others] for key in one)
    return [key for key in keys if any(other.get(key) != first.get(key) for other in others)]


def _text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def grouped(items: Iterable[Item], key: Callable[[Item], Any]) -> dict[Any, list[Item]]:
    groups: dict[Any, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
