"""What sets a queue apart from the others, and several queues as one table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.demand import Calls, Demand, Series
from rosterkit.model.errors import InputError
from rosterkit.model.goal import Goal

S = TypeVar("S", bound=Series)


@dataclass(frozen=True)
class Queue:
    """A queue's own values for the options of `staff`. None takes the option."""

    name: str
    aht: float | None = None
    patience: float | None = None
    target: float | None = None
    within: float | None = None
    concurrency: int | None = None
    deadline: float | None = None
    """0 is none, whatever the option says."""
    chat_lengths: tuple[float, ...] = ()
    """As in `Goal`. They go with `aht`."""

    def __post_init__(self) -> None:
        if not self.name:
            raise InputError("every queue needs a name")
        for name, seconds in (("handle time", self.aht), ("patience", self.patience)):
            if seconds is not None and not 0 < seconds < np.inf:
                raise InputError(f"the {name} is {seconds:g}s: it must be above 0s")
        self.goal(Goal(concurrency=len(self.chat_lengths) or 1))

    def goal(self, shared: Goal) -> Goal:
        """With its own values in place of everyone's."""
        own: dict[str, Any] = {
            name: getattr(self, name)
            for name in ("target", "within", "concurrency")
            if getattr(self, name) is not None
        }
        if self.deadline is not None:
            own["deadline"] = self.deadline or None
        if self.aht is not None or self.chat_lengths:
            own["chat_lengths"] = self.chat_lengths
        return shared.changed(**own)


def calls_of_queues(queues: Mapping[str, Calls]) -> Calls:
    """Kept apart, and pooled too: calls add up, and weigh the times."""
    queues = _aligned(queues)
    first, calls = next(iter(queues.values())), np.array([q.calls for q in queues.values()])

    def mean(column: str) -> Floats:
        seconds = np.array([getattr(queue, column) for queue in queues.values()])
        weights = np.where(np.isnan(seconds), 0, calls + 1e-9)
        total = weights.sum(axis=0)
        means: Floats = (weights * np.nan_to_num(seconds)).sum(axis=0)
        return means / np.where(total, total, np.nan)

    estimated = any(queue.patience_is_estimate for queue in queues.values())
    columns = calls.sum(axis=0), mean("aht"), mean("patience")
    return Calls(first.interval, first.starts, *columns, estimated, queues)


def demand_of_queues(queues: Mapping[str, Demand]) -> Demand:
    """Of queues read from tables, which need not have the same rows."""
    return Demand.of_queues(_aligned(queues))


def calls_of(demand: Demand) -> Calls | None:
    """Those that it was staffed for, unless some queue has none."""
    if not demand.queues:
        return demand.calls
    each = {name: queue.calls for name, queue in demand.queues.items() if queue.calls}
    return calls_of_queues(each) if len(each) == len(demand.queues) else None


def pooled(parts: Mapping[str, Demand]) -> Demand:
    """One pool, which has the queues' calls only if they have the same goal."""
    if len(parts) == 1:
        return next(iter(parts.values()))
    for name, part in parts.items():
        if not part.is_pooled:
            raise InputError(
                f"the queue {name} has a deadline or a target over a day or a week, so its agents "
                "cannot be added to the others': give --queue each, or --queue with one name"
            )
    whole = Demand.of_queues(parts)
    goals, calls = {part.goal for part in parts.values()}, calls_of(whole)
    if len(goals) > 1 or calls is None:
        return replace(whole, queues={})
    return replace(whole, queues={}, calls=replace(calls, queues={}), goal=goals.pop())


def _aligned(queues: Mapping[str, S]) -> dict[str, S]:
    starts = np.unique(np.concatenate([queue.starts for queue in queues.values()]))
    return {name: _on_rows(queue, starts) for name, queue in queues.items()}


def _on_rows(series: S, starts: Ints) -> S:
    """A row that it lacks has no calls or demand, and its times and costs are unknown."""
    if len(starts) == len(series.starts):
        return series
    columns: dict[str, Any] = {}
    for name, column in vars(series).items():
        if isinstance(column, np.ndarray):
            blank = 0 if name in ("starts", "calls", "required", "work") else np.nan
            columns[name] = np.full(len(starts), blank, dtype=column.dtype)
            columns[name][starts.searchsorted(series.starts)] = column
    columns["starts"] = starts
    return replace(series, **columns)
