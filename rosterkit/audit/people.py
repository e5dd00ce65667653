"""Rules about named people: leave, contract and skills."""

import numpy as np

from rosterkit.audit.findings import Findings, some
from rosterkit.audit.timeline import Timeline
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY, hours_text
from rosterkit.model.demand import Demand
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import Shift


def leave(line: Timeline, found: Findings, plan: Plan) -> None:
    """Nobody works on a date of their leave."""
    for agent, day in np.argwhere(line.works & line.on_leave[:, :-1]).tolist():
        if day in line.own:
            message = f"works on {line.day_text(day)} but is on leave: give the shift to another."
            found.broken("leave", agent, day, message)

    if strangers := dict.fromkeys(s.agent for s in plan.leave if s.agent not in line.row_of):
        found.note(
            f"The leave of {some(strangers)} was not judged: the roster has no such name. "
            "Check the spelling.",
            unjudged=["leave"],
        )


def note_nights_into_leave(line: Timeline, found: Findings) -> None:
    """The rule goes by the date on which a shift starts, but these hours are lost to leave."""
    agent, day = line.timed.agent, line.timed.day
    past = line.per_duty("end")[line.timed.duty] > DAY
    rows = np.flatnonzero(past & (day >= line.own.start) & line.absent[agent, day + 1])
    lost = line.ends[rows] - line.elapsed.real((day[rows] + 1) * DAY)
    if each := some(
        f"{line.agents[agent[row]]} works {hours_text(minutes)} of {line.day_text(day[row] + 1)}"
        for row, minutes in zip(rows.tolist(), lost.tolist(), strict=True)
    ):
        found.note(
            f"A night shift runs into a day of leave: {each}. Give an earlier shift, or the day "
            "off, on the eve of leave."
        )


def contract(line: Timeline, found: Findings, plan: Plan) -> None:
    """Each works no more than their own days a week, less leave, and only their own shifts."""
    _contract_days(line, found)
    if plan.team is None:
        return
    _contract_shifts(line, found)
    working = np.flatnonzero(line.works[:, line.own.start :].any(axis=1))
    if strangers := _strangers(line, working):
        found.note(
            f"No contract was judged for {some(strangers)}: the team has no such name. "
            "Add them to the team, or check the spelling.",
            unjudged=["contract"],
        )
    rostered = set(line.rostered)
    if absent := [member.agent for member in plan.team if member.agent not in rostered]:
        found.note(f"In the team but not in the roster: {some(absent)}.")


def note_unknown_skills(line: Timeline, found: Findings, plan: Plan, in_force: list[str]) -> None:
    """Strangers are given every skill, so that a violation is sure, and its absence is not."""
    queues = tuple(plan.demand.queues) if isinstance(plan.demand, Demand) else ()
    if all(member.serves(queues) == queues for member in plan.members):
        return
    agent, day = line.timed.agent, line.timed.day
    overnight = line.per_duty("end")[line.timed.duty] > DAY
    if strangers := _strangers(line, np.unique(agent[day + overnight >= line.own.start])):
        found.note(
            f"Cover by skill was not judged in full: it counts on {some(strangers)} for every "
            "queue, as the team does not give their skills.",
            unjudged={"coverage", "service", "deadline"}.intersection(in_force),
        )


def _strangers(line: Timeline, agents: Ints) -> list[str]:
    return [line.agents[row] for row in agents if line.agents[row] not in line.terms.members]


def _contract_days(line: Timeline, found: Findings) -> None:
    usual = line.rules.max_days
    days_of = {agent: member.max_days for agent, member in line.terms.members.items()}
    contracted = np.array([days_of.get(agent) or usual for agent in line.agents], dtype=np.int64)
    away = line.on_leave[:, :-1] & ~line.weekend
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


def _contract_shifts(line: Timeline, found: Findings) -> None:
    listed, members = line.listed, line.terms.members.values()
    shifts_of = {member.agent: member.shifts for member in members if member.shifts}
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
