"""Bounds, solutions and comparisons in plain words and small tables."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import TypeVar

from rosterkit.audit.requests import NOT_GRANTED
from rosterkit.audit.run import is_shared
from rosterkit.formats.write import table_csv
from rosterkit.model.clock import WEEKDAYS
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import (
    Audit,
    Change,
    Gap,
    Quality,
    Refusal,
    Sharing,
    Shortfall,
    Solution,
    Spread,
)
from rosterkit.views.levels import level_text, lowest_days
from rosterkit.views.summary import contract_mix, cost_sentence, figure, refusals_by_agent

T = TypeVar("T")
MOST_EXAMPLES = 3
MOST_REFUSED = 10
DEALT = (
    "These figures assume that agents stay on the queue that they are dealt. To see what happens "
    "if the queues share them call by call, pipe the plan through simulate."
)
STOPS = {"time-limit": "Stopped at the time limit.", "interrupt": "Stopped by Ctrl-C."}


def bound_summary(plan: Plan) -> str:
    bound = _present(plan.bound, "bound")
    reason = bound["binding"]["reason"]
    return f"No roster has fewer than {counted(bound['best'], 'agent')}: {reason}."


def bound_table(plan: Plan) -> str:
    bound = _present(plan.bound, "bound")
    overnight = any(shift.overnight for shift in plan.shifts or ())
    absent = "does not apply" if overnight or bound["day_minima"] else "not worked out"
    figures = [
        (name, absent if agents is None else f"{agents:,}")
        for name, agents in (
            ("M", bound["m"]),
            ("M, corrected", bound["m_corrected"]),
            ("Linear relaxation", bound["lp"]),
            ("Best", bound["best"]),
        )
    ]
    parts = [bound_summary(plan), _table(("Bound", "Agents"), figures)]
    if bound["day_minima"]:
        weeks: dict[date, list[str]] = defaultdict(lambda: [""] * 7)
        for minimum in bound["day_minima"]:
            day = date.fromisoformat(minimum["date"])
            week = plan.rules.week_of(day)
            weeks[week][(day - week).days] = f"{minimum['agents']:,}"
        names = [WEEKDAYS[(min(weeks) + timedelta(n)).weekday()].title() for n in range(7)]
        rows = [(str(week), *cells) for week, cells in weeks.items()]
        parts.append("Fewest shifts that cover each day\n" + _table(("Week of", *names), rows))
    return "\n\n".join(parts)


def bound_csv(plan: Plan) -> bytes:
    """A row for each date, whose minimum is blank where the bound has none."""
    bound = _present(plan.bound, "bound")
    minima = {day["date"]: day["agents"] for day in bound["day_minima"] or ()}
    figures = (bound["m"], bound["m_corrected"], bound["lp"], bound["best"])
    rows = ((str(day), minima.get(str(day)), *figures) for day in plan.dates.dates)
    return table_csv(("date", "minimum", "m", "m_corrected", "lp", "best"), rows)


def solution_summary(plan: Plan) -> list[str]:
    """What a planner must know of a new roster, a sentence or two to each line."""
    solution = _present(plan.solution, "solution")
    shortfall = solution.get("shortfall")
    if "cost" in solution:
        verdict = cost_sentence(solution)
    elif is_shared(plan):
        fewest = ": not proven to be the fewest" * (solution["method"] != "assign")
        verdict = f"{counted(solution['headcount'], 'agent')}{fewest}."
    else:
        verdict = _headcount(solution) if shortfall is None else _cover(solution, shortfall)
    if "stopped" in solution:
        verdict += f" {STOPS[solution['stopped']]}"
    lines = [verdict]
    if "sharing" in solution:
        lines.append(_sharing(solution["sharing"], "stopped" in solution))
    if mix := contract_mix(plan, solution):
        lines.append(f"{counted(solution['headcount'], 'agent')}: {mix}.")
    if "cost" in solution and shortfall is not None:
        lines.append(_cover(solution, shortfall))
    lines.append(_spreads(solution["quality"], solution.get("fte")))
    if shortfall is not None and shortfall["agent_hours"]:
        lines += _shortage(shortfall, by_choice="cost" in solution)
    if plan.audit is not None:
        lines += lowest_days(plan.audit.get("levels", ()))
    if isinstance(plan.demand, Demand) and len(plan.demand.queues) > 1 and not is_shared(plan):
        lines.append(DEALT)
    if solution.get("unreachable"):
        lines.append(f"No shift reaches the demand of {_gaps(solution['unreachable'])}.")
    if "changes" in solution:
        lines += _changes(solution["changes"])
    if solution.get("refused"):
        lines += _refused(solution["refused"])
    if plan.audit is not None:
        told = (NOT_GRANTED,) if solution.get("refused") else ()
        lines += (note for note in plan.audit["notes"] if not note.startswith(told))
        lines += _findings(plan.audit, solution)
    return lines


def comparison_summary(plan: Plan) -> str:
    rows = _present(plan.comparison, "comparison")
    return (
        "Agents needed: "
        + "; ".join(
            f"{row['rules']}: "
            + ("impossible" if row["headcount"] is None else f"{row['headcount']:,}")
            + (" (not proven least)" if row["status"] == "feasible" else "")
            for row in rows
        )
        + "."
    )


def comparison_table(plan: Plan) -> str:
    rows = [
        (
            row["rules"],
            "-" if row["headcount"] is None else f"{row['headcount']:,}",
            "-" if row["extra"] is None else f"{row['extra']:+,}",
            "-" if row["lower_bound"] is None else f"{row['lower_bound']:,}",
            row["status"],
        )
        for row in _present(plan.comparison, "comparison")
    ]
    return _table(("Rules", "Agents", "Extra", "Bound", "Status"), rows)


def comparison_csv(plan: Plan) -> bytes:
    rows = (
        (row["rules"], row["headcount"], row["lower_bound"], row["status"], row["extra"])
        for row in _present(plan.comparison, "comparison")
    )
    return table_csv(("rules", "headcount", "lower_bound", "status", "extra"), rows)


def _sharing(sharing: Sharing, stopped: bool) -> str:
    if sharing["passed"]:
        since = f" from {sharing['first']} on" if "first" in sharing else ""
        text = (
            f"Under shared routing every queue meets its target{since}, with "
            f"{sharing['confidence']:.0%} confidence, on {sharing['runs']:,} runs of fresh calls."
        )
    else:
        remedy = "give a longer --time-limit, or " * stopped
        text = (
            "This roster has NOT passed the simulation of shared routing, and is only the nearest "
            f"that was found: {remedy}allow more agents or skills."
        )
    if low := sharing.get("lowest"):
        text += (
            f" In the solver's runs the lowest against its target was {low['queue']} "
            f"{'in the week of' if low['over'] == 'week' else 'on'} {low['date']}, at "
            f"{level_text(low)} for {100 * low['target']:.4g}%."
        )
    return text


def _headcount(solution: Solution) -> str:
    agents, least = counted(solution["headcount"], "agent"), solution["lower_bound"]
    if solution["status"] == "optimal":
        return f"{agents}, proven to be the fewest possible."
    above = solution["headcount"] - least
    share = f" ({above / least:.1%})" if least else ""
    return f"{agents}, {above:,}{share} above the bound of {least:,}: not proven to be the fewest."


def _cover(solution: Solution, shortfall: Shortfall) -> str:
    agents = counted(solution["headcount"], "agent")
    if not shortfall["agent_hours"]:
        return f"With {agents}, nothing is short."
    unit = "agent-hour" if shortfall["agent_hours"] == 1 else "agent-hours"
    if "cost" in solution:  # The status is about that, and a cheaper roster may be shorter.
        proof = ""
    elif solution["status"] == "optimal":
        proof = ", proven to be the least possible"
    elif shortfall["lower_bound"]:
        proof = f", of which at least {figure(shortfall['lower_bound'])} cannot be avoided"
    else:
        proof = ", though full cover has not been ruled out"
    return (
        f"With {agents}, cover is {figure(shortfall['agent_hours'])} {unit} short "
        f"({shortfall['share']:.2%} of the demand){proof}."
    )


def _shortage(shortfall: Shortfall, by_choice: bool) -> Iterator[str]:
    if shortfall["gaps"]:
        yield f"Cover is short in {_gaps(shortfall['gaps'])}."
    skills = shortfall.get("skills", [])
    if short := [f"{s['queue']} {figure(s['agent_hours'])}" for s in skills if s["agent_hours"]]:
        yield f"Agent-hours short by skill: {', '.join(short)}."
    if late := shortfall.get("late_hours"):
        yield f"Work that misses its deadline makes up {figure(late)} of the agent-hours."
    if unmet := shortfall.get("unmet_hours"):
        yield f"Meeting each day's or week's target would take {figure(unmet)} of the agent-hours."
    if late or unmet:
        yield "For the dates and times of that, use check."
    if known := [skill for skill in skills if "service_level" in skill]:
        levels = (f"{skill['service_level']:.1%} for {skill['queue']}" for skill in known)
        yield f"Expect service levels over the period of {', '.join(levels)}."
    if "service_level" in shortfall:
        yield f"Expect a service level of {shortfall['service_level']:.1%} over the period."
    if shortfall["hires"] is None and not by_choice:
        yield "Hiring alone would not close the gap."
    elif shortfall["hires"]:
        each = ", ".join(f"{s['hires']:,} for {s['queue']}" for s in skills if s.get("hires"))
        hires = counted(shortfall["hires"], "full-timer") + (each and f" ({each})")
        yield f"Hiring {hires} would close the gap."


def _gaps(gaps: Sequence[Gap]) -> str:
    """The deepest few, in order of time."""
    worst = sorted(gaps, key=lambda gap: -gap["agents"])[:MOST_EXAMPLES]
    shown = [
        (
            f"{gap['shift']} on {gap['start'][:10]}"
            if "shift" in gap
            else f"{gap['start']} to {gap['end'].removeprefix(gap['start'][:11])}"
        )
        + f" ({counted(gap['agents'], 'agent')}"
        + (f" for {gap['queue']})" if "queue" in gap else ")")
        for gap in sorted(worst, key=lambda gap: gap["start"])
    ]
    rest = len(gaps) - len(shown)
    others = counted(rest, "other shift" if "shift" in gaps[0] else "other span")
    return ", ".join(shown) + (f" and {others}" if rest else "")


def _spreads(quality: Quality, fte: float | None) -> str:
    def spread(each: Spread, noun: str) -> str:
        most = counted(each["max"], noun)
        return most if each["min"] == each["max"] else f"{each['min']:,} to {most}"

    shares = [spread(quality["days"], "day"), spread(quality["weekends"], "weekend")]
    if "weekend_days" in quality and quality["weekend_days"]["max"]:
        shares.append(spread(quality["weekend_days"], "weekend day"))
    for each, noun in ((quality["late_shifts"], "late shift"), (quality["night_shifts"], "night")):
        if each["max"]:
            shares.append(spread(each, noun))
    # Short rests and long runs are left to the audit's notes, which name the options against them.
    totals = f"{figure(quality['paid_hours'])} paid hours"
    if fte is not None:
        totals += f" ({figure(fte)} FTE)"
    if quality["split_days_off"]:
        totals += f", and {counted(quality['split_days_off'], 'agent-week')} with days off apart"
    return f"Each works {', '.join(shares)}. In all: {totals}."


def _changes(changes: Sequence[Change]) -> Iterator[str]:
    by_agent = defaultdict(list)
    for change in changes:
        by_agent[change["agent"]].append(f"{change['date']} {change['was']} -> {change['now']}")
    if not changes:
        yield "The roster that was kept needs no change."
        return
    yield f"{counted(len(changes), 'day')} changed, for {counted(len(by_agent), 'agent')}."
    for agent, days in by_agent.items():
        yield f"Tell {agent}: {', '.join(days)}."


def _refused(refused: Sequence[Refusal]) -> Iterator[str]:
    by_agent = refusals_by_agent(refused)
    yield f"{counted(len(refused), 'request')} not granted."
    for agent, words in list(by_agent.items())[:MOST_REFUSED]:
        yield f"{agent} asked {words}."
    if len(by_agent) > MOST_REFUSED:
        yield f"And those of {counted(len(by_agent) - MOST_REFUSED, 'other')}: show lists them all."


def _findings(audit: Audit, solution: Solution) -> Iterator[str]:
    """Those that the lines on the shortfall have not told of."""
    shortfall = solution.get("shortfall")
    told = {
        "coverage": shortfall or solution.get("unreachable"),
        "deadline": shortfall and shortfall.get("late_hours"),
        "service": shortfall and shortfall.get("unmet_hours"),
    }
    untold = [v for v in audit["violations"] if not told.get(v["rule"])]
    if untold:
        counts = ", ".join(
            f"{rule} {n:,}" for rule, n in Counter(v["rule"] for v in untold).items()
        )
        yield f"The audit finds {counted(len(untold), 'violation')} ({counts}); check lists them."
        yield from (violation["message"] for violation in untold[:MOST_EXAMPLES])


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    from tabulate import tabulate

    aligned = ("left", *["right"] * (len(header) - 1))
    return str(tabulate(rows, header, disable_numparse=True, colalign=aligned))


def _present(section: T | None, name: str) -> T:
    if section is None:
        raise InputError(f"the plan has no {name}")
    return section
