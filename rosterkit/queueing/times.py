"""Handle time and patience for every interval: from the data or the options, never in silence."""

from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.model.clock import moment_text
from rosterkit.model.demand import Calls
from rosterkit.model.errors import InputError
from rosterkit.model.goal import Goal
from rosterkit.model.limits import MAX_REQUIRED
from rosterkit.model.notes import Note, counted
from rosterkit.queueing.service import offered_load

_NAMES = {"aht": "handle time", "patience": "patience"}
_PLAUSIBLE = {"aht": (15, 2 * 3600), "patience": (10, 2 * 3600)}
_REMEDIES = {
    "aht": "give the mean, as in --aht 180s, or add an aht column",
    "patience": (
        "give the mean time that a caller waits before hanging up, as in --patience 120s, "
        "or use --model erlang-c, in which nobody hangs up"
    ),
}


def reopened(calls: Calls, aht: float | None, patience: float | None) -> Calls:
    """A plan's calls, blanked where a new option replaces the one value that they all have."""
    for option, given in (("aht", aht), ("patience", patience)):
        seconds = getattr(calls, option)
        if given is not None and len(np.unique(seconds[~np.isnan(seconds)])) == 1:
            calls = replace(calls, **{option: np.full_like(seconds, np.nan)})
    return calls


def completed(
    calls: Calls, aht: float | None, patience: float | None, goal: Goal, note: Note
) -> Calls:
    """The calls with the times that the goal's model needs, and a load within the limit."""
    if calls.patience_is_estimate and patience is not None:
        note("--patience is used in place of the estimate from the export.")
        calls = replace(reopened(calls, None, patience), patience_is_estimate=False)
    calls = replace(calls, aht=_filled(calls, "aht", aht, goal, note))
    _refuse_absurd_load(calls, goal)
    if goal.deadline:
        return calls
    if goal.model == "erlang-a":
        return replace(calls, patience=_filled(calls, "patience", patience, goal, note))
    if patience is not None:
        note("--patience is not used: nobody hangs up, unless with --model erlang-a.")
    return calls


def arriving_work(calls: Calls, goal: Goal) -> Floats:
    """Deferred work, in agents to be rostered for the interval in which it arrives."""
    share = goal.concurrency * (1 - goal.shrinkage) * (goal.max_occupancy or 1)
    # In floating point 21 / (1 - 0.3) is a little over 30.
    return (offered_load(calls) / share).round(12)


def _filled(calls: Calls, option: str, given: float | None, goal: Goal, note: Note) -> Floats:
    """A blank takes the option, else the mean over the calls whose time is known."""
    name = _NAMES[option]
    seconds: Floats = getattr(calls, option)
    busy, blank = calls.calls > 0, np.isnan(seconds)
    known, lacking = busy & ~blank, int((busy & blank).sum())
    if given is not None:
        if not 0 < given < np.inf:
            raise InputError(f"--{option} is {given:g}s: it must be above 0s")
        fill, origin = given, f"--{option}"
    elif known.any():
        fill, origin = _mean(seconds[known], calls.calls[known]), "the mean over all other calls"
    elif lacking:
        raise InputError(f"the calls have no {name}: {_REMEDIES[option]}")
    else:
        return seconds

    if lacking and known.any():
        note(f"The {name} is blank in {counted(lacking, 'interval')}: took {origin}, {fill:,.6g}s.")
    elif given is not None and known.any():
        use = "is not used: it fills blanks, and"
        if option == "aht" and goal.chat_lengths:
            use = f"gives only the proportions of the lengths: with {goal.concurrency} chats open,"
        note(f"--{option} {use} every interval has its own {name}.")
    seconds = np.where(blank, fill, seconds)
    if busy.any():
        mean = _mean(seconds[busy], calls.calls[busy])
        least, most = _PLAUSIBLE[option]
        if not least <= mean <= most:
            unit = "minutes" if mean < least else "milliseconds"
            note(
                f"The mean {name} is {mean:,.6g} seconds, which is unusual. Is it in {unit}? "
                "A bare number is seconds: give the unit, as in 3.5m or 210s."
            )
    return seconds


def _mean(seconds: Floats, calls: Floats) -> float:
    return float(np.average(seconds, weights=calls / calls.max()))


def _refuse_absurd_load(calls: Calls, goal: Goal) -> None:
    over = offered_load(calls) > MAX_REQUIRED * goal.concurrency
    if over.any():
        row = over.argmax()
        raise InputError(
            f"interval {moment_text(calls.starts[row])}: {calls.calls[row]:,.6g} calls of "
            f"{calls.aht[row]:,.6g}s in {calls.interval} minutes would keep more than the limit of "
            f"{MAX_REQUIRED:,} agents busy: check the calls and the unit of the handle time"
        )
