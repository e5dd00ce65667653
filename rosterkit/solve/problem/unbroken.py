"""Floating breaks under --max-unbroken: their windows are narrowed until any placement obeys it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.shifts import Shift, Span
from rosterkit.solve.problem.breaks import allowed_starts

_FINEST_STEP = 5
_MOST_PLACEMENTS = 500_000


def with_forms(shifts: Sequence[Shift], limits: Iterable[int | None]) -> tuple[Shift, ...]:
    """Each shift in the form that each of these limits leaves it, the widest first."""
    ordered = sorted(set(limits), key=lambda most: -(most or math.inf))
    forms: list[Shift] = []
    for shift in shifts:
        forms += dict.fromkeys(filter(None, (_narrowed(shift, n) for n in ordered))) or [shift]
    return tuple(forms)


def always_within(shift: Shift, most: int | None) -> bool:
    return _narrowed(shift, most) is shift


def loses_placements(shift: Shift, most: int | None) -> bool:
    """Whether some legal ones lie outside the narrowed windows, as when two breaks may part."""
    return most is not None and bool(shift.floating) and _windows(_from_zero(shift), most)[1]


def _narrowed(shift: Shift, most: int | None) -> Shift | None:
    if most is None or all(end - start <= most for start, end in shift.work):
        return shift
    windows = _windows(_from_zero(shift), most)[0] if shift.floating else None
    if not windows:
        return None if windows is None else shift
    moved = tuple((first + shift.start, last + shift.start) for first, last in windows)
    return replace(shift, break_window=moved)


def _from_zero(shift: Shift) -> Shift:
    """The same for all the members of a family."""

    def moved(span: Span) -> Span:
        return span[0] - shift.start, span[1] - shift.start

    lengths = tuple(minutes for minutes, _ in shift.floating)
    windows = tuple(window and moved(window) for _, window in shift.floating)
    return Shift("", 0, shift.end - shift.start, tuple(map(moved, shift.breaks)), lengths, windows)


@lru_cache(maxsize=1024)
def _windows(shift: Shift, most: int) -> tuple[tuple[Span, ...] | None, bool]:
    """None if no placement is legal, and empty if all are; and whether legal ones were lost."""
    starts, possible, legal = _placements(shift, most)
    if not legal.any() or not (possible & ~legal).any():
        return (() if legal.any() else None), False
    kept = np.argwhere(legal)
    while True:
        low, high = kept.min(axis=0), kept.max(axis=0)
        box = tuple(map(slice, low, high + 1))
        illegal = np.argwhere((possible & ~legal)[box]) + low
        if not len(illegal):
            break
        # Cut off the face of the box that has the most illegal placements for each legal one.
        faces = [(n, at) for n in np.flatnonzero(high > low) for at in (low[n], high[n])]
        axis, at = max(
            faces, key=lambda f: np.sum(illegal[:, f[0]] == f[1]) / np.sum(kept[:, f[0]] == f[1])
        )
        kept = kept[kept[:, axis] != at]
    windows = tuple(
        (int(ats[a]), int(ats[b]) + minutes)
        for ats, a, b, (minutes, _) in zip(starts, low, high, shift.floating, strict=True)
    )
    return windows, len(kept) < int(legal.sum())


def _placements(shift: Shift, most: int) -> tuple[list[Ints], Bools, Bools]:
    """Each break's starts, and by their indices: the placements in order, and the legal ones."""
    lengths = [minutes for minutes, _ in shift.floating]
    edges = [edge for span in (*shift.work, *(w or () for _, w in shift.floating)) for edge in span]
    step = math.gcd(_FINEST_STEP, most, *lengths, *edges)
    starts = [np.array(ats) for ats in allowed_starts(shift, step)]
    while math.prod(map(len, starts)) > _MOST_PLACEMENTS:
        starts = [np.unique([*ats[::3], ats[-1]]) if len(ats) > 2 else ats[:1] for ats in starts]

    grid = np.meshgrid(*starts, indexing="ij")
    spans = [(at, at + minutes) for at, minutes in zip(grid, lengths, strict=True)]
    possible = np.ones(grid[0].shape, dtype=bool)
    for (_, end), (start, _) in pairwise(spans):
        possible &= end < start
    legal = possible.copy()
    for first, last in shift.work:
        since = np.full(legal.shape, first)
        for start, end in spans:
            inside = (first <= start) & (start < last)
            legal &= ~inside | (start - since <= most)
            since = np.where(inside, end, since)
        legal &= last - since <= most
    return starts, possible, legal
