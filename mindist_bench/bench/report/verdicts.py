"""The comparisons that a run was made for, in sentences: backends, formulations, then the rest."""

from collections.abc import Callable

import pandas as pd

from mindist_bench.bench.report.observations import INSTANCE
from mindist_bench.bench.report.speed import FEWEST_FOR_A_TEST, Contrast, Pair, Program, Solvers
from mindist_bench.bench.report.tables import show
from mindist_bench.formats.names import count_of

HEADINGS = {
    "backends": "Backend against backend",
    "formulations": "Formulation against formulation",
    "methods": "Method against method",
}
"""The heading of each comparison, by the name of the table that lists all its pairs."""

_MOST_SENTENCES = 8


def verdicts(results: pd.DataFrame) -> dict[str, list[str]]:
    """Write the sentences under each of the `HEADINGS` that this run has something to say on."""
    solvers = Solvers(results)
    methods = solvers.method_pairs()
    sections = {
        "backends": _by_group(solvers, solvers.backend_pairs(), lambda program: program),
        "formulations": _by_group(
            solvers, solvers.formulation_pairs(), lambda program: program[::-1]
        ),
        "methods": [
            _sentence(solvers, pair, pair.solver, pair.baseline)
            for pair in _main_pairs(solvers, methods)
        ],
    }
    for name, lines in sections.items():
        if len(lines) > _MOST_SENTENCES:
            lines[_MOST_SENTENCES:] = [f"tables/{name}.csv has the other pairs."]
    return {name: lines for name, lines in sections.items() if lines}


def _by_group(
    solvers: Solvers, pairs: list[Pair], parts: Callable[[Program], tuple[str, ...]]
) -> list[str]:
    """Set each group's leader against the rest. `parts` names a solver's group, and then itself."""
    names = {solver: parts(program) for solver, program in solvers.programs.items()}
    lines = []
    for group in dict.fromkeys(names[pair.solver][0] for pair in pairs):
        own = [pair for pair in pairs if names[pair.solver][0] == group]
        members = [solver for solver in names if any(solver in pair[:2] for pair in own)]
        lines += [
            f"With {group}, "
            + _sentence(solvers, pair, names[pair.solver][1], names[pair.baseline][1])
            for pair in _against(_leader(solvers, members, own), own)
        ]
    return lines


def _main_pairs(solvers: Solvers, pairs: list[Pair]) -> list[Pair]:
    """Set `auto`, or else the leader, against each other method and the strongest formulations."""
    if not pairs:
        return []
    unpaired = solvers.unpaired()
    leader = "auto" if "auto" in unpaired else _leader(solvers, unpaired, pairs)
    own = _against(leader, pairs)
    programs = [pair for pair in own if not {pair.solver, pair.baseline} <= set(unpaired)]
    # The strongest may have attempted only small instances, so go on to one that attempted most.
    sizes = [pair.contrast.instances for pair in programs]
    weaker = programs[sizes.index(max(sizes)) + 1 :] if programs else []
    return [pair for pair in own if pair not in weaker]


def _leader(solvers: Solvers, members: list[str], pairs: list[Pair]) -> str:
    """Pick the solver that the summary compares the others with.

    Of those that could attempt the most instances, it has the lower mean in most pairs.
    """
    attempted = {solver: len(_instances(solvers, solver, refused=False)) for solver in members}
    widest = [solver for solver in members if attempted[solver] == max(attempted.values())]
    winners = [pair.baseline for pair in pairs if {pair.solver, pair.baseline} <= set(widest)]
    return max(widest, key=winners.count)


def _against(leader: str, pairs: list[Pair]) -> list[Pair]:
    """List the leader's pairs, with its strongest opponent first."""

    def lead(pair: Pair) -> tuple[bool, float]:
        ratio = pair.contrast.ratio
        return pair.contrast.instances == 0, ratio if pair.baseline == leader else 1 / ratio

    return sorted((pair for pair in pairs if leader in (pair.solver, pair.baseline)), key=lead)


def _sentence(solvers: Solvers, pair: Pair, slower: str, faster: str) -> str:
    found, both = pair.contrast, f"{faster} and {slower}"
    instances = count_of(found.instances, "instance")
    if found.instances == 0:
        text = f"{both} cannot be compared, as there is no instance that both could attempt."
    elif found.solved == found.baseline_solved == 0:
        text = f"{both} are not told apart by this run: neither solved any of {instances}."
    else:
        evidence = (
            f"{show(found.baseline_seconds)} s against {show(found.mean_seconds)} s, with "
            f"{found.baseline_solved} against {found.solved} of {instances} solved."
        )
        text = (
            f"{faster} is {show(found.ratio)} times as fast as {slower} "
            f"(95% interval {show(found.low)} to {show(found.high)}): {evidence}"
            if found.told_apart
            else f"{both} are not told apart{_why_not(found)}: {evidence}"
        )
        if found.ratio <= found.variability:
            text += (
                " That lies within the variation between solver seeds, which typically change the "
                f"time on one instance by a factor of {show(found.variability)}."
            )
    return text + _refusals(solvers, pair)


def _why_not(found: Contrast) -> str:
    too_few = f"too few for a test, which needs {FEWEST_FOR_A_TEST}"
    if found.instances < FEWEST_FOR_A_TEST:
        verb = "is" if found.instances == 1 else "are"
        return f", as {count_of(found.instances, 'instance')} {verb} {too_few}"
    if found.differing < FEWEST_FOR_A_TEST:
        return f", as their times differ on {count_of(found.differing, 'instance')}, {too_few}"
    return " by this run"


def _instances(solvers: Solvers, solver: str, *, refused: bool) -> set[str]:
    trials = solvers.trials
    return set(trials.loc[(trials["solver"] == solver) & (trials["refused"] == refused), INSTANCE])


def _refusals(solvers: Solvers, pair: Pair) -> str:
    if not pair.contrast.refused:
        return ""
    names = [pair.baseline, pair.solver]
    who = " or ".join(name for name in names if _instances(solvers, name, refused=True))
    return f" That leaves out {count_of(pair.contrast.refused, 'instance')} refused for {who}."
