"""Instances made by the reductions, from random, classic and stored graphs."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from mindist_bench.families.protocol import require_between, require_count
from mindist_bench.families.reductions import BinaryReduction, Reduction, UnitReduction
from mindist_bench.formats.graphs import read_graph
from mindist_bench.problem.errors import require_flag, unknown_choice
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.limits import require_within_limit

CLASSIC_GRAPHS = {
    "davis": nx.davis_southern_women_graph,
    "florentine": nx.florentine_families_graph,
    "karate": nx.karate_club_graph,
    "les-miserables": nx.les_miserables_graph,
}
_COVER_SECONDS = 10


def load_graph(name: str) -> nx.Graph:
    """Read the graph in the file `name`, or else make a real graph that NetworkX ships."""
    if Path(name).exists() or Path(name).suffix:
        return read_graph(Path(name))
    if name not in CLASSIC_GRAPHS:
        raise unknown_choice("graph", name, [*CLASSIC_GRAPHS, "or a file's path"])
    return CLASSIC_GRAPHS[name]()


def complement_of(graph: nx.Graph) -> nx.Graph:
    """Build the complement, which turns a clique benchmark into a vertex cover benchmark."""
    pairs = len(graph) * (len(graph) - 1) // 2
    require_within_limit(pairs - graph.number_of_edges(), "edges", "the complement")
    complement = nx.empty_graph(graph)
    vertices = list(graph)
    complement.add_edges_from(
        (u, v) for at, u in enumerate(vertices) for v in vertices[at + 1 :] if v not in graph[u]
    )
    return complement


def minimum_cover_size(graph: nx.Graph) -> int | None:
    """Solve the textbook integer program on the graph itself, or return `None` at its limit."""
    if graph.number_of_edges() == 0:
        return 0
    ones = np.ones(len(graph))
    outcome = milp(
        ones,
        integrality=ones,
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(nx.incidence_matrix(graph).T, lb=1),
        options={"time_limit": _COVER_SECONDS, "mip_rel_gap": 0},
    )
    return round(outcome.fun) if outcome.status == 0 else None


@dataclass(frozen=True, kw_only=True)
class Cover:
    """The instances of Theorem 1, made from a graph.

    Attributes:
        graph: "random", a classic graph's name, or a file's path.
        vertices: the number of vertices of a random graph.
        degree: its mean degree, which sets the number of edges.
        complement: whether to take the graph's complement.
    """

    graph: str = "random"
    vertices: int = 8
    degree: float = 3
    complement: bool = False

    _construction: ClassVar[type[Reduction]] = UnitReduction

    def __post_init__(self) -> None:
        require_count("vertices", self.vertices, least=2)
        require_between("degree", self.degree, 0, np.inf)
        require_within_limit(self.vertices, "vertices", "the family")
        require_within_limit(self.vertices * self.degree / 2, "edges", "the family")
        require_flag("complement", self.complement)
        if self.graph != "random":
            load_graph(str(self.graph))

    def generate(self, seed: int) -> Instance:
        return self._reduction(seed).instance

    def known_optimum(self, seed: int) -> int | None:
        reduction = self._reduction(seed)
        cover = minimum_cover_size(reduction.graph)
        return None if cover is None else reduction.base_distance + cover

    def _reduction(self, seed: int) -> Reduction:
        if self.graph == "random":
            edges = round(self.vertices * self.degree / 2)
            graph = nx.gnm_random_graph(self.vertices, edges, seed=seed)
        else:
            graph = load_graph(str(self.graph))
        return self._construction(complement_of(graph) if self.complement else graph)


@dataclass(frozen=True, kw_only=True)
class BinaryCover(Cover):
    """The instances of Theorem 2, made from a graph."""

    _construction: ClassVar[type[Reduction]] = BinaryReduction
