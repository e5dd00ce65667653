"""Families of shifts, several floating breaks and paid hours, read and written."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from rosterkit.formats.write import roster_csv, shift_rows, table_csv
from rosterkit.model.errors import InputError
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF, Roster
from rosterkit.model.shifts import Shift
from tests.formats.tables import days, duty_text, load

WIDE = """shift,start,end,latest_start,every,breaks,break_minutes,break_window,break_after,paid
F,07:00,15:30,07:40,20m,,15;30;15,,1:30-2:45;3:30-5:15;6:00-7:15,8
N,23:30,07:30,00:30,,02:00-02:15,30,04:00-05:00,,
D,09:00,17:00,,,,15;30,;12:00-14:00,,7:45
"""


def test_a_family_moves_with_its_breaks_and_windows():
    shifts, said = load("shifts", WIDE, interval=60)
    assert list(map(duty_text, shifts)) == [
        "F-0700 07:00-15:30 15m in 08:30-09:45;30m in 10:30-12:15;15m in 13:00-14:15",
        "F-0720 07:20-15:50 15m in 08:50-10:05;30m in 10:50-12:35;15m in 13:20-14:35",
        "F-0740 07:40-16:10 15m in 09:10-10:25;30m in 11:10-12:55;15m in 13:40-14:55",
        "N-2330 23:30-07:30 02:00-02:15;30m in 04:00-05:00",
        "N-0030 00:30-08:30 03:00-03:15;30m in 05:00-06:00",
        "D 09:00-17:00 15m;30m in 12:00-14:00",
    ]
    assert [shift.paid for shift in shifts] == [480, 480, 480, None, None, 465]
    assert shifts[4] == Shift("N-0030", 30, 510, ((180, 195),), 30, (300, 360), family="N")
    assert "past midnight" in said


def test_without_a_step_or_a_demand_the_step_is_named():
    shifts, said = load("shifts", "shift,start,end,latest_start\nF,00:00,08:00,24:00")
    assert len(shifts) == 96 and "every 15 minutes" in said


@pytest.mark.parametrize(
    ("columns", "cells", "said"),
    [
        ("break_minutes,break_window", "15;30;15,10:00-11:00;12:00-13:00", "2 windows for 3"),
        ("break_minutes,break_after", "15,2:00-1:00", "1:30-2:45"),
        ("break_minutes,break_after", "15,7:00-9:00", "must lie inside"),
        ("break_minutes,break_window,break_after", "15,10:00-11:00,3:00-4:00", "not both"),
        ("latest_start,every", "12:00,0", "at least a minute"),
        ("latest_start,every", "12:00,often", "not a duration"),
        ("paid", "30h", "from 0 to 24 h"),
    ],
)
def test_mistakes_name_their_row(columns, cells, said):
    with pytest.raises(InputError, match=f"row 2.*{said}"):
        load("shifts", f"shift,start,end,{columns}\nD,09:00,17:00,{cells}")


def test_too_many_members_are_refused():
    rows = "".join(f"{name},00:00,08:00,23:59,1m\n" for name in "ABCD")
    with pytest.raises(InputError, match="5,000 shifts"):
        load("shifts", "shift,start,end,latest_start,every\n" + rows)


def test_a_written_table_reads_back():
    shifts, _ = load("shifts", WIDE, interval=30)
    header, rows = shift_rows(shifts)
    assert len(rows) == 3 and load("shifts", table_csv(header, rows))[0] == shifts
    assert shift_rows([Shift("A", 0, 60)])[0][-1] == "break_window"


def test_a_roster_keeps_placed_breaks_and_paid_hours():
    placed = Shift("F-0720", 440, 950, ((540, 555), (660, 690), (810, 825)), paid=480, family="F")
    shifts, _ = load("shifts", WIDE, interval=30)
    period = Period(date(2027, 3, 1), date(2027, 3, 3))

    def written(*duties):
        return roster_csv(Plan(roster=Roster(period, ("Ann",), duties, np.array([[0, OFF, 1]]))))

    text = written(placed, shifts[-1])
    assert load("roster", text, shifts)[0].duties == (placed, shifts[-1])
    assert load("roster", text)[0].duties == (replace(placed, family=""), shifts[-1])
    assert b"paid" not in written(replace(placed, paid=None), shifts[3])


def test_a_family_and_its_times_name_a_member():
    shifts, _ = load("shifts", WIDE, interval=30)
    assert load("roster", "agent,2027-03-01\nAnn,F 07:20-15:50", shifts)[0].duties == (shifts[1],)


@pytest.mark.parametrize("cell", ["yes", "1", "120.50"])
def test_a_payroll_column_is_not_paid_time(cell):
    roster, _ = load("roster", f"agent,date,start,end,Paid\nAnn,2027-03-01,09:00,17:00,{cell}")
    assert days(roster) == {"Ann": ["09:00-17:00"]} and roster.duties[0].paid is None
