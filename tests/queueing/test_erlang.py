import numpy as np
import pytest
from scipy.special import betainc, logsumexp

from rosterkit.model.goal import DEFINITIONS, Goal
from rosterkit.queueing.erlang import figures
from tests.queueing.examples import REFERENCE


def one(load, aht, patience, agents, **goal):
    columns = (np.array([value]) for value in (float(load), aht, patience, agents))
    return figures(*columns, Goal(**goal))


@pytest.mark.parametrize("definition", DEFINITIONS)
@pytest.mark.parametrize("row", REFERENCE)
def test_matches_forty_digit_quadrature(row, definition):
    load = row["calls"] * row["aht_s"] / (60 * row["interval_min"])
    times = row["aht_s"], row["patience_s"]
    found = one(load, *times, int(row["agents"]), within=row["within_s"], definition=definition)
    wanted = (definition.replace("-", "_"), "p_wait", "abandon", "asa_s", "occupancy")
    assert np.ravel([found.service_level, *found[2:]]) == pytest.approx(
        [row[name] for name in wanted], rel=1e-8, abs=0
    )


def chain(load, aht, patience, agents, within, short, below=None):
    """Every figure by summing the birth-death chain over the number of callers present.

    Whoever finds k others waiting passes k + 1 stages, with rates nμ + iθ for i from 0 to k.
    `below` replaces the logarithms of the weights of the states with nobody waiting.
    """
    x, s = load * patience / aht, agents * patience / aht
    length = 3 * max(x - s, 0) + 40 * np.sqrt(x) + 200
    k = np.arange(int(length))
    logs = np.cumsum(np.log(np.r_[1, load / np.arange(1, agents + 1), x / (s + k[1:])]))
    if below is not None:
        logs = np.r_[below, logs[agents + 1 :] - logs[agents] + below[-1]]
    states = np.exp(logs - logsumexp(logs))
    free, queue = states[:agents].sum(), states[agents:]
    survives = s / (s + k + 1)
    answered = free + queue @ survives

    def reached_by(time, rate):
        left = np.exp(-time / patience)
        return 1 - betainc(rate, k + 1, left) if left < 0.5 else betainc(k + 1, rate, 1 - left)

    def answered_by(time):
        return free + queue @ (survives * reached_by(time, s + 1))

    def waiting_at(time):
        return np.exp(-time / patience) * (queue @ (1 - reached_by(time, s)))

    in_time = answered_by(within)
    levels = {
        "offered": in_time,
        "answered": in_time / answered,
        "virtual": free + queue @ reached_by(within, s),
        "no-short-abandons": in_time / (answered_by(short) + waiting_at(short)),
        "no-early-abandons": in_time / (in_time + waiting_at(within)),
        "left-queue": 1 - waiting_at(within),
    }
    asa = patience * (queue @ (survives * np.cumsum(1 / (s + k + 1)))) / answered
    return levels, (queue.sum(), 1 - answered, asa, load * answered / agents)


@pytest.mark.parametrize("seed", range(200))
def test_agrees_with_the_birth_death_chain(seed):
    random = np.random.default_rng(seed)
    agents = int(10 ** random.uniform(0, 4.5))
    spread = 2 / np.sqrt(agents) if seed % 2 else 2
    load = agents * np.exp(random.normal(0, spread))
    aht = 10 ** random.uniform(1, 3.5)
    patience = min(10 ** random.uniform(-1, 6), 2e4 * aht / load)
    within, short = np.minimum(10 ** random.uniform(-1, 3.5, 2), 500 * patience) * (seed % 10 > 0)
    levels, others = chain(load, aht, patience, agents, within, short)
    for definition, level in levels.items():
        goal = {"within": within, "short_abandon": short, "definition": definition}
        found = one(load, aht, patience, agents, **goal)
        assert np.ravel([found.service_level, *found[2:]]) == pytest.approx(
            [level, *others], rel=1e-7, abs=1e-8
        )


@pytest.mark.parametrize("definition", DEFINITIONS)
@pytest.mark.parametrize("within", [0, 20, 1e9])
def test_extremes_stay_finite_and_more_agents_never_hurt(definition, within):
    random = np.random.default_rng(1)
    load = 10 ** random.uniform(-12, 5, 3000)
    aht, patience = 10 ** random.uniform(-2, 6, 3000), 10 ** random.uniform(-3, 9, 3000)
    agents = (10 ** random.uniform(0, 5, 3000)).astype(int)
    agents[::2] = np.ceil(load[::2])
    goal = Goal(within=within, definition=definition)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        fewer, more = (figures(load, aht, patience, agents + extra, goal) for extra in (0, 1))
    assert np.isfinite(fewer).all()
    assert (more.service_level >= fewer.service_level - 1e-8).all()
    assert (more.abandon <= fewer.abandon + 1e-8).all()
    assert (more.asa <= fewer.asa * (1 + 1e-8) + 1e-8).all()


def test_endless_patience_is_erlang_c():
    patient, erlang_c = one(10, 180, 1e12, 14), one(10, 180, np.nan, 14, model="erlang-c")
    assert np.ravel(patient) == pytest.approx(np.ravel(erlang_c), abs=1e-7)


def test_erlang_c_known_values():
    found = one(10, 180, np.nan, 14, model="erlang-c")
    assert found.service_level[0] == pytest.approx(0.888350, abs=5e-7)
    assert found.asa[0] == pytest.approx(7.836, abs=5e-4)
    large = one(487, 180, np.nan, 500, model="erlang-c")
    assert large.p_wait[0] == pytest.approx(0.446475, abs=5e-7)


@pytest.mark.parametrize(("load", "agents"), [(0.01, 1), (0.99, 1), (7.3, 9), (19_900, 20_000)])
def test_erlang_c_agrees_with_the_erlang_b_recursion(load, agents):
    blocked = 1.0
    for n in range(1, agents + 1):
        blocked = load * blocked / (n + load * blocked)
    p_wait = blocked / (1 - load / agents * (1 - blocked))
    assert one(load, 180, np.nan, agents, model="erlang-c").p_wait[0] == pytest.approx(p_wait, 1e-9)


@pytest.mark.parametrize("load", [44.34 * 646 / 1800, 14, 14 - 1e-14])
def test_erlang_c_overload_has_no_service_and_no_finite_wait(load):
    found = one(load, 646, np.nan, 14, model="erlang-c")
    assert (found.service_level[0], found.p_wait[0], found.asa[0]) == (0, 1, np.inf)
    assert found.occupancy[0] == pytest.approx(1)


def test_no_calls_and_no_agents():
    assert np.ravel(one(0, np.nan, np.nan, 0)).tolist() == [1, 1, 0, 0, 0, 0]
    assert np.ravel(one(3, 180, 60, 0)).tolist() == [0, 1, 1, 1, np.inf, 0]
    gone = one(3, 180, 60, 0, definition="left-queue").service_level[0]
    assert gone == pytest.approx(1 - np.exp(-20 / 60))
