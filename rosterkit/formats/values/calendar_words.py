"""The names of months and weekdays, in English, German, Spanish, Portuguese, French and Chinese."""

import re
from collections.abc import Sequence

from rosterkit.formats.values.units import unaccented

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
)
_DAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunes martes miercoles jueves viernes sabado domingo",
    "segunda terca quarta quinta sexta sabado domingo",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
)
_CHINESE_DAYS = {
    prefix + name: min(number, 6)
    for number, name in enumerate("一二三四五六日天")
    for prefix in ("星期", "周", "週", "礼拜", "禮拜", "")
}

MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, 10)
    if name[:length] != "jui"
} | {"mrz": 3}


def _spellings(*lengths: int) -> dict[str, frozenset[int]]:
    """Each name cut to these lengths, and the days that it may stand for, with Monday as 0."""
    days = {name: frozenset([number]) for name, number in _CHINESE_DAYS.items()}
    for names in _DAY_NAMES:
        for number, name in enumerate(names.split()):
            for short in (name[:length] for length in lengths):
                days[short] = days.get(short, frozenset()) | {number}
    return days


WEEKDAYS = _spellings(2, 3, 4, 5, 10)
_INITIALS = _spellings(1) | {"x": frozenset([2]), "r": frozenset([3]), "u": frozenset([6])}


def _key(text: str) -> str:
    return re.sub("[- ]feira", "", unaccented(text[:40])).strip("().")


def weekdays_of(text: str) -> frozenset[int]:
    """None if it is no weekday, and two where languages differ, as on `Do`."""
    return WEEKDAYS.get(_key(text), frozenset())


def is_weekday(text: str) -> bool:
    return _key(text) in WEEKDAYS


def weekday_run(texts: Sequence[str]) -> list[int] | None:
    """The weekdays, if the texts name three or more in their order. Initials will do."""
    named = [WEEKDAYS.get(key) or _INITIALS.get(key, frozenset()) for key in map(_key, texts)]
    if len(named) < 3 or not all(named):
        return None
    for week in (7, 6, 5):  # A centre that closes at weekends may leave them out.
        runs = [[(first + n) % week for n in range(len(named))] for first in range(week)]
        fitting = [run for run in runs if all(map(frozenset.__contains__, named, run))]
        if len(fitting) == 1:
            return fitting[0]
    return None


def month_named(text: str) -> int | None:
    """The first month that the text names, as `February`, `Feb` or `2月`."""
    text = unaccented(text)
    if (number := re.search(r"(?<!\d)(1[0-2]|0?[1-9]) ?月", text)) is not None:
        return int(number[1])
    if numeral := re.search("(十[一二]?|[一二三四五六七八九])月", text):
        return sum("一二三四五六七八九十".index(sign) + 1 for sign in numeral[1])
    words = re.findall("[a-z]+", text)
    # Among other words, these are more often English or someone's name.
    doubtful = ("set", "out", "ago", "marc", "marco", "mars", "julio") if len(words) > 1 else ()
    found = [word for word in words if word in MONTHS]
    found = [word for word in found if word not in doubtful] or [
        word for word in found if re.search(rf"{word}(?: de)?\W*20\d\d", text)
    ]
    return MONTHS[found[0]] if found else None
