"""A forecast as one HTML file: history, forecast and limits by day, and then by interval."""

import math
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import groupby

from rosterkit.model.clock import DAY
from rosterkit.model.forecast import QueueForecast
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.views import forecast as words
from rosterkit.views.days import kind_of, label_of
from rosterkit.views.document import document, escaped, figures

WIDTH, HEIGHT, LEFT, BELOW = 1200, 300, 56, 22
MOST_DAYS_DRAWN = 62
"""By interval. The table and the CSV have the rest."""
Point = tuple[float, float]


def forecast_page(plan: Plan) -> str:
    if plan.backtest:
        summary = _sentences(words.backtest_summary(plan))
        return document("Backtest", "", {"Errors": summary + _table(*words.backtest_rows(plan))})
    queues = words.queues_of(plan)
    if queues[0]["queue"] is None:
        return document(f"Forecast, {plan.dates}", _headlines(queues[0]), _parts(plan, queues[0]))
    sections = {
        str(queue["queue"]): _headlines(queue)
        + "".join(f"<h3>{name}</h3>{part}" for name, part in _parts(plan, queue).items())
        for queue in queues
    }
    return document(f"Forecast, {plan.dates}", "", sections)


def _headlines(queue: QueueForecast) -> str:
    peak = max(queue["days"], key=lambda day: day["calls"])
    return figures(
        [
            ("Calls", f"{words.total_calls(queue):,.0f}", "in the period"),
            ("Busiest day", f"{peak['calls']:,.0f}", peak["date"]),
            ("Error", f"{queue['error']:.0%}", "of a day's calls, typically"),
        ]
    )


def _parts(plan: Plan, queue: QueueForecast) -> dict[str, str]:
    return {
        "Calls by day": _daily(plan, queue),
        "Reasons": _sentences(queue["explanation"]),
        "Intervals": _intervals(plan, queue),
        "Days": _table(*words.day_rows(plan, queue)),
    }


def _sentences(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escaped(line)}' for line in lines)}</ul>"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    kinds = ["" if words.is_text(heading) else " class=number" for heading in header]

    def line(tag: str, cells: Sequence[str]) -> str:
        pairs = zip(kinds, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{kind}>{escaped(cell)}" for kind, cell in pairs)

    body = "\n".join(line("td", row) for row in rows)
    return (
        f"<div class=scroll tabindex=0><table class=rules><thead>{line('th', header)}"
        f"<tbody>{body}</table></div>"
    )


def _path(points: Sequence[Point]) -> str:
    """A lone point shows as a dot, since lines have round ends."""
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points) + "h0"


def _limits_and_line(middle: Sequence[Point], low: Sequence[Point], high: Sequence[Point]) -> str:
    return (
        f'<path class="limits" d="{_path([*high, *reversed(low)])}Z"/>'
        f'<path class="forecast" d="{_path(middle)}"/>'
    )


def _ticks(most: float) -> list[int]:
    """Round numbers from 0 to at least this."""
    unit = 10 ** max(0, math.floor(math.log10(max(most, 1) / 5)))
    step = next(unit * n for n in (1, 2, 5, 10) if 6 * unit * n >= most)
    return list(range(0, math.ceil(max(most, 1)) + step, step))


