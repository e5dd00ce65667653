"""The dealing and its rules against brute force: every dealing, and for deadlines an LP."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from rosterkit.audit.dealing import deal
from rosterkit.audit.run import audit
from rosterkit.commands.figures import dealing_record
from rosterkit.commands.shortage import shortage
from rosterkit.model.clock import DAY, date_of, midnight
from rosterkit.model.period import Period
from rosterkit.model.shifts import Shift
from rosterkit.queueing.service import rostered_service
from tests.queues import FREE, deferred, hours, live, plan_of
from tests.rosters import MONDAY, day


def random_people(rng, names, count, days, rows):
    def duty():
        start, end = sorted(rng.choice(2 * rows + 1, 2, replace=False) / 2 + 8)
        start, end = (8, 8 + rows) if rng.random() < 0.6 else (start, end)
        return hours(
            start, end, *[(start + 0.5, start + 1)] * int(end - start > 1 > 4 * rng.random())
        )

    def skills():
        return " ".join(rng.choice(names, rng.integers(1, len(names) + 1), replace=False))

    return {f"P{n}": (skills(), *(duty() for _ in range(days))) for n in range(count)}


def present(plan, moment):
    """The skills of each agent who is on the phones."""
    number, minute = divmod(moment - midnight(MONDAY), DAY)
    return {
        member.agent: member.skills
        for member, duty in zip(plan.team, plan.roster.grid[:, number], strict=True)
        if any(a <= minute < b for a, b in plan.roster.duties[duty].work)
    }


def all_counts(plan, moment):
    dealings = itertools.product(*present(plan, moment).values())
    return {tuple(map(dealing.count, plan.demand.queues)) for dealing in dealings}


def rules_broken(plan):
    return {violation["rule"] for violation in audit(plan)["violations"]}


def recorded(plan, wanted=None):
    return replace(plan, solution={"dealing": dealing_record(plan, wanted)})


def followed(plan, moment):
    """The agents on each queue, if everyone does as the record says."""
    record, taken = plan.solution["dealing"], []
    entries = {entry["agent"]: entry for entry in record["agents"]}
    for agent, skills in present(plan, moment).items():
        if len(skills) > 1:
            turns = zip(entries[agent]["minutes"], entries[agent]["queues"], strict=True)
            queue = [q for minute, q in turns if minute <= moment - midnight(MONDAY)][-1]
            assert record["queues"][queue] in skills
            skills = [record["queues"][queue]]
        taken += skills
    return [taken.count(name) for name in plan.demand.queues]


@pytest.mark.parametrize("seed", range(25))
def test_cover_is_the_best_of_all_dealings(seed):
    rng = np.random.default_rng(seed)
    queues = {name: live(rng.choice(3, 3, p=[0.4, 0.45, 0.15])) for name in "abcd"}
    plan = recorded(plan_of(queues, random_people(rng, list(queues), 5, 1, 3)))
    agents, total, short_rows = deal(plan).agents, 0, set()
    for (row, start), half in itertools.product(enumerate(plan.demand.starts), (0, 30)):
        need = np.array([queue.required[row] for queue in queues.values()])
        least = min((need - counts).clip(0).sum() for counts in all_counts(plan, start + half))
        counts = followed(plan, start + half)
        assert counts == [agents[name][row, half] for name in queues]
        assert (need - counts).clip(0).sum() == least
        total += 30 * least
        short_rows |= {f"{8 + row:02d}:00"} if least else set()
    assert {v["message"][15:20] for v in audit(plan)["violations"]} == short_rows
    assert shortage(plan, total, 0, 1)[0]["agent_hours"] == total / 60


def least_short_and_late(plan, windows):
    """Agent-minutes, by an LP over each person's half-hours in which cover counts far more."""
    demand, period = plan.demand, plan.dates
    opened = [n for n, s in enumerate(demand.starts) if not plan.rules.is_closed(date_of(s))]
    ours = [n for n in opened if date_of(demand.starts[n]) in period]
    needs, columns = {}, []
    for name, queue in demand.queues.items():
        if name not in windows:
            needs |= {
                (name, n, h): (30 * queue.required[n], [(n, h)]) for n in ours for h in (0, 30)
            }
            continue
        for row, work in enumerate(queue.work):
            window = [n for n in opened if n > row][: windows[name]]
            if len(window) == windows[name] and window[-1] in ours:
                needs[name, row] = 60 * work, [(n, h) for n in window if n in ours for h in (0, 30)]
    for need, (_, halves) in needs.items():
        for row, half in halves:
            able = present(plan, demand.starts[row] + half).items()
            columns += [(need, (who, row, half)) for who, skills in able if need[0] in skills]
    limits = {need: amount for need, (amount, _) in needs.items()} | {t: 30 for _, t in columns}
    matrix = [[key in column for column in columns] for key in limits]
    is_work = np.array([need[0] in windows for need, _ in columns])
    done = linprog(np.where(is_work, -1, -100), matrix, list(limits.values())).x
    asked = np.array([(need[0] in windows, amount) for need, (amount, _) in needs.items()])
    return [asked[asked[:, 0] == kind, 1].sum() - done[is_work == kind].sum() for kind in (0, 1)]


