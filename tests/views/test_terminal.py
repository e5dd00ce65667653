import re

import pytest
from wcwidth import wcswidth

from rosterkit.commands.show import show
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import Shift
from tests.rosters import demand_of, roster_of
from tests.views.crowded import crowded_plan


def lines_of(plan, **options):
    return show(plan, **options).decode().splitlines()


def test_the_grid_marks_weekends_and_violations():
    lines = lines_of(Plan(roster=roster_of({"Ann": "EEL-...", "王小明": ".....N."})))
    assert lines[2:7] == [
        "2027-02 |01  02  03  04  05  06  07",
        "        |Mo  Tu  We  Th  Fr  Sa* Su*",
        "Ann     |E   E   L!  ~   .   .   .",
        "王小明  |.   .   .   .   .   N!  .",
        "at work |1   1   1   0   0   1   0",
    ]


def test_cover_shows_short_exact_spare_and_unjudged_hours():
    demand = demand_of({(0, 9): 3, (0, 10): 1, (0, 11): 0, (0, 12): 1, (0, 16): 20})
    (line,) = [
        s for s in lines_of(Plan(roster=roster_of({"A": "F"}), demand=demand)) if "02-01 " in s
    ][1:]
    assert line.split()[-2:] == ["20", "2=+?+++#+"]


@pytest.mark.parametrize("width", [30, 41, 60, 80, 132, 250])
@pytest.mark.parametrize("colour", [False, True])
def test_it_fits_the_width_and_loses_no_date(width, colour):
    duties = {"A": Shift("", 0, 480), "B": Shift("一个很长很长的班次名称" * 3, 900, 1440)}
    rows = {"欧阳" * 30: "AB.-" * 10, "e\u0301\x1b[2J": "BA.." * 10}
    demand = demand_of({(n, hour): 1 for n in range(2, 42) for hour in range(24)})
    text = show(
        Plan(roster=roster_of(rows, 2, duties), demand=demand), width=width, colour=colour
    ).decode()
    assert ("\x1b" in text) == colour
    plain = re.sub(r"\x1b\[[\d;]*m", "", text)
    assert "\x1b" not in plain
    assert max(map(wcswidth, plain.splitlines())) <= width
    assert len(re.findall(r"\b(?:Mo|Tu|We|Th|Fr|Sa|Su)\b", plain)) == 2 * 40
    assert len({wcswidth(line.split("|")[0]) for line in plain.splitlines() if "|" in line}) == 1


def test_many_long_names_give_way_to_times_and_need_no_key():
    lines = lines_of(crowded_plan(), width=80)
    assert lines[5].split() == ["p1", "|0015-0815", *4 * ["0015-0815"], ".", "."]
    assert len(lines) < 96 + 12


def test_one_agent_sees_each_days_breaks():
    wanted = "Tue 2027-02-02  Full time-0000  00:00-08:00, breaks 01:15-01:30, 03:00-03:30, 06:00"
    assert any(wanted in line for line in lines_of(crowded_plan(), agent="p0"))