def _daily(plan: Plan, queue: QueueForecast) -> str:
    past, future = queue["history"], queue["days"]
    shown = Period(date.fromisoformat((past + future)[0]["date"]), plan.dates.last)
    # An ignored spike may run off the top, so that it does not flatten the rest.
    sound = [day["calls"] for day in past if not day["ignored"]]
    ticks = _ticks(max(*sound, *(day["high"] for day in future), 1))
    step = (WIDTH - LEFT) / len(shown)

    def x(day: date) -> float:
        return LEFT + step * ((day - shown.first).days + 0.5)

    def at(day: str, calls: float) -> Point:
        return x(date.fromisoformat(day)), HEIGHT * (1 - min(calls / ticks[-1], 1))

    parts = []
    for day in shown.dates:
        if label := label_of(day, plan):
            kind = kind_of(day, plan)
            parts.append(
                f'<rect class="{kind}" x="{x(day) - step / 2:.1f}" width="{step:.1f}" '
                f'height="{HEIGHT}"><title>{day}: {escaped(label)}</title></rect>'
            )
    for tick in ticks:
        y = HEIGHT * (1 - tick / ticks[-1])
        parts.append(
            f'<path class="rule" d="M{LEFT} {y:.1f}H{WIDTH}"/>'
            f'<text x="{LEFT - 6}" y="{y + 4:.1f}" text-anchor="end">{tick:,}</text>'
        )
    marks = [day for day in shown.dates if (day.day == 1 if len(shown) > 70 else not day.weekday())]
    for day in marks[:: math.ceil(len(marks) / 13) or 1]:
        if x(day) < WIDTH - 70:
            parts.append(
                f'<path class="rule" d="M{x(day):.1f} 0V{HEIGHT + 6}"/>'
                f'<text x="{x(day) + 3:.1f}" y="{HEIGHT + 16}">{day}</text>'
            )
    # The line breaks where dates are missing.
    for _, run in groupby(
        enumerate(past), lambda pair: date.fromisoformat(pair[1]["date"]) - timedelta(pair[0])
    ):
        parts.append(
            f'<path class="past" d="{_path([at(d["date"], d["calls"]) for _, d in run])}"/>'
        )
    for spoilt in (day for day in past if day["ignored"]):
        across, down = at(spoilt["date"], spoilt["calls"])
        parts.append(
            f'<circle class="ignored" cx="{across:.1f}" cy="{down:.1f}" r="4"><title>'
            f"{spoilt['date']}: {spoilt['calls']:,.0f} calls, ignored</title></circle>"
        )
    parts.append(
        _limits_and_line(
            [at(day["date"], day["calls"]) for day in future],
            [at(day["date"], day["low"]) for day in future],
            [at(day["date"], day["high"]) for day in future],
        )
    )
    chart = "".join(parts)
    names = {"past": "history", "forecast": "forecast", "limits": "80% limits"}
    names |= {"holiday": "holiday", "make-up": "make-up working day"}
    names |= {"ignored": "ignored, in whole or in part"}
    key = "".join(
        f"<span><i class={kind}></i>{name}</span>"
        for kind, name in names.items()
        if f'class="{kind}"' in chart
    )
    return (
        f'<p class=key>{key}</p><div class=scroll tabindex=0><svg class="plot" role="img" '
        f'viewBox="0 -8 {WIDTH} {HEIGHT + BELOW + 8}" aria-label="Calls by day, {shown}">'
        f"{chart}</svg></div>"
    )


def _intervals(plan: Plan, queue: QueueForecast) -> str:
    assert plan.forecast is not None
    interval, dates = plan.forecast["interval_minutes"], plan.dates.dates[:MOST_DAYS_DRAWN]
    minutes = [int(start[11:13]) * 60 + int(start[14:]) for start in queue["start"]]
    rows = {
        day: list(group)
        for day, group in groupby(range(len(minutes)), lambda row: queue["start"][row][:10])
    }
    drawn = [row for day in dates for row in rows.get(str(day), ())]
    busy = [minutes[row] for row in drawn if queue["calls"][row]] or [0, DAY - interval]
    opens, closes = min(busy), max(busy) + interval
    top = max([1, *(queue["high"][row] for row in drawn)])

    def steps(column: Sequence[float], day: date) -> list[Point]:
        values = {minutes[row]: column[row] for row in rows.get(str(day), ())}
        return [
            (160 * (edge - opens) / (closes - opens), 64 * (1 - values.get(start, 0) / top))
            for start in range(opens, closes, interval)
            for edge in (start, start + interval)
        ]

    ends = [f"{minute // 60:02d}:{minute % 60:02d}" for minute in (opens, closes)]
    charts = []
    for day, total in zip(dates, queue["days"], strict=False):
        label = label_of(day, plan)
        kind = kind_of(day, plan)
        lines = _limits_and_line(
            *(steps(c, day) for c in (queue["calls"], queue["low"], queue["high"]))
        )
        charts.append(
            f'<figure class="{kind}" style="--day:{(day - plan.rules.week_of(day)).days + 1}">'
            f"<figcaption><b>{day:%a %m-%d}</b> <span>{total['calls']:,.0f} calls</span>"
            f"{label and f'<em>{escaped(label)}</em>'}</figcaption>"
            f'<svg viewBox="0 -2 160 78" role="img" aria-label="Calls on {day}">{lines}'
            f'<text y="75">{ends[0]}</text><text x="160" y="75" text-anchor="end">{ends[1]}</text>'
            "</svg></figure>"
        )
    more = f" These are the first {len(dates)} days." if len(dates) < len(plan.dates) else ""
    return (
        f"<p class=key>Every chart runs from 0 to {top:,.0f} calls in {interval} minutes.{more}</p>"
        f"<div class=days>{''.join(charts)}</div>"
    )
