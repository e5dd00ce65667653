"""From people and their terms to a workforce, in which everyone has a legal schedule."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.errors import NoRosterError
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import shifts_by_name
from rosterkit.model.team import Contract, Member
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.parameters import FITTING_ATTEMPTS, GRAPH_SECONDS
from rosterkit.solve.problem.draft import NEW, Draft, idle_draft
from rosterkit.solve.problem.history import Past, easings, on_leave, split_weekend
from rosterkit.solve.problem.posts import Post, for_each_skill, newcomers_on, posts_of
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.published import as_published
from rosterkit.solve.problem.requests import compile_requests
from rosterkit.solve.problem.totals import compile_totals
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.building import layer_names, with_layers
from rosterkit.solve.rules.book import Rulebook
from rosterkit.solve.schedules.flow import any_schedule
from rosterkit.solve.schedules.graph import DEAD, Graph, build_graph, side_by_side
from rosterkit.solve.schedules.grouping import group_by
from rosterkit.solve.schedules.smoothing import NEVER


class NoScheduleError(Exception):
    """This member of the team has no legal schedule."""

    def __init__(self, member: Member) -> None:
        self.member = member


def build_workforce(
    plan: Plan,
    problem: Problem,
    team: Sequence[Member],
    deadline: Deadline,
    kept: Roster | None = None,
    charged: bool = False,
    contracts: Sequence[Contract] = (),
) -> Workforce:
    """The members' contracts must be filled in. Its problem has any layers that they call for.

    A newcomer has one of `contracts`, or else the plan's own rules, and one skill if any matter.
    """
    layers = layer_names(plan, (*team, *newcomers_on(contracts)))
    posts = posts_of(contracts, team)
    lacks = any(not each.serves(layer) for each in (*team, *plan.members) for layer in layers)
    if lacks and len(layers) > 1 and not contracts:
        contracts = for_each_skill(layers)
        posts = posts_of(contracts, [Member(member.agent) for member in team])
    people = (*team, *newcomers_on(contracts))
    problem = with_layers(plan, problem, layers, (*people, Member("anyone")))
    deadline = deadline.at_least(GRAPH_SECONDS)
    try:
        return _build(plan, problem, people, len(team), posts, deadline, kept, charged)
    except OutOfTimeError:
        if deadline.stopped == "interrupt":
            raise KeyboardInterrupt from None
        raise NoRosterError(
            "the time limit passed while the legal schedules were being worked out: give a longer "
            "--time-limit, or fewer shifts or weeks"
        ) from None


def _build(
    plan: Plan,
    problem: Problem,
    team: Sequence[Member],
    known: int,
    posts: tuple[Post, ...],
    deadline: Deadline,
    kept: Roster | None,
    charged: bool,
) -> Workforce:
    names = tuple(member.agent for member in team[:known])
    everyone, days = (*names, *[""] * (len(team) - known + 1)), problem.days
    rules = tuple(m.rules(plan.rules) if m.limits or m.max_days else plan.rules for m in team)
    rules += (plan.rules,)
    away = on_leave(plan, everyone, Period(days[0].date, days[-1].date))
    past = Past(plan, problem, everyone, list(set(rules)))

    in_graph = {own: _in_graph(own, plan.rules) for own in dict.fromkeys(rules)}
    numbers = {shared: n for n, shared in enumerate(dict.fromkeys(in_graph.values()))}
    part = np.array([numbers[in_graph[own]] for own in rules])
    max_days = np.array([own.max_days for own in rules], dtype=np.int32)
    graphs: list[Graph] = []
    entries, on_weekend = np.zeros((2, 8 if plan.previous else 1, len(everyone)), dtype=np.int32)
    published = idle_draft(problem, np.arange(len(everyone)))
    for shared, n in numbers.items():
        people = np.flatnonzero(part == n)
        leave = np.asarray(away[people].any(axis=0))
        book = Rulebook(shared, problem.shifts, days, bool(leave.any()), past.shifts)
        starts = easings(book, past.carried_over(book, people, max_days[people]))[: len(entries)]
        together = {
            field: np.concatenate([state[field] for state in starts]) for field in starts[0]
        }
        graph, entry = build_graph(book, days, together, leave, deadline)
        entry = np.where(entry == DEAD, DEAD, entry + sum(len(g.opening) for g in graphs))
        entries[:, people] = entry.reshape(len(starts), -1)
        on_weekend[:, people] = together["on_weekend"].reshape(len(starts), -1)
        graphs.append(graph)
        forms = book.shift_length.has_breaks_enough
        told = as_published(problem, [everyone[person] for person in people], kept, forms)
        published.choice[people], published.placed[people] = told.choice, told.placed

    profile, allowed, liked = _tastes(problem, team, rules)
    totals, passed = compile_totals(problem, rules, past)
    workforce = Workforce(
        problem=problem,
        graph=side_by_side(graphs),
        names=names,
        rules=rules,
        part=part,
        entry=entries[0].copy(),
        away=away.astype(np.int32),
        profile=profile,
        allowed=allowed,
        liked=liked,
        requests=compile_requests(plan, problem, everyone, allowed[profile]),
        charged=charged,
        totals=totals,
        published=published,
        least_work=idle_draft(problem, np.append(np.arange(len(team)), NEW)),
        posts=posts,
        unable=(),
        in_mid_weekend=np.zeros(len(everyone), dtype=bool),
        let_off=frozenset(),
    )

    # Each person enters under the first easing that leaves them a way on.
    easing = np.full(len(everyone), -1)
    for n, entry in enumerate(entries):
        untried = (easing < 0) & (entry != DEAD) & (entry != entries[:n]).all(axis=0)
        workforce.entry[untried] = entry[untried]
        easing[_find_least_work(workforce, np.flatnonzero(untried), deadline)] = n
    if (stuck := np.flatnonzero(easing[:known] < 0)).size:
        raise NoScheduleError(team[stuck[0]])
    let_off = (easing > 0) | passed
    if plan.previous:
        let_off |= split_weekend(plan.previous, everyone, days[0])
    return replace(
        workforce,
        unable=tuple(n for n, post in enumerate(posts) if easing[post.newcomer]),
        in_mid_weekend=on_weekend[easing, np.arange(len(everyone))] > 0,
        let_off=frozenset(compress(names, let_off)),
    )


def _in_graph(own: Rules, shared: Rules) -> Rules:
    """Without what one part of the graph can leave to each person: their days, and their totals."""
    return replace(
        own,
        max_days=shared.max_days,
        min_total_minutes=None,
        max_total_minutes=None,
        max_shifts=(),
        max_weekends=None if own.max_weekends is None else 0,
    )


def _tastes(
    problem: Problem, team: Sequence[Member], rules: Sequence[Rules]
) -> tuple[Ints, Bools, Bools]:
    """Each person's profile, and by profile the shifts that are allowed and those liked."""
    listed = [(member.shifts, member.prefers) for member in team] + [((), ())]
    never = (tuple(name for name, most in own.max_shifts if not most) for own in rules)
    tastes = [(*taste, barred) for taste, barred in zip(listed, never, strict=True)]
    profiles = {taste: n for n, taste in enumerate(dict.fromkeys(tastes))}
    named = shifts_by_name(problem.shifts)
    allowed, liked = np.zeros((2, len(profiles), len(problem.shifts)), dtype=bool)
    for (shifts, prefers, barred), n in profiles.items():
        allowed[n, [index for name in shifts or named for index in named[name]]] = True
        allowed[n, [index for name in barred for index in named[name]]] = False
        liked[n, [index for name in prefers for index in named[name]]] = True
    return np.array([profiles[taste] for taste in tastes], dtype=np.int32), allowed, liked


