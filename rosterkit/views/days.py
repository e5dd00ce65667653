"""The kinds of day that every view marks."""

from datetime import date

from rosterkit.model.plan import Plan

MARKS = {"": "", "weekend": "*", "holiday": "^", "make-up": "+"}
"""What follows a weekday's name in plain text."""


def label_of(day: date, plan: Plan) -> str:
    """The name of a holiday or a make-up working day, and nothing for an ordinary date."""
    return plan.holidays.label(day) if plan.holidays else ""


def kind_of(day: date, plan: Plan) -> str:
    """One of MARKS, which is also its class in a page."""
    if plan.holidays and label_of(day, plan):
        return "holiday" if day in plan.holidays.names else "make-up"
    return "weekend" if plan.rules.is_weekend(day) else ""
