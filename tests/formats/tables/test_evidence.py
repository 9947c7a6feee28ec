"""What the cells show outweighs what a header says, in any language."""

import random

import pandas as pd
import pytest

from mindist_bench import InputError, Instance, read_instance
from mindist_bench.formats.listing import priority_lists
from tests.formats.support import (
    advice_in,
    offered_readings,
    read_summary,
    read_with_flags,
    summary,
)

LISTS = "Ann: - < Oak Elm Ash; Bo: - < Oak Ash; Cy: - < Elm Oak Ash"
ROWS = "Ann,{},Oak,Elm,Ash\nBo,{},Oak,Ash,\nCy,{},Elm,Oak,Ash"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("name,rank,eka,toka,kolmas", "231"),
        ("name,Choice,eka,toka,kolmas", "231"),
        ("name,Would you like a call?,eka,toka,kolmas", ["yes", "no", "yes"]),
        ("name,Preferred language,eka,toka,kolmas", ["Finnish", "Swedish", "Finnish"]),
        ("Nimi,Ikä,Luokka,eka,toka,kolmas", ["14,8", "15,9", "14,8"]),
        ("Nimi,Sisarus,Auto,Toive 1,Toive 2,Toive 3", ["1,0", "0,1", "1,1"]),
    ],
)
def test_ignored_columns_that_look_like_preferences_are_offered(write, header, cells):
    assert LISTS in offered_readings(write(f"{header}\n{ROWS.format(*cells)}")).values()


@pytest.mark.parametrize(
    ("table", "market"),
    [
        (
            "Nimi,Ikä,Oak,Elm\nAnn,20,1,2\nBo,22,,1\nCy,20,2,1",
            "Ann: - < Oak Elm; Bo: - < Elm; Cy: - < Elm Oak",
        ),
        (
            "Nimi,Huone,Toive 1,Toive 2\nAnn,21,38,\nBo,38,57,21\nCy,57,21,",
            "Ann: 21 < 38; Bo: 38 < 57 21; Cy: 57 < 21",
        ),
        (
            "Nimi,Ikä,Toive,Sija\nAnn,20,Elm,2\nAnn,20,Oak,1\nBo,22,Oak,1",
            "Ann: - < Oak Elm; Bo: - < Oak",
        ),
        ("Nimi,Toive 1,Bussi,Lounas\nAnn,Oak,Ei,Joo\nBo,Elm,Joo,Joo", "Ann: - < Oak; Bo: - < Elm"),
    ],
)
def test_with_unknown_headers_the_first_advice_goes_by_the_cells(write, table, market):
    assert next(iter(offered_readings(write(table)).values())) == market


def test_numbered_objects_in_a_grid_are_not_places(write):
    table = write("Name,Rank the rooms [164],Rank the rooms [26]\nAnn,1,2\nBo,,1")
    assert read_summary(table) == "Ann: - < 164 26; Bo: - < 26"


def test_numbered_endowments_are_not_marks_for_yes(write):
    table = write("Name,Current room,Wish\nAnn,1,2\nAnn,1,3\nBo,2,3\nCy,3,2")
    assert read_summary(table) == "Ann: 1 < 2 3; Bo: 2 < 3; Cy: 3 < 2"


def test_numbers_beside_numbered_choices_are_no_grid(write):
    table = "Nimi,Ikä,Luokka,Toive 1,Toive 2,Toive 3\n" + ROWS.format("14,8", "15,9", "14,8")
    assert read_summary(write(table)) == LISTS


@pytest.mark.parametrize(
    ("table", "market"),
    [
        ("Name,Priority,Lista\nAnn,2,Oak;Elm\nBo,1,Elm;Oak", "Ann: - < Oak Elm; Bo: - < Elm Oak"),
        ("Name,Priority,Oak,Elm\nAnn,7,1,2\nBo,5,2,1", "Ann: - < Oak Elm; Bo: - < Elm Oak"),
    ],
)
def test_so_are_an_ignored_list_and_an_ignored_grid(write, table, market):
    assert market in offered_readings(write(table)).values()


@pytest.mark.parametrize(
    "table",
    [
        "Name,Wish,Best friend,Other friend\nAnn,Oak,Bo,Cy\nBo,Elm,Cy,Ann\nCy,Oak,Ann,Bo",
        "Name,Wish,Q1,Q2\nAnn,Oak,4,4\nBo,Elm,5,4\nCy,Oak,5,5",
        "Name,Wish,Hobbies\nAnn,Oak,Art;Golf\nBo,Elm,Golf\nCy,Oak,Art;Chess;Golf",
        "Name,Wish,Which class do you have on Monday?\nAnn,Oak,Art\nBo,Elm,Law\nCy,Oak,Art",
    ],
)
def test_other_questions_are_still_ignored(write, table):
    assert read_summary(write(table)) == "Ann: - < Oak; Bo: - < Elm; Cy: - < Oak"


def school(header, rows):
    rng = random.Random(0)
    people = [
        (f"Fam{'abcdefghijklmnopqrst'[at % 20]}", f"Giv{chr(224 + at // 20)}") for at in range(rows)
    ]
    choices = (";".join(rng.sample(["Judo", "Art", "Song"], 2)) for _ in people)
    return "\n".join(
        [header, *(f"2.3.2026;{a};{b};{c}" for (a, b), c in zip(people, choices, strict=True))]
    )


@pytest.mark.parametrize(
    "header",
    [
        "Data;Nazwisko;Imię;Wybór 1;Wybór 2",
        "Datum;Name;Vorname;1. Wahl;2. Wahl",
        "Fecha;Apellido;Nombre;Opción 1;Opción 2",
        "Дата;Фамилия;Имя;Выбор 1;Выбор 2",
        "日付;姓;名;第1希望;第2希望",
    ],
)
@pytest.mark.parametrize("repeats", [None, "last"])
def test_rows_that_differ_in_a_column_of_names_are_different_agents(write, header, repeats):
    instance = read_instance(write(school(header, 340)), repeats=repeats)
    assert len(instance.agents) == 340
    assert instance.agents[1] == "Famb Givà"


