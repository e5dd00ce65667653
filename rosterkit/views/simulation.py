"""Simulated service in plain words and tables."""

from collections.abc import Sequence
from datetime import date

from rosterkit.formats.text import terminal_safe
from rosterkit.formats.write import table_csv
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import SimulatedQueue, SimulatedService, Simulation
from rosterkit.views.days import kind_of
from rosterkit.views.service import (
    basis_text,
    contacts_word,
    figures_table,
    seconds_text,
    share_text,
    target_text,
    volume_text,
)

MOST_MISSES = 20
_MORE_RUNS = " More --runs give tighter limits."
_ROUTINGS = {
    "shared": "Shared routing: agents take whatever comes in any of their skills.",
    "dealt": "Dealt routing: agents stay on the queue that they are dealt to.",
}


def simulation_summary(plan: Plan) -> list[str]:
    found = _simulated(plan)
    runs = found["runs"]
    if "queues" not in found:
        return [_overall(found, runs), *_verdicts(found, runs)]
    lines = [_ROUTINGS[found["routing"]]]
    for queue in found["queues"]:
        lines.append(" ".join([f"{_name(queue)}:", _overall(queue, runs), *_verdicts(queue, runs)]))
    return lines


def simulation_table(plan: Plan) -> str:
    """The days and the period, then the worst intervals. The CSV has every interval."""
    found = _simulated(plan)
    if "queues" not in found:
        return _tables(found, plan)
    return "\n\n".join(
        f"{_name(queue)}: {_goal(queue)}\n{_tables(queue, plan)}" for queue in found["queues"]
    )


def simulation_csv(plan: Plan) -> bytes:
    found = _simulated(plan)
    if "queues" not in found:
        return table_csv(
            list(found["intervals"][0]), (list(r.values()) for r in found["intervals"])
        )
    rows: list[dict[str, object]] = [
        {"start": row["start"], "queue": queue["queue"]} | dict(row)
        for moment in zip(*(queue["intervals"] for queue in found["queues"]), strict=True)
        for queue, row in zip(found["queues"], moment, strict=True)
    ]
    header = list(dict.fromkeys(key for row in rows[: len(found["queues"])] for key in row))
    return table_csv(header, ([row.get(key) for key in header] for row in rows))


def _simulated(plan: Plan) -> Simulation:
    assert plan.simulation is not None
    return plan.simulation


def _name(queue: SimulatedQueue) -> str:
    return terminal_safe(queue["queue"])


def _goal(queue: SimulatedQueue) -> str:
    if "deadline" in queue:
        return f"{100 * queue['target']:.10g}% within {queue['deadline'] / 3600:.4g}h"
    target = target_text(queue["target"], queue["within"])
    if "over" in queue:
        target += f" over each {queue['over']}, with a floor of {100 * queue['floor']:.10g}%"
    return target


def _overall(queue: SimulatedQueue, runs: int) -> str:
    whole = queue["period"]
    level = f"{_level(whole)} over {counted(runs, 'run')}"
    if "deadline" in queue:
        return (
            f"Done by its deadline: {level}; the target is {_goal(queue)}. "
            f"Backlog at the end: {whole['backlog_hours']:,.1f} agent-hours."
        )
    basis = basis_text(
        queue["model"], queue["definition"], queue["shrinkage"], queue.get("concurrency", 1)
    )
    predicted = whole["predicted_service_level"]
    formula = f"the formula predicts {share_text(predicted)} and "
    return (
        f"Service level {level}; {'' if predicted is None and 'queue' in queue else formula}"
        f"the target is {_goal(queue)} ({basis}). "
        f"Abandoned: {share_text(whole['abandon'])}. "
        f"Mean speed of answer: {seconds_text(whole['asa'])}."
    )


