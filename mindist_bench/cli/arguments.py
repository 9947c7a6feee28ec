"""Arguments that several commands share."""

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from mindist_bench.formats.instances import InputFiles, read_files
from mindist_bench.formats.reading import Reading
from mindist_bench.formats.tables.options import GRIDS, LISTS, REPEATS, UNHELD, TableOptions
from mindist_bench.formats.welfare import read_welfare
from mindist_bench.problem.errors import PrioritiesError
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.objectives import OBJECTIVES, Welfare

_COVER_PRIORITIES = ("mindist solve", "mindist show", "mindist check")
"""The commands that take priorities. Any other refuses them, rather than ignore them."""


def add_instance(parser: ArgumentParser) -> None:
    kinds = "a table (CSV, TSV, xlsx, ods, xls), JSON, a want list (.txt) or a PrefLib file"
    parser.add_argument("file", type=Path, metavar="FILE", help=kinds)
    add = parser.add_argument_group("reading the instance").add_argument
    add("--capacities", type=Path, metavar="FILE", help="the seats, as a table object,capacity")
    ranking = "a table object,agent,rank, or agent,rank; the plan must then be stable"
    is_offered = parser.prog in _COVER_PRIORITIES
    add("--priorities", type=Path, metavar="FILE", help=ranking if is_offered else SUPPRESS)
    parser.set_defaults(command_name=parser.prog)
    held = "what the voters of a PrefLib file hold, as a table agent,endowment"
    add("--endowments", type=Path, metavar="FILE", help=held)
    encoding = "the encoding of text files, such as cp1250 (default: detected)"
    add("--encoding", metavar="NAME", help=encoding)
    add = parser.add_argument_group("where not every seat can be had").add_argument
    add("--within", metavar="T", help="rows that differ in this column are in separate markets")
    taken = "the column of the capacities with the seats now taken, also by people not in the file"
    add("--occupied-column", metavar="T", help=taken)
    add("--unheld", choices=UNHELD, help="a wanted object that nobody holds has no free seat")
    add = parser.add_argument_group("reading a table, where its layout is ambiguous").add_argument
    rows = "how many rows the header has; with 0, the headers are 'column 1' and so on"
    add("--header-rows", type=int, metavar="N", help=rows)
    names = "the header of the column that names the agents; if repeated, the columns are joined"
    add("--agent-column", action="append", metavar="T", help=names)
    add("--endowment-column", metavar="T", help="the header of their endowments ('' for none)")
    add("--cost-column", metavar="T", help="the header of their moving costs ('' for none)")
    choices = "the headers of the choices, best first; with --grid, those of the grid"
    add("--choice-columns", metavar="T,T,...", help=choices)
    add("--grid", choices=GRIDS, help="a column per object; a low rank or a high score is better")
    add("--lists", choices=LISTS, help="the choices run best first, or are all equal")
    add("--repeats", choices=REPEATS, help="the row that counts where an agent has several")
    blank = "a further word that means an empty cell; may be repeated"
    add("--blank", action="append", metavar="WORD", help=blank)
    add("--sheet", metavar="NAME", help="the sheet of a workbook")


def add_objective(parser: ArgumentParser) -> None:
    add = parser.add_argument
    best = f"what to optimise (default: {OBJECTIVES[0]})"
    add("--objective", choices=OBJECTIVES, default=OBJECTIVES[0], help=best)
    add("--welfare", type=Path, metavar="FILE", help="a table agent,object,welfare of values")


def method_name(text: str) -> str:
    """Return the method's name, and let a user's own module be found in the current folder."""
    if "." in text and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return text


def reading_from(arguments: Namespace) -> Reading:
    files = given(arguments, "capacities", "priorities", "endowments", "encoding")
    columns = given(arguments, "agent_column", "endowment_column", "cost_column", "choice_columns")
    layout = given(arguments, "header_rows", "grid", "repeats", "blank", "sheet", "lists")
    layout |= given(arguments, "within", "occupied_column", "unheld")
    return read_files(InputFiles(arguments.file, **files), TableOptions(**columns, **layout))


def instance_from(arguments: Namespace) -> Instance:
    instance = reading_from(arguments).instance
    if instance.priorities is not None and arguments.command_name not in _COVER_PRIORITIES:
        raise PrioritiesError(
            f"`{arguments.command_name}` does not cover priorities; `solve` and `check` do"
        )
    return instance


def welfare_from(arguments: Namespace, instance: Instance) -> Welfare | None:
    path = arguments.welfare
    return None if path is None else read_welfare(path, instance, arguments.encoding)


def input_paths(arguments: Namespace) -> list[Path | None]:
    tables = arguments.capacities, arguments.priorities, arguments.endowments, arguments.welfare
    return [arguments.file, *tables]


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Pick those of the named options that the user has set."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
