"""Rules as text: each option's value, a TOML file of them, and the presets."""

import re
from collections.abc import Callable
from typing import Any

from rosterkit.formats.containers.decoding import decode
from rosterkit.formats.source import Source, located
from rosterkit.formats.text import quoted
from rosterkit.formats.values.units import parse_date, parse_duration, plain
from rosterkit.model.errors import InputError
from rosterkit.model.rules import ANY_SHIFT, LIMITS, RELAXABLE, Rules
from rosterkit.model.shifts import OFF_NAME

Fields = dict[str, Any]
"""Some of the fields of `Rules`."""

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _items(text: str) -> list[str]:
    return [] if plain(text) == "none" else re.findall(r"[^,; ]+", plain(text))


def _weekday(text: str) -> int:
    for number, name in enumerate(_DAY_NAMES):
        if len(plain(text)) >= 3 and name.startswith(plain(text)):
            return number
    raise InputError(f"{quoted(text)} is not a day of the week: write mon, tue, ... or sun")


def _whole(text: str) -> int:
    if not (match := re.fullmatch(r"(\d{1,9})(?:[.,]00?)?", plain(text))):
        raise InputError(f"{quoted(text)} is not a whole number, such as 5")
    return int(match[1])


def _minutes(text: str) -> int:
    return round(parse_duration(text, 3600) / 60)


def _limit(field: str, parse: Callable[[str], object]) -> Callable[[str], Fields]:
    """`none` lifts a limit that a preset or an earlier command has set."""
    return lambda text: {field: getattr(Rules, field) if plain(text) == "none" else parse(text)}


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
    if plain(text) == "none":
        return {"weekends_off": (0, 1)}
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


def _parts(text: str, marks: str) -> list[str]:
    return [part.strip() for part in re.split(f"[{marks}]", text)]


def _caps(text: str) -> tuple[tuple[str, int], ...]:
    caps = []
    for part in filter(None, _parts(text, ";；" if re.search("[;；]", text) else ",，|")):
        name, _, most = part.replace("＝", "=").rpartition("=")
        if not name.strip() or "=" in name:
            raise InputError(f"{quoted(part)} is not a shift and a count: write it as N=4;L=10")
        caps.append((name.strip(), _whole(most)))
    return tuple(caps)


def _sequences(text: str) -> tuple[tuple[str, ...], ...]:
    """`none` among them lifts those before it."""
    sequences: list[tuple[str, ...]] = []
    for part in filter(None, _parts(text, ";；")):
        names = _parts(part, ",，、")
        if plain(part) == "none":
            sequences.clear()
        elif len(names) < 2 or not all(names):
            raise InputError(
                f"{quoted(part)} is not a sequence of shifts: write it as N,E or N,OFF,E"
            )
        else:
            words = (OFF_NAME, ANY_SHIFT)
            sequences.append(tuple(n.upper() if n.upper() in words else n for n in names))
    return tuple(dict.fromkeys(sequences))


def _switch(text: str) -> bool:
    if plain(text) not in ("true", "yes", "y", "1", "是", "false", "no", "n", "0", "否"):
        raise InputError(f"{quoted(text)} is neither true nor false: write one of those")
    return plain(text) in ("true", "yes", "y", "1", "是")


def _stretch(text: str) -> str:
    if plain(text) not in ("week", "period"):
        raise InputError(f"{quoted(text)} is neither week nor period: write one of those")
    return plain(text)


_SPELLINGS: dict[str, Callable[[str], object]] = {
    "max-shifts": _caps,
    "forbid": _sequences,
    "rolling": _switch,
    "same-shift": _stretch,
}
"""The other limits are hours or counts."""

RULE_PARSERS: dict[str, Callable[[str], Fields]] = {
    "relax": _relax,
    "weekend": _weekend,
    "week-start": _limit("week_start", _weekday),
    "max-days": lambda text: {"max_days": _whole(text)},
    "weekends-off": _weekends_off,
    "closed": _closed,
} | {
    option: _limit(field, _SPELLINGS.get(option, _minutes if "minutes" in field else _whole))
    for option, field in LIMITS.items()
}


def rule_text(option: str, value: object) -> str:
    """A repeated option, or a list or table in TOML, as the one text that its parser takes."""
    if isinstance(value, dict):
        value = [f"{name}={each}" for name, each in value.items()]
    if not isinstance(value, list | tuple):
        return str(value)
    items = (",".join(map(str, item)) if isinstance(item, list) else str(item) for item in value)
    return (";" if option in _SPELLINGS else ",").join(items)


def limit_text(field: str, value: Any) -> str:
    """The value of a field of `Rules` that a person may have, as its parser reads it back."""
    if value is None or value == ():
        return "none"
    if field == "weekends_off":
        return "/".join(map(str, value))
    if field == "max_shifts":
        return ";".join(f"{name}={most}" for name, most in value)
    if field == "forbid":
        return ";".join(map(",".join, value))
    if field.endswith("minutes"):
        return f"{value // 60}:{value % 60:02d}".removesuffix(":00")
    return str(value).lower()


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
            parse = RULE_PARSERS.get(option := plain(key).replace("_", "-"))
            if parse is None:
                raise InputError(f"there is no such rule: use {', '.join(RULE_PARSERS)}")
            found = parse(rule_text(option, value))
            if found.keys() & fields.keys():
                raise InputError("the rule is set twice: keep one")
            Rules(**found)
            fields |= found
    return fields
