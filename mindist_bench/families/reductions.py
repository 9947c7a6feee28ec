"""The paper's two reductions from vertex cover, with the maps between covers and allocations."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Allocation, Instance
from mindist_bench.problem.limits import require_within_limit

if TYPE_CHECKING:
    import networkx as nx


class _GadgetAgent(NamedTuple):
    """An agent of a vertex's gadget, and its object when the vertex is in the cover or out."""

    name: str
    endowment: str
    choices: list[str]
    if_in_cover: str
    if_out: str


class Reduction(ABC):
    """An instance whose least distance is `base_distance` plus the size of a minimum cover."""

    formula: str

    def __init__(self, graph: "nx.Graph") -> None:
        if graph.is_directed() or graph.is_multigraph() or any(u == v for u, v in graph.edges()):
            raise InputError(
                "a reduction needs an undirected graph without loops or multiple edges"
            )
        self.graph = graph
        labels = [str(vertex) for vertex in graph]
        if len(set(labels)) < len(labels) or not all(map(_fits_in_a_name, labels)):
            labels = [str(number) for number in range(1, len(labels) + 1)]
        self._label = dict(zip(graph, labels, strict=True))

    @property
    @abstractmethod
    def base_distance(self) -> int:
        """The number of moves besides the one for each vertex of the cover."""

    @abstractmethod
    def _gadget(self, vertex: Hashable) -> Iterator[_GadgetAgent]:
        """Yield the vertex's agents. The first moves exactly when the vertex is in the cover."""

    @cached_property
    def instance(self) -> Instance:
        """The instance that the graph reduces to."""
        agents = [agent for vertex in self.graph for agent in self._gadget(vertex)]
        return Instance.from_dicts(
            {agent.name: agent.choices for agent in agents},
            {agent.name: agent.endowment for agent in agents},
        )

    def allocation_of(self, cover: Collection[Hashable]) -> dict[str, str]:
        """Build the allocation that stands for a cover, with one more move for each vertex.

        Args:
            cover: a set of vertices. The allocation is efficient if they cover every edge.

        Returns:
            Each agent's object, by name.
        """
        return {
            agent.name: agent.if_in_cover if vertex in cover else agent.if_out
            for vertex in self.graph
            for agent in self._gadget(vertex)
        }

    def cover_of(self, allocation: Allocation) -> set[Hashable]:
        """Find the minimum vertex cover that an optimal allocation stands for.

        Args:
            allocation: each agent's object, by name.

        Returns:
            The vertices of the cover.
        """
        firsts = ((vertex, next(self._gadget(vertex))) for vertex in self.graph)
        return {vertex for vertex, agent in firsts if allocation[agent.name] != agent.endowment}


def _fits_in_a_name(label: str) -> bool:
    return label.replace("_", "").replace("-", "").isalnum()


class UnitReduction(Reduction):
    """The reduction of Theorem 1, with three agents per vertex and one seat per object.

    Args:
        graph: an undirected NetworkX graph.

    Raises:
        InputError: the graph is directed, has loops or multiple edges, or is too large.
    """

    formula = "2|V| + minimum vertex cover"

    def __init__(self, graph: "nx.Graph") -> None:
        require_within_limit(3 * len(graph), "agents", "the reduction")
        super().__init__(graph)

    @property
    def base_distance(self) -> int:
        return 2 * len(self.graph)

    def _gadget(self, vertex: Hashable) -> Iterator[_GadgetAgent]:
        v = self._label[vertex]
        a, b, c = f"A.{v}", f"B.{v}", f"C.{v}"
        yield _GadgetAgent(
            f"a.{v}", a, [b, *(f"A.{self._label[w]}" for w in self.graph[vertex])], b, a
        )
        yield _GadgetAgent(f"b.{v}", b, [c, a], c, c)
        yield _GadgetAgent(f"c.{v}", c, [b, a], a, b)


class BinaryReduction(Reduction):
    """The reduction of Theorem 2, in which each agent wants one other object.

    The f path starts at D(v, w_k). The paper's table starts it at D(v, w_1), which breaks the
    theorem. Isolated vertices are dropped, and do not count in the formula.

    Args:
        graph: an undirected NetworkX graph.

    Raises:
        InputError: as for `UnitReduction`, or the graph has no edge.
    """

    formula = "8|E| + |V| + minimum vertex cover"

    def __init__(self, graph: "nx.Graph") -> None:
        graph = graph.copy()
        graph.remove_nodes_from([vertex for vertex, degree in graph.degree if degree == 0])
        if not graph:
            raise InputError("the binary reduction needs a graph with at least one edge")
        self._link_length = max(len(graph), 4 * max(degree for _, degree in graph.degree))
        agents = 2 * len(graph) + 2 * graph.number_of_edges() * (8 + self._link_length)
        require_within_limit(agents, "agents", "the reduction")
        super().__init__(graph)

    @property
    def base_distance(self) -> int:
        return int(8 * self.graph.number_of_edges() + len(self.graph))

    def _gadget(self, vertex: Hashable) -> Iterator[_GadgetAgent]:
        v = self._label[vertex]
        neighbours = [self._label[w] for w in self.graph[vertex]]
        outward = [f"{letter}.{v}.{w}" for w in neighbours for letter in "BC"]
        back = [f"{letter}.{v}.{w}" for w in reversed(neighbours) for letter in "DE"]
        for held, wanted in pairwise([f"A1.{v}", *outward, f"A2.{v}", *back, f"A1.{v}"]):
            if_out = wanted if held == f"A2.{v}" else held
            yield _GadgetAgent(held[0].lower() + held[1:], held, [wanted], wanted, if_out)
        shortcut = [back[0], *(f"F{j}.{v}" for j in range(2, 4 * len(neighbours) + 1)), f"A2.{v}"]
        for j, (held, wanted) in enumerate(pairwise(shortcut), 1):
            yield _GadgetAgent(f"f{j}.{v}", held, [wanted], held, wanted)
        for w in neighbours:
            inner = (f"G{j}.{v}.{w}" for j in range(2, self._link_length + 1))
            for j, (held, wanted) in enumerate(pairwise([f"C.{v}.{w}", *inner, f"D.{w}.{v}"]), 1):
                yield _GadgetAgent(f"g{j}.{v}.{w}", held, [wanted], held, held)
