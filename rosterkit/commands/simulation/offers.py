"""What is offered to each queue, from the plan and the options."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rosterkit.formats.source import located
from rosterkit.formats.tables.queues import Choice, chosen_demand, queue_key
from rosterkit.formats.text import quoted, some
from rosterkit.model.arrays import Bools, Floats
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.goal import Goal
from rosterkit.model.notes import Note
from rosterkit.model.plan import Plan
from rosterkit.model.queues import Queue
from rosterkit.queueing.times import completed, reopened


class Offer(NamedTuple):
    calls: Calls
    goal: Goal
    aht: float | None
    patience: float | None
    """These two fill blanks in the calls."""
    work: Floats | None = None
    """As in `Demand`, for deferred work that has no calls."""
    staffed: Demand | None = None
    """The demand that the calls came with."""


def offers_of(
    plan: Plan,
    calls: Calls | Demand | None,
    aht: float | None,
    patience: float | None,
    goal: Goal | Callable[[Goal], Goal] | None,
    queue: Choice,
    queues: Sequence[Queue],
    note: Note,
) -> dict[str, Offer]:
    """By queue, or under "" for one pool. They have the same rows."""
    source = calls or plan.demand
    if source is None:
        raise InputError("there are no calls to play through the roster: give --demand FILE")
    if not isinstance(source, Calls | Demand):
        raise InputError(
            "the demand is by shift, and has no calls to play through the roster: give a "
            "table of calls with --demand FILE"
        )
    if isinstance(source, Demand):
        source = chosen_demand(source, queue)
    listed: dict[str, Queue] = {}
    if queues:
        from rosterkit.commands.queues import matched

        listed = matched(queues, source.queues, queue, note)
    parts = plan.demand.parts if isinstance(plan.demand, Demand) else {}
    planned = {queue_key(name): part.goal for name, part in parts.items()}

    offers = {}
    named: Mapping[str, Calls | Demand] = source.queues or {"": source}
    for name, part in named.items():
        row, staffed = listed.get(name), part if isinstance(part, Demand) else None
        times = (row and row.aht) or aht, (row and row.patience) or patience
        with _about(name):
            own = (staffed and staffed.goal) or planned.get(queue_key(name)) or Goal()
            own = goal(own) if callable(goal) else goal or own
            own = row.goal(own) if row else own
            if isinstance(part, Calls):
                offers[name] = Offer(part, own, *times)
            elif part.calls is not None:
                offers[name] = Offer(reopened(part.calls, *times), own, *times, staffed=part)
            else:
                offers[name] = _work_alone(part, own)
    return offers


def with_all_times(offers: Mapping[str, Offer], judged: Bools, note: Note) -> dict[str, Offer]:
    """With their blanks filled, and no calls or chats outside the `judged` rows."""
    filled, said = {}, dict[str, list[str]]()
    for name, offer in offers.items():
        calls, notes = offer.calls, list[str]()
        if offer.goal.deadline is None:
            calls = replace(calls, calls=calls.calls * judged)
        rows = judged | (offer.goal.deadline is not None)
        with _about(name):
            own = completed(calls.where(rows), offer.aht, offer.patience, offer.goal, notes.append)
        aht, patience = np.full((2, len(rows)), np.nan)
        aht[rows], patience[rows] = own.aht, own.patience
        filled[name] = offer._replace(calls=replace(calls, aht=aht, patience=patience))
        for text in notes:
            said.setdefault(text, []).append(name)
    for text, names in said.items():
        note(text if "" in offers else f"For {some(names)}: {text}")
    return filled


def _about(queue: str) -> AbstractContextManager[None]:
    return located(f"queue {quoted(queue)}") if queue else nullcontext()


def _work_alone(demand: Demand, goal: Goal) -> Offer:
    if goal.deadline is None:
        raise InputError("there are no calls to play through the roster: give --demand FILE")
    none, unknown = np.zeros(len(demand.starts)), np.full(len(demand.starts), np.nan)
    calls = Calls(demand.interval, demand.starts, none, unknown, unknown)
    work = demand.required.astype(np.float64) if demand.work is None else demand.work
    return Offer(calls, goal, None, None, work, demand)
