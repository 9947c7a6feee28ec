"""`mindist library`, which lists, writes and checks the named instances."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from mindist_bench.cli.terminal import print_table
from mindist_bench.families.library import load
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.instances import OUTPUT_SUFFIXES, write_instance
from mindist_bench.formats.output import require_writable
from mindist_bench.formats.plans import write_plan
from mindist_bench.library.best_allocations import read_best_allocation
from mindist_bench.library.files import find_files
from mindist_bench.library.index import IndexEntry, entry_named, select
from mindist_bench.library.records import RecordStatus, compare_with_record
from mindist_bench.problem.check import check
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.market import Market
from mindist_bench.problem.method import Answer, Budget
from mindist_bench.solving import solve

_COLUMNS = ["name", "agents", "objects", "lower_bound", "best_known", "difficulty"]


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    listing, getting, checking = (
        actions.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        for name, summary in [
            ("list", "show the instances, with their best known costs and bounds"),
            ("get", "write an instance to a file"),
            ("check", "say whether a plan is valid, and a new record"),
        ]
    )
    tags = "names, with * for anything; a series; easy, hard, open, generated or real"
    listing.add_argument("patterns", nargs="*", metavar="WHICH", help=tags)
    for action in (getting, checking):
        action.add_argument("name", metavar="NAME", help="the instance, such as short3-60-a")
        action.add_argument("--folder", type=Path, metavar="DIR", help="where the real markets are")
    add = getting.add_argument
    add("--out", type=Path, metavar="FILE", required=True, help="a .csv, .tsv, .xlsx or .json file")
    add("--plan", type=Path, metavar="FILE", help="write the best known plan too")
    checking.add_argument("plan", type=Path, metavar="PLAN", help="a table agent,object, or JSON")
    for action in (listing, checking):
        action.add_argument("--json", action="store_true", help="print JSON")
    for action, function in [(listing, _list), (getting, _get), (checking, _check)]:
        action.set_defaults(action=function)


def run(arguments: Namespace) -> int:
    return int(arguments.action(arguments))


def _list(arguments: Namespace) -> int:
    entries = select(arguments.patterns or ["all"])
    rows = [vars(entry) for entry in entries]
    if arguments.json:
        print(json.dumps(rows))
        return 0
    import pandas as pd

    proofs = ["verified" if entry.verified_proof else "" for entry in entries]
    print_table(pd.DataFrame(rows)[_COLUMNS].assign(proof=proofs))
    for entry in entries:
        if entry.is_real:
            files = " and ".join(file["name"] for file in entry.files.values())
            print(f"{entry.name} needs {files}, from {entry.source}. Credit: {entry.credit}.")
    return 0


def _get(arguments: Namespace) -> int:
    entry, out, plan = entry_named(arguments.name), arguments.out, arguments.plan
    for path in filter(None, (out, plan)):
        require_writable(path, OUTPUT_SUFFIXES, find_files(entry, arguments.folder).values())
    if plan is not None and plan.resolve() == out.resolve():
        raise InputError(f"{plan}: the instance and the plan need a file each")
    instance = load(entry, arguments.folder)
    write_instance(instance, out)
    print(f"{out}: {entry.agents:,} agents and {entry.objects:,} objects; {_state(entry)}")
    if plan is not None:
        write_plan(solve(instance, _BestKnown(entry)), plan)
        print(f"{plan}: the best known plan, found by {entry.found_by}")
    return 0


class _BestKnown:
    """The stored allocation as a method, so that it is checked like any other answer."""

    def __init__(self, entry: IndexEntry) -> None:
        self._entry = entry

    def solve(self, market: Market, budget: Budget) -> Answer:
        return Answer(read_best_allocation(self._entry.name, market), self._entry.lower_bound)


def _check(arguments: Namespace) -> int:
    entry = entry_named(arguments.name)
    instance = load(entry, arguments.folder)
    verdict = check(instance, read_allocation(arguments.plan, instance))
    cost = verdict.cost if verdict else None
    standing = None if cost is None else compare_with_record(cost, entry)
    message = f"INVALID: {verdict.message}" if cost is None else _verdict_on(cost, entry)
    if arguments.json:
        facts = {"name": entry.name, "ok": verdict.ok, "record": standing == RecordStatus.RECORD}
        bounds = {"lower_bound": entry.lower_bound, "best_known": entry.best_known}
        print(json.dumps({**facts, "cost": cost, **bounds, "message": message}))
    else:
        print(message)
    return int(standing in (None, RecordStatus.BELOW_BOUND))


def _verdict_on(cost: float, entry: IndexEntry) -> str:
    valid, state = f"the plan is valid and costs {cost:,}", _state(entry)
    return {
        RecordStatus.WORSE: f"OK: {valid}. It is no record: {state}.",
        RecordStatus.EQUAL: f"OK: {valid}. It equals the record: {state}.",
        RecordStatus.RECORD: f"NEW RECORD: {valid}; so far, {state}. docs/library.md says how to "
        "submit it.",
        RecordStatus.BELOW_BOUND: f"CONTRADICTION: {valid}, but by the index {state}. The index is "
        "wrong; please report this.",
    }[compare_with_record(cost, entry)]


def _state(entry: IndexEntry) -> str:
    if entry.lower_bound == entry.best_known:
        return f"the optimum is {entry.best_known:,}"
    return f"the best known cost is {entry.best_known:,}, and the bound {entry.lower_bound:,}"