def _verdicts(queue: SimulatedQueue, runs: int) -> list[str]:
    if runs == 1:
        return []
    if "deadline" in queue:
        return _judged("target", "day", [day for day in queue["days"] if day["due_hours"]])
    busy = [row for row in queue["intervals"] if row["calls"]]
    if "over" not in queue:
        days = f"on {len(_missed(queue['days'])):,} of {counted(len(queue['days']), 'day')} and "
        return _judged("target", "interval", busy, days)
    spans = [row for row in queue.get("weeks", queue["days"]) if row["calls"]]
    lines = _judged("target", queue["over"], spans)
    floor = _judged("floor", "interval", busy)
    if floor[-1].endswith(_MORE_RUNS):
        lines[-1] = lines[-1].removesuffix(_MORE_RUNS)
    return lines + floor


def _judged(aim: str, span: str, rows: Sequence[SimulatedService], also: str = "") -> list[str]:
    lines, word = [], "on" if span == "day" else "in"
    if missed := _missed(rows):
        worst = {"interval": "at", "day": "on", "week": "from"}[span]
        lines.append(
            f"The {aim} is missed {also}{word} {len(missed):,} of {counted(len(rows), span)}, "
            f"worst {worst} {missed[0]['start']} ({share_text(missed[0]['service_level'])})."
        )
    if unclear := sum(row["verdict"] == "unclear" for row in rows):
        lines.append(f"Too close to the {aim} to tell: {counted(unclear, span)}.{_MORE_RUNS}")
    return lines or [f"The {aim} is met {word} every {span}."]


def _tables(queue: SimulatedQueue, plan: Plan) -> str:
    named = [
        *((_day(date.fromisoformat(day["start"]), plan), day) for day in queue["days"]),
        *((f"Week from {week['start']}", week) for week in queue.get("weeks", ())),
        ("Period", queue["period"]),
    ]
    parts = [_rows("Day", named, queue, "Floor, target" if "weeks" in queue else "Target")]
    if missed := _missed(queue["intervals"]):
        aim = "floor" if "over" in queue else "target"
        worst = sorted(missed[:MOST_MISSES], key=lambda row: row["start"])
        title = f"Intervals that miss the {aim}"
        if len(worst) < len(missed):
            title += f": the worst {len(worst)} of {len(missed):,} (--format csv has them all)"
        table = _rows("Start", [(row["start"], row) for row in worst], queue, aim.title())
        parts.append(f"{title}\n{table}")
    return "\n\n".join(parts)


def _rows(
    first: str, named: Sequence[tuple[str, SimulatedService]], queue: SimulatedQueue, aim: str
) -> str:
    cells = [
        {first: name, **_cells(row, queue), aim: row["verdict"].replace("missed", "MISSED")}
        for name, row in named
    ]
    return figures_table(list(cells[0]), [list(row.values()) for row in cells])


def _cells(row: SimulatedService, queue: SimulatedQueue) -> dict[str, str]:
    if "deadline" in queue:
        return {
            "Arrived": f"{row['arrived_hours']:,.1f}h",
            "Due": f"{row['due_hours']:,.1f}h",
            "In time (95% limits)": _level(row),
            "Backlog": f"{row['backlog_hours']:,.1f}h",
        }
    return {
        contacts_word(queue.get("concurrency", 1)).title(): volume_text(row["calls"]),
        "Agents": f"{row['agents']:,.1f}",
        "Service (95% limits)": _level(row),
        "Formula": share_text(row["predicted_service_level"]),
        "Abandon": share_text(row["abandon"]),
        "ASA": seconds_text(row["asa"]),
    }


def _day(day: date, plan: Plan) -> str:
    kind = kind_of(day, plan)
    return f"{day:%a} {day}" + ("" if kind in ("", "weekend") else f" {kind}")


def _missed(rows: Sequence[SimulatedService]) -> list[SimulatedService]:
    """The worst first."""
    missed = (row for row in rows if row["verdict"] == "missed")
    return sorted(missed, key=lambda row: row["service_level"] or 0)


def _level(row: SimulatedService) -> str:
    low, high = row["service_level_low"], row["service_level_high"]
    limits = "" if low is None or high is None else f" ({100 * low:.1f}-{100 * high:.1f})"
    return share_text(row["service_level"]) + limits
