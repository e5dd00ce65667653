"""`check`: audit a roster, whoever made it."""

from dataclasses import replace
from math import isclose

from rosterkit.audit.run import roster_of
from rosterkit.commands.figures import cost
from rosterkit.commands.names import require_known_names
from rosterkit.commands.sharing import judged
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.results import Solution


def check(plan: Plan) -> Plan:
    """Judge the plan's roster against its rules, demand and people, and set `audit`."""
    roster = roster_of(plan)
    period = plan.dates
    if roster.period.last < period.first or period.last < roster.period.first:
        raise InputError(
            f"the roster runs from {roster.period} and has no date in {period}: "
            "check --month, --from and --to"
        )
    require_known_names(plan)
    verdict, solution = judged(plan), plan.solution
    spoilt = plan.audit is not None and plan.audit["valid"] and not verdict["valid"]
    if solution is not None and (
        spoilt or solution["headcount"] != len(roster.agents) or _repriced(plan, solution)
    ):
        # The roster was edited after it was solved, so "optimal" speaks of another.
        solution = None
    return replace(plan, audit=verdict, solution=solution)


def _repriced(plan: Plan, solution: Solution) -> bool:
    """Whether the roster no longer has the cost that `assign` gave it."""
    if "cost" not in solution or solution["method"] != "assign":
        return False
    try:
        return not isclose(cost(plan), solution["cost"], abs_tol=0.01)
    except InputError:  # The demand has lost its costs.
        return True
