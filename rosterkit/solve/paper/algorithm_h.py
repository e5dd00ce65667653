"""The paper's algorithm H. docs/method.md has its steps, and says which are our reading.

Rules beyond S1-S4 only narrow each choice to what is legal; under S1-S4 they change nothing.
"""

from itertools import groupby

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.roster import OFF
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import OFF_NAME
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.bounds.daily import DayModel
from rosterkit.solve.paper.weekdays import Week
from rosterkit.solve.problem.draft import NEW, Draft, idle_draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.schedules.graph import DEAD, walk
from rosterkit.solve.schedules.grouping import group_by, group_rows
from rosterkit.solve.search.hiring import covered

_LAST_HIRES = 0.05
"""Of the deepest gap: the agents who are added at once after step 5."""


def beyond_algorithm_h(rules: Rules) -> list[str]:
    """The limits in force that it cannot obey, as it assumes that any shift may be dropped."""
    obeyed = {"min-rest", "weekly-rest", "max-consecutive", "max-hours", "rolling", "same-shift"}
    obeyed |= {"max-day-hours", "max-unbroken"}
    if not any(OFF_NAME in sequence for sequence in rules.forbid):
        obeyed.add("forbid")
    return [text for option, text in rules.limits.items() if option not in obeyed]


def algorithm_h(workforce: Workforce, opening: Draft, agents: int, deadline: Deadline) -> Draft:
    """Step 1, the bound, is the caller's: `agents` is M. `opening` are those in mid-weekend."""
    days = workforce.problem.days
    if opening.size:
        opening = opening.until(workforce.problem.weekends[0].stop)
    draft = _enlarged(workforce, opening, max(agents - opening.size, 0))
    queue = np.arange(draft.size)
    for weekend, run in groupby(range(len(days)), lambda n: days[n].weekend):
        first, *others = run
        if weekend:
            whole = range(first, first + len(others) + 1)
            draft, queue = _deal_weekend(workforce, draft, queue, whole, deadline)
    regulars = draft.size
    for part in workforce.problem.parts:
        if not days[part.start].weekend:
            draft = _deal_weekdays(workforce, draft, part, regulars, deadline)
    # Only unusual rules leave anything: a weekend whose two shifts nobody may combine, say.
    return _without_idle(covered(workforce, draft, _LAST_HIRES))


def _enlarged(workforce: Workforce, draft: Draft, agents: int) -> Draft:
    hires = workforce.next_hires(workforce.posts[0], draft.who, agents)
    return Draft.join([draft, idle_draft(workforce.problem, hires)])


def _lacking(workforce: Workforce, draft: Draft) -> Ints:
    problem = workforce.problem
    return np.asarray(problem.cover.need - problem.by_slot(draft.cover(problem)))


def _allows(workforce: Workforce, draft: Draft, agents: Ints, days: range, lines: Ints) -> Bools:
    """Whether each of these agents may work their line on these days."""
    choice = draft.choice[agents]
    choice[:, days] = lines
    return np.asarray(walk(workforce.graph, workforce.entry[draft.who[agents]], choice) != DEAD)


def _deal_weekend(
    workforce: Workforce, draft: Draft, queue: Ints, days: range, deadline: Deadline
) -> tuple[Draft, Ints]:
    """Step 2: the weekend off goes to the head of the queue, and the others take ILP2's shifts."""
    pending = _weekend_lines(workforce, draft, days, deadline)
    candidates, hired = queue[::-1], False
    while pending.size and (len(candidates) or not hired):
        if not len(candidates):
            candidates, hired = draft.size + np.arange(pending.size), True
            draft, queue = _enlarged(workforce, draft, pending.size), np.append(queue, candidates)
        agents, candidates = candidates[: pending.size], candidates[pending.size :]
        free = (draft.choice[agents][:, days] == OFF).all(axis=1)
        lines = np.flatnonzero(
            free & _allows(workforce, draft, agents, days, pending.choice[: len(agents)])
        )
        _give(draft, agents[lines], days, pending.rows(lines))
        pending = pending.rows(np.setdiff1d(np.arange(pending.size), lines))
    works = (draft.choice[queue][:, days] != OFF).any(axis=1)
    return draft, np.append(queue[works], queue[~works])


def _give(draft: Draft, agents: Ints, days: range, lines: Draft) -> None:
    draft.choice[agents, days.start : days.stop] = lines.choice
    draft.placed[agents, days.start : days.stop] = lines.placed


