"""The coverage rule: cover against demand, minute by minute or shift by shift."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from rosterkit.audit.cover import certainly, on_duty, possibly
from rosterkit.audit.findings import Findings, some
from rosterkit.audit.naming import VAGUE
from rosterkit.audit.shift_cover import ShiftCover, shift_cover_of
from rosterkit.audit.timeline import Timeline, joined, with_times
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY, clock_text, date_of
from rosterkit.model.demand import AnyDemand, Demand
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.shifts import Shift, span_text

UNFIXED = (
    "depends on shift times or breaks that the roster does not fix. Give the times with "
    "--shifts, and each break in the roster's breaks column."
)


@dataclass(frozen=True, eq=False)
class Cover:
    """The period's intervals, and agents at work as arrays of intervals by their minutes.

    `least` and `most` differ where a code has no times or a break is not placed, and `heads` is
    the roster as written. Minutes that are not `judged` are on a closed date or are the previous
    roster's.
    """

    demand: Demand
    heads: Ints
    least: Ints
    most: Ints
    closed: Bools
    judged: Bools
    handover: int
    """The time of day, on the first date, before which cover is the previous roster's."""

    def fewest(self, agents: Ints) -> Ints:
        """The lowest of each interval's judged minutes, or of all of them if none is judged."""
        counts = self.judged | ~self.judged.any(axis=1, keepdims=True)
        lowest: Ints = np.where(counts, agents, agents.max()).min(axis=1)
        return lowest

    def short(self, agents: Ints) -> Bools:
        """The judged minutes in which so many agents are too few."""
        return self.judged & (agents < self.demand.required[:, None])


def covering(plan: Plan, roster: Roster) -> Roster:
    """All who cover the period: its own days, and the day before if that is known."""
    return with_times(joined(roster, plan.previous, plan.dates, lookback=1), plan.shifts)


