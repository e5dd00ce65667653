"""Simulate and correct, from a roster that was made for dealt routing.

Each round plays the roster on fresh calls. One that looks good enough is put on *trial*,
on calls that have steered nothing. If it passes, the next round is for a cheaper team.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rosterkit.model.demand import Demand
from rosterkit.model.plan import Plan
from rosterkit.queueing.routing import Staff
from rosterkit.queueing.routing.levels import Levels, Targets
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.building import needs_by_slot
from rosterkit.solve.search.objective import Objective, least_shortfall
from rosterkit.solve.search.polish import polish
from rosterkit.solve.search.repair import nearest_legal
from rosterkit.solve.sharing.crew import Crew, Setting
from rosterkit.solve.sharing.moves import Moves
from rosterkit.solve.sharing.response import Response
from rosterkit.solve.sharing.runs import played


class Played(NamedTuple):
    draft: Draft
    levels: Levels
    passed: bool


class Rounds:
    """Given an objective for `hiring`, the team may change."""

    def __init__(
        self,
        plan: Plan,
        workforce: Workforce,
        targets: Targets,
        staff_of: Callable[[Draft], Staff],
        deadline: Deadline,
        hiring: Objective | None = None,
        repairing: bool = False,
    ) -> None:
        problem, layers = workforce.problem, workforce.problem.layers
        assert layers is not None and isinstance(plan.demand, Demand)
        layer_of = {queue: n for n, queues in enumerate(layers.names) for queue in queues}
        own = [layer_of[queue] for queue in plan.demand.parts]
        serves, floor = layers.skills[:, own], layers.need[own]
        inside = len(problem.period) * problem.cover.slots
        for row, part in zip(floor, plan.demand.parts.values(), strict=True):
            row[:inside] = np.minimum(row, needs_by_slot(plan, problem, part)[0])[:inside]

        self._skills = [tuple(np.flatnonzero(group).tolist()) for group in serves]
        response, rng = Response(targets, problem, self._skills), np.random.default_rng(0)
        searching = deadline.sooner(tuned.SHARE_FOR_LAST_TRIAL * deadline.limit)
        self._setting = Setting(
            workforce, layers, serves, floor, response, rng, searching, repairing
        )
        self._moves = Moves(self._setting, hiring) if hiring else None
        self._targets, self._staff_of, self._deadline = targets, staff_of, deadline
        self._runs = targets.runs_for(tuned.ROUND_CALLS, *tuned.ROUND_RUNS)
        self._looks = [self._runs * 2**n // 2 for n in range(tuned.LOOKS)]
        self._margin = tuned.MARGIN / math.sqrt(self._looks[-1])
        self._seeds, self._trials = np.random.SeedSequence(tuned.SHARED_SEED), 0
        self._ceiling = math.inf
        """The pay of the best roster that has passed."""

    def run(self, draft: Draft) -> Played:
        """The cheapest roster that passed, or else the one that came nearest.

        A team that cannot change may be as far under the floors as the dealt draft is, until a
        roster passes, and then has to do better than that one. A repair starts from the published
        roster instead, which dealt routing may have changed for nothing.
        """
        self._excused = 0 if self._moves else self._short(draft)
        if self._setting.repairing:
            draft = nearest_legal(self._setting.workforce)
        self._best = Played(draft, Levels(self._targets), False)
        with suppress(OutOfTimeError):
            self._search(draft)
        with suppress(OutOfTimeError):
            if self._best.draft is not draft and not self._setting.repairing:
                self._finish()
        return self._best

    def _search(self, draft: Draft) -> None:
        setting, idle, levels = self._setting, 0, self._best.levels
        for number in itertools.count(1):
            known = f"a cost of {self._ceiling:,.10g}" if self._best.passed else "nothing"
            self._deadline.report(f"simulating, round {number}: {known} has passed")
            # The time that is kept for a last trial is better spent on a first pass.
            deadline = setting.deadline if self._best.passed else self._deadline
            self._play(staff := self._staff_of(draft), levels, self._runs, deadline)
            now, best, idle = Played(draft, levels, False), self._best, idle + 1
            if self._keeps_floors(draft):
                if self._may_pass(levels):
                    now = self._trial(draft, staff, deadline)
                nearer = _missing(now) < _missing(best) or not self._keeps_floors(best.draft)
                if now.passed or (nearer and not best.passed):
                    gained = now.passed or _missing(now) < tuned.HEADWAY * _missing(best)
                    self._best, idle = now, 0 if gained else idle
            if now.passed and self._moves:
                self._ceiling = self._moves.objective.pay(draft.who)
            elif now.passed:
                self._excused = self._short(draft) - 1
            if idle >= tuned.IDLE_ROUNDS or self._excused < 0:
                return
            self._probe(staff, draft)
            odds = setting.response.centre_on(max(levels, now.levels, key=_runs), self._margin)
            crew = Crew(setting, draft, odds, 0 if self._best.passed else self._excused)
            changed = (
                self._cheaper(crew) if now.passed and self._moves else self._better(crew, idle)
            )
            if not changed:
                return
            draft, levels = changed.draft, Levels(self._targets)

    def _finish(self) -> None:
        """Share out the work. If that changes what is played, it has to pass again."""
        best = self._best
        self._deadline.check()
        draft = self._polished(best.draft)
        before, after = self._staff_of(best.draft), self._staff_of(draft)
        assert before.joining is not None and after.joining is not None
        if np.array_equal([before.heads, before.joining], [after.heads, after.joining]):
            self._best = best._replace(draft=draft)
        elif not best.passed:
            self._play(after, levels := Levels(self._targets), self._runs, self._deadline)
            self._best = Played(draft, levels, False)
        elif (again := self._trial(draft, after, self._deadline)).passed:
            self._best = again

    def _short(self, draft: Draft) -> int:
        return self._setting.short(self._setting.lacking(draft))

    def _keeps_floors(self, draft: Draft) -> bool:
        return self._short(draft) <= self._excused

    def _play(self, staff: Staff, levels: Levels, runs: int, deadline: Deadline) -> None:
        """Until it has so many runs."""
        while levels.runs < runs:
            levels.add(*played(self._targets.traffic, self._seeds.spawn(1)[0], [staff], deadline))

    def _may_pass(self, levels: Levels) -> bool:
        """Whether the longest trial has a fair chance."""
        doubt = tuned.DOUBT_OF_A_ROUND / math.sqrt(levels.runs) - 3 / math.sqrt(self._looks[-1])
        return bool((levels.level + doubt * levels.spread + 1e-9 >= self._targets.wanted).all())

    def _trial(self, draft: Draft, staff: Staff, deadline: Deadline) -> Played:
        """A roster that misses a target passes only if that one span's low limit is wrong.

        So the risk is not divided among the spans, but among all the looks of all the trials.
        """
        n, self._trials = tuned.USUAL_TRIALS + self._trials, self._trials + 1
        risk = (1 - tuned.SHARED_CONFIDENCE) * tuned.USUAL_TRIALS / (n * (n + 1)) / tuned.LOOKS
        levels = Levels(self._targets)
        for runs in self._looks:
            self._play(staff, levels, runs, deadline)
            if (levels.limits(risk)[0] >= self._targets.wanted).all():
                return Played(draft, levels, True)
            if not self._may_pass(levels):
                break
        return Played(draft, levels, False)

    def _probe(self, staff: Staff, draft: Draft) -> None:
        """Play the same calls with one more agent throughout, in each group in turn."""
        setting = self._setting
        hires = [post.newcomer for post in setting.workforce.posts] if self._moves else []
        groups = np.unique(setting.layers.group[[*draft.who, *hires]]).tolist()
        staffs = {g: _with_one_more(staff, self._skills[g]) for g in groups if self._skills[g]}
        now, more = Levels(self._targets), {group: Levels(self._targets) for group in staffs}
        for seed in self._seeds.spawn(max(self._runs // (len(staffs) + 1), 1)):
            runs = played(self._targets.traffic, seed, [staff, *staffs.values()], setting.deadline)
            for levels, tally in zip([now, *more.values()], runs, strict=True):
                levels.add(tally)
        setting.response.learn(now, more)

    def _cheaper(self, crew: Crew) -> Crew | None:
        """With agents fewer for as long as it seems enough, or else one on a cheaper contract."""
        assert self._moves is not None
        fewer = None
        for _ in range(1 + int(tuned.TEAM_STEP * crew.draft.size)):
            if not (then := self._moves.best(fewer or crew, self._ceiling, -1)):
                break
            then = self._swapped(then)
            if not then.is_enough():
                return fewer or then
            fewer = then
        return fewer or self._moves.best(crew, self._ceiling, 0)

    def _swapped(self, crew: Crew) -> Crew:
        """With some agents on other contracts, until it has the room that makes a trial short."""
        for _ in range(tuned.SWAPS):
            if not self._moves or crew.is_enough(tuned.ROOM):
                break
            other = self._moves.best(crew, self._ceiling, 0)
            if other is None or other.score > tuned.HEADWAY * crew.score:
                break
            crew = other
        return crew

    def _better(self, crew: Crew, idle: int) -> Crew:
        """Other schedules, then other contracts, and if those have not helped, more agents."""
        crew.settle(tuned.SWEEPS)
        if self._moves is None:
            return crew
        crew = self._swapped(crew)
        stuck = idle > 2 or math.isinf(self._ceiling)
        for _ in range(stuck * (1 + int(tuned.TEAM_STEP * crew.draft.size))):
            other = None if crew.is_enough() else self._moves.best(crew, self._ceiling, 1)
            if other is None or other.score > (1 - 1 / other.draft.size) * crew.score:
                break
            crew = other
        return crew

    def _polished(self, draft: Draft) -> Draft:
        """With no less cover by any group."""
        workforce, layers = self._setting.workforce, self._setting.layers
        supply = draft.supply(workforce.problem)
        apart = replace(
            layers,
            names=tuple((str(group),) for group in range(len(supply))),
            skills=np.eye(len(supply), dtype=bool),
            need=supply,
            wish=supply,
            claims=(),
            reachable=np.ones(supply.shape, dtype=bool),
        )
        problem = replace(workforce.problem, layers=apart)
        objective, draft = least_shortfall(problem, draft.who), replace(draft, aim=None)
        deadline = self._deadline.at_most(self._deadline.seconds_left / 2)
        return polish(replace(workforce, problem=problem), draft, objective, deadline, False)


def _runs(levels: Levels) -> int:
    return levels.runs


def _missing(roster: Played) -> float:
    levels = roster.levels
    return float(((levels.targets.wanted - levels.level).clip(0) ** 2).sum())


def _with_one_more(staff: Staff, skills: Sequence[int]) -> Staff:
    """Whenever anyone is at work."""
    assert staff.joining is not None
    groups, heads, joining = list(staff.skills), staff.heads.copy(), staff.joining
    if skills not in groups:
        groups.append(skills)
        heads, joining = (np.pad(each, ((0, 1), (0, 0))) for each in (heads, joining))
    heads[groups.index(skills)] += staff.heads.any(axis=0)
    return replace(staff, skills=groups, heads=heads, joining=joining)
