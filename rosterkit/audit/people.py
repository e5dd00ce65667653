"""Rules about named people: leave and contract."""

import numpy as np

from rosterkit.audit.findings import Findings, some
from rosterkit.audit.listed import ShiftList
from rosterkit.audit.timeline import Timeline
from rosterkit.model.arrays import Bools
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import Shift


def _on_leave(line: Timeline, plan: Plan) -> Bools:
    row_of = {agent: row for row, agent in enumerate(line.agents)}
    away = np.zeros_like(line.works)
    for spell in plan.leave:
        if spell.agent in row_of:
            first, end = line.day_of(spell.first), line.day_of(spell.last) + 1
            away[row_of[spell.agent], max(0, first) : max(0, end)] = True
    return away


def leave(line: Timeline, found: Findings, plan: Plan) -> None:
    """Nobody works on a date of their leave."""
    for agent, day in np.argwhere(line.works & _on_leave(line, plan)).tolist():
        if day in line.own:
            message = f"works on {line.day_text(day)} but is on leave: give the shift to another."
            found.broken("leave", agent, day, message)

    known = {*line.agents, *(member.agent for member in plan.team or ())}
    if strangers := dict.fromkeys(s.agent for s in plan.leave if s.agent not in known):
        found.note(
            f"The leave of {some(strangers)} was not judged: the roster has no such name. "
            "Check the spelling.",
            unjudged=["leave"],
        )


def contract(line: Timeline, found: Findings, plan: Plan, listed: ShiftList) -> None:
    """Each works no more than their own days a week, less leave, and only their own shifts."""
    _contract_days(line, found, plan)
    if plan.team is None:
        return
    _contract_shifts(line, found, plan, listed)
    members = {member.agent for member in plan.team}
    working = np.flatnonzero(line.works[:, line.own.start :].any(axis=1))
    if strangers := [line.agents[row] for row in working if line.agents[row] not in members]:
        found.note(
            f"No contract was judged for {some(strangers)}: the team has no such name. "
            "Add them to the team, or check the spelling.",
            unjudged=["contract"],
        )
    rostered = set(line.agents)
    if absent := [member.agent for member in plan.team if member.agent not in rostered]:
        found.note(f"In the team but not in the roster: {some(absent)}.")


def _contract_days(line: Timeline, found: Findings, plan: Plan) -> None:
    usual = line.rules.max_days
    days_of = {member.agent: member.max_days for member in plan.team or ()}
    contracted = np.array([days_of.get(agent) or usual for agent in line.agents], dtype=np.int64)
    away = _on_leave(line, plan) & ~line.weekend
    taken = line.by_week(away).sum(axis=2)
    allowed = np.maximum(0, contracted[:, None] - taken)
    # One fault is one violation: `leave` reports work on a day of leave, and S1 the usual limit.
    for agent, week, days, day in line.weeks_over(line.works & ~away, allowed):
        if allowed[agent, week] != usual:
            leave_days = taken[agent, week]
            besides = f" besides {counted(leave_days, 'weekday')} of leave" if leave_days else ""
            message = (
                f"works {counted(days, 'day')}{besides} in the week of {line.day_text(7 * week)}, "
                f"on a contract of {counted(contracted[agent], 'day')}: give "
                f"{counted(days - allowed[agent, week], 'more day')} off."
            )
            found.broken("contract", agent, day, message)


def _contract_shifts(line: Timeline, found: Findings, plan: Plan, listed: ShiftList) -> None:
    shifts_of = {member.agent: member.shifts for member in plan.team or () if member.shifts}
    names_for = [listed.names_for(duty) for duty in line.duties] if shifts_of else []
    shifts = line.shifts.where(line.shifts.day >= line.own.start)
    edges = np.searchsorted(shifts.agent, np.arange(len(line.agents) + 1))
    unsure: dict[str, None] = {}
    vague: dict[str, None] = {}
    for agent, name in enumerate(line.agents):
        allowed = shifts_of.get(name)
        if allowed is None:
            continue
        for row in range(edges[agent], edges[agent + 1]):
            duty, label = line.duties[shifts.duty[row]], line.labels[shifts.duty[row]]
            if not names_for[shifts.duty[row]].isdisjoint(allowed):
                continue
            if isinstance(duty, Shift):
                if not duty.name and any(not listed.named(c) and ":" not in c for c in allowed):
                    unsure[name] = None
                    continue
            elif any(member.label in allowed for member in listed.named(duty)):
                vague[name] = None
                continue
            message = (
                f"works {label} on {line.day_text(shifts.day[row])}, but the contract allows "
                f"only {some(allowed)}: change the shift."
            )
            found.broken("contract", agent, shifts.day[row], message)
    if vague:
        found.note(
            f"The allowed shifts of {some(vague)} were not judged: the roster names a family, of "
            "which the team allows only some starts.",
            unjudged=["contract"],
        )
    if unsure:
        found.note(
            f"The allowed shifts of {some(unsure)} were not judged: the team gives names and the "
            "roster gives times. Link them with --shifts.",
            unjudged=["contract"],
        )
