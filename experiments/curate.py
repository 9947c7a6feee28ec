"""Brings the instance library's records up to date: `python -m experiments.curate ACTION ...`."""

import argparse
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from mindist_bench import InputError
from mindist_bench.analysis import load_run
from mindist_bench.bench.report.library import compared, records
from mindist_bench.bench.report.observations import assess
from mindist_bench.cli.terminal import exit_status
from mindist_bench.families.library import load
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.library.best_allocations import read_best_allocation, write_best_allocation
from mindist_bench.library.index import IndexEntry, entry_named, read_index, select, write_index
from mindist_bench.library.records import RecordStatus, compare_with_record
from mindist_bench.methods.registry import METHODS
from mindist_bench.problem.check import check_assignment
from mindist_bench.problem.errors import TooLargeError
from mindist_bench.problem.market import NOTHING
from mindist_bench.problem.trades.routing import route
from mindist_bench.proofs.errors import CheaperAllocationError
from mindist_bench.proofs.proving import prove
from mindist_bench.proofs.verifying import verify

EASY_SECONDS = 10


def take_plan(name: str, plan: Path, finder: str, data: Path | None) -> None:
    """Put the plan into the library if it is valid and a record."""
    entry = entry_named(name)
    instance = load(entry, data)
    number = {None: NOTHING} | {obj: at for at, obj in enumerate(instance.objects)}
    idle = {instance.agents[dummy]: instance.objects[dummy] for dummy in instance.dummies}
    allocation = {**idle, **read_allocation(plan, instance)}
    if missing := set(instance.agents) - set(allocation):
        raise InputError(f"{plan}: {min(missing)} is missing from the allocation")
    assignment = np.array([number[allocation[agent]] for agent in instance.agents])
    if instance.dummies:
        assignment = route(instance, assignment)[0]
    verdict = check_assignment(instance, assignment)
    if not verdict or verdict.cost is None:
        raise InputError(f"{plan}: {verdict.message}")
    if (standing := compare_with_record(verdict.cost, entry)) == RecordStatus.BELOW_BOUND:
        raise InputError(f"{plan}: it costs {verdict.cost}, so the bound of {name} is wrong")
    if standing == RecordStatus.RECORD:
        write_best_allocation(name, instance.market, assignment)
        _update(replace(entry, best_known=int(verdict.cost), found_by=finder))


def take_run(folder: Path, data: Path | None) -> None:
    """Take a run's records and bounds into the library, and mark what `auto` finds easy."""
    results = load_run(folder).results
    if (results["status"] == "wrong").any():
        raise InputError(f"{folder}: some trials are wrong, so nothing is taken from it")
    for _, row in records(results).iterrows():
        take_plan(row["instance"], folder / row["plan"], row["solver"], data)
    rows = assess(compared(results))
    for name, own in rows[rows["method"].isin(METHODS)].groupby("instance"):
        entry = entry_named(str(name))
        bound = int(max([entry.lower_bound, *own["lower_bound"].dropna()]))
        is_easy = ((own["method"] == "auto") & (own["seconds"] <= EASY_SECONDS)).any()
        difficulty = "easy" if is_easy else entry.difficulty
        _update(replace(entry, lower_bound=bound, difficulty=difficulty))


def prove_records(patterns: list[str], seconds: float, data: Path | None) -> None:
    """Mark the plans whose proofs are made in so many seconds, and verified in thrice as many."""
    for entry in select(patterns):
        if entry.verified_proof:
            continue
        instance, started = load(entry, data), time.monotonic()
        with tempfile.TemporaryDirectory() as scratch:
            folder, plan = Path(scratch, "proof"), read_best_allocation(entry.name, instance.market)
            try:
                prove(instance, plan, folder, time_limit=seconds)
                cost = int(verify(folder, time_limit=3 * seconds).cost)
            except (TimeoutError, TooLargeError, CheaperAllocationError) as cause:
                print(f"{entry.name}: no proof: {cause}", flush=True)
                continue
        print(f"{entry.name}: proved and verified in {time.monotonic() - started:.1f} s")
        _update(replace(entry_named(entry.name), lower_bound=cost, verified_proof=True))


def _update(entry: IndexEntry) -> None:
    if entry.lower_bound > entry.best_known:
        raise InputError(f"{entry.name}: the bound {entry.lower_bound} is above a checked plan")
    if entry.lower_bound == entry.best_known and entry.difficulty == "open":
        entry = replace(entry, difficulty="hard")
    index = read_index()
    if entry != index[entry.name]:
        write_index((index | {entry.name: entry}).values())
        print(f"{entry.name}: {entry.lower_bound:,} to {entry.best_known:,}, {entry.difficulty}")


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, metavar="DIR", help="holds the real markets")
    actions = parser.add_subparsers(dest="action", required=True)
    plan = actions.add_parser("plan", help="take a plan that someone has submitted")
    plan.add_argument("name", metavar="NAME")
    plan.add_argument("plan", type=Path, metavar="PLAN")
    plan.add_argument("--by", required=True, metavar="WHO", help="who or what found it")
    run = actions.add_parser("run", help="take the plans and bounds of a run folder")
    run.add_argument("run", type=Path, metavar="RUN")
    proofs = actions.add_parser("prove", help="prove and verify the best known plans")
    proofs.add_argument("patterns", nargs="+", metavar="WHICH")
    proofs.add_argument("--seconds", type=float, default=60, help="for each (default: 60)")
    given = parser.parse_args(words)
    if given.action == "plan":
        take_plan(given.name, given.plan, given.by, given.folder)
    elif given.action == "run":
        take_run(given.run, given.folder)
    else:
        prove_records(given.patterns, given.seconds, given.folder)
    return 0


if __name__ == "__main__":
    sys.exit(exit_status(lambda: main(sys.argv[1:])))
