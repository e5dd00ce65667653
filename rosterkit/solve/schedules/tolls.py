"""Totals in the relaxation, where they are priced instead of enforced, like the need."""

from collections.abc import Sequence

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.problem.totals import FIRST_CAP, MINUTES, UNLIMITED, WEEKENDS, Totals


class Tolls:
    """One for each total that can bind a kind of agent, and one for their least hours."""

    def __init__(self, totals: Totals, kind: Ints) -> None:
        """`kind` is by person."""
        self._shape = days, shifts = totals.minutes.shape
        self._kind, count = kind, totals.most.shape[1]
        people = np.unique(kind, return_index=True)[1]
        people = people[totals.limited[people] > 0]
        self._spends = spends = np.zeros((count + 1, days * shifts + 1 if len(people) else 1))
        """By total: of each shift on each day, and last of a weekend. Hours count in shifts."""
        longest = max(totals.longest, 1)
        if len(people):
            spends[MINUTES, :-1], spends[WEEKENDS, -1] = totals.minutes.ravel() / longest, 1
            for cap in range(FIRST_CAP, count):
                spends[cap, : totals.days * shifts] = np.tile(
                    (totals.caps == cap).any(axis=1), totals.days
                )
            spends[-1] = -spends[MINUTES]

        limits = np.column_stack([totals.most[people], -totals.least[people]]).astype(np.float64)
        binds = np.column_stack([totals.most[people] < UNLIMITED, totals.least[people] > 0])
        limits[:, [MINUTES, -1]] /= longest
        self._total, self._limit = np.nonzero(binds)[1], limits[binds]
        ends = np.cumsum(binds.sum(axis=1))
        spans = map(slice, ends - binds.sum(axis=1), ends)
        self._span = dict(zip(kind[people].tolist(), spans, strict=True))
        self.prices = np.zeros(len(self._limit))

    def span(self, person: int) -> slice | None:
        """Where their kind's are in `prices`, if it has any."""
        return self._span.get(self._kind[person])

    def charges(self, person: int) -> tuple[Floats | float, float, float]:
        """For a shift by [day, shift] and for a weekend, and the refund for their limits."""
        if (span := self.span(person)) is None:
            return 0.0, 0.0, 0.0
        prices = self.prices[span]
        charge = prices[prices > 0] @ self._spends[self._total[span][prices > 0]]
        return charge[:-1].reshape(self._shape), charge[-1], float(prices @ self._limit[span])

    def slack(self, span: slice, agents: float, sent: Floats) -> Floats:
        """What so many agents have left of their totals, given all that `Pricing.sent` of them."""
        return np.asarray(agents * self._limit[span] - self._spends[self._total[span]] @ sent)

    def agents(self, kinds: Sequence[Ints], present: Floats) -> Floats:
        """By toll: those who pay it. `present` is by person."""
        agents = np.ones(len(self.prices))
        for people in kinds:
            if (span := self.span(people[0])) is not None:
                agents[span] = max(present[people].sum(), 1)
        return agents
