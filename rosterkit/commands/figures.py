"""Figures of a finished roster, measured as the audit measures them."""

from collections.abc import Mapping

import numpy as np

from rosterkit.audit import requests
from rosterkit.audit.coverage import cover_of
from rosterkit.audit.run import roster_of, timeline_of
from rosterkit.audit.shift_cover import shift_cover_of
from rosterkit.audit.workload import fte_of
from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.demand import AnyDemand, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.results import DealingRecord, Refusal


def fte(plan: Plan) -> float:
    """Paid hours over those of a full-timer under the plan's rules, to two places."""
    figure = fte_of(timeline_of(plan), plan.shifts)
    if figure is None:
        raise InputError("the roster has codes without times, so no hours: give --shifts FILE")
    return figure


def refusals(plan: Plan) -> list[Refusal]:
    """The requests with a weight that the roster does not grant, in order of date."""
    return requests.refusals(timeline_of(plan), plan.requests) if plan.requests else []


def dealing_record(plan: Plan, wanted: Mapping[str, Ints] | None = None) -> DealingRecord | None:
    """Who works on which queue when, if there are several. `wanted` is as in `deal`."""
    if not isinstance(plan.demand, Demand) or len(plan.demand.queues) < 2:
        return None
    from rosterkit.audit.dealing import deal
    from rosterkit.audit.turns import record_of

    dealing = deal(plan, wanted)
    return record_of(dealing.staffing, dealing.turns)


def cost(plan: Plan) -> float:
    """Of agents too few and too many, and of the requests that are refused."""
    roster, total = roster_of(plan), sum(refusal["weight"] for refusal in refusals(plan))
    if cover := cover_of(plan, roster):
        spare = (cover.heads - cover.demand.required[:, None]) * cover.judged
        needed = cover.demand.required * cover.judged.any(axis=1)
        total += _priced(cover.demand, needed, spare) / cover.demand.interval
    elif by_shift := shift_cover_of(plan, roster):
        needed = by_shift.demand.required * ~by_shift.closed
        spare = by_shift.heads * ~by_shift.closed - needed
        total += _priced(by_shift.demand, needed, spare[:, None])
    return round(float(total), 6)


def _priced(demand: AnyDemand, needed: Ints, spare: Ints) -> float:
    """`spare` has a row for each of the demand's, and is below 0 where that is short."""
    blank: Floats = np.full(len(needed), np.nan)
    short, over = (blank if c is None else c for c in (demand.short_cost, demand.over_cost))
    demand.refuse(
        np.isnan(short) & (needed > 0),
        "it requires agents and has no short_cost, which --objective cost needs: give one",
    )
    missing, excess = (-spare).clip(min=0).sum(axis=1), spare.clip(min=0).sum(axis=1)
    return float(np.nan_to_num(short) @ missing + np.nan_to_num(over) @ excess)