def _weekend_lines(workforce: Workforce, draft: Draft, days: range, deadline: Deadline) -> Draft:
    """One for each weekend worker: the same shift on each day wherever their covers share it."""
    problem, lacking = workforce.problem, _lacking(workforce, draft)
    open_shifts, covers = workforce.usable[0], []
    for day in days:
        need = np.maximum(problem.left_to(lacking, range(day, day + 1)), 0).ravel()
        need *= problem.cover.works[open_shifts[day]].any(axis=0)
        covers.append(DayModel(problem, open_shifts[day]).cover(need, deadline))
        worked = idle_draft(problem, np.full(len(covers[-1][0]), NEW))
        worked.choice[:, day], worked.placed[:, day] = covers[-1]
        lacking -= problem.by_slot(worked.cover(problem))

    counts = np.array([np.bincount(choice, minlength=len(problem.shifts)) for choice, _ in covers])
    starts = np.array([shift.start for shift in problem.shifts])
    whole = idle_draft(problem, np.full(counts.sum(axis=1).max(), NEW))
    for day, (choice, placed) in zip(days, covers, strict=True):
        shared = (
            np.arange(len(choice)) - np.searchsorted(choice, choice) < counts.min(axis=0)[choice]
        )
        order = np.lexsort((starts[choice], ~shared))
        whole.choice[: len(choice), day], whole.placed[: len(choice), day] = (
            choice[order],
            placed[order],
        )
    if problem.days[days.start].whole:
        # On the quieter day, those left over repeat their other day's shift.
        agent, busiest = np.arange(whole.size)[:, None], days[counts.sum(axis=1).argmax()]
        source = np.where(whole.choice[:, days] == OFF, busiest, days)
        # Two shifts too close together go to two agents instead.
        apart = ~_allows(workforce, whole, agent[:, 0], days, whole.choice[agent, source])
        agent = np.vstack([agent[~apart], agent[apart].repeat(len(days), axis=0)])
        source = np.vstack([source[~apart], source[apart].reshape(-1, 1).repeat(len(days), axis=1)])
        return Draft(
            whole.who[agent[:, 0]], whole.choice[agent, source], whole.placed[agent, source]
        )
    return Draft(whole.who, whole.choice[:, days], whole.placed[:, days])


def _deal_weekdays(
    workforce: Workforce, draft: Draft, days: range, regulars: int, deadline: Deadline
) -> Draft:
    """Steps 3 to 5 for one week. Agents after the first `regulars` were added by step 5."""
    problem = workforce.problem
    if not problem.busy[days].any():
        return draft
    week = Week(problem, days, problem.left_to(_lacking(workforce, draft), days))
    weekend = [day for day in range(days.stop, len(problem.days))[:3] if problem.days[day].weekend]
    agents, newcomers = np.arange(draft.size), False
    while True:
        # Step 3: first those with the weekend off, then the weekend workers, then those added.
        turn = (draft.choice[agents][:, weekend] != OFF).any(axis=1) + 2 * (agents >= regulars)
        legal, alike = _legal_ways(workforce, draft.rows(agents), days, week.ways)
        first, group = group_rows(np.column_stack([turn, alike]))
        placed = 0
        for n in np.argsort(turn[first], kind="stable"):
            members = agents[group == n]
            lines = week.place(
                len(members), legal[alike[first[n]]], members[0] >= regulars, deadline
            )
            fits = np.flatnonzero(
                _allows(workforce, draft, members[: lines.size], days, lines.choice)
            )
            _give(draft, members[fits], days, lines.rows(fits))
            placed += lines.size
        if not week.unmet.any() or (newcomers and not placed):
            return draft
        # Step 5: more agents, who have every weekend off.
        agents = draft.size + np.arange(week.unmet.max())
        draft = _enlarged(workforce, draft, len(agents))
        newcomers = draft.who[-1] == NEW


def _legal_ways(workforce: Workforce, draft: Draft, days: range, ways: Ints) -> tuple[Bools, Ints]:
    """Sets of the ways, and the set that each agent may work, going by the days just after them."""
    graph, after = workforce.graph, draft.choice[:, days.stop : days.stop + 7]
    state = walk(graph, workforce.entry[draft.who], draft.choice[:, : days.start])
    first, alike = group_by([state, *after.T])
    reached = {
        start: np.unique(walk(graph, start, ways, days.start), return_inverse=True)
        for start in set(state.tolist())
    }
    legal = np.zeros((len(first), len(ways)), dtype=bool)
    for row, agent in zip(legal, first, strict=True):
        ends, end_of = reached[state[agent]]
        row[:] = (walk(graph, ends, np.tile(after[agent], (len(ends), 1)), days.stop) != DEAD)[
            end_of
        ]
    distinct, same = group_rows(legal)
    return legal[distinct], same[alike]


def _without_idle(draft: Draft) -> Draft:
    """Drop those with no work, but nobody of the previous roster while a newcomer stays."""
    keep = (draft.choice != OFF).any(axis=1)
    if keep[draft.who == NEW].any():
        keep |= draft.who != NEW
    return draft.rows(np.flatnonzero(keep))
