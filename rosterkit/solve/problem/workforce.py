"""Who may be rostered: each person's terms, and their best schedules at given prices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import LEAVE, OFF
from rosterkit.model.rules import Rules
from rosterkit.solve.problem.draft import NEW, Draft, idle_draft
from rosterkit.solve.problem.posts import Post
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.requests import Requests
from rosterkit.solve.problem.totals import Totals
from rosterkit.solve.queues.pricing import LayeredPricing
from rosterkit.solve.schedules.constrained.fitting import Fitter
from rosterkit.solve.schedules.graph import Graph, usable
from rosterkit.solve.schedules.grouping import group_rows
from rosterkit.solve.schedules.pricing import Pricing
from rosterkit.solve.schedules.smoothing import NEVER
from rosterkit.solve.schedules.tolls import Tolls


@dataclass(frozen=True, eq=False)
class Workforce:
    """Its arrays have a row for each known person, a newcomer on each contract, and last NEW."""

    problem: Problem
    graph: Graph
    names: tuple[str, ...]
    rules: tuple[Rules, ...]
    part: Ints
    entry: Ints
    """Their part of the graph, and their state in it at the first midnight."""
    away: Ints
    """[person, day]: 1 on leave."""
    profile: Ints
    """The person's row of `allowed` and `liked`, which are by [profile, shift]."""
    allowed: Bools
    liked: Bools
    requests: Requests
    charged: bool
    """Whether the requests that a schedule refuses are taken off its worth."""
    totals: Totals
    published: Draft
    least_work: Draft
    """A legal schedule for everyone, but for the newcomers who are `unable`."""
    posts: tuple[Post, ...]
    unable: tuple[int, ...]
    """The posts whose newcomers have no legal schedule."""
    in_mid_weekend: Bools
    """By person: whether they must finish a weekend that the previous roster began."""
    let_off: frozenset[str]
    """Those whose past leaves them no legal way on. The audit reports what they break."""

    @cached_property
    def pricing(self) -> Pricing:
        if self.problem.layers:
            return LayeredPricing(self.graph, self.problem.footprints, self.problem.layers)
        return Pricing(self.graph, self.problem.footprints)

    @property
    def can_hire(self) -> bool:
        return not self.unable

    @cached_property
    def fitter(self) -> Fitter:
        return Fitter(self.graph, self.totals, self.entry, self.away)

    @cached_property
    def choice_costs(self) -> Floats:
        """[row of `requests`, choice]. What is not allowed costs -NEVER."""
        return np.where(self.requests.allowed, self.requests.weight * self.charged, -NEVER)

    @cached_property
    def kind(self) -> Ints:
        """By person. Those of a kind have the same terms, so one pricing serves them."""
        costs, totals = group_rows(self.choice_costs)[1][self.requests.row], self.totals
        terms = (
            self.least_work.groups(self.problem),
            self.part,
            costs,
            self.away,
            totals.least,
            totals.most,
        )
        return group_rows(np.column_stack(terms))[1]

    def by_kind(self, who: Ints) -> list[Ints]:
        """Indices into `who`, for each kind among them."""
        order = np.argsort(self.kind[who], kind="stable")
        cuts = np.flatnonzero(np.diff(self.kind[who[order]])) + 1
        return np.split(order, cuts) if len(who) else []

    def costs(self, person: int, cost: Floats | float = 0.0) -> Floats:
        """[day, choice]: their own, with this one by [day, shift]."""
        costs = self.choice_costs[self.requests.row[person]]
        costs[:, :LEAVE] += cost
        return np.asarray(costs)

    def values(self, people: Ints, cost: Floats | float = 0, tolls: Tolls | None = None) -> Floats:
        """What each of these people, who are of one kind, can earn at the pricing's prices.

        Their totals are not kept, so it may be more than they truly can.
        """
        self.pricing.serve(person := people[0])
        charge, weekend, refund = tolls.charges(person) if tolls else (0.0, 0.0, 0.0)
        worth = self.pricing.worth(self.costs(person, cost + charge))
        by_state = self.pricing.value(self.part[person], worth, self.away[person], weekend)
        return by_state[self.entry[people]] + refund

    def values_within_totals(self, people: Ints, cost: Floats) -> Floats:
        """The same with their totals kept. It is never too low, and may be infinite."""
        worth = self.pricing.worth(self.costs(people[0], cost))
        _, first, alike = np.unique(self.entry[people], return_index=True, return_inverse=True)
        lines = self.least_work.choice
        return np.array([self.fitter.bound(int(n), lines[n], worth) for n in people[first]])[alike]

    def deal(self, who: Ints, cost: Floats | float = 0.0, tolls: Tolls | None = None) -> Draft:
        """Legal schedules for these people at the pricing's prices."""
        draft = idle_draft(self.problem, who)
        for agents in self.by_kind(who):
            people = who[agents]
            self.values(people, cost, tolls)
            choice, placed = self.pricing.deal(
                self.away[people[0]], self.entry[people], self.problem.most_breaks
            )
            if self.totals.limited[people[0]]:
                self._fit(Draft(people, choice, placed), cost)
            draft.choice[agents], draft.placed[agents] = choice, placed
        return draft

    def _fit(self, draft: Draft, cost: Floats | float) -> None:
        """Bring these agents of one kind within their totals. Split agents stay near their deal."""
        worth, softness = self.pricing.worth(self.costs(draft.who[0], cost)), self.pricing.softness
        if softness:
            self.fitter.even_out(draft, self.problem.weeks)
        outside = np.flatnonzero(~self.fitter.within(draft.who, draft.choice))
        first, alike = group_rows(np.column_stack([self.entry[draft.who], draft.choice])[outside])
        fitted, days = draft.rows(outside[first]), np.arange(len(worth))
        for person, line, placed in zip(
            fitted.who.tolist(), fitted.choice, fitted.placed, strict=True
        ):
            dealt, offers = line.copy(), [worth]
            if softness:
                own = np.isin(
                    np.arange(worth.shape[1]), np.append(dealt, [LEAVE, OFF]) % len(worth.T)
                )
                offers.insert(0, np.where(own, worth, NEVER))
                offers[0][days, dealt] += 4 * softness
            if not any(self.fitter.fit(person, line, offer) for offer in offers):
                line[:] = self.least_work.choice[person]
            for day in np.flatnonzero(line != dealt).tolist():
                self.pricing.breaks(day, line[day], placed[day])
        draft.choice[outside], draft.placed[outside] = fitted.choice[alike], fitted.placed[alike]

    def is_legal(self, draft: Draft) -> Bools:
        """By agent."""
        allowed = self.requests.allowed[self.requests.row[draft.who], draft.choice].all(axis=1)
        return np.asarray(allowed & self.fitter.within(draft.who, draft.choice))

    def idle(self, who: Ints) -> Draft:
        """These people, working only what their terms force on them."""
        return self.least_work.rows(who)

    @property
    def counts_heads(self) -> bool:
        """Whether its one post is that of the plan's own rules, and not a contract."""
        return self.posts[0].newcomer == NEW

    def mix_of(self, who: Ints) -> Ints:
        """By post: how many of these agents have it."""
        return np.array([np.isin(who, post.people).sum() for post in self.posts], dtype=np.int64)

    def headcount(self, mix: Ints | Floats, who: Ints) -> int:
        """Of a mix, with those of these agents who have no post."""
        return int(mix.sum() + len(who) - self.mix_of(who).sum())

    def next_hires(self, post: Post, taken: Ints, agents: int, cost: float | None = None) -> Ints:
        """Known people come before newcomers: in order, or given a cost, those who earn most."""
        known = np.setdiff1d(post.known, taken)
        if cost is not None and len(known):
            values = np.zeros(len(known))
            for alike in self.by_kind(known):
                values[alike] = self.values(known[alike], cost)
            known = known[np.argsort(-values, kind="stable")]
        return np.append(known, np.full(agents, post.newcomer))[:agents]

    @cached_property
    def usable(self) -> Bools:
        """[post, day, shift]: whether a newcomer may work it, were it not for their totals."""
        return np.array(
            [
                usable(self.graph, self.part[new], self.entry[new])
                & self.allowed[self.profile[new]]
                for new in (post.newcomer for post in self.posts)
            ]
        )
