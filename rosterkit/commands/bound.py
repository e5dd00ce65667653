"""`bound`: how few agents could possibly do, and why."""

from rosterkit.commands.solving import note_unreachable, prepared, with_bound
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.solve.budget import Budget
from rosterkit.solve.groundwork import lay_groundwork
from rosterkit.solve.search import Search


def bound(plan: Plan, *, note: Note = silent) -> Plan:
    """Set `bound`: the daily minima, the paper's M and the strongest bound short of a search."""
    plan = prepared(plan, note)
    search = Search(lay_groundwork(plan), Budget())
    note_unreachable(search.groundwork.problem, note)
    search.add_lp_bound()
    return with_bound(plan, search)