@pytest.mark.parametrize("seed", range(40))
def test_late_work_is_the_least_that_an_lp_finds(seed):
    rng = np.random.default_rng(seed)
    windows = {"mail": int(rng.integers(1, 8)), "forms": int(rng.integers(1, 4))}
    queues = {"phone": live(rng.choice(3, (4, 3), p=[0.4, 0.5, 0.1]))} | {
        name: deferred(rng.random((4, 3)) * rng.choice([0.5, 1.5]), window + 0.5)
        for name, window in windows.items()
    }
    people = random_people(rng, list(queues), 4, 4, 3)
    plan = plan_of(
        queues,
        people,
        period=Period(day(int(rng.integers(2))), day(int(rng.integers(2, 4)))),
        rules=replace(FREE, closed_dates=frozenset([day(int(rng.integers(8)))])),
    )
    short, late = least_short_and_late(plan, windows)
    for each in (plan, recorded(plan)):
        section, _ = shortage(each, 0, 0, None)
        assert 60 * section["late_hours"] == pytest.approx(late, abs=0.01)
        assert 60 * section["agent_hours"] == pytest.approx(short + late, abs=0.01)
        broken = rules_broken(each)
        assert ("coverage" in broken, "deadline" in broken) == (short > 1e-6, late > 1e-6)


def contested(seed):
    """Targets at or just above the best levels, and a dealing that meets them if any does."""
    rng = np.random.default_rng(seed)
    options = {"model": str(rng.choice(["erlang-a", "erlang-c"])), "over": "day", "floor": 0}
    options["shrinkage"] = float(rng.choice([0, 0.3]))
    calls = {name: rng.uniform(5, 45, 3) for name in "ab"}
    queues = {name: live(rng.choice(2, 3), calls[name], **options) for name in "ab"}
    if seed % 2:
        queues["mail"] = deferred([rng.choice([0.5, 1, 2]), 0, 0], 2)
    people = random_people(rng, list(queues), 7, 1, 3)
    people = {name: (skills, hours(8, 11)) for name, (skills, _) in people.items()}
    plan = plan_of(queues, people)
    counts = np.array(list(all_counts(plan, plan.demand.starts[0])))
    dealings = counts[np.array(list(itertools.product(range(len(counts)), repeat=3)))]
    legal, levels = np.ones(len(dealings), dtype=bool), []
    for n, name in enumerate("ab"):
        legal &= (dealings[:, :, n] >= queues[name].required).all(axis=1)
        table = np.array(
            [rostered_service(queues[name], np.full(3, k)).service_level for k in range(8)]
        )
        levels.append(table[dealings[:, :, n], range(3)] @ calls[name] / calls[name].sum())
    if "mail" in queues:
        legal &= dealings[:, 1:, 2].sum(axis=1) >= queues["mail"].work[0]
    if not legal.any():
        return None
    levels, dealings = np.column_stack(levels)[legal], dealings[legal]
    best = (levels @ rng.uniform(0.3, 1, 2)).argmax()
    targets = (levels[best] + rng.choice([0, 0, 0.002], 2)).clip(0.01, 0.999)
    for name, target in zip("ab", targets, strict=True):
        queues[name] = replace(queues[name], goal=replace(queues[name].goal, target=target))
    meeting = dealings[(levels >= targets - 1e-9).all(axis=1)]
    return plan_of(queues, people), [dict(zip("ab", d.T, strict=False)) for d in meeting[:1]]


@pytest.mark.parametrize("seed", range(40))
def test_targets_are_judged_as_all_dealings_have_it(seed):
    plan, meeting = contested(seed) or contested(0)
    verdict = audit(plan)
    assert rules_broken(plan) == (set() if meeting else {"service"})
    assert "service" not in verdict["unjudged"]
    assert all(level["met"] for level in verdict["levels"]) == bool(meeting)
    for wanted in meeting:
        assert deal(plan, wanted, search=False).is_enough
        assert deal(recorded(plan, wanted), search=False).is_enough


def messages(plan):
    return [violation["message"] for violation in audit(plan)["violations"]]


def test_the_short_skill_is_named_though_heads_suffice():
    queues = {"French": live([1, 1]), "English": live([1, 1])}
    people = {"A": ("french", hours(8, 10, (9, 9.25))), "B": ("English", hours(8, 10))}
    assert messages(plan_of(queues, people | {"C": people["B"]})) == [
        "Mon 2027-02-01 09:00-10:00 needs 1 agent for French and has 0 with that skill "
        "(short 09:00-09:15): add 1."
    ]


def test_queues_that_compete_are_named_together_and_others_apart():
    queues = {name: live([1]) for name in ("French", "Dutch", "English", "Greek")}
    people = {"A": ("French Dutch", hours(8, 9)), "B": ("English", hours(8, 9))}
    together, apart = messages(plan_of(queues, people))
    assert "2 agents for French and Dutch, which draw on the same people, and has 1" in together
    assert "1 agent for Greek and has 0" in apart


