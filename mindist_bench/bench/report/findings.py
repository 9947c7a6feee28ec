"""What a run found, in sentences, and what a reader must know before trusting them."""

from collections import Counter

import pandas as pd

from mindist_bench.bench.report.library import library_findings
from mindist_bench.bench.report.means import savings
from mindist_bench.bench.report.observations import INSTANCE, assess, only_crashed
from mindist_bench.bench.report.parameters import pooling_note
from mindist_bench.bench.report.sizes import growth_findings
from mindist_bench.bench.report.speed import variability
from mindist_bench.bench.report.stability import stability_findings
from mindist_bench.bench.report.summary import summarise
from mindist_bench.bench.report.tables import show
from mindist_bench.bench.results.labels import grouped
from mindist_bench.bench.results.legacy import hides_gurobis_licence
from mindist_bench.bench.results.loading import Run
from mindist_bench.bench.results.records import FEWEST_MOVES, STABLE_GOAL, TrialRecord
from mindist_bench.bench.results.rows import WAIT, describe
from mindist_bench.bench.results.table import fully_named, record_in, rows_of
from mindist_bench.formats.names import count_of
from mindist_bench.problem.result import REFUSALS, Status

_MOST_LISTED = 10
_MOST_BUSY_LISTED = 5
_BUSY_SHARE, _BUSY_SECONDS = 0.25, 0.05
"""The share of its time, and the seconds, that a trial must wait for a processor to be held up.

With a trial on every core, the processes that watch them cause waits of up to 17%.
"""
_THREAD_EXCESS, _THREAD_EXCESS_SECONDS = 1.3, 0.3
_REDUCTIONS = ("cover", "binary-cover", "planted-cover")


def alarms(run: Run) -> list[str]:
    """List the trials that are wrong, failed or missing."""
    results, lines = run.results, []
    for status, heading in [(Status.WRONG, "WRONG"), (Status.ERROR, "ERROR")]:
        rows = rows_of(results[results["status"] == status])
        lines += [f"{heading}: {describe(row)}: {row['message']}" for row in rows[:_MOST_LISTED]]
        if len(rows) > _MOST_LISTED:
            lines.append(f"{heading}: and {len(rows) - _MOST_LISTED} more trials")
    for solver in only_crashed(results):
        lines.append(
            f"FAILED: every trial of {solver} that ran ended in an error, so it is not timed"
        )
    if run.pending:
        lines.append(
            f"INCOMPLETE: {run.pending} of {run.pending + len(results)} trials have not run"
        )
    return lines


def cautions(results: pd.DataFrame) -> list[str]:
    """Say what makes these trials unfit to be compared: a busy machine, say, or edited code."""
    lines = []
    if held_up := rows_of(results[was_held_up(results)].sort_values("wall_seconds")[::-1]):
        named = [
            f"{describe(row)} (waited {show(row[WAIT])} s in {show(row['wall_seconds'])} s)"
            for row in held_up[:_MOST_BUSY_LISTED]
        ]
        if more := len(held_up) - len(named):
            named.append(f"and {more} more, which the report marks")
        lines.append(
            f"the machine was busy, so {len(held_up)} of {count_of(len(results), 'trial')} had to "
            f"wait for a processor, and measured too long a time or too poor an answer: "
            f"{'; '.join(named)}. To measure a solver again, use redo=NAME"
        )
    used = results.reindex(columns=["cpu_seconds", "wall_seconds", "threads"]).astype(float)
    allowed = _THREAD_EXCESS * used["threads"] * used["wall_seconds"] + _THREAD_EXCESS_SECONDS
    if greedy := ", ".join(results["solver"][used["cpu_seconds"] > allowed].unique()):
        lines.append(f"these solvers kept more processors busy than `threads` allows: {greedy}")
    records = [record for row in rows_of(results) if (record := record_in(row))]
    for label, own in grouped(records, lambda record: record.solver.label).items():
        if own[0].solver.unsafe:
            lines.append(own[0].solver.warning)
        if edited := edited_files(own):
            lines.append(f"the trials of {label} ran on several versions of {', '.join(edited)}")
    if len({record.conditions.source for record in records} - {None}) > 1:
        lines.append("the trials ran on several versions of the source of mindist-bench")
    return lines


def edited_files(records: list[TrialRecord]) -> list[str]:
    """List the user's files of which these trials loaded more than one version."""
    versions = {version for record in records for version in record.conditions.code.items()}
    return sorted(
        name for name, count in Counter(name for name, _ in versions).items() if count > 1
    )


def was_held_up(results: pd.DataFrame) -> pd.Series:
    """Tell by row whether the trial had to wait for a processor. One that sleeps does not wait."""
    seconds = fully_named(results).reindex(columns=[WAIT, "wall_seconds"]).astype(float)
    return seconds[WAIT] > (_BUSY_SHARE * seconds["wall_seconds"]).clip(lower=_BUSY_SECONDS)


