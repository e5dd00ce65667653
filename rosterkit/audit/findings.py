"""What the rules have to say, gathered in one place."""

from collections.abc import Iterable

import numpy as np

from rosterkit.audit.naming import VAGUE
from rosterkit.audit.timeline import Timeline
from rosterkit.model.arrays import Bools
from rosterkit.model.results import Audit, Violation
from rosterkit.model.rules import RULE_IDS

NAMED_AT_MOST = 5


def some(names: Iterable[str]) -> str:
    """`A, B and C`, or the first few and `and 12 more`."""
    items = list(names)
    if len(items) > NAMED_AT_MOST + 1:
        items[NAMED_AT_MOST:] = [f"{len(items) - NAMED_AT_MOST:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def percent(level: float, target: float) -> str:
    """Rounded down where it would otherwise seem to meet a target that it misses."""
    return f"{level - 0.0005 if level < target <= round(level, 3) else level:.1%}"


class Findings:
    def __init__(self, line: Timeline):
        self._agents = line.agents
        self._dates = [day.isoformat() for day in line.dates]
        self._violations: dict[str, list[Violation]] = {rule: [] for rule in RULE_IDS}
        self._notes: list[str] = []
        self._unjudged: set[str] = set()

    def broken(self, rule: str, agent: int | None, day: int, message: str) -> None:
        """Record a violation. The agent's name, if any, is put in front of the message."""
        name = None if agent is None else self._agents[agent]
        if name is not None:
            message = f"{name} {message}"
        self._violations[rule].append(
            {"rule": rule, "agent": name, "date": self._dates[day], "message": message}
        )

    def note(self, message: str, *, unjudged: Iterable[str] = ()) -> None:
        """Record a remark, and the rules that it kept from being judged in full."""
        self._notes.append(message)
        self._unjudged.update(unjudged)

    def vague(self, rule: str, agents: Bools) -> None:
        """Record those for whom the rule turns on a shift that the roster does not name."""
        if names := some(self._agents[agent] for agent in np.flatnonzero(agents)):
            self.note(f"{rule} was not judged in full for {names}: {VAGUE}.", unjudged=[rule])

    def verdict(self) -> Audit:
        violations = [
            violation
            for found in self._violations.values()
            for violation in sorted(found, key=lambda violation: violation["date"])
        ]
        return {
            "valid": not violations,
            "violations": violations,
            "notes": list(dict.fromkeys(self._notes)),
            "unjudged": [rule for rule in RULE_IDS if rule in self._unjudged],
        }
