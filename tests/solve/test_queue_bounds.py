"""What counting shows about daily targets and sets of skills."""

import json
from dataclasses import replace
from itertools import product

import numpy as np

from rosterkit import Contract, Goal, Plan, bound, read_calls, staff
from rosterkit.model.clock import DAY
from rosterkit.model.demand import Demand
from rosterkit.model.shifts import Shift
from rosterkit.queueing.service import rostered_service
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.bounds.quotas import quotas
from rosterkit.solve.search.fewest import Headcount
from tests.rosters import EARLY, LATE, demand_of


def test_the_daily_minima_count_each_days_target(samples):
    """Against every number on each of three shifts. The floor alone would take fewer."""
    shifts = tuple(Shift(str(hour), 60 * hour, 60 * (hour + 7)) for hour in (8, 12, 16))
    goal = Goal(target=0.85, over="day", floor=0.3)
    plan = staff(read_calls(samples / "calls.csv"), aht=197, patience=207, goal=goal)
    minima = bound(replace(plan, shifts=shifts)).bound["day_minima"]
    dates = plan.demand.starts // DAY
    for number, minimum in enumerate(minima[:3]):
        day = plan.demand.where(dates == dates[0] + number)
        works = np.array([np.isin(day.starts % DAY, range(s.start, s.end)) for s in shifts])
        covers = sorted(
            ((sum(n), n @ works) for n in product(range(8), repeat=3)), key=lambda c: c[0]
        )
        floors = [(agents, cover) for agents, cover in covers if (cover >= day.required).all()]
        levels = (rostered_service(day, cover).service_level for _, cover in floors)
        met = (np.average(level, weights=day.calls.calls) >= goal.target for level in levels)
        fewest = next(agents for (agents, _), enough in zip(floors, met, strict=True) if enough)
        assert floors[0][0] < minimum["agents"] == fewest


def test_the_samples_daily_target_is_proven_by_counting(cli):
    staffed = cli("staff calls.csv --aht 197s --patience 207s --target 85% --over day --floor 60%")
    plan = json.loads(cli("exact --shifts shifts.csv", staffed.stdout).stdout)
    assert (plan["solution"]["headcount"], plan["solution"]["status"]) == (14, "optimal")
    assert plan["bound"]["best"] == 14 and plan["bound"]["binding"]["term"] != "lp"


def test_queues_that_share_people_have_a_quota_together():
    """A and B peak together, so someone with both cannot count for both. A and C share nobody."""
    needs = {"A": (2, 0), "B": (3, 0), "C": (0, 4)}
    queues = {name: demand_of({(0, 8): am, (0, 20): pm}) for name, (am, pm) in needs.items()}
    contracts = tuple(Contract(name, 1, skills=tuple(name)) for name in ("A", "AB", "BC", "C"))
    plan = Plan(demand=Demand.of_queues(queues), shifts=(EARLY, LATE), contracts=contracts)
    workforce = Headcount(plan, Deadline.after()).workforce
    found = quotas(workforce, np.array([9, 0, 0, 0, 0, 0, 0]), Deadline.after())
    signed = list(zip(contracts, workforce.posts, strict=True))
    assert {
        " ".join(contract.name for contract, post in signed if people[post.newcomer]): agents
        for people, agents in found
    } == {"A AB BC C": 9, "A AB": 2, "AB BC": 3, "BC C": 4, "A AB BC": 5, "AB BC C": 7}
