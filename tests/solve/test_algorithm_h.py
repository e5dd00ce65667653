"""Algorithm H, step by step, on examples that can be followed by hand."""

from dataclasses import replace

from rosterkit import Shift, heuristic
from tests.rosters import demand_of
from tests.solve.problems import daily_plan, lines_of

MORNING, EVENING = Shift("M", 6 * 60, 12 * 60), Shift("V", 14 * 60, 20 * 60)


def two_shifts(needs):
    return replace(daily_plan([0] * 28, shifts=(MORNING, EVENING)), demand=demand_of(needs))


def test_weekends_off_go_round_the_list():
    # M is 12/3 = 4, and 1, 2, 0 and 1 agents have the four weekends off.
    solved = heuristic(daily_plan([need for a in (3, 2, 4, 3) for need in [0] * 5 + [a, a]]))
    assert solved.bound["m"] == 4
    assert [line[5::7] for line in lines_of(solved)] == [".DDD", "D.DD", "D.DD", "DDD."]


def test_weekend_workers_keep_their_shift_on_the_quieter_day():
    solved = heuristic(two_shifts({(5, 7): 2, (5, 15): 1, (6, 15): 1}))
    assert sorted(line[5:7] for line in lines_of(solved)) == ["MM", "MM", "VV"]


def test_those_with_the_weekend_off_go_first_and_weekend_workers_take_the_three_worst_days():
    solved = heuristic(daily_plan([2, 1, 2, 1, 2, 1, 1] + [0] * 21))
    assert [line[:7] for line in lines_of(solved)] == ["DDDDD..", "D.D.DDD"]
    assert solved.solution["status"] == "optimal"


def test_the_largest_unmet_demand_chooses_the_shift():
    solved = heuristic(two_shifts({(n, at): 1 + (at == 15) for n in range(5) for at in (7, 15)}))
    assert [line[:5] for line in lines_of(solved)] == ["VVVVV", "MMMMM", "VVVVV"]


def test_an_added_agent_has_every_weekend_off_and_only_the_days_with_demand_left():
    solved = heuristic(two_shifts({(0, 7): 1, (1, 15): 1}))
    assert solved.bound["m"] == 1
    assert lines_of(solved) == ["MM" + "." * 26, ".V" + "." * 26]
