"""The result table's columns and their types. Family parameters follow `objects`."""

_TEXT, _WHOLE, _REAL, _FLAG = "object", "Int64", "float64", "bool"

STABLE_GOAL = "fewest-moves-stable"
"""The `goal` where priorities count. Its optimum says nothing of that over efficient plans."""

COLUMNS = {
    "family": _TEXT,
    "agents": _WHOLE,
    "objects": _WHOLE,
    "seed": _WHOLE,
    "instance_hash": _TEXT,
    "solver": _TEXT,
    "method": _TEXT,
    "backend": _TEXT,
    "status": _TEXT,
    "distance": _WHOLE,
    "objective": _REAL,
    "lower_bound": _REAL,
    "upper_bound": _REAL,
    "known_optimum": _WHOLE,
    "ttc_distance": _WHOLE,
    "verified": _FLAG,
    "build_seconds": _REAL,
    "solve_seconds": _REAL,
    "wall_seconds": _REAL,
    "cpu_seconds": _REAL,
    "peak_mb": _REAL,
    "variables": _WHOLE,
    "rows": _WHOLE,
    "nonzeros": _WHOLE,
    "improved": _WHOLE,
    "mean_rank_before": _REAL,
    "mean_rank_after": _REAL,
    "message": _TEXT,
    "skipped_after": _TEXT,
    "goal": _TEXT,
    "exact": _FLAG,
    "time_limit": _REAL,
    "memory_limit_mb": _REAL,
    "threads": _WHOLE,
    "solver_version": _TEXT,
    "commit": _TEXT,
    "host": _TEXT,
    "series": _TEXT,
    "axis": _TEXT,
    "trial": _TEXT,
}
