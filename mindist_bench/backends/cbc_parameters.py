"""CBC's parameters, which differ between versions, so the program itself is asked for them."""

import re
import subprocess
from functools import cache
from string import ascii_lowercase

from mindist_bench.backends.parameters import (
    CLOCK,
    THREADS,
    TIME_LIMIT,
    Parameter,
    Rules,
    bad_value,
    typed,
    unknown_parameter,
)

RULES = Rules(
    "CBC",
    reserved={
        "seconds": TIME_LIMIT,
        "timeMode": CLOCK,
        "threads": THREADS,
        **dict.fromkeys(
            ["logLevel", "messages", "printingOptions", "outputFormat", "useUTF8", "compactTables"],
            "the log as it is, since bounds are read from it",
        ),
    },
    tolerances=["integerTolerance", "primalTolerance", "dualTolerance"],
    harmless=r"""
        # cuts
        \w+Cuts | cut(sOnOff|Depth|Length|Filter\w+|Gate\w+|Skip\w+|Pass\w+|SwitchOff) | bk\w+
        | (rootCut|cliqueFilter|zeroHalf|reduce2|lift|oddwext|minDrop|gomory|twoMir|GMI)\w*
        | impliedCliqueFilter | aggregatelevel | slowcutpasses | multipleRootPasses | size\w+
        # heuristics
        | \w+Heuristics? | heuristicsOnOff | hOptions | rootHeurSchedule | jumpRootPlaces
        | (div(e|ing)|[rd]ins|rens|vnd|combine|proximity|pivotAnd|feasibility|f?pump|sppGrasp)\w*
        | passFeasibilityPump | randomizedRounding | fractionforBAB | artificialCost | mipStartFix
        # presolve
        | preprocess | presolve | passPresolve | preRootLPStrenghtening | cgraph | clqstrengthen
        | coefStrengthening | rowReductions | singletonBounds | (node)?boundProp\w* | substitution
        | tunePreProcess | problemClass | OrbitalBranching | localTreeSearch | forceSolution
        # branching, and stopping early
        | (node|cost)Strategy | strategy | strong(Branching|Boost\w+) | trustPseudoCosts | rank\w+
        | branchPriorities | sosPrioritize | hotStartMaxIts | infeasibilityWeight | depthMiniBab
        | max(Nodes|Solutions|SavedSolutions|NNIFS) | secnifs | ratioGap | allowableGap
        | random(Cbc)?Seed | constraintfromCutoff | checktimeFrequency
        # linear programs
        | (lp|reopt)Method | reoptP\w+ | (dual|primal)Pivot | scaling | perturbation | pertValue
        | \w*crash | crossover | cholesky | \w*factorization | maxFactor | denseThreshold | psi
        | sparseFactor | biasLU | PFI | KKT | dualize | primalWeight | vector
        # output that we do not read
        | lp(Iter|Time)Freq | progress\w+ | preprocTimes | flushPerNewLine | bufferedMode
        | (lp|s)logLevel | pOptions
    """,
)
_KINDS = {"integer": int, "double": float, "keyword": str}
_NAME = re.compile(r"(\w+)(?:\(+(\w+)\)+)?")
_COMPLETIONS = re.compile(r"(?m)^  (\w.*)|(?:possible completion|Match for `\w+'): (\S+)")
_COMPLAINT = re.compile(r"illegal|valid range|possible options|no match", re.IGNORECASE)


def checked_parameter(program: str, name: str, value: object) -> Parameter:
    known = known_parameters(program)
    matches = [
        full
        for full, (shortest, _) in known.items()
        if full.lower().startswith(name.lower()) and len(name) >= shortest
    ]
    matches = [full for full in matches if full.lower() == name.lower()][:1] or matches
    if len(matches) != 1 or (kind := known[matches[0]][1] or _kind_of(program, matches[0])) is None:
        raise unknown_parameter("CBC", name, [full for full in known if full not in matches])
    RULES.refuse_reserved(name := matches[0])
    setting = typed("CBC", name, value, kind)
    if not str(setting).strip() or "?" in str(setting):
        raise bad_value("CBC", name, setting, "it must be one of its keywords")
    answer = _ask(program, f"-{name}", str(setting), "-quit").splitlines()
    if complaints := [line for line in answer if _COMPLAINT.search(line)]:
        raise bad_value("CBC", name, setting, "; ".join(complaints).strip("<;"))
    if name == "multipleRootPasses" and (passes := int(setting)) and passes // 100 % 100 == 0:
        # The hundreds count threads. Without any, each pass gets one, and CBC then often crashes.
        setting = passes + 100
    return RULES.judge(name, setting)


@cache
def known_parameters(program: str) -> dict[str, tuple[int, type | None]]:
    """List by full name the length of the shortest abbreviation, and the type if it is listed.

    CBC's list of all commands leaves many out. Those turn up as completions of a first letter.
    """
    listed: dict[str, tuple[int, type | None]] = {}
    kind = None
    for line in _ask(program, "-allCommands", "all", "-?").splitlines():
        if ":" in line or "#" in line:
            kind = next((_KINDS[word] for word in _KINDS if f"{word} para" in line.lower()), None)
        elif kind is not None:
            listed |= {short + rest: (len(short), kind) for short, rest in _NAME.findall(line)}
    answer = _ask(program, *(f"-{letter}?" for letter in ascii_lowercase), "-quit")
    words = " ".join(map("".join, _COMPLETIONS.findall(answer.partition("-quit")[2])))
    others = {short + rest: (len(short), None) for short, rest in _NAME.findall(words)}
    return listed | {name: entry for name, entry in others.items() if name not in listed}


def _kind_of(program: str, name: str) -> type | None:
    """Find out from its help whether a name is a parameter, whose value goes to CBC as text.

    An action has no such help.
    """
    answer = _ask(program, f"-{name}??", "-quit")
    return str if re.search("Range of values|Possible options", answer) else None


@cache
def _ask(program: str, *arguments: str) -> str:
    finished = subprocess.run(
        [program, *arguments], stdin=subprocess.DEVNULL, capture_output=True, timeout=60
    )
    return finished.stdout.decode(errors="replace")
