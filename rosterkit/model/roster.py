"""Who works what on each date."""

import re
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_AGENT_DAYS
from rosterkit.model.period import Period
from rosterkit.model.shifts import Shift

OFF = -1
LEAVE = -2
MAX_REPAIRS = 9999

Duty = Shift | str
"""A day's work: a shift with its breaks as placed, or a bare code whose times are not known."""


def duty_label(duty: Duty) -> str:
    return duty if isinstance(duty, str) else duty.label


def family_of(duty: Duty) -> str:
    """The family that it is known to be of, else the one that a name such as D-0815 shows."""
    if isinstance(duty, Shift) and duty.family:
        return duty.family
    member = re.fullmatch(r"(.+)-([01]\d|2[0-3])[0-5]\d", duty_label(duty))
    return member[1] if member else ""


class Slot(NamedTuple):
    """Where a shift stands in a roster. `place` is 1, or more for further shifts on the date."""

    agent: str
    day: date
    place: int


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
    repairs: int = 0
    """How often it has been changed since it was first published."""
    withdrawn: tuple[Slot, ...] = ()
    """Where it had a shift before a repair and has none now, also for agents who have left it."""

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
        if not 0 <= self.repairs <= MAX_REPAIRS:
            raise InputError(f"a roster's repairs must number from 0 to {MAX_REPAIRS:,}")
        if not all(slot.agent and slot.place >= 1 for slot in self.withdrawn):
            raise InputError("a withdrawn shift needs an agent, and a place of 1 or more")

    def slots(self) -> dict[Slot, Duty]:
        """Every shift that is worked."""
        dates = self.period.dates
        slots = {
            Slot(agent, day, 1): self.duties[duty]
            for agent, row in zip(self.agents, self.grid.tolist(), strict=True)
            for day, duty in zip(dates, row, strict=True)
            if duty >= 0
        }
        for row, day, duty in self.doubles:
            slot = Slot(self.agents[row], dates[day], 2)
            while slot in slots:
                slot = slot._replace(place=slot.place + 1)
            slots[slot] = self.duties[duty]
        return slots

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