def findings(results: pd.DataFrame) -> list[str]:
    """Write all findings but the comparisons of speed, which are the `verdicts`."""
    if results.empty:
        return []
    summary, is_mixed = summarise(results), (results["goal"] == STABLE_GOAL).any()
    lines = [
        f"{assess(results)['solved'].sum()} of {len(results)} trials proved an optimum, and "
        f"{results['verified'].sum()} returned an allocation that passed the independent check."
    ]
    if (summary["trials"] > summary["instances"]).any():
        lines.append(
            f"They are on {count_of(results[INSTANCE].nunique(), 'distinct instance')}. Each "
            "counts once in the tables and tests, however often it was solved."
        )
    if pooled := pooling_note(results):
        lines.append(f"Mean times, their ratios and the counts are taken {pooled}.")
    spreads = variability(results).itertuples()
    if factors := ", ".join(f"{show(row.typical_factor)} for {row.solver}" for row in spreads):
        lines.append(f"Another solver seed typically changes a time by a factor of {factors}.")
    lines += known_optimum_findings(results) + growth_findings(results)
    messages = results.loc[results["status"].isin(REFUSALS), ["solver", "message"]]
    causes = messages.groupby("solver")["message"].first().dropna()
    for solver, count in summary.set_index("solver").query("refused > 0")["refused"].items():
        line = f"{solver} is not timed on {count_of(count, 'refused instance')}"
        cause = causes.get(solver)
        lines.append(f"{line}. The first message is: {cause}" if cause else f"{line}.")
    table = savings(results)
    if len(saved := table["saved_percent"].dropna().round()):
        places = " and ".join(table.columns[: list(table).index("instances")]).replace("_", " ")
        best_ones = "The best efficient allocations" if is_mixed else "The best allocations"
        lines.append(f"{best_ones} move on average {_saving(saved.min(), saved.max(), places)}.")
    return lines + stability_findings(results) + library_findings(results) + licence_notes(results)


def _saving(least: float, most: float, places: str) -> str:
    """Word a range of percentages saved. A solver that is cut short may move more than TTC."""
    low, high = (f"{abs(value):.0f}%" for value in (least, most))
    words = ["more" if value < 0 else "fewer" for value in (least, most)]
    if least == most:
        return f"{low} {words[0]} agents than TTC's"
    start = low if words[0] == words[1] else f"{low} {words[0]}"
    return f"{start} to {high} {words[1]} agents than TTC's, by {places}"


def licence_notes(results: pd.DataFrame) -> list[str]:
    """Warn of Gurobi's evaluation licence, which a stored version has named since 1.0."""
    is_gurobi = results["backend"].astype(str).str.contains("gurobi")
    versions = set(results.loc[is_gurobi, "solver_version"].astype(str))
    is_certain = any("size-limited" in version for version in versions)
    if not (is_certain or any(map(hides_gurobis_licence, versions))):
        return []
    ran = "ran" if is_certain else "may have run"
    return [
        f"Gurobi {ran} under its evaluation licence, whose terms restrict publication: "
        "they forbid publishing benchmark results of Gurobi."
    ]


def known_optimum_findings(results: pd.DataFrame) -> list[str]:
    """Say whether the answers agree with the optima that are known without solving MINDIST."""
    trials = assess(results[results["goal"] == FEWEST_MOVES])
    is_reduction = trials["family"].isin(_REDUCTIONS)
    others = trials[~is_reduction & trials["known_optimum"].notna()]
    return [
        _agreement(rows, reference)
        for rows, reference in [
            (trials[is_reduction], "the distance that the minimum vertex cover implies"),
            (others, "the known optimum"),
        ]
        if len(rows)
    ]


def _agreement(trials: pd.DataFrame, reference: str) -> str:
    """Judge by the numbers and not the status, as a refuted proof is no longer `optimal`."""
    known, distance = (trials[name].astype(float) for name in ("known_optimum", "distance"))
    proofs = trials["solved"] & known.notna()
    contradicts = (distance < known) | (trials["lower_bound"] > known)
    contradicts |= proofs & (distance != known)
    if contradicts.any():
        return (
            f"MISMATCH: {reference} is contradicted by {contradicts.sum()} of the "
            f"{count_of(int(known.count()), 'trial')} for which it is known."
        )
    if not proofs.any():
        return f"No proved optimum could be compared with {reference}."
    checked, total = (rows[INSTANCE].nunique() for rows in (trials[proofs], trials))
    return (
        f"Every proved optimum that could be checked matches {reference}: "
        f"{count_of(int(proofs.sum()), 'trial')}, on {checked} of {count_of(total, 'instance')}."
    )
