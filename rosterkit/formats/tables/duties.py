"""From what a roster says of a day to a duty, a day off or leave."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from rosterkit.formats.containers.sheet import is_failed_formula
from rosterkit.formats.tables.hours import LONG_SHIFT, Breaks, parse_hours, shift_of
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.codes import (
    code_flags,
    known_absence,
    looks_like_absence,
    looks_like_shift,
)
from rosterkit.formats.values.times import LONGEST_TIMES
from rosterkit.formats.values.units import plain
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError
from rosterkit.model.notes import counted
from rosterkit.model.roster import LEAVE, OFF, Duty
from rosterkit.model.shifts import LEAVE_NAME, OFF_NAME, Shift, Span, span_text

_ABSENCES = {"off": OFF, "leave": LEAVE}
_LOCAL_ABSENCES = ("rtt", "dsr", "d/o", "r/d", "franco", "baja")
"""Absence in some countries, and elsewhere perhaps a desk or a shift."""
_FILLERS = ("-", "/")
"""Beside times, these only say that the shift has no name."""


class Duties:
    """Numbers the duties of one roster as they are met, and keeps count of doubtful codes."""

    def __init__(self, shifts: Sequence[Shift], codes: Mapping[str, str]) -> None:
        self.numbers: dict[Duty, int] = {}
        self.timed_names: set[str] = set()
        """Names that always come with times, in a layout where absence never does."""
        self.has_list = bool(shifts)
        self._listed = {shift.label: shift for shift in shifts}
        folded = Counter(map(plain, self._listed))
        self._folded = {plain(s.label): s for s in shifts if folded[plain(s.label)] == 1}
        self._members = {(plain(s.family), s.start): s for s in shifts if s.family}
        self._by_times: dict[Span, list[Shift]] = {}
        for shift in shifts:
            self._by_times.setdefault((shift.start, shift.end), []).append(shift)
        self._codes = {plain(code): meaning for code, meaning in codes.items()}
        self._spellings: dict[str, str] = {}
        self._bare: Counter[str] = Counter()
        self._overruled: Counter[str] = Counter()
        self._suspect: Counter[str] = Counter()
        self._reasons: Counter[str] = Counter()
        self._retimed: Counter[str] = Counter()
        self._breakless = 0
        self._families = {plain(shift.family) for shift in shifts} - {""}
        self._roles: set[str] = set()
        self._varied: list[str] = []
        self._local: dict[str, int] = {}
        self._sums: set[str] = set()

    def note_roles(self, cells: Iterable[str]) -> None:
        """A word that stands beside different times is a task or a place, and names no shift."""
        times: dict[str, set[Span]] = {}
        for name, stretches in map(parse_hours, cells):
            if stretches and not self.is_explained(name) and self.absence(name) is None:
                times.setdefault(name, set()).add((stretches[0][0], stretches[-1][1]))
        words = [name for name in times if len(name.encode()) > 2 and not looks_like_shift(name)]
        self._varied = [word for word in words if len(times[word]) > 1]
        if self._varied:
            self._roles = {word for word in words if not looks_like_absence(word)}

    def is_explained(self, name: str) -> bool:
        """The shift list or --code says what it is."""
        return (
            bool(self.listed(name)) or plain(name) in self._codes or plain(name) in self._families
        )

    def listed(self, name: str) -> Shift | None:
        found = self._listed.get(name) or self._folded.get(plain(name))
        if found is None and name.isdecimal():
            # A spreadsheet turns 0800 into 800.
            return next(
                (self._listed[p] for n in (2, 3, 4) if (p := name.zfill(n)) in self._listed), None
            )
        return found

    def absence(self, name: str) -> int | None:
        if (said := self._codes.get(plain(name))) is not None:
            return _ABSENCES.get(said)
        if self.listed(name) or (
            name in self.timed_names and name.upper() not in (OFF_NAME, LEAVE_NAME)
        ):
            return None
        return _ABSENCES.get(known_absence(name) or "")

    def read(
        self,
        cell: str,
        stretches: list[Span],
        breaks: Breaks | None,
        uses: int,
        paid: int | None = None,
    ) -> list[int]:
        """The grid's entries for a cell, given the times and breaks in the rest of its row."""
        name = "" if stretches and cell in _FILLERS and not self._is_vouched_for(cell) else cell
        if not self.listed(cell) and plain(cell) not in self._codes and len(cell) <= LONGEST_TIMES:
            parts = re.split(r"\s*(?:[+/&,;\n]|\\x0a)\s*|\s+", cell)
            if not stretches and len(parts) > 1 and all(map(self.listed, parts)):
                return [self.read(part, [], None, uses)[0] for part in parts]
            if not stretches and " + " in cell:
                self._sums.add(cell)
                return [self.read(part, [], None, uses)[0] for part in cell.split(" + ")]
            if not stretches:
                name, stretches = parse_hours(cell)
                name = "" if stretches and name in self._roles else name
        if (absence := self.absence(name)) is not None:
            if any(start % DAY or end % DAY for start, end in stretches):
                self._overruled[name] += uses
            elif plain(name) in _LOCAL_ABSENCES and plain(name) not in self._codes:
                self._local[name] = absence
            return [absence]
        if not name and all(span == (0, 0) for span in stretches):
            return [OFF]
        if name and looks_like_absence(name) and not self._is_vouched_for(name):
            self._suspect[name] += uses
        elif known_absence(name) and not self.listed(name) and plain(name) not in self._codes:
            # Only its times say that it is a shift, and they may be left over from an edit.
            self._suspect[name] += uses
        duty = self._timed(name, stretches, breaks, uses) if stretches else self._coded(name, uses)
        if isinstance(duty, Shift) and not stretches and breaks and breaks != Breaks():
            placed = shift_of(duty.name, [(duty.start, duty.end)], breaks, duty.paid)
            duty = replace(placed, family=duty.family)
        if isinstance(duty, Shift) and paid is not None:
            duty = replace(duty, paid=paid)
        return [self.numbers.setdefault(duty, len(self.numbers))]

    def with_status(self, cell: str, status: str, works: bool, uses: int) -> str:
        """What stands for the day, when a column of absences speaks as well as the shift."""
        if self.absence(status) is not None:
            return status
        if looks_like_absence(status) and not self._is_vouched_for(status):
            (self._suspect if works else self._reasons)[status] += uses
        return cell

    def _is_vouched_for(self, name: str) -> bool:
        return self.is_explained(name) or name in self.timed_names

    def _spelling(self, name: str) -> str:
        """`a1` and `A1` are one shift, unless a list or their own times tell them apart."""
        if name in self.timed_names:
            return name
        return self._spellings.setdefault(plain(name), name)

    def _coded(self, name: str, uses: int) -> Duty:
        if shift := self.listed(name):
            return shift
        if is_failed_formula(name) and plain(name) not in self._codes:
            raise InputError(
                f"{quoted(name)} is a formula's error: mend the formula, "
                f"or give {code_flags([name], 'off')} if it stands for a day off"
            )
        if re.search(r"\d:\d\d ?[-~–]|[-~–] ?\d+:\d", name) and plain(name) not in self._codes:
            raise InputError(
                f"{quoted(name)} is not a shift's times: write them as 08:00-17:00, "
                f"or give {code_flags([name], 'work')}"
            )
        self._bare[self._spelling(name)] += uses
        return self._spelling(name)

    def _timed(self, name: str, stretches: list[Span], breaks: Breaks | None, uses: int) -> Shift:
        listed = self.listed(name) if name not in self.timed_names else self._listed.get(name)
        listed = listed or self._members.get((plain(name), stretches[0][0] % DAY))
        name = listed.name if listed else self._spelling(name)
        shift = shift_of(name, stretches, breaks or Breaks())
        if listed and (listed.start, listed.end) != (shift.start, shift.end):
            self._retimed[name] += uses
            shift = replace(shift, family=listed.family)
        elif listed:
            shift = replace(shift, paid=listed.paid, family=listed.family)
        if breaks is not None or shift.breaks:
            return shift
        alike = self._by_times.get((shift.start, shift.end), [])
        if not shift.name and len(alike) == 1:
            return alike[0]
        if listed and listed in alike:
            return listed
        if listed:
            # The hours were changed by hand: keep whichever of the listed breaks still fit.
            inside = tuple(b for b in listed.breaks if shift.start < b[0] and b[1] < shift.end)
            length = sum(minutes for minutes, _ in listed.floating)
            fits = not inside and length < (shift.end - shift.start) / 2
            return replace(shift, breaks=inside, break_minutes=listed.break_minutes if fits else 0)
        if any(other.breaks or other.break_minutes for other in alike):
            self._breakless += uses
        return shift

    def unknown_codes(self) -> list[str]:
        """Those that count as work only for not being known as absence, the commonest first."""
        codes = (code for code, _ in self._bare.most_common())
        return [code for code in codes if code not in self._suspect and not self.is_explained(code)]

    @property
    def has_times(self) -> bool:
        return self.has_list or any(isinstance(duty, Shift) for duty in self.numbers)

    def _is_task(self, part: str) -> bool:
        """Words that neither a list, nor times, nor a time of day show to be a shift."""
        return len(part) > 3 and not (self.is_explained(part) or looks_like_shift(part))

    def notes(self) -> list[str]:
        """What was taken on trust."""
        notes = []
        if sums := sorted(s for s in self._sums if any(map(self._is_task, s.split(" + ")))):
            notes.append(
                f"A cell such as {quoted(sums[0])} counts as two shifts on a day, which breaks S1. "
                f"If it is one shift with two tasks, give {code_flags(sums, 'work')}."
            )
        if self._roles:
            flags = code_flags(self._varied, "work", len(self._varied))
            notes.append(
                f"The times beside {some(self._varied)} vary, so {some(sorted(self._roles))} "
                "is taken for a task, and shifts are told apart by their times, as for S4. "
                f"To tell them apart by name, give {flags}."
            )
        notes += [
            f"The code {quoted(name)} counts as {'leave' if absence == LEAVE else 'a day off'}. "
            f"If it is a shift, give {code_flags([name], 'work')}."
            for name, absence in self._local.items()
        ]
        if self._suspect:
            notes.append(
                f"The code {some(list(self._suspect))} may mean absence, but counts as work on "
                f"{counted(self._suspect.total(), 'day')}. Say what it means with "
                f"{code_flags(self._suspect, 'leave', 1)}, =off or =work."
            )
        if self._reasons:
            notes.append(
                f"The absence {some(list(self._reasons))} counts as a day off. If it is leave, "
                f"give {code_flags(self._reasons, 'leave', 1)}."
            )
        if self.has_times and (strays := self.unknown_codes()):
            notes.append(
                f"No times are known for the code {some(strays)}, which counts as work. List it "
                "in --shifts, or say what it means with "
                f"{code_flags(strays, 'off', 1)} or =leave."
            )
        if self._overruled:
            notes.append(
                f"The times beside {some(list(self._overruled))} are not counted as work, on "
                f"{counted(self._overruled.total(), 'day')}. If they are, give --code CODE=work."
            )
        shifts = [duty for duty in self.numbers if isinstance(duty, Shift)]
        if long := [span_text((s.start, s.end)) for s in shifts if s.end - s.start > LONG_SHIFT]:
            notes.append(f"The times {some(long)} are read as a shift of over 16 hours.")
        if self._retimed:
            notes.append(
                f"The roster's times for {some(list(self._retimed))} are not those of the shift "
                f"list on {counted(self._retimed.total(), 'day')}: the roster's are used."
            )
        if self._breakless:
            notes.append(
                f"{counted(self._breakless, 'shift')} with times but no name or breaks could be "
                "any of several listed shifts, so count as having no breaks."
            )
        return notes
