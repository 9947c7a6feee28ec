"""`mindist check`, which tests an allocation from any source."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

import numpy as np

from mindist_bench.cli import arguments as shared
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.handout.facts.cautions import cautions
from mindist_bench.handout.text.summary import caution_lines
from mindist_bench.handout.text.verdict_lines import verdict_lines
from mindist_bench.problem.check import Verdict, check
from mindist_bench.problem.market import NOTHING


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_instance(parser)
    help_text = "a table with the columns agent,object, or JSON"
    parser.add_argument("allocation", type=Path, metavar="ALLOCATION", help=help_text)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> int:
    reading = shared.reading_from(arguments)
    instance, blank = reading.instance, arguments.blank or ()
    allocation = read_allocation(arguments.allocation, instance, arguments.encoding, blank)
    verdict = check(instance, allocation)
    number = {name: obj for obj, name in enumerate(instance.objects)}
    objects = [number.get(allocation.get(agent) or "", NOTHING) for agent in instance.agents]
    doubts = cautions(reading, np.array(objects) if verdict else instance.market.endowment)
    if arguments.json:
        document = _document(verdict, has_priorities=instance.priorities is not None)
        print(json.dumps(document | ({"cautions": doubts} if doubts else {})))
    else:
        print("\n".join([*verdict_lines(instance, verdict), *caution_lines(doubts)]))
    return 0 if verdict else 1


def _document(verdict: Verdict, *, has_priorities: bool) -> dict[str, object]:
    document = {"ok": verdict.ok} | asdict(verdict)
    document["improvement"] = [move._asdict() for move in verdict.improvement]
    document["blocking"] = verdict.blocking and verdict.blocking._asdict()
    if not has_priorities:
        del document["blocking"], document["efficient"]
    return document
