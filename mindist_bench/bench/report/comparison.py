"""Two runs side by side."""

from dataclasses import dataclass

import pandas as pd

from mindist_bench.bench.report.findings import cautions, edited_files, licence_notes
from mindist_bench.bench.report.observations import INSTANCE, assess, is_timed
from mindist_bench.bench.report.speed import contrast
from mindist_bench.bench.results.labels import grouped, unequal
from mindist_bench.bench.results.loading import Run, described
from mindist_bench.bench.results.merging import environment_differences
from mindist_bench.bench.results.records import LIMITS, TrialRecord
from mindist_bench.bench.results.rows import REPEAT
from mindist_bench.formats.names import count_of

_Records = dict[str, list[TrialRecord]]
_TRIAL = [INSTANCE, "seed", REPEAT, "goal"]
_SPEEDS = {
    "solver": "solver",
    "instances": "trials",
    "baseline_solved": "solved_a",
    "solved": "solved_b",
    "ratio": "ratio",
    "low": "low",
    "high": "high",
    "solver_b": "solver_b",
    "baseline_seconds": "seconds_a",
    "mean_seconds": "seconds_b",
    "p_value": "p_value",
    "told_apart": "told_apart",
    "variability": "variability",
}
"""The columns of `speeds`, by their names in a contrast."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """Run B against run A, on the trials that both have.

    A solver of A is paired with the one of B that has its label. Solvers that this leaves over are
    paired if their labels differ only in the backend. `solver` is A's label, and `solver_b` is B's.

    Attributes:
        speeds: per solver, B's mean time over A's, with a 95% paired bootstrap interval. All
            its columns are measured on the instances that both could attempt, under the lower
            limit. `trials` counts those instances, each once.
        changes: the trials whose status or objective differs. `contradiction` marks those where
            the two runs' bounds exclude each other, so that one must be wrong.
        warnings: what makes the comparison unfair or incomplete, or restricts its publication.
    """

    speeds: pd.DataFrame
    changes: pd.DataFrame
    warnings: list[str]


def compare_runs(a: Run, b: Run) -> Comparison:
    """Compare the speeds and answers of run `b` with those of run `a`.

    Args:
        a: the baseline, from `load_run`.
        b: the run that is compared with it.

    Returns:
        The ratios of the mean times, and the answers that changed.
    """
    (left, first), (right, second) = _trials_of(a), _trials_of(b)
    partners = pd.DataFrame(_partners(first, second), columns=["solver", "solver_b"], dtype=object)
    pairs = left.merge(partners, on="solver").merge(
        right.rename(columns={"solver": "solver_b"}),
        on=[*_TRIAL, "solver_b"],
        suffixes=("_a", "_b"),
    )
    warnings, speeds = [*environment_differences([a, b]), *_differences(pairs)], []
    for (solver, partner), own in pairs.groupby(["solver", "solver_b"], sort=False):
        warnings += _settings(first[str(solver)], second[str(partner)])
        sides = {"A": left.loc[own["row_a"]], "B": right.loc[own["row_b"]]}
        trials = pd.concat([rows.assign(solver=name) for name, rows in sides.items()])
        found = contrast(trials.reset_index(drop=True), "B", "A")
        if found.instances and own["exact_a"].all() and own["exact_b"].all():
            speeds.append({"solver": solver, "solver_b": partner, **found._asdict()})
    only_a, only_b = len(left) - pairs["row_a"].nunique(), len(right) - pairs["row_b"].nunique()
    if only_a or only_b:
        warnings.append(f"{only_a} trials are only in A, {only_b} only in B")
    if refused := int((pairs["refused_a"] | pairs["refused_b"]).sum()):
        warnings.append(
            f"the times leave out {count_of(refused, 'pair')} of trials in which one was refused"
        )
    for name, run in [("A", a), ("B", b)]:
        warnings += [f"in {name}, {caution}" for caution in cautions(run.results)]
    warnings += licence_notes(a.results) or licence_notes(b.results)
    table = pd.DataFrame(speeds, columns=list(_SPEEDS)).rename(columns=_SPEEDS)
    return Comparison(table, _changes(pairs), warnings)


def _trials_of(run: Run) -> tuple[pd.DataFrame, _Records]:
    """Return a run's assessed trials, numbered in the column `row`, and their records by solver."""
    records = [record for _, record in described(run.results, run.config, run.environment)]
    trials = assess(run.results).assign(
        goal=[record.instance.goal_key(record.goal) for record in records],
        **{REPEAT: [record.repeat for record in records]},
    )
    trials = (
        trials.assign(exact=is_timed(trials))
        .drop_duplicates([*_TRIAL, "solver"])
        .reset_index(drop=True)
    )
    return trials.assign(row=trials.index), grouped(records, lambda one: str(one.solver.label))


def _partners(first: _Records, second: _Records) -> list[tuple[str, str]]:
    return [
        (one, other)
        for one, (own, *_) in first.items()
        for other, (theirs, *_) in second.items()
        if one == other
        or (
            one not in second
            and other not in first
            and own.solver.label.without_backend == theirs.solver.label.without_backend
        )
    ]


def _changes(pairs: pd.DataFrame) -> pd.DataFrame:
    first, second = pairs["objective_a"], pairs["objective_b"]
    differs = (pairs["status_a"] != pairs["status_b"]) | ((first != second) & first.notna())
    contradiction = (pairs["lower_bound_a"] > pairs["upper_bound_b"]) | (
        pairs["lower_bound_b"] > pairs["upper_bound_a"]
    )
    changed = pairs.assign(contradiction=contradiction)[differs | contradiction]
    changed = changed.rename(columns={"series_a": "series", "agents_a": "agents"})
    columns = ["series", "agents", "seed", "solver", "status_a", "status_b"]
    columns += ["objective_a", "objective_b", "contradiction", "solver_b"]
    return changed[columns].reset_index(drop=True)


def _differences(pairs: pd.DataFrame) -> list[str]:
    warnings = []
    for column in [*LIMITS, "host"]:
        first, second = ({*pairs[f"{column}_{run}"].dropna()} for run in "ab")
        if first != second:
            kind = "limits" if column in LIMITS else "machines that ran the trials"
            shown = (", ".join(sorted(map(str, values))) or "none" for values in (first, second))
            warnings.append(f"the {kind} differ: {column} {' / '.join(shown)}")
    return warnings


def _settings(a: list[TrialRecord], b: list[TrialRecord]) -> list[str]:
    """Say how two paired solvers differ in what their labels do not show."""
    one, other = a[0].solver, b[0].solver
    first, second = (
        {"method": solver.method, **one.defaults, **other.defaults, **solver.stated}
        | ({"version": solver.full_version} if one.label == other.label else {})
        for solver in (one, other)
    )
    unlike = unequal(first, second)
    details = [f"{key} {first.get(key, 'unset')} / {second.get(key, 'unset')}" for key in unlike]
    details += [f"{name} was edited" for name in edited_files([*a, *b])]
    return [f"the settings of {one.label} differ: {'; '.join(details)}"] if details else []
