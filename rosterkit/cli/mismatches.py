"""Inputs that are each sound but do not fit together, as after a mistyped year or a wrong file."""

from collections.abc import Mapping
from typing import Any

from rosterkit.formats.tables.queues import wants_each
from rosterkit.formats.text import quoted, some
from rosterkit.model.clock import DAY
from rosterkit.model.demand import Demand, Series, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan


def note_idle_options(plan: Plan, given: Mapping[str, Any], note: Note) -> None:
    """A mistyped year or month would otherwise make an option do nothing, in silence."""
    period = plan.dates
    away = (spell.first <= period.last and period.first <= spell.last for spell in plan.leave)
    if given.get("leave") and plan.leave and not any(away):
        note(f"None of the leave falls in the period, {period}: check its dates.")
    days = {request.day for request in plan.requests}
    asked = (day in days or day.weekday() in days for day in period.dates)
    if given.get("requests") and days and not any(asked):
        note(f"None of the requests falls in the period, {period}: check their dates.")
    closed = plan.rules.closed_dates
    if given.get("closed") and closed and not any(day in period for day in closed):
        note(f"No date in --closed falls in the period, {period}: check the dates.")


def note_idle_skills(plan: Plan, given: Mapping[str, Any], note: Note) -> None:
    """Skills and --queues are about the queues of a demand."""
    if plan.demand is None and "demand" not in given:
        return
    if isinstance(plan.demand, Demand) and plan.demand.queues:
        _note_missing_skills(plan, plan.demand, given, note)
        return
    if plan.demand is None:
        reason = "there is no --demand"
    elif given["queue"] and not wants_each(given["queue"]):
        reason = f"--queue {given['queue']} makes one pool, in which anyone takes any call"
    else:
        reason = "the demand has no queues, so anyone takes any call"
    if any(member.skills for member in plan.members) or any(c.skills for c in plan.contracts):
        note(f"Skills are not used: {reason}.")
    if plan.demand is None and given.get("queues") not in (None, "none"):
        note(f"--queues is not used: {reason}.")


def _note_missing_skills(plan: Plan, demand: Demand, given: Mapping[str, Any], note: Note) -> None:
    """Cover by skill would otherwise pass for judged after a forgotten file or column."""
    if len(demand.queues) < 2 or any(member.skills for member in plan.members):
        return
    if plan.team and given.get("team"):
        note(
            "Nobody in the team has skills listed, so everyone has every skill: give them in a "
            "column skills, or name it with --column skills=HEADER."
        )
    elif not plan.team and "demand" in given and plan.solution is None:
        note("There is no team, so everyone has every skill: give their skills with --team.")


def match_contracts(plan: Plan, given: Mapping[str, Any], note: Note) -> None:
    """For a command that takes a team."""
    known = [contract.name for contract in plan.contracts]
    strays = [m for m in plan.team or () if m.contract and m.contract not in known]
    if strays and known:
        raise InputError(
            f"{quoted(strays[0].agent)} has the contract {quoted(strays[0].contract)}, which is "
            f"not among the contracts: give one of {some(known)}, or add it to them"
        )
    if known and given.get("contracts") and not any(m.contract for m in plan.team or ()):
        note("--contracts is not used: give a --team whose column contract says who has which.")
    if strays and given["team"]:
        names = some(list(dict.fromkeys(member.contract for member in strays)), 3)
        note(f"The team's contracts, {names}, set no limits unless --contracts gives their terms.")


def compare_dates(period: Period, rows: Series | ShiftDemand, note: Note) -> None:
    """A period that runs past the rows would otherwise be staffed with nobody, in silence."""
    span = rows.span()
    require_overlap(period, span, "input")
    open_days = set(((rows.starts // DAY - 1) % 7).tolist())
    if any(day not in span and day.weekday() in open_days for day in period.dates):
        note(
            f"The period is {period}, but the input runs only from {span}: "
            "the other dates have no demand."
        )


def require_overlap(period: Period, span: Period, what: str) -> None:
    if period.last < span.first or span.last < period.first:
        raise InputError(
            f"the period is {period}, but the {what} runs from {span}: check the dates asked for"
        )


def require_same_season(plan: Plan) -> None:
    """Demand that is weeks away from the roster is the wrong file, not a want of cover."""
    if plan.roster is None or plan.demand is None:
        return
    rostered, needed = plan.roster.period, plan.demand.span()
    if max(rostered.first - needed.last, needed.first - rostered.last).days > 7:
        raise InputError(
            f"the roster runs from {rostered}, but the demand from {needed}: "
            "give --demand for the roster's dates"
        )
