"""One dealing of the agents on the phones among the queues.

It leaves the least cover short, then the least work late, and then meets all the targets that it
can find a way to meet.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rosterkit.audit.backlog import NEGLIGIBLE, Backlog, Work, deferred_work, worked_off
from rosterkit.audit.cover import certainly, possibly, rostered
from rosterkit.audit.coverage import cover_of
from rosterkit.audit.matching import Network, grain_for
from rosterkit.audit.run import is_shared
from rosterkit.audit.spans import Span, judged_calls, levels_at, periods, span_of, spans_of
from rosterkit.audit.staffing import Staffing, staffing_of
from rosterkit.audit.targets import Search
from rosterkit.audit.timeline import with_times
from rosterkit.audit.turns import Turns, recorded_turns, turns_for
from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Duty


@dataclass(frozen=True, eq=False)
class Dealing:
    """Queues go by their number in `staffing.names`, and rows are those of the period."""

    staffing: Staffing
    works: Mapping[int, Work]
    spans: list[Span]
    turns: Turns
    shares: Floats | None = None
    """What the turns were made for. Unlike them, it can split an agent between kinds of work."""
    refuted: tuple[tuple[Span, ...], ...] = ()
    """Each set of spans that no dealing meets all of."""
    is_shared: bool = False
    """Under shared routing nobody is dealt, and each queue counts all who have its skill."""

    @cached_property
    def counts(self) -> Ints:
        """Stretches by queues."""
        if self.is_shared:
            return self.staffing.skilled
        return self.staffing.tally(*self.turns, len(self.staffing.names))

    @cached_property
    def agents(self) -> Mapping[str, Ints]:
        """The whole agents on each queue, as rows by their minutes."""
        by_minute = map(self.staffing.by_minute, self.counts.T)
        return dict(zip(self.staffing.names, by_minute, strict=True))

    @cached_property
    def fewest(self) -> Ints:
        """Rows by queues."""
        return self.staffing.fewest(self.counts)

    @cached_property
    def lacking(self) -> Ints:
        """Stretches by queues: the agents that are required and missing."""
        return (self.staffing.need - self.counts).clip(min=0)

    @cached_property
    def backlogs(self) -> dict[int, Backlog]:
        whole = worked_off(self.staffing, self.works, self.counts.astype(float))
        if self.shares is None or not _late(whole):
            return whole
        enough = (self.counts >= self.shares).all(axis=1, keepdims=True)
        return worked_off(self.staffing, self.works, np.where(enough, self.counts, self.shares))

    @cached_property
    def _levels(self) -> dict[int, Floats]:
        return {}

    def levels(self, queue: int) -> Floats:
        """By row. NaN where it has no judged calls, or the level cannot be worked out."""
        if queue not in self._levels:
            rows, demand = judged_calls(self.staffing, queue) > 0, self.staffing.queues[queue]
            self._levels[queue] = levels_at(demand, self.fewest[:, queue], rows)
        return self._levels[queue]

    def service_level(self, queue: int) -> float | None:
        """Over the period, weighted by calls."""
        calls = judged_calls(self.staffing, queue)
        levels = self.levels(queue)[calls > 0]
        if not len(levels) or np.isnan(levels).any():
            return None
        return float(np.average(levels, weights=calls[calls > 0]))

    @cached_property
    def missed(self) -> list[Span]:
        return [span for span in self.spans if not span.is_met(self.levels(span.queue))]

    @property
    def is_enough(self) -> bool:
        return not (self.lacking.any() or _late(self.backlogs) or self.missed)


def _late(backlogs: Mapping[int, Backlog]) -> float:
    return sum(float(backlog.late.sum()) for backlog in backlogs.values())


def deal(plan: Plan, wanted: Mapping[str, Ints] | None = None, *, search: bool = True) -> Dealing:
    """The dealing of the roster as it is written.

    `wanted` has the agents meant for each queue with a span, by row of all the plan's demand.
    Without it, the dealing in the plan's solution is tried first. Neither is trusted. Without
    `search`, targets that they miss stay missed, and none is refuted where there is any choice.
    """
    return _deal(plan, rostered, wanted, search)


def extremes(plan: Plan, dealing: Dealing) -> tuple[Dealing, Dealing]:
    """The dealings of those who are certainly on the phones, and of all who may be."""
    cover = dealing.staffing.cover
    if np.array_equal(cover.least, cover.most):
        return dealing, dealing
    return _deal(plan, certainly, None, True), _deal(plan, possibly, None, True)


def _deal(
    plan: Plan,
    work: Callable[[Duty], list[tuple[int, int]]],
    wanted: Mapping[str, Ints] | None,
    search: bool,
) -> Dealing:
    roster = plan.roster and with_times(plan.roster, plan.shifts)
    if roster is None or plan.demand is None or not (cover := cover_of(plan, roster)):
        raise InputError("to deal agents among queues, the plan needs a roster and their demand")
    staffing = staffing_of(plan, roster, cover, work)
    if is_shared(plan):
        return Dealing(staffing, {}, [], recorded_turns(staffing, None), is_shared=True)
    grain = grain_for(staffing)
    works = deferred_work(plan, cover, grain)
    record = plan.solution.get("dealing") if plan.solution and wanted is None else None
    dealing = Dealing(staffing, works, _spans(plan, staffing), recorded_turns(staffing, record))
    if not staffing.versatile.any():
        return replace(dealing, refuted=tuple((span,) for span in dealing.missed))
    if record and dealing.is_enough:
        return dealing

    network = Network(staffing, works, grain)
    spanned = np.isin(np.arange(len(staffing.names)), [span.queue for span in dealing.spans])

    def dealt(agents: Ints) -> Dealing:
        shares = network.shares(network.granting(staffing.spread(agents * spanned)))
        return Dealing(staffing, works, dealing.spans, turns_for(staffing, shares, works), shares)

    if not record:
        inside, guess = plan.demand.inside(plan.dates), np.zeros_like(dealing.fewest)
        for name, agents in (wanted or {}).items():
            guess[:, staffing.names.index(name)] = agents[inside]
        dealing = dealt(guess)
    elif not _is_least(dealing, network):
        dealing = dealt(dealing.fewest)
    if not (search and dealing.missed):
        return dealing

    over = "week" if any(span.over == "week" for span in dealing.spans) else "day"
    blocks = list(periods(plan, staffing, over).values())
    found = Search(network, dealing.spans, blocks, dealing.fewest * spanned, dealing.missed)
    found.run()
    if len(found.missed) < len(dealing.missed):
        dealing = min(dealing, dealt(found.wanted), key=lambda each: len(each.missed))
    missed = set(dealing.missed)
    return replace(dealing, refuted=tuple(s for s in found.refuted if missed.intersection(s)))


def _is_least(dealing: Dealing, network: Network) -> bool:
    """Whether no dealing has less cover short, nor then less work late."""
    staffing = dealing.staffing
    if dealing.lacking.sum() > (staffing.need - network.agents(network.covered)).sum():
        return False
    if not (late := _late(dealing.backlogs)):
        return True
    least = _late(worked_off(staffing, dealing.works, network.shares(network.worked)))
    return least > 0 and late <= least + NEGLIGIBLE


def _spans(plan: Plan, staffing: Staffing) -> list[Span]:
    """Those of the queues whose levels can be worked out."""
    spans = []
    for number, queue in enumerate(staffing.queues):
        if over := span_of(queue):
            rows = judged_calls(staffing, number) > 0
            if not np.isnan(levels_at(queue, 0 * queue.required, rows)[rows]).any():
                spans += spans_of(plan, staffing, number, over)
    return spans
