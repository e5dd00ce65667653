"""With queues, skills, deadlines and spans, `exact` and `assign` equal brute force.

ROSTERKIT_SEEDS chooses the seeds, as in test_limits.py.

The search deals whole agents in each stretch of time, where the rules let an agent's time be split.
So it may miss the optimum where two deferred queues have different people, or where a team leaves
work late or a target missed. There its roster must be legal, and its bound and status true.
"""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from rosterkit import Member, NoRosterError, assign, exact, read_roster
from rosterkit.model.clock import clock_text
from rosterkit.model.shifts import span_text
from samples.generate import write
from tests.solve.brute import rows_of
from tests.solve.mixes import people_of
from tests.solve.queue_mixes import (
    MAIL,
    MAIL_SHIFTS,
    PHONE,
    contracts_case,
    describe,
    headcount_case,
    team_case,
    with_queues,
)
from tests.solve.queue_oracle import RULES, QueueBrute
from tests.solve.test_limits import SEEDS, USUAL, cost_of, hours, seeds


def shares_deferred_work(case):
    """Whether all the deferred queues have the same people."""
    deferred = [name for name, queue in case.queues.items() if queue.work is not None]
    return all(len(m.serves(deferred)) in (0, len(deferred)) for m in people_of(case.plan))


def legal_rows(case, solved, people):
    """The roster's schedules, and its minutes short by cover, with late work, and in all.

    The audit must blame the same rules.
    """
    rows = rows_of(solved.roster, case.plan.shifts)
    print(rows, solved.solution)
    assert solved.roster.period == case.plan.dates
    assert sorted(rows) == sorted(member.agent for member in people)
    assert [m.agent for m in people if not case.is_legal(m, rows[m.agent])] == []
    total = case.minutes_short(rows, people)
    gaps, with_late = (total and case.minutes_short(rows, people, RULES[:n]) for n in (1, 2))
    broken = {violation["rule"] for violation in solved.audit["violations"]}
    assert broken <= set(RULES) and bool(broken) == (total > 0)
    assert ("coverage" in broken) == (gaps > 0)
    assert "deadline" in broken or with_late == gaps
    return rows, (gaps, with_late, total)


def assigned(case, least, **options):
    """The solution, its schedules and their minutes short. What it says of them must be true."""
    describe(case.plan)
    solved = assign(case.plan, **options)
    rows, (gaps, with_late, total) = legal_rows(case, solved, case.plan.members)
    solution, shortfall = solved.solution, solved.solution["shortfall"]
    if total == with_late:
        assert shortfall["agent_hours"] == hours(total)
    else:
        assert shortfall["agent_hours"] > with_late / 60 + 0.01
    assert shortfall["lower_bound"] <= least / 60 + 0.01
    assert solution["status"] == "feasible" or total == least
    if shares_deferred_work(case) and (total == gaps or leaves_only_gaps(case, least)):
        assert total == least
        assert (shortfall["lower_bound"], solution["status"]) == (hours(least), "optimal")
    return solution, rows, total


def leaves_only_gaps(case, least):
    """Whether every best roster does all the work and meets every target."""
    return least == case.least_minutes_short(["coverage"])


def hires_of(shortfall):
    """By skill, where "" is every skill."""
    if not any("hires" in part for part in shortfall.get("skills", ())):
        return {"": shortfall["hires"]}
    return {part["queue"]: part.get("hires", 0) for part in shortfall["skills"]}


@seeds
def test_exact_finds_the_fewest_agents(seed):
    case, fewest = headcount_case(seed)
    describe(case.plan)
    solved = exact(case.plan, workload="lean" if seed % 4 == 3 else "full")
    rows, short = legal_rows(case, solved, [Member(agent) for agent in solved.roster.agents])
    solution = solved.solution
    assert short == (0, 0, 0)
    assert len(rows) == solution["headcount"] == fewest
    assert (solution["lower_bound"], solution["status"]) == (fewest, "optimal")
    assert solved.bound["best"] <= fewest


@seeds
def test_exact_finds_the_cheapest_mix_of_skills(seed):
    case, cheapest = contracts_case(seed)
    describe(case.plan)
    if cheapest is None:
        with pytest.raises(NoRosterError):
            exact(case.plan)
        return
    solved = exact(case.plan, time_limit=60 if shares_deferred_work(case) else 1)
    assert legal_rows(case, solved, solved.members)[1] == (0, 0, 0)
    solution = solved.solution
    assert solution["cost"] == pytest.approx(cost_of(solved.members, case.plan.contracts))
    assert solution["cost_bound"] - 1e-6 <= cheapest <= solution["cost"] + 1e-6
    if shares_deferred_work(case) or solution["status"] == "optimal":
        assert (solution["cost"], solution["cost_bound"]) == pytest.approx((cheapest, cheapest))
        assert solution["status"] == "optimal"


