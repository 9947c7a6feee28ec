"""Small tables modelled on public files and bug reports, and a published one as it is."""

import pytest

from mindist_bench import InputError, check, read_instance, solve
from tests.formats.support import offered_readings, read_summary
from tests.support import FIELD, describe

SWAP = {"Ada": "Room 2", "Ben": "Room 1"}
LABS = {"capacities": FIELD / "labs-capacities.csv"}
SCORED = {"capacities": FIELD / "matrix-scores-capacities.csv"}

# The file, its options, how many agents it has, who moves where, and part of a note or None.
SOLVED = [
    ("newcomer-none.csv", {}, 3, {}, "'None' is read as none"),
    ("newcomer-zero.csv", {}, 3, {"Ada": "0", "Ben": "1"}, "'0' is read as an object"),
    ("newcomer-zero.csv", {"blank": "0"}, 3, {}, None),
    ("commas-own-header.txt", {}, 2, {"Ada": "Room2", "Ben": "Room1"}, "'Room' as the endowment"),
    ("tabs-own-header.txt", {}, 2, {"Ada": "Room2", "Ben": "Room1"}, "'Name' as the agent"),
    ("last-choice-optional.csv", {}, 3, SWAP, "'2nd choice (optional)' as the choices"),
    (
        "resubmitted-case.csv",
        {"repeats": "last"},
        3,
        {"Cy": "Room 1", "ada vale": "Room 3"},
        "only the last row counts for 'Ada Vale'",
    ),
    ("resubmitted.csv", {"repeats": "last"}, 3, SWAP, "only the last row counts for 'Ada'"),
    ("resubmitted.csv", {"repeats": "first"}, 3, {}, "only the first row"),
    ("endowment-case.csv", {}, 3, {"Ada": "Section B", "Ben": "Section A"}, "as one object"),
    ("hidden-long-sheet.xlsx", {}, 2, {"A": "b", "B": "a"}, "ignored hidden sheets: 'old'"),
    ("hidden-last-year.xlsx", {}, 2, {"A": "b", "B": "a"}, "ignored hidden sheets: '2025'"),
    ("hidden-last-year.xlsx", {"sheet": "2025"}, 1, {}, None),
    ("form-own-titles.csv", {}, 3, SWAP, "'Current room' as the endowment"),
    ("form-first-choice.csv", {}, 3, SWAP, "ignored columns: 'Timestamp', 'Email Address'"),
    ("form-bracket-choices.csv", {}, 2, SWAP, "as the choices, best first"),
    ("form-grid.csv", {}, 3, SWAP, "as a grid of ranks"),
    ("form-semicolon-cell.csv", {}, 3, SWAP, "as a whole ranking"),
    ("form-three-headers.csv", {}, 2, SWAP, "'choice1' as the only choice"),
    ("same-choice-twice.csv", {}, 2, SWAP, "counts at its first place, for 'Ada'"),
    ("one-row-per-request.csv", {}, 3, {"Ada": "Tue", "Ben": "Mon"}, "one preference per row"),
    ("pad-zero.csv", {}, 3, {"Ada": "2", "Ben": "1"}, "'0' is read as empty"),
    ("matrix-scores.csv", SCORED, 2, {"Ada": "Lab A"}, "as a grid of scores"),
    ("matrix-scores.csv", SCORED | {"grid": "scores"}, 2, {"Ada": "Lab A"}, "as a grid of scores"),
    ("no-endowments.csv", LABS, 2, {"Ada": "Lab A"}, "all are newcomers"),
    (
        "moodle-rating-export.csv",
        {},
        3,
        {"Ann Lee": "Elm", "Bo Ek": "Oak", "Cy Roe": "Ash"},
        "Ann Lee holds nothing and wants Elm, then Ash, then Oak",
    ),
    ("surveymonkey-ranking.csv", {}, 3, {"Ann": "Elm", "Bo": "Oak"}, "as a grid of ranks"),
    (
        "surveymonkey-ranking.csv",
        {"header_rows": 2},
        3,
        {"Ann": "Elm", "Bo": "Oak"},
        "Ann holds Oak and prefers Elm, then Ash",
    ),
    ("rooms.ods", {}, 2, {"Ann": "Elm", "Bo": "Oak"}, "'Current room' as the endowment"),
    ("newcomers-left-out.csv", LABS, 2, {"Ada": "Lab A"}, None),
]


