"""The public holidays of a country or a region, from the `holidays` package."""

import re
from datetime import date

from rosterkit.formats.text import quoted, some
from rosterkit.model.errors import InputError
from rosterkit.model.holidays import Holidays, years_around
from rosterkit.model.period import Period

_SUBSTITUTE = "Day off"
"""How the package names a weekday that is swapped for a make-up working day."""


def is_code(name: str) -> bool:
    """Such as `CN` or `DE-BY`. Anything else is the name of a file."""
    return re.fullmatch(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,4})?", name) is not None


def holidays_of(code: str, period: Period) -> Holidays:
    import holidays

    country, _, region = code.upper().replace("_", "-").partition("-")
    try:
        known = holidays.country_holidays(country)
    except NotImplementedError:
        raise InputError(
            f"--holidays {quoted(code)} is not a country that is known: give its ISO code, as in "
            "CN, GB or DE-BY, or a file of dates"
        ) from None
    if region and region not in (*known.subdivisions, *known.subdivisions_aliases):
        regions = some(list(known.subdivisions), 60) or "none"
        raise InputError(f"--holidays {quoted(code)} is not a region: {country} has {regions}")
    # Left to itself, the package would name them in the language of the user's locale.
    language = "en_US" if "en_US" in known.supported_languages else known.default_language
    years = years_around(period)
    found = holidays.country_holidays(country, region or None, years, language=language)
    names: dict[date, str] = dict(found.items())
    proper = sorted(day for day, name in names.items() if not name.startswith(_SUBSTITUTE))
    for day in names.keys() - proper:
        occasion = names[min(proper, key=lambda other: abs(other - day))]
        names[day] = f"{occasion.partition(' (')[0]} (day off)"
    working = frozenset(day for day in found.weekend_workdays if day not in names)
    return Holidays(names, working).around(period)
