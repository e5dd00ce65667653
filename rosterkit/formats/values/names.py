"""Cells that name several people."""

import re
from collections import Counter
from collections.abc import Container, Sequence

from rosterkit.formats.values.codes import known_absence, looks_like_absence

_BETWEEN_NAMES = r"[;/&+、，\n]|\band\b"
_ALSO_WITHIN_NAMES = (",", r"(?<=[\u4e00-\u9fff]{2}) (?=[\u4e00-\u9fff]{2})")


def name_lists(texts: Sequence[str], are_lists: bool) -> list[list[str]]:
    """The names in each text. Unless they `are_lists`, a text is parted only on good evidence.

    `Reed, Ann` is one person. It is two once names turn up alone, or in another order.
    """
    lists = [[text] for text in texts]
    for marks in (_BETWEEN_NAMES, *_ALSO_WITHIN_NAMES):
        if not re.search(marks, " ".join(texts)):
            continue
        parted = {n: [p.strip() for p in re.split(marks, n)] for names in lists for n in names}
        places: dict[str, set[int]] = {}
        for pieces in parted.values():
            for at, piece in enumerate(pieces):
                places.setdefault(piece, set()).add(at if len(pieces) > 1 else -1)
        shared = [piece for pieces in parted.values() if len(pieces) > 1 for piece in pieces]
        moves = sum(len(places[piece]) > 1 for piece in shared) > len(shared) / 3
        in_full = all(" " in piece for piece in shared) or len(shared) > 2 * len(parted)
        # Where another mark parts the names, two words that are never apart are one.
        if max(map(len, lists)) > 1 and not in_full:
            loose = Counter(shared) + Counter(n for n, pieces in parted.items() if len(pieces) == 1)
            parted = {
                n: [n] if len(pieces) == 2 and min(map(loose.__getitem__, pieces)) < 2 else pieces
                for n, pieces in parted.items()
            }
        if moves or (are_lists and (marks == _BETWEEN_NAMES or in_full)):
            lists = [[piece for n in names for piece in parted[n] if piece] for names in lists]
    return lists


def annotated(text: str, names: Container[str]) -> tuple[str, str]:
    """The name and any absence in `Ann (sick)` or `Ann-off`, where Ann is also named alone."""
    match = re.fullmatch(r"(.+?) ?(?:[-–:] ?([^-–:]+)|[(（](.+)[)）])", text[:200])
    if match is None or match[1] not in names:
        return text, ""
    remark = match[2] or match[3]
    if known_absence(remark) or looks_like_absence(remark):
        return match[1], remark
    return match[1] if match[3] and remark.islower() else text, ""
