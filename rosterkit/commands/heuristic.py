"""`heuristic`: a roster by the paper's algorithm H."""

from rosterkit.commands.sharing import as_dealt
from rosterkit.commands.solving import prepared, with_roster, without_contracts
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.paper.algorithm_h import beyond_algorithm_h
from rosterkit.solve.queues.building import claim_options
from rosterkit.solve.search.fewest import Headcount


def heuristic(plan: Plan, *, note: Note = silent) -> Plan:
    """Set `roster`, the `bound` that it is measured against, `solution` and `audit`."""
    if beyond := beyond_algorithm_h(plan.rules) + claim_options(plan):
        raise InputError(f"algorithm H cannot obey {' or '.join(beyond)}: use exact, which can")
    plan, unlimited = prepared(without_contracts(plan, note), note), Deadline.after()
    plan = as_dealt(plan, note)
    found = Headcount(plan, unlimited)
    found.search.find_bound(unlimited, quickly=True)
    return with_roster(plan, found, found.by_algorithm_h(unlimited), "heuristic", note)
