"""Lower bounds on the headcount, each with its reason in plain words."""

from collections.abc import Iterator

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.notes import counted
from rosterkit.model.results import Bound, BoundTerm, DayMinimum
from rosterkit.solve.backends.highs import whole
from rosterkit.solve.bounds.daily import Minima
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.rules.weekends import weekend_limit


def papers_m(terms: list[BoundTerm]) -> int:
    """The largest of the three terms that the paper has."""
    in_m = ("peak-day", "weekends", "week-days")
    return max(term["agents"] for term in terms if term["term"] in in_m)


def counting_terms(problem: Problem, minima: Ints) -> list[BoundTerm]:
    """The strongest term of each kind that follows from the daily minima alone."""
    at_work = minima.copy()
    for weekend in problem.weekends:
        if problem.days[weekend.start].whole:
            at_work[weekend] = minima[weekend].max()
    kinds = (
        _peak_day(problem, minima),
        _weekends(problem, minima),
        _week_days(problem, at_work),
        _busy_weekdays(problem, at_work),
    )
    return [max(terms, key=lambda term: term["agents"]) for terms in map(list, kinds) if terms]


def fewest_by_counting(workforce: Workforce, minima: Ints) -> int:
    """Also where some people have an S2 of their own."""
    rules = workforce.problem.rules
    alike = all(own.weekends_off == rules.weekends_off for own in workforce.rules)
    terms = counting_terms(workforce.problem, minima)
    return max(term["agents"] for term in terms if alike or term["term"] != "weekends")


def _term(problem: Problem, name: str, total: int, each: int, day: int, reason: str) -> BoundTerm:
    date = problem.days[day].date.isoformat()
    return BoundTerm(term=name, agents=-(-int(total) // each), date=date, reason=reason)


def _peak_day(problem: Problem, minima: Ints) -> Iterator[BoundTerm]:
    day = int(minima.argmax())
    reason = (
        f"{problem.days[day].date:%A %Y-%m-%d} takes {counted(minima[day], 'shift')} to cover, "
        "and nobody works two shifts in a day (S1)"
    )
    yield _term(problem, "peak-day", minima[day], 1, day, reason)


def _weekends(problem: Problem, minima: Ints) -> Iterator[BoundTerm]:
    most, window = weekend_limit(problem.rules) or (0, 0)
    for first in range(max(len(problem.weekends) - window, 0) + 1):
        weekends = problem.weekends[first : first + window]
        if len(weekends) > most > 0:
            total = sum(int(minima[weekend].max()) for weekend in weekends)
            reason = (
                f"the {len(weekends)} weekends from {problem.days[weekends[0].start].date} need "
                f"{counted(total, 'weekend worker')} in all, and each agent may work {most} of "
                "them (S2)"
            )
            yield _term(problem, "weekends", total, most, weekends[0].start, reason)


def _week_days(problem: Problem, at_work: Ints) -> Iterator[BoundTerm]:
    most = problem.rules.max_days
    for week in problem.weeks:
        total = int(at_work[week].sum())
        wholly = any(problem.days[day].whole and at_work[day] for day in week)
        reason = (
            f"the week from {problem.days[week.start].date} takes {counted(total, 'shift')}"
            f"{', with weekends worked whole (S3)' * wholly}, and each agent works at most "
            f"{counted(most, 'day')} (S1)"
        )
        yield _term(problem, "week-days", total, most, week.start, reason)


def _busy_weekdays(problem: Problem, at_work: Ints) -> Iterator[BoundTerm]:
    """The term that the paper's M lacks: a quiet day's spare agents cannot serve the busy ones."""
    for week in problem.weeks:
        weekend = [day for day in week if problem.days[day].whole]
        if not weekend or len({problem.days[day].weekend_start for day in weekend}) > 1:
            continue
        workers, left = at_work[weekend[0]], max(problem.rules.max_days - len(weekend), 0)
        weekdays = np.sort(at_work[[day for day in week if not problem.days[day].weekend]])[::-1]
        for busiest in range(left + 1, min(problem.rules.max_days, len(weekdays) + 1)):
            shifts = int(weekdays[:busiest].sum())
            reason = (
                f"the {busiest} busiest weekdays of the week from {problem.days[week.start].date} "
                f"take {counted(shifts, 'shift')}, and its {counted(workers, 'weekend worker')} "
                f"may each work only {left} of them (S1, S3)"
            )
            total = shifts + workers * (busiest - left)
            yield _term(problem, "busy-weekdays", total, busiest, week.start, reason)


def lp_term(problem: Problem, least: float, days: range) -> BoundTerm:
    """For the fewest agents in fractions, as these days show it."""
    first, last = problem.days[days.start].date, problem.days[days.stop - 1].date
    reason = (
        f"from {first} to {min(last, max(problem.period.last, first))}, no mix of schedules "
        f"that the rules allow covers the demand with fewer than {least:,.2f} agents"
    )
    return _term(problem, "lp", whole(least), 1, days.start, reason)


def bound_section(problem: Problem, minima: Minima, *lp: BoundTerm) -> Bound:
    """A term for the LP is listed only if it is stronger than counting."""
    counting = counting_terms(problem, minima.agents)
    binding = max([*counting, *lp], key=lambda term: term["agents"])
    papers = minima.complete and _fits_the_paper(problem, minima.agents)
    days = [
        DayMinimum(date=day.isoformat(), agents=int(agents))
        for day, agents in zip(problem.period.dates, minima.agents, strict=False)
    ]
    return Bound(
        m=papers_m(counting) if papers else None,
        m_corrected=max(term["agents"] for term in counting) if papers else None,
        lp=binding["agents"],
        best=binding["agents"],
        day_minima=None if problem.overnight or not minima.complete else days,
        binding=binding,
        terms=counting if binding in counting else [*counting, binding],
    )


def _fits_the_paper(problem: Problem, minima: Ints) -> bool:
    """Four whole weeks that end with two-day weekends, under S1-S3, with no shift past midnight."""
    days = problem.days
    return (
        len(problem.period) == len(days) == 28
        and [day.weekend for day in days[:7]] == [False] * 5 + [True] * 2
        and all(day.whole or not minima[n] for n, day in enumerate(days) if day.weekend)
        and "S3" not in problem.rules.relax
        and problem.rules.max_days == 5
        and weekend_limit(problem.rules) == (3, 4)
        and not problem.overnight
    )
