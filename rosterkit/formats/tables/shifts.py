"""Tables of shifts."""

import re

import numpy as np

from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import located
from rosterkit.formats.table import Table
from rosterkit.formats.tables.hours import LONG_SHIFT, Hours, clock_stamps, roles_of, shift_of
from rosterkit.formats.text import quoted
from rosterkit.formats.values.codes import known_absence
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SHIFTS
from rosterkit.model.notes import Note
from rosterkit.model.shifts import Shift, span_text, validate_shift_list


def shifts_from(table: Table, options: ReadOptions, note: Note) -> tuple[Shift, ...]:
    names = table["shift"].cells(str) if "shift" in table else [""] * len(table)
    # A legend lists OFF and the codes for leave among the shifts.
    timed = np.any([table[r].test(_has_digit) for r in roles_of(table, ("start", "times"))], axis=0)
    legend = ~timed & np.array([bool(name) and known_absence(name) is not None for name in names])
    if legend.all():
        raise InputError("no shift has times: give each a start and an end")
    table.keep(~legend)
    names = [name for name, drop in zip(names, legend, strict=True) if not drop]
    hours = Hours(table, clock_stamps(table, options, "latest_start"))
    table.mention_unused("break|lunch|meal|休|餐")
    shifts: dict[str, Shift] = {}
    for row, name in enumerate(names):
        stretches = hours.stretches(row)
        breaks, paid = hours.breaks(row, stretches[0][0] if stretches else None), hours.paid(row)
        with located(table.place(row)):
            if not stretches:
                raise InputError(f"shift {quoted(name)} has no times: give its start and its end")
            shift = shift_of(name, stretches, breaks, paid)
        members = hours.family(row, shift, options.interval)
        for member in members:
            if shifts.get(member.label, member) != member:
                raise InputError(
                    f"{table.place(row)}: an earlier shift is also called {quoted(member.label)}: "
                    "give each a name of its own"
                )
        if all(member.label in shifts for member in members):
            note(f"{table.place(row)} repeats an earlier row, and is counted once.")
        elif shift.end - shift.start > LONG_SHIFT:
            note(f"{table.place(row)}: {span_text((shift.start, shift.end))} lasts over 16 hours.")
        shifts |= {member.label: member for member in members}
        if len(shifts) > MAX_SHIFTS:
            raise InputError(
                f"it has more than the limit of {MAX_SHIFTS:,} shifts: give fewer starts"
            )
    validate_shift_list(list(shifts.values()))
    return tuple(shifts.values())


def _has_digit(text: str) -> bool:
    return bool(re.search(r"\d|noon|midnight", text, re.IGNORECASE))
