"""The one document that flows down the pipe."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from rosterkit.model.clock import DAY
from rosterkit.model.demand import AnyDemand, Series, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import BacktestRow, Forecast, MonthBound
from rosterkit.model.holidays import Holidays
from rosterkit.model.period import Period
from rosterkit.model.results import Audit, Bound, ComparisonRow, Simulation, Solution
from rosterkit.model.roster import Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift, validate_shift_list
from rosterkit.model.team import Contract, Leave, Member, Request

ROUTINGS = ("dealt", "shared")


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """A problem and whatever has been worked out from it so far."""

    period: Period | None = None
    """The dates asked for. See `dates` for the default."""
    timezone: str | None = None
    holidays: Holidays | None = None
    demand: AnyDemand | None = None
    shifts: tuple[Shift, ...] | None = None
    rules: Rules = field(default_factory=Rules)
    previous: Roster | None = None
    team: tuple[Member, ...] | None = None
    leave: tuple[Leave, ...] = ()
    requests: tuple[Request, ...] = ()
    contracts: tuple[Contract, ...] = ()
    routing: str = "dealt"
    """Or shared: how several queues get their agents."""
    roster: Roster | None = None

    forecast: Forecast | None = None
    backtest: list[BacktestRow] | None = None
    bound: Bound | None = None
    months: list[MonthBound] | None = None
    solution: Solution | None = None
    audit: Audit | None = None
    comparison: list[ComparisonRow] | None = None
    simulation: Simulation | None = None
    extra: Mapping[str, Any] = field(default_factory=dict)
    """Keys that this version does not know, kept for whoever wrote them."""

    def __post_init__(self) -> None:
        if self.shifts is not None:
            validate_shift_list(self.shifts)
        if self.routing not in ROUTINGS:
            raise InputError(f"--routing is {self.routing}: it must be dealt or shared")
        if len({contract.name for contract in self.contracts}) < len(self.contracts):
            raise InputError("every contract must have a name of its own")
        if self.rules.holidays is not self.holidays:
            object.__setattr__(self, "rules", replace(self.rules, holidays=self.holidays))

    @property
    def holiday_dates(self) -> frozenset[date]:
        """Empty when there are none. Some may lie outside the period."""
        return frozenset(self.holidays.names if self.holidays else ())

    @property
    def members(self) -> tuple[Member, ...]:
        """The team, with the terms of their contracts filled in."""
        contracts = {contract.name: contract for contract in self.contracts}
        return tuple(
            contracts[member.contract].signed_by(member) if member.contract in contracts else member
            for member in self.team or ()
        )

    @property
    def dates(self) -> Period:
        """The period asked for, else all the dates of the demand and the roster."""
        if self.period is not None:
            return self.period
        if self.demand is None:
            if self.roster is None:
                raise InputError("the plan has neither demand nor a roster: start it with staff")
            return self.roster.period
        if self.roster is None:
            return default_period(self.demand, self.rules)
        return self.roster.period.spanning(self.demand.span())


def default_period(series: Series | ShiftDemand, rules: Rules) -> Period:
    """The dates of the rows, run on to the end of the week if none of them is at a weekend."""
    span = series.span()
    weekdays = (series.starts // DAY - 1) % 7
    if np.isin(weekdays, rules.weekend).any():
        return span
    return Period(span.first, rules.week_of(span.last) + timedelta(6))
