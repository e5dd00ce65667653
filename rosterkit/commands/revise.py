"""Change what a plan asks, and drop the answers that no longer hold."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from rosterkit.model.plan import Plan

PROBLEM = {"period", "holidays", "demand", "shifts", "rules", "previous"}
DEPENDS_ON = {
    "bound": PROBLEM,
    "comparison": PROBLEM,
    "solution": PROBLEM | {"team", "leave", "roster"},
    "audit": PROBLEM | {"team", "leave", "roster"},
    "simulation": PROBLEM | {"roster"},
}


def revise(plan: Plan, **changes: Any) -> Plan:
    """The plan with new values for some fields, less the results that rested on the old ones.

    The roster stays, so that it can be checked against the new rules; the claims about it go.
    """
    changed = {name for name, value in changes.items() if not _same(getattr(plan, name), value)}
    stale: dict[str, Any] = {name: None for name, basis in DEPENDS_ON.items() if basis & changed}
    return replace(plan, **{**stale, **changes})


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, np.ndarray):
        return np.array_equal(old, new, equal_nan=True)
    if is_dataclass(old) and type(old) is type(new):
        return all(_same(getattr(old, f.name), getattr(new, f.name)) for f in fields(old))
    return bool(old == new)
