"""Rules about the least work in a week: min-days and min-hours."""

from collections.abc import Iterator

import numpy as np

from rosterkit.audit.findings import Findings, some
from rosterkit.audit.timeline import Timeline
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import hours_text
from rosterkit.model.notes import counted


def min_days(line: Timeline, found: Findings) -> None:
    """So many days of work in each whole week."""
    usual = line.limits.least("min_days")
    for agent, week, days, due in _weeks_under(line, found, "min-days", line.works, usual):
        lowered = f" ({usual[agent]}, less leave and closed days)" if due < usual[agent] else ""
        message = (
            f"works {counted(days, 'day')} in the week of {line.day_text(7 * week)}, and is due "
            f"{due}{lowered}: add {counted(due - days, 'day')}."
        )
        found.broken("min-days", agent, max(7 * week, line.own.start), message)


def min_hours(line: Timeline, found: Findings) -> None:
    """So much paid time in each whole week. A code without times could make up any lack."""
    usual = line.limits.least("min_week_minutes")
    weeks = _weeks_under(line, found, "min-hours", line.paid_at_most, usual)
    for agent, week, minutes, due in weeks:
        lowered = f" ({hours_text(usual[agent])}, less leave and closed days)"
        message = (
            f"works {hours_text(minutes)} in the week of {line.day_text(7 * week)}, and is due "
            f"{hours_text(due)}{lowered if due < usual[agent] else ''}: add "
            f"{hours_text(due - minutes)}."
        )
        found.broken("min-hours", agent, max(7 * week, line.own.start), message)


def _weeks_under(
    line: Timeline, found: Findings, rule: str, daily: Ints | Bools, usual: Ints
) -> Iterator[tuple[int, int, int, int]]:
    """Agent, week, total and lowered minimum. A week that is cut gets a note instead."""
    full = line.limits.most("max_days")[:, None]
    lost = line.absent[:, :-1] | line.closed
    weekdays_lost = line.by_week(lost & ~line.weekend).sum(axis=2)
    available = np.minimum(full - weekdays_lost, line.by_week(~lost).sum(axis=2)).clip(min=0)
    due, totals = usual[:, None] * available // full, line.by_week(daily).sum(axis=2)

    firsts = 7 * np.arange(line.weeks)
    whole = (firsts >= line.known.start) & (firsts + 7 <= line.known.stop)
    under = (totals < due) & line.staff[:, None] & (firsts + 7 > line.own.start)
    under[:, whole & (firsts < line.own.start)] &= line.carried_over[:, None]
    for first in firsts[~whole & under.any(axis=0)].tolist():
        names = some(line.agents[agent] for agent in np.flatnonzero(under[:, first // 7]))
        found.note(
            f"The week of {line.day_text(first)} is cut by the edge of the period, so {rule} was "
            f"not judged in it for {names}. {line.remedy_for_cut(first)}",
            unjudged=[rule],
        )
    agent, week = np.nonzero(under & whole)
    rows = np.column_stack([agent, week, totals[agent, week], due[agent, week]])
    return map(tuple, rows.tolist())
