"""Invented results, small enough to work out by hand."""

import pandas as pd
from omegaconf import OmegaConf

from mindist_bench.bench.results.loading import Run
from mindist_bench.bench.results.table import table_of

NO_TRACES = pd.DataFrame(columns=["trial", "seconds", "lower_bound", "upper_bound"])


def trial(solver, outcome, agents=10, seed=0, **cells):
    """`outcome` is the seconds to a proof, or a status such as `timeout` or `skipped:too_large`."""
    status, _, after = (outcome if isinstance(outcome, str) else "optimal").partition(":")
    name, _, backend = solver.split()[0].partition("[")[0].partition("/")
    limit, has_allocation = cells.get("time_limit", 15.0), status in ("optimal", "feasible")
    row = {"family": "f", "series": "s", "axis": "agents", "agents": agents, "seed": seed}
    row |= {"instance_hash": f"{agents}x{seed}", "solver": solver, "method": name}
    row |= {"backend": backend or None, "solver_version": "1", "exact": True, "threads": 1}
    row |= {"status": status, "skipped_after": after or None, "verified": has_allocation}
    row |= {"goal": "fewest-moves", "time_limit": limit, "ttc_distance": 8, "build_seconds": 0}
    row |= {"solve_seconds": outcome if status == "optimal" else limit}
    row |= dict.fromkeys(["distance", "objective", "upper_bound"], 4 if has_allocation else None)
    row |= {"lower_bound": 4 if status == "optimal" else 2}
    return row | {"trial": f"{solver} {agents} {seed} {limit}"} | cells


def trials(solver, outcomes, **cells):
    """One trial for each of the seeds 0, 1, …"""
    return [trial(solver, outcome, seed=seed, **cells) for seed, outcome in enumerate(outcomes)]


def results_of(*rows):
    return table_of(rows, ("seats", "vertices"))


def run_of(name, rows, config=None, machine=None, versions=None):
    environment = {"machine": machine or {}, "versions": versions or {}}
    return Run(name, results_of(*rows), NO_TRACES, 0, OmegaConf.to_yaml(config or {}), environment)
