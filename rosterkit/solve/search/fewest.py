"""The search for whom to hire, as `bound`, `heuristic`, `exact` and `compare` set it up."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.errors import NoRosterError
from rosterkit.model.plan import Plan
from rosterkit.model.results import Bound
from rosterkit.model.team import Member
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.bounds.conflicts import (
    conflict,
    contradiction,
    out_of_reach,
    reach_of,
    workforce_of,
)
from rosterkit.solve.bounds.counting import (
    bound_section,
    counting_terms,
    fewest_by_counting,
    lp_term,
    papers_m,
)
from rosterkit.solve.bounds.daily import day_minima
from rosterkit.solve.bounds.quotas import quotas
from rosterkit.solve.paper.algorithm_h import algorithm_h, beyond_algorithm_h
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.posts import newcomers_on
from rosterkit.solve.problem.problem import compile_problem
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.hiring import covered, uncovered, with_the_least
from rosterkit.solve.search.mix import MixSearch
from rosterkit.solve.search.objective import fewest_hours, least_pay, least_shortfall
from rosterkit.solve.search.polish import polish
from rosterkit.solve.search.search import Search


def _opening_of(plan: Plan, deadline: Deadline) -> tuple[Workforce, Draft, Draft]:
    """The previous roster's agents, those who must finish its last weekend, and a roster.

    That has gaps if the contracts' `max_agents` were reached first. Raises NoRosterError where
    the rules keep everyone from some of the demand.
    """
    known = [Member(name) for name in plan.previous.agents] if plan.previous else []
    known = list(plan.members) if plan.contracts else known
    hires = newcomers_on(plan.contracts)
    plan = replace(plan, team=(*known, *hires), leave=(), requests=())
    problem = compile_problem(plan)
    workforce = _within_reach(
        workforce_of(plan, problem, known, deadline, contracts=plan.contracts)
    )
    for post in workforce.unable:
        raise contradiction(plan, problem, *hires[post : post + 1])
    opening = workforce.idle(np.flatnonzero(workforce.in_mid_weekend[: len(known)]))
    beyond, theirs = out_of_reach(workforce)
    if beyond.any():
        raise conflict(plan, problem, beyond)
    if theirs.any():
        workforce, opening = _finish_theirs(workforce, opening, theirs, deadline)
    start = enough = covered(workforce, with_the_least(workforce, opening))
    if uncovered(workforce.problem, start).any():
        posts = tuple(replace(post, most=math.inf) for post in workforce.posts)
        enough = covered(replace(workforce, posts=posts), start)
    if not (missing := uncovered(workforce.problem, enough)).any():
        return workforce, opening, start
    if layers := workforce.problem.layers:
        layer = layers.of(missing).any(axis=1).argmax()
        signed = zip(plan.contracts, hires, strict=True)
        plan = replace(plan, contracts=tuple(c for c, m in signed if m.serves(layers.names[layer])))
        missing = layers.of(missing)[layer]
    raise conflict(plan, problem, problem.by_slot(missing) > 0)


def _within_reach(workforce: Workforce) -> Workforce:
    """Its claims keep, where they can, to the slots that newcomers may serve."""
    if not (layers := workforce.problem.layers) or not workforce.can_hire:
        return workforce
    skills = layers.skills[layers.group[[post.newcomer for post in workforce.posts]]]
    layers = replace(layers, reachable=skills.T @ reach_of(workforce).reshape(len(skills), -1))
    return replace(workforce, problem=replace(workforce.problem, layers=layers))


def _finish_theirs(
    workforce: Workforce, opening: Draft, theirs: Bools, deadline: Deadline
) -> tuple[Workforce, Draft]:
    """Nobody else may work these slots, so what these agents cannot cover is set aside."""
    problem, cover = workforce.problem, workforce.problem.cover
    search = Search(workforce, least_shortfall(problem, opening.who, theirs), opening)
    share = deadline.at_most(tuned.SHARE_FOR_MINIMA * deadline.limit)
    search.run(share.at_least(tuned.GRAPH_SECONDS), tuned.ROUNDS_FOR_A_TEAM)
    opening, given = search.best, search.best.cover(problem)
    at_work = given[: cover.need.size].reshape(cover.need.shape)
    need = np.where(theirs, np.minimum(cover.need, at_work), cover.need)
    problem = replace(
        problem, cover=replace(cover, need=need, partial=cover.partial or search.value > 0)
    )
    if problem.layers:
        layers, aim = problem.layers.eased(theirs.ravel(), given, opening.aim)
        problem, opening = replace(problem, layers=layers), replace(opening, aim=aim)
    return replace(workforce, problem=problem), opening


def who_stays(plan: Plan, size: int, deadline: Deadline) -> list[str]:
    """Of a previous roster with more agents than this, some who cover the demand, if any do."""
    with suppress(NoRosterError):
        found = Headcount(replace(plan, contracts=()), deadline)
        found.search.raise_bound(min(size, found.search.value))
        if found.search.lower <= size:
            found.search.run(deadline.at_most(deadline.limit / 3), tuned.ROUNDS_FOR_HIRES)
        if found.search.value <= size:
            return [found.workforce.names[person] for person in found.search.best.who]
    return []


class Headcount:
    def __init__(self, plan: Plan, deadline: Deadline) -> None:
        """The plan's team is set aside, unless it has contracts.

        The team is then the previous roster's agents, each with one of those. Otherwise there is a
        roster from here on.
        """
        workforce, self._opening, start = _opening_of(plan, deadline)
        self.workforce, self.problem = workforce, workforce.problem
        self._tried_h = bool(
            plan.contracts or self.problem.layers or beyond_algorithm_h(plan.rules)
        )
        deadline.report("finding the fewest shifts for each day")
        self._minima = day_minima(self.problem, deadline)
        self._counted = fewest_by_counting(workforce, self._minima.agents)
        objective = least_pay(workforce, self._minima.agents, self._opening.who)
        if workforce.counts_heads:
            self.search = Search(workforce, objective, start, self._counted)
        else:
            counting = deadline.at_most(tuned.SHARE_FOR_MINIMA * deadline.limit)
            fewest = list(quotas(workforce, self._minima.agents, counting))
            self.search = MixSearch(workforce, objective, start, fewest)

    @property
    def fewest(self) -> int:
        """A bound on the headcount."""
        return int(self.search.lower) if self.workforce.counts_heads else self._counted

    @property
    def bound(self) -> Bound | None:
        """None with contracts, whose rules may differ from the plan's."""
        if not self.workforce.counts_heads:
            return None
        days = np.flatnonzero(self.search.linear_days)
        lp = lp_term(self.problem, self.search.linear, range(days[0], days[-1] + 1))
        return bound_section(self.problem, self._minima, lp)

    def by_algorithm_h(self, deadline: Deadline) -> Draft:
        agents = papers_m(counting_terms(self.problem, self._minima.agents))
        return algorithm_h(self.workforce, self._opening, agents, deadline)

    def try_algorithm_h(self, deadline: Deadline) -> None:
        """Where it can obey the rules, so that the roster is no worse than the paper's."""
        if not (self.search.proven or self._tried_h):
            with suppress(OutOfTimeError):
                self.search.offer(self.by_algorithm_h(deadline))
                self._tried_h = True

    def run(self, deadline: Deadline) -> None:
        self.search.run(deadline, tuned.ROUNDS_BEFORE_H)
        self.try_algorithm_h(deadline.at_least(tuned.GRACE_SECONDS))
        self.search.run(deadline)

    def finish(self, lean: bool, deadline: Deadline) -> Draft:
        """The best roster's agents, with the work shared out."""
        draft, objective = self.search.best, self.search.objective
        if lean:
            objective = fewest_hours(self.problem, self._minima.agents, draft.who)
            hours = Search(self.workforce, objective, draft)
            searching = self.search.before_the_end(deadline).at_least(tuned.GRACE_SECONDS)
            hours.run(searching, tuned.ROUNDS_FOR_HOURS, close_enough=True)
            draft = hours.best
        return polish(self.workforce, draft, objective, deadline)
