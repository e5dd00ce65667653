"""Staffing in plain words and tables."""

from collections.abc import Sequence

import numpy as np

from rosterkit.model.clock import moment_text
from rosterkit.model.demand import Calls, Demand, Service
from rosterkit.model.goal import Goal
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan


def demand_summary(plan: Plan) -> str:
    demand, calls, _, goal = _staffed(plan)
    peak = demand.required.argmax()
    hours = demand.required.sum() * demand.interval / 60
    return (
        f"{_volume(calls.calls.sum())} {_contacts(goal.concurrency)} in "
        f"{counted(len(demand.starts), 'interval')} of {demand.interval} minutes; "
        f"the target is {_target(goal.target, goal.within)} "
        f"({_basis(goal.model, goal.definition, goal.shrinkage, goal.concurrency)}). "
        f"Required: {_volume(hours)} agent-hours, and at most "
        f"{counted(demand.required[peak], 'agent')}, at {moment_text(demand.starts[peak])}."
    )


def demand_table(plan: Plan) -> str:
    demand, calls, service, goal = _staffed(plan)
    columns = {
        "Start": map(moment_text, demand.starts.tolist()),
        _contacts(goal.concurrency).title(): map(_volume, calls.calls.tolist()),
        "AHT": map(_seconds, calls.aht.tolist()),
        "Agents": map("{:,}".format, service.agents.tolist()),
        "Required": map("{:,}".format, demand.required.tolist()),
        "Service": map(_share, service.service_level.tolist()),
        "Wait": map(_share, service.p_wait.tolist()),
        "Abandon": map(_share, service.abandon.tolist()),
        "ASA": map(_seconds, service.asa.tolist()),
        "Occupancy": map(_share, service.occupancy.tolist()),
    }
    return _table(list(columns), list(zip(*columns.values(), strict=True)))


def _staffed(plan: Plan) -> tuple[Demand, Calls, Service, Goal]:
    assert isinstance(plan.demand, Demand)
    demand = plan.demand.where(plan.demand.inside(plan.dates))
    assert demand.calls and demand.service and demand.goal
    return demand, demand.calls, demand.service, demand.goal


def _target(target: float, within: float) -> str:
    return f"{100 * target:.10g}% in {within:g}s"


def _contacts(concurrency: int) -> str:
    return "chats" if concurrency > 1 else "calls"


def _basis(model: str, definition: str, shrinkage: float, concurrency: int) -> str:
    basis = "Erlang C" if model == "erlang-c" else f"Erlang A, {definition}"
    if concurrency > 1:
        basis += f", {concurrency} chats at once"
    return f"{basis}, shrinkage {100 * shrinkage:g}%" if shrinkage else basis


def _share(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def _seconds(seconds: float | None) -> str:
    return "-" if seconds is None or not np.isfinite(seconds) else f"{seconds:,.1f}s"


def _volume(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """These cells are all ASCII, and tabulate takes seconds over a year of intervals."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    line = "  ".join([f"{{:<{widths[0]}}}", *(f"{{:>{width}}}" for width in widths[1:])])
    rule = ["-" * width for width in widths]
    return "\n".join(line.format(*row) for row in (header, rule, *rows))
