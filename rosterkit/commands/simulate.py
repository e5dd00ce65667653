"""Play calls through a roster, to see the service that it will give."""

from dataclasses import replace

import numpy as np

from rosterkit.audit.cover import on_duty, rostered
from rosterkit.audit.coverage import cover_of
from rosterkit.audit.findings import some
from rosterkit.audit.listed import ShiftList
from rosterkit.audit.run import roster_of
from rosterkit.audit.timeline import joined, with_times
from rosterkit.formats.plan.forecast import error_of
from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Forecast
from rosterkit.model.goal import Goal
from rosterkit.model.notes import Note, counted, silent
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.results import Simulation
from rosterkit.model.roster import Duty, Roster, duty_label
from rosterkit.model.shifts import Span
from rosterkit.queueing.centre import Centre
from rosterkit.queueing.report import Report
from rosterkit.queueing.times import completed, reopened

USUAL_RUNS = 30
FEWEST_RUNS = 3
USUAL_WORK = 10_000_000
"""Calls, over all runs, that are played by default where that allows FEWEST_RUNS."""
MAX_UNASKED_WORK = 200_000_000
CHAT_WORK = 5
"""The calls that one chat counts as, against the two limits above."""
MAX_WORK = 10_000_000_000
MAX_RUNS = 10_000
MAX_LOGNORMAL_AHT = 10


def simulate(
    plan: Plan,
    *,
    runs: int | None = None,
    seed: int = 0,
    calls: Calls | None = None,
    aht: float | None = None,
    patience: float | None = None,
    goal: Goal | None = None,
    forecast_error: float | None = None,
    lognormal_aht: float | None = None,
    note: Note = silent,
    progress: Note = silent,
) -> Plan:
    """The plan with a `simulation` of its roster, and nothing else changed.

    `calls` and `goal` are by default the plan's, and `aht` and `patience` are as for `staff`.
    `forecast_error` is the standard deviation of each day's volume, and `lognormal_aht` that of
    lognormal handle times, each as a share of the mean. The first is by default that of the
    plan's forecast, if it has one. Without `runs`, larger centres get fewer.
    """
    if forecast_error is None:
        forecast_error = usual_error(plan.forecast if calls is None else None, note)
    _validate(runs, seed, forecast_error, lognormal_aht)
    roster = roster_of(plan)
    demand = plan.demand if isinstance(plan.demand, Demand) else None
    if calls is None:
        if demand is None and plan.demand is not None:
            raise InputError(
                "the demand is by shift, and has no calls to play through the roster: give a "
                "table of calls with --demand FILE"
            )
        if demand is None or demand.calls is None:
            raise InputError("there are no calls to play through the roster: give --demand FILE")
        calls = reopened(demand.calls, aht, patience)
    goal = goal or (demand and demand.goal) or Goal()
    period = _period(plan, roster, calls, note)
    calls = completed(_judged(plan, roster, calls, period, note), aht, patience, goal, note)

    roster = with_times(joined(roster, plan.previous, period, lookback=1), plan.shifts)
    _note_unknown_times(roster, ShiftList(plan.shifts), note)
    heads, joining = on_duty(roster), on_duty(roster, work=_first_minutes)
    centre = Centre(calls, goal, roster.period.start, heads, joining, forecast_error, lognormal_aht)
    runs = _runs(runs, centre.work, CHAT_WORK if goal.concurrency > 1 else 1, note)

    report, played, expected = Report(centre), 0, max(1.0, runs * calls.calls.sum())

    def count(batch: int) -> None:
        nonlocal played
        played += batch
        progress(f"{min(played / expected, 1):.0%} of {counted(runs, 'run')}: {played:,} calls")

    for stream in np.random.SeedSequence(seed).spawn(runs):
        report.add(centre.play(np.random.default_rng(stream), count))
    intervals, days, whole = report.rows()
    simulation = Simulation(
        runs=runs,
        seed=seed,
        calls_played=played,
        model=goal.model,
        definition=goal.definition,
        target=goal.target,
        within=goal.within,
        shrinkage=goal.shrinkage,
        forecast_error=forecast_error,
        lognormal_aht=lognormal_aht,
        period=whole,
        days=days,
        intervals=intervals,
    )
    if goal.concurrency > 1:
        simulation["concurrency"] = goal.concurrency
    return replace(plan, simulation=simulation)


