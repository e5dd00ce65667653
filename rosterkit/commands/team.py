"""Whom `assign` rosters, and whether their contracts and leave make sense."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from rosterkit.commands.names import require_known, require_known_names, require_served
from rosterkit.commands.solving import agent_names
from rosterkit.formats.text import quoted, some
from rosterkit.model.clock import hours_text
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, counted
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF, Roster, validate_roster_size
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import shifts_by_name
from rosterkit.model.team import Contract, Member
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import NEW
from rosterkit.solve.search.fewest import who_stays


def team_of(
    plan: Plan, headcount: int | None, keep: Roster | None, deadline: Deadline, note: Note
) -> list[Member]:
    """The plan must have its period and shifts."""
    if headcount is not None:
        if headcount < 1:
            raise InputError(f"--headcount is {headcount}: give 1 or more")
        validate_roster_size(headcount, len(plan.dates))
        team = [Member(name) for name in _names_for(plan, headcount, keep, deadline)]
    elif plan.team is not None:
        team = list(plan.members)
    elif keep is not None:
        team = [Member(name) for name in keep.agents]
        several = isinstance(plan.demand, Demand) and len(plan.demand.queues) > 1
        note(
            "No --team given: everyone in the roster to keep is taken for a full-timer who may "
            f"work any shift{' and has every skill' * several}."
        )
    else:
        raise InputError("there is nobody to roster: give --team, --headcount or --keep")
    names = {member.agent for member in team}
    if not team or len(names) < len(team):
        raise InputError("the team must list one person or more, and each of them once")
    validate_roster_size(len(team), len(plan.dates))

    known = names | set(keep.agents if keep else ())
    for spell in plan.leave:
        require_known(spell.agent, known, "the leave names", "the team")
    for request in plan.requests:
        require_known(request.agent, known, "the requests name", "the team")
    _check_contracts(plan, team, note)
    require_known_names(replace(plan, leave=(), requests=()))
    require_served(replace(plan, contracts=(), team=tuple(team)))
    return team


def _names_for(
    plan: Plan, headcount: int, keep: Roster | None, deadline: Deadline
) -> tuple[str, ...]:
    """Known agents come before new ones. Of too many, those stay who are most needed."""
    first, roster = plan.dates.first, keep or plan.previous
    if roster is None:
        return agent_names((), np.full(headcount, NEW))
    bound = np.zeros(len(roster.agents), dtype=bool)
    if plan.rules.is_weekend(first):
        eve = first - timedelta(1)
        bound = roster.over(Period(eve, eve)).grid[:, 0] > OFF
    if keep is None and not plan.leave and headcount < len(roster.agents):
        bound |= np.isin(roster.agents, who_stays(plan, headcount, deadline))
    stay = np.sort(np.argsort(~bound, kind="stable")[:headcount])
    return agent_names(roster.agents, np.append(stay, np.full(headcount - len(stay), NEW)))


def _check_contracts(plan: Plan, team: list[Member], note: Note) -> None:
    rules = plan.rules
    shifts = plan.shifts or ()
    named = shifts_by_name(shifts)

    def members(names: tuple[str, ...]) -> set[int]:
        return {index for name in names for index in named[name]}

    for member in team:
        who = quoted(member.agent)
        for label in member.shifts:
            require_known(label, named, f"the team allows {who} the shift", "the shift list")
        for label in member.prefers:
            require_known(label, named, f"the team says that {who} prefers", "the shift list")
        # Someone who asks for a shorter week than the usual means it for the full-timers too.
        if (member.max_days or 0) > max(rules.max_days, Rules().max_days):
            raise InputError(
                f"{who} has max_days {member.max_days}, but the rules allow "
                f"{counted(rules.max_days, 'day')} a week: lower it, or give --max-days "
                f"{member.max_days}"
            )
        most = member.rules(rules).max_week_minutes
        if (
            most
            and member.shifts
            and all(shifts[n].paid_minutes > most for n in members(member.shifts))
        ):
            raise InputError(
                f"{who} could never work, as each of their shifts is longer than --max-hours "
                f"{hours_text(most)}: allow a shorter one"
            )
    if capped := [m.agent for m in team if (m.max_days or 0) > rules.max_days]:
        note(f"--max-days {rules.max_days} shortens the week of {some(capped)}.")
    if vain := [
        m.agent
        for m in team
        if m.shifts and any(members(m.shifts).isdisjoint(named[name]) for name in m.prefers)
    ]:
        note(f"A preferred shift is not among the allowed ones, and is ignored, for {some(vain)}.")


def carried_team(
    team: tuple[Member, ...] | None,
    previous: Roster,
    signed: Mapping[str, str],
    contracts: Sequence[Contract],
    note: Note,
) -> tuple[Member, ...] | None:
    """For a new mix: the team, with the contracts that the previous roster's file has `signed`."""
    offered = {contract.name for contract in contracts}
    held = {agent: signed[agent] for agent in previous.agents if agent in signed}
    if gone := [name for name in dict.fromkeys(held.values()) if name not in offered]:
        note(
            f"The previous roster has agents on {some(gone)}, which the contracts no longer list, "
            "so they get others. To keep them as they were, add it to --contracts."
        )
    members = {member.agent: member for member in team or ()}
    members |= {
        agent: Member(agent, contract=name) for agent, name in held.items() if name in offered
    }
    known = {*held, *(agent for agent, member in members.items() if member.contract in offered)}
    skills = {frozenset(map(str.casefold, contract.skills)) for contract in contracts}
    if len(skills) > 1 and (unknown := [agent for agent in previous.agents if agent not in known]):
        note(
            f"The previous roster does not give the contracts of {counted(len(unknown), 'agent')}, "
            "and shifts cannot show skills: give --previous the plan or the workbook from exact."
        )
    return tuple(members.values()) or team
