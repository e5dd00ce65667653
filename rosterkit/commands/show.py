"""`show`: a roster for a terminal, a browser, a spreadsheet or a calendar."""

from rosterkit.audit.run import roster_of
from rosterkit.commands.check import check
from rosterkit.commands.names import require_known
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.views.board import Board, withdrawn_from

MAX_REVISION = 1_000_000


def show(
    plan: Plan,
    *,
    format: str = "table",
    agent: str | None = None,
    revision: int = 0,
    calendar: str | None = None,
    width: int = 100,
    colour: bool = False,
) -> bytes:
    """Draw the roster, or one agent's, as table, csv, html, xlsx or ics, after a fresh audit.

    `width` and `colour` are for a table. A calendar of `revision` 1 or more replaces earlier ones,
    and `calendar` is a name that keeps its events apart from those of other teams.
    """
    check_options(format, revision, calendar)
    return draw(board_of(plan, agent), format, revision, calendar, width, colour)


def check_options(format: str, revision: int, name: str | None) -> None:
    if format not in ("table", "csv", "html", "xlsx", "ics"):
        raise InputError(f"the format is {format!r}: it must be table, csv, html, xlsx or ics")
    for option, given in (("--revision", revision), ("--calendar", name)):
        if given and format != "ics":
            raise InputError(f"{option} is for a calendar, but the format is {format}: drop one")
    if not 0 <= revision <= MAX_REVISION:
        raise InputError(f"--revision is {revision}: it must be from 0 to {MAX_REVISION:,}")


def board_of(plan: Plan, agent: str | None) -> Board:
    if agent is not None:
        known = {*roster_of(plan).agents, *(slot.agent for slot in withdrawn_from(plan))}
        require_known(agent, known, "--agent names", "the roster")
    checked = check(plan)
    assert checked.audit is not None
    return Board(plan, checked.audit, checked.solution, agent)


def draw(
    board: Board, format: str, revision: int, name: str | None, width: int, colour: bool
) -> bytes:
    # Each view is imported when it is asked for, as some of their libraries are slow to load.
    match format:
        case "table":
            from rosterkit.views.terminal import terminal

            return terminal(board, width, colour).encode()
        case "csv":
            from rosterkit.views.grid import grid_csv

            return grid_csv(board)
        case "html":
            from rosterkit.views.page import page

            return page(board).encode()
        case "xlsx":
            from rosterkit.views.workbook import workbook

            return workbook(board)
        case _:
            from rosterkit.views.calendar import calendar

            return calendar(board, revision, name)
