"""Rules as text: each option's value, a TOML file of them, and the presets."""

import re
from collections.abc import Callable
from typing import Any

from rosterkit.formats.containers.decoding import decode
from rosterkit.formats.source import Source, located
from rosterkit.formats.text import quoted
from rosterkit.formats.values.units import parse_date, parse_duration, plain
from rosterkit.model.errors import InputError
from rosterkit.model.rules import RELAXABLE, Rules

Fields = dict[str, Any]
"""Some of the fields of `Rules`."""

PRESETS: dict[str, Fields] = {
    "cn": {"max_week_minutes": 40 * 60},
    "eu": {
        "min_rest_minutes": 11 * 60,
        "weekly_rest_minutes": 35 * 60,
        "max_week_minutes": 48 * 60,
    },
    "tw": {"max_consecutive": 6, "min_rest_minutes": 11 * 60, "max_week_minutes": 40 * 60},
}

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _items(text: str) -> list[str]:
    return [] if plain(text) == "none" else re.findall(r"[^,; ]+", plain(text))


def _weekday(text: str) -> int:
    for number, name in enumerate(_DAY_NAMES):
        if len(plain(text)) >= 3 and name.startswith(plain(text)):
            return number
    raise InputError(f"{quoted(text)} is not a day of the week: write mon, tue, ... or sun")


def _whole(text: str) -> int:
    if not re.fullmatch(r"\d{1,9}", plain(text)):
        raise InputError(f"{quoted(text)} is not a whole number of days, such as 5")
    return int(plain(text))


def _minutes(text: str) -> int:
    return round(parse_duration(text, 3600) / 60)


def _limit(field: str, parse: Callable[[str], int]) -> Callable[[str], Fields]:
    """`none` lifts a limit that a preset or an earlier command has set."""
    return lambda text: {field: None if plain(text) == "none" else parse(text)}


def _relax(text: str) -> Fields:
    rules = frozenset(item.upper() for item in _items(text))
    if unknown := rules - set(RELAXABLE):
        raise InputError(f"{quoted(min(unknown))} cannot be relaxed: give any of S2,S3,S4")
    return {"relax": rules}


def _weekend(text: str) -> Fields:
    days = {_weekday(item) for item in _items(text)}
    first = next((day for day in sorted(days) if (day - 1) % 7 not in days), 0)
    return {"weekend": tuple(sorted(days, key=lambda day: (day - first) % 7))}


def _weekends_off(text: str) -> Fields:
    match = re.fullmatch(r"(\d{1,9}) ?/ ?(\d{1,9})", plain(text))
    if not match:
        raise InputError(f"{quoted(text)} is not K/N: write 1/4 for one weekend off in four")
    return {"weekends_off": (int(match[1]), int(match[2]))}


def _closed(text: str) -> Fields:
    named = _items(text)
    items = [item for item in named if item not in ("holiday", "holidays")]
    return {
        "closed_holidays": items != named,
        "closed_weekdays": frozenset(_weekday(item) for item in items if not item[0].isdigit()),
        "closed_dates": frozenset(parse_date(item) for item in items if item[0].isdigit()),
    }


RULE_PARSERS: dict[str, Callable[[str], Fields]] = {
    "relax": _relax,
    "weekend": _weekend,
    "week-start": _limit("week_start", _weekday),
    "max-days": lambda text: {"max_days": _whole(text)},
    "weekends-off": _weekends_off,
    "closed": _closed,
    "min-rest": _limit("min_rest_minutes", _minutes),
    "weekly-rest": _limit("weekly_rest_minutes", _minutes),
    "max-consecutive": _limit("max_consecutive", _whole),
    "max-hours": _limit("max_week_minutes", _minutes),
}


def read_rules(source: Source) -> Fields:
    """The rules that a TOML file sets. Its keys and values are those of the options."""
    import tomllib

    text = re.sub("\r\n?", "\n", decode(source)).replace("\xa0", " ")
    if not text.strip():
        raise InputError(f'{source.name}: it is empty: write lines such as min-rest = "11h"')
    try:
        settings = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{source.name}: it is not TOML ({error}): write lines such as min-rest = "11h"'
        ) from None
    if list(settings) == ["rules"] and isinstance(settings["rules"], dict):
        settings = settings["rules"]
    fields: Fields = {}
    for key, value in settings.items():
        with located(f"{source.name}, key {quoted(key)}"):
            parse = RULE_PARSERS.get(plain(key).replace("_", "-"))
            if parse is None:
                raise InputError(f"there is no such rule: use {', '.join(RULE_PARSERS)}")
            found = parse(",".join(map(str, value)) if isinstance(value, list) else str(value))
            if found.keys() & fields.keys():
                raise InputError("the rule is set twice: keep one")
            Rules(**found)
            fields |= found
    return fields
