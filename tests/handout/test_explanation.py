from mindist_bench import Instance, solve
from mindist_bench.handout.explanation import explain


def test_explanations_name_the_obstacle(mindist, write):
    table = write(
        "agent,endowment,choice1,choice2,choice3\na,x,shut,y,u\nb,y,,,\nc,u,v,,\nd,v,y,,\n"
    )
    seats = write("object,capacity\nshut,0", "seats.csv")
    output = mindist("solve", table, "--capacities", seats, "--explain", "A")[1]
    assert "a keeps x, choice 4 on its list.\n- shut (choice 1) has no seats." in output
    assert "the plan has b there, who would be worse off anywhere else. No other plan" in output
    assert "has c there, who would leave only for v; moves from there lead only to y." in output
    assert mindist("solve", table, "--capacities", seats, "--explain", "z")[0] == 2


def test_the_explanation_tells_holding_priority_and_luck_apart():
    preferences = {"Ann": [], "Bo": ["x"], "Cy": ["z", "x"], "Di": ["z", "x"], "Ed": [["v", "w"]]}
    seats = {"x": 3, "z": 0, "v": 1, "w": 1}
    instance = Instance.from_dicts(preferences, {"Ann": "x"}, seats, priorities=["Bo"])
    result = solve(instance)
    loser, winner = ("Cy", "Di") if result.allocation["Di"] else ("Di", "Cy")
    assert list(explain(instance, result.assignment, [instance.agents.index(loser)])) == [
        f"{loser} gets no object.",
        "- z (choice 1) has no seats.",
        "- x (choice 2) is full: Ann held it already, and holders come first; "
        f"Bo had a higher priority than {loser}; {winner} had the same priority as {loser}, "
        f"and won the lottery. {loser} is not on its list of priorities.",
    ]
    assert (
        "ranks it equal: the lottery chose" in list(explain(instance, result.assignment, [4]))[-1]
    )
