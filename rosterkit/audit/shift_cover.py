"""How many agents are on each shift that the demand names."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rosterkit.audit.listed import ShiftList
from rosterkit.audit.naming import Naming
from rosterkit.audit.timeline import Worked, with_times
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.demand import ShiftDemand
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster


@dataclass(frozen=True, eq=False)
class ShiftCover:
    """The period's rows of demand. `heads` are certainly on the shift, and `most` may be."""

    demand: ShiftDemand
    days: Ints
    """Counted from the period's first."""
    heads: Ints
    most: Ints
    closed: Bools

    @property
    def missing(self) -> Ints:
        """The agents that each row certainly lacks."""
        return np.where(self.closed, 0, self.demand.required - self.most).clip(min=0)

    @property
    def unsure(self) -> Bools:
        """The rows that may or may not be short."""
        required = self.demand.required
        return ~self.closed & (self.heads < required) & (required <= self.most)


def shift_cover_of(plan: Plan, roster: Roster) -> ShiftCover | None:
    """None unless the plan has demand by shift in its period."""
    period = plan.dates
    if not isinstance(plan.demand, ShiftDemand) or not plan.demand.inside(period).any():
        return None
    demand = plan.demand.where(plan.demand.inside(period))
    days = (demand.starts - period.start) // DAY
    roster = with_times(roster.over(period), plan.shifts)
    naming, shifts = Naming(roster.duties, ShiftList(plan.shifts)), Worked.of(roster)
    kinds, people = np.unique(shifts.duty * len(period) + shifts.day, return_counts=True)
    duty_of, day_of = np.divmod(kinds, len(period))
    doubled = defaultdict(list)
    for agent, day, duty in roster.doubles:
        doubled[agent, day].append(duty)

    def on(duties: Bools) -> Ints:
        heads = np.bincount(day_of, people * duties[duty_of], len(period)).astype(np.int64)
        for (agent, day), further in doubled.items():  # Nobody counts twice on one shift.
            first = roster.grid[agent, day]
            heads[day] -= max(0, duties[further].sum() + (first >= 0 and duties[first]) - 1)
        return heads

    names, name_of = np.unique(demand.shift, return_inverse=True)
    counts = np.array([[on(duties) for duties in naming.duties(name)] for name in names])
    closed = np.array([plan.rules.is_closed(day) for day in period.dates])[days]
    return ShiftCover(demand, days, counts[name_of, 0, days], counts[name_of, 1, days], closed)
