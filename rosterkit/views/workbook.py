"""The roster as a workbook that `check` reads back, with sheets on its cover and its faults."""

import io
import math
import re
import zipfile
from datetime import datetime

import numpy as np
from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from rosterkit.formats.write import shift_rows
from rosterkit.model.clock import datetime_of
from rosterkit.model.roster import LEAVE, OFF, Duty
from rosterkit.model.shifts import Shift
from rosterkit.views.balance import Balance
from rosterkit.views.board import NIGHT_COLOUR, Board
from rosterkit.views.grid import grid_rows, listed_shifts
from rosterkit.views.sheet import (
    DATE,
    HEADER,
    MOMENT,
    NUMBER,
    PROSE,
    SHARE,
    SHORT,
    Look,
    Sheet,
    width_for,
)
from rosterkit.views.summary import cost_standing

STAMP = datetime(2020, 1, 1)
"""In place of the clock, so that the same roster gives the same bytes."""
LENGTH = Look(centred=True, number_format="General")
DAYS = {
    kind: Look(
        fill,
        "FFFFFF" if kind else "000000",
        bold=True,
        centred=True,
        number_format="ddd yyyy-mm-dd",
    )
    for kind, fill in {
        "": "E9ECF2",
        "weekend": "566070",
        "holiday": "9A5B00",
        "make-up": "17603A",
    }.items()
}


def _stacked(text: str, duty: Duty | None) -> str | tuple[str, ...]:
    """The name and each stretch on a line of its own, for a family or several breaks."""
    if isinstance(duty, Shift) and (duty.family or len(duty.breaks) > 1) and text != duty.label:
        return tuple(re.split(r"(?<=:\d\d/)| (?=\d\d:\d\d-\d\d:\d\d/)", text))
    return text


def _roster(book: Workbook, board: Board) -> None:
    duty_of, grid = dict(enumerate(board.roster.duties)), board.roster.grid.tolist()
    rows = [
        [agent, *map(_stacked, texts, map(duty_of.get, codes))]
        for (agent, *texts), codes in zip(grid_rows(board), grid, strict=True)
    ]
    cells = width_for((text for row in rows for text in row[1:]), 17, 20)
    names = width_for(set(board.roster.agents), 10, 40)
    sheet = Sheet(book, "Roster", [names, *[cells] * len(board.dates)], frozen="B2")
    sheet.print_in_parts(board.weeks())
    sheet.add(["agent", *board.dates], [HEADER, *map(DAYS.__getitem__, board.kinds)])

    paints: dict[int, tuple[str | None, str]] = {OFF: (None, "566070"), LEAVE: ("DFE3E9", "000000")}
    for code, colour in enumerate(board.colours):
        paints[code] = colour, "FFFFFF" if colour == NIGHT_COLOUR else "000000"
    look_of = {
        (code, marked): Look(*paint, bold=marked, framed=marked, centred=True, wrapped=True)
        for code, paint in paints.items()
        for marked in (False, True)
    }
    for row, (values, codes) in enumerate(zip(rows, grid, strict=True)):
        looks = (look_of[code, (row, day) in board.marks] for day, code in enumerate(codes))
        sheet.add(values, [PROSE, *looks])


def _cover_by_shift(book: Workbook, board: Board) -> None:
    sheet = Sheet(book, "Cover", [17, width_for(board.tallies, 10, 40), 10, 10, 12])
    sheet.add(["date", "shift", "required", "cover", "spare"], HEADER)
    for day, on in enumerate(board.dates):
        for name, tallies in board.tallies.items():
            if tally := tallies.get(day):
                spare = "not judged" if tally.spare is None else tally.spare
                sheet.add(
                    [on, name, tally.required, tally.heads, spare],
                    [DATE, PROSE, NUMBER, NUMBER, SHORT if tally.short else NUMBER],
                )


def _cover(book: Workbook, board: Board) -> None:
    if board.tallies:
        _cover_by_shift(book, board)
        return
    header, widths = ["start", "required", "cover", "spare", "service_level"], [18, 10, 10, 10, 14]
    balances = {"": board.balance}
    if board.balance and board.queues and board.queues.totals:
        balances = dict(board.queues.balances)
        header, widths = ["queue", *header], [width_for(balances, 10, 40), *widths]
    sheet = Sheet(book, "Cover", widths)
    sheet.add(header, HEADER)
    for name, balance in balances.items():
        if balance is not None:
            _add_cover(sheet, [name] if name else [], balance)


