"""The service levels of days and weeks, in words and as plain text."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from rosterkit.audit.findings import percent
from rosterkit.formats.text import terminal_safe
from rosterkit.model.clock import WEEKDAYS, hours_text
from rosterkit.model.demand import Demand
from rosterkit.model.goal import Goal
from rosterkit.model.plan import Plan
from rosterkit.model.results import SpanLevel


def target_text(goal: Goal) -> str:
    """`80% in 20 s over each day, 3 chats at once`."""
    if goal.deadline:
        return f"{100 * goal.target:.4g}% done within {hours_text(round(goal.deadline / 60))}"
    text = f"{100 * goal.target:.4g}% in {goal.within:g} s"
    if goal.over != "interval":
        text += f" over each {goal.over}"
    return text + f", {goal.concurrency} chats at once" * (goal.concurrency > 1)


def level_text(level: SpanLevel) -> str:
    """`81.2%`, with `!` if it breaks the rule and `?` if that was not judged."""
    if level["service_level"] is None:
        return "?" + "!" * (level.get("met") is False)
    mark = {True: "", False: "!", None: "?"}[level.get("met", True)]
    return percent(level["service_level"], level.get("target", 0) * bool(mark)) + mark


def lowest_days(levels: Sequence[SpanLevel]) -> Iterator[str]:
    """A sentence for weeks and one for days, if any of their levels is known."""
    for over, when in (("week", "from"), ("day", "on")):
        spans: dict[str, list[SpanLevel]] = defaultdict(list)
        for level in levels:
            if level["over"] == over and level["service_level"] is not None:
                spans[level["queue"]].append(level)
        lowest = (
            min(each, key=lambda level: level["service_level"] or 0) for each in spans.values()
        )
        if texts := [
            f"{level_text(low).strip('!?')}{name and f' for {name}'} {when} {low['date']}"
            for name, low in zip(spans, lowest, strict=True)
        ]:
            yield f"The lowest {over}'s service level is {', '.join(texts)}."


def levels_table(plan: Plan, levels: Sequence[SpanLevel]) -> list[str]:
    """A calendar for each queue."""
    assert isinstance(plan.demand, Demand)
    queues: dict[str, dict[date, list[str]]] = defaultdict(lambda: defaultdict(lambda: [""] * 8))
    for level in levels:
        day = date.fromisoformat(level["date"])
        week = plan.rules.week_of(day)
        column = 7 if level["over"] == "week" else (day - week).days
        queues[level["queue"]][week][column] = level_text(level)
    lines = []
    for name, weeks in queues.items():
        goal = plan.demand.parts[name].goal
        assert goal is not None
        days = [WEEKDAYS[(min(weeks) + timedelta(n)).weekday()].title() for n in range(7)]
        title = f"Service level{name and f' of {name}'}: target {target_text(goal)}"
        lines += ["", terminal_safe(title)]
        for first, cells in [("Week of", [*days, "Week" * (goal.over == "week")]), *weeks.items()]:
            aligned = (f"{cell if cell.endswith(('!', '?')) else cell + ' ':>8}" for cell in cells)
            lines.append(f"  {first!s:10}{''.join(aligned)}".rstrip())
    if any(level.get("met", True) is not True for level in levels):
        lines.append("  ! under the target   ? not judged")
    return lines
