"""What a repaired roster remembers of those it replaces, so that calendars can follow."""

from dataclasses import replace

from rosterkit.audit.timeline import with_times
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Duty, Roster, Slot
from rosterkit.model.shifts import Shift


def reissued(roster: Roster, published: Roster, plan: Plan) -> Roster:
    """The repair of a published roster, counted, and with every shift withdrawn so far.

    A table has no memory, so the plan's own roster supplies it if that is of the same people.
    """
    earlier = [published]
    if plan.roster is not None and set(plan.roster.agents) == set(published.agents):
        earlier.append(plan.roster)
    was, now = with_times(published, plan.shifts).over(roster.period).slots(), roster.slots()
    changed = any(_as_shown(duty) != _as_shown(now.get(slot)) for slot, duty in was.items())
    # A shift on a day that was off also replaces something: the entry that cancelled the last.
    changed |= any(slot.day in published.period for slot in now.keys() - was.keys())
    known: set[Slot] = set(was).union(*(each.withdrawn for each in earlier))
    return replace(
        roster,
        repairs=max(each.repairs for each in earlier) + changed,
        withdrawn=tuple(sorted(known - now.keys())),
    )


def _as_shown(duty: Duty | None) -> object:
    if isinstance(duty, Shift):
        return duty.label, duty.start, duty.end, duty.breaks, duty.floating
    return duty
