"""Names that one input takes from another."""

from collections.abc import Collection
from difflib import get_close_matches

from rosterkit.formats.text import quoted
from rosterkit.model.errors import InputError


def require_known(name: str, known: Collection[str], source: str, place: str) -> None:
    """Refuse a name that `source` gives and `place` lacks, offering the nearest."""
    if name not in known:
        close = get_close_matches(name, sorted(known), n=1)
        remedy = f"did you mean {quoted(close[0])}?" if close else "check the spelling"
        raise InputError(f"{source} {quoted(name)}, which is not in {place}: {remedy}")
