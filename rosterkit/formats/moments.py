"""Whole columns of moments to and from the one spelling that we write."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.clock import midnight

_EPOCH = midnight(date(1970, 1, 1))
_ISO_LINES = re.compile(r"(?:(?:19|2[01])\d\d-\d\d-\d\d[ T]\d\d:\d\d(?::00)?\n)*+", re.ASCII)


def moment_texts(moments: Ints) -> list[str]:
    stamps = np.datetime_as_string((moments.astype(np.int64) - _EPOCH).astype("datetime64[m]"))
    return [stamp.replace("T", " ") for stamp in stamps.tolist()]


def iso_moments(texts: Sequence[str]) -> Ints | None:
    """The moments, if every text is like `2027-02-01 08:00`."""
    lines = "\n".join([*texts, ""])
    if lines.count("\n") != len(texts) or not _ISO_LINES.fullmatch(lines):
        return None
    try:
        return np.array(texts, dtype="datetime64[m]").astype(np.int64) + _EPOCH
    except ValueError:
        return None
