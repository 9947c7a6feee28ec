"""`mindist reduce`, which turns a graph into an instance."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mindist_bench.families.reductions import BinaryReduction, Reduction, UnitReduction
from mindist_bench.families.vertex_cover import CLASSIC_GRAPHS, complement_of, load_graph
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.instances import OUTPUT_SUFFIXES, write_instance
from mindist_bench.formats.output import require_writable
from mindist_bench.problem.check import check


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    kinds = "a DIMACS, PACE, METIS, MatrixMarket or edge-list file"
    add("graph", metavar="GRAPH", help=f"{kinds}, or one of: {', '.join(CLASSIC_GRAPHS)}")
    add("--binary", action="store_true", help="use Theorem 2 (binary preferences), not Theorem 1")
    add("--complement", action="store_true", help="use the graph's complement, as for cliques")
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--out", type=Path, metavar="FILE", help="write the instance as .csv, .tsv, .xlsx or .json")
    add("--cover", type=Path, metavar="PLAN", help="turn the instance's solution back into a cover")


def run(arguments: Namespace) -> int:
    if arguments.out is not None:
        require_writable(arguments.out, OUTPUT_SUFFIXES, [Path(arguments.graph)])
    graph = load_graph(arguments.graph)
    graph = complement_of(graph) if arguments.complement else graph
    reduction = BinaryReduction(graph) if arguments.binary else UnitReduction(graph)
    if arguments.cover is not None:
        return _print_cover(reduction, arguments.cover)
    write_instance(reduction.instance, arguments.out)
    print(
        f"{arguments.out}: {len(reduction.instance.agents):,} agents, from {len(graph):,} vertices "
        f"and {graph.number_of_edges():,} edges\n"
        f"minimum distance = {reduction.formula} = {reduction.base_distance} + minimum vertex cover"
    )
    return 0


def _print_cover(reduction: Reduction, path: Path) -> int:
    allocation = read_allocation(path, reduction.instance)
    if not (verdict := check(reduction.instance, allocation)):
        print(f"FAILED: {verdict.message}")
        return 1
    cover = reduction.cover_of(allocation)
    for u, v in reduction.graph.edges:
        if u not in cover and v not in cover:
            print(f"FAILED: the edge {u} {v} is not covered, so the allocation is not optimal")
            return 1
    print(f"A vertex cover of {len(cover)}, checked against every edge:")
    print("\n".join(str(vertex) for vertex in reduction.graph if vertex in cover))
    return 0
