"""Shifts, team and leave."""

from datetime import date, time, timedelta

import pytest

from rosterkit.model.errors import InputError
from rosterkit.model.team import Leave, Member
from tests.formats.tables import duty_text, load, workbook


@pytest.mark.parametrize(
    ("content", "right"),
    [
        (
            "shift,start,end,breaks\nN,22:00,07:00,23:45-00:15;03:00-03:30",
            "N 22:00-07:00 23:45-00:15;03:00-03:30",
        ),
        (
            'shift,start,end,breaks\nA,8:00,17:00,"12:00-13:00, 15:00-15:15"',
            "A 08:00-17:00 12:00-13:00;15:00-15:15",
        ),
        (
            "shift,start,end,break_minutes,break_window\nN,22:00,07:00,45,01:00-04:00",
            "N 22:00-07:00 45m in 01:00-04:00",
        ),
        (
            "Code,Start Time,End Time,Break (min)\n007,8:00 AM,5:00 PM,60\nOFF,,,",
            "007 08:00-17:00 60m",
        ),
        ("shift,start,end,Break (h)\nA,0800,1700,0.5", "A 08:00-17:00 30m"),
        ("shift,start,end,lunch\nA,16:00,24:00,1:00", "A 16:00-00:00 60m"),
        (
            "shift,start,end,Break 1,Lunch,Break 2\nA,8,17,10:00-10:15,12:00-13:00,",
            "A 08:00-17:00 10:00-10:15;12:00-13:00",
        ),
        (
            "shift,start,end,break start,break end\nA,08:00,17:00,12:00,13:00",
            "A 08:00-17:00 12:00-13:00",
        ),
        (
            "shift,start,end,break start,break minutes\nA,08:00,17:00,12:00,30",
            "A 08:00-17:00 12:00-12:30",
        ),
        (
            "shift,start 1,end 1,start 2,end 2\nS,08:00,12:00,16:00,20:00",
            "S 08:00-20:00 12:00-16:00",
        ),
        ("班次,时间\n两头班,08:00-12:00 16:00-20:00", "两头班 08:00-20:00 12:00-16:00"),
        ("start,end\n08:00,17:00", "08:00-17:00"),
        (
            '[{"shift":"A","start":"08:00","end":"17:00","breaks":["12:00-13:00"]}]',
            "A 08:00-17:00 12:00-13:00",
        ),
        (
            workbook(S=[["shift", "start", "end"], ["L", time(16), timedelta(hours=24)]]),
            "L 16:00-00:00",
        ),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "workbook",
)
def test_shifts(content, right):
    assert list(map(duty_text, load("shifts", content)[0])) == [right]


def test_team():
    text = "agent,max_days,shifts,prefers\n007,4,A; B,B\nTotal Li,,,\n"
    right = (Member("007", 4, ("A", "B"), ("B",)), Member("Total Li"))
    assert load("team", text) == (right, "")
    text = 'Name;Days per week;Allowed shifts;Preferred shifts\n007;4,0;"A;B";B\n\nTotal Li;;any;\n'
    assert load("team", text)[0] == right
    assert load("team", "```\nagent\nAnn\xa0Lee\n```")[0] == (Member("Ann Lee"),)
    assert load("team", "姓名\n张三\n李四")[0] == (Member("张三"), Member("李四"))
    assert '"Contracted hours" is not used' in load("team", "agent,Contracted hours\nAnn,30")[1]


def test_leave():
    right = (Leave("Ann", date(2027, 2, 1), date(2027, 2, 13)),)
    assert load("leave", "agent,from,to\nAnn,2027-02-01,2027-02-13") == (right, "")
    text = "Name,Start date,End date,Status\nAnn,1/2/2027,13/2/2027,Approved\n"
    "Bo,1/2/2027,1/2/2027,Rejected"
    assert load("leave", text)[0] == right
    assert load("leave", "agent,date\nAnn,2027-02-01")[0] == (
        Leave("Ann", *[date(2027, 2, 1)] * 2),
    )
    assert load("leave", "agent,from,to\n")[0] == ()


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("shifts", "shift,start,end\nA,08:00,17:00\nA,09:00,18:00", "row 3.*also called"),
        ("shifts", "shift,start,end\nA,08:00,17:00\nB,,", "row 3.*no times"),
        ("shifts", "shift,start,end\nA,8:61,17:00", 'row 2, column "start"'),
        ("shifts", "shift,start,end\nA,25:00,17:00", 'row 2, column "start"'),
        ("shifts", "shift,start,end\nA,08:00,25:99", 'row 2, column "end"'),
        ("shifts", "shift,start,end\nOFF,08:00,17:00", "rename"),
        ("shifts", "shift,start,end,breaks\nA,08:00,17:00,12:00", 'column "breaks"'),
        ("shifts", "shift,start,end,breaks\nA,08:00,17:00,1", "hours or minutes"),
        ("shifts", "shift,start,end,breaks\nA,08:00,17:00,18:00-19:00", "row 2.*inside"),
        ("shifts", "shift,start,end,break_minutes\nA,08:00,17:00,-5", "row 2"),
        ("shifts", "shift,start,end\n" + "".join(f"s{n},8,17\n" for n in range(5001)), "limit"),
        ("shifts", "agent,date,shift,start,end\nAnn,2027-02-01,A,08:00,17:00", "table of roster"),
        ("team", "agent,max_days\nAnn,9", "row 2.*1 to 7"),
        ("team", "agent\nAnn\nBo\nAnn", "row 4.*also in row 2"),
        ("team", "agent,from,to\nAnn,2027-02-01,2027-02-02", "table of leave"),
        ("leave", "agent,from,to\nAnn,2027-02-03,2027-02-01", "row 2.*before it starts"),
        ("leave", "agent,from,to\nAnn,2027-02-03,2072-02-04", "row 2.*year"),
        ("leave", "agent,from,days\nAnn,2027-02-03,5", "add a to column"),
        ("leave", "agent,from,asti\nAnn,2027-02-03,2027-02-05", "--column to="),
        ("leave", "agent,date,shift\nAnn,2027-02-03,E", "table of roster"),
    ],
    ids=lambda value: value[-25:],
)
def test_refusals(kind, text, message):
    with pytest.raises(InputError, match=message):
        load(kind, text)


def test_an_end_taken_for_the_afternoon_is_told():
    shifts, said = load("shifts", "shift,start,end\nE,8:00,5:00\nL,2:00,11:00")
    assert [(s.start // 60, s.end // 60) for s in shifts] == [(8, 17), (2, 11)]
    assert said.count("write 2 pm as 14:00") == 1
