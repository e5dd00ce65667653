"""Keeping people's text from acting as a formula or a terminal command."""

import re

# Controls, line separators, direction overrides, and what UTF-8 or XML cannot hold.
_UNSAFE = (
    "\x00-\x1f\x7f-\x9f\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff"
)
_CONTROL = re.compile(f"[{_UNSAFE}]")
_ESCAPE = re.compile(r"\\(x[0-9a-f]{2}|u[0-9a-f]{4})")
# Readers trim cells and make no-break spaces plain, so any that belong to a name are escaped too.
_TO_ESCAPE = re.compile(rf"[{_UNSAFE}\xa0]|\A\s|\s\Z|\\(?=x[0-9a-f]{{2}}|u[0-9a-f]{{4}})")
_FORMULA = re.compile("'*[-=+@＝＋－＠]")


def _escaped(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\x{code:02x}" if code < 256 else f"\\u{code:04x}"


def _unescaped(match: re.Match[str]) -> str:
    char = chr(int(match[1][1:], 16))
    ours = char == "\\" or char.isspace() or _CONTROL.match(char)
    return char if ours and not "\ud800" <= char <= "\udfff" else match[0]


def terminal_safe(text: str) -> str:
    r"""The text on one line, with each control character spelled out, as `\x1b`."""
    return _CONTROL.sub(_escaped, text)


def spreadsheet_safe(text: str) -> str:
    """The text as a cell that no spreadsheet runs and no terminal obeys."""
    text = _TO_ESCAPE.sub(_escaped, text)
    return f"'{text}" if _FORMULA.match(text) else text


def from_spreadsheet(cell: str) -> str:
    """Undo `spreadsheet_safe`."""
    if cell.startswith("'") and _FORMULA.match(cell):
        cell = cell[1:]
    return _ESCAPE.sub(_unescaped, cell) if "\\" in cell else cell


def json_safe(document: str) -> str:
    """Serialised JSON, with the controls that the encoder lets through escaped as well."""
    if document.isascii() and "\x7f" not in document:
        return document
    return _CONTROL.sub(lambda m: m[0] if m[0] == "\n" else f"\\u{ord(m[0]):04x}", document)


def quoted(value: object) -> str:
    """A value from a file, short and safe enough for a message."""
    text = str(value)
    return f'"{terminal_safe(text if len(text) <= 60 else text[:57] + "...")}"'


def some(values: list[str], most: int = 8) -> str:
    """`"a", "b" and 3 more`."""
    shown = ", ".join(map(quoted, values[:most]))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"
