"""Whatever the table, each line of advice works as it is printed, and gives what it promises."""

import csv
import io
import shlex
from argparse import ArgumentParser

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mindist_bench import InputError, Instance, read_instance
from mindist_bench.cli import arguments
from tests.formats.support import advice_in

HEADERS = st.sampled_from(
    [
        *("Name", "Nom", "Prenom", "Email", "Room", "Current room", "Choice 1", "Choice 2", "Wish"),
        *("rank", "0", "1", "2", "Oak", "Elm", "Oak - Text", "Elm - Text", "Rank [Oak]", "Cost"),
        *("Rank [Elm]", "Timestamp", "Toive", "", "a, b", "-x", "it's", "column 2", "--", "#"),
    ]
)
KINDS = [
    ["Ann", "Bo", "Cy", "Di", "ann"],
    ["Oak", "Elm", "Ash", ""],
    ["Oak", "Elm", "0", "n/a"],
    ["1", "2", "3", ""],
    ["0", "1", "-99"],
    ["Oak;Elm", "Elm;Oak", "Ash"],
    ["1. Wahl", "2. Wahl"],
    ["a@x", "b@x", "c@x"],
]
USERS_FLAGS = [[], [], ["--blank", "Ash"], ["--repeats", "last"], ["--agent-column", "column 1"]]


@st.composite
def tables(draw):
    kinds = [KINDS[0], *draw(st.lists(st.sampled_from(KINDS), min_size=1, max_size=5))]
    rows = draw(st.lists(st.tuples(*map(st.sampled_from, kinds)), min_size=2, max_size=5))
    header_rows = draw(st.sampled_from([1, 1, 1, 0, 2]))
    header = [draw(st.tuples(*[HEADERS] * len(kinds))) for _ in range(header_rows)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*header, *rows])
    return text.getvalue()


def reading_with(*words):
    parser = ArgumentParser()
    arguments.add_instance(parser)
    return arguments.reading_from(parser.parse_args(map(str, words)))


@pytest.mark.thorough
def test_printed_flags_always_work(write, caplog):
    followed = []

    @given(tables(), st.sampled_from(USERS_FLAGS))
    @settings(max_examples=400)
    def follow(table, words):
        path = write(table)
        caplog.clear()
        try:
            reading_with(path, *words)
            message = caplog.text
        except InputError as error:
            message = str(error)
        advice = advice_in(message)
        # No flag is mentioned anywhere else.
        assert len(advice) == sum(
            " --" in line.replace("'--'", "") for line in message.splitlines()
        )
        for flags, promised in advice.items():
            reading = reading_with(path, *words, *shlex.split(flags))
            instance = reading.instance
            assert (len(instance.agents), len(instance.objects), reading.rows_left_out) == promised
            followed.append(flags)

    follow()
    for flag in ("header-rows", "agent-column", "choice-columns", "grid", "repeats", "blank"):
        assert any(f"--{flag}" in flags for flags in followed), flag


@pytest.mark.slow
def test_printed_keywords_always_work():
    followed = []

    @given(tables(), st.sampled_from([{}, {"blank": "Ash"}]))
    @settings(max_examples=150)
    def follow(table, keywords):
        if not table.splitlines()[0].strip(","):
            return
        frame = pd.read_csv(io.StringIO(table), dtype=str)
        try:
            Instance.from_frame(frame, **keywords)
        except InputError as error:
            for typed, (agents, objects, _) in advice_in(error).items():
                instance = Instance.from_frame(frame, **keywords | eval(f"dict({typed})"))
                assert (len(instance.agents), len(instance.objects)) == (agents, objects)
                followed.append(typed)

    follow()
    assert len(followed) > 50


def test_a_reading_that_a_slip_prevents_is_mentioned_without_its_flags(write):
    with pytest.raises(InputError) as refusal:
        read_instance(write("Nimi,Nyt,Sitten\nAda,Elm,Oak\nBen,Oak,Elm\nCy,Ash,Okk"))
    assert list(advice_in(refusal.value)) == ["--choice-columns Nyt,Sitten"]
    assert "if column 2 is the endowment" in str(refusal.value)
    assert "row 4: unknown object 'Okk'; the nearest known name is 'Oak'" in str(refusal.value)


def test_advice_must_suit_the_other_files_too(write):
    table = write("Name,Room,Choice 1\nAda,Elm,Oak\nBen,Oak,Elm\nAda,Elm,")
    with pytest.raises(InputError, match=r"(?s)listed twice.*unknown agent 'Bob'") as refusal:
        read_instance(table, priorities=write("agent,rank\nBob,1", "ranks.csv"))
    assert not advice_in(refusal.value)


def test_a_trial_leaves_no_notes(write, caplog):
    with pytest.raises(InputError, match="To settle it"):
        read_instance(write("Name,Elm,Oak\nAda,1,2\nBen,2,1"))
    assert caplog.messages == []
