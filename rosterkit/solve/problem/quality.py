"""How fair and how kind a finished roster is."""

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY
from rosterkit.model.results import Quality, Spread
from rosterkit.model.roster import OFF, Roster
from rosterkit.model.rules import HUMANE_REST, HUMANE_RUN
from rosterkit.solve.problem.problem import Problem


def quality(problem: Problem, roster: Roster) -> Quality:
    """A code without times, as on a fixed date, is counted as the first shift of the list."""
    length, grid = len(problem.period), np.maximum(roster.grid, OFF)
    duties = [problem.shifts[0] if isinstance(duty, str) else duty for duty in roster.duties]
    works = grid != OFF

    def by_duty(attribute: str) -> Ints:
        return np.array([*(getattr(duty, attribute) for duty in duties), 0])[grid]

    weekends = np.zeros(len(grid), dtype=np.int64)
    for weekend in problem.weekends:
        weekends += works[:, weekend.start : weekend.stop].any(axis=1)
    rest = DAY + by_duty("start")[:, 1:] - by_duty("end")[:, :-1]
    edges = np.diff(works, axis=1, prepend=False, append=False)
    run_starts, run_ends = np.flatnonzero(edges).reshape(-1, 2).T
    off = np.pad(~works, ((0, 0), (1, 1)))
    paired = off[:, 1:-1] & (off[:, :-2] | off[:, 2:])
    split = sum(
        int(((~works[:, week]).sum(axis=1) >= 2)[~paired[:, week].any(axis=1)].sum())
        for week in problem.weeks
        if len(week) == 7 and week.stop <= length
    )
    return Quality(
        days=_spread(works.sum(axis=1)),
        weekend_days=_spread(works[:, [day.weekend for day in problem.days[:length]]].sum(axis=1)),
        weekends=_spread(weekends),
        late_shifts=_spread(by_duty("late").sum(axis=1)),
        night_shifts=_spread(by_duty("night").sum(axis=1)),
        paid_hours=round(int(by_duty("paid_minutes").sum()) / 60, 2),
        turnarounds=int((works[:, 1:] & works[:, :-1] & (rest < HUMANE_REST)).sum()),
        long_runs=int((run_ends - run_starts > HUMANE_RUN).sum()),
        split_days_off=split,
    )


def _spread(counts: Ints) -> Spread:
    if not len(counts):
        return Spread(min=0, max=0)
    return Spread(min=int(counts.min()), max=int(counts.max()))
