"""The agents-by-dates grid as the cells of a spreadsheet, spelled so that they read back."""

from collections import Counter

from rosterkit.formats.write import breaks_text, table_csv
from rosterkit.model.roster import LEAVE, OFF, Duty, duty_label
from rosterkit.model.shifts import LEAVE_NAME, OFF_NAME, Shift, span_text
from rosterkit.views.board import Board


def listed_shifts(board: Board) -> list[Shift]:
    """The plan's shifts, and any other name that stands for just one duty in the roster."""
    uses = Counter(map(duty_label, board.used))
    listed = {shift.label: shift for shift in board.plan.shifts or ()}
    for duty in board.used:
        if isinstance(duty, Shift) and duty.name and uses[duty.name] == 1:
            listed.setdefault(duty.name, duty)
    return list(listed.values())


def _spelling(duty: Duty, listed: set[Shift]) -> str:
    """The name alone where the list says the rest; else the times and breaks as well."""
    if isinstance(duty, str) or duty in listed:
        return duty_label(duty)
    breaks = breaks_text(duty)
    return f"{duty.name} {span_text((duty.start, duty.end))}{breaks and f' ({breaks})'}".lstrip()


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
        rows[row][1 + day] += f" + {text_of[duty]}"
    return rows


def grid_csv(board: Board) -> bytes:
    return table_csv(["agent", *map(str, board.dates)], grid_rows(board))
