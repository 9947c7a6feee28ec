"""`mindist archive`, which packs a run for replication."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mindist_bench.bench.archive.packing import write_archive
from mindist_bench.cli.configuration import CONF
from mindist_bench.formats.names import count_of
from mindist_bench.formats.output import require_writable


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("run_folder", type=Path, metavar="RUN", help="a run folder")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="the archive to write: .zip"
    )


def run(arguments: Namespace) -> int:
    require_writable(arguments.out, [".zip"], [])
    contents = write_archive(arguments.run_folder, arguments.out, CONF)
    trials = f"{count_of(contents.trials, 'trial')} on {count_of(contents.instances, 'instance')}"
    print(f"{arguments.out} holds {trials}. Its README says how to repeat them.")
    if contents.modules:
        print(f"It holds your modules {', '.join(contents.modules)}.")
    if contents.inputs:
        print(
            "It holds copies of these input files. They may be personal data, and so may the "
            "names in its instances and allocations:"
        )
        for name, original in contents.inputs.items():
            print(f"  {original} as {name}")
    for warning in contents.warnings:
        print(f"warning: {warning}")
    return 0
