"""A DataFrame takes the keywords of `read_instance`, and its refusals name them."""

import pandas as pd
import pytest

from mindist_bench import InputError, Instance
from tests.formats.tables import summary


def test_a_refusal_offers_keywords():
    frame = pd.DataFrame({"Name": ["Ada"], 101: [1], 102: [2]})
    with pytest.raises(InputError, match=r"(?s)grid='ranks'.*grid='scores'"):
        Instance.from_frame(frame)
    assert summary(Instance.from_frame(frame, grid="scores")) == "Ada: - < 102 101"


def test_the_keywords_name_columns_rows_and_blanks():
    rows = [["Ada", "Elm", 9, "?"], ["Ben", "Oak", 1, "Elm"], ["Ada", "Elm", 2.5, "Oak"]]
    instance = Instance.from_frame(
        pd.DataFrame(rows, columns=["w", "x", "y", "z"]),
        agent_column="w",
        endowment_column="x",
        cost_column="y",
        choice_columns=["z"],
        repeats="first",
        blank="?",
    )
    assert summary(instance) == "Ada: Elm; Ben: Oak < Elm"
