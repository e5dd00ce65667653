"""The days that S3 makes people work although there is no demand."""

import numpy as np

from rosterkit.model.clock import DAY
from rosterkit.model.roster import OFF
from rosterkit.model.rules import HUMANE_REST
from rosterkit.solve.draft import Draft


def ease_idle_days(draft: Draft) -> None:
    """Any shift will do for the cover, so give each agent the kindest that the rules allow."""
    problem, book = draft.problem, draft.problem.book
    unsocial = np.array([shift.late + 2 * shift.night for shift in problem.shifts])
    by_shift = unsocial + 10 * book.paid[:-1] * draft.automaton.lean
    for day in np.flatnonzero(problem.workable & ~problem.busy).tolist():
        agents = np.flatnonzero(draft.grid[:, day] != OFF)
        choices = np.pad(problem.shift_of[draft.grid[agents]], 1, constant_values=OFF)[1:-1]
        before, own, after = choices[:, day : day + 3].T
        rest_before = DAY + book.starts[:-1] - book.ends[before, None]
        rest_after = DAY + book.starts[after, None] - book.ends[:-1]
        strain = by_shift + 3 * (rest_before < HUMANE_REST) * (before != OFF)[:, None]
        strain += 3 * (rest_after < HUMANE_REST) * (after != OFF)[:, None]
        least = strain[np.arange(len(agents)), own]
        stages = draft.automaton.stages_in(range(day, day + 1))
        for shift, duty in enumerate(problem.first_duty[:-1]):
            duties = np.full((len(agents), 1), duty)
            better = (strain[:, shift] < least) & draft.allows(agents, stages, duties)
            draft.change(agents[better], stages, duties[better])
            least = np.where(better, strain[:, shift], least)
