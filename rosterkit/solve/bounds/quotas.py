"""Hall's condition for a mix of skills: the queues of a set have only those with one of them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.bounds.counting import fewest_by_counting
from rosterkit.solve.bounds.daily import day_minima
from rosterkit.solve.parameters import QUOTA_WORK, SETS_SEEN
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.schedules.cover_model import entries_a_day

_TENTHS = 10


class Quota(NamedTuple):
    people: Bools
    agents: float
    """The fewest that a roster has among them. The fraction shows how tight the whole number is."""


def quotas(workforce: Workforce, minima: Ints, deadline: Deadline) -> Iterator[Quota]:
    """For everyone, from the daily minima; for each layer; and for as many sets as is cheap."""
    problem, layers = workforce.problem, workforce.problem.layers

    def counted(people: Bools, minima: Ints) -> Quota:
        return Quota(people, fewest_by_counting(workforce, _TENTHS * minima) / _TENTHS)

    yield counted(np.ones(len(workforce.entry), dtype=bool), minima)
    if not layers:
        return
    skills = layers.skills[layers.group[np.concatenate([post.people for post in workforce.posts])]]
    affordable = QUOTA_WORK // (entries_a_day(problem.footprints) * len(problem.days))
    for queues in islice(_telling_sets(skills), len(layers.names) + affordable):
        able = np.asarray(layers.skills[:, queues].any(axis=1))
        need = np.maximum(layers.need[queues].sum(axis=0) - able @ layers.given, 0)
        need = np.minimum(need.reshape(problem.cover.need.shape), problem.cover.need)
        alone = replace(problem, cover=replace(problem.cover, need=need), layers=None)
        yield counted(able[layers.group], day_minima(alone, deadline).agents)


def _telling_sets(skills: Bools) -> Iterator[list[int]]:
    """Of layers, the smallest and the largest first. `skills` is by [person, layer].

    A set says nothing new if it falls into parts that nobody joins.
    """
    count = skills.shape[1]
    sizes = sorted(range(1, count), key=lambda size: min(size, count - size))
    sets = (list(each) for size in sizes for each in combinations(range(count), size))
    joined = (skills.T @ skills) | np.eye(count, dtype=bool)
    for queues in islice(sets, SETS_SEEN):
        if np.linalg.matrix_power(joined[np.ix_(queues, queues)], len(queues)).all():
            yield queues
