import csv
import json
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil

import numpy as np
import pytest

from rosterkit.commands.staff import staff
from rosterkit.formats.read import read_demand
from rosterkit.formats.source import Source
from rosterkit.formats.write import plan_json
from rosterkit.model.clock import moment_of
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.goal import DEFINITIONS, Goal
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.queueing.service import rostered_service, service_given, to_roster
from tests.queueing.examples import MONDAY, calls_of

ERLANG_C = Goal(model="erlang-c")


def required(volumes, goal=None, **options):
    options = {"aht": 180, "patience": 60, **options}
    return staff(calls_of(volumes), goal=goal, **options).demand.required.tolist()


def notes_of(source, **options):
    notes = []
    staff(source, note=notes.append, **options)
    return " ".join(notes)


@pytest.mark.parametrize(
    ("goal", "agents"),
    [
        (Goal(), 90),
        (Goal(definition="no-short-abandons"), 88),
        (Goal(definition="virtual"), 85),
        (Goal(definition="no-early-abandons"), 84),
        (Goal(definition="answered"), 83),
        (Goal(definition="left-queue"), 82),
        (ERLANG_C, 107),
    ],
)
def test_a_load_of_100_under_each_definition(goal, agents):
    assert required([1000], goal) == [agents]


def test_no_calls_need_nobody_and_a_fraction_of_a_call_needs_one():
    assert required([0, 0.2, 1e-300]) == [0, 1, 1]
    assert staff(calls_of([0, 0])).demand.required.tolist() == [0, 0]


def test_somebody_answers_even_if_hanging_up_would_meet_the_target():
    assert required([10], Goal(definition="left-queue"), patience=1) == [1]


@pytest.mark.parametrize(
    "goal",
    [
        *(Goal(definition=definition) for definition in DEFINITIONS),
        Goal(target=0.999999, within=0),
        Goal(target=0.01, within=600),
        Goal(max_abandon=0.02, max_asa=4, max_occupancy=0.9),
        Goal(model="erlang-c", max_asa=10),
    ],
)
def test_the_staff_meets_the_goal_and_one_fewer_does_not(goal):
    random = np.random.default_rng(2)
    volumes, aht, patience = (
        10 ** random.uniform(*span, 2500) for span in ((-1, 5), (1, 3), (0, 5))
    )
    calls = calls_of(volumes, aht, patience)

    def good(agents):
        service = service_given(calls, agents, goal)
        return (
            (service.service_level >= goal.target)
            & (service.abandon <= (goal.max_abandon or 1))
            & (service.asa <= (goal.max_asa or np.inf))
            & (service.occupancy <= (goal.max_occupancy or 1))
        )

    agents = staff(calls, goal=goal).demand.required
    assert good(agents).all()
    assert not good(agents - 1)[agents > 1].any()


def test_occupancy_exactly_at_the_cap_meets_it():
    assert required([170], Goal(model="erlang-c", target=0.5, max_occupancy=0.85)) == [20]


def test_shrinkage_is_exact():
    demand = staff(calls_of([170]), aht=180, goal=replace(ERLANG_C, shrinkage=0.3)).demand
    assert (demand.service.agents[0], demand.required[0]) == (21, 30)
    for thousandths in range(0, 1000, 5):
        wanted = [ceil(n / (1 - Fraction(thousandths, 1000))) for n in range(100)]
        assert to_roster(np.arange(100), thousandths / 1000).tolist() == wanted


def test_rostering_the_required_heads_gives_the_planned_service():
    demand = staff(calls_of(range(300), 180, 60), goal=Goal(shrinkage=0.3)).demand
    service = rostered_service(demand, demand.required)
    assert service.agents.tolist() == demand.service.agents.tolist()
    assert service.service_level == pytest.approx(demand.service.service_level)
    assert rostered_service(replace(demand, calls=None), demand.required) is None
    assert rostered_service(replace(demand, calls=calls_of(range(300))), demand.required) is None


def test_min_agents_holds_in_every_row_before_shrinkage():
    goal = Goal(min_agents=3, shrinkage=0.25)
    assert required([0, 1, 1000], goal) == [4, 4, 120]
    assert "1 interval without calls" in notes_of(calls_of([0, 1], 180, 60), goal=goal)


def test_agents_reports_instead_of_searching():
    calls = calls_of([100, 44.34], [180, 646])
    service = staff(calls, goal=ERLANG_C, agents=14).demand.service
    assert service.service_level == pytest.approx([0.888350, 0], abs=1e-6)
    assert service.asa == pytest.approx([7.836, np.inf], abs=1e-3)
    notes = notes_of(calls, goal=ERLANG_C, agents=14)
    assert "missed in 1 of 2 intervals" in notes
    assert "Overloaded in 1 interval" in notes


def test_a_blank_takes_the_option_else_the_call_weighted_mean():
    calls = calls_of([30, 10, 5, 0], [100, 200, np.nan, 9000], 60)
    assert staff(calls, aht=300).demand.calls.aht.tolist() == [100, 200, 300, 9000]
    assert staff(calls).demand.calls.aht[2] == pytest.approx(125)
    assert "blank in 1 interval: took --aht, 300s" in notes_of(calls, aht=300)
    assert "took the mean over all other calls, 125s" in notes_of(calls)


