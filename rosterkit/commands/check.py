"""`check`: audit a roster, whoever made it."""

from dataclasses import replace
from difflib import get_close_matches

from rosterkit.audit.run import audit, roster_of
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan


def check(plan: Plan) -> Plan:
    """Judge the plan's roster against its rules, demand, team and leave, and set `audit`."""
    roster = roster_of(plan)
    period = plan.dates
    if roster.period.last < period.first or period.last < roster.period.first:
        raise InputError(
            f"the roster runs from {roster.period} and has no date in {period}: "
            "check --month, --from and --to"
        )
    if plan.team is not None:
        names = {*roster.agents, *(member.agent for member in plan.team)}
        for spell in plan.leave:
            _require(spell.agent, names, "the leave names", "the team or the roster")
        if plan.shifts is not None:
            labels = {shift.label for shift in plan.shifts}
            for member in plan.team:
                for label in member.shifts:
                    _require(label, labels, f"the team allows {member.agent}", "the shift list")
    return replace(plan, audit=audit(plan))


def _require(name: str, known: set[str], source: str, place: str) -> None:
    if name not in known:
        close = get_close_matches(name, sorted(known), n=1)
        remedy = f"did you mean {close[0]!r}?" if close else "correct it or add it there"
        raise InputError(f"{source} {name!r}, which is not in {place}: {remedy}")
