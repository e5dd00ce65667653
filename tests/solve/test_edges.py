"""Problems at the edges, each small enough to solve by hand."""

from dataclasses import replace

import pytest

from rosterkit import NoRosterError, Period, Plan, Rules, Shift, bound, compare, exact, heuristic
from rosterkit.solve.problem.breaks import break_starts
from tests.rosters import EARLY, FLOATING, LATE, NIGHT, day, demand_of, roster_of
from tests.solve.problems import OFFICE, daily_plan, lines_of

SOLVERS = {
    "heuristic": heuristic,
    "exact": exact,
    "lean": lambda plan, **more: exact(plan, workload="lean", **more),
}
each_solver = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)


def relaxed(*rules):
    return {"relax": frozenset(rules)}


def after(rows, first=0):
    """A previous roster that ends the day before `first`."""
    length = len(next(iter(rows.values())))
    return roster_of(rows, first - length, {"D": OFFICE, "E": EARLY, "L": LATE, "N": NIGHT})


def rules_broken(plan):
    return [(violation["rule"], violation["agent"]) for violation in plan.audit["violations"]]


@pytest.mark.parametrize(
    ("needs", "rules", "agents"),
    [
        ([3], {}, 3),
        ([5] * 7, {}, 7),
        ([5] * 7, {"max_days": 7}, 5),
        ([5] * 7, {"max_week_minutes": 32 * 60}, 9),
        ([5] * 7, {"closed_weekdays": frozenset({2, 6})}, 5),
        ([5] * 7, {"closed_dates": frozenset({day(6)})}, 6),
        ([5] * 6 + [0], {}, 7),
        ([5] * 6 + [0], relaxed("S3"), 6),
        ([5] * 6 + [0], {"weekend": (6,)}, 6),
        ([5] * 5 + [0, 0], {"weekend": (4, 5, 6)}, 8),
        ([0] * 3 + [5] * 4 + [5] * 3, {"max_days": 4}, 5),
        ([0] * 3 + [5] * 4 + [5] * 3, {"max_days": 4, "week_start": 3}, 9),
        ([0, 0, 0, 0, 0, 3, 3] * 4, {}, 4),
        ([0, 0, 0, 0, 0, 3, 3] * 4, relaxed("S2"), 3),
        ([0, 0, 0, 0, 0, 3, 3] * 2, {"weekends_off": (3, 4)}, 6),
        ([0, 0, 0, 0, 0, 3, 3] + [0] * 5 + [3], {"weekends_off": (1, 2)}, 6),
        ([2] * 5, {"max_consecutive": 2}, 3),
        ([1] * 5, {"min_rest_minutes": 17 * 60}, 2),
        ([1] * 5 + [0, 0], {"weekly_rest_minutes": 55 * 60}, 1),
        ([1] * 5 + [0, 0], {"weekly_rest_minutes": 56 * 60}, 2),
    ],
)
def test_what_each_rule_costs(needs, rules, agents):
    solved = exact(daily_plan(needs, **rules))
    assert (solved.solution["headcount"], solved.solution["status"]) == (agents, "optimal")
    assert solved.audit["valid"] and heuristic(daily_plan(needs, **rules)).audit["valid"]


def test_relaxing_s4_saves_agents():
    plan = replace(
        daily_plan([0] * 5, shifts=(EARLY, LATE)), demand=demand_of({(0, 7): 2, (1, 20): 2})
    )
    assert [row["headcount"] for row in compare(plan).comparison] == [2, 2, 4, 4]


def test_a_shift_on_odd_minutes_does_not_get_a_break_for_every_minute():
    shift = Shift("F", 487, 1027, break_minutes=60, break_window=(720, 900))
    ((starts,),) = break_starts([shift], demand_of({(0, 12): 1}), ())
    assert starts == [720, 727, 780, 787, 840]


def test_floating_breaks_are_staggered():
    plan = daily_plan([0], shifts=(FLOATING,))
    solved = exact(replace(plan, demand=demand_of({(0, hour): 4 for hour in range(9, 18)})))
    starts = [solved.roster.duties[duty].breaks[0][0] for duty in solved.roster.grid[:, 0]]
    assert sorted(starts) == [720, 720, 780, 780, 840, 840]


@pytest.mark.parametrize(
    "options", [{}, {"workload": "lean"}, {"model": "ilp1"}, {"solver": "highs"}, {"time_limit": 0}]
)
def test_no_demand_takes_no_agents(options):
    plan = daily_plan([0] * 9, max_week_minutes=2400)
    for solved in (exact(plan, **options), heuristic(plan)):
        assert (solved.solution["status"], solved.roster.agents) == ("optimal", ())
        assert solved.audit["valid"]


@each_solver
def test_demand_that_no_shift_reaches_is_named_and_the_rest_covered(solve):
    solved = solve(replace(daily_plan([0] * 2), demand=demand_of({(0, 12): 2, (1, 3): 7})))
    gap = {"start": "2027-02-02 03:00", "end": "2027-02-02 04:00", "agents": 7}
    assert (solved.solution["headcount"], solved.solution["unreachable"]) == (2, [gap])
    assert rules_broken(solved) == [("coverage", None)]


