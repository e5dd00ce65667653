"""`heuristic`: a roster by the paper's algorithm H."""

from rosterkit.commands.solving import prepared, with_roster
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.search.fewest import Headcount, opening_of


def heuristic(plan: Plan, *, note: Note = silent) -> Plan:
    """Set `roster`, the `bound` that it is measured against, `solution` and `audit`."""
    plan, unlimited = prepared(plan, note), Deadline.after()
    found = Headcount(*opening_of(plan, unlimited), unlimited)
    found.search.find_bound(unlimited, quickly=True)
    return with_roster(plan, found, found.by_algorithm_h(unlimited), "heuristic", note)
