from itertools import combinations_with_replacement

import numpy as np
import pytest
from scipy.special import logsumexp

from rosterkit.commands.staff import staff
from rosterkit.model.errors import InputError
from rosterkit.model.goal import DEFINITIONS, Goal
from rosterkit.queueing.chat_desk import ChatDesk
from rosterkit.queueing.erlang import figures
from rosterkit.queueing.phones import NEVER
from rosterkit.queueing.search import meets
from tests.commands.test_simulate import ALL_DAY, near, played
from tests.queueing.examples import calls_of
from tests.queueing.test_erlang import chain

LENGTHS = (300, 390, 510)


def chat(lengths=LENGTHS, **goal):
    return Goal(concurrency=len(lengths), chat_lengths=lengths, **goal)


def random_lengths(random):
    """Any that are allowed, often with a step at either limit."""
    held = np.arange(1, random.integers(2, 7))
    growth = 1 + random.uniform(-0.2, 1.2, len(held)).clip(0, 1) / held
    return tuple(random.uniform(60, 600) * np.cumprod(np.r_[1, growth]))


@pytest.mark.parametrize(
    ("hourly", "lengths", "patience", "wanted"),
    [
        (30, (300, 390), 120, (3, 0.943916, 0.028299)),
        (60, LENGTHS, 120, (4, 0.958175, 0.018945)),
        (300, LENGTHS, 180, (15, 0.886237, 0.029729)),
        (300, (300, 300, 300), 180, (10, 0.908006, 0.022659)),
    ],
)
def test_known_answers(hourly, lengths, patience, wanted):
    calls = calls_of([hourly / 2], lengths[-1], patience)
    found = staff(calls, goal=chat(lengths)).demand.service
    assert (*found.agents, *found.service_level, *found.abandon) == pytest.approx(wanted, abs=1e-6)


def log_weights(rate, lengths, agents):
    """Of 0, 1, ... chats open, until every slot is full."""
    each, fuller = np.divmod(np.arange(1, agents * len(lengths) + 1), agents)
    output = np.r_[0, np.arange(1, len(lengths) + 1) / lengths, 0]
    ending = (agents - fuller) * output[each] + fuller * output[each + 1]
    return np.r_[0, np.cumsum(np.log(rate / ending))]


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_the_whole_chain(seed):
    random = np.random.default_rng(seed)
    lengths, agents = random_lengths(random), int(10 ** random.uniform(0, 4))
    aht, slots, patience = lengths[-1], agents * len(lengths), random.uniform(20, 300)
    load = slots * np.exp(random.normal(0, 1 / np.sqrt(slots)))
    logs = log_weights(load / aht, lengths, agents)
    free = np.exp(logsumexp(logs[:-1]) - logs[-1])
    row = [np.array([value]) for value in (load, aht, patience, agents)]

    levels, others = chain(load, aht, patience, slots, 20, 5, below=logs)
    for definition, level in levels.items():
        found = figures(*row, chat(lengths, definition=definition))
        assert np.ravel([found.service_level, *found[2:]]) == pytest.approx(
            [level, *others], rel=1e-6, abs=1e-8
        )
    p_wait = 1 / (1 + free * (1 - load / slots)) if load < slots else 1
    assert figures(*row, chat(lengths, model="erlang-c")).p_wait[0] == pytest.approx(p_wait)


@pytest.mark.parametrize("seed", range(12))
def test_more_agents_never_hurt_and_the_search_finds_the_fewest(seed):
    random = np.random.default_rng(seed)
    lengths, agents = random_lengths(random), np.arange(1, 121)
    cap = ({}, {"max_abandon": 0.01}, {"max_asa": 3}, {"max_occupancy": 0.7})[seed % 4]
    goal = chat(lengths, definition=DEFINITIONS[seed % 6], **cap)
    for load in random.uniform(0.1, 60, 4) * len(lengths):
        times = lengths[-1], 10 ** random.uniform(1, 4)
        found = figures(*(np.full(120, value) for value in (load, *times)), agents, goal)
        occupancy = found.occupancy[found.abandon < 0.5]
        for figure in (-found.service_level, found.abandon, found.asa, occupancy):
            assert (np.diff(figure) < 1e-8).all()
        demand = staff(calls_of([load * 1800 / times[0]], *times), goal=goal).demand
        assert demand.required[0] == agents[meets(found, goal)][0]


@pytest.mark.parametrize("lengths", [LENGTHS, (300, 600, 900), (300, 300, 301)])
def test_extremes_stay_finite(lengths):
    random = np.random.default_rng(1)
    load, agents = 10 ** random.uniform(-12, 5.4, 300), 10 ** random.uniform(0, 5, 300)
    load[::10] = 3 * agents[::10].astype(int)
    times = 10 ** random.uniform(-2, 6, (2, 300))
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        assert np.isfinite(figures(load, *times, agents.astype(int), chat(lengths))).all()


