"""TradeMaximizer's rules, one by one."""

import json

import pytest

from mindist_bench import InputError, Status, check, read_instance, solve
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.instances import write_instance
from tests.support import DUMMY_TRADE, FIELD, describe

OTHERS = "B : A\nC : A\nD : A\nE : A\n"


@pytest.fixture
def read(write):
    return lambda text, *more: read_instance(write(text, "wants.txt"), *more)


def wants(instance):
    return {agent: tiers for agent, (_, _, tiers) in describe(instance)[0].items()}


def test_users_colons_comments_and_letter_case_are_optional(read):
    trade = read('#+ a swap\n#pragma user "x"\n(Ann  Lee)1-GO:2-pit 3-SET\n2-PIT 1-go\n\n3-SET\n')
    assert wants(trade) == {"1-GO": [["2-PIT"], ["3-SET"]], "2-PIT": [["1-GO"]], "3-SET": []}
    assert trade.users == ("Ann Lee", "", "")


@pytest.mark.parametrize(
    ("options", "line", "tiers"),
    [
        ("", "B C ; D", "B C D"),
        ("LINEAR-PRIORITIES SMALL-STEP=0", "B C;D E", "BC DE"),
        ("triangle-priorities small-step=0", ";; B ; C D", "B CD"),
        ("SQUARE-PRIORITIES SMALL-STEP=0 BIG-STEP=0", "B ; C", "BC"),
        ("SCALED-PRIORITIES BIG-STEP=0", "D ; C B", "D C B"),
        ("EXPLICIT-PRIORITIES", "B=5 C=1", "C B"),
        ("EXPLICIT-PRIORITIES", "B=15 C D=16 E=15", "BE CD"),
        ("EXPLICIT-PRIORITIES", "B ; C D=11", "B CD"),
        ("EXPLICIT-PRIORITIES SMALL-STEP=5 BIG-STEP=1", "B ; C D=7 E=6", "B E CD"),
        ("EXPLICIT-PRIORITIES", "B=9 C=5 B=1", "C B"),
        ("EXPLICIT-PRIORITIES", "B UNKNOWN A C D=2", "B CD"),
        ("EXPLICIT-PRIORITIES", "B=0 C=x D=1=2 E", "E"),
        ("LINEAR-PRIORITIES", "B=1 C", "C"),
    ],
)
def test_priorities_order_the_wants_and_tie_them(read, options, line, tiers):
    assert wants(read(f"#! {options}\nA : {line}\n{OTHERS}"))["A"] == list(map(list, tiers.split()))


def test_scaled_priorities_tie_where_they_round_alike(read):
    items = [f"I{number}" for number in range(5040)]
    trade = read("\n".join(["#! SCALED-PRIORITIES", f"A : {' '.join(items)}", *items]))
    assert wants(trade)["A"][:2] == [["I0", "I1"], ["I2", "I3"]]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("A : Z B\nB : A", "1 want(s) for an item that nobody offers, from line 1 on: 'Z'"),
        ("A : A B\nB : A", "1 want(s) of an item for itself"),
        ("A : B b\nB : A", "1 repeated want(s)"),
        ("A : B\nB : A\na : ", "1 want list(s) for an item that has an earlier one, from line 3"),
        ("A : %D B\nB : A", "nobody offers, from line 1 on: '%D'"),
        ("A : B=2 B\nB : A", "needs EXPLICIT-PRIORITIES"),
        ("#! SEED=7 METRIC=Users-Trading verbose\nA : B\nB : A", "'SEED=7', 'METRIC=Users-T"),
    ],
)
def test_what_is_skipped_gets_a_note(read, caplog, text, note):
    assert wants(read(text)) == {"A": [["B"]], "B": [["A"]]}
    assert note in caplog.text


