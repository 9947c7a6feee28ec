"""`mindist export`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mindist_bench.cli import arguments as shared
from mindist_bench.formats.output import replacing, require_writable
from mindist_bench.methods.milp import MilpMethod, write_model
from mindist_bench.methods.registry import make_method
from mindist_bench.problem.amounts import from_whole_units
from mindist_bench.problem.objectives import make_objective


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_instance(parser)
    shared.add_objective(parser)
    add = parser.add_argument
    add("--out", type=Path, metavar="FILE", required=True, help="the model, as .lp or .mps")
    add("--method", choices=("compact", "paper"), default="compact", help="(default: compact)")
    add = parser.add_argument_group("the paper's model").add_argument
    add("--all-rows", action="store_true", default=None, help="also the rows that cannot bind")
    add("--big-m", type=float, metavar="M", help="(default: 1 + epsilon)")
    add("--epsilon", type=float, metavar="E", help="(default: 1 / agents)")


def run(arguments: Namespace) -> int:
    require_writable(arguments.out, (".lp", ".mps"), shared.input_paths(arguments))
    method = make_method(
        arguments.method, **shared.given(arguments, "all_rows", "big_m", "epsilon")
    )
    assert isinstance(method, MilpMethod)
    instance = shared.instance_from(arguments)
    goal = make_objective(instance, arguments.objective, shared.welfare_from(arguments, instance))
    model = method.build(goal.market)
    with replacing(arguments.out) as scratch:
        write_model(model, scratch)
    print(
        f"{arguments.out}: x(i_h) = 1 gives agent i object h, both counted from 0 as first listed"
    )
    if arguments.method == "paper":
        print("the model maximises the number of agents who stay")
    else:
        step = from_whole_units(goal.step, goal.decimals)
        print(f"the model minimises z, and the objective is {goal.value(0)} + {step} * z")
    return 0
