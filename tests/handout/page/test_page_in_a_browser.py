import csv
import io

import pytest
from playwright.sync_api import expect

from tests.support import HOUSING, HOUSING_SEATS

pytestmark = pytest.mark.slow

NAMES = [
    "</script><img src=x onerror=alert(1)>",
    "<!--<script>",
    "$& {{ 1 }} &amp;",
    "Zoë Müller-Lüdenscheidt and the whole family",
    "Łukasz Straße",
    "李小龍",
    "שרה כהן",
    "W" * 40,
    "Ann",
    "Anna",
]


@pytest.fixture
def visit(browser, mindist, tmp_path):
    """Opens a plan's page, which must fetch nothing and raise no error."""
    events, tabs = [], []

    def open_page(*words, **settings):
        path = tmp_path / "plan.html"
        assert mindist("solve", *words, "--out", path)[0] == 0
        tabs.append(tab := browser.new_page(**settings))
        tab.on("request", lambda request: request.url == path.as_uri() or events.append(request))
        for kind in ("console", "pageerror", "dialog"):
            tab.on(kind, lambda event: events.append(event))
        tab.goto(path.as_uri())
        return tab

    yield open_page
    for tab in tabs:
        tab.close()
    assert events == []


@pytest.fixture
def ring(write):
    """One cycle of 53 moves, in which everyone misses a first choice."""
    names = [*NAMES, "\u202eevil", *(f"Tenant {number}" for number in range(42))]
    rows = [[name, f"<i>{at}", "Loft", f"<i>{(at + 1) % 53}"] for at, name in enumerate(names)]
    header, text = ["agent", "endowment", "choice1", "choice2"], io.StringIO()
    csv.writer(text).writerows([header, *rows, ["Keeper", "Loft", "", ""]])
    return write(text.getvalue())


def test_the_keyboard_finds_an_agent_with_its_move_and_reasons(visit):
    tab = visit(HOUSING, "--capacities", HOUSING_SEATS)
    tab.get_by_label("Type the name").focus()
    tab.keyboard.type("COSTA")
    expect(tab.locator("#found")).to_contain_text("from Oak 1 (choice 3) to Elm 2 (choice 2).")
    expect(tab.locator("#found li")).to_contain_text("Ash 1 (choice 1) is full: the plan has Erik")
    tab.keyboard.press("Tab")
    tab.keyboard.press("Enter")
    expect(tab.locator("tr.sought")).to_contain_text("Costa")
    expect(tab.locator("tr.sought")).to_be_in_viewport()
    tab.fill("#name", "nobody")
    expect(tab.get_by_role("status")).to_have_text("No name matches.")


def test_names_stay_text_and_are_found_without_case_or_accents(visit, ring):
    tab = visit(ring)
    typed = {name: name for name in NAMES} | {"muller ZOE": NAMES[3], "lukasz strasse": NAMES[4]}
    for text, name in typed.items():
        tab.fill("#name", text)
        card = tab.locator("#found > div").first
        assert card.locator("h3").text_content().strip("\u2068\u2069") == name
        assert f"give it to {name} " in card.text_content().translate({0x2068: None, 0x2069: None})
    assert tab.locator("img, article i").count() == 0
    assert "\u202e" not in tab.content()
    assert "⟨U+202E⟩evil" in tab.locator("article table").text_content()


@pytest.mark.parametrize(("media", "width", "smallest"), [("screen", 360, 12), ("print", 688, 8.5)])
def test_a_long_cycle_keeps_every_label_legible(visit, ring, media, width, smallest):
    tab = visit(ring, viewport={"width": width, "height": 700})
    tab.emulate_media(media=media)
    assert tab.evaluate("document.documentElement.scrollWidth") == width
    labels = tab.locator("article text").evaluate_all(
        """texts => texts.map(text => {
            const box = text.getBBox();
            return [text.textContent, text.getScreenCTM().a, box.x + box.width];
        })"""
    )
    texts, scales, right_edges = zip(*labels, strict=True)
    assert {f"<i>{at}" for at in range(53)} | {f"Tenant {at}" for at in range(42)} <= set(texts)
    assert all(name.replace(" ", "") in "".join(texts).replace(" ", "") for name in NAMES)
    assert 13 * min(scales) >= smallest
    assert max(right_edges) <= 320


def test_many_matches_come_a_few_at_a_time(visit, ring):
    tab = visit(ring)
    tab.fill("#name", "tenant")
    expect(tab.get_by_role("status")).to_have_text("42 names match.")
    for shown in (10, 20, 30, 40):
        expect(tab.locator("#found > div")).to_have_count(shown)
        tab.get_by_role("button").click()
    expect(tab.locator("#found > div")).to_have_count(42)
    expect(tab.get_by_role("button")).to_be_hidden()


def test_all_but_the_search_works_without_javascript(visit):
    tab = visit(HOUSING, "--capacities", HOUSING_SEATS, java_script_enabled=False)
    expect(tab.locator("#name")).to_be_hidden()
    expect(tab.get_by_role("heading", level=1)).to_have_text("7 of 9 agents move")
    expect(tab.get_by_role("img", name="Cycle 2: moves 1 to 5")).to_be_visible()
    expect(tab.get_by_role("table", name="Cycle 2").get_by_role("row")).to_have_count(6)