def _add_cover(sheet: Sheet, queue: list[str], balance: Balance) -> None:
    if balance.cover is None:
        return
    cover, levels = balance.cover, balance.service_levels
    demand = cover.demand
    certain = cover.short(cover.most).any(axis=1) | ~cover.short(cover.least).any(axis=1)
    judged = np.asarray(certain & cover.judged.any(axis=1))
    for row, heads in enumerate(cover.fewest(cover.heads).tolist()):
        required = int(demand.required[row])
        spare = heads - required if judged[row] else "not judged"
        level = None if levels is None or math.isnan(levels[row]) else round(levels[row], 6)
        verdict = SHORT if judged[row] and heads < required else NUMBER
        sheet.add(
            [*queue, datetime_of(demand.starts[row]), required, heads, spare, level],
            [*[PROSE] * len(queue), MOMENT, NUMBER, NUMBER, verdict, SHARE],
        )


def _shifts(book: Workbook, board: Board) -> None:
    header, rows = shift_rows(listed_shifts(board))
    widths = [width_for(set(column), 8, 40) for column in zip(header, *rows, strict=True)]
    sheet = Sheet(book, "Shifts", widths)
    sheet.add(header, HEADER)
    for row in rows:
        # A single break's minutes are the one number. Other digits are names, and stay text.
        cells = [
            int(text) if name == "break_minutes" and text.isdecimal() else text or None
            for name, text in zip(header, row, strict=True)
        ]
        sheet.add(cells, [LENGTH if isinstance(cell, int) else PROSE for cell in cells])


def _violations(book: Workbook, board: Board) -> None:
    sheet = Sheet(book, "Violations", [16, width_for(set(board.roster.agents), 10, 40), 12, 90])
    sheet.add(["rule", "agent", "date", "message"], HEADER)
    for found in board.audit["violations"]:
        sheet.add([found["rule"], found["agent"], found["date"], found["message"]], PROSE)
    for note in board.audit["notes"]:
        sheet.add([None, None, None, f"Note: {note}"], PROSE)


def _holidays(book: Workbook, board: Board) -> None:
    if any(board.labels):
        sheet = Sheet(book, "Holidays", [17, width_for(board.labels, 10, 60)])
        sheet.add(["date", "name"], HEADER)
        for day, kind, label in zip(board.dates, board.kinds, board.labels, strict=True):
            if label:
                sheet.add([day, label], [DAYS[kind], PROSE])


def _summary(book: Workbook, board: Board) -> None:
    if not (board.costed or board.mix):
        return
    sheet = Sheet(book, "Summary", [14, 14, 60])
    sheet.add(["figure", "value", "remark"], HEADER)
    rows = [("Headcount", len(board.roster.agents), board.mix), ("FTE", board.fte, "")]
    if board.costed:
        rows.append(("Cost", board.costed["cost"], cost_standing(board.costed)))
        rows.append(("Cost bound", board.costed.get("cost_bound"), ""))
    for row in rows:
        sheet.add(row, [PROSE, LENGTH, PROSE])


def _contracts(book: Workbook, board: Board) -> None:
    if contracts := board.contracts:
        widths = [width_for(set(texts), 10, 40) for texts in (contracts, contracts.values())]
        sheet = Sheet(book, "Contracts", widths)
        sheet.add(["agent", "contract"], HEADER)
        for row in contracts.items():
            sheet.add(row, PROSE)


def _refused(book: Workbook, board: Board) -> None:
    if board.refused:
        names = width_for({refusal["agent"] for refusal in board.refused}, 10, 40)
        sheet = Sheet(book, "Not granted", [names, 12, 50, 10])
        sheet.add(["agent", "date", "request", "weight"], HEADER)
        for each in board.refused:
            row = [each["agent"], each["date"], each["request"], each["weight"]]
            sheet.add(row, [PROSE, PROSE, PROSE, NUMBER])


def workbook(board: Board) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "rosterkit"
    book.properties.created = book.properties.modified = STAMP
    for add_sheet in (
        _roster,
        _cover,
        _shifts,
        _violations,
        _holidays,
        _summary,
        _contracts,
        _refused,
    ):
        add_sheet(book, board)
    if board.queues:
        from rosterkit.views.workbook_queues import add_queue_sheets

        add_queue_sheets(book, board, board.queues)

    # `save` would stamp the workbook with the time, and zipfile stamps each member.
    draft, final = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(final, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    return final.getvalue()
