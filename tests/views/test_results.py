from datetime import date

from rosterkit import Period, Plan, Rules, assign
from rosterkit.model.demand import Demand
from rosterkit.views import results
from tests.queues import FREE, deferred, hours, live

QUALITY = {
    "days": {"min": 19, "max": 20},
    "weekends": {"min": 1, "max": 1},
    "late_shifts": {"min": 0, "max": 0},
    "night_shifts": {"min": 0, "max": 5},
    "paid_hours": 2000.0,
    "turnarounds": 1,
    "long_runs": 0,
    "split_days_off": 1,
}
BOUND = {
    "m": None,
    "m_corrected": None,
    "lp": 1199,
    "best": 1200,
    "day_minima": [{"date": "2027-02-06", "agents": 7}, {"date": "2027-02-07", "agents": 1000}],
    "binding": {"reason": "the weekends need them"},
}
TWO_DAYS = Period(date(2027, 2, 6), date(2027, 2, 7))


def summary(audit=None, **solution):
    usual = {"status": "feasible", "headcount": 21, "lower_bound": 20, "quality": QUALITY}
    return results.solution_summary(Plan(solution=usual | solution, audit=audit))


def gap(hour, agents):
    return {"start": f"2027-02-01 {hour}:00", "end": f"2027-02-01 {hour}:30", "agents": agents}


def test_only_a_proof_is_called_one():
    assert summary(stopped="time-limit") == [
        "21 agents, 1 (5.0%) above the bound of 20: not proven to be the fewest. "
        "Stopped at the time limit.",
        "Each works 19 to 20 days, 1 weekend, 0 to 5 nights. "
        "In all: 2,000 paid hours, and 1 agent-week with days off apart.",
    ]
    assert summary(status="optimal")[0] == "21 agents, proven to be the fewest possible."


def test_weekend_days_are_told_beside_weekends():
    quality = QUALITY | {"weekend_days": {"min": 1, "max": 2}}
    assert "1 weekend, 1 to 2 weekend days, " in summary(quality=quality)[1]


def test_a_bound_that_was_cut_short_does_not_say_that_m_is_void():
    cut = Plan(period=TWO_DAYS, bound=BOUND | {"day_minima": None})
    assert results.bound_table(cut).count("not worked out") == 2
    assert results.bound_table(Plan(bound=BOUND)).count("does not apply") == 2


def test_a_shortfall_says_how_much_when_and_what_would_close_it():
    gaps = [gap(10, 2), gap(11, 1), gap(12, 4), gap(13, 3)]
    short = {"agent_hours": 5.0, "lower_bound": 4.5, "share": 0.0125, "gaps": gaps, "hires": 2}
    verdict, _, when, service, hires = summary(shortfall=short | {"service_level": 0.7})
    assert "5 agent-hours short (1.25%" in verdict and "4.5" in verdict and "proven" not in verdict
    assert "2027-02-01 12:00 to 12:30 (4 agents)" in when and "11:00" not in when
    assert "1 other" in when and "70.0%" in service and "2 full-timers" in hires
    assert "not been ruled out" in summary(shortfall=short | {"lower_bound": 0})[0]
    assert "1 agent-hour short" in summary(shortfall=short | {"agent_hours": 1.0})[0]
    assert "would not" in summary(shortfall=short | {"hires": None})[-1]


def test_under_a_cost_only_the_cost_is_called_proven():
    gaps = [gap(10, 2) | {"shift": "N"}]
    short = {"agent_hours": 16.0, "lower_bound": 0, "share": 0.1, "gaps": gaps, "hires": None}
    lines = summary(status="optimal", cost=607, cost_bound=607, shortfall=short, fte=12.5)
    assert lines[:2] == [
        "The cost is 607, proven to be the least possible.",
        "With 21 agents, cover is 16 agent-hours short (10.00% of the demand).",
    ]
    assert "2,000 paid hours (12.5 FTE)" in lines[2]
    assert lines[3:] == ["Cover is short in N on 2027-02-01 (2 agents)."]


def test_refused_requests_are_told_once():
    refused = [{"agent": "Ada", "date": "2027-02-03", "request": "to be off every Wed"}]
    audit = {"notes": ["Not granted, 1 request: Ada."], "violations": []}
    assert summary(audit, refused=refused)[2:] == [
        "1 request not granted.",
        "Ada asked to be off every Wed (on 2027-02-03).",
    ]


def test_everyone_whose_days_change_is_named():
    changes = [
        {"agent": agent, "date": day, "was": "OFF", "now": "early"}
        for agent, day in (("a", "2027-02-01"), ("b", "2027-02-01"), ("a", "2027-02-02"))
    ]
    assert summary(changes=changes)[2:] == [
        "3 days changed, for 2 agents.",
        "Tell a: 2027-02-01 OFF -> early, 2027-02-02 OFF -> early.",
        "Tell b: 2027-02-01 OFF -> early.",
    ]


def test_a_broken_rule_is_never_hidden_behind_a_known_gap():
    violations = [{"rule": "coverage", "message": "Short."}, {"rule": "S1", "message": "Six days."}]
    audit = {"notes": ["S2 was not judged."], "violations": violations}
    lines = summary(audit, unreachable=[gap(10, 1)])
    assert "Six days." in lines and "S2 was not judged." in lines and "Short." not in lines
    assert "Short." in summary(audit)


def test_late_work_that_is_in_the_shortfall_is_not_told_again():
    queues = {"phone": live([0] * 3), "mail": deferred([3, 0, 0], 1)}
    plan = Plan(demand=Demand.of_queues(queues), shifts=(hours(8, 11),), rules=FREE)
    plan = assign(plan, headcount=1)
    assert [each["rule"] for each in plan.audit["violations"]] == ["deadline"]
    lines = results.solution_summary(plan)
    assert "Work that misses its deadline makes up 2 of the agent-hours." in lines
    assert not any("violation" in line for line in lines)


def test_daily_minima_fall_under_their_weekdays():
    table = results.bound_table(Plan(bound=BOUND, rules=Rules(weekend=(4, 5))))
    header, _, first, second = table.splitlines()[-4:]
    assert "1,200 agents: the weekends need them." in table
    assert (first.split(), second.split()) == (["2027-01-31", "7"], ["2027-02-07", "1,000"])
    assert (len(first), len(second)) == (header.index("Sat") + 3, header.index("Sun") + 3)


def test_bound_csv_has_every_date_with_or_without_minima():
    def rows(bound):
        return results.bound_csv(Plan(period=TWO_DAYS, bound=bound)).decode().splitlines()[1:]

    assert rows(BOUND) == ["2027-02-06,7,,,1199,1200", "2027-02-07,1000,,,1199,1200"]
    assert rows(BOUND | {"day_minima": None})[1] == "2027-02-07,,,,1199,1200"


def test_a_comparison_marks_what_is_unproven_or_impossible():
    keys = ("rules", "headcount", "lower_bound", "status", "extra")
    rows = [("S4", 12, 11, "feasible", 1), ("max-hours", None, None, "impossible", None)]
    plan = Plan(comparison=[dict(zip(keys, row, strict=True)) for row in rows])
    assert "S4: 12 (not proven least); max-hours: impossible" in results.comparison_summary(plan)
    assert results.comparison_csv(plan).endswith(b"S4,12,11,feasible,1\nmax-hours,,,impossible,\n")
    assert results.comparison_table(plan).split()[-10:-5] == ["S4", "12", "+1", "11", "feasible"]