@seeds
def test_assign_finds_the_least_shortfall_and_hires_who_close_it(seed):
    case, least = team_case(seed)
    solution, _, total = assigned(case, least)
    shortfall = solution["shortfall"]
    if not total:
        assert shortfall["hires"] == 0
    elif shortfall["hires"] is None:
        assert case.least_minutes_short(hires=dict.fromkeys(case.queues, np.inf)) > 0
    else:
        assert sum(hires_of(shortfall).values()) == shortfall["hires"]
        assert case.least_minutes_short(hires=hires_of(shortfall)) == 0


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % 4 in (1, 2)])
def test_lean_pays_the_fewest_hours_at_that_shortfall(seed):
    case, least = team_case(seed)
    solution, rows, total = assigned(case, least, workload="lean")
    assert solution["quality"]["paid_hours"] == hours(case.minutes_paid(rows))
    if shares_deferred_work(case) and leaves_only_gaps(case, least):
        assert (total, case.minutes_paid(rows)) == case.leanest()


def with_all_skills(plan):
    return replace(
        plan,
        team=plan.team and tuple(replace(member, skills=()) for member in plan.team),
        contracts=tuple(replace(contract, skills=()) for contract in plan.contracts),
    )


def with_goals(change):
    def changed(queue):
        return replace(queue, goal=queue.goal and replace(queue.goal, **change(queue)))

    return lambda plan: with_queues(plan, changed)


def a_row_later(queue):
    return {"deadline": queue.goal.deadline and queue.goal.deadline + 60 * queue.interval}


def other_span(queue):
    return {"over": {"day": "week", "week": "day"}.get(queue.goal.over, "interval")}


def from_the_first_date(plan):
    return replace(plan, demand=plan.demand.where(plan.demand.starts >= plan.dates.start))


def never_closed(plan):
    rules = replace(plan.rules, closed_dates=frozenset(), closed_weekdays=frozenset())
    return replace(plan, rules=rules)


CHANGES = {
    "skills": with_all_skills,
    "deadlines": with_goals(a_row_later),
    "spans": with_goals(lambda queue: {"over": "interval"}),
    "days or weeks": with_goals(other_span),
    "shrinkage": with_goals(lambda queue: {"shrinkage": 0}),
    "previous": lambda plan: replace(plan, previous=None),
    "earlier rows": from_the_first_date,
    "closed days": never_closed,
}
OPTIMA = {
    "headcount": (headcount_case, QueueBrute.fewest_agents),
    "contracts": (contracts_case, QueueBrute.cheapest_mix),
    "team": (team_case, QueueBrute.least_minutes_short),
}


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        *(("headcount", change) for change in CHANGES if change != "skills"),
        *((k, c) for k in ("contracts", "team") for c in ("skills", "deadlines", "spans")),
    ],
)
def test_each_meaning_changes_an_optimum_under_the_usual_seeds(kind, change):
    """Otherwise a solver could ignore it, and the optima above would still agree."""
    make, optimum = OPTIMA[kind]
    cases = map(make, USUAL)
    assert any(best != optimum(QueueBrute(CHANGES[change](case.plan))) for case, best in cases)


def test_the_usual_seeds_have_levels_that_are_not_concave_and_work_due_after_the_period():
    cases = [headcount_case(seed)[0] for seed in USUAL]
    assert any(
        (np.diff(case.levels[name][case.queues[name].required[row] :, row], 2) > 0.01).any()
        for case in cases
        for name, rows in case.spans
        for row in rows
    )
    assert any(
        queue.work[queue.inside(case.plan.dates)][-1] > 0
        for case in cases
        for queue in case.queues.values()
        if queue.work is not None and queue.starts[-1] >= case.plan.dates.end
    )


def solution_of(done):
    assert done.returncode == 0, done.stderr
    plan = json.loads(done.stdout)
    assert plan["audit"]["valid"]
    return plan["solution"]


@pytest.mark.parametrize(("deadline", "agents"), [("1h", 13), ("2h", 11), ("3h", 10), (None, 9)])
def test_mail_is_done_in_the_quiet_hours(cli, deadline, agents):
    demand = (
        (f"2027-02-01 {hour:02}:00", queue, required)
        for queue, day in (("phone", PHONE), ("mail", MAIL))
        for hour, required in enumerate(day, 8)
    )
    write(Path("mail.csv"), "start,queue,required", sorted(demand))
    shifts = (
        (s.name, clock_text(s.start), clock_text(s.end), span_text(*s.breaks)) for s in MAIL_SHIFTS
    )
    write(Path("mail-shifts.csv"), "shift,start,end,breaks", shifts)
    write(Path("deadlines.csv"), "queue,deadline", [("phone", ""), ("mail", deadline)])
    queues = "--queues deadlines.csv" if deadline else "--queue phone"
    solution = solution_of(cli(f"exact mail.csv --shifts mail-shifts.csv {queues}"))
    assert (solution["headcount"], solution["status"]) == (agents, "optimal")


