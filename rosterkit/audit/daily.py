"""Rules about one shift: max-day-hours and max-unbroken, and what a preset's law says of them."""

import numpy as np

from rosterkit.audit.cover import certainly
from rosterkit.audit.findings import Findings, some
from rosterkit.audit.terms import NO_LIMIT
from rosterkit.audit.timeline import Timeline
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import hours_text
from rosterkit.model.notes import counted
from rosterkit.model.presets import DAILY_LAWS, preset_in
from rosterkit.model.roster import Duty


def _longest_stretch(duty: Duty) -> tuple[int, int]:
    """Bounds on the longest work without a break, which meet once all the breaks are placed."""
    if isinstance(duty, str):
        return 0, 0
    even = -(-duty.working_minutes // (len(duty.work) + len(duty.floating)))
    least = max([even, *(end - start for start, end in certainly(duty))])
    # A stretch begins after a break's earliest end, or else stops by its latest start.
    breaks = [
        (first + minutes, last - minutes)
        for minutes, window in duty.floating
        for first, last in [window or (duty.start, duty.end)]
    ]
    most = max(
        min([end, *(latest for earliest, latest in breaks if earliest > begin)]) - begin
        for start, end in duty.work
        for begin in [start, *(earliest for earliest, _ in breaks if earliest > start)]
    )
    return least, most


def _stretches(line: Timeline) -> Ints:
    """Those two bounds, for each timed shift."""
    bounds = np.array([_longest_stretch(duty) for duty in line.duties], dtype=np.int64)
    return bounds.reshape(-1, 2)[line.timed.duty].T


def _over(line: Timeline, minutes: Ints, limit: Ints) -> Ints:
    """The period's timed shifts that pass their agent's limit."""
    return np.flatnonzero((minutes > limit[line.timed.agent]) & (line.timed.day >= line.own.start))


def _shift_text(line: Timeline, row: int) -> str:
    return f"{line.labels[line.timed.duty[row]]} on {line.day_text(line.timed.day[row])}"


def max_day_hours(line: Timeline, found: Findings) -> None:
    limit = line.limits.most("max_day_minutes")
    for row in _over(line, line.paid, limit).tolist():
        agent, paid = line.timed.agent[row], line.paid[row]
        message = (
            f"works {hours_text(paid)} in {_shift_text(line, row)}, and the limit for one shift "
            f"is {hours_text(limit[agent])}: take off {hours_text(paid - limit[agent])}."
        )
        found.broken("max-day-hours", agent, line.timed.day[row], message)


def max_unbroken(line: Timeline, found: Findings) -> None:
    limit, (least, most) = line.limits.most("max_unbroken_minutes"), _stretches(line)
    broken = _over(line, least, limit)
    for row in broken.tolist():
        agent = line.timed.agent[row]
        message = (
            f"works {'at least ' if least[row] < most[row] else ''}{hours_text(least[row])} "
            f"without a break in {_shift_text(line, row)}, and the limit is "
            f"{hours_text(limit[agent])}: add a break, or move one."
        )
        found.broken("max-unbroken", agent, line.timed.day[row], message)
    if len(unsure := np.setdiff1d(_over(line, most, limit), broken)):
        labels = dict.fromkeys(line.labels[duty] for duty in np.unique(line.timed.duty[unsure]))
        found.note(
            f"max-unbroken was not judged in {counted(len(unsure), 'shift')} ({some(labels)}), "
            "where it depends on breaks that the roster does not place. Give each break in the "
            "roster's breaks column.",
            unjudged=["max-unbroken"],
        )


def note_daily_law(line: Timeline, found: Findings) -> None:
    """Shifts that the law behind a preset does not allow, where no option speaks of them."""
    preset = preset_in(line.rules)
    if preset is None:
        return
    law = DAILY_LAWS[preset]
    overtime = f" ({hours_text(law.with_overtime)} with overtime)" if law.with_overtime else ""
    for option, field, most, minutes, what in (
        ("max-day-hours", "max_day_minutes", law.day, line.paid, f"a day{overtime}"),
        ("max-unbroken", "max_unbroken_minutes", law.unbroken, None, "without a break"),
    ):
        if most is None:
            continue
        minutes = _stretches(line)[0] if minutes is None else minutes
        limit = np.where(line.limits.most(field) == NO_LIMIT, most, NO_LIMIT)
        if len(rows := _over(line, minutes, limit)):
            worst = rows[minutes[rows].argmax()]
            found.note(
                f"The rules have the limits of the {preset} preset, whose law also allows at most "
                f"{hours_text(most)} of work {what}. The roster passes that in "
                f"{counted(len(rows), 'shift')}; the most is {hours_text(minutes[worst])}, for "
                f"{line.agents[line.timed.agent[worst]]} in {_shift_text(line, worst)}. "
                f"To forbid them, use --{option} {most // 60}h."
            )
