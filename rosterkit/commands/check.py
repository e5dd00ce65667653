"""`check`: audit a roster, whoever made it."""

from dataclasses import replace

from rosterkit.audit.run import audit, roster_of
from rosterkit.commands.names import require_known
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import shifts_by_name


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
            require_known(spell.agent, names, "the leave names", "the team or the roster")
        if plan.shifts is not None:
            labels = shifts_by_name(plan.shifts)
            for member in plan.team:
                for label in member.shifts:
                    require_known(
                        label, labels, f"the team allows {member.agent}", "the shift list"
                    )
    verdict, solution = audit(plan), plan.solution
    spoilt = plan.audit is not None and plan.audit["valid"] and not verdict["valid"]
    if solution is not None and (spoilt or solution["headcount"] != len(roster.agents)):
        # The roster was edited after it was solved, so "optimal" speaks of another.
        solution = None
    return replace(plan, audit=verdict, solution=solution)