def test_a_true_repeat_among_namesakes_is_still_one(write):
    table = write(
        "Sukunimi,Etunimi,Toive 1,Toive 2\nAho,Ida,A,B\nAho,Leo,B,A\nEk,Mia,A,\nAho,Ida,B,"
    )
    readings = offered_readings(table)
    assert readings["--repeats last"] == "Aho Leo: - < B A; Ek Mia: - < A; Aho Ida: - < B"


@pytest.mark.parametrize(
    "table",
    [
        "Name,Choice 1,Choice 2,Etunimi\nAho,A,B,Ida\nAho,B,A,Leo\nEk,A,,Mia",
        "Name,Etunimi,Wish\nAho,Ida,A\nAho,Leo,B\nEk,Mia,A",
        "Name,Etunimi,Room,Rank\nAho,Ida,A,1\nAho,Ida,B,2\nAho,Leo,B,1\nEk,Mia,A,1",
        "Name,Matrikel,Choice 1,Choice 2\nAho,71,A,B\nAho,94,B,A\nEk,12,A,",
    ],
)
def test_in_doubt_the_first_advice_keeps_namesakes_apart(write, table):
    with pytest.raises(InputError) as refusal:
        read_instance(write(table))
    flags, (agents, _, left_out) = next(iter(advice_in(refusal.value).items()))
    assert (flags.count("--agent-column"), agents, left_out) == (2, 3, 0)


def test_a_column_about_the_objects_is_no_part_of_a_name(write):
    table = "Name,Teacher,Wish\nAnn,Lee,Art\nAnn,Roe,Law\nBo,Lee,Art"
    assert read_summary(write(table)) == "Ann: - < Art Law; Bo: - < Art"


def test_dropping_most_rows_is_never_advised(write):
    rows = "".join(f"\n{'AB'[at % 2]},Oak,Elm" for at in range(9))
    with pytest.raises(InputError, match="listed twice") as refusal:
        read_instance(write(f"Name,Choice 1,Choice 2{rows}"))
    assert "--repeats" not in str(refusal.value)


def test_a_name_may_be_in_any_columns(write):
    table = write("Class,Wish,Seat no\n7a,Oak,1\n7a,Elm,2\n7b,Oak,1")
    market = "1 7a: - < Oak; 2 7a: - < Elm; 1 7b: - < Oak"
    flags = "--agent-column", "Seat no", "--agent-column", "class"
    assert summary(read_with_flags(table, *flags)) == market
    assert summary(Instance.from_frame(pd.read_csv(table), agent_column=flags[1::2])) == market


def test_priorities_may_split_the_names_too(write):
    table = write("Sukunimi,Etunimi,Toive 1,Toive 2\nAho,Ida,A,B\nAho,Leo,B,A")
    ranks = write("Etunimi,Sukunimi,rank\nLeo,Aho,1\nIda,Aho,2", "ranks.csv")
    assert priority_lists(read_instance(table, priorities=ranks)) == ["Aho Leo", "Aho Ida"]


RATED = "Ann: - < Elm Oak; Bo: - < Oak Elm"


def rating_export(suffixes, best, second):
    header = ",".join(name + suffix for name in ("Oak", "Elm") for suffix in suffixes)
    return f"Name,{header}\nAnn,{second},{best}\nBo,{best},{second}"


@pytest.mark.parametrize(
    ("suffixes", "best", "second"),
    [
        (["", " - Text", " - Zuteilung"], "2,1. Wahl,Nein", "1,2. Wahl,Ja"),
        (["", " - Teksti", " - Jako"], "2,1. toive,0", "1,2. toive,1"),
        ([" (num)", " (texte)"], "2,1er choix", "1,2e choix"),
        (["", "_label"], "1,1st choice", "2,2nd choice"),
        ([" - Rank", " - Why"], "1,Quiet", "2,Dark"),
    ],
)
@pytest.mark.parametrize("seats", [None, "Oak,1\nElm,1"])
def test_columns_that_repeat_an_object_are_one_object(write, suffixes, best, second, seats):
    table = write(rating_export(suffixes, best, second))
    assert read_summary(table, seats and write(seats, "seats.csv")) == RATED


def test_another_column_of_objects_does_not_hide_such_a_grid(write):
    table = rating_export(["", " - Text"], "2,1. Wahl", "1,2. Wahl").replace("\n", ",Group\n", 1)
    assert read_summary(write(table), endowment_column="") == RATED


def test_labels_that_show_no_direction_leave_it_to_the_user(write):
    table = write(rating_export(["", " - Text"], "4,4 - Hyvä", "1,1 - Huono"))
    assert offered_readings(table)["--grid scores"] == RATED


def test_objects_whose_names_share_parts_stay_apart(write):
    table = write("Name,Art,Art - II,Law,Law - II\nAnn,1,2,3,4\nBo,4,3,2,1")
    assert len(read_instance(table, grid="ranks").objects) == 4


@pytest.mark.parametrize("word", ["NaN", "n/a", "-"])
def test_a_cost_that_is_no_number_counts_as_1_only_on_request(write, word):
    table = write(f"agent,endowment,cost,choice1\nAda,Elm,{word},Oak\nBen,Oak,2,Elm")
    with pytest.raises(InputError, match=f"row 2: the cost '{word}' is not a number"):
        read_instance(table)
    assert list(offered_readings(table).values()) == ["Ada: Elm < Oak; Ben: Oak < Elm"]
