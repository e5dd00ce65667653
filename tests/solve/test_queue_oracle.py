"""The oracle for queues gives the answers that were worked out by hand, or by other means."""

from dataclasses import replace

import numpy as np
import pytest

from rosterkit import Contract, Goal, Member, Plan, Rules, Shift
from rosterkit.model.clock import midnight
from rosterkit.model.demand import Demand
from rosterkit.model.period import Period
from rosterkit.model.roster import OFF
from tests.rosters import day, demand_of, roster_of
from tests.solve import mixes
from tests.solve.queue_mixes import MAIL, MAIL_SHIFTS, PHONE, deferred, spanned
from tests.solve.queue_oracle import QueueBrute

DAYTIME, NIGHT = Shift("D", 8 * 60, 16 * 60), Shift("N", 22 * 60, 30 * 60)
MONDAY_ONLY = (0, *[OFF] * 6)


def case_of(demand, shifts=(DAYTIME,), closed=(), **fields):
    rules = Rules(closed_dates=frozenset(map(day, closed)))
    period = Period(day(0), day(6))
    demand = Demand.of_queues(demand) if isinstance(demand, dict) else demand
    return QueueBrute(Plan(period=period, demand=demand, shifts=shifts, rules=rules, **fields))


def work_of(work, rows):
    """From {(day number, hour): agents}."""
    return deferred(60, demand_of(work).starts, [work[key] for key in sorted(work)], rows)


def team_of(*skills):
    return tuple(Member(f"P{n}", skills=tuple(each)) for n, each in enumerate(skills))


@pytest.mark.parametrize(("hours", "agents"), [(1, 13), (2, 11), (3, 10), (None, 9)])
def test_the_mail_case(hours, agents):
    queues = {"phone": demand_of({(0, 8 + n): each for n, each in enumerate(PHONE)})}
    if hours:
        queues["mail"] = deferred(60, queues["phone"].starts, MAIL, hours)
    assert case_of(queues, MAIL_SHIFTS).fewest_agents() == agents


@pytest.mark.parametrize("seed", range(1, 7))
def test_one_live_queue_has_the_optima_of_the_other_brute_force(seed):
    cases = mixes.draws(mixes.random_headcount_plan if seed % 2 else mixes.random_team_plan, seed)
    by_interval = (case for case in cases if isinstance(case.plan.demand, Demand))
    theirs = next(case for case in by_interval if not mixes.without_schedule(case))
    ours = QueueBrute(theirs.plan)
    if seed % 2:
        assert ours.fewest_agents() == theirs.fewest_agents()
    else:
        assert ours.leanest() == theirs.leanest()


@pytest.mark.parametrize(
    ("skills", "short"),
    [(("ab", "bc", "a"), 0), (("a", "a", "bc"), 60), (("a", "a", "a"), 120), (("", "a"), 60)],
)
def test_an_agent_is_dealt_to_one_queue_at_a_time(skills, short):
    queues = dict.fromkeys("abc", demand_of({(0, 9): 1}))
    assert case_of(queues, team=team_of(*skills)).least_minutes_short() == short


def test_two_skills_are_worth_their_price_only_where_the_peaks_differ():
    contracts = tuple(Contract(s, 1 + len(s), skills=tuple(s)) for s in ("a", "b", "ab"))
    early, late = demand_of({(0, 9): 2, (0, 10): 0}), demand_of({(0, 9): 1, (0, 10): 2})
    assert case_of({"a": early, "b": late}, contracts=contracts).cheapest_mix() == 2 + 2 + 3
    assert case_of({"a": early, "b": early}, contracts=contracts).cheapest_mix() == 4 * 2


def test_hires_help_only_with_their_own_skill():
    case = case_of(dict.fromkeys("ab", demand_of({(0, 9): 2})), team=team_of("a", "a", "b"))
    assert [case.least_minutes_short(hires={queue: 1}) for queue in "ab"] == [60, 0]


