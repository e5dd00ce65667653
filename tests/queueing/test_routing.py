"""Several queues: against an event list, the formulas, and other simulators' figures."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from rosterkit.model.clock import midnight
from rosterkit.model.goal import DEFINITIONS, Goal
from rosterkit.native.kernels import Kernel
from rosterkit.queueing.routing import Queue, Staff, Traffic, outcome, replay
from rosterkit.queueing.service import service_given
from tests.benchmarks.known_levels import SIMPLE_MSK, STEADY, settled_levels, simple_msk, steady
from tests.queueing import event_list
from tests.queueing.examples import MONDAY, calls_of

CHAT = Goal(concurrency=3, chat_lengths=(300, 390, 510))
MAIL = Goal(deadline=1800)


def random_centre(seed):
    """Even seeds have no chat. Queues close and reopen, and some have nobody."""
    random = np.random.default_rng(seed)
    goals = [Goal(), Goal(model="erlang-c"), Goal(), Goal()]
    if seed % 2:
        goals[2:] = CHAT, (CHAT if seed % 4 == 1 else Goal(concurrency=2))
    queues = [
        Queue(calls_of(random.integers(0, 3, 6) * 6, 240, 150, interval=15), goal) for goal in goals
    ]
    queues.append(Queue(calls_of([9] * 6, 300, interval=15), MAIL, np.arange(2, 8).clip(0, 6)))
    skills = [np.flatnonzero(random.random(5) < 0.45).tolist() for _ in range(5)]
    heads, joining = random.integers(0, [[[5]], [[2]]], (2, 5, 10)).repeat(10, axis=2)
    joining[:, np.arange(100) % 10 > 0] = 0
    staff = Staff(skills, heads, joining, shrinkage=0.3 * (seed % 3 == 0))
    return Traffic(queues, midnight(MONDAY), 0.2, [None, 0.5][seed % 5 == 0]).draw(seed), staff


@pytest.mark.parametrize("seed", range(24))
def test_every_call_and_idle_second_is_as_in_an_event_list(seed, monkeypatch):
    sample, staff = random_centre(seed)
    idle, do_mail = [], outcome.do_mail
    monkeypatch.setattr(outcome, "do_mail", lambda *given: idle.append(given[2]) or do_mail(*given))
    found = replay(sample, staff)
    answered, idle_wanted = event_list.play(sample, staff)
    taken = ~np.isnan(answered)
    assert found.ready[taken] == pytest.approx(answered[taken], abs=1e-6)
    assert idle[0] == pytest.approx(idle_wanted, abs=1e-6)
    calls, wanted = sample.stream, np.zeros((2, 5, 6))
    cells = calls.queue, (calls.arrival // 900).astype(int)
    np.add.at(wanted[0], cells, taken)
    np.add.at(wanted[1], cells, answered - calls.arrival <= 20)
    assert np.array_equal(
        np.array([found.tally.answered, found.tally.in_time])[:, :4], wanted[:, :4]
    )


@pytest.mark.parametrize("seed", range(6))
def test_interpreted_kernels_give_the_same_and_so_stay_inside_their_arrays(seed, monkeypatch):
    compiled = replay(*random_centre(seed))
    monkeypatch.setattr(Kernel, "given", lambda kernel, *first: partial(kernel.function, *first))
    for ours, theirs in zip(replay(*random_centre(seed)), compiled, strict=True):
        assert np.array_equal(ours, theirs)


@pytest.mark.parametrize("name", STEADY)
def test_steady_queues_have_the_known_levels(name):
    queues, agents, known = STEADY[name]
    levels, widths = settled_levels(*steady(queues, agents, hours=60), runs=20)
    wanted, their_widths = np.transpose(known)
    assert (abs(levels - wanted) <= 1.5 * widths + their_widths).all() and widths.max() < 0.01


def test_the_example_of_contactcenters_is_within_its_published_limits():
    found = simple_msk(1000, ranks=(0, 1), idle_first=True)
    for name, (_, low, high) in SIMPLE_MSK.items():
        assert low <= found[name] <= high, name


def formula(erlangs, aht, agents, goal):
    calls = calls_of([3600 * erlangs / aht], aht, 120, interval=60)
    return service_given(calls, np.array([agents]), goal).service_level[0]


@pytest.mark.parametrize(
    "goal",
    [
        *(Goal(definition=definition) for definition in DEFINITIONS),
        Goal(model="erlang-c"),
        Goal(concurrency=2),
    ],
)
def test_queues_that_share_nobody_or_everybody_follow_the_formula(goal):
    queues, share = [(8, 200, 120), (4, 200, 120)], goal.concurrency
    apart = {"A": 10 // share, "B": 6 // share}
    for agents, wanted in (
        (apart, [formula(8, 200, apart["A"], goal), formula(4, 200, apart["B"], goal)]),
        ({"AB": 14 // share}, formula(12, 200, 14 // share, goal)),
    ):
        levels, widths = settled_levels(*steady(queues, agents, 200, [goal] * 2), runs=12)
        assert (abs(levels - wanted) <= 1.8 * widths).all() and widths.max() < 0.015


def test_one_agent_whose_chats_slow_down_follows_the_formula():
    traffic, staff = steady([(1, 510, 120)] * 2, {"AB": 1}, 1000, [CHAT] * 2)
    levels, widths = settled_levels(traffic, staff, runs=10)
    assert (abs(levels - formula(2, 510, 1, CHAT)) <= 1.8 * widths).all()


@pytest.mark.parametrize("goal", [Goal(), CHAT])
def test_one_more_agent_changes_nothing_in_other_groups_or_on_other_days(goal):
    traffic, staff = steady([(9, 200, 120)] * 2, {"A": 1, "B": 1}, 72, [Goal(), goal])
    heads = np.random.default_rng(0).integers(10, 16, staff.heads.shape)
    heads[:, 23::24] = 0
    staff, sample = replace(staff, heads=heads, shrinkage=0.25), traffic.draw(1)
    more = heads.copy()
    more[0, 30:38] += 1
    before, after = (replay(sample, replace(staff, heads=h)).tally.in_time for h in (heads, more))
    queues, rows = np.nonzero(after != before)
    assert after.sum() > before.sum() and set(queues) == {0} and 29 <= min(rows) <= max(rows) < 48


def test_mail_is_done_from_the_next_row_by_earliest_deadline_and_dropped_when_late():
    def mail(hours, rows):
        due = np.minimum(np.arange(5) + rows, 5)
        return Queue(calls_of([0] * 5, interval=60), MAIL, due, 3600.0 * np.array(hours))

    traffic = Traffic([mail([3, 0, 0, 2, 0], 3), mail([0, 1.5, 0, 0, 0], 1)], midnight(MONDAY))
    found = replay(traffic.draw(0), Staff([(0, 1)], np.array([[9, 1, 1, 1, 1]]), step=60))
    assert (found.tally.counted / 3600).tolist() == [[0, 0, 0, 3, 0], [0, 0, 1.5, 0, 0]]
    assert (found.tally.in_time / 3600).tolist() == [[0, 0, 0, 2, 0], [0, 0, 1, 0, 0]]
    assert (found.backlog / 3600).tolist() == [[3, 2, 2, 2, 1], [0, 1.5, 0, 0, 0]]


@pytest.mark.parametrize("spread", [None, 0, 2])
def test_the_work_in_mail_has_the_mean_and_variance_of_its_items(spread):
    queue = Queue(calls_of([10] * 20_000, 60, interval=5), MAIL)
    work = Traffic([queue], midnight(MONDAY), lognormal_aht=spread).draw(0).work / 60
    variance = 10 * (2 if spread is None else 1 + spread**2)
    assert (work.mean(), work.var()) == pytest.approx((10, variance), rel=0.05)
