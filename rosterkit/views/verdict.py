"""An audit in words: the verdict, a count for each rule, and the violations."""

import textwrap
from collections import Counter
from dataclasses import dataclass

from rosterkit.audit.findings import some
from rosterkit.audit.run import roster_of, rules_in_force
from rosterkit.formats.text import terminal_safe
from rosterkit.model.clock import hours_text
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import Audit

LIST_ALL_UP_TO = 100
LISTED_FOR_A_RULE = 10


@dataclass(frozen=True)
class RuleResult:
    rule: str
    meaning: str
    messages: list[str]
    outcome: str
    """`kept`, `3 violations`, `not fully judged`, or both of the last two."""


def rule_results(plan: Plan, audit: Audit) -> list[RuleResult]:
    rules = plan.rules
    off, window = rules.weekends_off
    meanings = {
        "S1": f"at most {counted(rules.max_days, 'day')} a week, one shift a day",
        "S2": f"{counted(off, 'weekend')} off in every {window}",
        "S3": "whole weekends worked or off",
        "S4": "one shift on a week's weekdays",
        "coverage": "enough agents at every minute",
        "min-rest": f"{hours_text(rules.min_rest_minutes or 0)} between shifts",
        "weekly-rest": f"{hours_text(rules.weekly_rest_minutes or 0)} unbroken rest a week",
        "max-consecutive": f"at most {counted(rules.max_consecutive or 0, 'day')} in a row",
        "max-hours": f"at most {hours_text(rules.max_week_minutes or 0)} a week",
        "closed": "no work on closed days",
        "leave": "no work during leave",
        "contract": "each agent's own days and shifts",
    }
    results = []
    for rule in rules_in_force(plan):
        messages = [v["message"] for v in audit["violations"] if v["rule"] == rule]
        parts = [counted(len(messages), "violation")] if messages else []
        if rule in audit["unjudged"]:
            parts.append("not fully judged" if plan.demand or rule != "coverage" else "not judged")
        results.append(RuleResult(rule, meanings[rule], messages, ", ".join(parts) or "kept"))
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


def audit_table(plan: Plan, audit: Audit, width: int | None = None) -> str:
    results = rule_results(plan, audit)
    agents = counted(len(roster_of(plan).agents), "agent")
    lines = [*wrapped(verdict(audit), width), f"{agents}, {plan.dates}", ""]
    rule_width = max(len(result.rule) for result in results)
    outcome_width = max(len(result.outcome) for result in results)
    lines += [f"{r.rule:{rule_width}}  {r.outcome:{outcome_width}}  {r.meaning}" for r in results]

    most = LIST_ALL_UP_TO if len(audit["violations"]) <= LIST_ALL_UP_TO else LISTED_FOR_A_RULE
    for result in results:
        if result.messages:
            lines += ["", f"{result.rule}: {result.meaning}"]
            lines += [
                line for text in result.messages[:most] for line in wrapped(text, width, "  ")
            ]
        if len(result.messages) > most:
            lines.append(f"  ... and {len(result.messages) - most:,} more: --format csv lists all.")
    if audit["notes"]:
        lines += ["", "Notes"]
        lines += [line for note in audit["notes"] for line in wrapped(note, width, "  ")]
    return "\n".join(lines)