def _find_least_work(workforce: Workforce, people: Ints, deadline: Deadline) -> Ints:
    """Fill in these people's `least_work`. Returns those who have a legal schedule."""
    problem, least = workforce.problem, workforce.least_work
    least.choice[people] = np.where(workforce.away[people], LEAVE, OFF)
    legal = workforce.is_legal(least.rows(people))
    busy = people[~legal]
    workforce.pricing.set_prices(problem.in_rows(np.zeros(1)))
    first, alike = group_by([workforce.kind[busy], workforce.entry[busy]])
    able = np.zeros(len(first), dtype=bool)
    for n, person in enumerate(busy[first].tolist()):
        deadline.check()
        if (found := _least_work(workforce, person, deadline)) is not None:
            same, able[n] = busy[alike == n], True
            least.choice[same], least.placed[same] = found.choice, found.placed
    return np.append(people[legal], busy[able[alike]])


def _least_work(workforce: Workforce, person: int, deadline: Deadline) -> Draft | None:
    if workforce.values(np.array([person]), cost=1.0)[0] < NEVER / 2:
        return None
    # Totals that leave little room are fitted a few weeks at a time, which other costs may help.
    rng, shape = np.random.default_rng(0), workforce.graph.rank.shape
    for attempt in range(FITTING_ATTEMPTS):
        deadline.check()
        draft = workforce.deal(np.array([person]), rng.uniform(-1, 1, shape) if attempt else 1.0)
        if workforce.is_legal(draft)[0]:
            return draft
    # Tolls and a beam can miss a schedule. Branch and cut has the last word.
    terms = workforce.part[person], workforce.away[person], workforce.costs(person, 1.0)
    line = any_schedule(
        workforce.graph, *terms, workforce.totals, person, workforce.entry[person], deadline
    )
    if line is None:
        return None
    draft.choice[0] = line
    for day, choice in enumerate(line):
        workforce.pricing.breaks(day, choice, draft.placed[0, day])
    return draft
