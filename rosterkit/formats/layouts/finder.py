"""The one way from a file to a table: choose the sheet, then find the layout."""

from dataclasses import replace

from rosterkit.formats.containers.sheet import Sheet
from rosterkit.formats.errors import NoTableError
from rosterkit.formats.layouts import headers
from rosterkit.formats.layouts.advice import advised
from rosterkit.formats.layouts.blocks import Grid, find_headings, grid_at
from rosterkit.formats.layouts.grids import series_grid
from rosterkit.formats.layouts.headings import Form, is_wall_calendar
from rosterkit.formats.layouts.people_grids import people_grid, turned_grid
from rosterkit.formats.layouts.records import Header, Kind, find_header, long_table, match_roles
from rosterkit.formats.layouts.shift_grids import shift_grid
from rosterkit.formats.options import NO_HEADER, ReadOptions, cell_range, position
from rosterkit.formats.source import located
from rosterkit.formats.table import Table
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.dates import title_month
from rosterkit.formats.values.units import plain
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, silent

_WHEN = ("start", "time", "date", "interval", "end")
_DAY_FORMS: tuple[Form, ...] = ("date", "number", "weekday")
_WHO = ("agent", "agent_id", "first_name", "last_name")

CALLS = Kind(
    "calls",
    headers.CALLS,
    needs=(_WHEN, ("calls", "handled")),
    keys=(("start", "date", "time"), ("interval", "end")),
    example="start,calls",
    sheet_names=("calls", "话务量"),
    grids=("date", "number", "time"),
    is_basic_first=True,
)
CALL_LOG = replace(CALLS, needs=(_WHEN,), grids=())
DEMAND = replace(
    CALLS,
    name="demand",
    vocabulary=headers.DEMAND | headers.GOALS,
    needs=(_WHEN, ("required", "agents")),
    example="start,required",
    sheet_names=("demand", "需求"),
)
SHIFTS = Kind(
    "shifts",
    headers.SHIFTS,
    needs=(("start", "times"), ("end", "times")),
    keys=(("start", "times"),),
    example="shift,start,end",
    sheet_names=("shifts", "班次"),
    is_basic_first=True,
)
ROSTER = Kind(
    "roster",
    headers.ROSTER,
    needs=(_WHO, ("date", "start"), ("shift", "start", "times")),
    keys=(("date",),),
    example="agent,date,shift",
    sheet_names=("roster", "排班", "排班表"),
    grids=("date", "number"),
    is_basic_first=True,
)
TEAM = Kind(
    "team",
    headers.TEAM | headers.TERMS,
    (_WHO,),
    (),
    "agent,max_days,shifts",
    ("team",),
    is_basic_first=True,
)
LEAVE = Kind(
    "leave",
    headers.LEAVE,
    (_WHO, ("from",)),
    (("from",),),
    "agent,from,to",
    ("leave", "请假"),
    ROSTER.grids,
    is_basic_first=True,
)
REQUESTS = Kind(
    "requests",
    headers.REQUESTS,
    needs=(_WHO, ("date",), ("want",)),
    keys=(("date",),),
    example="agent,date,want",
    sheet_names=("requests",),
)
CONTRACTS = Kind(
    "contracts",
    headers.CONTRACTS,
    needs=(("contract",), ("cost",)),
    keys=(),
    example="contract,cost",
    sheet_names=("contracts", "合同"),
)
QUEUES = Kind("queues", headers.QUEUES, (("queue",),), (), "queue,aht,deadline", ("queues", "队列"))
SHIFT_DEMAND = replace(
    DEMAND,
    vocabulary=headers.SHIFT_DEMAND,
    needs=(("date",), ("shift",), ("required", "agents")),
    keys=(("date",),),
    example="date,shift,required",
    grids=ROSTER.grids,
    is_basic_first=False,
)

_SHARED_ROLES = frozenset(["start", "end", "date", "time", "shift", "contract", "skills", *_WHO])
"""--column serves every file of a command, and may name one of these for another file."""


def find_tables(sheets: list[Sheet], kind: Kind, options: ReadOptions, note: Note) -> list[Table]:
    """The one table of this kind or, with `--sheet all`, one for each sheet that has it."""
    for role in options.columns:
        if role not in headers.ROLES:
            raise InputError(
                f"--column {quoted(role)} is not a column that rosterkit reads: "
                f"those of the {kind.name} are {', '.join(kind.vocabulary)}"
            )
    joins = options.sheet == "all" and all(plain(sheet.name) != "all" for sheet in sheets)
    choices = _candidates(sheets, kind, None if joins else options.sheet, note)
    choices = [_cut(sheet, options) for sheet in dict.fromkeys(choices)]
    named = [sheet for sheet in choices if plain(sheet.name) in kind.sheet_names and not joins]
    tables = _tables(named, kind, options) or _tables(choices, kind, options)
    if not tables and kind is CALLS:
        tables = _tables(choices, CALL_LOG, options)
    tables = tables or _tables(named, kind, options, True) or _tables(choices, kind, options, True)
    if not tables:
        raise _why_not(choices, kind, options)
    if len(tables) > 1 and not joins:
        raise InputError(
            f"the sheets {some([table.sheet.name for table in tables])} could each be the "
            f"{kind.name}: choose one with --sheet NAME, or join them with --sheet all"
        )
    tables = list(filter(len, tables)) or tables[:1]
    for table in tables:
        _with_options(table, kind, options, note)
    if not len(tables[0]) and kind.name not in ("leave", "requests", "events"):
        raise InputError(f"there are no rows under the header: give the {kind.name} there")
    return tables


