"""What the table of `--queues` says of the queues of some calls or demand."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from rosterkit.commands.names import known_queue
from rosterkit.formats.source import located
from rosterkit.formats.tables.queues import Choice, names_some, queue_key, sole_queue, wants_each
from rosterkit.formats.text import quoted, some
from rosterkit.model.demand import AnyDemand, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.goal import Goal
from rosterkit.model.notes import Note
from rosterkit.model.queues import Queue
from rosterkit.queueing.times import arriving_work


def matched(
    queues: Sequence[Queue], names: Collection[str], choice: Choice, note: Note
) -> dict[str, Queue]:
    """The row of each of these queues that has one. With no `names`, the one pool is called "".

    `choice` is --queue. Where it picked among the queues, the rows of the others are passed over.
    """
    if len({queue_key(queue.name) for queue in queues}) < len(queues):
        raise InputError("a queue is listed twice in --queues: give each once")
    if choice and (names_some(choice) or not wants_each(choice)):
        keys = {queue_key(name): name for name in names} or {sole_queue(choice): ""}
        found = {keys[key]: queue for queue in queues if (key := queue_key(queue.name)) in keys}
        if unused := [queue.name for queue in queues if queue not in found.values()]:
            note(f"With this --queue, what --queues says of {some(unused)} is not used.")
        return found
    if queues and not names:
        raise InputError(
            f"--queues names {quoted(queues[0].name)}, but the input has no queues: give a table "
            "with a queue column (--column queue=HEADER names it), or a plan from staff --queues"
        )
    return {known_queue(queue.name, names, "--queues names"): queue for queue in queues}


def with_deadlines(
    demand: AnyDemand, queues: Sequence[Queue], choice: Choice, note: Note
) -> AnyDemand:
    """The rest of a queue's row is for `staff`, since a demand already says who is required."""
    if not queues:
        return demand
    if not isinstance(demand, Demand):
        raise InputError("demand by shift has no queues: leave out --queues")
    parts, unheeded = dict(demand.parts), []
    for name, queue in matched(queues, demand.queues, choice, note).items():
        with located(f"queue {quoted(queue.name)}"):
            if queue.deadline is not None:
                parts[name] = _deferred(parts[name], queue.deadline or None)
        if not _is_staffed_for(parts[name], queue):
            unheeded.append(queue.name)
    if unheeded:
        note(
            f"The demand says who is required, so for {some(unheeded)} --queues can set only a "
            "deadline. For the other columns, give it to staff."
        )
    return Demand.of_queues(parts) if demand.queues else parts[""]


def _is_staffed_for(demand: Demand, queue: Queue) -> bool:
    if demand.calls is None or demand.goal is None:
        return queue == Queue(queue.name, deadline=queue.deadline)
    times = (queue.aht, demand.calls.aht), (queue.patience, demand.calls.patience)
    shown = all(own is None or demand.work is not None or own in column for own, column in times)
    try:
        return shown and queue.goal(demand.goal) == demand.goal
    except InputError:
        return False


def _deferred(demand: Demand, deadline: float | None) -> Demand:
    goal = (demand.goal or Goal()).changed(deadline=deadline)
    if deadline is None:
        if demand.work is not None:
            raise InputError("it is deferred work: to lift its deadline, give --queues to staff")
        return demand
    if demand.work is not None:
        return replace(demand, goal=goal)
    goal, calls = replace(goal, over="interval", floor=None), demand.calls
    # Agents who were staffed to answer at once are more than the work.
    work = demand.required.astype(np.float64) if calls is None else arriving_work(calls, goal)
    return replace(demand, required=demand.required * 0, goal=goal, service=None, work=work)
