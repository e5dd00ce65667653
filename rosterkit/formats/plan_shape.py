"""Moved to formats/plan/."""

from rosterkit.formats.plan.shape import PlanJson, keys_of

__all__ = ["PlanJson", "keys_of"]
