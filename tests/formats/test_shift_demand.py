"""Demand by shift, and costs on either kind of demand."""

from datetime import date

import pytest

from rosterkit.formats import read
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.write import demand_csv, plan_json
from rosterkit.model.errors import InputError
from rosterkit.model.notes import silent
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import Shift
from tests.formats.tables import load, rows, source, workbook

CLEAN = """date,shift,required
2027-03-01,Day,3
2027-03-01,Night,1
2027-03-02,Day,2
2027-03-03,Day,3
2027-03-03,Night,0
"""


def as_csv(demand):
    return demand_csv(Plan(demand=demand)).decode()


def guess(text):
    return read.read_any(source(text), ReadOptions(first=date(2027, 3, 1)), silent)[0]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Datum;Schicht;Bedarf\n01.03.2027;Day;2,5\n;Night;1\n02.03.2027;Day;2\n03.03.2027;Day;3\n;Night;0",
        "day,shift,agents\nMon,Day,3\nMon,Night,1\nTue,Day,2\nWed,Day,3\nWed,Night,0\nWed,Night,0",
        "shift,2027-03-01,2027-03-02,2027-03-03\nDay,3,2,3\nNight,1,,0\nTotal,4,2,3",
        "Cover\n,1 Mar,2 Mar,3 Mar,Total\n,Mon,Tue,Wed,\nDay,3,2,3,8\nNight,1,,0,1",
        "Shift,Mon,Tue,Wed\nDay,3,2,3\nNight,1,,0",
        "date,Day,Night\n2027-03-01,3,1\n2027-03-02,2,\n2027-03-03,3,0",
        "date,weekday,Day,Night,Total\n2027-03-01,Mon,3,1,4\n2027-03-02,Tue,2,,2\n2027-03-03,Wed,3,0,3",
        "date,shift,start,end,required\n2027-03-01,Day,08:00,18:00,3\n2027-03-01,Night,18:00,08:00,1\n"
        "2027-03-02,Day,08:00,18:00,2\n2027-03-03,Day,08:00,18:00,3\n2027-03-03,Night,18:00,08:00,0",
    ],
)
def test_lists_and_grids(text):
    assert as_csv(load("demand", text, first=date(2027, 3, 1))[0]) == CLEAN
    assert guess(text) == "demand"


def test_sheets_join_and_queues_pool():
    head = ["date", "shift", "required", "queue"]
    book = workbook(
        B=[[*head, "short_cost"], ["2027-03-08", "E", 1, "x", 5], ["2027-03-08", "E", 1, "y", 9]],
        A=[head, ["2027-03-01", "E", 4, "x"]],
    )
    found = load("demand", book, sheet="all", queue="all")[0]
    assert as_csv(found).split()[1:] == ["2027-03-01,E,4,", "2027-03-08,E,2,9"]


def test_a_table_that_reads_by_interval_still_does():
    text = "date,shift,start,end,required\n2027-03-01,E,06:00,14:00,3\n2027-03-01,L,14:00,22:00,2"
    found = load("demand", text)[0]
    assert (found.interval, found.required.tolist()) == (480, [3, 2])


@pytest.mark.parametrize(
    "text",
    [
        "agent,date,shift\nAnn,2027-03-01,E",
        "agent,date,shift,fte\nAnn,2027-03-01,E,1",
        "Name,2027-03-01,2027-03-02\nA,1,2\nB,2,1",
        ",2027-03-01,2027-03-02\nAnn,1,2\nBob,2,1",
        "date,Ann,Bob\n2027-03-01,1,2\n2027-03-02,2,1\n2027-03-03,1,1",
        "shift,2027-03-01,2027-03-02\nEarly,Ann,Bob\nLate,Bob,Ann",
        "date,calls\n2027-03-01,100\n2027-03-02,200\n2027-03-03,100",
    ],
)
def test_rosters_and_daily_figures_are_not_demand(text):
    with pytest.raises(InputError):
        load("demand", text)


def test_the_shift_list_or_an_option_settles_what_a_grid_names():
    text = "date,Front,Back\n2027-03-01,1,2\n2027-03-02,2,1"
    with pytest.raises(InputError, match=r"may be people.*--column shift=#1"):
        load("demand", text)
    told = load("demand", text, columns={"shift": "#1"})[0]
    listed = read.read_demand(source(text), listed=lambda: [Shift("Front", 480, 960)])
    assert told.shift.tolist() == listed.shift.tolist() == ["Front", "Back"] * 2


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("2027-03-01,E,1,\n2027-03-01,E,2,", 'row 3: "E" on 2027-03-01 is also in row 2'),
        ("2027-03-01,E,1,\n2027-03-02,,2,", 'row 3, column "shift"'),
        ("2027-03-01,E,,", 'row 2, column "required"'),
        ("2027-03-01,E,few,", 'row 2, column "required"'),
        ("2027-03-01,E,1,-5", 'row 2, column "short_cost": "-5" is negative'),
    ],
)
def test_refusals(body, message):
    with pytest.raises(InputError, match=message):
        load("demand", f"date,shift,required,short_cost\n{body}")


def test_it_has_no_calls():
    for data in (CLEAN, plan_json(Plan(demand=load("demand", CLEAN)[0]))):
        with pytest.raises(InputError, match="demand by shift, which has no calls"):
            load("calls", data)


def test_costs_by_interval_travel_and_add_up_when_regrouped():
    text = "start,required,short_cost,over_cost\n2027-03-01 08:00,1,10,\n2027-03-01 08:30,2,2.5,\n"
    plan = read.read_plan(source(plan_json(Plan(demand=load("demand", text)[0]))))
    assert as_csv(plan.demand) == text
    hourly = load("demand", text, interval=60)[0]
    assert rows(hourly, "required", "short_cost", "over_cost") == [
        ("2027-03-01 08:00", 2, 12.5, None)
    ]
