"""A roster's duties held against the shift list."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rosterkit.model.roster import Duty, duty_label, family_of
from rosterkit.model.shifts import Shift, Span, shifts_by_name


class ShiftList:
    def __init__(self, shifts: Sequence[Shift] | None):
        shifts = shifts or ()
        self._by_name = {
            name: [shifts[n] for n in members] for name, members in shifts_by_name(shifts).items()
        }
        self._by_times: dict[Span, list[Shift]] = {}
        for shift in shifts:
            self._by_times.setdefault((shift.start, shift.end), []).append(shift)

    def named(self, name: str) -> list[Shift]:
        """The shift of that name, or the members of that family."""
        return self._by_name.get(name, [])

    def matching(self, duty: Duty) -> list[Shift]:
        """The listed shifts that the duty may be, by whichever of a name and times it has."""
        if isinstance(duty, str):
            return self.named(duty)
        alike = self._by_times.get((duty.start, duty.end), [])
        return [shift for shift in alike if duty.name in ("", shift.label, shift.family)]

    def likely(self, duty: Duty) -> list[Shift]:
        """Of those, the ones whose breaks it has, if there are any."""
        matches = self.matching(duty)
        return [s for s in matches if isinstance(duty, Shift) and follows(duty, s)] or matches

    def completed(self, duty: Duty) -> Duty:
        """With what the list adds: times for a code, the member of a family, and paid time."""
        matches = self.matching(duty)
        if isinstance(duty, str):
            return matches[0] if len(matches) == 1 else duty
        if not matches:
            return duty
        name, family, paid = duty.name, duty.family, duty.paid
        if name and len(matches) == 1:
            name, family = matches[0].name or name, matches[0].family
        if paid is None and any(shift.paid is not None for shift in matches):
            # Of shifts that the roster cannot tell apart, the best paid passes no limit unseen.
            paid = max(self.likely(duty), key=lambda shift: shift.paid_minutes).paid
        if (name, family, paid) == (duty.name, duty.family, duty.paid):
            return duty
        return replace(duty, name=name, family=family, paid=paid)

    def names_for(self, duty: Duty) -> set[str]:
        """Every name of a shift or a family that certainly stands for the duty."""
        label = duty_label(duty)
        if isinstance(duty, Shift) and not duty.name:
            names = {name for shift in self.matching(duty) for name in (shift.label, shift.family)}
        else:
            names = {shift.family for shift in self.named(label)[:1]} or {family_of(duty)}
        return {label, *names} - {""}


def without(spans: Iterable[Span], holes: Iterable[Span]) -> list[Span]:
    """What is left of the spans outside the holes."""
    left = list(spans)
    for first, last in holes:
        parts = [part for a, b in left for part in ((a, min(b, first)), (max(a, last), b))]
        left = [(a, b) for a, b in parts if a < b]
    return left


def follows(duty: Shift, listed: Shift) -> bool:
    """Whether the duty has the listed breaks, with any that float placed as the list allows."""
    if duty.floating or not listed.floating:
        return (duty.work, duty.floating) == (listed.work, listed.floating)
    # Breaks that touch come out as one, and so fail the count.
    placed = without(listed.work, duty.work)
    return (
        not without(duty.work, listed.work)
        and len(placed) == len(listed.floating)
        and all(
            end - start == minutes and (window is None or window[0] <= start < end <= window[1])
            for (start, end), (minutes, window) in zip(placed, listed.floating, strict=True)
        )
    )
