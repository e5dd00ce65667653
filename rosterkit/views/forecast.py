"""Forecasts, backtests and the headcount by month, in plain words and tables."""

from collections.abc import Iterator, Sequence
from datetime import date

from rosterkit.formats.text import terminal_safe
from rosterkit.formats.write import table_csv
from rosterkit.model.forecast import BacktestRow, QueueForecast
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.views.days import label_of

Rows = tuple[list[str], list[list[str]]]
"""A header, and the cells under it."""
_TEXT_COLUMNS = ("Queue", "Day", "Dates", "Month", "Holiday")


def queues_of(plan: Plan) -> list[QueueForecast]:
    assert plan.forecast is not None
    return plan.forecast["queues"]


def total_calls(queue: QueueForecast) -> float:
    return sum(day["calls"] for day in queue["days"])


def forecast_summary(plan: Plan) -> Iterator[str]:
    for queue in queues_of(plan):
        outcome = (
            f"{total_calls(queue):,.0f} calls from {plan.dates}; a day is typically out by "
            f"{queue['error']:.0%}."
        )
        for line in (outcome, *queue["explanation"]):
            yield line if queue["queue"] is None else f"{queue['queue']}: {line}"
    if plan.holidays is None:
        yield "Public holidays are taken for ordinary days: give --holidays, as in --holidays US."


def forecast_csv(plan: Plan) -> bytes:
    """The rows inside the period."""
    queues, last = queues_of(plan), str(plan.dates.last)
    header = ["start", "queue", "calls", "aht", "low", "high"]
    wanted = {"queue": queues[0]["queue"] is not None, "aht": any("aht" in q for q in queues)}
    kept = [n for n, name in enumerate(header) if wanted.get(name, True)]

    def rows(queue: QueueForecast) -> Iterator[tuple[object, ...]]:
        count = len(queue["start"])
        names, times = [queue["queue"]] * count, queue.get("aht", [None] * count)
        columns = (queue["start"], names, queue["calls"], times, queue["low"], queue["high"])
        return zip(*(columns[n] for n in kept), strict=True)

    inside = (row for queue in queues for row in rows(queue) if str(row[0])[:10] <= last)
    return table_csv([header[n] for n in kept], inside)


def day_rows(plan: Plan, queue: QueueForecast) -> Rows:
    rows = []
    for day in queue["days"]:
        on = date.fromisoformat(day["date"])
        figures = (f"{calls:,.0f}" for calls in (day["calls"], day["low"], day["high"]))
        rows.append([f"{on:%a} {on}", *figures, label_of(on, plan)])
    return _filled(["Day", "Calls", "Low", "High", "Holiday"], rows)


def forecast_table(plan: Plan) -> str:
    """Each day with its limits. The CSV has every interval."""
    return "\n\n".join(
        (f"{terminal_safe(queue['queue'])}\n" if queue["queue"] else "")
        + _table(*day_rows(plan, queue))
        for queue in queues_of(plan)
    )


def _trials(plan: Plan) -> list[BacktestRow]:
    assert plan.backtest is not None
    return plan.backtest


def _share(share: float | None) -> str:
    return "" if share is None else f"{share:.1%}"


def backtest_summary(plan: Plan) -> Iterator[str]:
    for queue in dict.fromkeys(row["queue"] for row in _trials(plan)):
        rows = [row for row in _trials(plan) if row["queue"] == queue]
        figures = [(r["wape"], r["wape_8_week_mean"], r["poisson_floor"]) for r in rows]
        ours, plain, floor = (sum(column) / len(rows) for column in zip(*figures, strict=True))
        held = [row["coverage"] for row in rows if row["coverage"] is not None]
        yield (
            ("" if queue is None else f"{queue}: ")
            + f"Over {counted(len(rows), 'trial')}, the intervals were out by {ours:.1%} of their "
            f"calls (WAPE). The 8-week mean was out by {plain:.1%}, and chance alone leaves "
            f"{floor:.1%}."
            + (f" The 80% limits held {sum(held) / len(held):.0%} of busy ones." if held else "")
        )


def backtest_rows(plan: Plan) -> Rows:
    header = ["Queue", "Dates", "Calls", "Forecast", "WAPE", "8-week mean", "Floor", "In limits"]
    rows = [
        [
            row["queue"] or "",
            f"{row['first']} to {row['last']}",
            f"{row['calls']:,.0f}",
            f"{row['forecast']:,.0f}",
            *map(_share, (row["wape"], row["wape_8_week_mean"], row["poisson_floor"])),
            *map(_share, (row["coverage"], row["aht_error"], row["aht_error_8_week_mean"])),
        ]
        for row in _trials(plan)
    ]
    return _filled([*header, "AHT error", "8-week AHT"], rows)


def backtest_table(plan: Plan) -> str:
    return _table(*backtest_rows(plan))


def backtest_csv(plan: Plan) -> bytes:
    trials = _trials(plan)
    keys = [key for key in trials[0] if key != "queue" or trials[0]["queue"] is not None]
    header = [{"first": "from", "last": "to"}.get(key, key) for key in keys]
    return table_csv(header, ([dict(row)[key] for key in keys] for row in trials))


def months_summary(plan: Plan) -> str:
    assert plan.months is not None
    least, most = (pick(plan.months, key=lambda row: row["agents"]) for pick in (min, max))
    if least["agents"] == most["agents"]:
        return f"No roster has fewer than {counted(most['agents'], 'agent')} in any month."
    return (
        f"The least headcount runs from {least['agents']:,} in {least['month']} "
        f"to {most['agents']:,} in {most['month']}."
    )


def months_table(plan: Plan) -> str:
    rows = [[row["month"], f"{row['agents']:,}", f"{row['fte']:,.1f}"] for row in plan.months or ()]
    return _table(["Month", "Agents", "FTE"], rows)


def months_csv(plan: Plan) -> bytes:
    rows = ((row["month"], row["agents"], row["fte"]) for row in plan.months or ())
    return table_csv(("month", "agents", "fte"), rows)


def _filled(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Rows:
    """Without the columns that are blank throughout."""
    kept = [n for n in range(len(header)) if any(row[n] for row in rows)]
    return [header[n] for n in kept], [[row[n] for n in kept] for row in rows]


def is_text(heading: str) -> bool:
    return heading in _TEXT_COLUMNS


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    from tabulate import tabulate

    aligned = ["left" if is_text(heading) else "right" for heading in header]
    cells = [list(map(terminal_safe, row)) for row in rows]
    return str(tabulate(cells, header, disable_numparse=True, colalign=aligned))
