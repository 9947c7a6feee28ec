"""Draws the manual's figures into this folder: `python docs/drawings/draw.py`."""

from pathlib import Path

import networkx as nx
from matplotlib import pyplot

from mindist_bench import BinaryReduction, UnitReduction, read_instance, solve
from mindist_bench.analysis import plot_envy_graph

FOLDER = Path(__file__).resolve().parent
TENANTS = read_instance(FOLDER.parents[1] / "examples/tenants.csv")
FLATS = {"C": (0, 0), "A": (1.1, 0), "B": (2.1, 0.75), "D": (3.1, 0), "E": (2.1, -0.75)}


def save(name, ax):
    ax.figure.savefig(FOLDER / f"{name}.png", dpi=150)
    pyplot.close(ax.figure)


def symbols(instance):
    """Turn our names into the paper's: a.v is a_v, and G2.v.w1 is G_{v,w_1,2}."""
    labels = {}
    for name in [*instance.agents, *instance.objects]:
        head, *vertices = name.split(".")
        indices = [vertex.replace("w1", "w_1").replace("w2", "w_2") for vertex in vertices]
        labels[name] = f"${head[0]}_{{{','.join(filter(None, [*indices, head[1:]]))}}}$"
    return labels


def draw_tenants():
    best = solve(TENANTS)
    plans = {"tenants": None, "tenants-ttc": solve(TENANTS, "ttc"), "tenants-optimum": best}
    for name, plan in plans.items():
        save(name, plot_envy_graph(TENANTS, plan, positions=FLATS, width=4))
    in_order = {flat: (price, 0) for flat, price in best.prices.items()}
    labels = {flat: f"{flat}, price {price}" for flat, price in best.prices.items()}
    ax = plot_envy_graph(TENANTS, best, positions=in_order, labels=labels, after=True, width=5.5)
    save("tenants-prices", ax)


def draw_theorem_1():
    reduction = UnitReduction(nx.Graph([("v", "w")]))
    places = {"A.v": (-0.6, 0), "B.v": (-1.9, 0.75), "C.v": (-1.9, -0.75)}
    places |= {name.replace("v", "w"): (-x, y) for name, (x, y) in places.items()}
    instance, allocation = reduction.instance, reduction.allocation_of({"v"})
    looks = {"positions": places, "labels": symbols(instance), "math": True, "width": 5}
    save("theorem-1", plot_envy_graph(instance, allocation, **looks))


def draw_theorem_2():
    reduction = BinaryReduction(nx.Graph([("v", "w1"), ("v", "w2")]))
    rows = {
        2: {"G2.v.w1": 2, "G2.v.w2": 4},
        1: {"B.v.w1": 1, "C.v.w1": 2, "B.v.w2": 3, "C.v.w2": 4},
        0: {"A1.v": 0.4, "A2.v": 4.6, "F8.v": 5.6, "F7.v": 6.6},
        -1: {"E.v.w1": 1, "D.v.w1": 2, "E.v.w2": 3, "D.v.w2": 4, "F6.v": 7.2},
        -2: {"G8.w1.v": 2, "G8.w2.v": 3.2, "F2.v": 4.2, "F3.v": 5.2, "F4.v": 6.2, "F5.v": 7.2},
    }
    places = {name: (x, 0.9 * y) for y, row in rows.items() for name, x in row.items()}
    instance = reduction.instance
    held = instance.endowments.items()
    agents = [agent for agent, obj in held if obj in places and not obj.startswith("G2")]
    looks = {"positions": places, "labels": symbols(instance), "math": True, "width": 7}
    for name, cover in {"theorem-2-in": {"v"}, "theorem-2-out": {"w1", "w2"}}.items():
        save(
            name, plot_envy_graph(instance, reduction.allocation_of(cover), agents=agents, **looks)
        )


if __name__ == "__main__":
    draw_tenants()
    draw_theorem_1()
    draw_theorem_2()
