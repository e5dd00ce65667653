"""--forbid: shifts and days off that may not follow each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.rules import ANY_SHIFT
from rosterkit.model.shifts import OFF_NAME, Shift
from rosterkit.solve.rules.rule import Move, Rule, State

Endings = frozenset[tuple[str, ...]]
"""What is left of each sequence that the latest days have begun."""


@dataclass(frozen=True)
class Forbid(Rule):
    fields: ClassVar = {"endings": 0}
    waivable: ClassVar = ("endings",)
    shifts: Sequence[Shift]
    """By choice."""
    alphabet: Sequence[Shift]
    """These and any others that a rulebook which hands its states on to this one may meet."""

    def in_force(self) -> bool:
        return bool(self.rules.forbid)

    def step(self, state: State, move: Move) -> Bools:
        after, legal = self._automaton
        before = state["endings"]
        state["endings"] = after[before, move.choice] * move.day.known
        return np.asarray(legal[before, move.choice])

    @cached_property
    def _automaton(self) -> tuple[Ints, Bools]:
        """By [endings, choice]: the endings that follow, and whether the choice is legal."""
        named = {name for sequence in self.rules.forbid for name in sequence}

        def letters_of(shifts: Sequence[Shift]) -> list[frozenset[str]]:
            at_work = [frozenset({ANY_SHIFT, s.label, s.family} & named) for s in shifts]
            return at_work + [frozenset({OFF_NAME})] * 2

        letters = list(dict.fromkeys(letters_of(self.alphabet)))
        found: list[Endings] = [frozenset()]
        numbers, after, legal = {found[0]: 0}, [], []
        for endings in found:
            for letter in letters:
                left = {s[1:] for s in (*endings, *self.rules.forbid) if s[0] in letter}
                legal.append(() not in left)
                if (following := frozenset(left - {()})) not in numbers:
                    numbers[following] = len(found)
                    found.append(following)
                after.append(numbers[following])
        columns = [letters.index(letter) for letter in letters_of(self.shifts)]
        shape = len(found), len(letters)
        return np.reshape(after, shape)[:, columns], np.reshape(legal, shape)[:, columns]
