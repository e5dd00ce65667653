"""What a finished roster leaves short, measured as the audit measures it."""

import numpy as np

from rosterkit.audit.coverage import cover_of
from rosterkit.model.clock import DAY
from rosterkit.model.plan import Plan
from rosterkit.model.results import Shortfall
from rosterkit.solve.problem.cover import gaps_in


def shortage(plan: Plan, found: int, floor: int, hires: int | None) -> tuple[Shortfall, bool]:
    """The plan's section, and whether it is proven least.

    A search left `found` agent-minutes short and proved `floor`. Whatever else is short was never
    in its hands: no shift reaches it, or it lies on dates that are fixed.
    """
    assert plan.roster is not None
    period, cover = plan.dates, cover_of(plan, plan.roster)
    assert cover is not None
    demand = cover.demand
    required = demand.required[:, None] * cover.judged
    lacking = np.maximum(required - cover.heads, 0)
    total = int(lacking.sum())
    by_minute = np.zeros((len(period) + 1) * DAY, dtype=np.int64)
    by_minute[(demand.starts - period.start)[:, None] + np.arange(demand.interval)] = lacking
    least = max(total - found + floor, 0)
    section = Shortfall(
        agent_hours=round(total / 60, 4),
        lower_bound=round(least / 60, 4),
        share=total / max(int(required.sum()), 1),
        gaps=gaps_in(by_minute, period),
        hires=0 if not total else None if total > found else hires,
    )
    if demand.calls is not None:
        from rosterkit.queueing.service import rostered_service

        judged = np.asarray(cover.judged.any(axis=1))
        calls = demand.calls.calls * judged
        service = rostered_service(demand, cover.fewest(cover.heads))
        if service is not None and calls.any():
            section["service_level"] = round(float(service.service_level @ calls / calls.sum()), 6)
    return section, total == least