def test_nobody_trades_with_herself_even_through_a_dummy(read, caplog):
    trade = read("#! ALLOW-DUMMIES\n(ada) A : B %D\n(Ada) B : A\n(ADA) %D : B\n")
    assert wants(trade) == {"A": [["%D (ada)"]], "B": [], "%D (ada)": []}
    assert "3 want(s) for an item of the same user" in caplog.text


def test_only_official_items_with_a_want_list_take_part(read, caplog):
    names = (
        '!BEGIN-OFFICIAL-NAMES\nA ==> 1. "Go: #2" (from x)\nb: Pit\nC\nGONE\n!end-official-names'
    )
    trade = read(f"#! EXPLICIT-PRIORITIES\n{names}\nA : GONE B C=2 TYPO\nB : A\nC :\nTYPO : A\n")
    assert wants(trade) == {"A": [["B", "C"]], "B": [["A"]], "C": []}
    assert "has no official name, from line 11 on: 'TYPO'" in caplog.text
    assert "has no want list, from line 8 on: 'GONE'" in caplog.text


def test_case_sensitive_tells_items_and_users_apart(read):
    trade = read("#! CASE-SENSITIVE\n(ada) go : GO Go\n(Ada) GO : go\n")
    assert wants(trade) == {"go": [["GO"]], "GO": [["go"]]}


def test_invisible_differences_hide_no_want(read):
    assert wants(read("CAFÉ : \u200bGO\nGO : cafe\u0301")) == {"CAFÉ": [["GO"]], "GO": [["CAFÉ"]]}


def test_an_amount_that_one_user_offers_is_an_item(read):
    assert read("(Ann) GO : $20\n(Bo) $20 : GO").agents == ("GO", "$20")


def test_any_word_may_name_an_item(read):
    assert solve(read("NA : Total\nTotal : -\n- : None\nNone : NA\n"), "ttc").distance == 4


def test_each_user_has_her_own_dummies_which_rank_nothing(read):
    trade = read(DUMMY_TRADE)
    assert wants(trade)["%ONE (ada)"] == [["%ONE (ada)", "B1", "C1"]]
    assert wants(trade)["B1"] == [["%ONE (ben)"]]
    assert repr(trade) == "<Instance of 4 agents and 4 objects, with 2 dummies>"


