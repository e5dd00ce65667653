"""Demand by shift. Each name in it is a slot of the day, which the shifts of that name cover."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.model.clock import DAY, midnight
from rosterkit.model.demand import ShiftDemand
from rosterkit.model.period import Period
from rosterkit.model.shifts import Shift, shifts_by_name
from rosterkit.solve.problem.cover import Cover
from rosterkit.solve.problem.days import Day
from rosterkit.solve.problem.footprints import Footprints


def cover_by_shift(
    demand: ShiftDemand, shifts: Sequence[Shift], period: Period, days: Sequence[Day]
) -> Cover:
    """A last slot, with no need, is for the shifts that the demand does not name."""
    members = shifts_by_name(shifts)
    names = sorted(set(demand.shift.tolist()), key=members.__getitem__)
    works = np.zeros((len(shifts), 2 * (len(names) + 1)), dtype=bool)
    for slot, name in enumerate(names):
        works[members[name], slot] = True
    works[:, len(names)] = ~works.any(axis=1)
    minutes = [shifts[members[name][0]].working_minutes for name in names]

    # From a week before, which stands in for dates that are past both the period and the demand.
    dates = Period(period.first - timedelta(7), days[-1].date)
    rows = demand.where(demand.inside(dates)) if demand.inside(dates).any() else None
    own = (np.arange(len(days) + 1) < len(period))[:, None]

    def by_day(column: str) -> Floats:
        table = np.zeros((len(dates) + 1, len(names) + 1))
        if rows is not None and (values := getattr(rows, column)) is not None:
            slot = [names.index(name) for name in rows.shift]
            table[(rows.starts - midnight(dates.first)) // DAY, slot] = np.nan_to_num(values)
        for n in range((max(period.last, demand.span().last) - dates.first).days + 1, len(dates)):
            table[n] = table[n - 7]
        return np.asarray(table[7:] * [[not day.closed] for day in (*days, days[-1])])

    wish = by_day("required").astype(np.int64)
    return Cover(
        edges=np.cumsum([0, *minutes, minutes[0]]),
        works=works,
        need=wish * own,
        wish=wish,
        unreachable=np.zeros(0, dtype=np.int64),
        partial=False,
        short_cost=by_day("short_cost") * own,
        over_cost=by_day("over_cost") * own,
        names=tuple(names),
    )


def footprints_by_shift(timed: Footprints, cover: Cover) -> Footprints:
    """Their breaks take nobody out of any slot."""
    shift, slot = np.nonzero(cover.works)
    first_stretch = np.searchsorted(shift, np.arange(len(cover.works) + 1)).astype(np.int32)
    positions = np.diff(timed.first_position[timed.first_break])
    nowhere = slot[first_stretch[:-1]].repeat(positions)
    return timed._replace(
        latest=int(slot.max()) + 1,
        first_stretch=first_stretch,
        stretch=np.column_stack([slot, slot + 1]).astype(np.int32),
        position=np.column_stack([nowhere, nowhere]).astype(np.int32),
    )
