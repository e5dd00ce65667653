"""A plan compiled into the arrays that every solver works on.

Solvers pass rosters about as a *grid*: [agent, day], holding an index into `Problem.duties` or OFF.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from itertools import compress, pairwise

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_PERIOD_DAYS
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF, Duty, validate_roster_size
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.solve.cover import Cover, build_cover
from rosterkit.solve.days import Day, describe_days, end_of_weekend, weekends_of, weeks_of
from rosterkit.solve.duties import placements
from rosterkit.solve.history import can_go_on, carried_over, released, split_weekend
from rosterkit.solve.state import Rulebook, State

WEEKS_AT_ONCE = 6
"""The most weeks in one linear programme. Any calendar month fits."""


@dataclass(frozen=True, eq=False)
class Problem:
    period: Period
    days: list[Day]
    """The period and the rest of its last week, planned too so that the next can continue it."""
    book: Rulebook
    duties: tuple[Shift, ...]
    """Every shift with its floating break in every position."""
    shift_of: Ints
    """By duty; its last entry takes OFF to OFF, so `shift_of[grid]` is a grid of choices."""
    cover: Cover
    names: tuple[str, ...]
    """The agents of the previous roster. They are used before anyone new is."""
    start: State
    """Their states at the first midnight, and last that of a new agent, which NEW indexes."""
    let_off: frozenset[str]
    """Those whose past leaves them no legal way on. See `released`."""

    @property
    def rules(self) -> Rules:
        return self.book.rules

    @property
    def shifts(self) -> tuple[Shift, ...]:
        return self.book.shifts

    @property
    def all_days(self) -> range:
        return range(len(self.days))

    @cached_property
    def first_duty(self) -> Ints:
        """By choice: the first of a shift's duties, and OFF for OFF."""
        return np.append(np.unique(self.shift_of[:-1], return_index=True)[1], OFF)

    @cached_property
    def weeks(self) -> list[range]:
        return weeks_of(self.days)

    @cached_property
    def weekends(self) -> list[range]:
        return weekends_of(self.days)

    @cached_property
    def blocks(self) -> list[range]:
        """Weeks that end with their weekend, whatever day the rules' weeks start on."""
        stops = [n + 1 for n, day in enumerate(self.days[:-1]) if day.ends_weekend]
        return [range(a, b) for a, b in pairwise([0, *stops, len(self.days)])]

    @cached_property
    def separable(self) -> bool:
        """Whether weeks can be planned one by one, given only how many may work each weekend."""
        counted = self.book.weekend_limit is None or all(
            self.days[weekend.start].whole or sum(not self.days[n].closed for n in weekend) < 2
            for weekend in self.weekends
        )
        return counted and not self.book.links_weeks

    @cached_property
    def busy(self) -> Bools:
        """By day: whether any of its shifts reaches any demand."""
        wanted = self.cover.wish > 0
        reached = np.hstack([wanted[:-1], wanted[1:]]) & self.cover.reach.ravel()
        return np.asarray(reached.any(axis=1) & np.array([not day.closed for day in self.days]))

    @cached_property
    def workable(self) -> Bools:
        """By day. Nobody works a day without demand, unless S3 may force it."""
        workable = self.busy.copy()
        for weekend in self.weekends:
            first = self.days[weekend.start]
            if first.whole:
                workable[weekend] = self.busy[weekend].any() or not first.starts_weekend
        return workable

    def weeks_around(self, day: int, weeks: int) -> range:
        """So many whole blocks, or all that there are, with this day near their middle."""
        blocks = self.blocks
        middle = sum(block.stop <= day for block in blocks)
        first = max(min(middle - weeks // 2, len(blocks) - weeks), 0)
        return range(blocks[first].start, blocks[first : first + weeks][-1].stop)

    def windows(self, stride: int) -> list[range]:
        """Stretches of WEEKS_AT_ONCE blocks, so many blocks apart, until one reaches the end."""
        blocks = self.blocks
        return [
            range(blocks[first].start, blocks[first : first + WEEKS_AT_ONCE][-1].stop)
            for first in range(0, max(len(blocks) - WEEKS_AT_ONCE, 0) + stride, stride)
        ]

    def blocks_in(self, days: range) -> list[range]:
        return [block for block in self.blocks if block.start in days]

    def left_to(self, need: Ints, days: range) -> Ints:
        """The rows of `need` for these days and the morning after, where they are the last chance.

        Slots that they cannot reach, or that the next day's shifts can, are set to 0.
        """
        today = self.cover.reach[0]
        own = need[days.start : days.stop + 1].copy()
        own[0] *= today & (not self.days[days.start].closed)
        if days.stop < len(self.days) and not self.days[days.stop].closed:
            own[-1, today] = 0
        return own

    def within(self, need: Ints, days: range) -> Ints:
        """The same, less what the night before can reach: the need of these days alone."""
        own = self.left_to(need, days)
        if days.start > 0 and not self.days[days.start - 1].closed:
            own[0, self.cover.reach[1]] = 0
        return own

    def lineup(self, size: int, first: Ints) -> Ints:
        """`first`, then the rest of the previous roster's agents, then NEW, up to this size."""
        others = np.setdiff1d(np.arange(len(self.names)), first)
        return np.concatenate([first, others, np.full(size, NEW)])[:size]

    def idle_grid(self, agents: int) -> Ints:
        validate_roster_size(agents, len(self.period))
        return np.full((agents, len(self.days)), OFF, dtype=np.int32)


NEW = -1
"""Stands where an index into `Problem.names` would, for an agent who was not there before."""


def compile_problem(plan: Plan, by_interval: bool = False, seen: Sequence[Duty] = ()) -> Problem:
    """The plan must have demand and shifts. See `build_cover` and `placements` for the rest."""
    assert plan.demand is not None and plan.shifts is not None
    period, rules = plan.dates, plan.rules
    if len(period) > MAX_PERIOD_DAYS:
        raise InputError(
            f"the period {period} is over the limit of {MAX_PERIOD_DAYS} days: "
            "choose part of it with --month, or with --from and --to"
        )
    horizon = Period(period.first, rules.week_of(end_of_weekend(period.last, rules)) + timedelta(6))
    known_from = min(period.first, plan.previous.period.first) if plan.previous else period.first
    days = describe_days(horizon, rules, known_from)
    book = Rulebook(rules, plan.shifts)
    placed = placements(plan.shifts, plan.demand, seen)
    duties = tuple(duty for forms in placed for duty in forms)
    names = plan.previous.agents if plan.previous else ()
    carried = carried_over(plan.previous, book, period.first) if plan.previous else book.fresh(0)
    stuck = ~can_go_on(carried, book, days)
    if plan.previous:
        stuck |= split_weekend(plan.previous, days[0])
    return Problem(
        period=period,
        days=days,
        book=book,
        duties=duties,
        shift_of=np.array(
            [*(n for n, forms in enumerate(placed) for _ in forms), OFF], dtype=np.int32
        ),
        cover=build_cover(plan, plan.demand, days, duties, by_interval),
        names=names,
        start=State.join([released(carried, book, days), book.fresh(1)]),
        let_off=frozenset(compress(names, stuck)),
    )
