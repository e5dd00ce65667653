"""Staffing and simulated service in plain words and tables."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from rosterkit.formats.write import table_csv
from rosterkit.model.clock import moment_text
from rosterkit.model.demand import Calls, Demand, Service
from rosterkit.model.goal import Goal
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import SimulatedService, Simulation
from rosterkit.views.days import kind_of

MOST_MISSES = 20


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


def simulation_summary(plan: Plan) -> list[str]:
    found = _simulated(plan)
    whole = found["period"]
    level = _limited(
        whole["service_level"], whole["service_level_low"], whole["service_level_high"]
    )
    basis = _basis(
        found["model"], found["definition"], found["shrinkage"], found.get("concurrency", 1)
    )
    lines = [
        f"Service level {level} over {counted(found['runs'], 'run')}; the formula predicts "
        f"{_share(whole['predicted_service_level'])} and the target is "
        f"{_target(found['target'], found['within'])} ({basis}). "
        f"Abandoned: {_share(whole['abandon'])}. Mean speed of answer: {_seconds(whole['asa'])}."
    ]
    if found["runs"] == 1:
        return lines
    busy = [row for row in found["intervals"] if row["calls"]]
    if missed := _missed(busy):
        lines.append(
            f"The target is missed on {len(_missed(found['days'])):,} of "
            f"{counted(len(found['days']), 'day')} and in {len(missed):,} of "
            f"{counted(len(busy), 'interval')}, worst at {missed[0]['start']} "
            f"({_share(missed[0]['service_level'])})."
        )
    unclear = sum(row["verdict"] == "unclear" for row in busy)
    if unclear:
        lines.append(
            f"Too close to the target to tell: {counted(unclear, 'interval')}. "
            "More --runs give tighter limits."
        )
    elif not missed:
        lines.append("The target is met in every interval.")
    return lines


def simulation_table(plan: Plan) -> str:
    """The days and the period, then the worst intervals. The CSV has every interval."""
    found = _simulated(plan)
    rows = [(_day(date.fromisoformat(day["start"]), plan), *_cells(day)) for day in found["days"]]
    contacts = _contacts(found.get("concurrency", 1)).title()
    header = (contacts, "Agents", "Service (95% limits)", "Formula", "Abandon", "ASA", "Target")
    parts = [_table(("Day", *header), [*rows, ("Period", *_cells(found["period"]))])]
    if missed := _missed(found["intervals"]):
        worst = sorted(missed[:MOST_MISSES], key=lambda row: row["start"])
        title = "Intervals that miss the target"
        if len(worst) < len(missed):
            title += f": the worst {len(worst)} of {len(missed):,} (--format csv has them all)"
        table = _table(("Start", *header), [(row["start"], *_cells(row)) for row in worst])
        parts.append(f"{title}\n{table}")
    return "\n\n".join(parts)


def simulation_csv(plan: Plan) -> bytes:
    rows = _simulated(plan)["intervals"]
    return table_csv(list(rows[0]), (list(row.values()) for row in rows))


def _day(day: date, plan: Plan) -> str:
    kind = kind_of(day, plan)
    return f"{day:%a} {day}" + ("" if kind in ("", "weekend") else f" {kind}")


def _staffed(plan: Plan) -> tuple[Demand, Calls, Service, Goal]:
    assert isinstance(plan.demand, Demand)
    demand = plan.demand.where(plan.demand.inside(plan.dates))
    assert demand.calls and demand.service and demand.goal
    return demand, demand.calls, demand.service, demand.goal


def _simulated(plan: Plan) -> Simulation:
    assert plan.simulation is not None
    return plan.simulation


def _missed(rows: Sequence[SimulatedService]) -> list[SimulatedService]:
    """The worst first."""
    missed = (row for row in rows if row["verdict"] == "missed")
    return sorted(missed, key=lambda row: row["service_level"] or 0)


def _cells(row: SimulatedService) -> tuple[str, ...]:
    return (
        _volume(row["calls"]),
        f"{row['agents']:,.1f}",
        _limited(row["service_level"], row["service_level_low"], row["service_level_high"]),
        _share(row["predicted_service_level"]),
        _share(row["abandon"]),
        _seconds(row["asa"]),
        row["verdict"].replace("missed", "MISSED"),
    )


def _target(target: float, within: float) -> str:
    return f"{100 * target:.10g}% in {within:g}s"


def _contacts(concurrency: int) -> str:
    return "chats" if concurrency > 1 else "calls"


def _basis(model: str, definition: str, shrinkage: float, concurrency: int) -> str:
    basis = "Erlang C" if model == "erlang-c" else f"Erlang A, {definition}"
    if concurrency > 1:
        basis += f", {concurrency} chats at once"
    return f"{basis}, shrinkage {100 * shrinkage:g}%" if shrinkage else basis


def _limited(share: float | None, low: float | None, high: float | None) -> str:
    limits = "" if low is None or high is None else f" ({100 * low:.1f}-{100 * high:.1f})"
    return _share(share) + limits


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
