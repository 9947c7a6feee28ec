"""The envy graph against its definition, and its drawing."""

import io
import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from mindist_bench import BinaryReduction, InputError, Instance, UnitReduction, check
from mindist_bench.plotting.envy import plot_envy_graph
from mindist_bench.plotting.envy_graph import envy_graph

GADGET = UnitReduction(nx.empty_graph([1]))
SHARED = Instance.from_dicts(
    {"$a^$": [["B", "A"]], "Bo": ["A"], "Cy": ["C", "A"], "Di": ["C"]},
    {"$a^$": "A", "Bo": "B", "Cy": "B"},
    {"C": 1},
)
SWAP = {"$a^$": "B", "Bo": "A", "Cy": "B", "Di": "C"}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def arrows(graph):
    return {
        (agent, graph.nodes[arrow.tail].name, graph.nodes[arrow.head].name, *arrow[2:])
        for arrow, agents in graph.arrows.items()
        for agent in agents
    }


def test_ties_newcomers_and_free_seats():
    assert arrows(envy_graph(SHARED, SWAP, False, None)) == {
        ("$a^$", "A", "B", "tied", True),
        ("Bo", "B", "A", "first choice", True),
        ("Cy", "B", "C", "first choice", False),
        ("Cy", "B", "A", "also preferred", False),
        ("Di", "Di", "C", "first choice", True),
    }
    assert {arrow[0] for arrow in arrows(envy_graph(SHARED, SWAP, True, None))} == {"Cy"}
    assert {arrow[0] for arrow in arrows(envy_graph(SHARED, SWAP, False, ["Bo"]))} == {"Bo"}


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.lists(st.permutations("ABCD"), min_size=4, max_size=4))
def test_no_cycle_is_left_exactly_when_the_allocation_is_efficient(rankings):
    homes = dict(zip("abcd", "ABCD", strict=True))
    lists = {a: own[: own.index(homes[a])] for a, own in zip(homes, rankings, strict=True)}
    instance = Instance.from_dicts(lists, homes)
    for objects in itertools.permutations("ABCD"):
        allocation = dict(zip(homes, objects, strict=True))
        if all(obj in [*lists[agent], homes[agent]] for agent, obj in allocation.items()):
            envy = nx.DiGraph(
                [arrow[:2] for arrow in envy_graph(instance, allocation, True, None)[1]]
            )
            assert nx.is_directed_acyclic_graph(envy) == check(instance, allocation).ok


@pytest.mark.slow
def test_the_drawing_fits_one_column_and_shows_names_as_typed():
    ax = plot_envy_graph(SHARED, SWAP, labels={"Bo": "$b$"}, colours={"C": "red"}, width=3.3)
    ax.figure.savefig(file := io.BytesIO(), format="pdf")
    assert b"/MediaBox [ 0 0 237.6 " in file.getvalue()
    assert b"/Type3" not in file.getvalue()
    names = {text.get_text() for text in ax.texts}
    assert names == {"A", "B", "C", "no object", r"\$a^\$", r"\$b\$", "Cy", "Di"}
    nodes = [patch for patch in ax.patches if isinstance(patch, FancyBboxPatch)]
    assert [node.get_facecolor() == (1, 0, 0, 1) for node in nodes] == [False, False, True, False]
    lines = [patch for patch in ax.patches if isinstance(patch, FancyArrowPatch)]
    assert sum(line.get_linewidth() > 3 for line in lines) == 3
    ax.figure.draw_without_rendering()
    assert ax.bbox.width / ax.figure.dpi == pytest.approx(np.ptp(ax.get_xlim()), rel=0.03)
    boxes = [artist.get_window_extent() for artist in [*ax.texts, ax.get_legend()]]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert all(ax.figure.bbox.count_contains(box.corners()) == 4 for box in boxes)


def test_labels_are_mathematics_on_request():
    ax = plot_envy_graph(GADGET.instance, labels={"A.1": "$A_1$", "a.1": "$a_1$"}, math=True)
    assert ax.texts[0].get_text() == "$A_1$\n$a_1$"


@pytest.mark.parametrize(
    ("instance", "keywords", "message"),
    [
        (UnitReduction(nx.path_graph(14)).instance, {}, "too large to draw: .* 42 agents"),
        (BinaryReduction(nx.path_graph(2)).instance, {"width": 2}, "give a larger width"),
        (SHARED, {"allocation": SWAP | {"Cy": "A"}}, "A has a capacity of 1"),
        (SHARED, {"allocation": SWAP | {"Bo": None}}, "Bo is worse off"),
        (SHARED, {"after": True}, "needs an allocation"),
        (SHARED, {"agents": ["Bob"]}, "did you mean 'Bo'"),
        (SHARED, {"positions": {"A": (0, 0)}}, "no place for 'B'"),
        (SHARED, {"labels": {"A": "$a^$"}, "math": True}, "not valid mathematics"),
    ],
)
def test_refusals(instance, keywords, message):
    with pytest.raises(InputError, match=message):
        plot_envy_graph(instance, **keywords)
    assert not pyplot.get_fignums()
