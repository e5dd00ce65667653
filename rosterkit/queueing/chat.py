"""The birth-death chain of chats spread evenly over the agents, while a slot is still free."""

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.model.goal import Goal

_CELLS = 1 << 16
"""About the most states, over all intervals, that are weighed together."""
_NEGLIGIBLE = 40.0
"""States that weigh less than e^-_NEGLIGIBLE of the sum so far are left out."""
_CERTAIN = 70.0
"""From a weight of e^_CERTAIN nobody waits, to any precision that matters."""


def speeds(goal: Goal) -> Floats:
    """How fast a chat goes with 1, 2, ... open, where 1 is its speed at full concurrency."""
    lengths: Floats = np.array(goal.chat_lengths or [1.0] * goal.concurrency)
    return float(lengths[-1]) / lengths


def log_free_slot(load: Floats, agents: Floats, goal: Goal) -> Floats:
    """The logarithm of the weight of finding a slot free, where that of just one free is 1.

    The states are summed from the fullest down. Fewer chats never end at a higher rate, so the
    weights have one peak, and the sum stops soon after it instead of visiting every state.
    """
    opened = np.arange(goal.concurrency + 1)
    output = opened * np.r_[0, speeds(goal)]
    log_sum, log_last = np.zeros((2, len(load)))
    rows, summed = np.arange(len(load)), 1
    while len(rows):
        width = min(32 + summed, 1 + _CELLS // len(rows))
        heads = agents[rows, None]
        # An even spread gives each agent one of the two whole numbers around the mean.
        mean_open = goal.concurrency - np.arange(summed, summed + width) / heads
        ratios = np.interp(mean_open, opened, output) * (heads / load[rows, None])
        with np.errstate(divide="ignore"):  # no state lies below the empty one
            logs = log_last[rows, None] + np.log(ratios).cumsum(axis=1)
        weights = np.exp(np.minimum(logs, _CERTAIN))
        log_sum[rows] = np.log(np.exp(log_sum[rows]) + weights.sum(axis=1))
        log_last[rows] = logs[:, -1]
        rows = rows[(log_sum[rows] < _CERTAIN) & (logs[:, -1] > log_sum[rows] - _NEGLIGIBLE)]
        summed += width
    return np.minimum(log_sum, _CERTAIN)
