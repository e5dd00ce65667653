"""An audit in words: the verdict, a count for each rule, and the violations."""

import textwrap
from collections import Counter
from dataclasses import dataclass
from typing import Any

from rosterkit.audit.findings import some
from rosterkit.audit.run import is_shared, roster_of, timeline_of
from rosterkit.audit.terms import Terms
from rosterkit.audit.workload import fte_of
from rosterkit.formats.text import terminal_safe
from rosterkit.model.clock import hours_text
from rosterkit.model.demand import Demand, ShiftDemand
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import Audit
from rosterkit.model.rules import LIMITS, Rules
from rosterkit.views.levels import levels_table
from rosterkit.views.summary import figure

LIST_ALL_UP_TO = 100
LISTED_FOR_A_RULE = 10


@dataclass(frozen=True)
class RuleResult:
    rule: str
    meaning: str
    messages: list[str]
    outcome: str
    """`kept`, `3 violations`, `not fully judged`, or both of the last two."""


MEANINGS = {
    "S1": "at most {} a week, one shift a day",
    "S2": "{}",
    "S3": "whole weekends worked or off",
    "S4": "one shift on a week's weekdays",
    "coverage": "enough agents at every minute",
    "service": "each day's or week's service level on target",
    "deadline": "deferred work done in time",
    "min-rest": "{} between shifts",
    "weekly-rest": "{} unbroken rest a week",
    "max-consecutive": "at most {} in a row",
    "max-hours": "at most {} a week",
    "min-days": "at least {} a week",
    "min-hours": "at least {} a week",
    "min-total-hours": "at least {} in the period",
    "max-total-hours": "at most {} in the period",
    "max-weekends": "work on at most {} in the period",
    "max-shifts": "at most {} in the period",
    "min-consecutive": "at least {} of work in a row",
    "min-days-off": "at least {} off in a row",
    "forbid": "never {}",
    "rolling": "a week's limits in any seven days",
    "same-shift": "one shift on the period's weekdays",
    "max-day-hours": "at most {} in a shift",
    "max-unbroken": "at most {} without a break",
    "closed": "no work on closed days",
    "leave": "no work during leave",
    "contract": "each agent's own days and shifts",
    "request": "requests that must be granted",
}
"""`{}` is the limit's value."""


def _value_text(field: str, value: Any) -> str:
    if field == "weekends_off":
        return f"{counted(value[0], 'weekend')} off in every {value[1]}"
    if field == "max_shifts":
        return some(f"{most} of {name}" for name, most in value)
    if field == "forbid":
        return some(map(",".join, value))
    if field in ("rolling", "same_shift"):
        return ""
    if field.endswith("minutes"):
        return hours_text(value)
    return counted(value, "weekend" if field == "max_weekends" else "day")


def _meaning(rule: str, plan: Plan, sets: list[Rules]) -> str:
    """With the value that is everyone's, or else the first person's, and whether others differ."""
    if rule == "coverage" and isinstance(plan.demand, ShiftDemand):
        return "enough agents on every shift"
    if rule == "coverage" and isinstance(plan.demand, Demand) and plan.demand.queues:
        return "enough agents with each skill at every minute"
    if rule == "service" and is_shared(plan):
        return "each queue's service level on target, in simulation"
    if rule == "S1":
        return MEANINGS[rule].format(counted(plan.rules.max_days, "day"))
    field = "weekends_off" if rule == "S2" else LIMITS.get(rule)
    if field is None:
        return MEANINGS[rule]
    shared, *others = values = list(dict.fromkeys(getattr(rules, field) for rules in sets))
    if rule == "S2" or shared != getattr(Rules, field):
        own = ", or a person's own limit" if others else ""
        return MEANINGS[rule].format(_value_text(field, shared)) + own
    if len(values) > 2:
        return "each person's own limit"
    return MEANINGS[rule].format(_value_text(field, others[0])) + ", for some people"


def rule_results(plan: Plan, audit: Audit) -> list[RuleResult]:
    terms, results = Terms(plan), []
    for rule in terms.in_force():
        messages = [v["message"] for v in audit["violations"] if v["rule"] == rule]
        parts = [counted(len(messages), "violation")] if messages else []
        if rule in audit["unjudged"]:
            parts.append("not fully judged" if plan.demand or rule != "coverage" else "not judged")
        meaning = _meaning(rule, plan, terms.sets)
        results.append(RuleResult(rule, meaning, messages, ", ".join(parts) or "kept"))
    return results


def verdict(audit: Audit) -> str:
    """One line, with the count for each broken rule."""
    counts = Counter(violation["rule"] for violation in audit["violations"])
    unjudged = f" Not fully judged: {some(audit['unjudged'])}." if audit["unjudged"] else ""
    if not counts:
        return f"No violations found.{unjudged}" if unjudged else "Valid: every rule is kept."
    each = ", ".join(f"{rule}: {count:,}" for rule, count in counts.items())
    return f"Not valid: {counted(counts.total(), 'violation')} ({each}).{unjudged}"


def wrapped(text: str, width: int | None, indent: str = "") -> list[str]:
    """The text made safe, in lines of that width with a hanging indent, or in one line."""
    text = terminal_safe(text)
    if width is None:
        return [indent + text]
    hanging = indent and indent + "  "
    return textwrap.wrap(
        text, width, initial_indent=indent, subsequent_indent=hanging, break_on_hyphens=False
    )


def heading(who: str, plan: Plan, fte: float | None) -> str:
    return f"{who}, {plan.dates}" + ("" if fte is None else f", {figure(fte)} FTE")


def audit_table(plan: Plan, audit: Audit, width: int | None = None) -> str:
    results = rule_results(plan, audit)
    agents = counted(len(roster_of(plan).agents), "agent")
    size = heading(agents, plan, fte_of(timeline_of(plan), plan.shifts))
    lines = [*wrapped(verdict(audit), width), size, ""]
    rule_width = max(len(result.rule) for result in results)
    outcome_width = max(len(result.outcome) for result in results)
    lines += [
        f"{r.rule:{rule_width}}  {r.outcome:{outcome_width}}  {terminal_safe(r.meaning)}"
        for r in results
    ]

    if "levels" in audit:
        lines += levels_table(plan, audit["levels"])

    most = LIST_ALL_UP_TO if len(audit["violations"]) <= LIST_ALL_UP_TO else LISTED_FOR_A_RULE
    for result in results:
        if result.messages:
            lines += ["", terminal_safe(f"{result.rule}: {result.meaning}")]
            lines += [
                line for text in result.messages[:most] for line in wrapped(text, width, "  ")
            ]
        if len(result.messages) > most:
            lines.append(f"  ... and {len(result.messages) - most:,} more: --format csv lists all.")
    if audit["notes"]:
        lines += ["", "Notes"]
        lines += [line for note in audit["notes"] for line in wrapped(note, width, "  ")]
    return "\n".join(lines)
