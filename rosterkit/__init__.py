"""From call volumes to a proven-minimum, audited call-centre roster.

The names here are the public Python interface; see docs/python.md. Each is loaded on first use,
so that importing the package costs the command line nothing.
"""

from importlib import import_module

__version__ = "0.1.0"

_HOMES = {
    "assign": "commands.assign",
    "bound": "commands.bound",
    "bound_by_month": "commands.months",
    "check": "commands.check",
    "compare": "commands.compare",
    "exact": "commands.exact",
    "forecast": "commands.forecast",
    "heuristic": "commands.heuristic",
    "read": "commands.read",
    "revise": "commands.revise",
    "show": "commands.show",
    "simulate": "commands.simulate",
    "staff": "commands.staff",
    "read_calls": "files",
    "read_contracts": "files",
    "read_demand": "files",
    "read_leave": "files",
    "read_plan": "files",
    "read_queues": "files",
    "read_requests": "files",
    "read_roster": "files",
    "read_rules": "files",
    "read_shifts": "files",
    "read_team": "files",
    "write_plan": "files",
    "write_roster": "files",
    "read_events": "files",
    "read_history": "files",
    "read_holidays": "files",
    "read_totals": "files",
    "ReadOptions": "formats.options",
    "InputError": "model.errors",
    "NoRosterError": "model.errors",
    "Event": "model.forecast",
    "Holidays": "model.holidays",
    "Goal": "model.goal",
    "Period": "model.period",
    "Plan": "model.plan",
    "Queue": "model.queues",
    "Rules": "model.rules",
    "Shift": "model.shifts",
    "Contract": "model.team",
    "Leave": "model.team",
    "Member": "model.team",
    "Request": "model.team",
}
__all__ = list(_HOMES)

TYPE_CHECKING = False  # Importing typing would delay the handler of Ctrl-C.
if TYPE_CHECKING:
    from rosterkit.commands.assign import assign as assign
    from rosterkit.commands.bound import bound as bound
    from rosterkit.commands.check import check as check
    from rosterkit.commands.compare import compare as compare
    from rosterkit.commands.exact import exact as exact
    from rosterkit.commands.forecast import forecast as forecast
    from rosterkit.commands.heuristic import heuristic as heuristic
    from rosterkit.commands.months import bound_by_month as bound_by_month
    from rosterkit.commands.read import read as read
    from rosterkit.commands.revise import revise as revise
    from rosterkit.commands.show import show as show
    from rosterkit.commands.simulate import simulate as simulate
    from rosterkit.commands.staff import staff as staff
    from rosterkit.files import read_calls as read_calls
    from rosterkit.files import read_contracts as read_contracts
    from rosterkit.files import read_demand as read_demand
    from rosterkit.files import read_events as read_events
    from rosterkit.files import read_history as read_history
    from rosterkit.files import read_holidays as read_holidays
    from rosterkit.files import read_leave as read_leave
    from rosterkit.files import read_plan as read_plan
    from rosterkit.files import read_queues as read_queues
    from rosterkit.files import read_requests as read_requests
    from rosterkit.files import read_roster as read_roster
    from rosterkit.files import read_rules as read_rules
    from rosterkit.files import read_shifts as read_shifts
    from rosterkit.files import read_team as read_team
    from rosterkit.files import read_totals as read_totals
    from rosterkit.files import write_plan as write_plan
    from rosterkit.files import write_roster as write_roster
    from rosterkit.formats.options import ReadOptions as ReadOptions
    from rosterkit.model.errors import InputError as InputError
    from rosterkit.model.errors import NoRosterError as NoRosterError
    from rosterkit.model.forecast import Event as Event
    from rosterkit.model.goal import Goal as Goal
    from rosterkit.model.holidays import Holidays as Holidays
    from rosterkit.model.period import Period as Period
    from rosterkit.model.plan import Plan as Plan
    from rosterkit.model.queues import Queue as Queue
    from rosterkit.model.rules import Rules as Rules
    from rosterkit.model.shifts import Shift as Shift
    from rosterkit.model.team import Contract as Contract
    from rosterkit.model.team import Leave as Leave
    from rosterkit.model.team import Member as Member
    from rosterkit.model.team import Request as Request
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*_HOMES, "__version__"]
