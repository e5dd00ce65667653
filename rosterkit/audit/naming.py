"""Which of a roster's duties the name of a shift or a family stands for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from rosterkit.audit.listed import ShiftList
from rosterkit.model.arrays import Bools
from rosterkit.model.demand import ShiftDemand
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Duty, duty_label, family_of
from rosterkit.model.rules import ANY_SHIFT
from rosterkit.model.shifts import OFF_NAME, Shift

VAGUE = (
    "the roster gives a family's name or bare times, which do not say what shift it is. "
    "Name each shift in the roster, or link names and times with --shifts"
)
"""Why a duty may be a shift without being it for certain."""


def shift_names(plan: Plan) -> Iterator[tuple[str, str]]:
    """Each shift or family that the plan's limits, requests and demand name, and where."""
    owners = [
        ("--{}", vars(plan.rules)),
        *((f"{{}} in the contract {terms.name}", terms.limits) for terms in plan.contracts),
        *((f"{{}} for {member.agent}", member.limits) for member in plan.team or ()),
    ]
    for owner, limits in owners:
        for name, _ in limits.get("max_shifts", ()):
            yield name, owner.replace("{}", "max-shifts", 1)
        for name in dict.fromkeys(name for names in limits.get("forbid", ()) for name in names):
            if name not in (OFF_NAME, ANY_SHIFT):
                yield name, owner.replace("{}", "forbid", 1)
    for request in plan.requests:
        if request.shift:
            yield request.shift, f"a request of {request.agent}"
    if isinstance(plan.demand, ShiftDemand):
        yield from ((name, "the demand") for name in dict.fromkeys(plan.demand.shift.tolist()))


class Naming:
    def __init__(self, duties: Sequence[Duty], listed: ShiftList):
        self._listed = listed
        self._certain: dict[str, list[int]] = defaultdict(list)
        self._possible: dict[str, list[int]] = defaultdict(list)
        self._codes: dict[str, list[int]] = defaultdict(list)
        self._nameless = np.array([isinstance(d, Shift) and not d.name for d in duties], bool)
        for number, duty in enumerate(duties):
            readings = [listed.names_for(duty)]
            if self._nameless[number] or isinstance(duty, str):
                label = duty_label(duty)
                readings = [{label, s.label, s.family} for s in listed.likely(duty)] or readings
            for name in set.intersection(*readings):
                self._certain[name].append(number)
            for name in set.union(*readings):
                self._possible[name].append(number)
            if isinstance(duty, str):
                self._codes[duty].append(number)

    def duties(self, name: str) -> tuple[Bools, Bools]:
        """By duty: whether it certainly is that shift or of that family, and whether it may be."""
        certain, possible = np.zeros((2, len(self._nameless)), dtype=bool)
        certain[self._certain.get(name, [])] = possible[self._possible.get(name, [])] = True
        if not self._listed.named(name):
            possible[self._codes.get(family_of(name), [])] = True
            if ":" not in name:
                possible |= self._nameless
        return certain, possible