def usual_error(forecast: Forecast | None, note: Note) -> float:
    if forecast is None:
        return 0.0
    error = error_of(forecast)
    note(f"Each day's calls vary by {error:.1%}, as the forecast expects (--forecast-error).")
    return error


def _validate(runs: int | None, seed: int, forecast_error: float, spread: float | None) -> None:
    for option, value, least, most in (
        ("--runs", runs, 1, MAX_RUNS),
        ("--seed", seed, 0, 2**32 - 1),
        ("--forecast-error", forecast_error, 0, 1),
        ("--lognormal-aht", spread, 0, MAX_LOGNORMAL_AHT),
    ):
        if value is not None and not least <= value <= most:
            raise InputError(f"{option} is {value}: it must be from {least} to {most:,}")


def _period(plan: Plan, roster: Roster, calls: Calls, note: Note) -> Period:
    """The dates asked for, as far as the roster has them."""
    asked = plan.period or calls.span()
    first, last = max(asked.first, roster.period.first), min(asked.last, roster.period.last)
    if last < first or not calls.calls[calls.inside(Period(first, last))].any():
        raise InputError(
            f"there are no calls to play: they run from {calls.span()}, and the roster from "
            f"{roster.period}{f', in a period of {asked}' if plan.period else ''}. Check the dates"
        )
    period = Period(first, last)
    if calls.calls[calls.inside(asked) & ~calls.inside(period)].any():
        note(f"The roster runs from {roster.period}: calls on other dates were left out.")
    return period


def _judged(plan: Plan, roster: Roster, calls: Calls, period: Period, note: Note) -> Calls:
    """The calls that are this roster's to answer, as the audit sees it."""
    rows = Demand(calls.interval, calls.starts, np.zeros_like(calls.starts))
    cover = cover_of(replace(plan, demand=rows, period=period), roster)
    assert cover is not None
    calls = calls.where(calls.inside(period))
    judged, busy = np.asarray(cover.judged.all(axis=1)), calls.calls > 0
    if not (judged & busy).any():
        raise InputError(
            "all the calls are on closed days or fall to the night shifts of the roster before: "
            "check --closed, or give --previous"
        )
    if closed := len(np.unique(calls.starts[busy & cover.closed] // DAY)):
        note(f"Calls on {counted(closed, 'closed day')} were left out.")
    if (busy & ~judged & ~cover.closed).any():
        note(
            f"Calls before {clock_text(cover.handover)} on {period.first} were left out: they fall "
            "to the night shifts of the roster before. Give that roster with --previous."
        )
    return calls.where(judged)


def _note_unknown_times(roster: Roster, listed: ShiftList, note: Note) -> None:
    used = {*np.unique(roster.grid).tolist(), *(duty for _, _, duty in roster.doubles)}
    duties = [duty for index, duty in enumerate(roster.duties) if index in used]
    bare = [duty for duty in duties if isinstance(duty, str)]
    members = [member for code in bare for member in listed.named(code)]
    remedy = (
        f"name a family's member, such as {members[0].label}" if members else "give --shifts FILE"
    )
    if bare and len(bare) == len(duties):
        raise InputError(f"the roster has no times for {some(bare)}: {remedy}")
    if bare:
        note(f"Nobody on {some(bare)} takes calls here, for lack of times: {remedy}.")
    floating = {duty_label(d) for d in duties if not isinstance(d, str) and d.floating}
    if floating:
        note(
            f"The roster does not say when each break in {some(sorted(floating))} falls, so nobody "
            "takes it here, and real service will be worse. Give each break in the breaks column."
        )


def _first_minutes(duty: Duty) -> list[Span]:
    return [(start, start + 1) for start, _ in rostered(duty)]


def _runs(asked: int | None, work: float, weight: int, note: Note) -> int:
    runs = asked or int(np.clip(USUAL_WORK // max(work * weight, 1), FEWEST_RUNS, USUAL_RUNS))
    if runs * work > (MAX_UNASKED_WORK / weight if asked is None else MAX_WORK):
        remedy = "give --runs to go ahead" if asked is None and work <= MAX_WORK else "fewer --runs"
        raise InputError(
            f"{counted(runs, 'run')} would play about {runs * work / 1e6:,.0f} million calls, "
            f"which takes too long: take a shorter period, as with --weeks 1, or {remedy}"
        )
    if asked is None and runs < USUAL_RUNS:
        note(f"Making {runs} runs, as there are many calls. More --runs give tighter limits.")
    if runs == 1:
        note("One run gives no confidence limits, and so no verdicts: take --runs 2 or more.")
    return runs
