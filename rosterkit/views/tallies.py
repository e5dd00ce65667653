"""Tables with an entry for each date, and the tallies of demand that is by shift."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rosterkit.audit.listed import ShiftList
from rosterkit.audit.run import roster_of
from rosterkit.audit.shift_cover import shift_cover_of
from rosterkit.model.clock import DAY
from rosterkit.model.plan import Plan


class Tally(NamedTuple):
    """`spare` is below 0 when short, and None when not judged."""

    heads: int
    required: int
    spare: int | None

    @property
    def short(self) -> bool:
        return self.spare is not None and self.spare < 0

    def __str__(self) -> str:
        return f"{'?' if self.spare is None else self.heads}/{self.required}"


class Reading(NamedTuple):
    """Any other figure of a day."""

    text: str
    short: bool

    def __str__(self) -> str:
        return self.text


Entry = Tally | Reading


class DayTable(NamedTuple):
    """Named rows with entries by day of the period. `key` says what they mean."""

    title: str
    key: str
    rows: Sequence[tuple[str, Mapping[int, Entry]]]


def tallies_of(plan: Plan) -> dict[str, dict[int, Tally]]:
    """By shift, earliest first, and then by day of the period. Empty for other demand."""
    cover = shift_cover_of(plan, roster_of(plan))
    if cover is None:
        return {}
    demand, listed = cover.demand, ShiftList(plan.shifts)
    names = sorted(
        dict.fromkeys(demand.shift.tolist()),
        key=lambda name: min((shift.start for shift in listed.named(name)), default=DAY),
    )
    tallies: dict[str, dict[int, Tally]] = {name: {} for name in names}
    missing, unjudged = cover.missing, cover.closed | cover.unsure
    for row, day in enumerate(cover.days.tolist()):
        heads, required = int(cover.heads[row]), int(demand.required[row])
        spare = None if unjudged[row] else -int(missing[row]) or heads - required
        tallies[demand.shift[row]][day] = Tally(heads, required, spare)
    return tallies