def cover_of(plan: Plan, roster: Roster) -> Cover | None:
    """None when the plan has no demand by interval in its period."""
    period = plan.dates
    if not isinstance(plan.demand, Demand) or not plan.demand.inside(period).any():
        return None
    demand = plan.demand.where(plan.demand.inside(period))
    whole = covering(plan, roster)
    minutes = (demand.starts - whole.period.start)[:, None] + np.arange(demand.interval)
    heads = least = most = on_duty(whole)[minutes]
    if any(isinstance(duty, str) or duty.floating for duty in whole.duties):
        least = on_duty(whole, work=certainly)[minutes]
        most = on_duty(whole, work=possibly)[minutes]

    closed_days = np.array([plan.rules.is_closed(day) for day in period.dates])
    closed = closed_days[(demand.starts - period.start) // DAY]
    handover = _handover(plan, whole) if whole.period == period else 0
    judged = ~closed[:, None] & (minutes >= handover)
    return Cover(demand, heads, least, most, closed, judged, handover)


def _handover(plan: Plan, roster: Roster) -> int:
    shifts = plan.shifts or [duty for duty in roster.duties if isinstance(duty, Shift)]
    if not any(shift.overnight for shift in shifts):
        return 0
    return min(min(shift.start for shift in shifts), max(shift.end for shift in shifts) - DAY)


def coverage(line: Timeline, found: Findings, plan: Plan, roster: Roster) -> None:
    if cover := cover_of(plan, roster):
        _by_interval(line, found, cover, roster)
    elif by_shift := shift_cover_of(plan, roster):
        _by_shift(line, found, by_shift, roster)
    else:
        reason = (
            "there is no demand to judge it against. Give it with --demand"
            if plan.demand is None
            else f"the demand is for {plan.demand.span()}, and the period is {line.period}"
        )
        rules = {"coverage", "service", "deadline"}.intersection(line.terms.in_force())
        found.note(f"Coverage was not judged: {reason}.", unjudged=rules)


def _by_shift(line: Timeline, found: Findings, cover: ShiftCover, roster: Roster) -> None:
    """On each date, the agents on a shift number at least those required."""
    demand, missing = cover.demand, cover.missing
    _note_dates(found, demand, cover.closed, roster)
    if cover.unsure.any():
        found.note(
            f"Coverage was not judged for {some(dict.fromkeys(demand.shift[cover.unsure]))} on "
            f"{some(_dates(demand, cover.unsure))}: {VAGUE}.",
            unjudged=["coverage"],
        )
    for row in np.flatnonzero(missing).tolist():
        day, most = line.own[cover.days[row]], cover.most[row]
        message = (
            f"{line.day_text(day)} needs {counted(demand.required[row], 'agent')} on "
            f"{demand.shift[row]} and has {'at most ' if cover.heads[row] < most else ''}"
            f"{most:,}: add {missing[row]:,}."
        )
        found.broken("coverage", None, day, message)


def _by_interval(line: Timeline, found: Findings, cover: Cover, roster: Roster) -> None:
    """At every minute, the agents on shift and off break number at least those required."""
    short = cover.short(cover.most)
    note_limits(found, cover, roster, cover.short(cover.least), short)
    rows = np.asarray(short.any(axis=1))
    if not rows.any():
        return

    demand, fewest = cover.demand.where(rows), cover.fewest(cover.most)[rows]
    exact = (fewest == cover.fewest(cover.heads)[rows]).tolist()
    levels = _service_levels(demand, fewest)
    if demand.calls is not None and demand.goal is None:
        found.note("To see the service level of short intervals, give staff's JSON as --demand.")
    for row, (start, minutes) in enumerate(zip(demand.starts.tolist(), short[rows], strict=True)):
        day, required = line.day_of(date_of(start)), demand.required[row]
        message = (
            f"{line.day_text(day)} {span_text((start, start + demand.interval))} needs "
            f"{counted(required, 'agent')} and has {'' if exact[row] else 'at most '}"
            f"{fewest[row]:,}{when(start, minutes)}{levels[row] if exact[row] else ''}: "
            f"add {required - fewest[row]:,}."
        )
        found.broken("coverage", None, day, message)


def when(start: int, short: Bools) -> str:
    """A clause with the minutes of an interval that are short, unless all are."""
    if short.all():
        return ""
    edges = np.flatnonzero(np.diff(short, prepend=False, append=False)).reshape(-1, 2) + start
    return f" (short {some(span_text((a, b)) for a, b in edges.tolist())})"


def _service_levels(demand: Demand, heads: Ints) -> list[str]:
    """For each row, a clause with the service level that so many would give, if it is known."""
    if demand.calls is not None:
        from rosterkit.queueing.service import rostered_service

        service = rostered_service(demand, heads)
        if service is not None:
            return [
                f", for a service level of {level:.1%}" if calls > 0 else ""
                for level, calls in zip(service.service_level, demand.calls.calls, strict=True)
            ]
    return [""] * len(heads)


def _dates(demand: AnyDemand, rows: Bools) -> list[str]:
    """Those on which these rows require anyone."""
    days = np.unique(demand.starts[rows & (demand.required > 0)] // DAY)
    return [str(date_of(day * DAY)) for day in days]


def _note_dates(found: Findings, demand: AnyDemand, closed: Bools, roster: Roster) -> None:
    if shut := _dates(demand, closed):
        found.note(f"Demand on {some(shut)} was set aside, since the centre is closed.")
    if lacking := _dates(demand, ~closed & ~demand.inside(roster.period)):
        found.note(
            f"The roster runs from {roster.period}, so demand on {some(lacking)} counts as "
            "uncovered. To judge fewer dates, use --month, or --from and --to."
        )
    span = demand.span()
    # A week without a single row is more likely a missing file than a quiet spell.
    if max(span.first - roster.period.first, roster.period.last - span.last) >= timedelta(7):
        found.note(f"The demand has rows only from {span}. Other dates count as having no demand.")


def note_limits(
    found: Findings, cover: Cover, roster: Roster, perhaps: Bools, surely: Bools
) -> None:
    """What was not judged, given the minutes that may be short and those that must be."""
    _note_dates(found, cover.demand, cover.closed, roster)
    if early := _dates(cover.demand, ~cover.closed & ~cover.judged.all(axis=1)):
        found.note(
            f"Cover before {clock_text(cover.handover)} on {early[0]} was not judged: it falls to "
            "the night shifts of the roster before. Give that roster with --previous.",
            unjudged=["coverage"],
        )
    open_question = perhaps.any(axis=1) & ~surely.any(axis=1)
    if open_question.any():
        found.note(
            f"Coverage was not judged in {counted(int(open_question.sum()), 'interval')}, where it "
            f"{UNFIXED}",
            unjudged=["coverage"],
        )
