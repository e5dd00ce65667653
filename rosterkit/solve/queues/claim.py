"""A *claim* is demand that can be met in many ways: a day's service level, or deferred work.

One way is an *aim*: the agents that it takes in each slot. A draft carries an aim for each claim,
and is judged against those like any other need.
"""

from typing import Protocol, Self

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve.backends.program import Builder


class Claim(Protocol):
    """Its arrays are by slot, through all the days."""

    @property
    def layer(self) -> int: ...

    @property
    def slots(self) -> Bools:
        """Where it may take agents."""

    @property
    def entries(self) -> int:
        """About how many `add_to` adds to a programme of all the days."""

    def aim(self, free: Ints, prices: Floats, rng: np.random.Generator) -> Ints:
        """Within the agents who are free, if they are enough."""

    def worth(self, prices: Floats, softness: float) -> tuple[float, Floats]:
        """The least cost of an aim in fractions, and that aim. With no softness it is a bound."""

    def add_to(self, builder: Builder, rows: Ints) -> Ints | None:
        """Let it take agents from those of these rows that are there.

        Returns the variables of its aim, or None if that follows from the cover.
        """

    def eased(self, aim: Ints) -> Self:
        """Asking no more than these agents give."""
