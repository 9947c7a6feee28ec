import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mindist_bench import Instance, solve
from mindist_bench.handout.drawing import plot
from mindist_bench.handout.drawing.flows import flows_of, matrix
from mindist_bench.handout.drawing.ladder import Ladder, columns
from mindist_bench.handout.drawing.shapes import Text
from mindist_bench.handout.drawing.text_fitting import text_width, wrapped
from mindist_bench.handout.wording import safe_name
from tests.handout.plans import plan_of


def ring(size, objects=None):
    count = objects or size
    preferences = {f"a{at}": [f"h{(at + 1) % count}"] for at in range(size)}
    instance = Instance.from_dicts(preferences, {f"a{at}": f"h{at % count}" for at in range(size)})
    return plan_of(solve(instance, "ttc"))


def texts_of(drawing):
    return [shape for shape in drawing.shapes if isinstance(shape, Text)]


@pytest.mark.slow
@given(st.text(min_size=1, max_size=200))
def test_any_name_fits_its_width_and_a_short_one_loses_nothing(name):
    name = safe_name(name).strip("\u2068\u2069")
    lines = wrapped(name, 13, 200)
    assert all(text_width(line, 13) <= 200 for line in lines)
    assert text_width(name, 13) > 600 or "".join("".join(lines).split()) == "".join(name.split())


def test_a_very_long_name_keeps_both_ends():
    text = "".join(wrapped(f"Anna{'o' * 300}Junior", 13, 200))
    assert re.fullmatch("Annao+…o+Junior", text)


def test_safe_names_stay_different():
    assert safe_name("\u202e") != safe_name(safe_name("\u202e"))


@pytest.mark.parametrize("size", [1, 2, 22, 23, 53, 400])
@pytest.mark.parametrize("is_chain", [False, True])
def test_a_ladder_has_each_move_once_between_its_two_boxes(size, is_chain):
    ladder = Ladder([f"h{at}" for at in range(size + is_chain)], [f"a{at}" for at in range(size)])
    drawn = []
    for column in columns(ladder, "Exchange"):
        assert column.height < 1000  # A printed page
        names = [text for text in texts_of(column) if re.fullmatch(r"(from )?[ah]\d+", text.text)]
        names = [text.text.removeprefix("from ") for text in sorted(names, key=lambda text: text.y)]
        drawn += zip(names[::2], names[1::2], names[2::2], strict=False)
    assert drawn == [(f"h{at}", f"a{at}", f"h{(at + 1) % (size + is_chain)}") for at in range(size)]


def test_a_cell_counts_the_moves_from_its_row_to_its_column():
    texts = texts_of(matrix(flows_of(ring(36, objects=3))))
    rows = [text for text in texts if text.anchor == "end" and not text.is_vertical]
    heads = [text for text in texts if text.anchor == "start" and text.is_vertical]
    cells = {
        (
            min(rows, key=lambda row: abs(row.y - cell.y)).text,
            min(heads, key=lambda head: abs(head.x - cell.x)).text,
        ): cell.text
        for cell in texts
        if cell.anchor == "middle"
    }
    assert cells == {("h0", "h1"): "12", ("h1", "h2"): "12", ("h2", "h0"): "12"}
    assert flows_of(ring(36)) is None


def test_the_plot_labels_all_53_moves_or_says_what_it_leaves_out(tmp_path, monkeypatch):
    def plotted(plan):
        plot.save_plot(plan, tmp_path / "plan.svg")
        return (tmp_path / "plan.svg").read_text()

    assert Counter(re.findall(r">(a\d+)<", plotted(ring(53)))) == Counter(ring(53).instance.agents)
    assert ">40<" in plotted(ring(120, objects=3))
    monkeypatch.setattr(plot, "_MOST_MOVES", 10)
    picture = plotted(ring(53))
    assert "Only 10 moves fit" in picture
    assert "Moves 1 to 10 of 53" in picture


@pytest.mark.slow
@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_a_character_without_a_font_is_reported(mindist, write, tmp_path, caplog, suffix, start):
    table = write("agent,endowment,choice1\n$\\frac$,x,y\n\U00018b00,y,x\n")
    assert mindist("solve", table, "--plot", tmp_path / f"plan.{suffix}")[0] == 0
    assert (tmp_path / f"plan.{suffix}").read_bytes().startswith(start)
    assert "no installed font has \U00018b00;" in caplog.text


def test_the_plot_shows_names_as_typed(mindist, write, tmp_path):
    table = write("agent,endowment,choice1\n$\\frac$,<x>,y\n李,y,<x>\n")
    assert mindist("solve", table, "--plot", tmp_path / "plan.svg")[0] == 0
    picture = (tmp_path / "plan.svg").read_text()
    assert all(f">{name}<" in picture for name in ("$\\frac$", "&lt;x&gt;", "李"))
