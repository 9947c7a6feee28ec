"""Measures the speed targets on one thread: `python -m experiments.targets [GROUP ...]`.

Run nothing else meanwhile. Each group's rows replace its earlier ones in results/targets/. The
public graphs are measured only if `--folder` holds them.
"""

import argparse
import compileall
import json
import random
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from experiments import scale
from mindist_bench import Result, solve
from mindist_bench.analysis import to_markdown
from mindist_bench.bench.environment import describe_environment
from mindist_bench.bench.library_cases import listed_by
from mindist_bench.families.registry import make_family
from mindist_bench.formats.instances import write_instance
from mindist_bench.search.engines import compile_all

FOLDER = Path(__file__).resolve().parents[1] / "results/targets"


class Row(NamedTuple):
    what: str
    target: str
    measured: str
    met: bool


class Setup(NamedTuple):
    folder: Path | None
    seeds: list[int]
    scratch: Path


def outcome(result: Result) -> str:
    if result.status == "optimal":
        return f"{result.seconds:.3g} s"
    return f"open ({result.lower_bound} to {result.upper_bound})"


def median_proof(results: list[Result]) -> float:
    return statistics.median(r.seconds if r.status == "optimal" else float("inf") for r in results)


def speed_up(setup: Setup) -> Iterator[Row]:
    instances = [make_family("complete", agents=18).generate(seed) for seed in setup.seeds]
    solve(make_family("complete", agents=5).generate(0), "paper")
    ours = [solve(instance) for instance in instances]
    papers = [solve(instance, "paper", backend="highs", time_limit=600) for instance in instances]
    auto, paper = median_proof(ours), median_proof(papers)
    agree = [result.distance for result in ours] == [result.distance for result in papers]
    measured = f"{paper / auto:.0f} times: {auto:.3f} s against {paper:.1f} s"
    what = "18 agents, complete lists, against paper on HiGHS"
    yield Row(what, "100 times faster", measured, agree and paper >= 100 * auto)


def easy_instances(setup: Setup) -> Iterator[Row]:
    listed = listed_by({"instances": "easy"}, None)
    runs = [(one.entry, solve(one.generate(0))) for one in listed]
    right = sum((run.status, run.objective) == ("optimal", one.best_known) for one, run in runs)
    entry, slowest = max(runs, key=lambda run: run[1].seconds)
    mean = statistics.geometric_mean(result.seconds for _, result in runs)
    measured = f"{right} proved, in {mean:.2f} s (geometric mean); "
    measured += f"{entry.name} takes {outcome(slowest)}"
    yield Row(f"{len(runs)} easy library instances", "each in 60 s", measured, right == len(runs))


def few_objects(setup: Setup) -> Iterator[Row]:
    family = make_family("complete", agents=50_000, objects=8)
    results = [solve(family.generate(seed)) for seed in setup.seeds]
    measured = ", ".join(map(outcome, results))
    yield Row("8 objects, 50,000 agents", "median in 60 s", measured, median_proof(results) <= 60)


def reductions(setup: Setup) -> Iterator[Row]:
    patterns = ["binary-cover-karate", "cover-football*", "cover-netscience*", "cover-pace-*"]
    for listed in listed_by({"instances": patterns}, setup.folder):
        result, optimum = solve(listed.generate(0), time_limit=30), listed.entry.best_known
        is_met = (result.status, result.distance) == ("optimal", optimum)
        what = f"{listed.entry.name}, optimum {optimum}"
        yield Row(what, "proved in 30 s", outcome(result), is_met)


def most_improved(setup: Setup) -> Iterator[Row]:
    instance = make_family("short", agents=100_000, seats=10).generate(setup.seeds[0])
    most = solve(instance, objective="most-improved", time_limit=30)
    yield Row(
        "most-improved, 100,000 agents", "proved in 30 s", outcome(most), most.status == "optimal"
    )


