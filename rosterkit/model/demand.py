"""Calls in each interval, and the agents required: in each interval, or on each shift."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY, date_of, moment_text
from rosterkit.model.errors import InputError
from rosterkit.model.goal import Goal
from rosterkit.model.limits import MAX_COST, MAX_REQUIRED
from rosterkit.model.period import Period


@dataclass(frozen=True, eq=False)
class Columns:
    """A table held as one array for each column."""

    def where(self, keep: Bools) -> Self:
        """The same table with only the rows to keep."""
        columns: dict[str, Any] = {}
        for name in (each.name for each in fields(self)):
            column = getattr(self, name)
            if isinstance(column, np.ndarray):
                columns[name] = column[keep]
            elif isinstance(column, Columns):
                columns[name] = column.where(keep)
            elif isinstance(column, Mapping):
                columns[name] = {key: part.where(keep) for key, part in column.items()}
        return replace(self, **columns)


class Dated(Columns):
    starts: Ints

    def span(self) -> Period:
        """From the date of the first row to the date of the last."""
        return Period(date_of(self.starts[0]), date_of(self.starts[-1]))

    def inside(self, period: Period) -> Bools:
        """Which rows start in the period."""
        return (self.starts >= period.start) & (self.starts < period.end)


@dataclass(frozen=True, eq=False)
class Series(Dated):
    """Rows of `interval` minutes that begin at the moments `starts`, in order, gaps allowed."""

    interval: int
    starts: Ints

    def __post_init__(self) -> None:
        if not 1 <= self.interval <= DAY:
            raise InputError(f"an interval of {self.interval} minutes is not from 1 minute to 24 h")
        if not len(self.starts):
            raise InputError("there are no intervals in the period: check the dates")
        if any(
            isinstance(column, np.ndarray) and column.shape != self.starts.shape
            for column in vars(self).values()
        ):
            raise InputError("every column must have one value for each interval")
        for name, part in getattr(self, "queues", {}).items():
            same = part.interval == self.interval and np.array_equal(part.starts, self.starts)
            if not name or part.queues or not same:
                raise InputError("every queue must have a name, and the same intervals as the rest")
        self.refuse(
            np.diff(self.starts, prepend=self.starts[0] - self.interval) < self.interval,
            f"it starts less than {self.interval} minutes after the row before: check --interval",
        )
        self.span()

    def refuse(self, wrong: Bools, reason: str) -> None:
        """Raise an error that names the first wrong row, if there is one."""
        if wrong.any():
            raise InputError(f"interval {moment_text(self.starts[wrong.argmax()])}: {reason}")


@dataclass(frozen=True, eq=False)
class Calls(Series):
    """Calls offered, with mean handle time and patience in seconds, NaN where unknown."""

    calls: Floats
    aht: Floats
    patience: Floats
    patience_is_estimate: bool = False
    """Worked out from an export's waits and abandons, so `--patience` should replace it."""
    queues: Mapping[str, "Calls"] = field(default_factory=dict)
    """Where they are kept apart. Each has these rows, and the other fields are of them pooled."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.refuse(~np.isfinite(self.calls) | (self.calls < 0), "calls must be 0 or more")
        for name, seconds in (("handle time", self.aht), ("patience", self.patience)):
            self.refuse((seconds <= 0) | np.isinf(seconds), f"{name} must be above 0 seconds")


@dataclass(frozen=True, eq=False)
class Service(Columns):
    """What `agents` on the phones give in each interval. `asa` is infinite under overload."""

    agents: Ints
    service_level: Floats
    p_wait: Floats
    abandon: Floats
    asa: Floats
    occupancy: Floats


@dataclass(frozen=True, eq=False)
class Demand(Series):
    """Agents required, after shrinkage. An interval with no row has no demand.

    `calls` and `service` have the same rows. `staff` sets them and `goal`. Rows may run on past
    the period to be rostered: the solvers use them to leave the next period a good start.
    """

    required: Ints
    calls: Calls | None = None
    goal: Goal | None = None
    service: Service | None = None
    short_cost: Floats | None = None
    over_cost: Floats | None = None
    """Of one agent too few, or too many, for the whole row. NaN where a row has none."""
    work: Floats | None = None
    """Set when the goal has a deadline: what arrives, in agents for the row. `required` is 0."""
    queues: Mapping[str, "Demand"] = field(default_factory=dict)
    """Where they are kept apart. Each has these rows, and `required` is then their sum."""

    def __post_init__(self) -> None:
        super().__post_init__()
        _validate_figures(self)
        deadline = self.goal.deadline if self.goal else None
        if (self.work is None) != (deadline is None) or (deadline and self.required.any()):
            raise InputError("deferred work must have both a deadline and `work`, and no agents")
        if self.work is not None and deadline is not None:
            wrong = ~((self.work >= 0) & (self.work <= MAX_REQUIRED))
            self.refuse(wrong, f"the work must be from 0 to {MAX_REQUIRED:,} agents")
            if deadline < 60 * self.interval:
                raise InputError(
                    f"a deadline of {deadline / 60:g} minutes is under the interval of "
                    f"{self.interval}: work waits for the next interval, so give more, such as 6h"
                )
        if self.queues and (self.required != sum(q.required for q in self.queues.values())).any():
            raise InputError("the required agents must be the sum of those of the queues")

    @staticmethod
    def of_queues(queues: Mapping[str, "Demand"]) -> "Demand":
        """They must have the same rows."""
        first = next(iter(queues.values()))
        required = np.sum([queue.required for queue in queues.values()], axis=0)
        return Demand(first.interval, first.starts, required, queues=dict(queues))

    @property
    def parts(self) -> Mapping[str, "Demand"]:
        """Its queues, or else itself under the name ""."""
        return self.queues or {"": self}

    @property
    def is_pooled(self) -> bool:
        """Whether `required` is all that it asks: one queue, with no span and no deadline."""
        elastic = self.goal is not None and (self.goal.over != "interval" or self.goal.deadline)
        return not (self.queues or elastic)


@dataclass(frozen=True, eq=False)
class ShiftDemand(Dated):
    """Agents required on a shift, or on any of a family. Only those on it count.

    `starts` are the midnights of the rows' dates, in order. The costs are as in `Demand`.
    """

    starts: Ints
    shift: NDArray[np.object_]
    """By row: a name."""
    required: Ints
    short_cost: Floats | None = None
    over_cost: Floats | None = None

    def __post_init__(self) -> None:
        if not len(self.starts):
            raise InputError("there are no rows of demand in the period: check the dates")
        if any(c is not None and c.shape != self.starts.shape for c in vars(self).values()):
            raise InputError("every column must have one value for each date and shift")
        earlier = np.diff(self.starts, prepend=self.starts[0]) < 0
        self.refuse(earlier | (self.starts % DAY > 0), "the rows must be dates, in order")
        self.refuse(self.shift == "", "it names no shift")
        again = np.ones(len(self.starts), dtype=bool)
        keys = zip(self.starts.tolist(), self.shift.tolist(), strict=True)
        again[list({key: row for row, key in enumerate(keys)}.values())] = False
        self.refuse(again, "it is given twice: keep one row")
        _validate_figures(self)
        self.span()

    def refuse(self, wrong: Bools, reason: str) -> None:
        if wrong.any():
            row = wrong.argmax()
            raise InputError(f"shift {self.shift[row]} on {date_of(self.starts[row])}: {reason}")


AnyDemand = Demand | ShiftDemand


def _validate_figures(demand: AnyDemand) -> None:
    demand.refuse(
        (demand.required < 0) | (demand.required > MAX_REQUIRED),
        f"required agents must be from 0 to the limit of {MAX_REQUIRED:,}",
    )
    for name, costs in (("short_cost", demand.short_cost), ("over_cost", demand.over_cost)):
        if costs is not None:
            wrong = (costs < 0) | (costs > MAX_COST)
            demand.refuse(wrong, f"{name} must be from 0 to {MAX_COST:,.0f}")
