"""`show`: a roster for a terminal, a browser, a spreadsheet or a calendar."""

from rosterkit.audit.run import roster_of
from rosterkit.commands.check import check
from rosterkit.commands.names import require_known
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.views.board import Board

MAX_REVISION = 1_000_000


def show(
    plan: Plan,
    *,
    format: str = "table",
    agent: str | None = None,
    revision: int = 0,
    width: int = 100,
    colour: bool = False,
) -> bytes:
    """Draw the roster, or one agent's, as table, csv, html, xlsx or ics, after a fresh audit.

    `width` and `colour` are for a table. A calendar of `revision` 1 or more replaces earlier ones.
    """
    return draw(board_of(plan, agent), format, revision, width, colour)


def board_of(plan: Plan, agent: str | None) -> Board:
    if agent is not None:
        require_known(agent, roster_of(plan).agents, "--agent names", "the roster")
    audit = check(plan).audit
    assert audit is not None
    return Board(plan, audit, agent)


def draw(board: Board, format: str, revision: int, width: int, colour: bool) -> bytes:
    if revision and format != "ics":
        raise InputError(f"--revision is for a calendar, but the format is {format}: drop one")
    if not 0 <= revision <= MAX_REVISION:
        raise InputError(f"--revision is {revision}: it must be from 0 to {MAX_REVISION:,}")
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
        case "ics":
            from rosterkit.views.calendar import calendar

            return calendar(board, revision)
    raise InputError(f"the format is {format!r}: it must be table, csv, html, xlsx or ics")
