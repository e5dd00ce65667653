"""Strict JSON: read within limits, and written with one record to a line."""

import json
import math
import re
from typing import Any

from rosterkit.formats.limits import MAX_JSON_DEPTH
from rosterkit.formats.text import json_safe
from rosterkit.model.errors import InputError

_TOO_DEEP = f"its JSON is nested deeper than the limit of {MAX_JSON_DEPTH}"


def parse_json(text: str, first_line: int = 1) -> Any:
    try:
        value = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is broken at line {error.lineno + first_line - 1}, column {error.colno} "
            f"({error.msg}): mend it, or write the file again"
        ) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError:
        raise InputError("its JSON holds a number that is too long") from None
    if re.search(r"\\u[dD][89a-fA-F]", text):
        check_json(value)
        if re.search("[\ud800-\udfff]", json.dumps(value, ensure_ascii=False)):
            raise InputError("its JSON holds half of a Unicode character: write the file again")
    return value


def check_json(value: Any, depth: int = 1) -> None:
    """Refuse what could not be written back: deep nesting, NaN and infinity."""
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{value} is not a number that JSON allows: write null")
    if isinstance(value, dict | list):
        if depth > MAX_JSON_DEPTH:
            raise InputError(_TOO_DEEP)
        for item in value.values() if isinstance(value, dict) else value:
            check_json(item, depth + 1)


def _from_numpy(value: Any) -> Any:
    return value.tolist()


_compact = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=_from_numpy
).encode


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{_compact(key)}: {_laid_out(item, inner)}" for key, item in value.items()]
        return f"{{\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return f"[\n{inner}" + f",\n{inner}".join(map(_compact, value)) + f"\n{indent}]"
    return _compact(value)


def json_bytes(document: dict[str, Any]) -> bytes:
    """Indented for people and for diff, but with each column and each record on one line."""
    return (json_safe(_laid_out(document, "")) + "\n").encode()
