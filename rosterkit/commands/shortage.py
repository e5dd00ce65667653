"""What a finished roster leaves short, measured as the audit measures it."""

import numpy as np

from rosterkit.audit.coverage import Cover, cover_of
from rosterkit.audit.listed import ShiftList
from rosterkit.audit.shift_cover import shift_cover_of
from rosterkit.model.clock import DAY, moment_text
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.results import Gap, Shortfall
from rosterkit.model.roster import Roster
from rosterkit.solve.problem.cover import gaps_in


def shortage(plan: Plan, found: int, floor: int, hires: int | None) -> tuple[Shortfall, bool]:
    """The plan's section, and whether it is proven least.

    A search left `found` agent-minutes short and proved `floor`. Whatever else is short was never
    in its hands: no shift reaches it, or it lies on dates that are fixed.
    """
    assert plan.roster is not None
    cover = cover_of(plan, plan.roster)
    total, required, gaps = (
        _by_interval(cover, plan.dates) if cover else _by_shift(plan, plan.roster)
    )
    least = max(total - found + floor, 0)
    section = Shortfall(
        agent_hours=round(total / 60, 4),
        lower_bound=round(least / 60, 4),
        share=total / max(required, 1),
        gaps=gaps,
        hires=0 if not total else None if total > found else hires,
    )
    if cover is not None and cover.demand.calls is not None:
        from rosterkit.queueing.service import rostered_service

        judged = np.asarray(cover.judged.any(axis=1))
        calls = cover.demand.calls.calls * judged
        service = rostered_service(cover.demand, cover.fewest(cover.heads))
        if service is not None and calls.any():
            section["service_level"] = round(float(service.service_level @ calls / calls.sum()), 6)
    return section, total == least


def _by_interval(cover: Cover, period: Period) -> tuple[int, int, list[Gap]]:
    """The agent-minutes that are short, those that are required, and the gaps."""
    demand = cover.demand
    required = demand.required[:, None] * cover.judged
    lacking = np.maximum(required - cover.heads, 0)
    by_minute = np.zeros((len(period) + 1) * DAY, dtype=np.int64)
    by_minute[(demand.starts - period.start)[:, None] + np.arange(demand.interval)] = lacking
    return int(lacking.sum()), int(required.sum()), gaps_in(by_minute, period)


def _by_shift(plan: Plan, roster: Roster) -> tuple[int, int, list[Gap]]:
    """The same, where an agent is the working minutes of the shift, or of a family's first."""
    cover = shift_cover_of(plan, roster)
    assert cover is not None
    demand, missing, listed = cover.demand, cover.missing, ShiftList(plan.shifts)
    shifts = [listed.named(name)[0] for name in demand.shift]
    minutes = np.array([shift.working_minutes for shift in shifts])
    gaps = [
        Gap(
            start=moment_text(demand.starts[row] + shifts[row].start),
            end=moment_text(demand.starts[row] + shifts[row].end),
            agents=int(missing[row]),
            shift=demand.shift[row],
        )
        for row in np.flatnonzero(missing).tolist()
    ]
    gaps.sort(key=lambda gap: gap["start"])
    return int(missing @ minutes), int((demand.required * ~cover.closed) @ minutes), gaps
