"""Bounds and incumbents from CBC's log: the tables of `cbcbox`, or the messages of CBC 2.10.

CBC takes an LP that the clock cuts short for an infeasible one, and may then claim an optimum, a
bound or infeasibility falsely. So only the bounds that it logged before its limit count.

CBC 2.10 takes the time of its preprocessing off the limit, although its clock has counted that
time already. So its clock can run out as early as half-way to the limit that it was given.
"""

import math
import re

_PRECISION = 1e-5
_SAFE_SHARE = 0.99
_NO_SOLUTION = 1e50
_NUMBER = r"-?\d[\d.]*(?:e[-+]?\d+)?"
_BOUND, _BEST, _AT = (rf"(?P<{name}>{_NUMBER})" for name in ("bound", "best", "at"))

_CUT_PASS = re.compile(rf"^(?: +\d+){{4}} +{_NUMBER} +{_BOUND} +{_AT}$")
_NODE = re.compile(rf"^\D*(?:\d+ +){{3}}(?:{_BEST}|—) .* {_BOUND} +(?:[\d.]+%|—) +{_AT}$")
_TABLES = {"Cut generation (root node)": _CUT_PASS, "Branch and bound": _NODE}
_MESSAGES = [
    re.compile(pattern)
    for pattern in (
        rf"LP Optimal .* Obj: {_BOUND} .* Time: {_AT}s",
        rf"Root node heuristics — best {_BEST} ",
        rf"^Continuous objective value is {_BOUND} - {_AT} seconds",
        rf"^Cbc0010I .* {_BEST} best solution, best possible {_BOUND} \({_AT} seconds",
        rf"^Cbc00\d\dI Integer solution of {_BEST} ",
    )
]
_NODES = re.compile(r"(?m)^Enumerated nodes: +(\d+)")
_NODES_SO_FAR = re.compile(
    r"(?m)^(?:Cbc0010I After |[ ★]+(?=(?:\d+ +){3}.*(?:%|—) +[\d.]+$))(\d+) "
)
_PREPROCESSING = re.compile(r"^(Cgl\d{4}|Pre-processing says)")
_TIME = re.compile(rf"(?:^Cbc.*\(|^Total time.*Wallclock seconds\): *){_AT}(?: seconds|$)")
_TIME_PRECISION = 0.01


class CbcLog:
    """Reads a log as it grows. Its figures are rounded, and are widened to allow for that."""

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self._bound, self._best, self._last_pass = -math.inf, math.inf, -math.inf
        self._table: re.Pattern[str] | None = None
        self._has_preprocessed = False
        self._lost_seconds: float | None = None
        self.nodes: int | None = None
        self.is_late = False
        """Whether the clock of CBC 2.10 may have run out by the last line that was read."""

    @property
    def bound(self) -> float:
        """The lower bound so far. CBC's own bounds hold only for solutions better than its best."""
        bound = min(self._bound, self._best)
        return bound - _PRECISION * abs(bound)

    @property
    def objective(self) -> float:
        return self._best + _PRECISION * abs(self._best)

    def read(self, lines: str) -> None:
        for line in lines.splitlines():
            if line.startswith(("▶", "✔")):
                self._table = _TABLES.get(line[1:].strip())
            self._follow_clock(line.strip())
            for pattern in [self._table] if self._table else _MESSAGES:
                if match := pattern.search(line):
                    self._note({k: float(v) for k, v in match.groupdict().items() if v})

    def count_nodes(self, log: str) -> None:
        """Read the node count from the closing summary, or else from the last progress line."""
        counts = _NODES.findall(log) or _NODES_SO_FAR.findall(log)
        self.nodes = int(counts[-1]) if counts else None

    @property
    def _safe_until(self) -> float:
        return _SAFE_SHARE * (self.limit - (self._lost_seconds or 0))

    def _follow_clock(self, line: str) -> None:
        """Note whether the clock of CBC 2.10 may have run out by this line.

        Preprocessing logs no time, but it took no longer than the first time logged after it.
        """
        if _PREPROCESSING.match(line):
            self._has_preprocessed = True
        elif self._has_preprocessed and (match := _TIME.search(line)):
            at = float(match["at"]) + _TIME_PRECISION
            if self._lost_seconds is None:
                self._lost_seconds = min(at, self.limit / 2)
            self.is_late |= at >= self._safe_until

    def _note(self, figures: dict[str, float]) -> None:
        if figures.get("best", math.inf) < _NO_SOLUTION:
            self._best = min(self._best, figures["best"])
        if figures.get("at", math.inf) < self._safe_until:
            bound = figures["bound"]
            if self._table is _CUT_PASS:
                # The last pass may have been cut short, or off by an incumbent not yet logged.
                bound, self._last_pass = self._last_pass, bound
            self._bound = max(self._bound, bound)
