"""A dealing, arranged as every view draws it: by queue, by day and by person."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rosterkit.audit.backlog import Backlog
from rosterkit.audit.dealing import Dealing, deal, extremes
from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.clock import DAY, hours_text, midnight
from rosterkit.model.plan import Plan
from rosterkit.model.results import Audit
from rosterkit.model.roster import Roster
from rosterkit.model.shifts import Shift, span_text
from rosterkit.views.balance import Balance, balance_of, balance_within
from rosterkit.views.levels import level_text, target_text
from rosterkit.views.summary import figure
from rosterkit.views.tallies import DayTable, Entry, Reading, Tally

TOTALS = ("Queue", "People", "Required h", "Dealt h", "Short h", "Service", "Target")


class Turn(NamedTuple):
    """On one queue from a moment to another, but for any breaks. `minutes` are without them."""

    start: int
    end: int
    queue: str
    minutes: int


class Totals(NamedTuple):
    """A queue's period, in agent-hours. Deferred work requires what falls due, and may be late."""

    queue: str
    people: int
    required: float
    dealt: float
    short: float
    service_level: float | None
    aim: str

    def texts(self) -> list[str]:
        """Under the `headings`."""
        level = "" if self.service_level is None else f"{self.service_level:.1%}"
        short = figure(max(self.short, 0.01)) if self.short else "0"
        hours = f"{self.required:,.0f}", f"{self.dealt:,.0f}", short
        return [self.queue, f"{self.people:,}", *hours, level, self.aim]


