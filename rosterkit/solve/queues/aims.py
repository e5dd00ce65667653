"""What a finished draft's aim says about its queues."""

from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.demand import Demand
from rosterkit.model.plan import Plan
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.queues.spans import Spans


def has_backlog(problem: Problem) -> bool:
    return bool(problem.layers and problem.layers.deferred.any())


def without_spans(problem: Problem, draft: Draft) -> Draft:
    """Aiming at the floors and the deadlines alone."""
    return replace(draft, aim=problem.layers.without_spans(draft.aim)) if problem.layers else draft


def agents_meant(plan: Plan, problem: Problem, draft: Draft) -> dict[str, Ints]:
    """For each queue with a target over days or weeks: its agents, by row of the demand."""
    if not (layers := problem.layers) or not isinstance(plan.demand, Demand):
        return {}
    meant = {
        queue: np.array(part.required)
        for queue, part in plan.demand.parts.items()
        if part.work is None and not part.is_pooled
    }
    for claim, aim in layers.each(draft.aim):
        if isinstance(claim, Spans):
            meant[claim.queue][claim.rows] += claim.agents(aim)
    return meant
