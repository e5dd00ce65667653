"""The agents-by-dates grid as the cells of a spreadsheet, spelled so that they read back."""

from collections import Counter

from rosterkit.formats.tables.hours import parse_hours
from rosterkit.formats.write import table_csv
from rosterkit.model.roster import LEAVE, OFF, Duty, duty_label
from rosterkit.model.shifts import LEAVE_NAME, OFF_NAME, Shift, span_text
from rosterkit.views.board import Board

AND = " + "
"""Between two shifts on one date."""


def listed_shifts(board: Board) -> list[Shift]:
    """The plan's shifts, other names with just one duty, and duties that a cell cannot spell."""
    uses = Counter(map(duty_label, board.used))
    listed = {shift.label: shift for shift in board.plan.shifts or ()}
    for duty in board.used:
        if isinstance(duty, Shift) and (
            duty.floating or duty.paid is not None or (duty.name and uses[duty.name] == 1)
        ):
            listed.setdefault(duty.label, duty)
    return list(listed.values())


def _spelling(duty: Duty, listed: set[Shift]) -> str:
    """The name alone where the list says the rest; else the stretches between breaks as well."""
    if isinstance(duty, str) or duty in listed:
        return duty_label(duty)
    # Unlike `duty.work`, this keeps an empty stretch, which is how a break at either end shows.
    edges = [duty.start, *(edge for span in duty.breaks for edge in span), duty.end]
    stretches = "/".join(map(span_text, zip(edges[::2], edges[1::2], strict=True)))
    named = f"{duty.name} {stretches}"
    # A name such as 9-6 would be read as one more stretch, and A + B as two shifts.
    reads_back = AND not in named and parse_hours(named)[0] == duty.name
    return named if duty.name and reads_back else stretches


def grid_rows(board: Board) -> list[list[str]]:
    """For each agent, the name and a cell for each date."""
    roster, listed = board.roster, set(listed_shifts(board))
    text_of = {n: _spelling(duty, listed) for n, duty in enumerate(roster.duties)}
    text_of |= {OFF: OFF_NAME, LEAVE: LEAVE_NAME}
    rows = [
        [agent, *map(text_of.__getitem__, codes)]
        for agent, codes in zip(roster.agents, roster.grid.tolist(), strict=True)
    ]
    for row, day, duty in roster.doubles:
        rows[row][1 + day] += AND + text_of[duty]
    return rows


def grid_csv(board: Board) -> bytes:
    return table_csv(["agent", *map(str, board.dates)], grid_rows(board))