class Queues:
    """What is said of people is said only of those in `roster`."""

    def __init__(self, plan: Plan, audit: Audit, roster: Roster):
        self._plan, self._audit, self._roster = plan, audit, roster
        self._dealing = deal(plan)
        self._staffing = staffing = self._dealing.staffing
        self.names, self.is_shared = staffing.names, self._dealing.is_shared
        self.counted = "with the skill" if self.is_shared else "dealt to the queue"
        """The agents who make up a queue's cover."""
        self.headings = TOTALS if not self.is_shared else (*TOTALS[:3], "Skilled h", *TOTALS[4:])
        self._day_of_row = (staffing.cover.demand.starts - plan.dates.start) // DAY

    @cached_property
    def _extremes(self) -> tuple[Dealing, Dealing]:
        return extremes(self._plan, self._dealing)

    @cached_property
    def balance(self) -> Balance:
        """Of the whole centre, where a spare agent does not make up for another skill."""
        least, most = (d.staffing.by_minute(d.lacking.sum(axis=1)) for d in self._extremes)
        return balance_of(self._plan, (least, most) if self._staffing.cover.demand.queues else None)

    @cached_property
    def balances(self) -> dict[str, Balance]:
        """Of each live queue, where they are kept apart."""
        cover, balances = self._staffing.cover, {}
        fixed = cover.least == cover.most
        for number, (name, queue) in enumerate(cover.demand.queues.items()):
            if queue.work is None:
                heads = self._dealing.agents[name]
                least, most = (dealing.agents[name] for dealing in self._extremes)
                skilled = self._extremes[1].staffing
                could = skilled.by_minute(skilled.skilled[:, number])
                least = np.where(fixed, heads, np.minimum(least, heads))
                most = np.where(fixed, heads, np.where(most < queue.required[:, None], most, could))
                # The formulas are for a queue that has its agents to itself.
                alone = replace(queue, calls=None) if self.is_shared else queue
                own = replace(cover, demand=alone, heads=heads, least=least, most=most)
                balances[name] = balance_within(self._plan.dates, own)
        return balances

    @cached_property
    def backlogs(self) -> dict[str, Backlog]:
        """Of each deferred queue, as all who may be at work would leave it."""
        return {self.names[q]: backlog for q, backlog in self._extremes[1].backlogs.items()}

    def backlog_by_day(self, name: str) -> dict[str, Floats]:
        """Agent-hours. The backlog before a day, and what arrives, is the sum of the rest."""
        backlog, days = self.backlogs[name], len(self._plan.dates)
        arrived, done, late, unjudged = (
            np.bincount(self._day_of_row, by_row, days) / 60
            for by_row in (backlog.arrived, backlog.done, backlog.late, backlog.unjudged)
        )
        carried = backlog.carried_in / 60 + (arrived - done - late - unjudged).cumsum()
        figures = {"arrived": arrived, "done": done, "late": late, "not judged": unjudged}
        if not unjudged.any():
            del figures["not judged"]
        return figures | {"carried": carried.clip(min=0)}

    @cached_property
    def totals(self) -> list[Totals]:
        staffing, totals = self._staffing, []
        for number, name in enumerate(self.names if staffing.cover.demand.queues else ()):
            level = None
            if backlog := self.backlogs.get(name):
                required, short = float(backlog.work.owed.sum()), float(backlog.late.sum())
            elif name not in self.balances:  # Shared work is judged by its days' levels alone.
                continue
            else:
                balance = self.balances[name]
                required, short = float(balance.need.sum()), balance.short_minutes
                level = balance.service_level()
            goal, aim = staffing.queues[number].goal, ""
            if goal and goal.deadline:
                aim = f"done within {hours_text(round(goal.deadline / 60))}"
            elif goal:
                aim = target_text(goal)
            people = sum(name in skills for skills in self.skills.values())
            minutes = required, staffing.minutes @ self._dealing.counts[:, number], short
            required, dealt, short = (float(each) / 60 for each in minutes)
            totals.append(Totals(name, people, required, dealt, short, level, aim))
        return totals

    def tables(self) -> Iterator[DayTable]:
        if self.balances:
            yield DayTable(
                "Cover / need, by queue",
                f"Agents {self.counted} / required, at the tightest minute of the day.",
                [(name, _tightest(balance)) for name, balance in self.balances.items()],
            )
        if levels := self._audit.get("levels"):
            rows: dict[tuple[str, str], dict[int, Entry]] = defaultdict(dict)
            for level in levels:
                day = (date.fromisoformat(level["date"]) - self._plan.dates.first).days
                reading = Reading(
                    level_text(level).replace("%", "").strip("!"), level.get("met") is False
                )
                rows[level["queue"], level["over"]][day] = reading
            weekly = any(over == "week" for _, over in rows)
            yield DayTable(
                "Service level by day",
                f"Per cent, {'simulated' if self.is_shared else 'weighted by calls'}."
                + " A week's is under its first date." * weekly,
                [
                    (", ".join(filter(None, [name, over * (over == "week" or not name)])), row)
                    for (name, over), row in rows.items()
                ],
            )
        for name, backlog in self.backlogs.items():
            figures = self.backlog_by_day(name)
            yield DayTable(
                f"Backlog{name and f' of {name}'}",
                f"Agent-hours. {figure(backlog.carried_in / 60)} came into the period, and "
                f"{figure(figures['carried'][-1])} are carried out of it. Each day's is carried "
                "overnight; late work is not.",
                [(label, _readings(by_day, label == "late")) for label, by_day in figures.items()],
            )

    @cached_property
    def skills(self) -> dict[str, list[str]]:
        """By agent. Empty unless queues are kept apart."""
        staffing = self._staffing
        able = [[self.names[q] for q in np.flatnonzero(group)] for group in staffing.skills]
        group_of = dict(zip(staffing.agents, staffing.group.tolist(), strict=True))
        shown = self._roster.agents if staffing.cover.demand.queues else ()
        return {agent: able[group_of[agent]] for agent in shown if agent in group_of}

    @cached_property
    def turns(self) -> dict[tuple[str, date], list[Turn]]:
        """By agent and the date of their shift."""
        staffing, (stints, queues) = self._staffing, self._dealing.turns
        begun: dict[str, dict[date, int]] = defaultdict(dict)
        for (agent, day, _), duty in self._roster.slots().items():
            if isinstance(duty, Shift) and agent in self.skills and not self.is_shared:
                start = midnight(day) + duty.start
                begun[agent][day] = min(start, begun[agent].get(day, start))
        ends, so_far = staffing.starts + staffing.minutes, np.append(0, staffing.minutes.cumsum())
        columns: tuple[Ints, ...] = (
            stints.agent,
            staffing.starts[stints.first],
            ends[stints.stop - 1],
            queues,
            so_far[stints.stop] - so_far[stints.first],
        )
        turns: dict[tuple[str, date], list[Turn]] = defaultdict(list)
        for row, start, end, queue, minutes in np.column_stack(columns).tolist():
            agent, name = staffing.agents[row], self.names[queue]
            days = (date.fromordinal(start // DAY - back) for back in (0, 1))
            if on := next((d for d in days if begun[agent].get(d, end) <= start), None):
                own = turns[agent, on]
                if own and own[-1].queue == name:
                    own[-1] = Turn(own[-1].start, end, name, own[-1].minutes + minutes)
                else:
                    own.append(Turn(start, end, name, minutes))
        return dict(turns)

    @cached_property
    def hours(self) -> dict[str, dict[str, float]]:
        """By agent, and then by each of their skills."""
        hours = {agent: dict.fromkeys(skills, 0.0) for agent, skills in self.skills.items()}
        for (agent, _), turns in self.turns.items():
            for turn in turns:
                hours[agent][turn.queue] += turn.minutes / 60
        return hours

    def turns_text(self, agent: str, day: date) -> str:
        """`08:00-12:00 French, 12:00-16:30 mail`."""
        turns = self.turns.get((agent, day), ())
        return ", ".join(f"{span_text((turn.start, turn.end))} {turn.queue}" for turn in turns)

    def hours_text(self, agent: str) -> str:
        """`French 80 h, mail 0 h`."""
        each = (f"{name} {figure(hours)} h" for name, hours in self.hours[agent].items())
        return (
            ", ".join(self.skills[agent] if self.is_shared else each) or "no skill for these queues"
        )


def _tightest(balance: Balance) -> dict[int, Entry]:
    """A minute that is short comes before one that is not judged, and that before the others."""
    tallies: dict[int, Entry] = {}
    for day in np.flatnonzero(balance.need.any(axis=1)).tolist():
        need, spare = balance.need[day], balance.spare[day]
        minute = np.lexsort((-need, np.nan_to_num(spare, nan=-0.5), need == 0))[0]
        left = None if np.isnan(spare[minute]) else int(spare[minute])
        tallies[day] = Tally(int(need[minute]) + (left or 0), int(need[minute]), left)
    return tallies


def _readings(hours: Floats, faults: bool) -> dict[int, Entry]:
    """Work that is late never shows as none."""
    return {
        day: Reading(f"{max(value, 0.1 * faults):.{int(value < 99.95)}f}", faults)
        for day, value in enumerate(hours.tolist())
        if value > 1e-6
    }