def test_capacities_may_add_items_that_nobody_offers(read, write):
    seats = write("object,capacity\nSpare,1\n")
    assert solve(read("(ada) A : spare\n", seats), "ttc").allocation == {"A": "Spare"}
    with pytest.raises(InputError, match="takes no capacities"):
        read(DUMMY_TRADE, seats)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#! NONTRADE-COST=50\nA :", "line 1: the option 'NONTRADE-COST=50' is not supported"),
        ("#! SEED=1 TWO-FOR-ONE\nA :", "line 1: the option 'TWO-FOR-ONE' is unknown"),
        ("#! SMALL-STEP=-1\nA :", "line 1: .*needs a whole number"),
        ("#! REQUIRE-COLONS\nA : B\nB A", "line 3: .*REQUIRE-COLONS"),
        ("#! REQUIRE-USERNAMES\n(x) A : B\nB : A", "line 3: .*REQUIRE-USERNAMES"),
        ("(x) %D : A", "line 1: .*ALLOW-DUMMIES"),
        ("#! ALLOW-DUMMIES\n%D : A", r"line 2: .*needs a \(user name\)"),
        ("A : B # not C", "line 1: a comment needs a line of its own"),
        ("(x A : B", "line 1: brackets"),
        ("(x) A : B (y) B : A", "line 1: brackets"),
        ("A : B B : A", "line 1: .*two colons"),
        ("A B : C", "line 1: 'A B' stands before the colon"),
        ("A :\n(x)", "line 2: the line offers no item"),
        ("!BEGIN-OFFICIAL-NAMES\nA\nA : B", "line 1: the official names never end"),
        ("A :\n!END-OFFICIAL-NAMES", "line 2: .*is not !BEGIN-OFFICIAL-NAMES"),
        ("1: 1 2\n2: 2 1\n1: 2 1\n2: 1 2", "line 3: .*nor a want list"),
        ("Ann: Oak Elm\nBo: Elm Ann", "line 1: .*nor a want list"),
        ("3 2\nr1 h1\nr2 h1\nr3 h2\nh1 2 r1 r2\nh2 1 r3", "line 1: .*nor a want list"),
        ("(Ann) GO : 15€\n(Bo) PIT : GO", "line 1: '15€' belongs to cash bids"),
        ("(Ann) GO : £5\n(Bo) £5 : GO\n(Bo) limit : £5", "line 3: .* cash bids"),
        ("Dear all,\nhere are the lists", "line 1: .*nor a want list"),
    ],
)
def test_faulty_want_lists_are_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_trade_is_stored_whole_as_version_2_and_never_as_a_table(read, tmp_path):
    trade, path = read(DUMMY_TRADE), tmp_path / "trade.json"
    write_instance(trade, path)
    stored = read_instance(path)
    assert json.loads(path.read_text())["version"] == 2
    assert (stored.users, stored.dummies) == (trade.users, trade.dummies)
    assert (describe(stored), stored.fingerprint) == (describe(trade), trade.fingerprint)
    with pytest.raises(InputError, match="cannot hold dummy items"):
        write_instance(trade, tmp_path / "trade.xlsx")
    write_instance(read("A B\nB A\n"), path)
    assert json.loads(path.read_text())["version"] == 1


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"dummy": true', '"dummy": "yes"', "agent 3: .*true or false"),
        ('"user": "ada", "dummy"', '"dummy"', "needs a user"),
        ('["%ONE (ben)"]', '["%ONE (ada)"]', "'B1' wants another user's dummy"),
        ('"user": "cy"', '"user": "ada"', "wants an item of its own user"),
        ('"name": "A2"', '"name": "Z"', "'Z' must hold the one item"),
        ('"C1": 1', '"C1": 1, "Spare": 1', "every item needs an agent"),
        ('"C1": 1', '"C1": 2', "'C1' must hold the one item"),
    ],
)
def test_a_stored_trade_obeys_the_rules_for_dummies(read, write, tmp_path, old, new, cause):
    write_instance(read(DUMMY_TRADE), tmp_path / "trade.json")
    with pytest.raises(InputError, match=cause):
        read_instance(write((tmp_path / "trade.json").read_text().replace(old, new), "a.json"))


@pytest.mark.parametrize(
    ("name", "movers"),
    [
        ("dummy", [{"A1", "B1"}, {"A2", "C1"}]),
        ("equal-steps", [{"A", "B", "C"}]),
        ("own-item", [set()]),
        ("priorities", [{"A", "C"}]),
        ("self-first", [{"A1", "B1"}]),
        ("withdrawn", [{"A1", "B1"}]),
    ],
)
def test_the_field_reports(name, movers):
    result = solve(read_instance(FIELD / f"wants-{name}.txt"))
    assert {item for item, got in result.allocation.items() if got != item} in movers
    assert result.distance == len(movers[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "items", "trades"), [("ask", 597, 197), ("xmas", 1044, 356), ("romania", 2090, 78)]
)
def test_real_trades_reach_trademaximizers_count(shared, name, items, trades):
    trade = read_instance(shared / f"data/mathtrade/{name}.txt")
    result = solve(trade, objective="most-improved", time_limit=3600)
    assert (result.status, result.objective, result.distance) == (Status.OPTIMAL, trades, trades)
    assert len(result.allocation) == items
    assert check(trade, result.allocation).distance == trades


def test_the_best_known_allocation_of_a_real_trade_passes(shared):
    trade = read_instance(shared / "data/mathtrade/xmas.txt")
    verdict = check(trade, read_allocation(shared / "data/mathtrade/xmas-plan.csv", trade))
    assert (verdict.ok, verdict.distance) == (True, 105)
