"""Changes to the team: an agent goes, one comes, or both."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.problem.posts import Post
from rosterkit.solve.search.objective import Objective
from rosterkit.solve.sharing.crew import Crew, Setting


class Move(NamedTuple):
    leaving: Post | None
    coming: Post | None

    @property
    def cost(self) -> float:
        return sum(sign * post.wage for sign, post in zip((-1, 1), self, strict=True) if post)


class Moves:
    """The objective has the pay, and the people who are in every roster."""

    def __init__(self, setting: Setting, objective: Objective) -> None:
        self._setting, self.objective = setting, objective

    def best(self, crew: Crew, ceiling: float, heads: int) -> Crew | None:
        """After the best move that adds so many agents, and leaves the pay under the ceiling."""
        who, setting = crew.draft.who, self._setting
        room, response = ceiling - self.objective.pay(who) - 1e-6, setting.response
        moves = [
            move
            for move in self._possible(who)
            if move.cost < room and bool(move.coming) - bool(move.leaving) == heads
        ]
        groups = {
            post: int(setting.layers.group[post.newcomer]) for post in setting.workforce.posts
        }
        effect = {post: response.effect(g, crew.usual_cover(g)) for post, g in groups.items()}
        now = response.penalty(crew.odds)

        def promise(move: Move) -> float:
            signed = zip((-1, 1), move, strict=True)
            then = response.penalty(crew.odds + sum(sign * effect[p] for sign, p in signed if p))
            return (then - now) / max(abs(move.cost), 1e-6) if heads else then

        # The promise knows nothing of the floors, so those further down get a chance too.
        moves.sort(key=promise)
        rest = moves[tuned.MOVES_TRIED : 4 * tuned.MOVES_TRIED]
        chosen = [
            *moves[: tuned.MOVES_TRIED],
            *(rest[n] for n in setting.rng.permutation(len(rest))[:1]),
        ]
        return min((self._made(crew, who, m) for m in chosen), key=lambda c: c.score, default=None)

    def _possible(self, who: Ints) -> Iterator[Move]:
        workforce = self._setting.workforce
        filled = list(zip(workforce.posts, workforce.mix_of(who).tolist(), strict=True))
        leaving = [p for p, n in filled if n > p.least and len(who) > 1 and self._free(p, who)]
        coming = [p for p, n in filled if n < p.most and workforce.can_hire]
        pairs = itertools.product([None, *leaving], [None, *coming])
        return (Move(*pair) for pair in pairs if pair[0] is not pair[1])

    def _free(self, post: Post, who: Ints) -> list[int]:
        """The agents who may go. Newcomers go before anyone known."""
        known = np.isin(who, post.known) & ~np.isin(who, self.objective.who)
        return np.flatnonzero(who == post.newcomer).tolist() or np.flatnonzero(known).tolist()

    def _made(self, crew: Crew, who: Ints, move: Move) -> Crew:
        crew = crew.copy()
        if move.leaving:
            crew.drop(self._free(move.leaving, who))
        if move.coming:
            crew.add(int(self._setting.workforce.next_hires(move.coming, who, 1)[0]))
        crew.settle(tuned.SWEEPS_AFTER_A_MOVE, 1 + tuned.SETTLED_WHOLE**2 // max(len(who), 1))
        return crew
