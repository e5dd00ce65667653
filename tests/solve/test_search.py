"""The parts of the search, each held to something that does not share its logic."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from rosterkit import InputError, NoRosterError, Rules, Shift, bound, exact
from rosterkit.model.roster import OFF
from rosterkit.model.rules import RELAXABLE
from rosterkit.solve import parameters
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem import enrolment
from rosterkit.solve.problem.draft import NEW
from rosterkit.solve.problem.problem import compile_problem
from rosterkit.solve.schedules import graph as graphs
from rosterkit.solve.search.fewest import Headcount
from rosterkit.solve.search.one_week import with_week_covered
from rosterkit.solve.search.search import Search
from tests.audit.naive import of_agent
from tests.rosters import EARLY, LATE, demand_of
from tests.solve.oracle import fewest_agents, forms_of
from tests.solve.problems import daily_plan, random_plan, random_shifts, solvable

NO_LIMIT = Deadline.after()


def every_schedule(workforce):
    problem = workforce.problem
    choices = range(OFF, len(problem.shifts))
    return np.array(list(itertools.product(choices, repeat=len(problem.days))))


def one_week(seed):
    """A whole week that cuts no weekend, so that the audit and the solvers ask the same."""
    plan = random_plan(seed, lengths=(7,), previous=0)
    weekend = plan.rules.weekend
    rules = replace(plan.rules, week_start=None, weekends_off=(0, 1))
    first = (weekend[-1] + 1) % 7
    week = daily_plan([1] * 7, first, plan.shifts[:2])
    return replace(week, rules=rules)


def workforce_of(plan):
    return enrolment.build_workforce(plan, compile_problem(plan), [], NO_LIMIT)


@pytest.mark.parametrize("seed", range(30))
def test_the_graph_holds_the_schedules_that_the_naive_audit_passes_and_no_others(seed):
    plan = one_week(seed)
    workforce = workforce_of(plan)
    schedules = every_schedule(workforce)[seed % 3 :: 3]
    legal = graphs.walk(workforce.graph, workforce.entry[NEW], schedules) != graphs.DEAD
    dates, duties = plan.period.dates, [forms_of(shift)[:1] for shift in plan.shifts]
    for schedule, found in zip(schedules, legal, strict=True):
        days = {date: duties[n] for date, n in zip(dates, schedule, strict=True) if n > OFF}
        assert found == (not any(of_agent(plan, "A", days, dates))), schedule


@pytest.mark.parametrize("seed", range(10))
def test_pricing_finds_the_best_schedule_and_its_gradient_is_the_cover(seed):
    plan = one_week(seed)
    workforce, rng = workforce_of(plan), np.random.default_rng(seed)
    problem, pricing, newcomer = workforce.problem, workforce.pricing, np.array([NEW])
    prices = problem.in_rows(rng.random(problem.cover.need.shape))

    starts = np.append(problem.cover.edges[:-1], problem.cover.edges[:-1] + 1440)
    worth = np.zeros((7, len(plan.shifts) + 1))
    for (n, shift), day in itertools.product(enumerate(plan.shifts), range(7)):
        two_days = problem.by_slot(prices)[day : day + 2].ravel()
        worth[day, n] = max(
            two_days @ [any(a <= at < b for a, b in form.work) for at in starts]
            for form in forms_of(shift)
            if set(np.ravel(form.breaks) % 1440) <= set(starts)
        )
    schedules = every_schedule(workforce)
    schedules = schedules[graphs.walk(workforce.graph, workforce.entry[NEW], schedules) >= 0]
    best = worth[np.arange(7), schedules].sum(axis=1).max()
    pricing.set_prices(prices)
    assert workforce.values(newcomer)[0] == pytest.approx(best)
    assert prices @ workforce.deal(newcomer).cover(problem) == pytest.approx(best)

    def smoothed(prices):
        pricing.set_prices(prices, softness=0.5)
        return workforce.values(newcomer)[0]

    step = 1e-6 * rng.normal(size=len(prices))
    rise = smoothed(prices + step) - smoothed(prices - step)
    assert smoothed(prices) >= best
    pricing.send(0, workforce.away[NEW], workforce.entry[newcomer], np.ones(1))
    assert 2 * step @ pricing.cover() == pytest.approx(rise, abs=1e-9)


def test_split_agents_reach_the_linear_optimum_of_the_worked_example():
    # docs/method.md. A weekend worker has three weekdays, so (2 + 16) / 4 agents are needed.
    found = Headcount(daily_plan([4, 4, 4, 4, 1, 2, 2]), NO_LIMIT)
    for effort in range(2):
        found.search.relaxation.refine(effort, np.array([5]), NO_LIMIT)
    assert 4.49 < found.search.relaxation.bound <= 4.5


def test_a_bound_that_is_too_low_is_raised_by_branch_and_cut_alone(monkeypatch):
    monkeypatch.setattr(Search, "_note_linear", lambda search, bound: None)
    search = Headcount(daily_plan([4, 4, 4, 4, 1, 2, 2]), NO_LIMIT).search
    search.lower = 3
    search.run(NO_LIMIT)
    assert (search.lower, search.best.size) == (5, 5)


def triangles(seed):
    """Two sets of three hours, on three weekdays, and a shift for each two hours of a set.

    Under S4 an odd need at each hour takes half an agent less in fractions, and the halves add up.
    """
    rng, shifts, needs = random.Random(seed), [], {}
    for first in (6, 12):
        a, b, c, end = (60 * hour for hour in range(first, first + 4))
        shifts += [
            Shift(f"X{first}", a, c),
            Shift(f"Y{first}", b, end),
            Shift(f"Z{first}", a, end, ((b, c),)),
        ]
        agents = rng.choice([1, 1, 3])
        needs |= {(n, first + hour): agents for hour, n in enumerate(rng.sample(range(5), 3))}
    rules = rng.choice(
        [{}, {"max_consecutive": 4}, {"min_rest_minutes": 660, "weekly_rest_minutes": 2100}]
    )
    return replace(daily_plan([0] * 7, shifts=tuple(shifts), **rules), demand=demand_of(needs))


@pytest.mark.parametrize("seed", range(8))
def test_where_split_agents_are_fewer_than_whole_ones_the_bound_rises_to_the_oracles(seed):
    plan = triangles(seed)
    solution = exact(plan).solution
    assert bound(plan).bound["best"] < solution["lower_bound"] == solution["headcount"]
    assert fewest_agents(plan, solution["headcount"]) == solution["headcount"]


def proven(plan):
    solution = exact(plan).solution
    assert solution["status"] == "optimal"
    return solution["headcount"]


@pytest.mark.parametrize("seed", range(12))
def test_fewer_rules_never_take_more_agents(seed):
    plan, rng = solvable(random_plan(seed, most=6, previous=0)), random.Random(seed)
    rules = plan.rules
    limits = ["min_rest_minutes", "weekly_rest_minutes", "max_consecutive", "max_week_minutes"]
    fewer = dict.fromkeys(rng.sample(limits, 2)) | {"relax": rules.relax | {rng.choice(RELAXABLE)}}
    assert proven(replace(plan, rules=replace(rules, **fewer))) <= proven(plan)


@pytest.mark.parametrize("seed", range(12))
def test_more_shifts_never_take_more_agents(seed):
    # The first three reach every hour, so that further shifts bring no further demand into reach.
    rng = random.Random(seed)
    shifts = tuple(Shift(f"S{hour}", 60 * hour, 60 * hour + 480) for hour in (0, 8, 16))
    plan = solvable(replace(random_plan(seed, most=6, previous=0), shifts=shifts))
    more = shifts + random_shifts(rng, overnight=False, floating=True)
    assert proven(replace(plan, shifts=more)) <= proven(plan)


def test_rules_with_too_many_cases_are_refused(monkeypatch):
    monkeypatch.setattr(graphs, "MAX_RULE_CASES", 10)
    with pytest.raises(InputError, match="shorter period"):
        exact(daily_plan([1] * 14))


def test_a_graph_that_the_time_limit_cuts_short_says_so(monkeypatch):
    monkeypatch.setattr(enrolment, "GRAPH_SECONDS", 0)
    with pytest.raises(NoRosterError, match="longer --time-limit"):
        exact(daily_plan([1] * 14), time_limit=0)


def test_a_long_window_of_weekends_is_not_too_many_cases():
    plan = daily_plan([0] * 7 * 26, shifts=(EARLY, LATE))
    demand = demand_of({(n, 7): 3 for n in range(7 * 26) if n % 7 > 4})
    rules = Rules(weekends_off=(1, 13), min_rest_minutes=660, max_consecutive=6)
    assert proven(replace(plan, demand=demand, rules=rules)) == 4


@pytest.mark.parametrize("seed", range(8))
def test_a_crowd_of_whom_few_are_moved_is_still_the_oracles(seed, monkeypatch):
    monkeypatch.setattr(parameters, "CROWD", 2)
    monkeypatch.setattr(parameters, "HALVED", 1)
    plan = solvable(random_plan(seed, lengths=(7, 9), most=3, previous=0))
    agents = proven(plan)
    assert fewest_agents(plan, agents) == agents


def test_a_crowds_weekends_are_even():
    quality = exact(daily_plan([700, 650, 600, 600, 640, 390, 380] * 4)).solution["quality"]
    assert quality["weekends"]["max"] - quality["weekends"]["min"] <= 1


@pytest.mark.parametrize("seed", range(6))
def test_a_week_solved_again_is_legal_and_closes_its_gaps(seed):
    plan = solvable(random_plan(seed, lengths=(16,), most=4, previous=0))
    found = Headcount(plan, NO_LIMIT)
    workforce, problem, objective = found.workforce, found.problem, found.search.objective
    draft, week = found.search.best, problem.weeks[1]
    # The week now asks for all that the draft gives it, so no slack hides a mistake.
    objective = replace(objective, need=draft.cover(problem))
    again = with_week_covered(workforce, objective, draft, week, NO_LIMIT)
    assert (graphs.walk(workforce.graph, workforce.entry[again.who], again.choice) >= 0).all()
    assert not problem.by_day(objective.missing(again))[: week.stop].any()
    prices = np.random.default_rng(seed).random(len(objective.need))
    assert again.earnings(problem, prices).sum() == pytest.approx(prices @ again.cover(problem))
