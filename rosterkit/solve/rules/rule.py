"""What a rule is: a few whole numbers that an agent carries, and how a day changes them."""

from dataclasses import dataclass
from typing import ClassVar

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.rules import Rules
from rosterkit.solve.problem.days import Day

State = dict[str, Ints]
"""All that agents' pasts have to say about their futures at a midnight, a column to a field."""


def rows_of(state: State, rows: Ints | Bools) -> State:
    return {field: column[rows] for field, column in state.items()}


@dataclass(frozen=True, eq=False)
class Move:
    """What each agent does on one day. Times are real minutes from its midnight."""

    day: Day
    choice: Ints
    """A shift's index, OFF or LEAVE."""
    works: Bools
    end: Ints
    paid: Ints


@dataclass(frozen=True)
class Rule:
    rules: Rules
    fields: ClassVar[dict[str, int]]
    """Its part of the state, as it is for someone who has never worked."""
    waivable: ClassVar[tuple[str, ...]] = ()
    """The fields that may oblige someone to work or rest. At 0 they oblige to nothing."""

    def in_force(self) -> bool:
        return True

    def step(self, state: State, move: Move) -> Bools:
        """Move its own fields on to the next midnight, and say for whom the day was legal.

        The fewer values the fields take, the smaller the graph: forget what can no longer matter.
        """
        raise NotImplementedError
