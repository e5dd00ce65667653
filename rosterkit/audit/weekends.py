"""Rules about weekends: S2 and S3."""

import numpy as np

from rosterkit.audit.findings import Findings, some
from rosterkit.audit.timeline import Timeline
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY, WEEKDAYS
from rosterkit.model.demand import AnyDemand
from rosterkit.model.notes import counted


def _weekends(line: Timeline) -> tuple[Ints, Ints]:
    """The days of each whole weekend, and of each that an edge of the period cuts; a row each."""
    first = (line.rules.weekend[0] - line.origin.weekday()) % 7
    days = np.arange(first - 7, line.known.stop, 7)[:, None] + np.arange(len(line.rules.weekend))
    whole = ((days >= line.known.start) & (days < line.known.stop)).all(axis=1)
    own = ((days >= line.own.start) & (days < line.own.stop)).any(axis=1)
    return days[whole], days[own & ~whole]


def _open_weekends(line: Timeline) -> Ints:
    """The whole weekends that reach the period and have no closed day: those that S3 binds."""
    days, _ = _weekends(line)
    binding: Ints = days[(days[:, -1] >= line.own.start) & ~line.closed[days].any(axis=1)]
    return binding


def s2(line: Timeline, found: Findings) -> None:
    """K weekends off in every N consecutive ones."""
    for (wanted, window), agents in line.limits.groups("weekends_off"):
        _weekends_off(line, found, agents, wanted, window)


def _weekends_off(line: Timeline, found: Findings, agents: Ints, wanted: int, window: int) -> None:
    works = line.works[agents]
    days, _ = _weekends(line)
    if wanted and len(days) < window:
        found.note(
            f"S2 was not judged: it needs {counted(window, 'whole weekend')} and there "
            f"{'is' if len(days) == 1 else 'are'} {len(days)}. "
            "Give the roster before this one with --previous.",
            unjudged=["S2"],
        )
    worked = np.asarray(works[:, days].any(axis=2))
    for end in range(window, len(days) + 1):
        these = days[end - window : end]
        off = window - worked[:, end - window : end].sum(axis=1)
        own = these[these >= line.own.start]
        for agent in np.flatnonzero((off < wanted) & works[:, own].any(axis=1)).tolist():
            message = (
                f"has {counted(off[agent], 'weekend') if off[agent] else 'no weekend'} off in the "
                f"{window} from {line.day_text(these[0, 0])} to {line.day_text(these[-1, -1])}, "
                f"and is due {wanted}: free {counted(wanted - off[agent], 'whole weekend')}."
            )
            found.broken("S2", agents[agent], own[works[agent, own]][-1], message)


def s3(line: Timeline, found: Findings) -> None:
    """All the days of a weekend are worked, or none."""
    for days in _open_weekends(line).tolist():
        works = line.works[:, days]
        texts = [line.day_text(day) for day in days]
        remedy = "both days or neither" if len(days) == 2 else "the whole weekend or none of it"
        split = np.flatnonzero(works.any(axis=1) & ~works.all(axis=1))
        for agent, pattern in zip(split.tolist(), works[split].tolist(), strict=True):
            on = " and ".join(text for text, at in zip(texts, pattern, strict=True) if at)
            off = " or ".join(text for text, at in zip(texts, pattern, strict=True) if not at)
            day = max(days[pattern.index(True)], line.own.start)
            found.broken("S3", agent, day, f"works {on} but not {off}: roster {remedy}.")


def note_cut_weekends(line: Timeline, found: Findings, in_force: list[str]) -> None:
    rules = [rule for rule in ("S2", "S3") if rule in in_force]
    if not rules or line.rules.closed_weekdays >= set(line.rules.weekend):
        return
    for days in _weekends(line)[1]:
        found.note(
            f"The weekend of {line.day_text(days[0])} is cut by the edge of the period, so it "
            f"does not count for {' or '.join(rules)}. {line.remedy_for_cut(days[0])}",
            unjudged=rules,
        )


def note_idle_weekend_days(line: Timeline, found: Findings, demand: AnyDemand) -> None:
    """S3 brings people in on a day without calls, which is seldom what was meant."""
    busy = np.unique(demand.starts[demand.required > 0] // DAY) - line.origin.toordinal()
    days = _open_weekends(line)
    has_demand = np.isin(days, busy)
    idle = days[has_demand.any(axis=1, keepdims=True) & ~has_demand & (days >= line.own.start)]
    if not len(idle):
        return
    dates = [line.dates[day] for day in idle]
    open_weekdays = {line.dates[day].weekday() for day in busy if day in line.own}
    closing = dict.fromkeys(
        str(day) if day.weekday() in open_weekdays else WEEKDAYS[day.weekday()] for day in dates
    )
    found.note(
        f"There is no demand on {some(map(line.day_text, idle))}, yet S3 has weekend workers work "
        f"the whole weekend. If the centre is shut then, use --closed {','.join(closing)}."
    )
