"""`mindist export`, which writes a model for another solver."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from mindist_bench.cli import arguments as shared
from mindist_bench.formats.output import replacing, require_writable
from mindist_bench.methods.milp.method import MilpMethod
from mindist_bench.methods.milp.program import Program
from mindist_bench.methods.registry import make_method
from mindist_bench.methods.rivals.wcnf import write_wcnf
from mindist_bench.problem.amounts import from_whole_units
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.objectives import Objective, make_objective


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_instance(parser)
    shared.add_objective(parser)
    add = parser.add_argument
    formats = "the model: .lp, .mps or .wcnf. An .mps file always minimises"
    add("--out", type=Path, metavar="FILE", required=True, help=formats)
    methods = "the formulation: compact (the default), paper, lazy, or module.Class for your own"
    add("--method", type=shared.method_name, default="compact", metavar="NAME", help=methods)
    add = parser.add_argument_group("the paper's model").add_argument
    add("--all-rows", action="store_true", default=None, help="keep the rows that cannot bind")
    add("--big-m", type=float, metavar="M", help="the big M of IP-4 (default: 1 + epsilon)")
    add("--epsilon", type=float, metavar="E", help="the margin of IP-4 (default: 1 / agents)")


def run(arguments: Namespace) -> int:
    require_writable(arguments.out, (".lp", ".mps", ".wcnf"), shared.input_paths(arguments))
    export = _export_clauses if arguments.out.suffix.lower() == ".wcnf" else _export_program
    export(arguments, shared.given(arguments, "all_rows", "big_m", "epsilon"))
    return 0


def _export_program(arguments: Namespace, options: dict[str, Any]) -> None:
    method = make_method(arguments.method, **options)
    if not isinstance(method, MilpMethod):
        raise InputError(f"the method {arguments.method!r} has no integer program to export")
    goal = _goal(arguments)
    program = Program(method.formulation, goal.market)
    # An MPS file is always a minimisation, as CBC 2.10 ignores any other sense.
    is_as_printed = arguments.method == "paper" and arguments.out.suffix.lower() == ".lp"
    if not is_as_printed:
        program.minimise(in_costs=True)
    with replacing(arguments.out) as scratch:
        program.write(scratch, readable=True)
    print(
        f"{arguments.out}: x(i_h) = 1 gives agent i object h, both counted from 0 as first listed"
    )
    if method.has_lazy_rows:
        print("the file lacks the lazy rows, so it is a relaxation: its optimum may be inefficient")
    if arguments.method == "paper":
        sense, who = ("maximises", "stay") if is_as_printed else ("minimises", "move")
        print(f"the model {sense} the number of agents who {who}")
    else:
        print(f"the model minimises z, and {_in_terms_of_z(goal)}")


def _export_clauses(arguments: Namespace, options: dict[str, Any]) -> None:
    if options or arguments.method != "compact":
        raise InputError(
            f"{arguments.out}: a formulation and its options are for .lp and .mps files"
        )
    goal = _goal(arguments)
    with replacing(arguments.out) as scratch:
        write_wcnf(goal.market, scratch)
    print(f"{arguments.out}: a line 'c x v i h' says that variable v gives agent i object h")
    print("both are counted from 0 as first listed, and object -1 is nothing")
    print(f"z is the weight of the soft clauses that fail, and {_in_terms_of_z(goal)}")


def _goal(arguments: Namespace) -> Objective:
    instance = shared.instance_from(arguments)
    return make_objective(instance, arguments.objective, shared.welfare_from(arguments, instance))


def _in_terms_of_z(goal: Objective) -> str:
    return f"the objective is {goal.value(0)} + {from_whole_units(goal.step, goal.decimals)} * z"
