"""More agents for a draft that its own cannot cover."""

import math
from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve.parameters import HIRING_STEP
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.posts import Post
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.objective import Objective

_SHIFT_COST = 0.01
"""So that a hire works no shift that closes no gap."""
_BATCHES = 8


def hire(workforce: Workforce, taken: Ints, missing: Ints, agents: int) -> Draft:
    """Up to so many more, each with the schedule that covers most of what is `missing`, by row.

    They have the post in which that costs least, of those with room.
    """
    workforce.pricing.set_prices(missing.astype(np.float64))

    def hired(post: Post, agents: float) -> Draft:
        who = workforce.next_hires(post, taken, int(agents), _SHIFT_COST)
        return workforce.deal(who, _SHIFT_COST)

    def price(post: Post) -> float:
        one = workforce.deal(np.array([post.newcomer]), _SHIFT_COST)
        gain = float(one.cover(workforce.problem, missing) @ missing)
        return post.wage / gain if gain else math.inf

    filled = zip(workforce.posts, workforce.mix_of(taken).tolist(), strict=True)
    room = {post: post.most - agents for post, agents in filled if agents < post.most}
    if not room:
        return workforce.idle(taken[:0])
    post = min(room, key=price) if len(room) > 1 else next(iter(room))
    return hired(post, min(agents, room[post]))


def covered(workforce: Workforce, draft: Draft, step: float = HIRING_STEP) -> Draft:
    """With hires until nothing is short, or nothing that newcomers can cover.

    `step` is the part of the deepest gap that is hired for at once.
    """
    problem = workforce.problem
    missing = uncovered(problem, draft)
    newcomers = [post.newcomer for post in workforce.posts]
    while missing.any() and workforce.can_hire:
        hires = hire(workforce, draft.who, missing, math.ceil(step * missing.max()))
        more = Draft.join([draft, hires])
        if problem.layers:
            left = uncovered(problem, more)
        else:  # Cover adds up, so a crowd need not be counted again.
            left = (missing - hires.cover(problem)).clip(0)
        if left.sum() == missing.sum() and np.isin(hires.who[-1:], newcomers).all():
            break
        draft, missing = more, left
    return draft


def with_the_least(workforce: Workforce, draft: Draft) -> Draft:
    """With idle hires until every post has as many agents as it must."""
    filled = zip(workforce.posts, workforce.mix_of(draft.who), strict=True)
    more = (workforce.next_hires(post, draft.who, max(post.least - n, 0)) for post, n in filled)
    return Draft.join([draft, *map(workforce.idle, more)])


def with_mix(
    workforce: Workforce, objective: Objective, draft: Draft, mix: Ints, rng: np.random.Generator
) -> Draft:
    """With so many agents in each post.

    Those who come take over the days of those who go, where they may, or else fill the gaps.
    """
    stays = np.ones(draft.size, dtype=bool)
    for post, surplus in zip(workforce.posts, workforce.mix_of(draft.who) - mix, strict=True):
        free = np.isin(draft.who, post.people) & ~np.isin(draft.who, objective.who)
        agents = rng.permutation(np.flatnonzero(free))
        newest = np.argsort(draft.who[agents] != post.newcomer, kind="stable")
        stays[agents[newest][: max(surplus, 0)]] = False
    left, draft = draft.rows(np.flatnonzero(~stays)), draft.rows(np.flatnonzero(stays))
    for post, wanted in zip(workforce.posts, mix - workforce.mix_of(draft.who), strict=True):
        if layers := workforce.problem.layers:
            skills = layers.skills[left.groups(workforce.problem)]
            common = (skills & layers.skills[layers.group[post.newcomer]]).sum(axis=1)
            left = left.rows(np.argsort(-common, kind="stable"))
        who = workforce.next_hires(post, draft.who, min(wanted, left.size))
        heirs = replace(left.rows(np.arange(len(who))), who=who)
        able = np.flatnonzero(workforce.is_legal(heirs))
        draft = Draft.join([draft, heirs.rows(able)])
        left = left.rows(np.setdiff1d(np.arange(left.size), able))
    for post, wanted in zip(workforce.posts, mix - workforce.mix_of(draft.who), strict=True):
        for who in np.array_split(workforce.next_hires(post, draft.who, wanted), _BATCHES):
            if len(who):
                missing = workforce.problem.by_slot(objective.missing(draft))
                workforce.pricing.set_prices(workforce.problem.in_rows(1.0 * missing))
                draft = Draft.join([draft, workforce.deal(who, _SHIFT_COST)])
    return draft


def uncovered(problem: Problem, draft: Draft) -> Ints:
    """By row."""
    need = problem.need + problem.claimed(draft.aim)
    return np.asarray(np.maximum(need - draft.cover(problem), 0))
