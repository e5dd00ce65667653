"""A *layer* is a queue's own rows of the demand, or those of several that the same people serve.

The layers' rows come after the tallies, and the slots' own rows then have no need. A *group* is
those who serve the same layers.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve.queues.claim import Claim
from rosterkit.solve.queues.dealing import Dealing, deal_out, gather
from rosterkit.solve.queues.spans import Spans

_OUT_OF_REACH = 1e4
"""Times the price of a slot in which no newcomer may serve a layer."""


@dataclass(frozen=True, eq=False)
class Layers:
    """Its arrays by slot run on through all the days. An *aim* is by [claim, slot]."""

    names: tuple[tuple[str, ...], ...]
    first_row: int
    minutes: Ints
    skills: Bools
    """[group, layer]."""
    group: Ints
    """By person."""
    given: Ints
    """[group, slot]: the previous roster's last night."""
    need: Ints
    wish: Ints
    """[layer, slot], as in `Cover`. The claims come on top of both."""
    claims: tuple[Claim, ...]
    reachable: Bools
    """[layer, slot]: whether more agents can be had there."""

    def of(self, rows: np.ndarray) -> np.ndarray:
        """A view by [layer, slot]."""
        return rows[self.first_row :].reshape(self.need.shape)

    def in_rows(self, by_layer: np.ndarray) -> np.ndarray:
        return np.append(np.zeros(self.first_row, dtype=by_layer.dtype), by_layer)

    @property
    def spans(self) -> list[Spans]:
        """Each has its layer to itself."""
        return [claim for claim in self.claims if isinstance(claim, Spans)]

    @cached_property
    def deferred(self) -> Bools:
        """By claim: whether it is one of the others."""
        return np.array([not isinstance(claim, Spans) for claim in self.claims], dtype=bool)

    def aim_or_usual(self, aim: Ints | None) -> Ints:
        """A copy."""
        return (self.usual if aim is None else aim).copy()

    def each(self, aim: Ints | None) -> Iterator[tuple[Claim, Ints]]:
        return zip(self.claims, self.aim_or_usual(aim), strict=True)

    def without_spans(self, aim: Ints | None) -> Ints:
        return np.asarray((self.aim_or_usual(aim).T * self.deferred).T)

    def with_spans(self, aim: Ints | None, free: Ints, prices: Floats) -> Ints:
        """The spans take what they need of the free agents, and then the cheapest. Both by row."""
        aim, rng = self.aim_or_usual(aim), np.random.default_rng(0)
        for n, claim in zip(np.flatnonzero(~self.deferred), self.spans, strict=True):
            aim[n] = claim.aim(self.of(free)[claim.layer], self._costs(prices)[claim.layer], rng)
        return aim

    def claimed(self, aim: Ints | None) -> Ints:
        """By row."""
        by_layer = np.zeros_like(self.need)
        for claim, agents in self.each(aim):
            by_layer[claim.layer] += agents
        return self.in_rows(by_layer)

    @cached_property
    def claimable(self) -> Bools:
        """By row."""
        return self.claimed(np.array([claim.slots for claim in self.claims])) > 0

    @cached_property
    def usual(self) -> Ints:
        """The aim of a roster that has none."""
        nobody, rng = np.zeros_like(self.minutes), np.random.default_rng(0)
        prices = self._costs(self.in_rows(np.tile(self.minutes, len(self.names))))
        return np.array([c.aim(nobody, prices[c.layer], rng) for c in self.claims], dtype=np.int64)

    def _costs(self, prices: Floats) -> Floats:
        """[layer, slot]: of asking for one more agent."""
        dear = np.where(self.reachable, 1, _OUT_OF_REACH)
        return np.asarray((self.of(prices) + 1e-9 * self.minutes) * dear)

    def new_dealing(self) -> Dealing:
        (groups, layers), slots = self.skills.shape, len(self.minutes)
        shapes = (slots, groups, layers), (slots, layers, layers), layers, layers
        arrays = (np.zeros(shape, dtype=np.int32) for shape in shapes)
        worths = np.zeros((2, self.first_row + self.need.size))
        return Dealing(self.first_row, self.skills.astype(np.int32), *arrays, *worths)

    def dealt(self, supply: Ints, need: Ints, into: Dealing | None = None) -> Ints:
        """By row, like `need`, of agents by [group, slot]."""
        dealing, cover = into or self.new_dealing(), np.zeros(len(need), dtype=np.int32)
        dealing.dealt[:] = dealing.movable[:] = 0
        supply, need = (np.ascontiguousarray(each, dtype=np.int32) for each in (supply, need))
        deal_out(dealing, supply, need, cover)
        return cover

    def nearest_aim(
        self,
        supply: Ints,
        need: Ints,
        aim: Ints | None,
        prices: Floats,
        rng: np.random.Generator,
        claims: Ints,
    ) -> Ints:
        """Each of these claims in turn takes what it needs of the agents whom the rest leave free.

        Where those are too few, it asks for more where the prices, by row, are lowest.
        """
        aim, prices = self.aim_or_usual(aim), self._costs(prices)
        dealing = self.new_dealing()
        for n in claims.tolist():
            aim[n], layer = 0, self.claims[n].layer
            others = (need + self.claimed(aim)).astype(np.int32)
            cover = self.dealt(supply, others, into=dealing)
            gather(dealing, layer, others, cover)
            free = self.of(cover - others)[layer]
            aim[n] = self.claims[n].aim(free.clip(0), prices[layer], rng)
        return aim

    def eased(self, where: Bools, cover: Ints, aim: Ints | None) -> tuple["Layers", Ints]:
        """Asking no more in these slots than this cover, by row; and what is left of the aim."""
        need = np.where(where, np.minimum(self.need, self.of(cover)), self.need)
        left, claims = self.of(cover) - need, list(self.claims)
        aim = self.aim_or_usual(aim)
        for n, claim in enumerate(self.claims):
            given = np.where(where, np.minimum(aim[n], left[claim.layer]), aim[n])
            claims[n] = claim.eased(given) if (given < aim[n]).any() else claim
            aim[n] = given
            left[claim.layer] -= given
        return replace(self, need=need, claims=tuple(claims)), aim

    def claims_worth(self, prices: Floats, softness: float = 0.0) -> tuple[float, Floats]:
        """The least that the claims cost at these prices, and by row the agents whom that takes."""
        total, agents = 0.0, np.zeros(len(prices))
        for claim in self.claims:
            worth, own = claim.worth(self.of(prices)[claim.layer], softness)
            total += worth
            self.of(agents)[claim.layer] += own
        return total, agents
