"""`heuristic`: a roster by the paper's algorithm H."""

from rosterkit.commands.solving import prepared, with_best_roster
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.solve.budget import Budget
from rosterkit.solve.groundwork import lay_groundwork
from rosterkit.solve.search import Search


def heuristic(plan: Plan, *, note: Note = silent) -> Plan:
    """Set `roster`, the `bound` that it is measured against, `solution` and `audit`."""
    plan = prepared(plan, note)
    search = Search(lay_groundwork(plan), Budget())
    search.add_lp_bound()
    search.add_heuristic()
    return with_best_roster(plan, search, "heuristic", note)
