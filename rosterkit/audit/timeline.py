"""A roster and the days before it, laid out in whole weeks for the rules to read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from rosterkit.audit.elapsed import Elapsed
from rosterkit.audit.listed import ShiftList
from rosterkit.audit.naming import Naming
from rosterkit.audit.terms import NO_LIMIT, Terms
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY, WEEKDAYS, clock_text
from rosterkit.model.limits import MAX_SEQUENCE
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Roster, duty_label, validate_roster_size
from rosterkit.model.rules import HUMANE_RUN, Rules
from rosterkit.model.shifts import Shift


def with_times(roster: Roster, shifts: Sequence[Shift] | None) -> Roster:
    """The roster with all that the shift list adds to its duties."""
    return replace(roster, duties=tuple(map(ShiftList(shifts).completed, roster.duties)))


def joined(roster: Roster, previous: Roster | None, period: Period, lookback: int) -> Roster:
    """The roster over the period, and up to `lookback` earlier days if either roster has them."""
    if previous is not None and previous.period.first >= period.first:
        previous = None
    first = min(period.first, roster.period.first, (previous or roster).period.first)
    span = Period(max(first, period.first - timedelta(lookback)), period.last)
    now = roster.over(span)
    if previous is None:
        return now

    before = previous.over(span)
    agents = tuple(dict.fromkeys(now.agents + before.agents))
    validate_roster_size(len(agents), len(span))
    row_of = {agent: row for row, agent in enumerate(agents)}
    rows = [row_of[agent] for agent in before.agents]
    days = range(
        max(0, (previous.period.first - span.first).days),
        min((previous.period.last - span.first).days + 1, (period.first - span.first).days),
    )
    grid = np.full((len(agents), len(span)), OFF, dtype=np.int32)
    grid[: len(now.agents)] = now.grid
    grid[:, days] = OFF
    taken, offset = before.grid[:, days], len(now.duties)
    grid[np.ix_(rows, days)] = np.where(taken >= 0, taken + offset, taken)
    doubles = [double for double in now.doubles if double[1] not in days]
    doubles += [(rows[a], day, duty + offset) for a, day, duty in before.doubles if day in days]
    return Roster(span, agents, now.duties + before.duties, grid, tuple(doubles))


@dataclass(frozen=True, eq=False)
class Worked:
    """Shifts as worked, one to a row, in order of agent and then of time."""

    agent: Ints
    day: Ints
    duty: Ints

    @classmethod
    def of(cls, roster: Roster, days_before: int = 0) -> "Worked":
        working = roster.grid >= 0
        agent, day = np.nonzero(working)
        duty = roster.grid[working].astype(np.intp)
        if roster.doubles:
            agent, day, duty = np.hstack([[agent, day, duty], np.transpose(roster.doubles)])
            starts = np.array([d.start if isinstance(d, Shift) else 0 for d in roster.duties])
            order = np.lexsort((starts[duty], day, agent))
            agent, day, duty = agent[order], day[order], duty[order]
        return cls(agent, day + days_before, duty)

    def where(self, keep: Bools) -> "Worked":
        return self if keep.all() else Worked(self.agent[keep], self.day[keep], self.duty[keep])


def _memory(rules: Rules) -> int:
    """How many days before the period can bear on it."""
    runs = rules.max_consecutive or HUMANE_RUN, rules.min_consecutive or 0, rules.min_days_off or 0
    return max(7 * rules.weekends_off[1], *runs, MAX_SEQUENCE if rules.forbid else 0)


def runs_in(days: Bools) -> tuple[Ints, Ints, Ints]:
    """Row, first day and the day after the last, of each run in an array of agents by days."""
    edges = np.flatnonzero(np.diff(days, axis=1, prepend=False, append=False))
    row, first = np.divmod(edges[::2], days.shape[1] + 1)
    return row, first, first + edges[1::2] - edges[::2]


class Timeline:
    """Days are numbered from the start of the first week, and minutes from its first midnight.

    Minutes are those that really pass, which under a time zone are not always the wall clock's.
    `known` are the days that the rosters speak of, and `own` those of the period under audit.
    The agents are those of the rosters, and then the members of the team who are in neither.
    """

    def __init__(self, plan: Plan, roster: Roster):
        rules, period, self.terms = plan.rules, plan.dates, Terms(plan)
        previous = plan.previous and with_times(plan.previous, plan.shifts)
        whole = joined(roster, previous, period, max(map(_memory, self.terms.sets)) + 7)
        self.rules, self.period, self.listed = rules, period, ShiftList(plan.shifts)
        self.rostered, self.duties = whole.agents, whole.duties
        self.agents = tuple(dict.fromkeys([*whole.agents, *self.terms.members]))
        validate_roster_size(len(self.agents), len(whole.period))
        self.row_of = {agent: row for row, agent in enumerate(self.agents)}
        self.limits = self.terms.of(self.agents)
        self.labels = [duty_label(duty) for duty in self.duties]
        self.origin = rules.week_of(whole.period.first)
        self.elapsed = Elapsed(self.origin, plan.timezone)
        self.known = range(self.day_of(whole.period.first), self.day_of(period.last) + 1)
        self.own = range(self.day_of(period.first), self.known.stop)
        self.weeks = -(-self.known.stop // 7)
        self.dates = [self.origin + timedelta(day) for day in range(7 * self.weeks)]
        self.weekend = np.array([rules.is_weekend(day) for day in self.dates])
        self.closed = np.array([rules.is_closed(day) for day in self.dates])
        self.shifts = Worked.of(whole, self.known.start)
        self.works = np.zeros((len(self.agents), len(self.dates)), dtype=bool)
        self.works[self.shifts.agent, self.shifts.day] = True
        self._times_on: dict[str, tuple[Ints, Ints]] = {}

        self.staff = self._among([*roster.agents, *self.terms.members])
        """Everyone but those who are only in the previous roster."""
        week = rules.week_of(period.first)
        recent = previous and (week < roster.period.first or previous.period.last >= week)
        before = previous if recent and previous and previous.period.first <= week else roster
        self.carried_over = self._among(before.agents)
        """Those in the roster that has the start of the period's first week."""
        self.on_leave = np.zeros((len(self.agents), len(self.dates) + 1), dtype=bool)
        """By the plan's leave, with one day more than `dates`."""
        for spell in plan.leave:
            if spell.agent in self.row_of:
                first, end = self.day_of(spell.first), self.day_of(spell.last) + 1
                self.on_leave[self.row_of[spell.agent], max(0, first) : max(0, end)] = True
        self.absent = self.on_leave.copy()
        """On leave by that, or by the rosters' own cells."""
        self.absent[: len(whole.agents), self.known.start : self.known.stop] |= whole.grid == LEAVE

    def _among(self, agents: Sequence[str]) -> Bools:
        among = np.zeros(len(self.agents), dtype=bool)
        among[[self.row_of[agent] for agent in agents]] = True
        return among

    def day_of(self, day: date) -> int:
        return (day - self.origin).days

    def day_text(self, day: int) -> str:
        """`Mon 2027-02-01`."""
        on = self.origin + timedelta(int(day))
        return f"{WEEKDAYS[on.weekday()].title()} {on}"

    def days_text(self, first: int, last: int) -> str:
        """`on Mon 2027-02-01`, or `from Mon 2027-02-01 to Tue 2027-02-02`."""
        if first == last:
            return f"on {self.day_text(first)}"
        return f"from {self.day_text(first)} to {self.day_text(last)}"

    def remedy_for_cut(self, first: int) -> str:
        """How to have a week or a weekend judged that an edge of the known days cuts."""
        if first < self.known.start:
            return "Give the roster before this one with --previous."
        return "Check the next roster with this one as --previous."

    def minute_text(self, minute: int) -> str:
        """`06:00 on Mon 2027-02-01`."""
        shown = self.elapsed.wall(minute)
        return f"{clock_text(shown)} on {self.day_text(shown // DAY)}"

    def per_duty(self, attribute: str) -> Ints:
        """That attribute of each duty, and 0 for a bare code."""
        values = [getattr(d, attribute) if isinstance(d, Shift) else 0 for d in self.duties]
        return np.array(values, dtype=np.int64)

    @cached_property
    def timed(self) -> Worked:
        """The shifts whose times are known."""
        return self.shifts.where((self.per_duty("end") > 0)[self.shifts.duty])

    @cached_property
    def starts(self) -> Ints:
        """The minute at which each timed shift starts."""
        return self.elapsed.real(self.timed.day * DAY + self.per_duty("start")[self.timed.duty])

    @cached_property
    def ends(self) -> Ints:
        return self.elapsed.real(self.timed.day * DAY + self.per_duty("end")[self.timed.duty])

    @cached_property
    def paid(self) -> Ints:
        """Each timed shift's minutes toward limits. A change of clocks leaves a stated `paid`."""
        duty = self.timed.duty
        stated = np.array([isinstance(d, Shift) and d.paid is not None for d in self.duties], bool)
        gained = self.ends - self.starts - (self.per_duty("end") - self.per_duty("start"))[duty]
        return self.per_duty("paid_minutes")[duty] + np.where(stated[duty], 0, gained)

    @cached_property
    def paid_by_day(self) -> Ints:
        """Agents by days: the paid minutes of the timed shifts that start then."""
        daily = np.zeros(self.works.shape, dtype=np.int64)
        np.add.at(daily, (self.timed.agent, self.timed.day), self.paid)
        return daily

    @cached_property
    def paid_at_most(self) -> Ints:
        """The same, and without limit on a day with a code that has no times."""
        daily, bare = self.paid_by_day.copy(), (self.per_duty("end") == 0)[self.shifts.duty]
        daily[self.shifts.agent[bare], self.shifts.day[bare]] = NO_LIMIT
        return daily

    @cached_property
    def naming(self) -> Naming:
        return Naming(self.duties, self.listed)

    def times_on(self, name: str) -> tuple[Ints, Ints]:
        """Agents by days: how often that shift or family certainly is worked, and may be."""
        if name not in self._times_on:
            counts = np.zeros((2, *self.works.shape), dtype=np.int16)
            for daily, duties in zip(counts, self.naming.duties(name), strict=True):
                shifts = self.shifts.where(duties[self.shifts.duty])
                np.add.at(daily, (shifts.agent, shifts.day), 1)
            self._times_on[name] = counts[0], counts[1]
        return self._times_on[name]

    @cached_property
    def busy_until(self) -> Ints:
        """For each timed shift, the latest end of it and of that agent's earlier shifts."""
        # Lifting each agent above the last lets one running maximum serve them all.
        lift = self.timed.agent * (len(self.dates) + 3) * DAY
        return np.maximum.accumulate(self.ends + lift) - lift

    def rests_under(self, minutes: int | Ints) -> Ints:
        """The period's timed shifts that start less than so long after the agent's last ended."""
        least = np.broadcast_to(minutes, len(self.agents))[self.timed.agent[1:]]
        short = (
            (self.starts[1:] - self.busy_until[:-1] < least)
            & (self.timed.agent[1:] == self.timed.agent[:-1])
            & (self.timed.day[1:] >= self.own.start)
        )
        return np.flatnonzero(short) + 1

    def runs_over(self, days: Ints) -> tuple[Ints, Ints, Ints]:
        """Agent, first day and last day of each longer run of days that reaches the period."""
        agent, first, end = runs_in(self.works)
        long = (end - first > days[agent]) & (end > self.own.start)
        return agent[long], first[long], end[long] - 1

    def by_week(self, daily: Ints | Bools) -> Ints | Bools:
        """An agents-by-days array as agents by weeks by 7."""
        return daily.reshape(len(self.agents), self.weeks, 7)

    def weeks_over(
        self, daily: Ints | Bools, limit: int | Ints
    ) -> Iterator[tuple[int, int, int, int]]:
        """Agent, week, total, and the day of the period that takes the total past the limit."""
        weekly = self.by_week(daily)
        totals = weekly.sum(axis=2)
        agent, week = np.nonzero(totals > limit)
        amounts = weekly[agent, week]
        limits = np.broadcast_to(limit, totals.shape)[agent, week]
        days = 7 * week[:, None] + np.arange(7)
        past = (amounts.cumsum(axis=1) > limits[:, None]) & (amounts > 0) & (days >= self.own.start)
        found = np.column_stack([agent, week, totals[agent, week], 7 * week + past.argmax(axis=1)])
        return map(tuple, found[past.any(axis=1)].tolist())
