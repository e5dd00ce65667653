"""Reading and writing by file name, for Python callers. See docs/python.md."""

from collections.abc import Sequence
from dataclasses import replace

from rosterkit.commands.queues import with_deadlines
from rosterkit.formats import read, rules_file, write
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.paths import FileName, replace_file, source_at
from rosterkit.formats.tables import forecasting
from rosterkit.model.demand import AnyDemand, Calls
from rosterkit.model.forecast import Event
from rosterkit.model.holidays import Holidays
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.model.presets import PRESETS
from rosterkit.model.queues import Queue
from rosterkit.model.roster import Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Leave, Member, Request

_AS_FOUND = ReadOptions()


def read_calls(path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent) -> Calls:
    """Calls offered in each interval, from a table or a plan."""
    return read.read_calls(source_at(path), options, note)


def read_demand(
    path: FileName,
    options: ReadOptions = _AS_FOUND,
    *,
    shifts: Sequence[Shift] | None = None,
    queues: Sequence[Queue] = (),
    note: Note = silent,
) -> AnyDemand:
    """Agents required in each interval or on each shift, from a table or a plan.

    `shifts` show that a grid's lines are shifts, where its own words do not. `queues` give
    deadlines, and keep the queues apart.
    """
    if queues and not options.queue:
        options = replace(options, queue="each")
    demand = read.read_demand(source_at(path), options, note, listed=lambda: shifts, queues=queues)
    return with_deadlines(demand, queues, options.queue, note)


def read_queues(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Queue, ...]:
    """Each queue's own times and goal, from a table."""
    return read.read_queues(source_at(path), options, note)


def read_shifts(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Shift, ...]:
    """The shifts that may be worked, from a table or a plan.

    A family without `every` steps by `options.interval`, which stands for the demand's.
    """
    return read.read_shifts(source_at(path), options, note)


def read_roster(
    path: FileName,
    options: ReadOptions = _AS_FOUND,
    *,
    shifts: Sequence[Shift] | None = None,
    note: Note = silent,
) -> Roster:
    """A roster, from a table or a plan. Bare codes take their times from `shifts`."""
    return read.read_roster(source_at(path), options, note, shifts=shifts)


def read_team(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Member, ...]:
    """People and their contracts, from a table or a plan."""
    return read.read_team(source_at(path), options, note)


def read_leave(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Leave, ...]:
    """Who is away and when, from a table or a plan."""
    return read.read_leave(source_at(path), options, note)


def read_requests(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Request, ...]:
    """Who wants to work or to be off, from a table or a plan."""
    return read.read_requests(source_at(path), options, note)


def read_contracts(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Contract, ...]:
    """The terms on which people may be hired, from a table or a plan."""
    return read.read_contracts(source_at(path), options, note)


def read_history(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> Calls | dict[str, Calls]:
    """Calls, or with `queue="each"` each queue's calls by its name."""
    return forecasting.read_history(source_at(path), options, note)


def read_events(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Event, ...]:
    """Known changes to come."""
    return forecasting.read_events(source_at(path), options, note)


def read_totals(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Event, ...]:
    """The calls of dates or of months."""
    return forecasting.read_totals(source_at(path), options, note)


def read_holidays(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> Holidays:
    """Holidays and make-up working days, from a table or a plan."""
    return forecasting.read_holidays(source_at(path), options, note)


def read_rules(path: FileName) -> Rules:
    """The rules in a TOML file, or the preset of that name."""
    preset = PRESETS.get(path) if isinstance(path, str) else None
    return Rules(**(preset or rules_file.read_rules(source_at(path))))


def read_plan(path: FileName) -> Plan:
    """A plan, from the JSON that the commands write."""
    return read.read_plan(source_at(path))


def write_plan(plan: Plan, path: FileName) -> None:
    """Replace the file, in one step, with the plan as JSON."""
    replace_file(path, write.plan_json(plan))


def write_roster(plan: Plan, path: FileName) -> None:
    """Replace the file, in one step, with the plan's roster as CSV."""
    replace_file(path, write.roster_csv(plan))