@pytest.mark.parametrize(("name", "options", "agents", "moves", "note"), SOLVED)
def test_the_right_allocation(caplog, name, options, agents, moves, note):
    instance = read_instance(FIELD / name, **options)
    allocation = solve(instance).allocation
    assert len(instance.agents) == agents
    held = instance.endowments
    assert {agent: obj for agent, obj in allocation.items() if obj != held[agent]} == moves
    if note is None:
        assert caplog.messages == []
    else:
        assert note in caplog.text


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("resubmitted-case.csv", "(?s)row 5: agent 'ada vale' is listed twice.*--repeats last"),
        ("resubmitted.csv", "(?s)row 5: agent 'Ada' is listed twice.*--repeats last"),
        ("hospital-residents.txt", "line 5: this is not a table .*, nor a want list"),
        ("wants-cash.txt", r"line 2: '\$20' belongs to cash bids"),
        ("error-cells.xlsx", "(?s)B2 holds the error #REF!.*C3.*B4 holds the error #N/A.*C4"),
        ("formulas-not-computed.xlsx", "row 2: the formula in D2 has no value; open .* save it"),
        ("formulas-prefixed-xml.xlsx", "row 2: the formula in C2 has no value; open .* save it"),
    ],
)
def test_the_right_refusal(name, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(FIELD / name)


@pytest.mark.parametrize(
    ("name", "market"),
    [
        ("choices-from-zero.csv", "Ann: - < Oak Elm Ash; Bo: - < Oak Ash; Cy: - < Elm Oak Ash"),
        ("free-text-question.csv", "Ann: - < Oak Elm; Bo: - < Elm Ash; Cy: - < Oak Ash"),
        (
            "surname-first-name-fr.csv",
            "Valmont Ines: - < Poterie Judo; Valmont Hugo: - < Judo Chant; "
            "Kerbrat Lou: - < Chant Judo",
        ),
    ],
)
def test_the_right_market(name, market):
    assert read_summary(FIELD / name) == market


def test_no_advice_for_a_table_without_a_header_drops_an_agent():
    readings = offered_readings(
        FIELD / "headerless.csv", "--capacities", FIELD / "headerless-capacities.csv"
    )
    assert next(iter(readings.values())).startswith(
        "s01: Civil < Maths Physics; s02: Maths < Civil"
    )
    assert {market.count(":") for market in readings.values()} == {4}


def test_a_list_of_objects_gives_each_one_seat(caplog):
    instance = read_instance(FIELD / "wishes.csv", FIELD / "objects-only.csv")
    assert describe(instance)[1] == {"Oak": 1, "Elm": 1, "Ash": 1}
    assert "objects-only.csv: no column has capacities, so each object has one seat" in caplog.text


def test_priorities_may_be_a_ranked_row_per_object():
    tables = FIELD / "wishes.csv", FIELD / "three-rooms.csv"
    instance = read_instance(*tables, priorities=FIELD / "priorities-wide.csv")
    assert solve(instance).allocation == {"Ann": "Elm", "Bo": "Ash", "Cy": "Oak"}


def test_a_total_row_is_not_an_agent(caplog):
    assert len(read_instance(FIELD / "total-row.csv").agents) == 4
    assert "ignored as a total: row 6" in caplog.text


def test_a_merged_cell_counts_for_each_of_its_rows():
    held = read_instance(FIELD / "merged-cells.xlsx").endowments
    assert held == {"A": "Elm", "B": "Elm", "C": "Oak"}


def test_scores_can_place_everyone():
    instance = read_instance(FIELD / "matrix-scores.csv", **SCORED)
    assert solve(instance, objective="most-improved").allocation == {"Ada": "Lab B", "Ben": "Lab A"}


@pytest.mark.slow
def test_the_flags_reach_every_command_that_reads_an_instance(mindist, tmp_path):
    table, allocation = [FIELD / "resubmitted.csv", "--repeats", "last"], tmp_path / "plan.csv"
    assert mindist("solve", table[0])[0] == 2
    assert mindist("solve", *table, "--blank", "?", "--blank", "tbd", "--out", allocation)[0] == 0
    assert "with 2 moves" in mindist("check", *table, allocation)[1]
    assert mindist("export", *table, "--out", tmp_path / "model.lp")[0] == 0


def test_published_ratings_need_no_editing_and_no_flags(shared):
    ratings, seats = (
        shared / f"data/as-published/wpi-2018-{name}.csv" for name in ("ratings", "capacities")
    )
    instance = read_instance(ratings, seats)
    rows = [line.split(",")[1:] for line in ratings.read_text().splitlines()[1:]]
    assert (len(instance.agents), len(instance.objects)) == (927, 47)
    assert instance.market.is_move.sum() == sum(float(cell) > 0 for row in rows for cell in row)
    assert instance.fingerprint == read_instance(ratings, seats, grid="scores").fingerprint
    assert check(instance, solve(instance, "ttc").allocation)
