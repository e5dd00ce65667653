"""The calls that are expected in several queues, and those of one run, drawn at random."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.demand import Calls
from rosterkit.model.goal import Goal
from rosterkit.native.kernels import Float1, Float2, Int1, Long1
from rosterkit.queueing.centre import lognormal
from rosterkit.queueing.phones import NEVER
from rosterkit.queueing.routing.kernel import RoutingKernel


class Queue(NamedTuple):
    """Calls, chats or, if the goal has a deadline, mail. Rows with calls need their times."""

    calls: Calls
    goal: Goal
    due: Ints | None = None
    """For mail: the last row in which each row's work may be done, which never falls from one row
    with work to the next. Work that is due after the last row has the number of rows."""
    work: Floats | None = None
    """For mail that is not counted in `calls`: the seconds of it that arrive in each row."""

    @property
    def is_live(self) -> bool:
        return self.goal.deadline is None


class Stream(NamedTuple):
    """Calls and chats in order of arrival."""

    first: Long1
    """By row, and one more: its first call."""
    arrival: Float1
    queue: Int1
    handle: Float1
    patience: Float1


@dataclass(frozen=True, eq=False)
class Sample:
    """All the luck of one run."""

    traffic: "Traffic"
    stream: Stream
    work: Floats
    """[queue, row]: the seconds of mail that arrive."""
    staff_seed: int


@dataclass(frozen=True, eq=False)
class Traffic:
    """The queues have the same rows. Only mail may arrive before `origin`, which is a midnight."""

    queues: Sequence[Queue]
    origin: int
    forecast_error: float = 0.0
    lognormal_aht: float | None = None
    workable: Bools | None = None
    """The rows in which mail may be done. By default, all."""

    @property
    def interval(self) -> int:
        return self.queues[0].calls.interval

    @cached_property
    def starts(self) -> Ints:
        """Of the rows, in minutes from the origin."""
        return self.queues[0].calls.starts - self.origin

    @cached_property
    def expected(self) -> Floats:
        """[queue, row]: the calls and chats."""
        return np.array([queue.calls.calls * queue.is_live for queue in self.queues], dtype=float)

    @cached_property
    def busy(self) -> Bools:
        """[queue, row]: whether any calls or chats are expected, or any mail falls due."""
        busy = self.expected > 0
        for own, queue in zip(busy, self.queues, strict=True):
            if queue.due is not None:
                arrives = (queue.calls.calls if queue.work is None else queue.work) > 0
                own[:] = np.isin(np.arange(len(own)), queue.due[arrives])
        return busy

    def draw(self, seed: int | np.random.SeedSequence, factors: Floats | None = None) -> Sample:
        """`factors` scale the volume of each day from the first, in place of `forecast_error`."""
        random = np.random.default_rng(seed)
        days = self.starts // DAY - self.starts[0] // DAY
        if factors is None:
            factors = lognormal(random, self.forecast_error, int(days[-1]) + 1)
        stream = self._stream(random, factors[days])
        work = np.array([self._work(queue, random, factors[days]) for queue in self.queues])
        return Sample(self, stream, work, int(random.integers(2**63)))

    def _stream(self, random: np.random.Generator, factors: Floats) -> Stream:
        first = np.r_[0, random.poisson(self.expected.sum(axis=0) * factors).cumsum()]
        size, spread = int(first[-1]), self.lognormal_aht
        gaps, patience = random.standard_exponential(size), random.standard_exponential(size)
        handle = (
            random.standard_exponential(size) if spread is None else lognormal(random, spread, size)
        )
        stream = Stream(first, gaps, np.empty(size, np.int32), handle, patience)
        last_gaps = random.standard_exponential(len(factors))
        place_calls(stream, self._means, last_gaps, random.random(size))
        return stream

    def _work(self, queue: Queue, random: np.random.Generator, factors: Floats) -> Floats:
        """A row's handle times are summed in one draw, which has their mean and variance."""
        if queue.is_live:
            return np.zeros(len(factors))
        if queue.work is not None:
            return queue.work * factors
        items: Floats = random.poisson(queue.calls.calls * factors).astype(float)
        if variance := 1.0 if self.lognormal_aht is None else self.lognormal_aht**2:
            items = random.gamma(items / variance, variance)
        return items * np.nan_to_num(queue.calls.aht) / queue.goal.concurrency

    @cached_property
    def _means(self) -> "_Means":
        endless = np.full(len(self.starts), np.inf)
        below = self.expected.cumsum(axis=0)
        columns = (
            below / np.where(below[-1] > 0, below[-1], 1),
            [queue.calls.aht for queue in self.queues],
            [q.calls.patience if q.goal.model == "erlang-a" else endless for q in self.queues],
        )
        shares, aht, patience = (np.array(np.transpose(c), float, order="C") for c in columns)
        return _Means(60.0 * self.starts, 60.0 * self.interval, shares, aht, patience)


class _Means(NamedTuple):
    starts: Float1
    length: float
    shares: Float2
    """[row, queue]: of the row's calls, in this queue and those before it."""
    aht: Float2
    patience: Float2


@RoutingKernel
def place_calls(stream: Stream, means: _Means, last_gaps: Float1, picks: Float1) -> None:
    """Turn draws with a mean of 1 into calls. Gaps scaled to fill a row are Poisson arrivals."""
    arrival, shares = stream.arrival, means.shares
    for row in range(len(last_gaps)):
        total = last_gaps[row]
        for call in range(stream.first[row], stream.first[row + 1]):
            total += arrival[call]
        time, scale = means.starts[row], means.length / total
        for call in range(stream.first[row], stream.first[row + 1]):
            time += scale * arrival[call]
            queue = 0
            for before in range(shares.shape[1] - 1):
                queue += int(shares[row, before] <= picks[call])
            arrival[call], stream.queue[call] = time, queue
            stream.handle[call] *= means.aht[row, queue]
            patience = means.patience[row, queue]
            stream.patience[call] = stream.patience[call] * patience if patience < NEVER else NEVER
