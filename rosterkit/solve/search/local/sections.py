"""Many agents are improved in *sections* side by side. Each answers for its part of the need."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve import parameters as tuned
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
    return agents > tuned.CROWD and problem.layers is None


def halves(problem: Problem, agents: int, seed: int) -> list[Ints]:
    """At random, or none if the agents are few or cannot be taken apart."""
    if agents <= tuned.HALVED or problem.layers:
        return []
    return np.array_split(np.random.default_rng(seed).permutation(agents), 2)


def in_sections(
    problem: Problem, draft: Draft, parts: Sequence[Ints], improved: Callable[[Section], Draft]
) -> Draft:
    """Agents who are in none of the parts stay as they are. With no parts, all are one section."""
    if not parts:
        return improved(Section(np.arange(draft.size), draft, 0.0, 1.0))
    others = np.ones(draft.size, dtype=bool)
    others[np.concatenate(parts)] = False
    drafts = [draft.rows(agents) for agents in (*parts, np.flatnonzero(others))]
    covers = np.array([each.cover(problem) for each in drafts], dtype=np.float64)
    covers[: len(parts), ~covers.any(axis=0)] = 1
    shares = covers.cumsum(axis=0) / covers.sum(axis=0)
    sections = map(Section, parts, drafts, [0.0, *shares], shares)
    with ThreadPoolExecutor() as threads:
        return Draft.join([*threads.map(improved, sections), drafts[-1]])
