"""Build a model, hand it to a backend as an LP file, and read the assignment back."""

import math
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyomo.environ as pyo

from mindist_bench.backends.protocol import Job, Outcome
from mindist_bench.backends.registry import get_backend
from mindist_bench.problem.errors import TooLargeError, require_flag
from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.problem.method import Answer, Budget
from mindist_bench.problem.result import ModelSize
from mindist_bench.search.ttc import top_trading_cycles

MAX_NONZEROS = 6_000_000
"""Pyomo needs about 2 GB and a minute for a model of this size."""

Row = TypeVar("Row")


class OutOfTimeError(Exception):
    """The deadline passed while the model was being built."""


def until(deadline: float, rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        if time.monotonic() > deadline:
            raise OutOfTimeError
        yield row


@dataclass(frozen=True, kw_only=True)
class MilpMethod(ABC):
    """A model with a binary `x[agent, object]`, where object `num_objects` stands for nothing.

    Attributes:
        backend: the solver's name.
        warm_start: whether the solver starts from TTC's assignment.
    """

    backend: str = "highs"
    warm_start: bool = False

    def __post_init__(self) -> None:
        get_backend(self.backend)
        require_flag("warm_start", self.warm_start)

    @abstractmethod
    def estimate_nonzeros(self, market: Market) -> float:
        """About how large the model is, found without building it."""

    @abstractmethod
    def formulate(self, market: Market, deadline: float) -> Any:
        """The Pyomo model. Its `objective` is the cost, or the number who stay if maximised."""

    def build(self, market: Market, deadline: float = math.inf) -> Any:
        if (nonzeros := self.estimate_nonzeros(market)) > MAX_NONZEROS:
            raise TooLargeError(
                f"the model would have about {nonzeros:,.0f} nonzeros, beyond the limit of "
                f"{MAX_NONZEROS:,}; the method 'auto' needs no such model"
            )
        return self.formulate(market, deadline)

    def prepare(self) -> None:
        get_backend(self.backend).version()

    def solve(self, market: Market, budget: Budget) -> Answer:
        backend = get_backend(self.backend)
        cap, started = backend.size_cap(), time.monotonic()
        try:
            model = self.build(market, budget.deadline)
        except OutOfTimeError:
            message = "the time limit passed while the model was being built"
            return Answer(None, build_seconds=time.monotonic() - started, message=message)
        offset = 0
        if model.objective.sense == pyo.maximize:
            model.objective.set_value(-model.objective.expr)
            model.objective.sense, offset = pyo.minimize, market.num_agents
        start = _start(model, market) if self.warm_start else {}
        with tempfile.TemporaryDirectory(prefix="mindist-") as folder:
            path = Path(folder) / "model.lp"
            write_model(model, path)
            size = _size(path.read_bytes())
            if cap is not None and max(size.variables, size.rows) > cap:
                raise TooLargeError(
                    f"the model has {size.variables:,} variables and {size.rows:,} rows, and the "
                    f"{self.backend} licence allows {cap:,} of each; use a full licence or "
                    "another backend"
                )
            build_seconds = time.monotonic() - started
            outcome = backend.solve(Job(path, budget.deadline, budget.threads, budget.seed, start))
        bound = _bound(outcome, market, offset)
        return Answer(_assignment(model, market, outcome), bound, build_seconds, size)


def write_model(model: Any, path: Path) -> None:
    """As LP or MPS, by the path's ending. Variables carry numbers, never users' names."""
    kind = "mps" if path.suffix.lower() == ".mps" else "cpxlp"
    model.write(str(path), format=kind, io_options={"symbolic_solver_labels": True})


def _label(agent: int, obj: int) -> str:
    return f"x({agent}_{obj})"


def _size(lp_file: bytes) -> ModelSize:
    """Of the model as the solver gets it. Pyomo writes a line per name, term and bound."""
    rows, _, bounds = lp_file.partition(b"\ns.t.\n")[2].partition(b"\nbounds\n")
    terms = rows.count(b"\n+") + rows.count(b"\n-")
    return ModelSize(bounds.count(b" <= ") // 2, rows.count(b":\n"), terms)


def _start(model: Any, market: Market) -> dict[str, float]:
    start = top_trading_cycles(market) % (market.num_objects + 1)
    return {_label(agent, obj): float(start[agent] == obj) for agent, obj in model.x}


def _assignment(model: Any, market: Market, outcome: Outcome) -> IntArray | None:
    if outcome.values is None:
        return None
    assignment = np.full(market.num_agents, NOTHING)
    for agent, obj in model.x:
        if outcome.values.get(_label(agent, obj), 0) > 0.5 and obj < market.num_objects:
            assignment[agent] = obj
    return assignment


def _bound(outcome: Outcome, market: Market, offset: int) -> int | None:
    if outcome.bound == -math.inf:
        return None
    bound = min(outcome.bound + offset, int(market.cost.sum()) + 1)
    # Costs are whole, so the bound rounds up, once the solver's own tolerance is allowed for.
    return max(0, math.ceil(bound - min(0.5, 1e-3 + 1e-6 * abs(bound))))
