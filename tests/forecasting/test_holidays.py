"""Holidays: their calendars and tables, the days that they close, and their marks."""

import io
import json
from datetime import date
from pathlib import Path

import pytest
from openpyxl import load_workbook

import rosterkit as rk
from rosterkit.formats.holiday_codes import holidays_of
from rosterkit.formats.write import plan_json
from tests.cli.test_contract import assert_refused

OCTOBER = rk.Period(date(2025, 10, 1), date(2025, 10, 31))
HOLIDAYS = rk.Holidays({date(2027, 2, 8): "<b>Fête"}, frozenset([date(2027, 2, 14)]))


def test_chinas_golden_week_of_2025_has_its_weekdays_off_and_its_make_up_days(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "zh_CN")
    found = holidays_of("cn", OCTOBER)
    assert [day.day for day in found.names if day in OCTOBER] == [1, 2, 3, 6, 7, 8]
    assert {date(2025, 9, 28), date(2025, 10, 11)} <= found.working
    assert all(
        name.startswith(("National", "Mid-")) for d, name in found.names.items() if d in OCTOBER
    )


def test_a_region_has_its_own_holidays():
    all_saints = date(2025, 11, 1)
    assert all_saints in holidays_of("DE-BY", OCTOBER).names
    assert all_saints not in holidays_of("DE", OCTOBER).names


@pytest.mark.parametrize(
    ("text", "name", "working"),
    [
        ("2027-02-08\n2027-02-09\n", "Holiday", []),
        ("2027-02-08,Feast\n2027-02-09,Feast\n", "Feast", []),
        ("Date;Holiday\n08.02.2027;Feast\n09.02.2027;Feast\n", "Feast", []),
        ("from,to,name,working\n2027-02-08,2027-02-09,Feast,\n2027-02-14,,,yes\n", "Feast", [14]),
        ("日期,节日\n2027-02-08,春节\n2027-02-09,春节\n2027-02-14,补班\n", "春节", [14]),
        (
            "date,name\n2027-02-08,Non-working day\n2027-02-09,Non-working day",
            "Non-working day",
            [],
        ),
    ],
)
def test_tables_of_holidays(tmp_path, text, name, working):
    (tmp_path / "h.csv").write_text(text, encoding="utf-8")
    assert rk.read_holidays(tmp_path / "h.csv") == rk.Holidays(
        {date(2027, 2, 8): name, date(2027, 2, 9): name},
        frozenset(date(2027, 2, day) for day in working),
    )


@pytest.mark.parametrize(
    ("rules", "closed", "version"),
    [
        ({}, [], 1),
        ({"closed_holidays": True}, [8], 2),
        ({"closed_weekdays": frozenset([5])}, [13], 1),
        ({"closed_weekdays": frozenset([5, 6])}, [7, 13], 2),
        ({"closed_dates": frozenset([date(2027, 2, 14)])}, [14], 1),
    ],
)
def test_which_days_are_closed_and_who_could_misjudge_that(tmp_path, rules, closed, version):
    plan = rk.revise(rk.Plan(holidays=HOLIDAYS), rules=rk.Rules(**rules))
    rk.write_plan(plan, tmp_path / "plan.json")
    for each in (plan, rk.read_plan(tmp_path / "plan.json")):
        assert [n for n in range(7, 15) if each.rules.is_closed(date(2027, 2, n))] == closed
        assert (each.holidays, each.holiday_dates) == (HOLIDAYS, {date(2027, 2, 8)})
    assert json.loads(plan_json(plan))["rosterkit"] == version


def test_holidays_travel_down_the_pipe_to_be_closed(cli):
    Path("h.csv").write_text("date,working\n2027-02-03,\n2027-02-07,yes\n")
    plan = cli("forecast history.csv --holidays h.csv --weeks 2").stdout
    plan = cli("staff --patience 2m", plan).stdout
    result = cli("heuristic --shifts shifts.csv --closed sat,sun,holidays", plan)
    days = zip(
        *(agent["days"] for agent in json.loads(result.stdout)["roster"]["agents"]), strict=True
    )
    assert [n for n, duties in enumerate(days, 1) if max(duties) < 0] == [3, 6, 13, 14]
    assert cli("check", result.stdout).returncode == 0


def test_any_command_takes_holidays(cli):
    audited = cli("check faulty-roster.csv").stdout
    result = cli("check --holidays US --closed holidays --timezone America/Chicago", audited)
    found = json.loads(result.stdout)["audit"]["violations"]
    assert {v["date"] for v in found if v["rule"] == "closed"} == {"2027-02-15"}
    assert_refused(cli("check faulty-roster.csv --closed holidays -q"), "--holidays")
    Path("old.csv").write_text("2020-01-01\n")
    assert "check the years" in cli("check faulty-roster.csv --holidays old.csv").stderr


def test_every_view_marks_them(samples):
    plan = rk.Plan(roster=rk.read_roster("faulty-roster.csv"), holidays=HOLIDAYS)
    text = rk.show(plan).decode()
    assert text.count("Mo^") == text.count("Su+") == 1 and "^ 2027-02-08 <b>Fête" in text
    page = rk.show(plan, format="html").decode()
    assert 'class="holiday" title="2027-02-08: &lt;b&gt;Fête"' in page and "<b>Fête" not in page
    assert "p01: 08a (<b>Fête)" in rk.show(plan, format="ics").decode()

    Path("roster.xlsx").write_bytes(data := rk.show(plan, format="xlsx"))
    heads = load_workbook(io.BytesIO(data))["Roster"][1]
    assert len({heads[day].fill.fgColor.rgb for day in (7, 8, 9, 14)}) == 4
    assert rk.read_holidays("roster.xlsx") == HOLIDAYS
    assert rk.read_roster("roster.xlsx").slots() == plan.roster.slots()
