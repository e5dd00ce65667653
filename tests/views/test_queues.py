"""Queues, levels, backlogs and turns in every view."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest

import rosterkit
from rosterkit.commands.check import check
from rosterkit.commands.figures import dealing_record
from rosterkit.commands.shortage import shortage
from rosterkit.commands.show import show
from rosterkit.views.results import solution_summary
from rosterkit.views.verdict import audit_table
from tests.queues import deferred, hours, live, plan_of
from tests.views.browser import HOSTILE

DAY = hours(8, 11)


def centre(french="French"):
    """Bea is away on the second day, so French is short though there are heads enough."""
    queues = {
        french: live([[1, 0, 0], [1, 0, 0]]),
        "English": live([[1] * 3] * 2, [[2] * 3] * 2, over="week"),
        "mail": deferred([[1, 0, 2], [0, 0, 0.5]], 1),
    }
    people = {"Ada": ("English", DAY, DAY), "Bea": ("x", DAY, None), "Cy": ("mail", None, DAY)}
    plan = plan_of(queues, people)
    bea = replace(plan.team[1], skills=(french, "mail"))
    return replace(plan, team=(plan.team[0], bea, plan.team[2]))


def sheets(plan, **options):
    book = openpyxl.load_workbook(io.BytesIO(show(plan, format="xlsx", **options)))
    return {sheet.title: list(sheet.values) for sheet in book}


def words(text):
    return [line.replace("|", " ").split() for line in text.splitlines()]


def test_the_table_has_each_queue_its_levels_its_backlog_and_the_skills():
    lines = words(show(centre()).decode())
    for line in (
        "French 1/1 0/1!",
        "English 1/1 1/1",
        "arrived 3.0 0.5",
        "done 1.0 1.0",
        "late . 1.0!",
        "carried 2.0 0.5",
        "Bea: French 1 h, mail 2 h",
    ):
        assert line.split() in lines
    assert any(line[:2] == ["English,", "week"] for line in lines)


def test_one_agent_sees_their_own_queues_only():
    for format in ("table", "html"):
        text = show(centre(), format=format, agent="Bea").decode()
        assert "08:00-09:00 French, 09:00-11:00 mail" in text
        assert not any(other in text for other in ("English", "Ada", "Backlog", "deadline"))
    book = sheets(centre(), agent="Bea")
    assert book["Skills"] == [("agent", "French", "mail"), ("Bea", 1, 2)]
    assert {row[1] for row in book["Dealing"][1:]} == {"Bea"} and "Queues" not in book


def test_the_page_counts_a_short_skill_that_heads_would_hide():
    page = show(centre(), format="html").decode()
    assert "<dt>Agent-hours short<dd><b>1</b>" in page
    assert "<dt>Agent-hours late<dd><b>1</b>" in page


def test_the_workbook_adds_up_and_reads_back(tmp_path):
    book = sheets(centre())
    assert [row[2:] for row in book["Backlog"][1:]] == [(0, 3, 1, 0, 0, 2), (2, 0.5, 1, 1, 0, 0.5)]
    assert [(row[0], row[1].day) for row in book["Cover"][1:] if row[4] < 0] == [("French", 2)]
    assert [row[1] for row in book["Service"][1:]] == ["day", "day", "week"]
    (tmp_path / "roster.xlsx").write_bytes(show(centre(), format="xlsx"))
    assert rosterkit.read_roster(tmp_path / "roster.xlsx").slots() == centre().roster.slots()


def test_the_names_of_queues_stay_text():
    assert "<img" not in show(centre(HOSTILE), format="html").decode()
    assert "<img" not in show(centre(HOSTILE), format="html", agent="Bea").decode()
    checked = check(centre("\x1b[2J"))
    assert "\x1b" not in show(checked).decode() + audit_table(checked, checked.audit)
    book = openpyxl.load_workbook(io.BytesIO(show(centre("=1+1"), format="xlsx")))
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


@pytest.mark.parametrize("format", ["table", "html", "xlsx"])
@pytest.mark.parametrize("other", [DAY, "X", None])
def test_one_queue_with_a_span_or_a_deadline_is_drawn(format, other):
    people = {"Ada": ("", DAY), "Bea": ("", other)}
    for demand, title in (
        (live([1] * 3, [9] * 3, over="day"), "Service"),
        (deferred([1] * 3, 1), "Backlog"),
    ):
        plan = plan_of(demand, people)
        assert title in (sheets(plan) if format == "xlsx" else show(plan, format=format).decode())


def test_check_gives_the_level_of_each_day_and_week():
    checked = check(centre())
    level = f"{checked.audit['levels'][0]['service_level']:.1%}"
    assert ["2027-02-01", level, level, level] in words(audit_table(checked, checked.audit))


def test_a_summary_gives_the_shortage_and_the_hires_by_skill(tmp_path):
    plan, spread = centre(), {"min": 0, "max": 0}
    shortfall, proven = shortage(plan, 150, 150, 2, {"French": 1, "mail": 1}, unmet=30)
    assert proven and (shortfall["agent_hours"], shortfall["late_hours"]) == (2.5, 1)
    assert not shortage(plan, 180, 180, 2)[1]  # That bound is of work that was rounded up.
    quality = dict.fromkeys(["days", "weekends", "late_shifts", "night_shifts"], spread)
    quality |= dict.fromkeys(["paid_hours", "turnarounds", "long_runs", "split_days_off"], 0)
    solution = {"method": "assign", "status": "optimal", "headcount": 3, "lower_bound": 3}
    solution |= {"quality": quality, "shortfall": shortfall, "dealing": dealing_record(plan)}
    solved = check(replace(plan, solution=solution))
    summary = " ".join(solution_summary(solved))
    for part in (
        "(1 agent for French)",
        "by skill: French 1, mail 1.",
        "Hiring 2 full-timers (1 for French, 1 for mail)",
        "for English on 2027-02-01.",
        "simulate",
    ):
        assert part in summary
    rosterkit.write_plan(solved, tmp_path / "plan.json")
    again = rosterkit.read_plan(tmp_path / "plan.json")
    assert (again.solution, again.audit) == tuple(json.loads(json.dumps([solution, solved.audit])))
