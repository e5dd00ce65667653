"""The rules of shared routing: each queue's cover taken alone, and its targets by simulation."""

import numpy as np

from rosterkit.audit import coverage
from rosterkit.audit.dealing import Dealing, deal, extremes
from rosterkit.audit.findings import Findings, percent, some
from rosterkit.audit.timeline import Timeline
from rosterkit.model.clock import clock_text, date_of
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import SpanLevel
from rosterkit.model.roster import Roster
from rosterkit.model.shifts import span_text
from rosterkit.queueing.routing.levels import Levels, Span

FALSE_ALARM = 0.01
"""The most chance that a roster which meets every target is said to miss any."""
FALSE_PASS = 0.05
"""That a level under its target is not even said to be unclear."""


def judge(
    line: Timeline, found: Findings, plan: Plan, roster: Roster, played: Levels | str
) -> list[SpanLevel]:
    """`played` is the simulation, or why there is none."""
    least, most = extremes(plan, deal(plan))
    short = (d.staffing.by_minute(d.lacking.sum(axis=1)) > 0 for d in (least, most))
    coverage.note_limits(found, most.staffing.cover, roster, *short)
    _coverage(line, found, most)
    if least is not most:
        played = f"it {coverage.UNFIXED}"
    if isinstance(played, str):
        rules = {"service" if q.work is None else "deadline" for q in most.staffing.queues}
        found.note(
            f"Service under shared routing was not judged: {played.rstrip('.')}.", unjudged=rules
        )
        return []
    return _targets(line, found, played)


def _coverage(line: Timeline, found: Findings, most: Dealing) -> None:
    """At every minute, those with a queue's skill number at least what it requires."""
    staffing, demand = most.staffing, most.staffing.cover.demand
    for queue, name in enumerate(staffing.names):
        lacking = staffing.by_minute(most.lacking[:, queue])
        for row in np.flatnonzero(lacking.any(axis=1)).tolist():
            start, required = int(demand.starts[row]), staffing.queues[queue].required[row]
            day, missing = line.day_of(date_of(start)), lacking[row].max()
            message = (
                f"{line.day_text(day)} {span_text((start, start + demand.interval))} needs "
                f"{counted(required, 'agent')} for {name} and has {required - missing:,} with that "
                f"skill{coverage.when(start, lacking[row] > 0)}: add {missing:,}."
            )
            found.broken("coverage", None, day, message)


def _rule(span: Span) -> str:
    return "service" if span.is_live else "deadline"


def _targets(line: Timeline, found: Findings, played: Levels) -> list[SpanLevel]:
    spans, wanted = played.targets.spans, played.targets.wanted
    missed = played.limits(FALSE_ALARM / max(len(spans), 1))[1] < wanted
    met = played.limits(FALSE_PASS)[0] >= wanted
    levels, unclear = [], []
    for n, (span, level) in enumerate(zip(spans, played.level.tolist(), strict=True)):
        day = line.day_of(date_of(span.start))
        if missed[n]:
            when = "The week of " * (span.over == "week") + line.day_text(day)
            when += f" {clock_text(span.start)}" * (span.over == "interval")
            share = percent(level, span.target)
            what = (
                f"a service level of {share} for {span.queue}"
                if span.is_live
                else f"{share} of the {span.queue} work that falls due done in time"
            )
            message = (
                f"{when} has {what} in simulation, under the target of {100 * span.target:.4g}%: "
                "add agents with that skill."
            )
            found.broken(_rule(span), None, day, message)
        elif not met[n]:
            unclear.append(span)
        if span.over != "interval":
            entry = SpanLevel(
                queue=span.queue,
                over="week" if span.over == "week" else "day",
                date=date_of(span.start).isoformat(),
                service_level=round(level, 6),
                target=span.target,
                met=False if missed[n] else True if met[n] else None,
            )
            levels.append(entry)
    found.note(f"Under shared routing the targets were judged on {played.runs:,} simulated runs.")
    if any(span.is_live and span.over != "interval" for span in spans):
        found.note(
            "The floor was judged as a number of agents with the skill. They serve other queues "
            "too, so an interval's level may be far under it: simulate lists those."
        )
    if unclear:
        named = some(dict.fromkeys(f"{span.queue} on {date_of(span.start)}" for span in unclear))
        found.note(
            f"Too close to the target to tell: {named}. For tighter limits, use simulate with "
            "more --runs.",
            unjudged=map(_rule, unclear),
        )
    return levels
