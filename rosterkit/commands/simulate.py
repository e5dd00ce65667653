"""Play calls through a roster, to see the service that it will give."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from rosterkit.audit.coverage import cover_of
from rosterkit.audit.findings import some
from rosterkit.audit.listed import ShiftList
from rosterkit.audit.run import roster_of
from rosterkit.audit.timeline import joined, with_times
from rosterkit.commands.simulation.offers import Offer, offers_of, with_all_times
from rosterkit.commands.simulation.pool import PoolPlayer
from rosterkit.formats.plan.forecast import error_of
from rosterkit.model.arrays import Bools
from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Forecast
from rosterkit.model.goal import Goal
from rosterkit.model.notes import Note, counted, silent
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.queues import Queue
from rosterkit.model.results import Simulation
from rosterkit.model.roster import Roster, duty_label

if TYPE_CHECKING:
    from rosterkit.commands.simulation.skills import SkillsPlayer

USUAL_RUNS = 30
FEWEST_RUNS = 3
USUAL_WORK = 10_000_000
"""Calls, over all runs, that are played by default where that allows FEWEST_RUNS."""
MAX_UNASKED_WORK = 200_000_000
MAX_WORK = 10_000_000_000
MAX_RUNS = 10_000
MAX_LOGNORMAL_AHT = 10
_FIRST_KEYS = ("model", "definition", "target", "within", "shrinkage")


def simulate(
    plan: Plan,
    *,
    runs: int | None = None,
    seed: int = 0,
    calls: Calls | Demand | None = None,
    aht: float | None = None,
    patience: float | None = None,
    goal: Goal | Callable[[Goal], Goal] | None = None,
    queue: str | Sequence[str] | None = None,
    queues: Sequence[Queue] = (),
    routing: str = "shared",
    forecast_error: float | None = None,
    lognormal_aht: float | None = None,
    note: Note = silent,
    progress: Note = silent,
) -> Plan:
    """The plan with a `simulation` of its roster, and nothing else changed.

    `calls` and `goal` are by default the plan's, and a demand given as `calls` brings its goals.
    `aht`, `patience`, `goal`, `queue` and `queues` are as for `staff`. Several queues are played
    under `routing`, whatever the plan's is, with the skills of the plan's team.
    `forecast_error` is the standard deviation of each day's volume, and `lognormal_aht` that of
    lognormal handle times, each as a share of the mean. The first is by default that of the
    plan's forecast, if it has one. Without `runs`, larger centres get fewer.
    """
    if forecast_error is None:
        forecast_error = usual_error(plan.forecast if calls is None else None, note)
    _validate(runs, seed, forecast_error, lognormal_aht)
    roster = roster_of(plan)
    offers = offers_of(plan, calls, aht, patience, goal, queue, queues, note)
    live = [offer for offer in offers.values() if offer.goal.deadline is None]
    volume = _volume(live or list(offers.values()))
    noun = "chats" if live and all(offer.goal.concurrency > 1 for offer in live) else "calls"
    period = _period(plan, roster, volume, noun, note)
    judged = _judged(plan, roster, volume, period, noun, note if live else silent)
    offers = with_all_times(offers, judged, note)

    roster = with_times(joined(roster, plan.previous, period, lookback=1), plan.shifts)
    _note_unknown_times(roster, ShiftList(plan.shifts), note)
    plan_played, luck = (
        replace(plan, period=period, routing=routing),
        (forecast_error, lognormal_aht),
    )
    player: PoolPlayer | SkillsPlayer
    if live and "" in offers:
        player = PoolPlayer(plan_played, roster, offers[""], judged, *luck)
        if plan.demand is None and any(member.skills for member in plan.members):
            note("Skills are not used: the calls are one pool, in which anyone takes any call.")
    else:
        from rosterkit.commands.simulation import skills

        player = skills.SkillsPlayer(plan_played, roster, offers, judged, *luck, note)
    runs = _runs(runs, player.work, player.weight, noun, note)

    played, expected = 0, max(1.0, runs * volume.calls[judged].sum())

    def count(batch: int) -> None:
        nonlocal played
        played += batch
        progress(f"{min(played / expected, 1):.0%} of {counted(runs, 'run')}: {played:,} {noun}")

    for stream in np.random.SeedSequence(seed).spawn(runs):
        player.play(stream, count)
    sections = player.sections()
    found = sections.get("") or {"routing": routing, "queues": list(sections.values())}
    goal_keys = {key: value for key, value in found.items() if key in _FIRST_KEYS}
    simulation = {"runs": runs, "seed": seed, "calls_played": played, **goal_keys}
    simulation |= {"forecast_error": forecast_error, "lognormal_aht": lognormal_aht, **found}
    return replace(plan, simulation=cast(Simulation, simulation))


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


def _volume(offers: list[Offer]) -> Calls:
    """Theirs together, to tell which rows have anything to play."""
    volumes = [offer.calls.calls if offer.work is None else offer.work for offer in offers]
    return replace(offers[0].calls, calls=np.sum(volumes, axis=0))


def _period(plan: Plan, roster: Roster, calls: Calls, noun: str, note: Note) -> Period:
    """The dates asked for, as far as the roster has them."""
    asked = plan.period or calls.span()
    first, last = max(asked.first, roster.period.first), min(asked.last, roster.period.last)
    if last < first or not calls.calls[calls.inside(Period(first, last))].any():
        raise InputError(
            f"there are no {noun} to play: they run from {calls.span()}, and the roster from "
            f"{roster.period}{f', in a period of {asked}' if plan.period else ''}. Check the dates"
        )
    period = Period(first, last)
    if calls.calls[calls.inside(asked) & ~calls.inside(period)].any():
        note(f"The roster runs from {roster.period}: {noun} on other dates were left out.")
    return period


def _judged(
    plan: Plan, roster: Roster, calls: Calls, period: Period, noun: str, note: Note
) -> Bools:
    """The rows that are this roster's to answer, as the audit sees it."""
    rows = Demand(calls.interval, calls.starts, np.zeros_like(calls.starts))
    cover = cover_of(replace(plan, demand=rows, period=period), roster)
    assert cover is not None
    inside = calls.inside(period)
    calls = calls.where(inside)
    judged, busy = np.asarray(cover.judged.all(axis=1)), calls.calls > 0
    if not (judged & busy).any():
        raise InputError(
            f"all the {noun} are on closed days or fall to the night shifts of the roster before: "
            "check --closed, or give --previous"
        )
    if closed := len(np.unique(calls.starts[busy & cover.closed] // DAY)):
        note(f"{noun.title()} on {counted(closed, 'closed day')} were left out.")
    if (busy & ~judged & ~cover.closed).any():
        note(
            f"{noun.title()} before {clock_text(cover.handover)} on {period.first} were left out: "
            "they fall to the night shifts of the roster before. Give that roster with --previous."
        )
    inside[inside.copy()] = judged
    return inside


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


def _runs(asked: int | None, work: float, weight: int, noun: str, note: Note) -> int:
    runs = asked or int(np.clip(USUAL_WORK // max(work * weight, 1), FEWEST_RUNS, USUAL_RUNS))
    if runs * work > (MAX_UNASKED_WORK / weight if asked is None else MAX_WORK):
        remedy = "give --runs to go ahead" if asked is None and work <= MAX_WORK else "fewer --runs"
        raise InputError(
            f"{counted(runs, 'run')} would play about {runs * work / 1e6:,.0f} million {noun}, "
            f"which takes too long: take a shorter period, as with --weeks 1, or {remedy}"
        )
    if asked is None and runs < USUAL_RUNS:
        note(f"Making {runs} runs, as there are many {noun}. More --runs give tighter limits.")
    if runs == 1:
        note("One run gives no confidence limits, and so no verdicts: take --runs 2 or more.")
    return runs
