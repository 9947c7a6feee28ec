"""Arguments that several commands share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from mindist_bench.formats.instances import read_instance
from mindist_bench.formats.welfare import read_welfare
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.objectives import OBJECTIVES, Welfare


def add_instance(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a table (CSV, TSV, xlsx), JSON, a want list (.txt) or a PrefLib file",
    )
    add = parser.add_argument_group("reading the instance").add_argument
    add("--capacities", type=Path, metavar="FILE", help="a table: object,capacity")
    add("--endowments", type=Path, metavar="FILE", help="for PrefLib, a table: agent,endowment")
    add("--encoding", metavar="NAME", help="of text files, such as cp1250 (default: detected)")


def add_objective(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--objective", choices=OBJECTIVES, default=OBJECTIVES[0], help="(default: %(default)s)"
    )
    parser.add_argument(
        "--welfare", type=Path, metavar="FILE", help="a table: agent,object,welfare"
    )


def instance_from(arguments: Namespace) -> Instance:
    return read_instance(
        arguments.file,
        arguments.capacities,
        endowments=arguments.endowments,
        encoding=arguments.encoding,
    )


def welfare_from(arguments: Namespace, instance: Instance) -> Welfare | None:
    path = arguments.welfare
    return None if path is None else read_welfare(path, instance, arguments.encoding)


def input_paths(arguments: Namespace) -> list[Path | None]:
    return [arguments.file, arguments.capacities, arguments.endowments, arguments.welfare]


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Those of the named options that the user has set."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
