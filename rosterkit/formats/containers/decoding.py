"""From bytes to text."""

import codecs
import re

from rosterkit.formats.source import Source
from rosterkit.formats.text import quoted
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, silent

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "a workbook, where text is wanted",
    b"%PDF-": "a PDF: export the report as CSV or .xlsx",
    b"\x1f\x8b": "compressed: unpack it first, as with zcat",
    b"PK\x03\x04": "a workbook or archive, where text is wanted",
}
_LEGACY = {"gb18030": "GBK", "cp950": "Big5", "cp1252": "cp1252"}
# Frequent in rosters and in names. They tell GBK from Big5 when both decode to real characters.
_FAMILIAR = frozenset(
    "日期时時间間段班次姓名工号號员員休息假年病事早中晚夜白呼入量话話务務来來电電平均处處理长長开開始结結"
    "束人数數合计計周週星月一二三四五六王李张張刘劉陈陳杨楊黄黃赵趙吴吳林徐孙孫马馬朱胡郭何高罗羅郑鄭小明"
)


def decode(source: Source, encoding: str | None = None, note: Note = silent) -> str:
    """The text of a file. A byte-order mark outranks `encoding`, which serves every file."""
    data = source.data
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(f"{source.name}: it is {what}")
    chosen = marked_encoding(data) or encoding
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(
            f"--encoding {quoted(encoding)} is not known: try utf-8, gbk, big5 or cp1252"
        ) from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        text = "" if chosen else _guess(source, note)
        if not text:
            raise InputError(
                f"{source.name}, line {line}: it is not {chosen or 'UTF-8'} text: "
                "save it in UTF-8, or name its encoding with --encoding"
            ) from None
    # DOS programs end a file with Ctrl-Z, and some exports pad it with NULs.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text or (encoding and re.search("[\ud800-\udfff]", text)):
        raise InputError(f"{source.name}: it is not text: give CSV, JSON or a workbook")
    return text


def marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark says, or the NULs that UTF-16 puts beside every ASCII character."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000].rstrip(b"\x00")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess(source: Source, note: Note) -> str:
    """The likeliest reading in a legacy encoding, or nothing."""
    # UTF-8 with a damaged byte would pass for cp1252, with every other accent garbled.
    lenient = source.data[: 2**20].decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", lenient)) > 3 * lenient.count("\ufffd") > 0:
        return ""
    readings = []
    for encoding, name in _LEGACY.items():
        try:
            text = source.data.decode(encoding)
        except UnicodeDecodeError:
            continue
        readings.append((_likeness(text, encoding), name, text))
    if not readings:
        return ""
    _, name, text = max(readings, key=lambda reading: reading[0])
    sample = re.search(r"\w{0,10}[^\x00-\x7f]\w{0,10}", text)
    note(
        f"{source.name}: guessed the encoding {name}, which gives "
        f"{quoted(sample[0] if sample else '')}; if that is garbled, give --encoding."
    )
    return text


def _likeness(text: str, encoding: str) -> float:
    """How much the words beyond ASCII look like the language that the encoding is for."""
    score, size = 0.0, 0
    for count, run in enumerate(re.finditer("[^\x00-\x7f]+", text)):
        around = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        in_word = re.search("[a-z]", around, re.IGNORECASE) is not None
        for char in run[0][:100]:
            size += 1
            if encoding == "cp1252":
                likely = char.isalpha() or char in "\xa0–—‘’“”€£°·"
                score += likely * (0.2 if len(run[0]) > 2 else 0.9 if in_word else 0.5)
            else:
                common = 1 if char in _FAMILIAR else 0.8 if _is_common(char, encoding) else 0.1
                score += common * (0.5 if in_word and len(run[0]) == 1 else 1)
        if count > 2000:
            break
    return score / max(size, 1)


def _is_common(char: str, encoding: str) -> bool:
    """Both standards put punctuation and their everyday characters in blocks of their own."""
    code = char.encode(encoding, "replace")
    if encoding == "cp950":
        return b"\xa1\x40" <= code <= b"\xc6\x7e"
    return len(code) == 2 and code[1] >= 0xA1 and (code[0] in b"\xa1\xa3" or 0xB0 <= code[0] < 0xD8)
