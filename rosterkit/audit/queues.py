"""The rules that turn on a dealing: coverage by skill, deadline and service."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import numpy as np

from rosterkit.audit import coverage
from rosterkit.audit.dealing import Dealing, deal, extremes
from rosterkit.audit.findings import Findings, percent, some
from rosterkit.audit.spans import Span, judged_calls, span_of, spans_of
from rosterkit.audit.timeline import Timeline
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import clock_text, date_of
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import SpanLevel
from rosterkit.model.roster import Roster
from rosterkit.model.shifts import span_text


def judge(line: Timeline, found: Findings, plan: Plan, roster: Roster) -> list[SpanLevel]:
    """A rule is broken if all who may be at work fail it, and kept if those who must be keep it."""
    dealing = deal(plan)
    least, most = extremes(plan, dealing)
    cover = dealing.staffing.cover
    if cover.demand.queues:
        short = (d.staffing.by_minute(d.lacking.sum(axis=1)) > 0 for d in (least, most))
        coverage.note_limits(found, cover, roster, *short)
        _coverage(line, found, most)
    else:
        coverage.coverage(line, found, plan, roster)
    _deadline(line, found, least, most)
    _service(line, found, dealing, least, most, bool(plan.solution and "dealing" in plan.solution))
    return list(_levels(plan, dealing, least, most))


def _rivals(dealing: Dealing, stretches: Ints) -> Bools:
    """Stretches by queues by queues: the sets that together have too few agents.

    A short queue's set has every queue that holds someone whom it could use, and so on from there.
    Short queues whose sets meet are in one.
    """
    staffing, (stints, queue) = dealing.staffing, dealing.turns
    size = len(staffing.names)
    pairs, pair = np.unique(staffing.group[stints.agent] * size + queue, return_inverse=True)
    present = staffing.tally(stints, pair, max(1, len(pairs)))[stretches, : len(pairs)] > 0
    uses = np.zeros((len(stretches), size, size), dtype=bool)
    for holder in range(size):
        held = pairs % size == holder
        uses[:, :, holder] = present[:, held] @ staffing.skills[pairs[held] // size]
    reach = _closure(uses) & (dealing.lacking[stretches] > 0)[:, :, None]
    tight = np.asarray(reach.any(axis=1))[:, :, None]
    return _closure(uses & tight | (uses & tight).transpose(0, 2, 1)) & tight


def _closure(links: Bools) -> Bools:
    links = links | np.eye(links.shape[1], dtype=bool)
    for via in range(links.shape[1]):
        links |= links[:, :, via, None] & links[:, None, via, :]
    return links


def _coverage(line: Timeline, found: Findings, most: Dealing) -> None:
    """At every minute the agents can be dealt so that each queue has what it requires."""
    staffing, cover = most.staffing, most.staffing.cover
    stretches = np.flatnonzero(most.lacking.any(axis=1))
    rivals = _rivals(most, stretches)
    short: dict[tuple[int, tuple[int, ...]], list[int]] = defaultdict(list)
    leads = rivals.any(axis=2) & (rivals.argmax(axis=2) == np.arange(len(staffing.names)))
    for place, lead in np.argwhere(leads).tolist():
        queues = tuple(np.flatnonzero(rivals[place, lead]).tolist())
        short[int(staffing.row[stretches[place]]), queues].append(int(stretches[place]))

    exact = np.asarray((cover.heads == cover.most).all(axis=1))
    begins, lengths = staffing.starts.tolist(), staffing.minutes.tolist()
    for (row, queues), times in short.items():
        start, names = int(cover.demand.starts[row]), [staffing.names[q] for q in queues]
        lacks = {time: most.lacking[time, queues].tolist() for time in times}
        worst = times[int(np.argmax([sum(each) for each in lacks.values()]))]
        required, lacking = int(staffing.need[worst][list(queues)].sum()), sum(lacks[worst])
        minutes = np.zeros(cover.demand.interval, dtype=bool)
        for time in times:
            minutes[begins[time] - start :][: lengths[time]] = True
        has = f"has {'' if exact[row] else 'at most '}{required - lacking:,}"
        when = coverage.when(start, minutes)
        if len(names) == 1:
            what = f"{names[0]} and {has} with that skill{when}: add {lacking:,}"
        else:
            each = (f"{n:,} for {name}" for name, n in zip(names, lacks[worst], strict=True) if n)
            what = (
                f"{some(names)}, which draw on the same people, and {has} with any of those "
                f"skills{when}: add {lacking:,}, such as {some(each)}"
            )
        day = line.day_of(date_of(start))
        message = (
            f"{line.day_text(day)} {span_text((start, start + cover.demand.interval))} needs "
            f"{counted(required, 'agent')} for {what}."
        )
        found.broken("coverage", None, day, message)


def _time_text(minutes: float) -> str:
    hours = minutes >= 60
    figure = f"{minutes / 60 if hours else max(minutes, 0.01):,.2f}".rstrip("0").rstrip(".")
    return f"{figure} agent-{'hour' if hours else 'minute'}{'s' * (figure != '1')}"


def _deadline(line: Timeline, found: Findings, least: Dealing, most: Dealing) -> None:
    """Deferred work is done in time by those with the skill whom the live queues leave free."""
    staffing, demand = most.staffing, most.staffing.cover.demand
    for queue, backlog in most.backlogs.items():
        name, work = staffing.names[queue], backlog.work
        what, skill = (f"{name} work", " with that skill") if name else ("work", "")
        shared = np.asarray(staffing.skills[staffing.skills[:, queue]].any(axis=0))
        others = some(staffing.names[q] for q in most.works if q != queue and shared[q])
        rivals = others and f" The same people also do {others}."
        opened = np.flatnonzero(work.open)
        for row in np.flatnonzero(backlog.late).tolist():
            earliest = max(0, int(opened.searchsorted(row)) - work.window + 1)
            first = int(demand.starts[opened[earliest]])
            day, end = (
                line.day_of(date_of(demand.starts[row])),
                demand.starts[row] + demand.interval,
            )
            earlier = line.day_of(date_of(first))
            since = clock_text(first) + ("" if earlier == day else f" on {line.day_text(earlier)}")
            message = (
                f"{line.day_text(day)}: of the {what} due by {clock_text(end)}, "
                f"{'' if least is most else 'at least '}{_time_text(backlog.late[row])} cannot be "
                f"done in time: add agents{skill} between {since} and then.{rivals}"
            )
            found.broken("deadline", None, day, message)
        if work.unjudged.any():
            found.note(
                f"The deadline of {_time_text(work.unjudged.sum())} of {what} was not judged: it "
                "may fall to the night shifts of the roster before. Give that roster with "
                "--previous.",
                unjudged=["deadline"],
            )
    surely, perhaps = (sum(b.late.sum() for b in d.backlogs.values()) for d in (most, least))
    if perhaps > surely + 1e-6:
        found.note(
            f"Deadlines were not judged in full, as it {coverage.UNFIXED}", unjudged=["deadline"]
        )


def _when(line: Timeline, span: Span) -> str:
    return ("the week of " if span.over == "week" else "") + line.day_text(line.day_of(span.first))


def _service(
    line: Timeline, found: Findings, dealing: Dealing, least: Dealing, most: Dealing, recorded: bool
) -> None:
    """Each day or week of a queue with such a target meets it, all under one dealing."""
    staffing, names = most.staffing, most.staffing.names
    for spans in most.refuted:
        missed = [span for span in spans if span in most.missed]
        span, level = missed[0], missed[0].level(most.levels(missed[0].queue))
        name, when = names[span.queue], _when(line, span)
        message = (
            f"{when[0].upper()}{when[1:]} has a service level of "
            f"{'at most ' if least is not most and len(names) == 1 else ''}"
            f"{percent(level, span.target)}{name and f' for {name}'}, under the target of "
            f"{100 * span.target:.4g}%"
        )
        if rivals := some(dict.fromkeys(names[s.queue] for s in spans if s.queue != span.queue)):
            message += f", and no dealing meets it together with the targets of {rivals}"
        elif len(spans) > 1:
            message += ", and no dealing meets it together with those of the other dates"
        elif staffing.versatile.any():
            message += ", and no dealing meets it with what the other queues need"
        rows = span.rows
        row = rows[(span.weights * (1 - most.levels(span.queue)[rows])).argmax()]
        start = int(staffing.cover.demand.starts[row])
        day = f" on {line.day_text(line.day_of(date_of(start)))}" * (span.over == "week")
        message += (
            f": add agents{name and ' with that skill'}, first at {clock_text(start)}{day}, when "
            "the most calls miss it."
        )
        found.broken("service", None, line.day_of(span.first), message)

    broken = {_key(span) for spans in most.refuted for span in spans}
    if unsure := [span for span in least.missed if _key(span) not in broken]:
        dates = some(sorted({str(span.first) for span in unsure}))
        queues = some(dict.fromkeys(names[span.queue] for span in unsure))
        remedy = "" if recorded else " If a solver made it, check its plan, which has the dealing."
        why = (
            "the search found no dealing that meets every target, nor proof that there is none. "
            f"Adding agents then would settle it.{remedy}"
            if least is dealing
            else f"it {coverage.UNFIXED}"
        )
        found.note(
            f"Service was not judged{queues and f' for {queues}'} on {dates}: {why}",
            unjudged=["service"],
        )
    for number, queue in enumerate(staffing.queues):
        known = any(span.queue == number for span in dealing.spans)
        called = queue.calls is None or judged_calls(staffing, number).any()
        if span_of(queue) and called and not known:
            found.note(
                f"Service was not judged{names[number] and f' for {names[number]}'}: the demand "
                "lacks its calls, handle times or patience. Give staff's JSON as --demand.",
                unjudged=["service"],
            )


def _key(span: Span) -> tuple[int, str, date]:
    return span.queue, span.over, span.first


def _levels(plan: Plan, dealing: Dealing, least: Dealing, most: Dealing) -> Iterator[SpanLevel]:
    """Of each day, and of each week where that is the span."""
    staffing, cover = dealing.staffing, dealing.staffing.cover
    unfixed = np.asarray((cover.judged & (cover.least != cover.most)).any(axis=1))
    doubted = set(map(_key, least.missed))
    broken = {_key(span) for spans in most.refuted for span in spans} & set(map(_key, most.missed))
    for queue, over in {span.queue: span.over for span in dealing.spans}.items():
        for each in dict.fromkeys(["day", over]):
            for span in spans_of(plan, staffing, queue, each):
                level = round(span.level(dealing.levels(queue)), 6)
                entry = SpanLevel(
                    queue=staffing.names[queue],
                    over="week" if each == "week" else "day",
                    date=span.first.isoformat(),
                    service_level=None if unfixed[span.rows].any() else level,
                )
                if each == over:
                    entry["target"], key = span.target, _key(span)
                    entry["met"] = False if key in broken else None if key in doubted else True
                yield entry
