"""The histories of one export's queues, which are forecast apart."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import TypeVar

from rosterkit.forecasting.predict import Model, TooShortError, predict, read_history
from rosterkit.forecasting.prediction import Prediction
from rosterkit.model.demand import Calls
from rosterkit.model.errors import InputError
from rosterkit.model.holidays import Holidays
from rosterkit.model.notes import Note, silent
from rosterkit.model.period import Period, spanning

T = TypeVar("T")

_DORMANT = timedelta(28)
"""A queue with no row for this long, while the others go on, has been shut."""


class Histories:
    def __init__(
        self,
        history: Calls | Mapping[str, Calls],
        exclude: Sequence[Period] = (),
        note: Note = silent,
    ) -> None:
        self._calls: dict[str | None, Calls] = (
            {None: history} if isinstance(history, Calls) else {k: v for k, v in history.items()}  # noqa: C416
        )
        self.exclude, self._note = exclude, note
        self.names = [name for name in self._calls if name is not None]
        self.span = spanning([calls.span() for calls in self._calls.values()])
        if len({calls.interval for calls in self._calls.values()}) > 1:
            raise InputError(
                "the queues' intervals differ in length: read them with one --interval"
            )
        for spell in exclude:
            if not spell.overlaps(self.span):
                note(f"--exclude has {spell}, but the history runs from {self.span}: check it.")

    @cached_property
    def stops_mid_day(self) -> bool:
        end = self.span.last
        lately = Period(max(self.span.first, end - timedelta(35)), end)
        return any(
            read_history(calls, lately, end, None, self.exclude)[1].cut_at is not None
            for calls in self._calls.values()
        )

    def end_before(self, period: Period) -> date:
        """The last date of the history that a forecast of the period may use."""
        if period.first > self.span.last or (period.first == self.span.last and self.stops_mid_day):
            return self.span.last
        if period.first <= self.span.first:
            raise InputError(
                f"the period is {period}, but the history begins only on {self.span.first}: "
                "--from and --month name the dates to forecast"
            )
        self._note(f"The history runs into the period: rows from {period.first} on are not used.")
        return period.first - timedelta(1)

    def each(self, work: Callable[[str | None, Calls], T]) -> dict[str | None, T]:
        """A queue with too little history is left out, with a warning, unless all are."""
        done: dict[str | None, T] = {}
        failures = {}
        for queue, calls in self._calls.items():
            try:
                done[queue] = work(queue, calls)
            except TooShortError as error:
                failures[queue] = error
        if not done:
            raise next(iter(failures.values()))
        for queue, failure in failures.items():
            self._note(f"Warning: the queue {queue} is left out, since {failure}.")
        return done

    def predict(
        self, end: date, last: date, holidays: Holidays | None
    ) -> tuple[dict[str | None, Prediction], dict[str | None, Model]]:
        def fit(queue: str | None, calls: Calls) -> tuple[Prediction, Model]:
            if calls.span().last < end - _DORMANT:
                raise TooShortError(f"it has had no row since {calls.span().last}")
            return predict(calls, end, last, holidays, self.exclude)

        fits = self.each(fit)
        return {q: each[0] for q, each in fits.items()}, {q: each[1] for q, each in fits.items()}
