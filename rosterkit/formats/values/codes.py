"""What the codes in a roster mean."""

import re

from rosterkit.formats.values.units import plain

_OFF = (
    "off wo w/o w.o. weekoff weeklyoff dayoff offday rest restday rd rdo - -- – — / n/a null none "
    "休 休息 休息日 公休 轮休 輪休 周休 週休 例休 例假 排休"
)
_LEAVE = (
    "leave onleave al a/l sl s/l pto annualleave sickleave sick vacation holiday publicholiday "
    "unpaidleave maternityleave paternityleave parentalleave loa "
    "年假 年休 年休假 病假 事假 婚假 产假 產假 陪产假 丧假 喪假 请假 請假 "
    "休假 调休 調休 补休 補休 特休 假"
)
_MEANINGS = dict.fromkeys(_OFF.split(), "off") | dict.fromkeys(_LEAVE.split(), "leave")
_LIKE_ABSENCE = re.compile(
    r"leave|sick|\bill|vac|\bhol|abs|\boff(?!ice)|off$|\brest|free|away|\bmat(?:\b|ern)|\bpat(?:\b|ern)"
    r"|bereave|jury|train|unpaid|suspen|lieu|no.?show|resign|furlough|[假休病缺旷曠]|培[训訓]|出差|[离離][职職]"
    r"|^(?:[a-z]{1,2}/?l|lwp|lop|lv|co|do|ph|bh|toil|trn|trg|[uv]to|fmla|ncns|[xorhv0?]|\W+)$|^[#=]"
)


def known_absence(code: str) -> str | None:
    """`off` or `leave`, for the codes that mean the same in every centre."""
    key = plain(code)
    if re.fullmatch(r"(\w+ )?(leave|vacation)( (un)?(planned|paid))?", key):
        return "leave"
    return _MEANINGS.get(key) or _MEANINGS.get(re.sub("[-_ ]", "", key))


def looks_like_absence(code: str) -> bool:
    return bool(_LIKE_ABSENCE.search(plain(code)))