def test_idle_time_is_not_banked():
    people = {"A": ("", hours(8, 12)), "B": ("", hours(8, 11))}
    assert not messages(plan_of(deferred([0, 2, 0, 0], 1), people))
    assert messages(plan_of(deferred([0, 0, 2, 0], 1), people)) == [
        "Mon 2027-02-01: of the work due by 12:00, 1 agent-hour cannot be done in time: add "
        "agents between 11:00 and then."
    ]


def test_late_work_is_dropped_and_what_is_due_later_is_backlog():
    plan = plan_of(deferred([3, 1, 0, 5], 1), {"A": ("", hours(8, 12))})
    backlog = deal(plan).backlogs[0]
    assert (backlog.late.tolist(), backlog.done.tolist()) == ([0, 120, 0, 0], [0, 60, 60, 0])
    assert rules_broken(plan) == {"deadline"}


def test_hours_that_no_listed_shift_reaches_do_not_count_toward_a_deadline():
    shift = Shift("D", 10 * 60, 12 * 60)
    plan = plan_of(deferred([1, 0, 0, 0], 1), {"A": ("", shift)})
    assert rules_broken(plan) == {"deadline"}
    assert rules_broken(replace(plan, shifts=(shift,))) == set()


def test_work_that_falls_to_an_unknown_night_shift_is_not_judged():
    night, early = Shift("N", 22 * 60, DAY + 120), Shift("E", 120, 22 * 60)
    plan = plan_of(deferred([9, 1, 0, 0], 1, opens=0), {"A": ("", early)}, shifts=(night, early))
    verdict = audit(plan)
    assert verdict["valid"] and "deadline" in verdict["unjudged"]


def test_each_day_is_judged_alone_and_a_week_as_a_whole():
    people = {"A": ("", hours(8, 9), hours(8, 9)), "B": ("", hours(8, 9), hours(8, 9))}
    calls = [[10], [20]]
    daily = plan_of(live([[1], [1]], calls, over="day", target=0.78), people)
    first, second = rostered_service(daily.demand, np.array([2, 2])).service_level
    assert second < 0.78 < (first + 2 * second) / 3
    assert [(v["rule"], v["date"]) for v in audit(daily)["violations"]] == [
        ("service", "2027-02-02")
    ]
    weekly = audit(plan_of(live([[1], [1]], calls, over="week", target=0.78), people))
    assert weekly["valid"]
    assert [level["service_level"] for level in weekly["levels"]] == pytest.approx(
        [first, second, (first + 2 * second) / 3], abs=1e-6
    )


@pytest.mark.parametrize("vague", ["X", Shift("F", 480, 660, break_minutes=60)])
def test_times_that_are_not_fixed_give_no_false_verdict(vague):
    queues = {"a": live([1, 0, 0], [5, 0, 0], over="day", target=0.5), "m": deferred([1, 0, 0], 1)}
    verdict = audit(plan_of(queues, {"A": ("a m", vague)}))
    assert verdict["valid"] and {"coverage", "service", "deadline"} <= set(verdict["unjudged"])
    assert verdict["levels"][0] | {"service_level": None, "met": None} == verdict["levels"][0]
    assert rules_broken(plan_of(queues, {"A": ("a", vague)})) == {"deadline"}
    assert rules_broken(plan_of(queues, {"A": ("m", vague)})) == {"coverage", "service"}


def test_a_recorded_dealing_is_not_trusted():
    queues = {"a": live([1]), "b": live([1])}
    plan = recorded(plan_of(queues, {"A": ("a b", hours(8, 9)), "B": ("b", hours(8, 9))}))
    unskilled = plan_of(queues, {"A": ("b", hours(8, 9)), "B": ("b", hours(8, 9))})
    assert rules_broken(replace(unskilled, solution=plan.solution)) == {"coverage"}
    for minutes, numbers in (([0], [1]), ([0, 2**52], [7, -1, 0]), ([], [])):
        plan.solution["dealing"]["agents"][0] |= {"minutes": minutes, "queues": numbers}
        assert rules_broken(plan) == set()


def test_people_stay_on_their_queue_and_spare_ones_go_where_the_margin_is_thin():
    queues = {"a": live([1, 1, 1, 1]), "b": live([1, 1, 1, 1]), "idle": live([0, 0, 0, 0])}
    plan = plan_of(queues, {name: ("", hours(8, 12)) for name in "ABCD"})
    assert [entry["minutes"] for entry in dealing_record(plan)["agents"]] == [[480]] * 4
    assert deal(plan).fewest.tolist() == [[2, 2, 0]] * 4


def test_nobody_at_work_or_with_any_of_the_skills():
    queues = {"a": live([1], [5], over="day"), "m": deferred([1], 1)}
    for person in (("a m", None), ("other", hours(8, 9))):
        assert rules_broken(plan_of(queues, {"A": person})) == {"coverage", "service"}
