"""The site that `make docs` has built, in a real browser and without a network."""

import pytest
from playwright.sync_api import expect

import mindist_bench
from mindist_bench import analysis
from tests.support import ROOT

SITE = ROOT / "build/docs/html"

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not SITE.is_dir(), reason="the manual is not built; run `make docs`"),
]


@pytest.fixture
def phone(browser):
    tab, faults = browser.new_page(viewport={"width": 375, "height": 700}, offline=True), []
    tab.on("request", lambda one: one.url.startswith(("file:", "data:")) or faults.append(one.url))
    tab.on("pageerror", lambda error: faults.append(error))
    yield tab
    tab.close()
    assert faults == []


def test_every_page_fits_a_phone_and_has_its_pictures(phone):
    pages = [*SITE.glob("docs/**/*.html"), *SITE.glob("notebooks/*.html"), SITE / "README.html"]
    assert len(pages) > 20
    for page in pages:
        phone.goto(page.as_uri())
        assert phone.evaluate("document.documentElement.scrollWidth") == 375, page.name
        assert phone.evaluate("[...document.images].every(one => one.naturalWidth)"), page.name


def test_formulas_are_set(phone):
    phone.goto((SITE / "docs/models.html").as_uri())
    expect(phone.locator("math[display=block]").first).to_contain_text("(IP-4)")
    expect(phone.locator("article")).not_to_contain_text("\\")


def test_the_search_finds_a_page(phone):
    phone.goto((SITE / "search.html").as_uri() + "?q=gadget")
    expect(phone.locator("#search-results")).to_contain_text("The reductions from vertex cover")


def test_the_reference_has_every_public_name():
    page = (SITE / "docs/reference/python.html").read_text()
    for module in (mindist_bench, analysis):
        for name in set(module.__all__) - {"__version__"}:
            assert f'id="{module.__name__}.{name}"' in page
