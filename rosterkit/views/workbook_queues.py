"""The workbook's sheets on queues."""

from datetime import date

from openpyxl import Workbook

from rosterkit.model.clock import datetime_of
from rosterkit.views.board import Board
from rosterkit.views.queues import Queues
from rosterkit.views.sheet import (
    DATE,
    HEADER,
    MOMENT,
    NUMBER,
    PROSE,
    SHARE,
    SHORT,
    Sheet,
    width_for,
)

PLACES = 4
VERDICTS = {True: "met", False: "missed", None: "not judged"}


def add_queue_sheets(book: Workbook, board: Board, queues: Queues) -> None:
    if board.agent is None:
        for add_sheet in (_totals, _levels, _backlog):
            add_sheet(book, board, queues)
    if len(queues.names) > 1 and not queues.is_shared:
        _dealing(book, queues)
        _skills(book, queues)


def _sheet(book: Workbook, title: str, queues: Queues, widths: dict[str, int]) -> Sheet:
    """Its first column is the queue."""
    sheet = Sheet(book, title, [width_for(queues.names, 10, 40), *widths.values()])
    sheet.add(["queue", *widths], HEADER)
    return sheet


def _totals(book: Workbook, board: Board, queues: Queues) -> None:
    if queues.totals:
        cover = "skilled_hours" if queues.is_shared else "dealt_hours"
        figures = ("people", "required_hours", cover, "short_hours", "service_level")
        sheet = _sheet(book, "Queues", queues, dict.fromkeys(figures, 15) | {"target": 44})
        for each in queues.totals:
            row = [round(cell, PLACES) if isinstance(cell, float) else cell for cell in each]
            sheet.add(row, [PROSE, *[NUMBER] * 3, SHORT if each.short else NUMBER, SHARE, PROSE])


def _levels(book: Workbook, board: Board, queues: Queues) -> None:
    if levels := board.audit.get("levels"):
        widths = {"over": 8, "date": 17, "service_level": 14, "target": 10, "verdict": 12}
        sheet = _sheet(book, "Service", queues, widths)
        for level in levels:
            verdict = VERDICTS[level["met"]] if "met" in level else None
            where = [level["queue"], level["over"], date.fromisoformat(level["date"])]
            sheet.add(
                [*where, level["service_level"], level.get("target"), verdict],
                [PROSE, PROSE, DATE, SHARE, SHARE, SHORT if verdict == "missed" else PROSE],
            )


def _backlog(book: Workbook, board: Board, queues: Queues) -> None:
    if not queues.backlogs:
        return
    labels = ("brought in", "arrived", "done", "late", "not judged", "carried")
    widths = {"date": 17} | {f"{label} hours".replace(" ", "_"): 17 for label in labels}
    sheet = _sheet(book, "Backlog", queues, widths)
    for name, backlog in queues.backlogs.items():
        figures = {label: by_day.tolist() for label, by_day in queues.backlog_by_day(name).items()}
        figures["brought in"] = [backlog.carried_in / 60, *figures["carried"]]
        for day, on in enumerate(board.dates):
            hours = [figures[label][day] if label in figures else 0 for label in labels]
            late = SHORT if figures["late"][day] else NUMBER
            sheet.add(
                [name, on, *(round(each, PLACES) for each in hours)],
                [PROSE, DATE, NUMBER, NUMBER, NUMBER, late, NUMBER, NUMBER],
            )


def _dealing(book: Workbook, queues: Queues) -> None:
    widths = {"agent": width_for(queues.skills, 10, 40), "from": 18, "until": 18, "hours": 10}
    sheet = _sheet(book, "Dealing", queues, widths)
    for (agent, _), turns in queues.turns.items():
        for start, end, queue, minutes in turns:
            row = [queue, agent, datetime_of(start), datetime_of(end), round(minutes / 60, PLACES)]
            sheet.add(row, [PROSE, PROSE, MOMENT, MOMENT, NUMBER])


def _skills(book: Workbook, queues: Queues) -> None:
    """The hours on each queue, and a blank for a skill that they lack."""
    names = [name for name in queues.names if any(name in own for own in queues.skills.values())]
    widths = [width_for(queues.skills, 10, 40), *(width_for([name], 10, 40) for name in names)]
    sheet = Sheet(book, "Skills", widths, frozen="B2")
    sheet.add(["agent", *names], HEADER)
    for agent, hours in queues.hours.items():
        cells = [round(hours[name], PLACES) if name in hours else None for name in names]
        sheet.add([agent, *cells], [PROSE, *[NUMBER] * len(cells)])
