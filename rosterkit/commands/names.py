"""Names that one input takes from another."""

from collections.abc import Collection
from difflib import get_close_matches

from rosterkit.audit.naming import shift_names
from rosterkit.formats.text import quoted
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import shifts_by_name


def require_known(name: str, known: Collection[str], source: str, place: str) -> None:
    """Refuse a name that `source` gives and `place` lacks, offering the nearest."""
    if name not in known:
        close = get_close_matches(name, sorted(known), n=1)
        remedy = f"did you mean {quoted(close[0])}?" if close else "check the spelling"
        raise InputError(f"{source} {quoted(name)}, which is not in {place}: {remedy}")


def require_known_names(plan: Plan) -> None:
    """Refuse a person, a contract or a shift that is named in one place and not listed in its own.

    People are held against the team and any roster, and only if there is a team. Contracts and
    shifts are held against their lists, if there are any.
    """
    team = plan.team or ()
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