def _with_options(table: Table, kind: Kind, options: ReadOptions, note: Note) -> Table:
    _check_chosen(table, kind, options, note)
    if options.range:
        table.remarks.append(f"only the cells {options.range}")
    if fuller := table.fuller:
        table.fuller = lambda: _with_options(fuller(), kind, options, silent)
    return table


def _cut(sheet: Sheet, options: ReadOptions) -> Sheet:
    header = options.header if isinstance(options.header, int) else None
    return sheet.cut(*cell_range(options.range), header) if options.range else sheet


def _candidates(sheets: list[Sheet], kind: Kind, wanted: str | None, note: Note) -> list[Sheet]:
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if wanted is None or not any(sheet.name for sheet in sheets):
        return visible
    found = [sheet for sheet in sheets if plain(sheet.name) == plain(wanted)] or [
        sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted
    ]
    # --sheet serves every workbook of a command, and is meant for the main one.
    if kind in (SHIFTS, TEAM, LEAVE, REQUESTS, CONTRACTS, QUEUES):
        own = [sheet for sheet in visible if plain(sheet.name) in kind.sheet_names]
        return found + own if found else visible
    if not found and kind.name == "demand" and len(visible) == 1:
        note(f"{visible[0].place} has no sheet {quoted(wanted)}: read its only one.")
        return visible
    if not found:
        names = some([sheet.name for sheet in sheets], 20)
        raise InputError(f"there is no sheet {quoted(wanted)}: give --sheet one of {names}")
    return found[:1]


def _tables(
    sheets: list[Sheet], kind: Kind, options: ReadOptions, loosely: bool = False
) -> list[Table]:
    found = []
    for sheet in sheets:
        if kind is ROSTER and is_wall_calendar(sheet):
            continue
        with located(sheet.place):
            found.append((_loose_grid if loosely else _table)(sheet, kind, options))
    return [table for table in found if table is not None]


def _table(sheet: Sheet, kind: Kind, options: ReadOptions) -> Table | None:
    header = find_header(sheet, kind, options)
    if header and kind.lacks(header.roles):
        header = None
    for form in kind.grids if options.header != NO_HEADER else ():
        headings = find_headings(sheet, form, _row(options))
        if headings is None:
            continue
        # A grid's corner may read like a long table's header, and a record may hold two dates.
        if header and not (
            header.last - 1 <= headings.index <= header.last and len(headings.texts) > 1
        ):
            continue
        if form == "number" and None in title_month(
            [*sheet.above(headings.index + 1), [sheet.name]]
        ):
            continue
        if (table := _from_grid(grid_at(sheet, headings), kind, options)) is not None:
            return table
    if header is None or _is_mistaken(sheet, kind, header):
        return None
    return long_table(sheet, header, kind)


def _loose_grid(sheet: Sheet, kind: Kind, options: ReadOptions) -> Table | None:
    """Grids that are looked for only where no sheet has a plainer table."""
    if "date" not in kind.grids or options.header == NO_HEADER:
        return None
    for form in _DAY_FORMS:
        headings = find_headings(sheet, form, _row(options)) if form != "date" else None
        table = _from_grid(grid_at(sheet, headings), kind, options) if headings else None
        if table is None and kind in (ROSTER, LEAVE, SHIFT_DEMAND):
            grid = turned_grid(sheet, form, _row(options))
            table = _from_grid(grid, kind, options) if grid else None
        if table is not None:
            return table
    return None


def _row(options: ReadOptions) -> int | None:
    return options.header if isinstance(options.header, int) else None


def _from_grid(grid: Grid, kind: Kind, options: ReadOptions) -> Table | None:
    if kind in (ROSTER, LEAVE):
        return people_grid(grid, options)
    if kind is SHIFT_DEMAND:
        return shift_grid(grid, options)
    return series_grid(grid, "required" if kind is DEMAND else "calls", options)


def _likeliest(sheet: Sheet, but: Kind) -> tuple[Kind, Header] | None:
    """The other kind of table that accounts for most of the header."""
    kinds = (CALLS, DEMAND, SHIFTS, LEAVE, ROSTER, TEAM, REQUESTS, CONTRACTS)
    others = [kind for kind in kinds if kind.name != but.name]
    found = ((kind, find_header(sheet, kind, ReadOptions())) for kind in others)
    fits = [(kind, header) for kind, header in found if header and not kind.lacks(header.roles)]
    return max(fits, key=lambda fit: len(fit[1].roles.keys() - headers.TERMS), default=None)


