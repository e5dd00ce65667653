"""Named people: their contracts, their leave and their requests."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from rosterkit.model.clock import DAY, WEEKDAYS
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_COST
from rosterkit.model.rules import PERSONAL, Rules
from rosterkit.model.shifts import Span, span_text


@dataclass(frozen=True)
class Member:
    """No `max_days` means the rules' own, and no `shifts` means any."""

    agent: str
    max_days: int | None = None
    shifts: tuple[str, ...] = ()
    prefers: tuple[str, ...] = ()
    contract: str = ""
    limits: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Fields of `Rules` that replace everyone's for this person."""
    skills: tuple[str, ...] = ()
    """The queues that they can serve. None means all."""

    def __post_init__(self) -> None:
        if not self.agent:
            raise InputError("every member of the team needs a name")
        _validate_terms(self.agent, self.max_days, self.limits)

    def serves(self, queues: Iterable[str]) -> tuple[str, ...]:
        """Those of these queues that they can, whatever the case. Anyone can serve ""."""
        skills = {"", *map(str.casefold, self.skills)}
        return tuple(name for name in queues if not self.skills or name.casefold() in skills)

    def rules(self, shared: Rules) -> Rules:
        """Those that they work under. Their own days can shorten S1's week, but not lengthen it."""
        return replace(shared, max_days=min(self.max_days or 7, shared.max_days), **self.limits)


@dataclass(frozen=True)
class Contract:
    """Terms on which people may be hired. `cost` is for one of them over the period."""

    name: str
    cost: float
    min_agents: int = 0
    max_agents: int | None = None
    max_days: int | None = None
    shifts: tuple[str, ...] = ()
    limits: Mapping[str, Any] = field(default_factory=dict, hash=False)
    skills: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.name:
            raise InputError("every contract needs a name")
        who = f"the contract {self.name}"
        if not 0 <= self.cost <= MAX_COST:
            raise InputError(f"{who} costs {self.cost}: give 0 to {MAX_COST:,.0f}")
        most = self.min_agents if self.max_agents is None else self.max_agents
        if not 0 <= self.min_agents <= most:
            raise InputError(f"{who} must have min_agents from 0 up to its max_agents")
        _validate_terms(who, self.max_days, self.limits)

    def signed_by(self, member: Member) -> Member:
        """With this contract's terms wherever they have none of their own."""
        return replace(
            member,
            contract=self.name,
            max_days=member.max_days or self.max_days,
            shifts=member.shifts or self.shifts,
            limits={**self.limits, **member.limits},
            skills=member.skills or self.skills,
        )


def _validate_terms(who: str, max_days: int | None, limits: Mapping[str, Any]) -> None:
    if max_days is not None and not 1 <= max_days <= 7:
        raise InputError(f"{who} has max_days {max_days}: give 1 to 7")
    if unknown := limits.keys() - PERSONAL.values():
        known = ", ".join(PERSONAL.values())
        raise InputError(f"{who} has the limit {min(unknown)}: give any of {known}")
    try:
        if limits:
            Rules(**limits)
    except InputError as error:
        raise InputError(f"{who}: {error}") from None


@dataclass(frozen=True)
class Leave:
    """Dates on which an agent does not work, both included."""

    agent: str
    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise InputError(
                f"{self.agent}'s leave ends on {self.last}, before it starts on {self.first}"
            )


@dataclass(frozen=True)
class Request:
    """To work or to be off: on a date, or on a weekday of every week, with Monday as 0."""

    agent: str
    day: date | int
    want: str
    """Either work or off."""
    shift: str = ""
    """A shift or a family, if it is about that alone."""
    hours: Span | None = None
    """Minutes from the day's midnight, if it is about those alone. The end may pass 1440."""
    weight: float | None = 1.0
    """What it costs to refuse. None is a request that must be granted."""

    def __post_init__(self) -> None:
        start, end = self.hours or (0, DAY)
        allowed = {
            "a name": bool(self.agent),
            "a date or a day of the week": isinstance(self.day, date) or self.day in range(7),
            "work or off as what is wanted": self.want in ("work", "off"),
            "a shift or times, not both": not (self.shift and self.hours),
            "times that last up to 24 h": 0 <= start < DAY and start < end <= start + DAY,
            f"a weight from 0 to {MAX_COST:,.0f}, or must": 0 <= (self.weight or 0) <= MAX_COST,
        }
        for wanted, holds in allowed.items():
            if not holds:
                raise InputError(f"the request of {self.agent or 'nobody'} needs {wanted}")

    def falls_on(self, day: date) -> bool:
        return self.day in (day, day.weekday())

    def __str__(self) -> str:
        """`to work E on 2027-03-03`, `to be off 09:00-12:00 every Wed`."""
        verb = "to work" if self.want == "work" else "not to work" if self.shift else "to be off"
        what = self.shift or (span_text(self.hours) if self.hours else "")
        day = self.day
        when = f"on {day}" if isinstance(day, date) else f"every {WEEKDAYS[day].title()}"
        return " ".join(filter(None, [verb, what, when]))
