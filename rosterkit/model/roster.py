"""Who works what on each date."""

from dataclasses import dataclass, replace

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_AGENT_DAYS
from rosterkit.model.period import Period
from rosterkit.model.shifts import Shift

OFF = -1
LEAVE = -2

Duty = Shift | str
"""A day's work: a shift with its breaks as placed, or a bare code whose times are not known."""


def duty_label(duty: Duty) -> str:
    return duty if isinstance(duty, str) else duty.label


def validate_roster_size(agents: int, days: int) -> None:
    """Call this before making a grid of that size."""
    if agents * days > MAX_AGENT_DAYS:
        raise InputError(
            f"a roster of {agents:,} agents and {days:,} days is over the limit of "
            f"{MAX_AGENT_DAYS:,} agent-days: take a shorter period"
        )


@dataclass(frozen=True, eq=False)
class Roster:
    """`grid[agent, day]` is an index into `duties`, or OFF, or LEAVE.

    A roster made elsewhere may give someone several shifts on one date. Those after the first are
    in `doubles`, as (agent, day, duty). `notes` say what its file held that could not be used.
    """

    period: Period
    agents: tuple[str, ...]
    duties: tuple[Duty, ...]
    grid: Ints
    doubles: tuple[tuple[int, int, int], ...] = ()
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        agents, days, duties = len(self.agents), len(self.period), len(self.duties)
        if self.grid.shape != (agents, days):
            raise InputError("the roster must have an entry for every agent and date")
        if len(set(self.agents)) < agents or not all(self.agents):
            raise InputError("every agent in the roster must have a name of their own")
        if ((self.grid < LEAVE) | (self.grid >= duties)).any() or not all(
            0 <= agent < agents and 0 <= day < days and 0 <= duty < duties
            for agent, day, duty in self.doubles
        ):
            raise InputError("the roster refers to an agent, date or duty that it does not list")

    def over(self, period: Period) -> "Roster":
        """The roster cut to another period, with days off on any new dates."""
        if period == self.period:
            return self
        validate_roster_size(len(self.agents), len(period))
        offset = (self.period.first - period.first).days
        old = np.arange(len(self.period))
        old = old[(old + offset >= 0) & (old + offset < len(period))]
        grid = np.full((len(self.agents), len(period)), OFF, dtype=np.int32)
        grid[:, old + offset] = self.grid[:, old]
        doubles = tuple(
            (agent, day + offset, duty)
            for agent, day, duty in self.doubles
            if 0 <= day + offset < len(period)
        )
        return replace(self, period=period, grid=grid, doubles=doubles)