def _is_mistaken(sheet: Sheet, kind: Kind, header: Header) -> bool:
    """Shifts, a team and leave need so few columns that another table may have them all."""
    if kind is SHIFT_DEMAND:
        return _names_people(header)
    if kind not in (SHIFTS, TEAM, LEAVE, CALL_LOG):
        return False
    found = _likeliest(sheet, kind)
    if found is None:
        return False
    other, roles, own = found[0], found[1].roles.keys(), header.roles
    if not kind.lacks(header.basic_roles) and len(header.basic_roles) > 1:
        roles, own = found[1].basic_roles.keys(), header.basic_roles
    if other is REQUESTS:
        return True
    telling = len(own.keys() - headers.TERMS)
    if len(roles) <= telling:
        return False
    # A team list may well have start dates, and a log of calls has agents and times.
    if kind is TEAM:
        return roles >= {"date", "shift"} or (telling == 1 and "to" in roles)
    return "shift" in roles if kind is CALL_LOG else other not in (TEAM, CONTRACTS)


def _names_people(header: Header) -> bool:
    """A roster has dates and shifts too, and may have a figure beside them."""
    taken = {at for places in header.roles.values() for at in places}
    others = [[label] for at, label in enumerate(header.labels) if at not in taken]
    people = match_roles([each for each in others if plain(each[0]) != "id"], headers.PEOPLE, {})
    return bool(people)


def _why_not(sheets: list[Sheet], kind: Kind, options: ReadOptions) -> NoTableError:
    filled = [sheet for sheet in sheets if sheet.head]
    if not filled:
        cut = f" in {options.range}: check --range" if options.range else ""
        return NoTableError(f"it is empty{cut or ': give a table with a header row'}")
    sheet = max(filled, key=lambda sheet: sum(map(len, sheet.rows)))
    if kind is ROSTER and is_wall_calendar(sheet):
        return NoTableError(
            "it is a calendar with a line for each week, and no column says whose shifts they "
            "are: put the name in a column to the left of each line of shifts, or give a row for "
            f"each person and date, under a header such as {kind.example}"
        )
    if len(filled) > 1:
        problem = (
            f"none of the sheets {some([sheet.name for sheet in filled])} has the {kind.name}: "
            f"choose one with --sheet. The largest is {quoted(sheet.name)}"
        )
        return advised(problem, sheet, kind, options, name_sheet=True)
    header = find_header(sheet, kind, options)
    other, fit = _likeliest(sheet, kind) or (None, None)
    if kind is DEMAND and other is CALLS:
        return NoTableError(NEEDS_STAFFING)
    lacking = kind.lacks(header.roles if header else ())
    # A column of names is all that a team needs, which is no reason to take a table for one.
    is_like = other and fit and (len(fit.roles) > 1 or len(fit.labels) == 1 or not lacking)
    looks = (
        f"it looks like a table of {other.name}, not of {kind.name}" if other and is_like else ""
    )
    if not lacking:
        return NoTableError(f"{looks}: give one with a header such as {kind.example}")
    problem = f"{looks + '; ' if looks else ''}there is no column for {' or for '.join(lacking)}"
    return advised(problem, sheet, kind, options)


NEEDS_STAFFING = (
    "it has calls but no column of required agents: run it through rosterkit staff first, as in "
    "'rosterkit staff CALLS --aht 3m --patience 3m -o demand.json' with your own times, and "
    "give demand.json in its place; "
    "or name the column with --column required=HEADER"
)


def _check_chosen(table: Table, kind: Kind, options: ReadOptions, note: Note) -> None:
    for role, wanted in options.columns.items():
        if role not in kind.vocabulary or (table.is_grid and role not in table):
            continue
        column = table.columns.get(role)
        if (at := position(wanted)) is not None and wanted not in table.header:
            if column is None or (at not in column.places and not table.is_grid):
                width = len(table.header)
                raise InputError(
                    f"there is no column {wanted} for --column {role}: it has {width:,}"
                )
            continue
        keys = headers.header_keys(column.header) if column else ()
        if column and (
            column.header == wanted.strip()
            or any(key.endswith(headers.header_keys(wanted)) for key in keys)
            or any(key.startswith(headers.header_keys(wanted)) for key in keys)
        ):
            # A unit after the name speaks for a header that has none.
            if headers.header_unit(wanted):
                table.columns[role] = replace(column, header=wanted)
        elif (
            role in _SHARED_ROLES
            or kind is QUEUES
            or (kind.name == "demand" and role not in ("required", "queue"))
        ):
            note(f"{table.sheet.place} has no column {quoted(wanted)}, so --column is not used.")
        else:
            raise InputError(
                f"there is no column {quoted(wanted)} for --column {role}: "
                f"the columns are {some([label for label in table.header if label], 30)}"
            )