@pytest.mark.parametrize(
    ("concurrency", "lengths", "message"),
    [
        (0, (), "whole number of chats from 1 to 100"),
        (2.5, (), "whole number"),
        (2, LENGTHS, "--concurrency is 2"),
        (2, (0, 300), "above 0s"),
        (2, (300, np.nan), "above 0s"),
        (3, LENGTHS[::-1], "one open first"),
        (3, (300, 390, 600), "stop at --concurrency 2"),
    ],
)
def test_refuses(concurrency, lengths, message):
    with pytest.raises(InputError, match=message):
        Goal(concurrency=concurrency, chat_lengths=lengths)


def desk_gives(changes, arrivals, lengths):
    """When each chat is taken up. Alone, a chat goes twice as fast as with another."""
    desk = ChatDesk(changes, np.array([2.0, 1.0]), np.random.default_rng(0))
    times = (arrivals, [1e6] * len(arrivals), lengths)
    return desk.play(*(np.array(each, dtype=float) for each in times)).tolist()


def test_a_chat_slows_down_while_another_is_open():
    # The first does 20 of its 100 alone, and the second does 80 of its 90 beside it.
    assert desk_gives([(0, 0, 1)], [0, 10, 11, 12], [100, 90, 50, 1]) == [0, 10, 90, 100]


def test_a_chat_goes_to_the_agent_with_fewest_open():
    # The first is alone until 10, so it ends at 90. Beside the second it would last until 100.
    assert desk_gives([(0, 0, 2)], [0, 0, 10, 10, 11], [100, 500, 500, 500, 1])[-1] == 90


def test_leavers_take_no_new_chats_and_pass_none_on():
    changes = [(0, 0, 1), (50, 1, 0), (80, 0, 1), (200, 1, 0)]
    assert desk_gives(changes, [0, 60, 61, 62], [900] * 4) == [0, 80, 80, NEVER]


def steady(hourly, agents, goal, runs):
    """The second of two equal intervals, by when the queue has settled."""
    calls = calls_of([hourly * 11] * 2, goal.chat_lengths[-1], 120, interval=660)
    return played({ALL_DAY: agents}, calls, goal=goal, runs=runs)["intervals"][1]


@pytest.mark.parametrize(
    ("hourly", "agents", "goal"),
    [
        (20, 1, chat(definition="virtual")),
        (12, 1, chat(model="erlang-c")),
        (180, 5, chat((300, 300, 300))),
        (330, 15, chat()),
    ],
)
def test_the_simulation_agrees_with_the_formula(hourly, agents, goal):
    """It is exact for one agent and for equal lengths, and close where most slots are full."""
    found = steady(hourly, agents, goal, runs=12 + 1500 // hourly)
    for figure in ("service_level", "abandon", "asa"):
        assert near(found, figure, found[f"predicted_{figure}"]), figure
    assert found["service_level_high"] - found["service_level_low"] < 0.08


def routed_abandon(rate, lengths, patience, agents):
    """From the Markov chain over each agent's open chats, which stay where they began."""
    full = (len(lengths),) * agents
    states = [(held, 0) for held in combinations_with_replacement(range(full[0] + 1), agents)]
    states += [(full, waiting) for waiting in range(1, 60)]
    flows = np.zeros((len(states), len(states)))
    for row, (held, waiting) in enumerate(states):
        if held != full:
            flows[row, states.index((tuple(sorted((held[0] + 1, *held[1:]))), 0))] = rate
        elif row + 1 < len(states):
            flows[row, row + 1] = rate
        if waiting:
            flows[row, row - 1] = sum(full) / lengths[-1] + waiting / patience
            continue
        for agent in np.flatnonzero(held):
            after = tuple(sorted(n - (other == agent) for other, n in enumerate(held)))
            flows[row, states.index((after, 0))] += held[agent] / lengths[held[agent] - 1]
    balance = (flows - np.diag(flows.sum(axis=1))).T
    balance[0] = 1
    shares = np.linalg.solve(balance, np.eye(len(states))[0])
    return shares @ [waiting for _, waiting in states] / patience / rate


def test_the_simulation_agrees_with_the_chain_of_real_routing():
    lengths = (300, 600, 900)
    found = steady(40, 4, chat(lengths), runs=100)
    exact = routed_abandon(40 / 3600, lengths, 120, 4)
    assert near(found, "abandon", exact)
    assert exact > found["predicted_abandon"]