@pytest.mark.parametrize(
    ("calls", "options", "words"),
    [
        (calls_of([10]), {"aht": 3.3, "patience": 60}, "handle time is 3.3 seconds"),
        (calls_of([1], 197_000), {"patience": 60}, "milliseconds"),
        (calls_of([10]), {"aht": 180, "patience": 3.45}, "patience is 3.45 seconds"),
        (calls_of([10_000], 197, 207), {}, "--max-occupancy"),
        (calls_of([10], 180, 60), {"aht": 200}, "--aht is not used"),
        (calls_of([10], 180), {"patience": 60, "goal": ERLANG_C}, "--patience is not used"),
    ],
)
def test_warns(calls, options, words):
    assert words in notes_of(calls, **options)


def test_ordinary_input_needs_no_note():
    assert notes_of(calls_of([100, 0]), aht=180, patience=60) == ""


@pytest.mark.parametrize(
    ("volume", "options", "words"),
    [
        (10, {"aht": None}, "no handle time.*--aht"),
        (10, {"patience": None}, "no patience.*--patience"),
        (10, {"aht": 0}, "--aht is 0s"),
        (10, {"agents": -1}, "--agents is -1"),
        (1e15, {}, "2027-02-01 00:00: 1e\\+15 calls"),
        (1e308, {}, "limit of 100,000"),
        (1000, {"goal": Goal(max_occupancy=1e-6)}, "limit of 100,000"),
        (1000, {"goal": Goal(shrinkage=1 - 1e-12)}, "limit of 100,000"),
        (10, {"period": Period(MONDAY - timedelta(7), MONDAY - timedelta(1))}, "none is in"),
    ],
)
def test_refuses(volume, options, words):
    with pytest.raises(InputError, match=words):
        required([volume], **options)


def test_no_staff_reaches_a_target_of_100_percent():
    with pytest.raises(InputError, match="no staff"):
        Goal(target=1)


def test_a_period_keeps_a_further_week_of_rows():
    period = Period(MONDAY + timedelta(2), MONDAY + timedelta(4))
    plan = staff(calls_of([100] * 20, 180, 60, interval=1440), period=period)
    assert plan.dates == period
    assert plan.demand.span() == Period(period.first, period.last + timedelta(7))


def test_a_plan_is_staffed_afresh_to_its_own_goal():
    first = staff(calls_of([1000]), aht=100, patience=60, goal=Goal(definition="virtual"))
    roster = Roster(Period(MONDAY, MONDAY), ("A",), ("E",), np.zeros((1, 1), dtype=int))
    solved = replace(first, roster=roster, audit={"valid": True}, extra={"team": "blue"})
    again = staff(solved, aht=180)
    assert again.demand.required.tolist() == [85]
    assert (again.roster, again.audit, again.extra) == (None, None, {"team": "blue"})


def test_a_plan_keeps_handle_times_that_came_with_its_calls():
    first = staff(calls_of([10, 10], [100, 200]), patience=60)
    assert staff(first, aht=300).demand.calls.aht.tolist() == [100, 200]
    with pytest.raises(InputError, match="no calls"):
        staff(Plan(demand=Demand(30, first.demand.starts, first.demand.required)))


def test_real_cases_get_exactly_their_demand(shared):
    cases = [path.parent for path in sorted(shared.glob("cases/*/calls.csv"))]
    assert cases
    for case in cases:
        rows, wanted = (
            list(csv.DictReader((case / name).read_text().splitlines()))
            for name in ("calls.csv", "demand.csv")
        )
        words = json.loads((case / "expected.json").read_text())["staff_options"].split()
        given = {a[2:]: float(b[:-1]) for a, b in zip(words[::2], words[1::2], strict=True)}
        starts = np.array([moment_of(datetime.fromisoformat(row["start"])) for row in rows])
        columns = (
            np.array([float(row.get(name) or "nan") for row in rows])
            for name in ("calls", "aht", "patience")
        )
        plan = staff(
            Calls(int(np.diff(starts).min()), starts, *columns),
            aht=given["aht"],
            patience=given["patience"],
            goal=Goal(target=given["target"] / 100, within=given["within"]),
        )
        assert plan.demand.required.tolist() == [int(row["required"]) for row in wanted], case.name


def test_a_given_patience_replaces_an_estimate_but_not_a_column():
    calls = replace(calls_of([1000]), patience=np.array([600.0]))
    estimated = replace(calls, patience_is_estimate=True)
    assert staff(estimated, aht=180, patience=60).demand.required.tolist() == [90]
    assert staff(estimated, aht=180).demand.calls.patience.tolist() == [600]
    assert staff(calls, aht=180, patience=60).demand.calls.patience.tolist() == [600]


def test_a_plan_read_as_demand_leaves_out_the_rows_kept_for_the_hand_over():
    first_day = Period(MONDAY, MONDAY)
    plan = staff(calls_of([10] * 96), aht=180, patience=60, period=first_day)
    assert len(plan.demand.span()) > 1
    assert read_demand(Source("plan.json", plan_json(plan))).span() == first_day