@pytest.mark.parametrize(
    ("work", "rows", "closed", "late"),
    [
        ({(0, 8): 0, (0, 9): 1.5, (0, 10): 0}, 1, (), 30),
        ({(0, 8): 1.5, (0, 9): 0, (0, 10): 0}, 1.9, (), 30),
        ({(0, 8): 1.5, (0, 9): 0, (0, 10): 0}, 2, (), 0),
        ({(0, 8): 5, (0, 9): 1, (0, 10): 0}, 1, (), 240),
        ({(0, 8): 5, (0, 9): 0}, 2, (), 0),
        ({(0, 15): 1, (0, 16): 0.5, (0, 17): 0, (1, 8): 0}, 1, (), 30),
        ({(0, 15): 1, (1, 8): 0.25, (2, 8): 0}, 1, (1,), 15),
        ({(-1, 14): 1.5, (-1, 15): 0, (0, 8): 0}, 2, (), 30),
        ({(-1, 14): 9, (-1, 15): 0, (0, 8): 0}, 1, (), 0),
        ({(6, 14): 9, (6, 15): 0, (7, 8): 0}, 2, (), 0),
    ],
    ids=[
        "idle time is not banked",
        "the deadline is rounded down to rows",
        "work is split between rows",
        "late work makes no more work late",
        "too few rows follow",
        "hours without a shift do not count",
        "nor do closed dates",
        "work from before is done in the period's rows",
        "work was due before the period",
        "work is due after it",
    ],
)
def test_one_agent_leaves_so_much_work_late(work, rows, closed, late):
    case = case_of(work_of(work, rows), closed=closed, team=team_of(""))
    assert case.least_minutes_short() == late


def test_work_is_done_in_any_minute_that_the_phones_leave_free():
    shifts = (Shift("D", 8 * 60, 16 * 60, ((9 * 60, 9 * 60 + 30),)),)
    queues = {"p": demand_of({(0, 8): 0, (0, 9): 1}), "m": work_of({(0, 8): 1, (0, 9): 0}, 1)}
    case = case_of(queues, shifts, team=team_of("p", "pm", "p"))
    rows = dict.fromkeys(["P0", "P1", "P2"], MONDAY_ONLY)
    assert case.minutes_short(rows, rules=["coverage"]) == 30
    assert case.minutes_short(rows) == 30 + 30


@pytest.mark.parametrize(("skill", "late"), [("m", 30), ("p", 90)])
def test_the_first_morning_is_judged_only_after_a_known_night(skill, late):
    mail = work_of({(0, 3): 1.5, (0, 4): 0}, 1)
    queues = {"m": mail, "p": demand_of({(0, 3): 0, (0, 4): 0})}
    case = case_of(queues, (NIGHT,), team=team_of(skill))
    assert case.least_minutes_short() == 0
    previous = roster_of({"P0": "N"}, first=-1, duties={"N": NIGHT})
    assert QueueBrute(replace(case.plan, previous=previous)).least_minutes_short() == late


@pytest.mark.parametrize(
    ("later", "options", "agents"),
    [
        (0, {"over": "day", "target": 0.45}, 2),
        (0, {"over": "day", "target": 0.47}, 3),
        (0, {"over": "day", "target": 0.45, "floor": 0.05}, 3),
        (0, {"over": "day", "target": 0.45, "shrinkage": 0.3}, 3),
        (1, {"over": "day", "target": 0.45}, 3),
        (1, {"over": "week", "target": 0.45}, 2),
    ],
)
def test_a_span_weighs_its_levels_by_calls(later, options, agents):
    """Under Erlang C, one and two agents answer 1/2 and 9/10 of half an erlang at once, and 1/10
    and 209/290 of 0.9 erlangs. So one on each gives 0.243, and both on the busier 0.463.

    The rows need different shifts, which nobody may mix in a week.
    """
    shifts = (Shift("E", 6 * 60, 12 * 60), Shift("L", 12 * 60, 18 * 60))
    starts = np.array([midnight(day(0)) + 9 * 60, midnight(day(later)) + 15 * 60])
    goal = Goal(**{"model": "erlang-c", "within": 0, "floor": 0} | options)
    assert case_of(spanned(60, starts, [0.5, 0.9], goal), shifts).fewest_agents() == agents


def test_a_level_is_that_of_the_fewest_agents_in_its_row():
    """One agent answers half of the calls, and would have to stay through the break."""
    shifts = (Shift("D", 8 * 60, 16 * 60, ((9 * 60, 9 * 60 + 30),)),)
    goal = Goal(model="erlang-c", within=0, over="day", target=0.2, floor=0)
    case = case_of(spanned(60, demand_of({(0, 9): 0}).starts, [0.5], goal), shifts)
    assert case.minutes_short({"Ada": MONDAY_ONLY}, rules=["coverage"]) == 0
    assert case.minutes_short({"Ada": MONDAY_ONLY}) == 30
