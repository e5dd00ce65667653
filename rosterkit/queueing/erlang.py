"""Erlang A and Erlang C for many intervals at once. docs/queueing.md derives the formulas."""

from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.goal import Goal
from rosterkit.queueing.chat import log_free_slot
from rosterkit.queueing.integral import exponent, integrate

_BLOCK = 2048
"""Intervals worked on together: few enough for the quadrature to stay in the cache."""


class Figures(NamedTuple):
    service_level: Floats
    counted: Floats
    """The share of the calls offered that the goal's definition divides by."""
    p_wait: Floats
    abandon: Floats
    asa: Floats
    occupancy: Floats


def figures(load: Floats, aht: Floats, patience: Floats, agents: Ints, goal: Goal) -> Figures:
    """The steady state of each interval, from its load in erlangs and its times in seconds.

    In chat, each of an agent's slots is a server, and `aht` is the length at full concurrency.
    """
    table = np.zeros((len(Figures._fields), len(load)))
    result = Figures(*table)
    result.counted[:] = 1
    result.service_level[load == 0] = 1

    unstaffed = (load > 0) & (agents == 0)
    result.p_wait[unstaffed] = 1
    result.asa[unstaffed] = np.inf
    # Far outside anything real, these limits keep every product below within floating point.
    aht, patience = np.clip(aht, 1e-6, 1e9), np.clip(patience, 1e-6, 1e12)
    if goal.model == "erlang-a":
        result.abandon[unstaffed] = 1
        result.service_level[unstaffed], result.counted[unstaffed] = _unanswered(
            patience[unstaffed], goal
        )

    staffed = np.flatnonzero((load > 0) & (agents > 0))
    for first in range(0, len(staffed), _BLOCK):
        rows = staffed[first : first + _BLOCK]
        erlangs = np.clip(load[rows], 1e-30, 1e30)
        servers = agents[rows].astype(np.float64) * goal.concurrency
        if goal.model == "erlang-a":
            table[:, rows] = _erlang_a(erlangs, aht[rows], patience[rows], servers, goal)
        else:
            table[:, rows] = _erlang_c(erlangs, aht[rows], servers, goal)
    for share in (result.service_level, result.p_wait, result.abandon, result.occupancy):
        np.clip(share, 0, 1, out=share)
    return result


def _unanswered(patience: Floats, goal: Goal) -> tuple[Floats | float, Floats | float]:
    """The service level, and the share counted, when every caller waits and then hangs up."""
    match goal.definition:
        case "left-queue":
            return -np.expm1(-goal.within / patience), 1.0
        case "answered":
            return 0.0, 0.0
        case "no-short-abandons":
            return 0.0, np.exp(-goal.short_abandon / patience)
        case "no-early-abandons":
            return 0.0, np.exp(-goal.within / patience)
    return 0.0, 1.0


def _log_no_wait(load: Floats, servers: Floats, goal: Goal) -> Floats:
    """The logarithm of the weight of finding a server free.

    It is 1/ErlangB(n - 1, load), unless chats go faster while fewer are open.
    """
    if len(set(goal.chat_lengths)) > 1:
        return log_free_slot(load, servers / goal.concurrency, goal)
    return np.log(load) + integrate(load, servers, -np.inf, 0.0).log


def _erlang_c(load: Floats, aht: Floats, servers: Floats, goal: Goal) -> Figures:
    # A load that equals the staff may fall a rounding error short of it.
    stable = load < servers * (1 - 1e-12)
    spare = np.where(stable, servers - load, 1.0)
    log_odds = _log_no_wait(load, servers, goal) - np.log(load / spare)
    p_wait = np.where(stable, np.exp(-np.logaddexp(0, log_odds)), 1.0)
    return Figures(
        service_level=np.where(stable, 1 - p_wait * np.exp(-spare * goal.within / aht), 0.0),
        counted=np.ones_like(load),
        p_wait=p_wait,
        abandon=np.zeros_like(load),
        asa=np.where(stable, p_wait * aht / spare, np.inf),
        occupancy=load / servers,
    )


def _erlang_a(load: Floats, aht: Floats, patience: Floats, servers: Floats, goal: Goal) -> Figures:
    """Waits, w, are in units of the mean patience; x is λ/θ and s is nμ/θ.

    A wait of w that ends in an answer has weight x exp(x(1 - e^-w) - (s + 1)w). Under overload that
    is astronomically large, so waits are measured from its peak and weights relative to it.
    """
    x, s = load * patience / aht, servers * patience / aht
    peak = np.maximum(np.log(x / (s + 1)), 0)
    x_peak = np.minimum(x, s + 1)
    log_zero = -exponent(x, s + 1, peak) - np.log(x)
    log_free = _log_no_wait(load, servers, goal) + log_zero
    limit = goal.within / patience
    early = integrate(x_peak, s + 1, -peak, limit - peak)
    late = integrate(x_peak, s + 1, limit - peak, np.inf)

    # From here on, weights are relative to that of all the answered calls.
    log_answered = np.logaddexp(log_free, np.logaddexp(early.log, late.log))
    free, soon, later = (np.exp(log - log_answered) for log in (log_free, early.log, late.log))

    def beyond(wait: Floats, answered_beyond: Floats) -> Floats:
        """The weight of endlessly patient callers waiting longer, by integration by parts."""
        edge = exponent(x_peak, s, wait - peak) + peak - np.log(x)
        return load / servers * (np.exp(edge - log_answered) + answered_beyond)

    queued = load / servers * (np.exp(log_zero - log_answered) + soon + later)
    offered = free + queued
    in_time, counted = free + soon, offered
    match goal.definition:
        case "answered":
            counted = in_time + later
        case "virtual":
            in_time = offered - beyond(limit, later)
        case "left-queue":
            in_time = offered - np.exp(-limit) * beyond(limit, later)
        case "no-early-abandons":
            counted = in_time + np.exp(-limit) * beyond(limit, later)
        case "no-short-abandons":
            short = goal.short_abandon / patience
            after = np.exp(integrate(x_peak, s + 1, short - peak, np.inf).log - log_answered)
            before = np.exp(integrate(x_peak, s + 1, -peak, short - peak).log - log_answered)
            counted = free + before + np.exp(-short) * beyond(short, after)
    return Figures(
        service_level=in_time / counted,
        counted=counted / offered,
        p_wait=queued / offered,
        abandon=(queued - soon - later) / offered,
        asa=patience * np.maximum(soon * (early.mean + peak) + later * (late.mean + peak), 0),
        occupancy=load / servers / offered,
    )
