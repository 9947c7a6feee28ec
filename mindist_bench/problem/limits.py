"""The largest inputs that we accept. `formats/sheets/scanning.py` applies them before reading."""

from mindist_bench.problem.errors import InputError

LIMITS = {
    "agents": 10_000_000,
    "objects": 10_000_000,
    "ranked options": 100_000_000,
    "vertices": 10_000_000,
    "edges": 50_000_000,
    "bytes": 2_000_000_000,
}

MOST_IDLE_OBJECTS = 100_000
"""The most objects that nobody holds or wants. Beyond this many, they are left out."""


class LimitError(InputError):
    """Raised if an input is beyond one of the `LIMITS`."""


def require_within_limit(count: float, kind: str, source: str) -> None:
    if count > LIMITS[kind]:
        raise LimitError(f"{source}: {count:,.0f} {kind} is beyond the limit of {LIMITS[kind]:,}")
