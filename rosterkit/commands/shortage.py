"""What a finished roster leaves short, measured as the audit measures it."""

from collections.abc import Mapping

import numpy as np

from rosterkit.audit.coverage import Cover, cover_of
from rosterkit.audit.listed import ShiftList
from rosterkit.audit.run import is_dealt
from rosterkit.audit.shift_cover import shift_cover_of
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY, moment_text
from rosterkit.model.demand import Demand
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.results import Gap, Shortfall, SkillShortfall
from rosterkit.model.roster import Roster
from rosterkit.solve.problem.cover import gaps_in

ROUNDING = 1e-3
"""Agent-minutes."""


def shortage(
    plan: Plan,
    found: float,
    floor: float,
    hires: int | None,
    hires_by_skill: Mapping[str, int] | None = None,
    unmet: float = 0,
) -> tuple[Shortfall, bool]:
    """The plan's section, and whether it is proven least.

    A search left `found` agent-minutes short and proved `floor`. Whatever else is short was never
    in its hands: no shift reaches it, or it lies on dates that are fixed. `unmet` is what it found
    the targets over days or weeks to lack besides. Service levels are those of the dealing in the
    plan's solution, if it has one.
    """
    assert plan.roster is not None
    if is_dealt(plan):
        total, required, section = _by_queue(plan)
    elif cover := cover_of(plan, plan.roster):
        total, required, section = _by_interval(cover, plan.dates)
    else:
        total, required, section = _by_shift(plan, plan.roster)
    if unmet:
        total, section["unmet_hours"] = total + unmet, _hours(unmet)
    # A floor above what is short is one of work rounded up to whole agents, and bounds nothing.
    least = 0 if floor > total + ROUNDING else min(total, max(total - found + floor, 0))
    section["agent_hours"], section["lower_bound"] = _hours(total), _hours(least)
    section["share"] = total / max(required + unmet, 1)
    section["hires"] = 0 if not total else None if total > found + ROUNDING else hires
    for part in section.get("skills", ()):
        if section["hires"] and hires_by_skill:
            part["hires"] = int(hires_by_skill.get(part["queue"], 0))
    return section, total - least <= ROUNDING * bool(least)


def _hours(minutes: float) -> float:
    """Never rounded to nothing."""
    return max(round(minutes / 60, 4), 0.0001) if minutes else 0.0


def _section(gaps: list[Gap]) -> Shortfall:
    return Shortfall(agent_hours=0.0, lower_bound=0.0, share=0.0, gaps=gaps, hires=None)


def _gaps(demand: Demand, lacking: Ints, period: Period) -> list[Gap]:
    """`lacking` is rows by their minutes."""
    by_minute = np.zeros((len(period) + 1) * DAY, dtype=np.int64)
    by_minute[(demand.starts - period.start)[:, None] + np.arange(demand.interval)] = lacking
    return gaps_in(by_minute, period)


def _by_interval(cover: Cover, period: Period) -> tuple[float, float, Shortfall]:
    """The agent-minutes that are short, those that are required, and the section's particulars."""
    required = cover.demand.required[:, None] * cover.judged
    lacking = np.maximum(required - cover.heads, 0)
    section = _section(_gaps(cover.demand, lacking, period))
    if cover.demand.calls is not None:
        from rosterkit.queueing.service import rostered_service

        judged = np.asarray(cover.judged.any(axis=1))
        calls = cover.demand.calls.calls * judged
        service = rostered_service(cover.demand, cover.fewest(cover.heads))
        if service is not None and calls.any():
            section["service_level"] = round(float(service.service_level @ calls / calls.sum()), 6)
    return int(lacking.sum()), int(required.sum()), section


def _by_queue(plan: Plan) -> tuple[float, float, Shortfall]:
    """The same under a dealing, where late work is short too."""
    from rosterkit.audit.dealing import deal

    dealing = deal(plan, search=False)
    staffing, section = dealing.staffing, _section([])
    short = (staffing.minutes @ dealing.lacking).astype(float)
    required = float((staffing.minutes @ staffing.need).sum())
    for queue, backlog in dealing.backlogs.items():
        short[queue] = backlog.late.sum()
        required += float(backlog.work.owed.sum())
    for queue, name in enumerate(staffing.names):
        lacking = staffing.by_minute(dealing.lacking[:, queue])
        for gap in _gaps(staffing.cover.demand, lacking, plan.dates):
            section["gaps"].append({**gap, "queue": name} if name else gap)
        part = SkillShortfall(queue=name, agent_hours=_hours(float(short[queue])))
        if (level := dealing.service_level(queue)) is not None:
            (part if name else section)["service_level"] = round(level, 6)
        if name:
            section.setdefault("skills", []).append(part)
    section["gaps"].sort(key=lambda gap: gap["start"])
    if dealing.backlogs:
        section["late_hours"] = _hours(float(short[list(dealing.backlogs)].sum()))
    return float(short.sum()), required, section


def _by_shift(plan: Plan, roster: Roster) -> tuple[float, float, Shortfall]:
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
    required = (demand.required * ~cover.closed) @ minutes
    return int(missing @ minutes), int(required), _section(gaps)
