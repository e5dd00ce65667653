"""An agent's best schedule over some stages when all else stays: a longest path, many at once."""

from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.automaton import Stage
from rosterkit.solve.draft import Draft


@dataclass(frozen=True, eq=False)
class Response:
    """One row for each agent asked."""

    duties: Ints
    """[agent, day]."""
    worth: Floats
    """What the slots worked earn, less the price of the cost."""
    cost: Floats
    """By the automaton's terms."""


def best_responses(
    draft: Draft,
    agents: Ints,
    stages: range,
    earns: Floats,
    price: float = 1.0,
    bonus: Floats | float = 0.0,
) -> Response:
    """`earns` is by [agent, day, slot], with the morning after, and `bonus` by [agent, day, duty].

    `price` scales the terms' costs.
    """
    problem, tables = draft.problem, draft.automaton.stages
    days = draft.automaton.days_in(stages)
    everyone = np.arange(len(agents))
    by_duty = np.concatenate([earns[:, :-1], earns[:, 1:]], axis=2) @ problem.cover.counted.T
    by_duty = by_duty + bonus
    shift_of = problem.shift_of[:-1]
    floating = len(shift_of) > len(problem.shifts)
    by_shift = by_duty
    if floating:
        by_shift = np.maximum.reduceat(by_duty, problem.first_duty[:-1], axis=2)

    # Backwards: what each standing is worth to each agent, by [standing, agent].
    worth = np.where(draft.may_end(agents, stages), 0.0, -np.inf)
    earnings, ahead = {}, {}
    for n in reversed(stages):
        stage = tables[n]
        own = by_shift[:, stage.days.start - days.start : stage.days.stop - days.start]
        earnings[n], ahead[n] = _by_way(stage, own), worth
        if n > stages.start:
            barred = draft.barred(agents, n, stage.moves[0][:, None], stage.moves[1][:, None])
            worth = _with_dead(_best_by_standing(stage, earnings[n], worth, price, barred))

    # Forwards: follow the best ways from where each agent stands.
    standing = draft.standings[agents, stages.start]
    total, cost, taken = np.zeros(len(agents)), np.zeros(len(agents)), []
    for n in stages:
        stage = tables[n]
        reached = stage.after[standing]
        now = earnings[n] - price * stage.cost[standing]
        ways = np.arange(len(stage.choices))
        now[draft.barred(agents[:, None], n, standing[:, None], ways)] = -np.inf
        way = (now + ahead[n][reached, everyone[:, None]]).argmax(axis=1)
        total += now[everyone, way]
        cost += stage.cost[standing, way]
        taken.append(stage.choices[way])
        standing = reached[everyone, way]
    duties = np.hstack(taken)
    if floating:
        best = np.where(shift_of == duties[..., None], by_duty, -np.inf).argmax(axis=2)
        duties = np.where(duties == OFF, OFF, best)
    return Response(duties, total, cost)


def _with_dead(worth: Floats) -> Floats:
    """Add the last row, which DEAD indexes."""
    return np.vstack([worth, np.full_like(worth[:1], -np.inf)])


def _by_way(stage: Stage, by_shift: Floats) -> Floats:
    """From [agent, day, shift] to [agent, way]."""
    patterns = stage.choices[1 : 1 << len(stage.days)] != OFF
    worked = by_shift.transpose(0, 2, 1).reshape(-1, len(stage.days)) @ patterns.T
    return np.hstack([np.zeros((len(by_shift), 1)), worked.reshape(len(by_shift), -1)])


def _best_by_standing(
    stage: Stage, earnings: Floats, ahead: Floats, price: float, barred: Bools | bool
) -> Floats:
    standing, way, starts = stage.moves
    totals = ahead[stage.after[standing, way]]
    totals += np.ascontiguousarray(earnings.T)[way]
    totals -= price * stage.cost[standing, way][:, None]
    totals[barred] = -np.inf
    return np.maximum.reduceat(totals, starts, axis=0)
