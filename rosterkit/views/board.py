"""An audited plan, arranged as every view draws it."""

import colorsys
from collections import defaultdict
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from rosterkit.audit.requests import refusals
from rosterkit.audit.run import is_dealt, roster_of, timeline_of
from rosterkit.audit.timeline import Worked
from rosterkit.audit.workload import fte_of
from rosterkit.formats.write import breaks_text
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import WEEKDAYS
from rosterkit.model.plan import Plan
from rosterkit.model.results import Audit, Refusal, Solution, Violation
from rosterkit.model.roster import OFF, Duty, Roster, Slot, duty_label
from rosterkit.model.shifts import Shift, span_text
from rosterkit.views.balance import Balance, balance_of
from rosterkit.views.days import kind_of, label_of
from rosterkit.views.summary import contract_mix
from rosterkit.views.tallies import DayTable, Tally, tallies_of

if TYPE_CHECKING:
    from rosterkit.views.queues import Queues

NIGHT_COLOUR = "3B4178"
Cell = tuple[int, int]
"""A row and a day of the roster's grid."""


class Board:
    """With `agent`, it holds that person's row and violations, and nothing of anyone else.

    `solution` is the plan's, unless the roster was edited after it was solved.
    """

    def __init__(self, plan: Plan, audit: Audit, solution: Solution | None, agent: str | None):
        self.plan, self.audit, self.agent = plan, audit, agent
        solution = None if agent else solution
        self.costed = solution if solution and "cost" in solution else None
        self.mix = contract_mix(plan, solution)
        self.roster = roster_of(plan).over(plan.dates)
        if agent is not None:
            self.roster = _only(self.roster, agent)
            own = [v for v in audit["violations"] if v["agent"] == agent]
            self.audit = {**audit, "valid": not own, "violations": own, "notes": []}
        self.dates = plan.dates.dates
        self.weekend = [plan.rules.is_weekend(day) for day in self.dates]
        self.labels = [label_of(day, plan) for day in self.dates]
        """The name of each holiday or make-up working day."""
        self.kinds = [kind_of(day, plan) for day in self.dates]
        self.worked = Worked.of(self.roster)
        self.doubles: dict[Cell, list[int]] = defaultdict(list)
        for row, day, duty in self.roster.doubles:
            self.doubles[row, day].append(duty)

    @cached_property
    def marks(self) -> dict[Cell, list[Violation]]:
        row_of = {agent: row for row, agent in enumerate(self.roster.agents)}
        day_of = {day.isoformat(): number for number, day in enumerate(self.dates)}
        marks = defaultdict(list)
        for violation in self.audit["violations"]:
            if violation["agent"] in row_of:
                marks[row_of[violation["agent"]], day_of[violation["date"]]].append(violation)
        return dict(marks)

    @cached_property
    def balance(self) -> Balance | None:
        """Cover against need. None for one agent, or where no shift has times."""
        if self.agent is not None or (self.used and all(isinstance(d, str) for d in self.used)):
            return None
        return self.queues.balance if self.queues else balance_of(self.plan)

    @cached_property
    def queues(self) -> "Queues | None":
        """None where the demand is pooled, or no shift has times."""
        if not is_dealt(self.plan) or (self.used and all(isinstance(d, str) for d in self.used)):
            return None
        from rosterkit.views.queues import Queues

        return Queues(self.plan, self.audit, self.roster)

    @cached_property
    def queue_tables(self) -> list[DayTable]:
        """Empty for one agent."""
        return list(self.queues.tables()) if self.queues and self.agent is None else []

    @cached_property
    def tallies(self) -> dict[str, dict[int, Tally]]:
        """Empty for one agent, and unless the demand is by shift."""
        return {} if self.agent else tallies_of(self.plan)

    @cached_property
    def fte(self) -> float | None:
        """None for one agent, or where a shift has no times."""
        return None if self.agent else fte_of(timeline_of(self.plan), self.plan.shifts)

    @cached_property
    def contracts(self) -> dict[str, str]:
        """The contract of each agent who has one, in the roster's order."""
        signed = {member.agent: member.contract for member in self.plan.team or ()}
        return {agent: signed[agent] for agent in self.roster.agents if signed.get(agent)}

    @cached_property
    def refused(self) -> list[Refusal]:
        asked = [request for request in self.plan.requests if self.agent in (None, request.agent)]
        return refusals(timeline_of(self.plan), asked) if asked else []

    @cached_property
    def used(self) -> list[Duty]:
        """The duties that somebody works, earliest first."""
        duties = {self.roster.duties[n] for n in np.flatnonzero(np.bincount(self.worked.duty))}
        return sorted(duties, key=_order)

    @cached_property
    def colours(self) -> list[str]:
        """For each duty, `RRGGBB`: from yellow for the earliest start to violet for the latest."""
        tones = list(dict.fromkeys(_tone(duty) for duty in self.used if not is_night(duty)))
        colour_of = {}
        for rank, tone in enumerate(tones):
            hue = 0.13 + 0.64 * rank / max(1, len(tones) - 1)
            parts = colorsys.hls_to_rgb(hue, 0.86, 0.62)
            colour_of[tone] = "".join(f"{round(255 * part):02X}" for part in parts)
        return [
            NIGHT_COLOUR if is_night(duty) else colour_of.get(_tone(duty), "FFFFFF")
            for duty in self.roster.duties
        ]

    @cached_property
    def works(self) -> Ints:
        """1 where an agent works on a day, else 0."""
        works = np.zeros(self.roster.grid.shape, dtype=np.int8)
        works[self.worked.agent, self.worked.day] = 1
        return works

    def diary(self) -> list[tuple[str, Duty, str]]:
        """Each shift with its date and that day's queues in words, for a board of one agent."""
        return [
            (
                f"{WEEKDAYS[day.weekday()].title()} {day}",
                duty,
                self.queues.turns_text(agent, day) if self.queues and place == 1 else "",
            )
            for (agent, day, place), duty in sorted(self.roster.slots().items())
        ]

    def weeks(self) -> list[range]:
        """The days of each week, of which the first and the last may be cut short."""
        first = self.plan.rules.first_weekday
        starts = [n for n, day in enumerate(self.dates) if n == 0 or day.weekday() == first]
        return [range(a, b) for a, b in zip(starts, [*starts[1:], len(self.dates)], strict=True)]

    def shares(self) -> dict[str, Ints]:
        """What each agent works over the period. A weekend counts if any day of it is worked."""
        agent, duty, agents = self.worked.agent, self.worked.duty, len(self.roster.agents)
        first = self.plan.rules.weekend[0]
        weekend_of = np.array([(day.toordinal() - 1 - first) // 7 for day in self.dates])
        weekends = np.zeros(agents, dtype=np.int64)
        for weekend in np.unique(weekend_of):
            weekends += self.works[:, (weekend_of == weekend) & self.weekend].any(axis=1)
        shares = {"Days": self.works.sum(axis=1), "Weekends": weekends}
        shares["Weekend days"] = self.works[:, self.weekend].sum(axis=1)
        if any(holidays := [kind == "holiday" for kind in self.kinds]):
            shares["Holidays"] = self.works[:, holidays].sum(axis=1)
        if any(isinstance(d, Shift) for d in self.used):
            for name, kind in (("Late shifts", "late"), ("Nights", "night")):
                of_kind = [isinstance(d, Shift) and getattr(d, kind) for d in self.roster.duties]
                shares[name] = np.bincount(agent[np.array(of_kind)[duty]], minlength=agents)
        return shares


def withdrawn_from(plan: Plan) -> set[Slot]:
    """Where repairs may have taken a shift away. Early plans have only the last one's changes."""
    changes = plan.solution.get("changes", []) if plan.solution else []
    changed = {Slot(change["agent"], date.fromisoformat(change["date"]), 1) for change in changes}
    return changed.union(plan.roster.withdrawn if plan.roster else ())


def particulars(duty: Duty) -> str:
    """`08:00-16:30, breaks 10:00-10:15, 12:00-12:30`, or nothing for a bare code."""
    if isinstance(duty, str):
        return ""
    times, breaks = span_text((duty.start, duty.end)), breaks_text(duty).replace(";", ", ")
    return f"{times}, break{'s' * (',' in breaks)} {breaks}" if breaks else times


def is_night(duty: Duty) -> bool:
    return isinstance(duty, Shift) and duty.night


def _tone(duty: Duty) -> int | str:
    return duty.start if isinstance(duty, Shift) else duty


def _order(duty: Duty) -> tuple[bool, int, str, str]:
    start = duty.start if isinstance(duty, Shift) else 0
    return isinstance(duty, str), start, duty_label(duty), repr(duty)


def _only(roster: Roster, agent: str) -> Roster:
    if agent not in roster.agents:  # A repair has taken them out.
        idle = np.full((1, len(roster.period)), OFF, dtype=np.int32)
        return replace(roster, agents=(agent,), grid=idle, doubles=())
    row = roster.agents.index(agent)
    doubles = tuple((0, day, duty) for who, day, duty in roster.doubles if who == row)
    return replace(roster, agents=(agent,), grid=roster.grid[[row]], doubles=doubles)
