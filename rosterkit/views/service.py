"""Staffing in plain words and tables."""

from collections.abc import Sequence

import numpy as np

from rosterkit.formats.text import terminal_safe
from rosterkit.formats.write import deadline_text
from rosterkit.model.clock import moment_text
from rosterkit.model.demand import Demand
from rosterkit.model.goal import Goal
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan


def demand_summary(plan: Plan) -> list[str]:
    """A line for each queue, and one for several together."""
    demand = _staffed(plan)
    rows = f"{counted(len(demand.starts), 'interval')} of {demand.interval} minutes"
    if not demand.queues:
        return [_queue_summary(demand, f" in {rows}")]
    lines = [f"{name}: {_queue_summary(queue)}" for name, queue in demand.queues.items()]
    works = [queue.work for queue in demand.queues.values() if queue.work is not None]
    whole = f"{counted(len(lines), 'queue')} in {rows}."
    if len(works) < len(lines):
        whole += f" Required: {_required(demand)}."
    if works:
        whole += f" Deferred work: {_hours(demand, np.sum(works))}."
    return [*lines, whole]


def _queue_summary(demand: Demand, rows: str = "") -> str:
    calls, goal = demand.calls, demand.goal
    assert calls and goal
    head = f"{volume_text(calls.calls.sum())} {_noun(goal)}{rows}; {_aim(goal)}."
    if demand.work is not None:
        return f"{head} Work: {_hours(demand, demand.work.sum())}."
    if goal.over == "interval":
        return f"{head} Required: {_required(demand)}."
    return (
        f"{head} Required for the floor: {_required(demand)}. A roster adds what the target needs."
    )


def _aim(goal: Goal) -> str:
    if goal.deadline:
        terms = [f"{goal.concurrency} at once"] * (goal.concurrency > 1)
        terms += [f"shrinkage {100 * goal.shrinkage:g}%"] * bool(goal.shrinkage)
        terms += [f"occupancy {100 * goal.max_occupancy:g}%"] if goal.max_occupancy else []
        basis = f" ({', '.join(terms)})" if terms else ""
        return f"the deadline is {deadline_text(goal.deadline)} of opening time{basis}"
    target = target_text(goal.target, goal.within)
    if goal.over != "interval":
        target += f" over each {goal.over}, with a floor of {100 * goal.interval_target:.4g}%"
    basis = basis_text(goal.model, goal.definition, goal.shrinkage, goal.concurrency)
    return f"the target is {target} ({basis})"


def _required(demand: Demand) -> str:
    peak = demand.required.argmax()
    return (
        f"{_hours(demand, int(demand.required.sum()))}, and at most "
        f"{counted(demand.required[peak], 'agent')}, at {moment_text(demand.starts[peak])}"
    )


def _hours(demand: Demand, agents: float) -> str:
    return f"{volume_text(agents * demand.interval / 60)} agent-hours"


def lost_in_csv(plan: Plan) -> str:
    """What the plan knows and its table cannot say, if anything."""
    assert isinstance(plan.demand, Demand)
    parts, before = plan.demand.parts.values(), plan.demand.starts < plan.dates.start
    if any(part.goal and part.goal.over != "interval" for part in parts):
        lost = "only the floor, and a roster made from it may miss the target"
    elif any(part.work is not None and part.work[before].any() for part in parts):
        lost = "none of the work that arrives before the period and falls due in it"
    else:
        return ""
    return f"Warning: a CSV has {lost}. To roster, use the plan: -o demand.json."


def demand_table(plan: Plan) -> str:
    """One table after another, for several queues."""
    tables = []
    for name, demand in _staffed(plan).parts.items():
        assert demand.goal
        title = f"{terminal_safe(name)}: {_aim(demand.goal)}\n" if name else ""
        tables.append(title + _queue_table(demand))
    return "\n\n".join(tables)


def _queue_table(demand: Demand) -> str:
    calls, service, goal = demand.calls, demand.service, demand.goal
    assert calls and goal
    columns = {
        "Start": map(moment_text, demand.starts.tolist()),
        _noun(goal).title(): map(volume_text, calls.calls.tolist()),
        "AHT": map(seconds_text, calls.aht.tolist()),
    }
    if demand.work is not None:
        columns["Work (agents)"] = map("{:,.2f}".format, demand.work.tolist())
    if service is not None:
        required = "Required" if goal.over == "interval" else "Required (floor)"
        columns |= {
            "Agents": map("{:,}".format, service.agents.tolist()),
            required: map("{:,}".format, demand.required.tolist()),
            "Service": map(share_text, service.service_level.tolist()),
            "Wait": map(share_text, service.p_wait.tolist()),
            "Abandon": map(share_text, service.abandon.tolist()),
            "ASA": map(seconds_text, service.asa.tolist()),
            "Occupancy": map(share_text, service.occupancy.tolist()),
        }
    return figures_table(list(columns), list(zip(*columns.values(), strict=True)))


def _staffed(plan: Plan) -> Demand:
    assert isinstance(plan.demand, Demand)
    return plan.demand.where(plan.demand.inside(plan.dates))


def _noun(goal: Goal) -> str:
    return "items" if goal.deadline else contacts_word(goal.concurrency)


def target_text(target: float, within: float) -> str:
    return f"{100 * target:.10g}% in {within:g}s"


def contacts_word(concurrency: int) -> str:
    return "chats" if concurrency > 1 else "calls"


def basis_text(model: str, definition: str, shrinkage: float, concurrency: int) -> str:
    basis = "Erlang C" if model == "erlang-c" else f"Erlang A, {definition}"
    if concurrency > 1:
        basis += f", {concurrency} chats at once"
    return f"{basis}, shrinkage {100 * shrinkage:g}%" if shrinkage else basis


def share_text(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def seconds_text(seconds: float | None) -> str:
    return "-" if seconds is None or not np.isfinite(seconds) else f"{seconds:,.1f}s"


def volume_text(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def figures_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """These cells are all ASCII, and tabulate takes seconds over a year of intervals."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    line = "  ".join([f"{{:<{widths[0]}}}", *(f"{{:>{width}}}" for width in widths[1:])])
    rule = ["-" * width for width in widths]
    return "\n".join(line.format(*row) for row in (header, rule, *rows))
