import json
from dataclasses import replace
from datetime import timedelta

import ciw
import numpy as np
import pytest
from scipy.special import stdtrit

from rosterkit.commands.simulate import simulate
from rosterkit.commands.staff import staff
from rosterkit.model.errors import InputError
from rosterkit.model.goal import DEFINITIONS, Goal
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from tests.queueing.examples import MONDAY, REFERENCE, calls_of

ALL_DAY = Shift("all", 0, 1440)


def roster_of(heads, days=1, first=MONDAY):
    """So many agents on each duty, every day."""
    column = np.repeat(np.arange(len(heads)), list(heads.values()))
    names = tuple(f"A{n}" for n in range(len(column)))
    period = Period(first, first + timedelta(days - 1))
    return Roster(period, names, tuple(heads), np.tile(column[:, None], days))


def played(heads, calls, days=1, **options):
    return simulate(Plan(roster=roster_of(heads, days)), calls=calls, **options).simulation


def near(row, figure, wanted, widths=1.8):
    """Within the limits, widened from 95% to about 99.9% since many figures are tested."""
    found, low, high = (row[figure + end] for end in ("", "_low", "_high"))
    return found - widths * (found - low) - 1e-6 <= wanted <= found + widths * (high - found) + 1e-6


def steady(row, definition="offered", runs=20):
    """The second of two equal intervals, by when the queue has settled."""
    minutes = 30 if row["calls"] > 5000 else 600
    volume = row["calls"] * minutes / row["interval_min"]
    calls = calls_of([volume] * 2, row["aht_s"], row["patience_s"], interval=minutes)
    goal = Goal(within=row["within_s"], definition=definition)
    return played({ALL_DAY: int(row["agents"])}, calls, goal=goal, runs=runs)["intervals"][1]


@pytest.mark.parametrize("row", REFERENCE)
def test_steady_load_agrees_with_erlang_a(row):
    found = steady(row, runs=6 if row["calls"] > 1e5 else 20 if row["calls"] > 10 else 500)
    for figure, name in (("service_level", "offered"), ("abandon", "abandon"), ("asa", "asa_s")):
        assert near(found, figure, row[name]), figure
        assert found[f"predicted_{figure}"] == pytest.approx(row[name], abs=1e-6)


@pytest.mark.parametrize("definition", DEFINITIONS)
def test_each_definition_agrees_with_erlang_a(definition):
    row = REFERENCE[6]
    found = steady(row, definition)
    assert near(found, "service_level", row[definition.replace("-", "_")])
    assert found["service_level_high"] - found["service_level_low"] < 0.02


def test_steady_load_agrees_with_erlang_c():
    calls = calls_of([2000, 2000], 180, interval=600)
    found = played({ALL_DAY: 14}, calls, goal=Goal(model="erlang-c"), runs=60)["intervals"][1]
    assert near(found, "service_level", 0.888350)
    assert near(found, "asa", 7.836)
    assert found["abandon"] == 0


def test_the_limits_hold_the_true_figure_about_95_times_in_100():
    row = REFERENCE[1]
    calls = calls_of([150] * 24 * 2 * 6, row["aht_s"], row["patience_s"])
    rows = played({ALL_DAY: 10}, calls, days=6, goal=Goal(within=30), runs=15)["intervals"]
    for figure, name in (("service_level", "offered"), ("abandon", "abandon"), ("asa", "asa_s")):
        assert 0.9 < np.mean([near(found, figure, row[name], 1) for found in rows]) < 0.99


