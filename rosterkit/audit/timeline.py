"""A roster and the days before it, laid out in whole weeks for the rules to read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from rosterkit.audit.elapsed import Elapsed
from rosterkit.audit.listed import ShiftList
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY, WEEKDAYS, clock_text
from rosterkit.model.period import Period
from rosterkit.model.roster import OFF, Roster, duty_label, validate_roster_size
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


class Timeline:
    """Days are numbered from the start of the first week, and minutes from its first midnight.

    Minutes are those that really pass, which under a time zone are not always the wall clock's.
    `known` are the days that the rosters speak of, and `own` those of the period under audit.
    """

    def __init__(
        self,
        roster: Roster,
        previous: Roster | None,
        period: Period,
        rules: Rules,
        timezone: str | None,
    ):
        lookback = max(7 * rules.weekends_off[1], rules.max_consecutive or HUMANE_RUN) + 7
        whole = joined(roster, previous, period, lookback)
        self.rules, self.period = rules, period
        self.agents, self.duties = whole.agents, whole.duties
        self.labels = [duty_label(duty) for duty in self.duties]
        self.origin = rules.week_of(whole.period.first)
        self.elapsed = Elapsed(self.origin, timezone)
        self.known = range(self.day_of(whole.period.first), self.day_of(period.last) + 1)
        self.own = range(self.day_of(period.first), self.known.stop)
        self.weeks = -(-self.known.stop // 7)
        self.dates = [self.origin + timedelta(day) for day in range(7 * self.weeks)]
        self.weekend = np.array([rules.is_weekend(day) for day in self.dates])
        self.closed = np.array([rules.is_closed(day) for day in self.dates])
        self.shifts = Worked.of(whole, self.known.start)
        self.works = np.zeros((len(self.agents), len(self.dates)), dtype=bool)
        self.works[self.shifts.agent, self.shifts.day] = True

    def day_of(self, day: date) -> int:
        return (day - self.origin).days

    def day_text(self, day: int) -> str:
        """`Mon 2027-02-01`."""
        on = self.origin + timedelta(int(day))
        return f"{WEEKDAYS[on.weekday()].title()} {on}"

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
    def busy_until(self) -> Ints:
        """For each timed shift, the latest end of it and of that agent's earlier shifts."""
        # Lifting each agent above the last lets one running maximum serve them all.
        lift = self.timed.agent * (len(self.dates) + 3) * DAY
        return np.maximum.accumulate(self.ends + lift) - lift

    def rests_under(self, minutes: int) -> Ints:
        """The period's timed shifts that start less than so long after the agent's last ended."""
        short = (
            (self.starts[1:] - self.busy_until[:-1] < minutes)
            & (self.timed.agent[1:] == self.timed.agent[:-1])
            & (self.timed.day[1:] >= self.own.start)
        )
        return np.flatnonzero(short) + 1

    def runs_over(self, days: int) -> tuple[Ints, Ints, Ints]:
        """Agent, first day and last day of each longer run of days that reaches the period."""
        edges = np.flatnonzero(np.diff(self.works, axis=1, prepend=False, append=False))
        agent, first = np.divmod(edges[::2], len(self.dates) + 1)
        length = edges[1::2] - edges[::2]
        long = (length > days) & (first + length > self.own.start)
        return agent[long], first[long], (first + length - 1)[long]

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
