"""Moved to formats/plan/."""

from rosterkit.formats.plan.reader import plan_from

__all__ = ["plan_from"]
