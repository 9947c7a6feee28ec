import pickle

import numpy as np
import pandas as pd
import pytest

from mindist_bench import InputError, Instance, Market, read_instance, solve
from tests.support import HOUSING, HOUSING_SEATS, describe


def test_dicts_cover_ties_newcomers_free_seats_and_costs():
    instance = Instance.from_dicts(
        {"a": ["y", ["z", "x"], "w"], "b": [], "c": [{"z", "y"}]},
        {"a": "x", "b": "y"},
        capacities={"z": 2, "w": 0},
        costs={"a": 0.1 + 0.2},
    )
    assert describe(instance) == (
        {"a": ("x", 0.3, [["y"], ["x", "z"]]), "b": ("y", 1, []), "c": (None, 1, [["y", "z"]])},
        {"x": 1, "y": 1, "z": 2, "w": 0},
    )


def test_a_frame_gives_the_same_instance_as_its_file():
    expected = describe(read_instance(HOUSING, HOUSING_SEATS))
    frame, seats = pd.read_csv(HOUSING), pd.read_csv(HOUSING_SEATS)
    assert describe(Instance.from_frame(frame, seats)) == expected
    assert describe(Instance.from_frame(frame.set_index("agent"), {"Mill Lane": 1})) == expected


def test_a_column_that_pandas_made_float_keeps_its_names():
    frame = pd.DataFrame({"agent": [1, 2], "endowment": [12, 13], "choice1": [13, None]})
    assert solve(Instance.from_frame(frame)).allocation == {"1": "12", "2": "13"}


def test_a_result_becomes_a_frame():
    instance = Instance.from_dicts(
        {"a": ["y"], "b": ["x"], "c": ["x"]}, {"a": "x", "b": "y", "c": "z"}
    )
    assert solve(instance).to_frame().to_numpy().tolist() == [
        ["a", "x", "y", True, 2, 1],
        ["b", "y", "x", True, 2, 1],
        ["c", "z", "z", False, 2, 2],
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (({"a": "xy"}, {"a": "x"}), "must be a list"),
        (({"a": ["q"]}, {"a": "x"}), "agent 'a': unknown object 'q'"),
        (({}, {"a": "x"}, {"x": 0}), "more holders than seats"),
        (({}, {"a": "x"}, {}, {"b": 1}), "unknown agent 'b'"),
        (({}, {"a": "x"}, {}, {"a": float("nan")}), "not a number"),
        (({}, {}), "no agents"),
    ],
)
def test_bad_dicts_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Instance.from_dicts(*arguments)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"target": [0, 0, 1]}, "twice"),
        ({"target": [5, 0, 1]}, "does not exist"),
        ({"target": [-1, 0, 1]}, "last option"),
        ({"rank": [0, 2, 0]}, "ranks"),
        ({"capacity": [0, 1]}, "more holders"),
        ({"cost": [-1, 0, 0]}, "negative"),
        ({"cost": [10**16, 0, 0]}, "15 digits"),
    ],
)
def test_a_market_validates_itself(change, cause):
    sound = {"capacity": [1, 1], "start": [0, 2, 3], "target": [1, 0, 1], "rank": [0, 1, 0]}
    with pytest.raises(InputError, match=cause):
        Market(**sound | {"cost": [1, 0, 0]} | change)


def test_a_method_cannot_change_what_the_check_reads():
    market = pickle.loads(pickle.dumps(read_instance(HOUSING, HOUSING_SEATS))).market
    for name in ("capacity", "target", "rank", "cost", "owner", "home", "endowment", "free_seats"):
        with pytest.raises(ValueError, match="read-only"):
            np.copyto(getattr(market, name), 0)
