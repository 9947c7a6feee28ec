"""The cross-check, which holds each trial's claims against all that is known of its instance."""

from collections.abc import Mapping

import pandas as pd

from mindist_bench.bench.results.labels import grouped
from mindist_bench.bench.results.records import FEWEST_MOVES, best_values, is_maximised
from mindist_bench.bench.results.rows import Row
from mindist_bench.bench.results.table import record_in, rows_of
from mindist_bench.problem.result import Status

_Values = Mapping[str, float | None]
"""Values of an objective, by the words that lead up to each in a message."""


def cross_check(results: pd.DataFrame, traces: pd.DataFrame) -> pd.DataFrame:
    """Mark as `wrong` each trial whose bounds are refuted, at its end or at any point before."""
    rows = rows_of(results)
    extremes = traces.groupby("trial").agg({"lower_bound": "max", "upper_bound": "min"})
    traced = {row["trial"]: row for row in rows_of(extremes.reset_index())}
    for own in grouped(rows, lambda row: row["instance_hash"]).values():
        records = []
        for row in own:
            if record := record_in(row):
                records.append(record.instance)
            # Only the status and the message of these rows are kept.
            row["goal"] = record.instance.goal_key(row["goal"]) if record else row["goal"]
        answers = [{row["goal"]: row["objective"]} for row in own if row["verified"]]
        reached = best_values(*answers, *(record.reached for record in records))
        has_costs = next((one.has_costs for one in records if one.has_costs is not None), None)
        for row in own:
            _check_bounds(row, traced.get(row["trial"], {}), reached, has_costs)
        # A checked allocation outweighs a proof, so only the bounds that are left are evidence.
        sound = [row for row in own if row["status"] != Status.WRONG]
        for row in sound:
            _check_allocations(row, traced.get(row["trial"], {}), sound, has_costs)
    columns = {name: [row[name] for row in rows] for name in ("status", "message")}
    return results.assign(**{n: pd.Series(c, results.index, object) for n, c in columns.items()})


def _check_bounds(row: Row, traced: Row, reached: _Values, has_costs: bool | None) -> None:
    """Mark the row as wrong if its bound rules out an allocation that is known to exist."""
    goal = row["goal"]
    side, sign = ("upper_bound", -1) if is_maximised(goal) else ("lower_bound", 1)
    counts_moves = goal == FEWEST_MOVES and has_costs is False
    evidence = {
        "the library has an allocation that costs": _listed(row, "best_known"),
        "the known optimum is": _known_cost(row, has_costs),
        "top trading cycles reaches": row["ttc_distance"] if counts_moves else None,
        "a checked allocation reaches": reached.get(goal),
    }
    _refute(
        row, {"its bound is": row[side], "its bound was once": traced.get(side)}, evidence, sign
    )


def _check_allocations(row: Row, traced: Row, sound: list[Row], has_costs: bool | None) -> None:
    """Refute a claim to an allocation that is better than is possible."""
    bound, side, sign = "lower_bound", "upper_bound", -1
    if is_maximised(row["goal"]):
        bound, side, sign = side, bound, 1
    proved = [one[bound] for one in sound if one["goal"] == row["goal"] and one[bound] is not None]
    evidence = {
        "the library's lower bound is": _listed(row, "best_bound"),
        "the known optimum is": _known_cost(row, has_costs),
        "a trial proved a bound of": min(proved, key=lambda value: sign * value, default=None),
    }
    claims = {
        "its cost is": row["objective"],
        "it once reported an allocation at": traced.get(side),
    }
    _refute(row, claims, evidence, sign)
    _refute(
        row,
        {"its distance is": row["distance"]},
        {"the known optimum is": row["known_optimum"]},
        -1,
    )


def _listed(row: Row, column: str) -> float | None:
    return row.get(column) if (row["family"], row["goal"]) == ("library", FEWEST_MOVES) else None


def _known_cost(row: Row, has_costs: bool | None) -> float | None:
    """Return the known optimum as a cost. It counts moves, so it is none where moves have costs."""
    return None if has_costs or is_maximised(row["goal"]) else row["known_optimum"]


def _refute(row: Row, claims: _Values, evidence: _Values, sign: int) -> None:
    """Mark the row if a claim lies above the evidence, or below it where `sign` is -1."""
    known = {words: value for words, value in evidence.items() if value is not None}
    if not known:
        return
    strongest = min(known, key=lambda words: sign * known[words])
    for words, value in claims.items():
        if value is not None and sign * value > sign * known[strongest]:
            message = f"{words} {value:.15g}, but {strongest} {known[strongest]:.15g}"
            row.update(status=str(Status.WRONG), message=message)
            return
