"""`forecast`: from a history of calls, or from totals, to the calls of each interval to come."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

from rosterkit.commands.names import require_known
from rosterkit.commands.staff import HANDOVER_DAYS
from rosterkit.forecasting.backtest import backtest_rows
from rosterkit.forecasting.events import adjust
from rosterkit.forecasting.predict import Model
from rosterkit.forecasting.queues import Histories
from rosterkit.forecasting.section import queue_section
from rosterkit.forecasting.typical import typical
from rosterkit.formats.holiday_codes import holidays_of
from rosterkit.formats.values.units import plain
from rosterkit.model.demand import Calls
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Event
from rosterkit.model.holidays import Holidays
from rosterkit.model.notes import Note, counted, silent
from rosterkit.model.period import Period, spanning
from rosterkit.model.plan import Plan
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Span

History = Calls | Mapping[str, Calls] | None

USUAL_WEEKS = 4
LEAST_REACH, MOST_REACH, REACH_WITH_TOTALS = 70, 732, 1830
"""Days past the end of the history. Between the first two, it reaches three times its length."""


def forecast(
    history: History = None,
    *,
    period: Period | None = None,
    weeks: int | None = None,
    holidays: Holidays | str | None = None,
    exclude: Sequence[Period] = (),
    events: Sequence[Event] = (),
    totals: Sequence[Event] = (),
    open: Span | None = None,
    interval: int | None = None,
    rules: Rules | None = None,
    backtest: bool = False,
    note: Note = silent,
) -> Plan:
    """A plan with a `forecast` for `staff`, or else with a `backtest`.

    `history` is one queue's calls, or each queue's by its name. Without one, `totals` are spread
    over a typical day of the hours `open`, in rows of `interval` minutes. The `period` is by
    default that of the totals, else the four `weeks` after the history. `holidays` may be a
    country's code, and the days that `rules` close get no calls.
    """
    check_options(bool(history), bool(events), bool(totals), open is not None, backtest)
    if isinstance(history, Calls):
        history = history.queues or history
    asked = period or usual_period(history, totals, weeks)
    histories = Histories(history, exclude, note) if history else None
    if isinstance(holidays, str):
        holidays = holidays_of(holidays, asked.spanning(histories.span if histories else asked))
    plan = Plan(holidays=holidays, rules=rules or Rules())
    if histories and backtest:
        days = 7 * (weeks or USUAL_WEEKS)
        return replace(plan, backtest=backtest_rows(histories, period, days, holidays))

    names = histories.names if histories else [total.queue for total in totals if total.queue]
    totals = _relevant(totals, "--totals", names, asked, note)
    events = _relevant(events, "--events", names, asked, note)
    spread = _note_dates_without_totals(asked, totals, bool(histories), note)
    # The solvers look a week past the period, but totals say nothing of that week.
    rows = Period(asked.first, asked.last + timedelta(0 if totals else HANDOVER_DAYS))
    reach = spanning([rows, *(e.period for e in (*totals, *events) if e.calls is not None)])
    models: Mapping[str | None, Model] = {}
    if histories:
        end = histories.end_before(asked)
        _require_support(Period(histories.span.first, end), asked, spread)
        predictions, models = histories.predict(end, reach.last, holidays)
    else:
        assert open is not None
        predictions = {
            queue: typical(reach, open, interval, holidays, totals, queue)
            for queue in dict.fromkeys([*names] if names else (None,))
        }
    adjust(predictions, plan.rules, totals, events)

    sections = (
        queue_section(queue, prediction, models.get(queue), asked, rows, spread)
        for queue, prediction in predictions.items()
    )
    queues = [section for section in sections if section is not None]
    if not queues:
        raise InputError(f"the centre is never open in the period, {asked}: check the dates")
    plotted = min(
        date.fromisoformat((each["history"] + each["days"])[0]["date"]) for each in queues
    )
    return replace(
        plan,
        period=asked,
        holidays=holidays and holidays.around(Period(plotted, asked.last)),
        forecast={"interval_minutes": next(iter(predictions.values())).interval, "queues": queues},
    )


def check_options(history: bool, events: bool, totals: bool, open: bool, backtest: bool) -> None:
    """Each argument says whether it was given."""
    if history and open:
        raise InputError(
            "--open is for when there is no history, which has its own hours: drop one"
        )
    if backtest and (events or totals or not history):
        raise InputError("--backtest tries a history alone: drop --events, --totals and --open")
    if not history and not (totals and open):
        raise InputError(
            "there is no history: give a table of calls, or --totals FILE with the opening hours, "
            "as in --open 08:00-20:00"
        )


def usual_period(history: History, totals: Sequence[Event], weeks: int | None = None) -> Period:
    """What is left of the history's last day, and the weeks after it or the totals' dates."""
    given = spanning([total.period for total in totals]) if totals else None
    if not history:
        assert given is not None
        return Period(given.first, given.first + timedelta(7 * weeks - 1)) if weeks else given
    histories = Histories(history)
    end = histories.span.last
    first = end if histories.stops_mid_day else end + timedelta(1)
    if given is None or given.last < first:
        return Period(first, end + timedelta(7 * (weeks or USUAL_WEEKS)))
    first = max(first, given.first)
    return Period(first, first + timedelta(7 * weeks - 1) if weeks else given.last)


def _relevant(
    events: Sequence[Event], option: str, names: Collection[str], period: Period, note: Note
) -> list[Event]:
    """Those that touch the period, with their queues spelled as the history spells them."""
    spelling = {plain(name): name for name in names}
    found = []
    for event in events:
        if event.queue is not None:
            event = replace(event, queue=spelling.get(plain(event.queue), event.queue))
            require_known(str(event.queue), names, f"{option} names the queue", "the history")
        if event.period.overlaps(period):
            found.append(event)
    if events and not found:
        span = spanning([event.period for event in events])
        problem = f"{option} has nothing in the period, {period}, but runs from {span}"
        if option == "--totals":
            raise InputError(f"{problem}: check the dates, or give --from or --month")
        note(f"{problem}: check the dates.")
    return found


def _note_dates_without_totals(
    period: Period, totals: Sequence[Event], has_history: bool, note: Note
) -> bool:
    """Whether every date has a total."""
    covered = {day for total in totals for day in total.period.dates}
    lacking = [day for day in period.dates if day not in covered]
    if totals and lacking:
        fate = "are forecast from the history alone" if has_history else "have no calls"
        note(f"Dates with no total {fate}: {counted(len(lacking), 'day')}, from {lacking[0]}.")
    return not lacking


def _require_support(history: Period, period: Period, spread: bool) -> None:
    reach = REACH_WITH_TOTALS if spread else min(max(3 * len(history), LEAST_REACH), MOST_REACH)
    if (period.last - history.last).days > reach:
        remedy = "check the dates" if spread else "export more, or give the calls with --totals"
        raise InputError(
            f"the period ends on {period.last}, but a history from {history} supports a forecast "
            f"only up to {history.last + timedelta(reach)}: {remedy}"
        )
