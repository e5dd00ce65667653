"""Durations, shares and dates as they are typed in options."""

import re
import unicodedata
from datetime import date

from rosterkit.formats.text import quoted
from rosterkit.model.errors import InputError

UNIT_SECONDS: dict[str, float] = {
    name: seconds
    for seconds, names in {
        0.001: "ms msec msecs millis millisecond milliseconds 毫秒",
        1: "s sec secs second seconds sek sekunden seg segundos secondes 秒 秒钟 秒鐘",
        60: "m min mins minute minutes minuten minutos 分 分钟 分鐘",
        3600: "h hr hrs hour hours std stunden horas heures 小时 小時 时 時",
        86400: "d day days 天",
    }.items()
    for name in names.split()
}

_NUMBER = r"(?:\d{1,15}(?:[.,]\d{0,30})?|\.\d{1,30})"
_PART = re.compile(rf"({_NUMBER}) ?([^\W\d]+)\.? ?")
_CLOCK = re.compile(r"(?:(\d{1,6}):(?=\d\d?:))?(\d{0,6}):([0-5]?\d(?:[.,]\d{1,9})?)")


def plain(text: str) -> str:
    """Lower case, single spaces, and ASCII in place of full-width digits and punctuation."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    return " ".join(text.lower().split())


def unaccented(text: str) -> str:
    """`plain`, and with `März` as `marz`."""
    text = plain(text)
    if text.isascii():
        return text
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)).replace("ß", "ss")


def _number(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"the comma in {quoted(text)} could mark thousands or decimals: drop it")
    return float(text.replace(",", "."))


def parse_duration(text: str, bare_unit_seconds: float = 1) -> float:
    """Seconds, from `20s`, `3.45m`, `1h 30m`, `3:17` or `0:03:17`.

    Where a bare number is minutes or hours, `7:30` is hours and minutes.
    """
    value = plain(text)
    if re.fullmatch(_NUMBER, value):
        return round(_number(value) * bare_unit_seconds, 9)
    if clock := _CLOCK.fullmatch(value):
        seconds = int(clock[1] or 0) * 3600 + int(clock[2] or 0) * 60 + _number(clock[3])
        return seconds * 60 if clock[1] is None and bare_unit_seconds >= 60 else seconds
    if re.fullmatch(r"\d+h[0-5]\d", value):
        value += "m"
    value = re.sub(r"^pt(?=\d)", "", value)
    parts = _PART.findall(value) if len(value) < 100 else []
    if parts and not _PART.sub("", value) and all(unit in UNIT_SECONDS for _, unit in parts):
        return round(sum(_number(amount) * UNIT_SECONDS[unit] for amount, unit in parts), 9)
    raise InputError(f"{quoted(text)} is not a duration: write it as 20s, 3.5m, 11h or 3:17")


def parse_share(text: str) -> float:
    """A fraction, from `85%` or `0.85`."""
    match = re.fullmatch(rf"({_NUMBER}) ?(%?)", plain(text))
    if not match:
        raise InputError(f"{quoted(text)} is not a share: write it as 85% or 0.85")
    # Moving the decimal point in the text makes 33.3% the very same float as 0.333.
    share = float(match[1].replace(",", ".") + ("e-2" if match[2] else ""))
    if share > 1:
        raise InputError(f"{quoted(text)} is more than 100%: write a share as 85% or 0.85")
    return share


def parse_date(text: str) -> date:
    """A date with its year first, which is the one order that cannot be misread."""
    match = re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", plain(text))
    try:
        if match and 1900 <= int(match[1]) <= 2200:
            return date(*map(int, match.groups()))
    except ValueError:
        pass
    raise InputError(f"{quoted(text)} is not a date from 1900 to 2200: write it as 2027-02-01")
