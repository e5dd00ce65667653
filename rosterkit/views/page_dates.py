"""The page's tables that have a column for each date."""

from collections.abc import Mapping, Sequence

from rosterkit.model.clock import WEEKDAYS
from rosterkit.views.board import Board
from rosterkit.views.charts import tally_cell
from rosterkit.views.document import escaped
from rosterkit.views.tallies import Entry

MOST_DAYS_ACROSS = 31


def blocks_of(board: Board) -> list[range]:
    """The days of each table: as many whole weeks as go across."""
    blocks: list[range] = []
    for week in board.weeks():
        if blocks and week.stop - blocks[-1].start <= MOST_DAYS_ACROSS:
            blocks[-1] = range(blocks[-1].start, week.stop)
        else:
            blocks.append(week)
    return blocks


def by_dates(board: Board, days: range, body: str) -> str:
    """A table with a column for each of these days."""
    first = board.plan.rules.first_weekday
    columns, heads = "<col class=name>", ""
    for day in days:
        on, kind, label = board.dates[day], board.kinds[day], board.labels[day]
        columns += f'<col class="{kind}{" first" if on.weekday() == first else ""}">'
        heads += (
            f'<th scope=col class="{kind}" title="{on}{label and f": {escaped(label)}"}">'
            f"{WEEKDAYS[on.weekday()].title()}<br><b>{on.day}</b>"
        )
    return (
        f"<div class=scroll tabindex=0><table class=grid><colgroup>{columns}</colgroup><thead><tr>"
        f"<th>{board.dates[days.start]:%Y-%m}{heads}<tbody>\n{body}</table></div>\n"
    )


def entries_by_date(board: Board, rows: Sequence[tuple[str, Mapping[int, Entry]]]) -> str:
    return "".join(
        by_dates(
            board,
            days,
            "\n".join(
                f"<tr><th scope=row>{escaped(name)}{''.join(map(tally_cell, map(on.get, days)))}"
                for name, on in rows
            ),
        )
        for days in blocks_of(board)
    )
