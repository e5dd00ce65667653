"""Names that one input takes from another."""

import re
from collections.abc import Callable, Collection
from difflib import get_close_matches

import numpy as np

from rosterkit.audit.naming import shift_names
from rosterkit.formats.tables.queues import queue_key
from rosterkit.formats.text import quoted, some
from rosterkit.model.clock import DAY
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import shifts_by_name
from rosterkit.model.team import Member


def require_known(name: str, known: Collection[str], source: str, place: str) -> None:
    """Refuse a name that `source` gives and `place` lacks, offering the nearest."""
    if name not in known:
        close = get_close_matches(name, sorted(known), n=1)
        remedy = f"did you mean {quoted(close[0])}?" if close else "check the spelling"
        raise InputError(f"{source} {quoted(name)}, which is not in {place}: {remedy}")


def known_queue(
    name: str, queues: Collection[str], source: str, key: Callable[[str], str] = queue_key
) -> str:
    """The queue that `source` means by this name, or else an error that offers the nearest."""
    spelling = {key(queue): queue for queue in queues}
    if key(name) not in spelling:
        close = get_close_matches(key(name), list(spelling), n=1)
        remedy = f"did you mean {quoted(spelling[close[0]])}?" if close else "check the spelling"
        if sum(key(part) in spelling for part in re.split(r"\W+", name)) > 1:
            remedy = "separate several with semicolons"
        known = some(list(queues))
        raise InputError(f"{source} {quoted(name)}, but the queues are {known}: {remedy}")
    return spelling[key(name)]


def require_served(plan: Plan) -> None:
    """Refuse a queue that has demand, but nobody in the team, or else no contract, to serve it."""
    demand, people = plan.demand, plan.members
    if not isinstance(demand, Demand) or not demand.queues or not (people or plan.contracts):
        return
    if not people:
        offered = (contract for contract in plan.contracts if contract.max_agents != 0)
        people = tuple(contract.signed_by(Member(contract.name)) for contract in offered)
    served = {name for person in people for name in person.serves(demand.queues)}
    is_open = [day.toordinal() for day in plan.dates.dates if not plan.rules.is_closed(day)]
    for name, queue in demand.queues.items():
        live = queue.required[np.isin(demand.starts // DAY, is_open)].any()
        deferred = queue.work is not None and queue.work[demand.inside(plan.dates)].any()
        if name not in served and (live or deferred):
            who = "nobody in the team" if plan.team else "no contract that can be hired"
            whose = "someone's" if plan.team else "a contract's"
            raise InputError(
                f"the queue {quoted(name)} has demand, but {who} can serve it: add it to {whose} "
                "skills, or leave its rows out of the input"
            )


def require_known_names(plan: Plan) -> None:
    """Refuse a name that is given in one place and not listed in its own.

    People are held against the team and any roster, and only if there is a team. Contracts,
    shifts and skills are held against their lists and the queues, if there are any.
    """
    team = plan.team or ()
    if isinstance(plan.demand, Demand) and plan.demand.queues:
        for skill, owner in (
            *((skill, f"the team gives {m.agent}") for m in team for skill in m.skills),
            *((skill, f"the contract {c.name} has") for c in plan.contracts for skill in c.skills),
        ):
            # As `Member.serves` compares them.
            known_queue(skill, plan.demand.queues, f"{owner} the skill", str.casefold)
    if plan.team is not None:
        people = {*(member.agent for member in team), *(plan.roster.agents if plan.roster else ())}
        place = "the team or the roster" if plan.roster else "the team"
        for spell in plan.leave:
            require_known(spell.agent, people, "the leave names", place)
        for request in plan.requests:
            require_known(request.agent, people, "the requests name", place)
    if contracts := {contract.name for contract in plan.contracts}:
        for member in team:
            if member.contract:
                source = f"the team gives {member.agent} the contract"
                require_known(member.contract, contracts, source, "the list of contracts")
    if plan.shifts is not None:
        listed = shifts_by_name(plan.shifts)
        for name, source in (
            *((name, f"the team allows {m.agent}") for m in team for name in m.shifts),
            *((name, f"the contract {c.name} allows") for c in plan.contracts for name in c.shifts),
            *((name, f"{owner} names") for name, owner in shift_names(plan)),
        ):
            require_known(name, listed, source, "the shift list")
