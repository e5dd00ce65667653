"""Demand by shift, cost, contracts and refused requests, in every view."""

import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook
from wcwidth import wcswidth

from rosterkit.commands.check import check
from rosterkit.commands.show import show
from rosterkit.model.plan import Plan
from rosterkit.model.rules import Rules
from rosterkit.model.team import Contract, Member, Request
from rosterkit.views.verdict import audit_table
from tests.rosters import EARLY, LATE, day, roster_of, shift_demand_of
from tests.views.browser import HOSTILE

PLAN = Plan(
    roster=roster_of({"Ann": "EEEEE..", "Bo": "EE....."}),
    shifts=(LATE, EARLY),
    rules=Rules(closed_dates=frozenset([day(6)])),
    demand=shift_demand_of({(0, "L"): 2, (0, "E"): 1, (1, "E"): 2, (6, "E"): 1}),
    contracts=(Contract("full", 100), Contract("part", 60, max_days=2)),
    team=(Member("Ann", contract="full"), Member("Bo", contract="part")),
    requests=(Request("Ann", day(2), "off"), Request("Bo", 0, "work", "L", weight=3)),
    solution={
        "method": "exact",
        "status": "feasible",
        "headcount": 2,
        "lower_bound": 2,
        "cost": 160,
        "cost_bound": 128,
    },
)


def test_the_terminal_has_them_all():
    lines = show(PLAN).decode().splitlines()
    assert lines[0] == "2 agents, 2027-02-01 to 2027-02-07, 1.4 FTE"
    assert lines[lines.index("Cover / need, by shift") + 3 : -1] == [
        "E       |2/1  2/2  .    .    .    .    ?/1",
        "L       |0/2! .    .    .    .    .    .",
        "! short   . no demand   ? not judged",
        "",
        "Contracts: 1 on full, 1 on part",
        "  full: Ann",
        "  part: Bo",
        "",
        "Requests not granted",
        "  Bo: to work L every Mon (on 2027-02-01)",
        "  Ann: to be off on 2027-02-03",
        "",
        "The cost is 160, 32 (25.0%) above the bound of 128: not proven to be the least.",
    ]
    assert max(map(wcswidth, show(PLAN, width=30).decode().splitlines())) <= 30


@pytest.mark.parametrize("format", ["table", "html"])
def test_one_agent_sees_only_their_own_contract_and_requests(format):
    text = show(PLAN, format=format, agent="Bo").decode()
    assert "to work L every Mon" in text and "Contracts" in text
    assert [word for word in ("Ann", "on full", "bound of", "FTE", "0/2") if word in text] == []


def test_the_workbook_has_them_all():
    book = load_workbook(io.BytesIO(show(PLAN, format="xlsx")))
    rows = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert [row[1:] for row in rows["Cover"]] == [
        ("E", 1, 2, 1),
        ("L", 2, 0, -2),
        ("E", 2, 2, 0),
        ("E", 1, 0, "not judged"),
    ]
    figures = {name: value for name, value, _ in rows["Summary"]}
    assert figures == {"Headcount": 2, "FTE": 1.4, "Cost": 160, "Cost bound": 128}
    assert rows["Contracts"] == [("Ann", "full"), ("Bo", "part")]
    assert rows["Not granted"][0] == ("Bo", "2027-02-01", "to work L every Mon", 3)


def test_the_page_claims_nothing_of_the_headcount_under_a_cost():
    page = show(PLAN, format="html").decode()
    assert "Lower bound" not in page and "<dt>Cost<dd><b>160</b>" in page
    assert "<dt>Shifts unfilled<dd><b>2</b><small>of 5 required" in page and ">0/2!" in page


def test_names_in_limits_contracts_and_requests_stay_text():
    name = HOSTILE + "\x1b[2J"
    plan = replace(
        PLAN,
        shifts=None,
        rules=Rules(forbid=((name, "OFF"),), max_shifts=((name, 0),)),
        roster=roster_of({"Ann": "X.", "Bo": ".."}, duties={"X": name}),
        demand=shift_demand_of({(0, name): 2}),
        contracts=(),
        team=(Member("Ann", contract=name), Member("Bo")),
        requests=(Request("Bo", 0, "work", name),),
    )
    assert "<img" not in show(plan, format="html").decode()
    assert "\x1b" not in show(plan).decode() + audit_table(plan, check(plan).audit)


@pytest.mark.parametrize(
    ("shared", "own", "meaning"),
    [
        (1200, [1200], "at most 20 h a week"),
        (2400, [1200], "at most 40 h a week, or a person's own limit"),
        (None, [1200], "at most 20 h a week, for some people"),
        (None, [1200, 600], "each person's own limit"),
    ],
)
def test_a_rules_meaning_says_whose_limit_it_is(shared, own, meaning):
    team = tuple(Member(f"p{n}", limits={"max_week_minutes": most}) for n, most in enumerate(own))
    plan = Plan(roster=roster_of({"p0": "E"}), rules=Rules(max_week_minutes=shared), team=team)
    lines = audit_table(plan, check(plan).audit).splitlines()
    assert next(line for line in lines if line.startswith("max-hours")).endswith(f"  {meaning}")
