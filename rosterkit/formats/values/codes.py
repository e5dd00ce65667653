"""What the codes in a roster mean."""

import re
from collections.abc import Iterable
from itertools import islice

from rosterkit.formats.text import quoted
from rosterkit.formats.values.units import unaccented

_OFF = (
    "off wo w/o w.o. d/o r/d weekoff weeklyoff dayoff offday rest restday rd rdo - -- – — / "
    "n/a null none 休 休息 休息日 公休 轮休 輪休 周休 週休 例休 例假 排休 "
    "frei dienstfrei ruhetag libre dialibre descanso franco folga dsr repos reposhebdomadaire"
)
_LEAVE = (
    "leave onleave al a/l sl s/l pto annualleave sickleave sick vacation holiday publicholiday "
    "unpaidleave maternityleave paternityleave parentalleave loa "
    "年假 年休 年休假 病假 事假 婚假 产假 產假 陪产假 丧假 喪假 请假 請假 "
    "休假 调休 調休 补休 補休 特休 假 "
    "urlaub sonderurlaub krank elternzeit mutterschutz vacaciones baja licencia permiso "
    "incapacidad enfermedad ferias licenca atestado afastado afastamento "
    "conge conges congepaye congespayes rtt maladie malade arretmaladie"
)
_MEANINGS = dict.fromkeys(_OFF.split(), "off") | dict.fromkeys(_LEAVE.split(), "leave")
_LIKE_ABSENCE = re.compile(
    r"leave|sick|\bill|vac|\bhol|abs|\boff(?!ice)|off$|\brest|free|away|\bmat(?:\b|ern)|\bpat(?:\b|ern)"
    r"|bereave|jury|train|unpaid|suspen|lieu|no.?show|cancel|resign|furlough|[假休病缺旷曠]|培[训訓]|出差|[离離][职職]"
    r"|urlaub|krank|frei\b|feiertag|abwes|schulung|ausen|festivo|feri[ae]|folga|falta|libre|conge|repos"
    r"|^(?:[a-z]{1,2}/?l|[a-z]/o|lwp|lop|lv|co|do|ph|bh|toil|trn|trg|[uv]to|fmla|ncns|cp|rh|[ae]do"
    r"|[xorhvuk?]|0(?:[.,]0+)?|\W+)$|^[#=]"
)
_LIKE_SHIFT = re.compile(
    r"\b(?:early|late|mid|middle|day|night|morning|afternoon|evening|swing|graveyard|open|close"
    r"|opening|closing|am|pm|shift|fruh|spat|nacht|mittel|tag|manana|tarde|noche|turno|manha|noite"
    r"|matin|midi|soir|nuit|jour)(?:s|dienst|schicht)?(?![a-z])|班$|^[早中晚夜白]$|\d:\d\d"
)


def code_flags(codes: Iterable[str], meaning: str, most: int = 12) -> str:
    """The options that give the first of these codes a meaning."""
    return " ".join(f"--code {quoted(f'{code}={meaning}')}" for code in islice(codes, most))


def known_absence(code: str) -> str | None:
    """`off` or `leave`, for the codes that mean the same in every centre."""
    key = unaccented(code)
    if re.fullmatch(r"(\w+ )?(leave|vacation)( (un)?(planned|paid))?", key):
        return "leave"
    return _MEANINGS.get(key) or _MEANINGS.get(re.sub("[-_ ]", "", key))


def looks_like_absence(code: str) -> bool:
    return bool(_LIKE_ABSENCE.search(unaccented(code)))


def names_an_absence(code: str) -> bool:
    """Looks like absence, and is not a mere tick, which may as well mark work."""
    return looks_like_absence(code) and code.isalpha() and code.lower() not in ("x", "o", "v")


def looks_like_shift(text: str) -> bool:
    """Names a time of day, as shifts do and people seldom."""
    return bool(_LIKE_SHIFT.search(unaccented(text)))
