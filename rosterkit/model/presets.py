"""Working-time presets: the limits that each one sets, and those of its law that it leaves out."""

from typing import Any, NamedTuple

from rosterkit.model.rules import Rules

PRESETS: dict[str, dict[str, Any]] = {
    "cn": {"max_week_minutes": 40 * 60},
    "eu": {
        "min_rest_minutes": 11 * 60,
        "weekly_rest_minutes": 35 * 60,
        "max_week_minutes": 48 * 60,
    },
    "tw": {"max_consecutive": 6, "min_rest_minutes": 11 * 60, "max_week_minutes": 40 * 60},
}


class DailyLaw(NamedTuple):
    """The most minutes of work in a day, in a day with overtime, and without a break."""

    day: int | None = None
    with_overtime: int | None = None
    unbroken: int | None = None


DAILY_LAWS = {
    "cn": DailyLaw(day=8 * 60),
    "eu": DailyLaw(unbroken=6 * 60),
    "tw": DailyLaw(day=8 * 60, with_overtime=12 * 60, unbroken=4 * 60),
}


def preset_in(rules: Rules) -> str | None:
    """The fullest preset whose values the rules have. A plan does not record its name."""
    found = [
        name
        for name, fields in PRESETS.items()
        if all(getattr(rules, field) == value for field, value in fields.items())
    ]
    return max(found, key=lambda name: len(PRESETS[name]), default=None)
