"""The reductions on random graphs whose minimum vertex cover is known at any size."""

from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np
from numpy.random import RandomState

from mindist_bench.families.protocol import require_between, require_count
from mindist_bench.families.reductions import BinaryReduction, Reduction, UnitReduction
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.limits import require_within_limit


@dataclass(frozen=True, kw_only=True)
class PlantedCover:
    """The reductions on graphs of disjoint cliques, of which a cover omits at most one vertex each.

    One vertex of each clique is chosen, and the other edges never join two chosen ones. So the rest
    are a minimum cover. The chosen vertices get as many edges as any, which hides them.

    Attributes:
        vertices: the number of vertices.
        clique_size: the vertices in a clique. Any that are left over join the first cliques.
        degree: the mean degree, before edges that were drawn twice are dropped.
        theorem: the paper's reduction, 1 or 2.
    """

    vertices: int = 8
    clique_size: int = 4
    degree: float = 12
    theorem: int = 1

    def __post_init__(self) -> None:
        require_count("clique_size", self.clique_size, least=2)
        require_count("vertices", self.vertices, least=self.clique_size)
        require_between("degree", self.degree, self.clique_size - 1, np.inf)
        require_within_limit(self.vertices, "vertices", "the family")
        require_within_limit(self.vertices * self.degree / 2, "edges", "the family")
        if type(self.theorem) is not int or self.theorem not in (1, 2):
            raise InputError(f"theorem must be 1 or 2, not {self.theorem!r}")

    def generate(self, seed: int) -> Instance:
        return self._reduction(seed).instance

    def known_optimum(self, seed: int) -> int:
        cover = self.vertices - self.vertices // self.clique_size
        return self._reduction(seed).base_distance + cover

    def graph(self, seed: int) -> nx.Graph:
        rng, cliques = RandomState(seed), self.vertices // self.clique_size
        # Clique c has the vertices order[c::cliques], and the first of them is the chosen one.
        order = rng.permutation(self.vertices)
        edges = [
            sorted(pair) for at in range(cliques) for pair in combinations(order[at::cliques], 2)
        ]
        count = max(0, round(self.vertices * self.degree / 2) - len(edges))
        one, other = rng.randint(cliques, self.vertices, size=(2, count), dtype=np.int64)
        at_chosen = rng.random_sample(count) * self.vertices < 2 * cliques
        one[at_chosen] = rng.randint(cliques, size=at_chosen.sum(), dtype=np.int64)
        drawn = np.sort(order[np.column_stack([one, other])[one != other]], axis=1)
        graph = nx.empty_graph(self.vertices)
        # Sorted edges keep the order of the preference lists from giving the cliques away.
        graph.add_edges_from(np.unique(np.concatenate([edges, drawn]), axis=0).tolist())
        return graph

    def _reduction(self, seed: int) -> Reduction:
        return (UnitReduction if self.theorem == 1 else BinaryReduction)(self.graph(seed))
