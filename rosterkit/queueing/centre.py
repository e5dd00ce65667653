"""A centre's calls and staff over time: played at random, or predicted by the formula."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.demand import Calls
from rosterkit.model.goal import Goal
from rosterkit.queueing.chat import speeds
from rosterkit.queueing.chat_desk import ChatDesk
from rosterkit.queueing.erlang import figures
from rosterkit.queueing.phones import Phones, StaffChange
from rosterkit.queueing.service import offered_load, on_phones
from rosterkit.queueing.tally import Fates, Tally

_BATCH = 1 << 15
"""The most calls that are in memory at once."""


@dataclass(frozen=True, eq=False)
class Centre:
    """`on_duty` and `joining` count heads, before shrinkage, for each minute from `origin`."""

    calls: Calls
    goal: Goal
    origin: int
    on_duty: Ints
    joining: Ints
    """Those who start a shift or come back from a break, whoever leaves at the same time."""
    forecast_error: float = 0.0
    lognormal_aht: float | None = None

    @property
    def work(self) -> float:
        """The cost of one run, in calls or their like."""
        changes = self._change_minutes
        staff = float(self.on_duty[changes].sum())
        return float(self.calls.calls.sum()) + staff / 5 + 10 * len(changes)

    @property
    def agents(self) -> Floats:
        """The mean number on the phones in each interval."""
        heads: Floats = self.on_duty[self._minutes].mean(axis=1)
        return heads * (1 - self.goal.shrinkage)

    def predict(self) -> Tally:
        """What the formula expects if each level of staff in an interval is a steady state."""
        calls = self.calls
        levels = int(self.on_duty.max()) + 1
        keys = np.arange(len(calls.starts))[:, None] * levels + self.on_duty[self._minutes]
        keys, minutes = np.unique(keys, return_counts=True)
        rows, heads = np.divmod(keys, levels)
        whole, extra = on_phones(heads, self.goal.shrinkage)
        offered = np.tile(calls.calls[rows] * minutes / calls.interval, 2) * np.r_[1 - extra, extra]
        some = offered > 0
        rows, agents, offered = np.tile(rows, 2)[some], np.r_[whole, whole + 1][some], offered[some]

        load = offered_load(calls)[rows]
        found = figures(load, calls.aht[rows], calls.patience[rows], agents, self.goal)
        counted, answered = offered * found.counted, offered * (1 - found.abandon)
        expected = Tally(
            offered=offered,
            in_time=counted * found.service_level,
            counted=counted,
            abandoned=offered * found.abandon,
            answered=answered,
            waited=answered * np.where(answered > 0, found.asa, 0),
        )
        return Tally(*self._by_interval(rows, expected))

    def play(self, random: np.random.Generator, played: Callable[[int], None]) -> Tally:
        """One run through the period. `played` hears the size of each batch of calls."""
        calls, changes = self.calls, self._staff_changes(random)
        is_chat = self.goal.concurrency > 1
        desk = ChatDesk(changes, speeds(self.goal), random) if is_chat else Phones(changes, random)
        sums = np.zeros((len(Tally._fields), len(calls.starts)))
        for rows, arrivals in self._arrivals(random):
            deadlines = self._closings[np.searchsorted(self._closings, arrivals)]
            if self.goal.model == "erlang-a":
                deadlines = np.minimum(
                    deadlines, arrivals + random.exponential(calls.patience[rows])
                )
            if self.lognormal_aht is None:
                handle_times = random.exponential(calls.aht[rows])
            else:
                handle_times = calls.aht[rows] * lognormal(random, self.lognormal_aht, len(rows))
            ready = desk.play(arrivals, deadlines, handle_times)
            sums += self._by_interval(rows, _fates(arrivals, deadlines, ready, self.goal))
            played(len(rows))
        return Tally(*sums)

    def _by_interval(self, rows: Ints, tally: Tally) -> Floats:
        return np.array([np.bincount(rows, part, len(self.calls.starts)) for part in tally])

    def _arrivals(self, random: np.random.Generator) -> Iterator[tuple[Ints, Floats]]:
        """Batches of Poisson arrivals: the interval and the time of each.

        They are drawn at a rate of one on a scale of calls expected, and then put on the clock.
        """
        calls = self.calls
        days = (calls.starts - self.origin) // DAY
        volumes = calls.calls * lognormal(random, self.forecast_error, int(days[-1]) + 1)[days]
        edges = np.r_[0, np.cumsum(volumes)]
        reached = 0.0
        while reached < edges[-1]:
            size = min(_BATCH, int(edges[-1] - reached) + 100)
            marks = reached + np.cumsum(random.standard_exponential(size))
            reached = marks[-1]
            marks = marks[marks < edges[-1]]
            rows = np.searchsorted(edges, marks, side="right") - 1
            through = (marks - edges[rows]) / (edges[rows + 1] - edges[rows])
            yield rows, 60 * (calls.starts[rows] - self.origin + through * calls.interval)

    def _staff_changes(self, random: np.random.Generator) -> Iterator[StaffChange]:
        """Where shrinkage leaves part of an agent, one draw a day settles if they are there."""
        minutes = self._change_minutes
        draws = random.random(len(self.on_duty) // DAY + 1)[minutes // DAY]
        moves = turnover(self.on_duty[minutes], self.joining[minutes], draws, self.goal.shrinkage)
        return zip((60.0 * minutes).tolist(), moves[0].tolist(), moves[1].tolist(), strict=True)

    @cached_property
    def _minutes(self) -> Ints:
        """The minutes of each interval, a row for each."""
        return (self.calls.starts - self.origin)[:, None] + np.arange(self.calls.interval)

    @cached_property
    def _change_minutes(self) -> Ints:
        return np.flatnonzero((np.diff(self.on_duty, prepend=0) != 0) | (self.joining > 0))

    @cached_property
    def _closings(self) -> Floats:
        """When the queue is cut off, as nobody is on duty and no calls are expected."""
        is_open = np.r_[self.on_duty > 0, False]
        is_open[self._minutes[self.calls.calls > 0]] = True
        last_minutes = np.flatnonzero(is_open[:-1] & ~is_open[1:])
        return 60 * (last_minutes + 1).astype(np.float64)


def turnover(heads: Ints, joining: Ints, draws: Floats, shrinkage: float) -> tuple[Ints, Ints]:
    """The agents who leave the phones and who join them, at each of a series of changes.

    Part of an agent is present where the draw, from 0 to 1, is below that part.
    """

    def present(rostered: Ints) -> Ints:
        whole, extra = on_phones(rostered, shrinkage)
        return whole + (draws < extra)

    staff = present(heads)
    rise = np.diff(staff, prepend=0)
    joining = np.clip(present(joining), rise, staff)
    return joining - rise, joining


def lognormal(random: np.random.Generator, deviation: float, size: int) -> Floats:
    """Factors with a mean of 1 and this standard deviation."""
    variance = np.log1p(deviation**2)
    return random.lognormal(-variance / 2, np.sqrt(variance), size)


def _fates(arrivals: Floats, deadlines: Floats, ready: Floats, goal: Goal) -> Tally:
    """A tally of each call alone."""
    answered = ready <= deadlines
    stayed = np.minimum(ready, deadlines) - arrivals
    reached = ready - arrivals <= goal.within
    early, short = (~answered & (stayed <= most) for most in (goal.within, goal.short_abandon))
    offered = np.ones(len(arrivals))
    fates = (offered, reached, answered, answered & reached, stayed * answered, early, short)
    return Fates(*np.array(fates)).tally(goal)
