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

    def each(self, aim: Ints | None) -> Iterator[tuple[Claim, Ints]]:
        return zip(self.claims, self.usual if aim is None else aim, strict=True)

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
        prices = self._dear * self.minutes
        return np.array([c.aim(nobody, prices[c.layer], rng) for c in self.claims], dtype=np.int64)

    @cached_property
    def _dear(self) -> Floats:
        return np.where(self.reachable, 1.0, _OUT_OF_REACH)

    def new_dealing(self) -> Dealing:
        (groups, layers), slots = self.skills.shape, len(self.minutes)
        shapes = (slots, groups, layers), (slots, layers, layers), layers, layers
        arrays = (np.zeros(shape, dtype=np.int32) for shape in shapes)
        return Dealing(self.first_row, self.skills.astype(np.int32), *arrays)

    def dealt(
        self, supply: Ints, need: Ints, favour: Floats | float = 1.0, into: Dealing | None = None
    ) -> Ints:
        """By row, like `need` and `favour`, of agents by [group, slot]."""
        dealing, cover = into or self.new_dealing(), np.zeros(len(need), dtype=np.int32)
        dealing.dealt[:] = dealing.movable[:] = 0
        supply, need = (np.ascontiguousarray(each, dtype=np.int32) for each in (supply, need))
        deal_out(dealing, supply, need, np.zeros(len(need)) + favour, cover)
        return cover

    def nearest_aim(
        self,
        supply: Ints,
        need: Ints,
        aim: Ints,
        prices: Floats,
        rng: np.random.Generator,
        claims: Ints,
    ) -> Ints:
        """Each of these claims in turn takes what it needs of the agents whom the rest leave free.

        Where those are too few, it asks for more where the prices, by row, are lowest.
        """
        aim, prices = aim.copy(), (self.of(prices) + 1e-9 * self.minutes) * self._dear
        dealing = self.new_dealing()
        for n in claims.tolist():
            aim[n], layer = 0, self.claims[n].layer
            others = (need + self.claimed(aim)).astype(np.int32)
            cover = self.dealt(supply, others, into=dealing)
            gather(dealing, layer, others, cover)
            free = self.of(cover - others)[layer]
            aim[n] = self.claims[n].aim(free.clip(0), prices[layer], rng)
        return aim

    def margins(self, aim: Ints | None) -> Floats:
        """By row: what its last agent adds to a claim, or 1 where the aim has none."""
        least = np.full(self.need.shape, np.inf)
        for claim, own in self.each(aim):
            margins = np.where(own > 0, claim.margins(own), np.inf)
            least[claim.layer] = np.minimum(least[claim.layer], margins)
        return np.append(np.ones(self.first_row), np.where(np.isfinite(least), least, 1))

    def eased(self, where: Bools, cover: Ints, aim: Ints | None) -> tuple["Layers", Ints]:
        """Asking no more in these slots than this cover, by row; and what is left of the aim."""
        need = np.where(where, np.minimum(self.need, self.of(cover)), self.need)
        left, claims = self.of(cover) - need, list(self.claims)
        aim = (self.usual if aim is None else aim).copy()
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
