"""What every solver starts from: the problem, its automaton and its daily minima."""

from dataclasses import dataclass, replace

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.plan import Plan
from rosterkit.solve.automaton import Automaton, build_automaton
from rosterkit.solve.bounds import counting_terms
from rosterkit.solve.budget import Budget
from rosterkit.solve.conflict import refuse_conflict, within_reach
from rosterkit.solve.costs import common_terms
from rosterkit.solve.daily import day_minima
from rosterkit.solve.draft import Draft
from rosterkit.solve.flow import add_flow
from rosterkit.solve.highs import solve_integer
from rosterkit.solve.network import build_network
from rosterkit.solve.problem import Problem, compile_problem
from rosterkit.solve.program import Builder


@dataclass(frozen=True, eq=False)
class Groundwork:
    """Some number of agents is sure to cover the problem's need."""

    problem: Problem
    automaton: Automaton
    """Of `problem.start`, for agents who are all alike."""
    minima: Ints
    opening: Draft
    """Those who must finish the previous roster's last weekend, doing so as well as they can."""


def lay_groundwork(plan: Plan, lean: bool = False) -> Groundwork:
    """Raises NoRosterError where the rules keep everyone from some of the demand."""
    problem = compile_problem(plan)
    minima = day_minima(problem)
    agents = max(term["agents"] for term in counting_terms(problem, minima))
    weekend_workers = [minima[weekend].max() for weekend in problem.weekends]
    share = sum(weekend_workers) / max(len(weekend_workers) * agents, 1)
    terms = common_terms(problem, lean, share)
    automaton = build_automaton(problem, terms, Budget(), problem.start)
    opening = Draft(problem, automaton, np.flatnonzero(automaton.must_work()))

    beyond = (problem.cover.need > 0) & ~within_reach(problem, automaton)
    first = problem.days[0]
    if beyond.any() and first.whole and not first.starts_weekend:
        days = problem.blocks[0]
        theirs = np.zeros_like(beyond)
        theirs[: days.stop + 1] = problem.left_to(beyond.astype(np.int64), days) > 0
        beyond &= ~theirs
        _finish_weekend(opening, theirs[: days.stop + 1])
        need = np.where(theirs, np.minimum(problem.cover.need, opening.on_duty), problem.cover.need)
        partial = problem.cover.partial or bool((need < problem.cover.need).any())
        problem = replace(problem, cover=replace(problem.cover, need=need, partial=partial))
        opening = Draft(problem, automaton, opening.who, opening.grid)
        minima = day_minima(problem)
    if beyond.any():
        raise refuse_conflict(problem, *np.argwhere(beyond)[0].tolist())
    return Groundwork(problem, automaton, minima, opening)


def _finish_weekend(opening: Draft, theirs: Bools) -> None:
    """Nobody else may work these slots, so what these agents cannot cover is set aside."""
    if not opening.size:
        return
    problem, automaton = opening.problem, opening.automaton
    stages = automaton.stages_in(problem.blocks[0])
    network = build_network(automaton.part(stages, opening.standings[:, 0], priced=False))
    builder = Builder()
    flow = add_flow(builder, problem, network, network.entry)
    rows = flow.add_cover(builder, theirs, problem.cover.need[: len(theirs)])
    builder.add(rows, builder.variables(len(rows), problem.cover.minutes[np.nonzero(theirs)[1]]))
    x = solve_integer(builder.build(), Budget(), nodes=1000).x
    assert x is not None, "a shortfall is always allowed"
    opening.change(np.arange(opening.size), stages, flow.deal(x, network.entry))