@pytest.mark.parametrize("solve", [bound, heuristic, exact])
@pytest.mark.parametrize(
    ("rules", "blamed"),
    [
        ({"max_week_minutes": 420}, "--max-hours 7 h"),
        ({"weekends_off": (4, 4)}, "S2 (--weekends-off 4/4)"),
        ({"max_days": 1}, "S1 (--max-days 1) and S3 (whole weekends)"),
        ({"max_consecutive": 1}, "S3 (whole weekends) and --max-consecutive 1"),
        ({"min_rest_minutes": 17 * 60}, "S3 (whole weekends) and --min-rest 17 h"),
        ({"weekly_rest_minutes": 100 * 60}, "--weekly-rest 100 h"),
    ],
)
def test_a_conflict_names_the_fewest_rules(rules, blamed, solve):
    harmless = {"min_rest_minutes": 660, "max_consecutive": 6, "max_week_minutes": 2400}
    with pytest.raises(NoRosterError) as error:
        solve(daily_plan([1] * 14, **harmless | rules))
    assert f"under {blamed}, nobody" in str(error.value)


@each_solver
@pytest.mark.parametrize(
    ("opens", "closes", "starts", "length"),
    [
        (9, 13, [9], 4),
        (9, 17, [9], 8),
        (8, 19, [8, 9, 10], 9),
        (20, 26, [20], 6),
        (23, 34, [23, 0, 1], 9),
        (0, 24, list(range(24)), 9),
    ],
)
def test_shifts_are_derived_from_the_opening_hours(opens, closes, starts, length, solve):
    needs = {(n, hour % 24): 2 for n in range(3) for hour in range(opens, closes)}
    notes = []
    solved = solve(Plan(demand=demand_of(needs), period=Period(day(0), day(2))), note=notes.append)
    assert [(s.start, s.end) for s in solved.shifts] == [
        (60 * h, 60 * (h + length)) for h in starts
    ]
    assert {shift.break_minutes for shift in solved.shifts} == {60 * (length > 6)}
    assert solved.audit["valid"] and "No --shifts given" in notes[0]


@each_solver
def test_six_days_in_a_row_last_month_bring_a_first_day_off(solve):
    previous = after({"Ann": ".DDDDDD", "Bo": "DDD...."})
    solved = solve(daily_plan([1, 2, 2], previous=previous, max_consecutive=6))
    assert dict(zip(solved.roster.agents, lines_of(solved), strict=True)) == {
        "Ann": ".DD",
        "Bo": "DDD",
    }


@each_solver
def test_previous_agents_are_used_and_counted_before_any_newcomer(solve):
    solved = solve(daily_plan([1, 1], first=5, previous=after({"A001": "DDDDD"}, 5)))
    assert (solved.roster.agents, lines_of(solved)) == (("A001", "A002"), ["..", "DD"])


@each_solver
def test_a_period_that_ends_on_saturday_staffs_its_sunday(solve):
    plan = daily_plan([1, 1, 1, 1, 1, 1, 3])
    first = solve(replace(plan, period=Period(day(0), day(5))))
    assert sum(line[5] == "D" for line in lines_of(first)) == 3
    assert solve(replace(plan, period=Period(day(6), day(6)), previous=first.roster)).audit["valid"]


@each_solver
def test_the_last_night_covers_what_the_next_days_shifts_cannot(solve):
    # The first shift of a day starts at 03:00, but at 05:00 it is on its break.
    shifts = (Shift("D", 180, 720, ((300, 360),)), NIGHT)
    demand = demand_of({(0, 9): 1, (1, 5): 2})
    first = solve(Plan(demand=demand, shifts=shifts, period=Period(day(0), day(0))))
    assert sorted(lines_of(first)) == ["D", "N", "N"]


@each_solver
def test_a_sunday_that_saturdays_workers_cannot_cover_is_left_short(solve):
    solved = solve(daily_plan([3, 1], first=6, previous=after({"Ann": "D", "Bo": "."}, 6)))
    assert lines_of(solved)[solved.roster.agents.index("Ann")][0] == "D"
    assert rules_broken(solved) == [("coverage", None)]


@each_solver
@pytest.mark.parametrize(
    ("past", "rules"),
    [
        ("DDDDDD", {}),
        ("DDDDDD", {"max_days": 7, "weekly_rest_minutes": 35 * 60}),
        ("....D.", {"weekend": (4, 5, 6)}),
        (".....D", {"weekend": (4, 5, 6)}),
    ],
)
def test_someone_left_no_legal_way_on_is_let_off_and_reported(past, rules, solve):
    solved = solve(daily_plan([0, 1], first=6, previous=after({"Ann": past}, 6), **rules))
    assert {rule for rule, _ in rules_broken(solved)} <= {"S3", "weekly-rest"}
    assert {agent for _, agent in rules_broken(solved)} == {"Ann"}


def test_compare_marks_the_rule_sets_that_allow_no_roster():
    rows = compare(replace(daily_plan([1] * 7), rules=Rules(max_consecutive=1))).comparison
    assert [row["status"] for row in rows] == ["optimal"] * 4 + ["impossible"]
