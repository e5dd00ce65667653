"""Who may be rostered: each person's terms, and where they enter the graph of schedules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.errors import NoRosterError
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Roster
from rosterkit.model.shifts import shifts_by_name
from rosterkit.model.team import Member
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.parameters import GRAPH_SECONDS
from rosterkit.solve.problem.draft import NEW, Draft, idle_draft
from rosterkit.solve.problem.history import carried_over, easings, on_leave, split_weekend
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.published import as_published
from rosterkit.solve.rules.book import Rulebook
from rosterkit.solve.schedules.graph import DEAD, Graph, build_graph, usable, walk
from rosterkit.solve.schedules.grouping import group_rows
from rosterkit.solve.schedules.pricing import NEVER, Pricing


@dataclass(frozen=True, eq=False)
class Workforce:
    """Its arrays have a row for each known person, and last that of newcomers, NEW."""

    problem: Problem
    graph: Graph
    names: tuple[str, ...]
    entry: Ints
    away: Ints
    """[person, day]: 1 on leave."""
    max_days: Ints
    profile: Ints
    """The person's row of `allowed` and `liked`, which are by [profile, shift]."""
    allowed: Bools
    liked: Bools
    published: Draft
    let_off: frozenset[str] = frozenset()
    """Those whose past leaves them no legal way on. The audit reports what they break."""

    @cached_property
    def pricing(self) -> Pricing:
        return Pricing(self.graph, self.problem.footprints)

    @cached_property
    def kind(self) -> Ints:
        """By person. Those of a kind have the same leave and shifts, so one pricing serves them."""
        bans = group_rows(self.allowed)[1][self.profile]
        return group_rows(np.column_stack([bans, self.away]))[1]

    def by_kind(self, who: Ints) -> list[Ints]:
        """Indices into `who`, for each kind among them."""
        order = np.argsort(self.kind[who], kind="stable")
        cuts = np.flatnonzero(np.diff(self.kind[who[order]])) + 1
        return np.split(order, cuts) if len(who) else []

    def values(self, people: Ints, cost: Floats | float = 0.0) -> Floats:
        """What each of these people, who are of one kind, can earn at the pricing's prices."""
        barred = np.where(self.allowed[self.profile[people[0]]], cost, -NEVER)
        return self.pricing.value(barred, self.away[people[0]], self.entry[people])

    def deal(self, who: Ints, cost: Floats | float = 0.0) -> Draft:
        """Schedules for these people at the pricing's prices."""
        draft = idle_draft(self.problem, who)
        for agents in self.by_kind(who):
            self.values(who[agents], cost)
            draft.choice[agents], draft.placed[agents] = self.pricing.deal(
                self.away[who[agents[0]]], self.entry[who[agents]], self.problem.most_breaks
            )
        return draft

    def idle(self, who: Ints) -> Draft:
        """These people, working only what the rules force on them."""
        draft = idle_draft(self.problem, who)
        draft.choice[self.away[who] > 0] = LEAVE
        self.pricing.set_prices(self.problem.in_rows(np.zeros(1)))
        bound = self.must_work[who]
        forced = self.deal(who[bound], cost=1.0)
        draft.choice[bound], draft.placed[bound] = forced.choice, forced.placed
        return draft

    def next_hires(self, taken: Ints, agents: int, cost: float | None = None) -> Ints:
        """Known people come before newcomers: in order, or given a cost, those who earn most."""
        known = np.setdiff1d(np.arange(len(self.names)), taken)
        if cost is not None and len(known):
            known = known[np.argsort(-self.values(known, cost), kind="stable")]
        return np.append(known, np.full(agents, NEW))[:agents]

    @cached_property
    def usable(self) -> Bools:
        """[day, shift]: whether a newcomer may work it."""
        return usable(self.graph, self.entry[NEW])

    @cached_property
    def must_work(self) -> Bools:
        """By person: whether the rules forbid them to stay at home, as in mid-weekend."""
        return np.asarray(walk(self.graph, self.entry, np.where(self.away, LEAVE, OFF)) == DEAD)


def build_workforce(
    plan: Plan,
    problem: Problem,
    team: Sequence[Member],
    deadline: Deadline,
    kept: Roster | None = None,
) -> Workforce:
    names = tuple(member.agent for member in team)
    everyone, days = (*names, ""), problem.days
    most = problem.rules.max_days
    max_days = np.array([min(m.max_days or most, most) for m in team] + [most], dtype=np.int32)
    away = on_leave(plan, everyone, Period(days[0].date, days[-1].date))
    book = Rulebook(problem.rules, problem.shifts, days, with_leave=bool(away.any()))
    past = carried_over(plan, everyone, max_days)
    starts = easings(past) if plan.previous else [past]
    together = {field: np.concatenate([state[field] for state in starts]) for field in past}
    try:
        leave = np.asarray(away.any(axis=0))
        graph, entries = build_graph(book, days, together, leave, deadline.at_least(GRAPH_SECONDS))
    except OutOfTimeError:
        if deadline.stopped == "interrupt":
            raise KeyboardInterrupt from None
        raise NoRosterError(
            "the time limit passed while the legal schedules were being worked out: give a longer "
            "--time-limit, or fewer shifts or weeks"
        ) from None

    tastes = [(member.shifts, member.prefers) for member in team] + [((), ())]
    profiles = {taste: n for n, taste in enumerate(dict.fromkeys(tastes))}
    named = shifts_by_name(problem.shifts)
    allowed, liked = np.zeros((2, len(profiles), len(problem.shifts)), dtype=bool)
    for (shifts, prefers), n in profiles.items():
        allowed[n, [index for name in shifts or named for index in named[name]]] = True
        liked[n, [index for name in prefers for index in named[name]]] = True
    workforce = Workforce(
        problem=problem,
        graph=graph,
        names=names,
        entry=entries[: len(everyone)],
        away=away.astype(np.int32),
        max_days=max_days,
        profile=np.array([profiles[taste] for taste in tastes], dtype=np.int32),
        allowed=allowed,
        liked=liked,
        published=as_published(problem, names, kept),
    )
    return _released(plan, workforce, entries.reshape(len(starts), -1))


def _released(plan: Plan, workforce: Workforce, entries: Ints) -> Workforce:
    """Each person enters at the first of `entries`, by [easing, person], that has a way on."""
    problem = workforce.problem
    goes_on = entries != DEAD
    for entry, able in zip(entries, goes_on, strict=True):
        trial = replace(workforce, entry=entry)
        doubtful = np.flatnonzero(able & trial.must_work)
        for people in workforce.by_kind(doubtful):
            able[doubtful[people]] = trial.values(doubtful[people]) > NEVER / 2
    if not goes_on.any(axis=0).all() or not goes_on[0, NEW]:
        raise NoRosterError(
            "no roster exists: some week is too short for --weekly-rest, even with no work in it. "
            "Ease that rule"
        )
    stuck = ~goes_on[0, :NEW]
    if plan.previous:
        stuck |= split_weekend(plan.previous, workforce.names, problem.days[0])
    entry = entries[goes_on.argmax(axis=0), np.arange(entries.shape[1])]
    return replace(workforce, entry=entry, let_off=frozenset(compress(workforce.names, stuck)))
