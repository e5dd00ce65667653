"""Plays one queue, in which anyone takes any call. It needs no compiled code."""

from collections.abc import Callable

import numpy as np

from rosterkit.audit.cover import on_duty, rostered
from rosterkit.commands.simulation.offers import Offer
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.plan import Plan
from rosterkit.model.results import SimulatedQueue
from rosterkit.model.roster import Duty, Roster
from rosterkit.model.shifts import Span
from rosterkit.queueing.centre import Centre
from rosterkit.queueing.report import Report

CHAT_WORK = 5
"""The calls that one chat counts as, against the limits on a simulation's work."""


class PoolPlayer:
    def __init__(
        self,
        plan: Plan,
        roster: Roster,
        offer: Offer,
        judged: Bools,
        forecast_error: float,
        lognormal_aht: float | None,
    ) -> None:
        calls, goal, origin = offer.calls.where(judged), offer.goal, roster.period.start
        self._centre = Centre(calls, goal, origin, *heads_of(roster), forecast_error, lognormal_aht)
        self._report = Report(calls, goal, plan.rules.week_of)
        self.work, self.weight = self._centre.work, CHAT_WORK if goal.concurrency > 1 else 1

    def play(self, seed: np.random.SeedSequence, played: Callable[[int], None]) -> None:
        self._report.add(self._centre.play(np.random.default_rng(seed), played))

    def sections(self) -> dict[str, SimulatedQueue]:
        return {"": self._report.section(self._centre.agents, self._centre.predict())}


def heads_of(roster: Roster) -> tuple[Ints, Ints]:
    """By minute: those on the phones, and those who start a shift or come back from a break."""
    return on_duty(roster), on_duty(roster, work=_first_minutes)


def _first_minutes(duty: Duty) -> list[Span]:
    return [(start, start + 1) for start, _ in rostered(duty)]
