"""The service that a given staff gives, and the step between agents rostered and on the phones."""

from fractions import Fraction

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.demand import Calls, Demand, Service
from rosterkit.model.goal import Goal
from rosterkit.queueing.erlang import figures


def offered_load(calls: Calls) -> Floats:
    """Erlangs in each interval: the agents, or slots for chats, that answering all would fill."""
    with np.errstate(over="ignore"):
        return np.where(calls.calls > 0, calls.calls * calls.aht / (60 * calls.interval), 0.0)


def service_given(calls: Calls, agents: Ints, goal: Goal) -> Service:
    """What these agents on the phones give. An interval without calls has full service."""
    found = figures(offered_load(calls), calls.aht, calls.patience, agents, goal)
    return Service(
        agents, found.service_level, found.p_wait, found.abandon, found.asa, found.occupancy
    )


def rostered_service(demand: Demand, rostered: Ints) -> Service | None:
    """What the heads rostered in each row give after shrinkage; None without enough call data."""
    calls, goal = demand.calls, demand.goal
    if calls is None or goal is None:
        return None
    times = calls.aht + calls.patience if goal.model == "erlang-a" else calls.aht
    if np.isnan(times[calls.calls > 0]).any():
        return None
    return service_given(calls, on_phones(rostered, goal.shrinkage)[0], goal)


def to_roster(agents: Ints, shrinkage: float) -> Ints:
    """The fewest heads that leave so many agents on the phones."""
    kept = _kept(shrinkage)
    return -(-agents.astype(np.int64) * kept.denominator // kept.numerator)


def on_phones(rostered: Ints, shrinkage: float) -> tuple[Ints, Floats]:
    """The whole agents that shrinkage leaves, and the fraction of one more."""
    kept = _kept(shrinkage)
    whole, rest = np.divmod(rostered.astype(np.int64) * kept.numerator, kept.denominator)
    return whole, rest / kept.denominator


def _kept(shrinkage: float) -> Fraction:
    """Exact, because in floating point 21 / (1 - 0.3) is a little over 30."""
    return max(1 - Fraction(shrinkage).limit_denominator(10**9), Fraction(1, 10**9))
