"""A forecast's reasons, in a few sentences."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from rosterkit.forecasting.holidays import HolidayEffect
from rosterkit.forecasting.predict import Model
from rosterkit.forecasting.volume import YEAR
from rosterkit.model.arrays import Bools
from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.notes import counted
from rosterkit.model.period import Period

_TREND_DAYS = 91
_FLAT = 0.005
"""A month's change that is not worth telling."""
_SHORT_DAYS = 42
_MOST_NAMED = 4
_FINDINGS = {
    "missing": "{} with no rows",
    "gap": "absent rows on {}",
    "outage": "outages on {}",
    "spike": "spikes on {}",
    "freak": "{} far from the rest",
    "excluded": "{} excluded",
}


def explanation(model: Model, period: Period, has_totals: bool) -> list[str]:
    parts = (_level(model), _holidays(model, period), _ignored(model), _absent(model))
    return [
        text
        for text in (*parts, _today(model, period), *_cautions(model, period, has_totals))
        if text
    ]


def ignored_days(model: Model) -> dict[str, Bools]:
    """By the reason. A day may be ignored only in part."""
    freaks = np.isin(np.arange(len(model.history.totals)), model.volume.freaks)
    found = model.history.findings | {"freak": freaks}
    return {reason: found[reason] for reason in _FINDINGS}


def _change(ratio: float) -> str:
    return f"{ratio - 1:+.0%}".replace("-0%", "+0%")


def _level(model: Model) -> str:
    volume, days = model.volume, len(model.history.totals)
    span = min(days, _TREND_DAYS)
    monthly = np.expm1(
        np.polyfit(np.arange(span), volume.drift[days - span : days], 1)[0] * YEAR / 12
    )
    trend = "steady"
    if abs(monthly) >= _FLAT:
        trend = f"{'rising' if monthly > 0 else 'falling'} {abs(monthly):.1%} a month"
    steps = [
        f"{_change(size)} on {model.calendar.dates[day]}" for day, size in volume.steps.items()
    ]
    return (
        f"Level: {volume.level:,.0f} calls in an ordinary week. Trend: {trend} over the last "
        f"{round(span / 7)} weeks." + (f" Lasting steps: {', '.join(steps)}." if steps else "")
    )


def _basis(effect: HolidayEffect) -> str:
    if effect.same:
        return "as before"
    return "as on other holidays" if effect.others else "a guess"


def _holidays(model: Model, period: Period) -> str:
    calendar = model.calendar
    occasions: dict[str, list[int]] = {}
    for day in model.holidays:
        if calendar.dates[day] in period:
            occasions.setdefault(calendar.occasion[day], []).append(day)
    parts = []
    for name, days in occasions.items():
        effects = [model.holidays[day] for day in days]
        ratios = [effect.ratio for effect in effects]
        ratio = float(np.average(ratios, weights=model.volume.ordinary[days]))
        when = _dates([calendar.dates[day] for day in days])
        parts.append(
            f"{name} ({when}) {_change(ratio) if ratio else 'closed'}, {_basis(effects[0])}"
        )
    sentences = [f"Holidays: {'; '.join(parts)}."] if parts else []
    if make_up := [
        calendar.dates[n] for n in np.flatnonzero(calendar.make_up) if calendar.dates[n] in period
    ]:
        sentences.append(f"Make-up working days, forecast as weekdays: {_dates(make_up)}.")
    return " ".join(sentences)


def _ignored(model: Model) -> str:
    parts = [
        f"{_FINDINGS[reason].format(counted(int(days.sum()), 'day'))} ({_marked(model, days)})"
        for reason, days in ignored_days(model).items()
        if days.any()
    ]
    return f"Ignored: {'; '.join(parts)}." if parts else ""


def _absent(model: Model) -> str:
    history, sentences = model.history, []
    if history.omits_quiet_hours:
        sentences.append("Took absent rows at quiet hours for no calls.")
    elif history.omits_closed_hours:
        sentences.append("Took the hours that usually have no row for closed.")
    if (closed := history.findings["closed"]).any():
        sentences.append(f"Took the holidays with no rows for closed ({_marked(model, closed)}).")
    return " ".join(sentences)


def _today(model: Model, period: Period) -> str:
    history = model.history
    today = model.calendar.dates[len(history.totals) - 1]
    if model.so_far is None or history.cut_at is None or today not in period:
        return ""
    cut = clock_text(history.cut_at * DAY // history.calls.shape[1])
    return (
        f"The history stops at {cut} on {today}, with calls at {_change(model.so_far)} on those "
        "expected: the rest of that day is updated."
    )


def _cautions(model: Model, period: Period, has_totals: bool) -> Iterator[str]:
    days = len(model.history.totals)
    ahead = model.calendar.number(period.last) - days + 1
    if days < _SHORT_DAYS:
        yield f"Warning: {days} days of history are few, so this forecast is rough."
    elif days <= YEAR and ahead > _TREND_DAYS and not has_totals:
        yield (
            "Warning: a year of history or less cannot show the seasons, so this forecast has "
            "none. Give what you know with --totals or --events."
        )
    ignored = ignored_days(model)
    busy = np.flatnonzero((model.volume.ordinary[:days] > 0) & ~model.calendar.holiday[:days])
    discounted = ignored["freak"] | (ignored["outage"] & np.isnan(model.history.totals))
    if len(busy) and discounted[busy[-2:]].all():
        yield (
            "Warning: the last days were far from the rest, and are taken for a passing event. "
            "If the change will last, give it with --events."
        )


def _marked(model: Model, days: Bools) -> str:
    return _dates([model.calendar.dates[day] for day in np.flatnonzero(days)])


def _dates(dates: Sequence[date]) -> str:
    """The latest few stretches of them."""
    stretches: list[tuple[date, date]] = []
    for day in dates:
        joins = stretches and stretches[-1][1] + timedelta(1) == day
        stretches.append((stretches.pop()[0] if joins else day, day))
    texts = [str(first) if first == last else f"{first} to {last}" for first, last in stretches]
    return ("..., " if len(texts) > _MOST_NAMED else "") + ", ".join(texts[-_MOST_NAMED:])
