"""Simulated service in plain words and tables."""

from collections.abc import Sequence
from datetime import date

from rosterkit.formats.write import table_csv
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import SimulatedService, Simulation
from rosterkit.views.days import kind_of
from rosterkit.views.service import _basis, _contacts, _seconds, _share, _table, _target, _volume

MOST_MISSES = 20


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


def _limited(share: float | None, low: float | None, high: float | None) -> str:
    limits = "" if low is None or high is None else f" ({100 * low:.1f}-{100 * high:.1f})"
    return _share(share) + limits
