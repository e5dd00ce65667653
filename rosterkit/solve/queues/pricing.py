"""Pricing where there are layers: in each slot an agent earns the best price among their skills."""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.parameters import SKILL_SOFTNESS
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.queues.layers import Layers
from rosterkit.solve.schedules.graph import Graph
from rosterkit.solve.schedules.pricing import Pricing


class LayeredPricing(Pricing):
    def __init__(self, graph: Graph, footprints: Footprints, layers: Layers) -> None:
        super().__init__(graph, footprints)
        self._layers, self._group = layers, -1

    def set_prices(self, prices: Floats, softness: float = 0.0) -> None:
        self._all, self.softness, self._group = prices, softness, -1
        self._covered = np.zeros(len(prices))

    def serve(self, person: int) -> None:
        if (group := int(self._layers.group[person])) != self._group:
            self._collect()
            best, self._split = self._best(group)
            prices = self._all[: self._layers.first_row].copy()
            prices[: len(best)] += best
            super().set_prices(prices, self.softness)
            self._group = group

    def cover(self) -> Floats:
        self._collect()
        return self._covered

    def owed(self, need: Ints) -> tuple[float, Floats]:
        layers = self._layers
        worth, agents = layers.claims_worth(self._all, self.softness)
        for group in np.flatnonzero(layers.given.any(axis=1)).tolist():
            best, split = self._best(group)
            worth -= float(best @ layers.given[group])
            layers.of(agents)[layers.skills[group]] -= split * layers.given[group]
        return worth + float(self._all @ need), agents + need

    def _collect(self) -> None:
        """Add the cover of the agents sent since the last change of group."""
        if self._group >= 0 and self._working.any():
            layers, pooled = self._layers, super().cover()
            self._covered[: layers.first_row] += pooled
            by_layer = self._split * pooled[: len(layers.minutes)]
            layers.of(self._covered)[layers.skills[self._group]] += by_layer
        self._group = -1

    def _best(self, group: int) -> tuple[Floats, Floats]:
        """By slot, smoothed; and by [skill, slot] how the group's agents then split."""
        prices = self._layers.of(self._all)[self._layers.skills[group]]
        best = prices.max(axis=0)
        if not self.softness or len(prices) == 1:
            return best, np.ones((len(prices), 1))
        softness = self.softness * SKILL_SOFTNESS * self._layers.minutes
        odds = np.exp((prices - best) / softness)
        return best + softness * np.log(odds.mean(axis=0)), odds / odds.sum(axis=0)
