"""The layers' part of the count model: the dealing of each group's agents, and the claims."""

from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.backends.program import ABSENT, Builder
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.problem import Problem


def add_layers(
    builder: Builder, problem: Problem, rows: Ints, groups: set[int]
) -> tuple[dict[int, Ints], list[Ints | None]]:
    """For each of these groups the rows that its agents cover, and the variables of each aim."""
    if not (layers := problem.layers):
        return {0: rows}, []
    served, stated = {}, layers.of(rows) != ABSENT
    for group in sorted(groups.union(np.flatnonzero(layers.given.any(axis=1)).tolist())):
        layer, slot = np.nonzero(stated & layers.skills[group, :, None])
        own, slots = rows[: layers.first_row].copy(), np.unique(slot)
        own[slots] = builder.rows(len(slots), lower=-layers.given[group, slots])
        dealt = builder.variables(len(slot), integer=False)
        builder.add(own[slot], dealt, -1)
        builder.add(layers.of(rows)[layer, slot], dealt)
        if group in groups:
            served[group] = own
    return served, [claim.add_to(builder, layers.of(rows)[claim.layer]) for claim in layers.claims]


def with_aim(problem: Problem, draft: Draft, aims: list[Ints | None], x: Floats) -> Draft:
    """That of a whole solution."""
    if not (layers := problem.layers) or not aims:
        return draft
    nobody = np.zeros_like(layers.minutes)
    aim = np.array([nobody if own is None else x[own] * (own != ABSENT) for own in aims], np.int64)
    others = np.flatnonzero([own is None for own in aims])
    prices = 1.0 * problem.in_rows(problem.cover.minutes)
    return replace(draft, aim=aim).aimed(problem, prices, np.random.default_rng(0), others)
