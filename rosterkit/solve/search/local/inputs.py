"""Builds the rows, terms and comfort that a local search is given."""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.dealing import Dealing
from rosterkit.solve.search.local.costs import Comfort
from rosterkit.solve.search.local.levels import Levels, levels_of
from rosterkit.solve.search.local.state import Rows, Schedules, Terms
from rosterkit.solve.search.objective import Objective


def ints(values: object) -> Ints:
    """A copy that compiled code can take."""
    return np.array(values, dtype=np.int32, order="C")


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int32)


def priced_rows(
    objective: Objective,
    scale: float,
    levels: Levels | None = None,
    **worths: Floats | Ints | float,
) -> Rows:
    """The keywords are fields of `Rows`. `scale` is what a unit of an `over_price` weighs."""
    need, problem, over = objective.need, objective.problem, objective.over_price
    given = {"ceiling": np.inf, "wished": 0.0, "price": 0.0, "crowding": scale * over, **worths}
    wish = ints(given.pop("wish", need))
    short = objective.short_price if objective.requests else problem.in_rows(problem.cover.minutes)
    given |= {"short_price": short * (objective.short_price > 0), "over_price": over}
    floats = {name: np.zeros(len(need)) + value for name, value in given.items()}
    levels = levels or levels_of(objective)
    cover, (gaps, is_gap) = zeros(len(need)), zeros(2, len(need) + len(levels.lack))
    shapes = (0, 0), (0, 0, 0), (0, 0, 0), (0,), (0,)
    nobody = Dealing(len(need), *(zeros(*shape) for shape in shapes), *np.zeros((2, 0)))
    dealing = problem.layers.new_dealing() if problem.layers else nobody
    return Rows(
        ints(need),
        wish=wish,
        cover=cover,
        gaps=gaps,
        is_gap=is_gap,
        dealing=dealing,
        levels=levels,
        **floats,
    )


def terms_of(workforce: Workforce, cost: Floats, emphasis: float, refusal: float) -> Terms:
    shifts = len(workforce.problem.shifts)
    return Terms(
        away=workforce.away,
        profile=workforce.profile,
        permitted=ints([np.resize(np.flatnonzero(row), shifts) for row in workforce.allowed]),
        requests=workforce.requests,
        totals=workforce.totals,
        cost=cost,
        published=Schedules(workforce.published.choice, workforce.published.placed),
        emphasis=emphasis,
        refusal=refusal,
        charged=int(workforce.charged),
    )


def no_comfort(problem: Problem) -> Comfort:
    weekend = -2 - np.arange(len(problem.days))
    for days in problem.weekends:
        weekend[days] = days.start
    return Comfort(
        counts=0,
        minor=1.0,
        uneven_refusals=0.0,
        length=len(problem.period),
        daily=np.zeros((0, 0)),
        taste=np.zeros((0, 0)),
        burdens=zeros(0, 0),
        share=zeros(0, 0),
        over_share=np.zeros(0),
        under_share=np.zeros(0),
        tally=zeros(0),
        times=ints([(shift.start, shift.end) for shift in problem.shifts]),
        weekend=ints(weekend),
        week=ints([(week.start, week.stop) for week in problem.weeks for _ in week]),
    )
