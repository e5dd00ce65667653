"""Moved to formats/plan/."""

from rosterkit.formats.plan.writer import PLACES, SERVICE_FIGURES, plan_json

__all__ = ["PLACES", "SERVICE_FIGURES", "plan_json"]
