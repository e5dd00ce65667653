"""Rules about what follows what: the lengths of runs, forbidden sequences and rolling weeks."""

from collections.abc import Iterator

import numpy as np

from rosterkit.audit.findings import Findings
from rosterkit.audit.terms import NO_LIMIT
from rosterkit.audit.timeline import Timeline, runs_in
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import hours_text
from rosterkit.model.notes import counted
from rosterkit.model.rules import ANY_SHIFT
from rosterkit.model.shifts import OFF_NAME


def max_consecutive(line: Timeline, found: Findings) -> None:
    """No longer run of working days than this."""
    limit = line.limits.most("max_consecutive")
    for agent, first, last in np.column_stack(line.runs_over(limit)).tolist():
        day = max(first + limit[agent], line.own.start)
        message = (
            f"works {last - first + 1} days in a row, from {line.day_text(first)} to "
            f"{line.day_text(last)}, and the limit is {limit[agent]}: give a day off by "
            f"{line.day_text(day)}."
        )
        found.broken("max-consecutive", agent, day, message)


def _short_runs(line: Timeline, days: Bools, least: Ints) -> Iterator[tuple[int, int, int, str]]:
    """Agent, length, the day after and the dates in words, of runs with both neighbours known."""
    agents, firsts, ends = runs_in(days)
    short = (ends - firsts < least[agents]) & line.staff[agents] & (firsts > line.known.start)
    short &= (ends >= line.own.start) & (ends < line.own.stop)
    for agent, first, end in np.column_stack([agents, firsts, ends])[short].tolist():
        yield agent, end - first, end, line.days_text(first, end - 1)


def min_consecutive(line: Timeline, found: Findings) -> None:
    least = line.limits.least("min_consecutive")
    for agent, days, after, when in _short_runs(line, line.works, least):
        message = (
            f"works only {counted(days, 'day')} between days off, {when}, and the shortest run "
            f"allowed is {least[agent]}: add {counted(least[agent] - days, 'day')} next to it, "
            "or move the work."
        )
        found.broken("min-consecutive", agent, after, message)


def min_days_off(line: Timeline, found: Findings) -> None:
    least = line.limits.least("min_days_off")
    for agent, days, after, when in _short_runs(line, ~line.works, least):
        message = (
            f"has only {counted(days, 'day')} off between shifts, {when}, and is due "
            f"{least[agent]} together: give {counted(least[agent] - days, 'more day')} off next "
            "to it, or move the time off."
        )
        found.broken("min-days-off", agent, after, message)


def forbid(line: Timeline, found: Findings) -> None:
    """No such sequence on known dates ends in the period."""
    either = {OFF_NAME: (~line.works,) * 2, ANY_SHIFT: (line.works,) * 2}
    unsure = np.zeros(len(line.agents), dtype=bool)
    for names, agents in line.limits.groups("forbid", itemised=True):
        agents, reach = agents[line.staff[agents]], len(names) - 1
        lasts = range(max(line.own.start, line.known.start + reach), line.own.stop)
        if not lasts:
            continue
        certain, possible = np.ones((2, len(agents), len(lasts)), dtype=bool)
        for back, name in enumerate(reversed(names)):
            cells = agents, slice(lasts.start - back, lasts.stop - back)
            least, most = either.get(name) or line.times_on(name)
            certain &= least[cells] > 0
            possible &= most[cells] > 0
        for row, column in np.argwhere(certain).tolist():
            last = lasts[column]
            message = (
                f"has {' then '.join(names)} {line.days_text(last - reach, last)}, and that "
                "sequence is forbidden: change one of those days."
            )
            found.broken("forbid", agents[row], last, message)
        unsure[agents] |= (possible & ~certain).any(axis=1)
    found.vague("forbid", unsure)


def rolling(line: Timeline, found: Findings) -> None:
    """The week's limits over any seven days. Each week has one report, its own rule's if any."""
    applies = line.limits.least("rolling") > 0
    told: set[tuple[int, int]] = set()
    for daily, field in ((line.works, "max_days"), (line.paid_by_day, "max_week_minutes")):
        limit = np.where(applies, line.limits.most(field), NO_LIMIT)
        totals = daily.cumsum(axis=1)
        totals[:, 7:] = totals[:, 7:] - totals[:, :-7]
        weekly = np.repeat(line.by_week(daily).sum(axis=2), 7, axis=1)
        over = (totals > limit[:, None]) & (weekly <= limit[:, None]) & (daily > 0)
        for agent, day in np.argwhere(over).tolist():
            if day not in line.own or (agent, day // 7) in told:
                continue
            told.add((agent, day // 7))
            total, most = int(totals[agent, day]), int(limit[agent])
            if field == "max_days":
                words = f"{total} days", str(most), f"give {counted(total - most, 'more day')} off"
            else:
                words = hours_text(total), hours_text(most), f"take off {hours_text(total - most)}"
            message = (
                f"works {words[0]} in the seven days {line.days_text(day - 6, day)}, and the limit "
                f"in any seven is {words[1]}: {words[2]}."
            )
            found.broken("rolling", agent, day, message)