@pytest.fixture
def languages(cli):
    """Runs `assign` on a week of two languages, for four people with these skills."""
    starts = [f"2027-03-0{day} {hour:02}:00" for day in range(1, 6) for hour in range(8, 20)]
    demand = [(start, queue, 1) for start in starts for queue in ("French", "Polish")]
    write(Path("languages.csv"), "start,queue,required", demand)
    Path("halves.csv").write_text("shift,start,end\nAM,08:00,14:00\nPM,14:00,20:00\n")

    def run(*skills, options=""):
        team = zip(("Ada", "Bram", "Cleo", "Dev"), [5] * 4, skills, strict=True)
        write(Path("speakers.csv"), "agent,max_days,skills", team)
        return cli(f"assign languages.csv --shifts halves.csv --team speakers.csv {options}")

    return run


def test_every_shift_has_one_of_each_language(languages):
    done = languages("French", "French", "Polish", "Polish", options="-o roster.csv")
    assert done.returncode == 0, done.stderr
    roster = read_roster("roster.csv")
    for pair in (("Ada", "Bram"), ("Cleo", "Dev")):
        weekdays = roster.grid[[roster.agents.index(agent) for agent in pair], :5]
        assert weekdays.min() >= 0
        assert [sorted(roster.duties[n].name for n in d) for d in weekdays.T] == [["AM", "PM"]] * 5


@pytest.mark.parametrize(
    ("skills", "named"),
    [(("French", "Frensh", "Polish", "Polish"), "Frensh"), (("French",) * 4, "Polish")],
    ids=["an unknown skill", "a queue that nobody can serve"],
)
def test_skills_and_queues_that_do_not_match_are_refused_by_name(languages, skills, named):
    done = languages(*skills)
    assert done.returncode and not done.stdout
    assert named in done.stderr and "Traceback" not in done.stderr


def test_a_daily_target_takes_axa_day_to_33_agents(cli, shared):
    folder = shared / "cases" / "axa-day"
    goal = "--aht 197s --patience 207s --target 80% --within 20s --over day --floor 60%"
    staffed = cli(f"staff {folder}/calls.csv {goal}")
    assert staffed.returncode == 0, staffed.stderr
    solution = solution_of(cli(f"exact --shifts {folder}/shifts.csv", stdin=staffed.stdout))
    assert (solution["headcount"], solution["status"]) == (33, "optimal")


def test_the_last_night_is_staffed_for_the_work_that_falls_due_in_it(cli):
    """Or the next period could not meet those deadlines, as its first shift starts too late."""
    hours = (f"2027-03-0{day} {hour:02d}:00" for day in range(1, 6) for hour in range(24))
    write(Path("mail.csv"), "start,required,deadline", ((start, 2, "1h") for start in hours))
    shifts = ("E", "06:00", "14:00"), ("L", "14:00", "22:00"), ("N", "22:00", "06:00")
    write(Path("clock.csv"), "shift,start,end", shifts)
    run = "exact mail.csv --shifts clock.csv --relax S4"
    assert cli(f"{run} --to 2027-03-02 -o first.json").returncode == 0
    result = cli(f"{run} --from 2027-03-03 --to 2027-03-04 --previous first.json")
    audit = json.loads(result.stdout)["audit"]
    assert audit["valid"] and "deadline" not in audit["unjudged"]


def test_compare_prices_the_span_of_a_target_and_algorithm_h_points_to_exact(cli):
    staff = "staff calls.csv --aht 197s --patience 207s --to 2027-02-02"
    daily, each = cli(f"{staff} --over day --floor 40%").stdout, cli(staff).stdout
    rows = json.loads(cli("compare --shifts shifts.csv", daily).stdout)["comparison"]
    agents = {row["rules"].removeprefix("S1+S2+S3+S4"): row["headcount"] for row in rows}
    alone = json.loads(cli("exact --shifts shifts.csv", each).stdout)["solution"]["headcount"]
    assert agents[" --over week"] <= agents[""] < agents[" --over interval"] == alone
    refused = cli("heuristic --shifts shifts.csv", daily)
    assert refused.returncode == 2 and "--over day: use exact" in refused.stderr


def test_a_repair_under_daily_targets_changes_few_days(cli):
    staff = "staff queue-calls.csv --queues queues.csv --over day --floor 60% --to 2027-02-07"
    assert cli(f"{staff} -o need.json").returncode == 0
    run = "assign need.json --shifts shifts.csv --team queue-team.csv"
    assert cli(f"{run} -o kept.json").returncode == 0
    kept = read_roster("kept.json")
    write(Path("ill.csv"), "agent,from,to", [(kept.agents[0], "2027-02-01", "2027-02-03")])
    solution = solution_of(cli(f"{run} --leave ill.csv --keep kept.json"))
    assert 0 < len(solution["changes"]) <= 15
