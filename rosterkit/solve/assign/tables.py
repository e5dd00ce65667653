"""One automaton for a whole team, whatever its contracts.

An automaton for each pattern of leave would grow with the team. This one knows only the rules, but
keeps count of the week's days, so that each agent's moves can be held to their own allowance.
"""

from dataclasses import dataclass, replace

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.automaton import DEAD, Automaton, build_automaton
from rosterkit.solve.budget import Budget
from rosterkit.solve.costs import Terms
from rosterkit.solve.problem import Problem
from rosterkit.solve.state import State

_COUNTS = 8


@dataclass(frozen=True, eq=False)
class Tables:
    automaton: Automaton
    states: State
    """By entry."""
    load: list[Ints]
    """By stage, [standing, way]: the week's days so far after that move; 0 for no work."""


def build_tables(problem: Problem, states: State) -> Tables:
    free = Terms(np.zeros((1, len(problem.days), len(problem.shifts) + 1)))
    plain = build_automaton(problem, free, Budget(), states)
    pairs, entry = np.unique(plain.entry * _COUNTS + states.days, return_inverse=True)
    stages, loads = [], []
    for stage in plain.stages:
        standing, worked = np.divmod(pairs, _COUNTS)
        after = stage.after[standing]
        adds = (stage.choices != OFF).sum(axis=1)
        load = worked[:, None] + adds
        reached = after * _COUNTS + load * (problem.days[stage.days[-1]].position < 6)
        pairs = np.unique(reached[after != DEAD])
        after = np.where(after == DEAD, DEAD, np.searchsorted(pairs, reached)).astype(np.int32)
        stages.append(replace(stage, after=after, cost=stage.cost[standing]))
        loads.append((load * (adds > 0)).astype(np.int8))
    return Tables(Automaton(stages, entry), states, loads)
