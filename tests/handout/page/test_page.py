"""`--out plan.html`, read as a document."""

import json
import re
from collections import Counter
from dataclasses import replace
from html import unescape

import pytest

from mindist_bench import Status, read_instance, solve
from mindist_bench.handout.explanation import explain
from mindist_bench.handout.facts.plan import Measure
from mindist_bench.handout.page import listing, search_index
from mindist_bench.handout.page.guarantees import guarantees
from tests.handout.plans import plan_of
from tests.oracle import mixed_instance
from tests.support import DUMMY_TRADE, HOUSING, HOUSING_SEATS
from tests.two_sided import PRIORITIES, SCHOOLS, SEATS, two_sided

EXAMPLE = [HOUSING, "--capacities", HOUSING_SEATS]


@pytest.fixture
def page(mindist, tmp_path):
    def solved(*words):
        assert mindist("solve", *words, "--out", tmp_path / "plan.html")[0] == 0
        return (tmp_path / "plan.html").read_text()

    return solved


def words_of(html):
    body = re.sub(r"<(style|script|svg).*?</\1>", "", html, flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", "", body.replace("<td>", " "))).split())


def verdicts(html):
    return re.findall(r'class="tag \w+">(.*?)</span>\s*<p><strong>(.*?)</strong>', html)


def rows_of(html):
    return [row.split("<td>") for row in re.findall(r"<tr><td>(.*)", html)]


def test_the_top_compares_with_ttc_and_charts_the_ranks(page):
    text = words_of(page(*EXAMPLE))
    assert "7 of 9 agents move The standard method, top trading cycles, would move 8." in text
    assert "This plan moves 1 fewer." in text
    assert "up by 1 2 movers up by 2 4 movers newly placed 1 movers" in text
    assert "choice 1 1 before 6 after" in text
    assert "no seat 1 before 0 after" in text
    assert "Staying put 2 EriksenHorvat" in text


@pytest.mark.parametrize(
    ("flags", "expected", "words"),
    [
        ([], ["Proved: It has the lowest moving cost."], "The moving cost is 10.5."),
        (
            ["--method", "ttc"],
            ["Not proved: That it has the lowest moving cost."],
            "no better one was looked for",
        ),
        (
            ["--objective", "most-improved"],
            ["Proved: It has the most agents better off."],
            "The number better off is 8.",
        ),
    ],
)
def test_another_aim_never_claims_the_fewest_moves(page, flags, expected, words):
    html = page(*EXAMPLE, *flags)
    found = [": ".join(verdict) for verdict in verdicts(html)[2:]]
    assert found == [*expected, "Not proved: That it has the fewest moves."]
    assert words in words_of(html)


def test_a_decision_is_answered_and_is_no_optimum(page):
    html = page(*EXAMPLE, "--at-most", 8)
    assert "At most 8 moves? yes" in words_of(html)
    assert "Every move counts as one" in words_of(html)
    assert verdicts(html)[2:] == [("Not proved", "That it has the fewest moves.")]


@pytest.mark.parametrize(
    ("message", "words"),
    [("", "after 60.0 seconds without settling"), ("interrupted", "interrupted")],
)
def test_an_unproved_plan_gives_its_bounds_and_the_cause(message, words):
    result = solve(read_instance(HOUSING, HOUSING_SEATS))
    result = replace(result, status=Status.FEASIBLE, lower_bound=4, seconds=60, message=message)
    guarantee = list(guarantees(plan_of(result, Measure.MOVING_COST)))[2]
    assert guarantee.verdict == "Not proved"
    assert "between 4 and 10.5" in guarantee.detail
    assert words in guarantee.detail


def test_nobody_moves_and_a_newcomer_is_left_out(page, write):
    text = words_of(page(write("agent,endowment,choice1\nAda,Elm,\nBen,,Elm\n")))
    assert "Nobody moves" in text
    assert "1 newcomer without an object; no plan places more." in text
    assert "Left without a seat 1 Ben" in text
    assert "spare seat" not in text


@pytest.mark.parametrize(
    ("lists", "ranks", "last", "words"),
    [
        ("a,x,y,\nb,y,x,", "a,1\nb,2", ["Proved", "Not so"], "the start is already stable"),
        ("a,,w,\nb,,w,", "a,1\nb,2", ["Proved", "Proved"], "a had a higher priority than"),
        ("a,,w,\nb,,w,", "a,1\nb,1", ["Not proved", "Proved", "Ties"], "lottery from seed 0"),
    ],
)
def test_a_stable_plan_claims_stability_and_no_prices(page, write, lists, ranks, last, words):
    seats = "w,1" if "w" in lists else "x,1"
    html = page(
        write(f"agent,endowment,choice1,choice2\n{lists}\n"),
        *["--priorities", write(f"agent,rank\n{ranks}\n", "ranks.csv")],
        *["--capacities", write(f"object,capacity\n{seats}\n", "seats.csv")],
    )
    assert verdicts(html)[1] == ("Proved", "Nobody is passed over.")
    assert [verdict for verdict, _ in verdicts(html)[2:]] == last
    assert words in html
    assert "a standard method that ignores priorities" in html
    assert "price" not in html


def test_agent_proposing_is_said_not_to_save_moves(page):
    flags = "--capacities", SEATS, "--priorities", PRIORITIES, "--method", "agent-proposing"
    assert "does not try to save moves" in words_of(page(SCHOOLS, *flags))


def test_a_trade_speaks_of_items_and_users_and_of_no_dummy(page, write):
    html = page(write(DUMMY_TRADE, "wants.txt"))
    text = words_of(html)
    assert re.search(r"2 of \d items change hands", text)
    assert "%" not in text
    assert "spare seat" not in text
    (_, sender, _, receiver), (_, back, _, home) = rows_of(html[html.index("<article") :])
    assert (sender, receiver) == (home, back)


@pytest.mark.parametrize("shape", [[], ["--seats", 6]])
def test_the_listed_orders_never_overfill_an_object(mindist, page, tmp_path, shape):
    table = tmp_path / "estate.json"
    mindist("generate", "estate", "--agents", 150, "--free-seats", 0.02, *shape, "--out", table)
    instance, html = read_instance(table), page(table, "--method", "ttc")
    seats = dict(zip(instance.objects, instance.market.capacity, strict=True)) | {"spare": 1}
    state, lent = instance.endowments, 0
    for article in re.findall(r"<article.*?</article>", html, flags=re.DOTALL):
        steps = [(agent, target) for _, agent, _, target, _ in rows_of(article)]
        recipe = r"one by one: (.*) to the spare seat, then move.*?(\d+), then (.*) on to (.*)\."
        if found := re.search(recipe, words_of(article)):
            steps = [(found[1], "spare"), *steps[: int(found[2])], (found[3], found[4])]
            lent += 1
        for agent, target in steps:
            state[agent] = target
            assert Counter(state.values())[target] <= seats[target]
    assert lent > 1
    assert state == solve(instance, "ttc").allocation


@pytest.mark.parametrize("has_priorities", [False, True])
def test_shared_sentences_say_what_explain_says(has_priorities):
    for seed in range(30):
        instance = (
            two_sided(seed, ties=True)[0] if has_priorities else mixed_instance(seed, max_agents=15)
        )
        plan = plan_of(solve(instance, "auto" if has_priorities else "ttc"))
        index = search_index.search_index(plan, is_explained=True)
        assert [name for name, *_ in index["people"]] == list(instance.agents)
        for agent, (name, *_, reasons) in enumerate(index["people"]):
            lines = [
                index["sentences"][at].translate({1: name, 2: choice}) for at, choice in reasons
            ]
            _, *expected = explain(instance, plan.assignment, [agent])
            assert lines == [line.removeprefix("- ") for line in expected]


@pytest.mark.parametrize("limit", [{"agents": 8}, {"preferences": 10}, {"unmet": 2}])
def test_beyond_any_limit_the_explanations_are_left_out(page, monkeypatch, limit):
    assert "is full" in page(*EXAMPLE)
    monkeypatch.setattr(
        search_index, "MOST_EXPLAINED", search_index.MOST_EXPLAINED._replace(**limit)
    )
    html = page(*EXAMPLE)
    assert "is full" not in html
    assert "The explanations are left out" in html
    assert len(json.loads(re.search(r'json">(.*?)</script>', html)[1])["people"]) == 9


def test_a_huge_plan_says_what_it_leaves_out(page, monkeypatch):
    monkeypatch.setattr(search_index, "MOST_AGENTS", 8)
    monkeypatch.setattr(listing, "MOST_DRAWN", 3)
    monkeypatch.setattr(listing, "MOST_LISTED", 4)
    html = page(*EXAMPLE)
    assert "<script" not in html
    assert len(rows_of(html[html.index("<article") :])) == 4
    for words in ["search is left out", "1 exchange here is only", "first 4 of the 7", "other 3"]:
        assert words in words_of(html)


def test_the_longest_cycle_is_drawn_before_others(page, monkeypatch):
    monkeypatch.setattr(listing, "MOST_DRAWN", 5)
    assert re.findall(r'aria-label="(\w+ \d): moves', page(*EXAMPLE)) == ["Cycle 2"]


@pytest.mark.slow
def test_only_solve_writes_a_page_and_never_over_an_input(mindist, write, tmp_path):
    table = write(HOUSING.read_text())
    (tmp_path / "link.html").symlink_to(table)
    assert mindist("solve", table, "--out", tmp_path / "link.html")[0] == 2
    assert mindist("generate", "short", "--agents", 5, "--out", tmp_path / "a.html")[0] == 2
    no_plan = ["--method", "compact", "--time-limit", 0, "--out", tmp_path / "a.html"]
    assert mindist("solve", *EXAMPLE, *no_plan)[0] == 1
    assert table.read_text() == HOUSING.read_text()
    assert {path.name for path in tmp_path.iterdir()} == {"input.csv", "link.html"}