def million(setup: Setup) -> Iterator[Row]:
    small, large = (scale.write_market(setup.scratch, n, setup.seeds[0]) for n in (10**5, 10**6))
    runs = sorted(scale.solve_from_file(large, time_limit=90, seed=seed) for seed in range(3))
    moves, ttc, bound, seconds, gigabytes = runs[1]
    measured = f"{1 - moves / ttc:.1%} fewer ({moves:,}, bound {bound:,}), "
    measured += f"{gigabytes:.1f} GB, {seconds:.1f} s"
    is_met = moves <= 0.83 * ttc and gigabytes < 4 and seconds <= 94.5
    yield Row(
        "a million agents from CSV at 90 s", "17% fewer moves than TTC, 4 GB", measured, is_met
    )
    (few, little), (many, much) = scale.linear_steps(small), scale.linear_steps(large)
    growth = {step: many[step] / few[step] for step in few} | {"memory": much / little}
    measured = ", ".join(f"{step} {factor:.1f}" for step, factor in growth.items())
    what = f"from 100,000 agents to a million, where the three take {sum(many.values()):.1f} s"
    yield Row(what, "at most about 12 times", measured, max(growth.values()) <= 12.5)


def harness(setup: Setup) -> Iterator[Row]:
    milliseconds = 1000 * scale.seconds_per_trivial_trial(setup.scratch, 500)
    what = "the harness over 500 trivial trials, start-up and report included"
    yield Row(what, "100 ms a trial", f"{milliseconds:.0f} ms", milliseconds < 100)


def start_up(setup: Setup) -> Iterator[Row]:
    """With bytecode, as after any installation, even where Python is told to write none."""
    compileall.compile_dir(FOLDER.parents[1] / "mindist_bench", quiet=1)
    mindist = str(Path(sys.executable).with_name("mindist"))
    small = setup.scratch / "small.csv"
    write_instance(make_family("complete", agents=15).generate(setup.seeds[0]), small)
    unit, *seconds = scale.least_seconds(
        [sys.executable, "-c", "import numpy"],
        [mindist, "--help"],
        [mindist, "solve", str(small)],
    )
    for what, most, taken in zip(
        ["mindist --help", "solving 15 agents"], [1.5, 7], seconds, strict=True
    ):
        measured = f"{taken / unit:.1f} times: {taken:.2f} s"
        yield Row(
            f"{what}, against importing NumPy", f"{most} times", measured, taken <= most * unit
        )


GROUPS: dict[str, Callable[[Setup], Iterator[Row]]] = {
    group.__name__: group
    for group in (
        speed_up,
        easy_instances,
        few_objects,
        reductions,
        most_improved,
        million,
        harness,
        start_up,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, metavar="DIR", help="holds the real markets")
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--seed", type=int, help="the first of three (default: a fresh one)")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"unknown group {unknown.pop()!r}; choose from: {', '.join(GROUPS)}")
    first = random.randrange(1000, 10**6) if arguments.seed is None else arguments.seed
    FOLDER.mkdir(parents=True, exist_ok=True)
    stored = FOLDER / "targets.json"
    measured = json.loads(stored.read_text()) if stored.exists() else {}
    compile_all()
    with tempfile.TemporaryDirectory() as scratch:
        setup = Setup(arguments.folder, [first, first + 1, first + 2], Path(scratch))
        for name in arguments.groups or GROUPS:
            rows = [row._asdict() for row in GROUPS[name](setup)]
            print(*rows, sep="\n", flush=True)
            measured[name] = {"seeds": setup.seeds, **describe_environment(), "rows": rows}
            stored.write_text(json.dumps(measured, indent=1) + "\n")
    table = pd.DataFrame(row for name in GROUPS for row in measured.get(name, {"rows": []})["rows"])
    table["met"] = table["met"].map({True: "yes", False: "no"})
    (FOLDER / "targets.md").write_text(to_markdown(table), encoding="utf-8")


if __name__ == "__main__":
    main()