def ciw_run(seed, volumes, heads, handle_time, patience, within):
    """For each half-hour: offered, answered in time, abandoned, answered and seconds waited."""
    ciw.seed(seed)
    ends = [1800 * (n + 1) for n in range(len(volumes))]
    rates = [volume / 1800 for volume in volumes]
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.PoissonIntervals(rates, ends, ends[-1])],
        service_distributions=[handle_time],
        reneging_time_distributions=[ciw.dists.Exponential(1 / patience)],
        number_of_servers=[ciw.Schedule([*heads, 0], [*ends, 10**6], preemption=False)],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_time(ends[-1] + 20_000)
    sums = np.zeros((5, len(volumes)))
    for call in run.get_all_records():
        if call.arrival_date < ends[-1]:
            answered, wait = call.record_type == "service", call.waiting_time
            fate = (1, answered and wait <= within, not answered, answered, answered * wait)
            sums[:, int(call.arrival_date // 1800)] += fate
    return sums


@pytest.mark.parametrize("spread", [None, 1.5])
def test_changing_staff_agrees_with_ciw(spread):
    """Ciw replaces all its servers at each change, as shifts laid end to end do."""
    volumes, heads, runs = [30, 70, 40, 60, 20], [6, 8, 9, 4, 7], 120
    handle_time = ciw.dists.Exponential(1 / 300)
    if spread:
        variance = np.log(1 + spread**2)
        handle_time = ciw.dists.Lognormal(np.log(300) - variance / 2, np.sqrt(variance))
    sums = np.array([ciw_run(n, volumes, heads, handle_time, 400, 20) for n in range(runs)])
    shifts = {Shift(f"S{n}", 30 * n, 30 * n + 30): count for n, count in enumerate(heads)}
    ours = played(shifts, calls_of(volumes, 300, 400), runs=1000, lognormal_aht=spread)["intervals"]

    for figure, above, below in (("service_level", 1, 0), ("abandon", 2, 0), ("asa", 4, 3)):
        theirs = sums[:, above].sum(axis=0) / sums[:, below].sum(axis=0)
        residuals = sums[:, above] - theirs * sums[:, below]
        error = residuals.std(axis=0, ddof=1) / np.sqrt(runs) / sums[:, below].mean(axis=0)
        found = np.array([row[figure] for row in ours])
        assert (abs(found - theirs) < stdtrit(runs, 0.9995) * error).all(), figure
    # The formula, which knows nothing of carry-over, is far out: the test can tell them apart.
    assert max(abs(row["service_level"] - row["predicted_service_level"]) for row in ours) > 0.1


def test_a_queue_carries_over():
    calls = calls_of([300, 50], 180, 3600)
    after = played({ALL_DAY: 10}, calls)["intervals"][1]
    assert after["predicted_service_level"] > 0.95
    assert (after["service_level"] < 0.1, after["verdict"]) == (True, "missed")


def test_breaks_take_agents_off_the_phones():
    shift = Shift("day", 480, 600, breaks=((510, 540),))
    found = played({shift: 20}, calls_of([50] * 4, 180, 5, hour=8))
    assert [row["agents"] for row in found["intervals"]] == [20, 0, 20, 20]
    assert [row["verdict"] for row in found["intervals"]] == ["met", "missed", "met", "met"]
    assert near(found["period"], "abandon", 0.25 - 5 / 7200)
    assert found["period"]["predicted_service_level"] == pytest.approx(0.75, abs=1e-4)


def test_shrinkage_leaves_the_same_service_as_that_many_fewer_agents():
    calls = calls_of([170] * 20, 180, 120)
    shrunk = played({ALL_DAY: 30}, calls, goal=Goal(shrinkage=0.3))["period"]
    assert shrunk == played({ALL_DAY: 21}, calls)["period"]


def test_part_of_an_agent_is_there_part_of_the_time():
    calls = calls_of([20], 1, 1, interval=600)
    found = played({ALL_DAY: 1}, calls, goal=Goal(shrinkage=0.25), runs=400)["period"]
    assert found["agents"] == 0.75
    assert found["predicted_service_level"] == pytest.approx(0.75, abs=1e-3)
    assert near(found, "service_level", 0.75)


def test_callers_left_at_closing_time_do_not_wait_for_the_morning():
    calls = calls_of([100] + [0] * 47 + [1], 180, hour=8)
    heads = {Shift("short", 480, 510): 5}
    rows = played(heads, calls, days=2, goal=Goal(model="erlang-c"))["intervals"]
    assert rows[0]["abandon"] == pytest.approx(0.46, abs=0.05)
    assert rows[0]["predicted_asa"] is None
    assert rows[-1]["service_level"] == 1


def test_forecast_error_spreads_each_days_volume_about_its_mean():
    calls, nobody = calls_of([1000], 1, 1), {Shift("late", 600, 660): 1}
    counts = [
        played(nobody, calls, runs=1, seed=seed, forecast_error=0.2)["calls_played"]
        for seed in range(200)
    ]
    assert np.mean(counts) == pytest.approx(1000, rel=0.04)
    assert np.std(counts) == pytest.approx(np.hypot(200, 1000**0.5), rel=0.15)


def test_days_and_period_pool_the_intervals_in_the_plans_definition():
    calls = calls_of([100, 400] * 48, 180, 60)
    found = played({ALL_DAY: 20}, calls, days=2, goal=Goal(definition="answered"), runs=5)
    assert [day["start"] for day in found["days"]] == ["2027-02-01", "2027-02-02"]
    assert [day["calls"] for day in found["days"]] == [12_000, 12_000]
    rows = found["intervals"]
    answered = [row["calls"] * (1 - row["predicted_abandon"]) for row in rows]
    level = np.average([row["predicted_service_level"] for row in rows], weights=answered)
    assert found["period"]["predicted_service_level"] == pytest.approx(level, abs=1e-5)


def test_a_plan_supplies_calls_and_goal_and_the_seed_fixes_the_result():
    plan = staff(calls_of([50, 0, 1e-9]), aht=180, patience=60, goal=Goal(target=0.9, within=10))
    plan = replace(plan, roster=roster_of({ALL_DAY: 8}))
    lines = []
    first = simulate(plan, progress=lines.append).simulation
    assert (first["runs"], first["target"], first["within"]) == (30, 0.9, 10)
    assert lines[-1].endswith(f"of 30 runs: {first['calls_played']:,} calls")
    assert json.dumps(first, allow_nan=False) == json.dumps(simulate(plan).simulation)
    assert first["period"] != simulate(plan, seed=1).simulation["period"]
    assert [row["service_level"] for row in first["intervals"][1:]] == [1, None]
    assert simulate(plan, aht=400).simulation["period"]["verdict"] == "missed"


def test_one_run_has_no_limits():
    found = played({ALL_DAY: 8}, calls_of([50], 180, 60), runs=1)["period"]
    assert (found["service_level_low"], found["verdict"]) == (None, "unclear")


def test_the_first_night_is_left_out_without_the_previous_roster():
    heads = {Shift("night", 1320, 1800): 5, Shift("day", 360, 1320): 5}
    plan, calls, notes = Plan(roster=roster_of(heads)), calls_of([5] * 48, 180, 60), []
    alone = simulate(plan, calls=calls, note=notes.append).simulation
    assert alone["intervals"][0]["start"] == "2027-02-01 06:00"
    assert "--previous" in notes[0]
    plan = replace(plan, previous=roster_of(heads, first=MONDAY - timedelta(1)))
    assert [row["agents"] for row in simulate(plan, calls=calls).simulation["intervals"]] == [
        5
    ] * 48


def test_says_what_it_leaves_out():
    heads = {"TRAIN": 1, Shift("F", 0, 1440, break_minutes=30): 2, "day": 3}
    plan = Plan(
        roster=roster_of(heads, days=2),
        shifts=(Shift("day", 0, 1440),),
        rules=Rules(closed_weekdays=frozenset({1})),
    )
    notes = []
    found = simulate(plan, calls=calls_of([9] * 3, 180, 60, interval=1440), note=notes.append)
    assert [row["agents"] for row in found.simulation["intervals"]] == [5]
    for words in ("other dates", "1 closed day", "Nobody on TRAIN", "break in F"):
        assert words in " ".join(notes)


@pytest.mark.parametrize(
    ("heads", "calls", "options", "words"),
    [
        ({ALL_DAY: 1}, None, {}, "--demand"),
        ({"E": 1}, calls_of([5], 180, 60), {}, "no times for E"),
        ({ALL_DAY: 1}, calls_of([5], 180), {}, "--patience"),
        ({ALL_DAY: 1}, calls_of([0], 180, 60), {}, "no calls to play"),
        ({ALL_DAY: 1}, calls_of([5], 180, 60, hour=48), {}, "no calls to play"),
        ({ALL_DAY: 1}, calls_of([1e15], 180, 60), {}, "limit of 100,000"),
        ({ALL_DAY: 1}, calls_of([1e8], 1, 60), {}, "give --runs to go ahead"),
        ({ALL_DAY: 1}, calls_of([1e8], 1, 60), {"runs": 1000}, "fewer --runs"),
        ({ALL_DAY: 1}, calls_of([5], 180, 60), {"runs": 0}, "--runs is 0"),
        ({ALL_DAY: 1}, calls_of([5], 180, 60), {"seed": -1}, "--seed is -1"),
        ({ALL_DAY: 1}, calls_of([5], 180, 60), {"lognormal_aht": np.nan}, "--lognormal-aht"),
    ],
)
def test_refuses(heads, calls, options, words):
    with pytest.raises(InputError, match=words):
        played(heads, calls, **options)


def test_several_breaks_are_taken_where_placed_and_noted_where_not():
    listed = tuple(Shift(f"D-0{n}00", 60 * n, 600, (), (15, 30), family="D") for n in (0, 1))
    placed = Shift("D", 0, 600, ((60, 75), (120, 150)))

    def agents(duty, notes):
        plan = Plan(roster=roster_of({duty: 4}), shifts=listed)
        calls = calls_of([10] * 24, 180, 60, interval=60)
        found = simulate(plan, calls=calls, runs=2, note=notes.append).simulation
        return [row["agents"] for row in found["intervals"][:4]]

    assert (agents(placed, notes := []), notes) == ([4, 3, 2, 4], [])
    assert agents("D-0000", notes) == [4] * 4 and "each break in D-0000" in notes[0]
    with pytest.raises(InputError, match="member, such as D-0000"):
        agents("D", [])
