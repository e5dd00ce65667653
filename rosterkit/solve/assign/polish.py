"""With the shortfall settled, see to the lower priorities, each without harm to those above."""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.assign.moves import improve
from rosterkit.solve.budget import Budget
from rosterkit.solve.costs import FULL_DAY, UNMET_WISH_HOUR, common_terms, spare_worth
from rosterkit.solve.swaps import even_out

# On the scale of `costs`, where a contracted day earns FULL_DAY.
_SHORT_MINUTE = 1e11
_CHANGE = 1e9
_DEEP_HOUR = 1e6
"""Times the square of the agents missing, over those needed."""
_WEEKEND = 8.0
_UNPOPULAR = 0.7
"""Like `_WEEKEND`, for each one that the agent has more than the average."""
_LIKED_DAY = 1.5
_SPARE = 0.1
_WORTHWHILE = 0.05
_ASKED = 96
_PASSES = 8
_CROWD = 1000


def polish(crew: Crew, budget: Budget) -> None:
    """Every step keeps the crew legal and no shorter, so the budget may end it at any point."""
    for _ in range(2):
        settle(crew, budget)
        even_out(crew, budget)


def settle(crew: Crew, budget: Budget) -> None:
    """Give each agent the schedule that is best for all, until next to nobody moves."""
    rng = np.random.default_rng(0)
    weeks = len(crew.problem.weeks)
    passes = _PASSES if crew.size <= _CROWD else 2
    straddled = crew.problem.weeks != crew.problem.blocks
    for span in (1, 2) if straddled or crew.problem.book.links_weeks else (1,):
        for _ in range(passes if span == 1 else 1 + 2 * straddled):
            moved = 0
            for week in range(max(weeks - span, 0) + 1):
                stages = crew.weeks(week, span)
                for agents in np.array_split(rng.permutation(crew.size), crew.size // _ASKED + 1):
                    budget.check()
                    moved += _improve(crew, agents, stages)
            if moved <= crew.size * weeks // 50:
                break


def _improve(crew: Crew, agents: Ints, stages: range) -> int:
    days = crew.automaton.days_in(stages)
    cover = crew.problem.cover
    rows = slice(days.start, days.stop + 1)
    need, wish, hours = cover.need[rows], cover.wish[rows], cover.minutes / 60
    deep = _DEEP_HOUR * hours / np.maximum(need, 1)

    def earns(lacking: Ints) -> Floats:
        beyond = need - lacking - wish
        unneeded = np.where(beyond < 0, UNMET_WISH_HOUR, _SPARE * spare_worth(beyond, wish)) * hours
        gap = _SHORT_MINUTE * cover.minutes + deep * (2 * lacking - 1)
        return np.where(lacking > 0, gap, unneeded)

    bonus = _CHANGE * crew.loyalty(agents, days) + _taste(crew, agents, days)
    return improve(crew, agents, stages, earns, bonus, _LIKED_DAY, _WORTHWHILE)


def _taste(crew: Crew, agents: Ints, days: range) -> Floats:
    """[agent, day, duty]: contracted days, even shares and preferences."""
    problem, grid = crew.problem, crew.grid
    shifts = problem.shift_of[:-1]
    earned = -np.minimum(common_terms(problem).cost[0, days.start : days.stop, 0], FULL_DAY)
    taste = earned[:, None] + _LIKED_DAY * crew.people.liked[agents][:, None, shifts]

    def excess(counts: Ints, inside: Ints) -> Floats:
        """Over the average, were the agent to have the usual share of these days."""
        outside = counts - inside
        return np.asarray(np.clip(outside[agents] - outside.mean(), -3, 3))

    for unpopular in ([d.late for d in problem.duties], [d.night for d in problem.duties]):
        marks = np.array([*unpopular, False])[grid]
        over = excess(marks.sum(axis=1), marks[:, days.start : days.stop].sum(axis=1))
        taste = taste - _UNPOPULAR * over[:, None, None] * np.array(unpopular)
    if problem.weekends:
        starts = np.array([weekend.start for weekend in problem.weekends])
        worked = np.column_stack([(grid[:, w] != OFF).any(axis=1) for w in problem.weekends])
        inside = (starts >= days.start) & (starts < days.stop)
        over = excess(worked.sum(axis=1), worked[:, inside].sum(axis=1))
        weekend = np.array([problem.days[day].weekend for day in days]) / len(problem.rules.weekend)
        taste = taste - _WEEKEND * over[:, None, None] * weekend[:, None]
    return np.asarray(taste)
