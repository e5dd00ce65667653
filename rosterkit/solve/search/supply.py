"""The split agents of the relaxation. More come to a post as their earnings pass its wage.

So prices cannot run off where too few agents were expected.
"""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.parameters import ELASTICITY, NEAR_ELASTICITY
from rosterkit.solve.problem.posts import Post
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.objective import Objective

Mix = Ints | Floats
"""Agents by post."""
_LEAST_WAGE = 1e-3
"""Of the highest."""


def attendance(workforce: Workforce, objective: Objective) -> tuple[Ints, dict[Post, Ints]]:
    """By person, the agents who are in every roster; and by open post, the known who are not."""
    present = np.bincount(objective.who % len(workforce.entry), minlength=len(workforce.entry))
    posts = workforce.posts if objective.hiring else ()
    return present, {post: post.known[present[post.known] == 0] for post in posts}


class Supply:
    def __init__(
        self, workforce: Workforce, objective: Objective, mix: Mix, wage: float, near: bool
    ) -> None:
        """`mix` is expected to come at `wage`, which is that of the best paid post."""
        present, optionals = attendance(workforce, objective)
        people, posts, self.fixed = len(present), list(optionals), present.astype(np.float64)
        self.elastic = np.zeros(people)
        """By person: the agents who are there, and the make-up of any more in their post."""
        self._post = np.full(people, -1)
        for n, (post, optional) in enumerate(optionals.items()):
            if mix[n] < len(post.known):
                self.elastic[optional] = 1 / max(len(optional), 1)
            else:
                self.fixed[optional] = self.elastic[post.newcomer] = 1
            self._post[post.people] = n
        self._there = np.array([self.fixed[post.people].sum() for post in posts])
        self._posts, self._expected, self.mix = posts, mix, self._there.copy()
        wages = np.array([post.wage for post in posts])
        self._wages = wage * np.maximum(wages / (wages.max(initial=0) or 1), _LEAST_WAGE)
        size = max(workforce.headcount(mix, objective.who), 1)
        self._give = (
            size if workforce.counts_heads else NEAR_ELASTICITY if near else ELASTICITY * size
        )

    def at(self, people: Ints, values: Floats) -> tuple[Floats, float]:
        """How many of these people there are when they earn so much, and what they gain by it."""
        agents, elastic = self.fixed[people], self.elastic[people]
        surplus = float(agents @ values)
        for n in set(self._post[people[elastic > 0]].tolist()):
            post, own, there = self._posts[n], elastic * (self._post[people] == n), self._there[n]
            wage, earned = self._wages[n], float(own @ values)
            more = self._give * (earned / wage - 1)
            self.mix[n] = max(min(max(self._expected[n] + more, post.least), post.most), there)
            agents = agents + (self.mix[n] - there) * own
            surplus += (self.mix[n] - there) * (earned - wage)
            surplus -= wage * (self.mix[n] - self._expected[n]) ** 2 / (2 * self._give)
        return agents, surplus
