"""A crowd is improved in two *sections* side by side. Each answers for its part of the need."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.parameters import CROWD
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.problem import Problem


class Section(NamedTuple):
    agents: Ints
    """Their places in the whole draft."""
    draft: Draft
    before: Floats | float
    after: Floats | float
    """By row: the share of the cover that the earlier sections give, and with this one."""

    def part_of(self, need: Ints) -> Ints:
        """The parts add up, and none has a gap where the whole has none."""
        parts = np.round(need * self.after) - np.round(need * self.before)
        return np.asarray(parts, dtype=np.int64)


def is_crowd(problem: Problem, agents: int) -> bool:
    """Whether they are worth taking apart, and can be: with layers, cover does not add up."""
    return agents > CROWD and problem.layers is None


def in_sections(
    problem: Problem, draft: Draft, seed: int, improved: Callable[[Section], Draft]
) -> Draft:
    """Fewer agents than a crowd are one section."""
    if not is_crowd(problem, draft.size):
        return improved(Section(np.arange(draft.size), draft, 0.0, 1.0))
    first, second = np.array_split(np.random.default_rng(seed).permutation(draft.size), 2)
    halves = draft.rows(first), draft.rows(second)
    one, other = (half.cover(problem) for half in halves)
    share = np.where(one + other, one / np.maximum(one + other, 1), 0.5)
    sections = Section(first, halves[0], 0.0, share), Section(second, halves[1], share, 1.0)
    with ThreadPoolExecutor() as threads:
        return Draft.join(list(threads.map(improved, sections)))
