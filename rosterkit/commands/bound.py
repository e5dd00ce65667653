"""`bound`: how few agents could possibly do, and why."""

from dataclasses import replace

from rosterkit.commands.sharing import as_dealt
from rosterkit.commands.solving import note_unreachable, prepared, without_contracts
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.search.fewest import Headcount


def bound(plan: Plan, *, note: Note = silent) -> Plan:
    """Set `bound`: the daily minima, the paper's M and the strongest bound short of a search."""
    plan, unlimited = as_dealt(prepared(plan, note), note), Deadline.after()
    found = Headcount(without_contracts(plan, note), unlimited)
    note_unreachable(found.problem, note)
    found.search.find_bound(unlimited)
    return replace(plan, bound=found.bound)
