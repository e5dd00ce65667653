"""The rules as a graph whose paths are an agent's legal schedules, and no others.

Each midnight has a layer of *states*. A state leads to the next layer by a day off, by a day of
leave, or by a shift. Its shifts are the tail of a *menu*: arcs in order of start, shared by all the
states that differ only in how soon they may start. The graph comes from trying the rulebook on
everything and merging what has the same future, so nothing here or after it knows any rule.
People with different rules have a *part* of the graph each.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_RULE_CASES
from rosterkit.model.roster import LEAVE, OFF
from rosterkit.native.kernels import Int1, Int2, Int3, Kernel
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.days import Day
from rosterkit.solve.rules.book import Rulebook
from rosterkit.solve.rules.rule import State, rows_of
from rosterkit.solve.schedules.grouping import group_by, group_rows

DEAD = -1
"""In place of a state or an arc: the rules are broken, or soon must be."""


class Graph(NamedTuple):
    first_state: Int2
    """[part, midnight], and one more, like `first_arc` by day. The last midnight has one state."""
    first_arc: Int2
    opens_weekend: Int1
    """By state: 1 if work from it is one more weekend, where weekends are counted."""
    after_rest: Int2
    """[state, 2]: where LEAVE and OFF lead, which index it."""
    opening: Int3
    """[state, opening, 2]: the first arc of a menu that it may take, and one past the last."""
    shift: Int1
    """By arc, like `head` and `stop`."""
    head: Int1
    stop: Int1
    """One past the last arc of its menu."""
    rank: Int2
    """[day, shift]: its place in order of start, and so in a full menu."""


def follow(graph: Graph, state: int, day: int, choice: int) -> int:
    """The state after this choice, or DEAD."""
    if choice <= OFF:
        return int(graph.after_rest[state, choice])
    for n in range(graph.opening.shape[1]):
        first, stop = graph.opening[state, n, 0], graph.opening[state, n, 1]
        if first < stop:
            arc = first + graph.rank[day, choice] - graph.rank[day, graph.shift[first]]
            if first <= arc < stop:
                return int(graph.head[arc])
    return DEAD


def ranks_open(graph: Graph, state: int, day: int) -> tuple[int, int]:
    """A range of ranks outside which no shift may follow."""
    soonest, latest = graph.rank.shape[1], 0
    for n in range(graph.opening.shape[1]):
        first, stop = graph.opening[state, n, 0], graph.opening[state, n, 1]
        if first < stop:
            rank = graph.rank[day, graph.shift[first]]
            soonest, latest = min(soonest, rank), max(latest, rank + stop - first)
    return soonest, latest


def goes_on(graph: Graph, line: Int1, states: Int1, state: int, day: int) -> bool:
    """Whether a schedule through `states` is legal from this day on, after this state instead."""
    while state != DEAD and day < len(line) and state != states[day]:
        state, day = follow(graph, state, day, line[day]), day + 1
    return state != DEAD


@Kernel
def _walk(graph: Graph, states: Int1, choices: Int2, first_day: int) -> None:
    for agent in range(len(states)):
        for day in range(choices.shape[1]):
            if states[agent] != DEAD:
                states[agent] = follow(graph, states[agent], first_day + day, choices[agent, day])


def walk(graph: Graph, states: Ints | int, choices: Ints, first_day: int = 0) -> Ints:
    """The states after these choices, which are by [agent, day]."""
    after = np.zeros(len(choices), dtype=np.int32) + np.int32(states)
    _walk(graph, after, np.ascontiguousarray(choices, dtype=np.int32), first_day)
    return after


def usable(graph: Graph, part: int, entry: int) -> Bools:
    """[day, shift]: whether any schedule without leave leads to it from this state."""
    found = np.zeros(graph.rank.shape, dtype=bool)
    states = np.array([entry])
    for day, (first, stop) in enumerate(pairwise(graph.first_arc[part])):
        edges = np.maximum(graph.opening[states].reshape(-1, 2) - first, 0)
        opens, closes = (np.bincount(x, minlength=stop - first + 1) for x in edges.T)
        arcs = first + np.flatnonzero(np.cumsum(opens - closes))
        arcs = arcs[graph.head[arcs] != DEAD]
        found[day, graph.shift[arcs]] = True
        states = np.setdiff1d(np.append(graph.head[arcs], graph.after_rest[states, OFF]), DEAD)
    return found


@dataclass(eq=False)
class _Layer:
    """One day, with its states and menus numbered from 0."""

    order: Ints
    """The shifts by start."""
    opens_weekend: Bools
    after_rest: Ints
    menu: Ints
    """[state, opening], like `soonest`, the first rank allowed. A full menu is numbered from 0, and
    one with a single shift follows those."""
    soonest: Ints
    full: Ints
    """[menu, rank]: heads."""
    single: Ints
    """[menu, 2]: the rank and the head."""


def build_graph(
    book: Rulebook, days: Sequence[Day], start: State, leave: Bools, deadline: Deadline
) -> tuple[Graph, Ints]:
    """With the state, or DEAD, of each row of `start`. `leave` marks the days that have any."""
    first, entry = group_by(start.values())
    state, layers, cases = rows_of(start, first), [], 0
    for day, with_leave in zip(days, leave, strict=True):
        deadline.check()
        layer, state = _explore(book, day, state, with_leave, MAX_RULE_CASES - cases)
        cases += layer.full.size + layer.menu.size
        layers.append(layer)
    renamed = np.zeros(len(state["days"]), dtype=np.int32)
    for layer in reversed(layers):
        deadline.check()
        renamed = _merge(layer, np.append(renamed, np.int32(DEAD)))
    return _joined(layers), renamed[entry]


def side_by_side(graphs: Sequence[Graph]) -> Graph:
    """One graph with these as its parts. A part's states move up by its first."""
    if len(graphs) == 1:
        return graphs[0]
    openings = max(graph.opening.shape[1] for graph in graphs)
    parts, states, arcs = [], 0, 0
    for graph in graphs:
        opening = np.pad(graph.opening, ((0, 0), (0, openings - graph.opening.shape[1]), (0, 0)))
        moved = graph._replace(
            first_state=graph.first_state + states,
            first_arc=graph.first_arc + arcs,
            after_rest=np.where(graph.after_rest == DEAD, DEAD, graph.after_rest + states),
            opening=opening + arcs,
            head=np.where(graph.head == DEAD, DEAD, graph.head + states),
            stop=graph.stop + arcs,
        )
        parts.append(moved)
        states, arcs = states + len(graph.opening), arcs + len(graph.head)
    return Graph(*map(np.concatenate, zip(*parts, strict=True)))._replace(rank=graphs[0].rank)


def _explore(
    book: Rulebook, day: Day, state: State, with_leave: bool, room: int
) -> tuple[_Layer, State]:
    """Try every choice from every state. Returns the states reached too."""
    shifts, states = len(book.shifts), len(state["days"])
    starts = book.times(day)[0, :shifts]
    order = np.argsort(starts, kind="stable")
    rank = np.argsort(order)
    earliest, openings = book.rest.earliest(state), book.rest.openings(state, day)
    soonest = np.searchsorted(starts[order], [np.maximum(at, earliest) for at, _ in openings])

    at_work = {field: np.concatenate([row[field] for _, row in openings]) for field in state}
    first, menu = group_by(at_work.values())
    only = book.same_shift.bound_to(at_work, day)[first]
    free, bound = np.flatnonzero(only == OFF), np.flatnonzero((only > OFF) & (only < shifts))
    if len(free) * shifts + len(openings) * states > room:
        raise InputError(
            "these rules and shifts allow too many different schedules to work through: "
            "take a shorter period and carry on with --previous, or fewer shifts, or a "
            "smaller N in --weekends-off K/N"
        )
    number = np.full(len(first), DEAD)
    number[np.append(free, bound)] = np.arange(len(free) + len(bound))

    rests = [LEAVE, OFF] if with_leave else [OFF]
    working = rows_of(at_work, first[np.append(free.repeat(shifts), bound)])
    before = {
        field: np.append(np.tile(state[field], len(rests)), working[field]) for field in state
    }
    choice = np.concatenate([np.repeat(rests, states), np.tile(order, len(free)), only[bound]])
    after, legal = book.step(before, day, choice.astype(np.int32))
    after = rows_of(after, legal)
    reached, head_of = group_by(after.values())
    head = np.full(len(choice), DEAD, dtype=np.int32)
    head[legal] = head_of

    resting, full, single = np.split(head, np.cumsum([len(rests) * states, len(free) * shifts]))
    after_rest = np.full((states, 2), DEAD, dtype=np.int32)
    after_rest[:, -len(rests) :] = resting.reshape(len(rests), states).T
    layer = _Layer(
        order=order,
        opens_weekend=book.weekend_count.opens(state, day),
        after_rest=after_rest,
        menu=number[menu].reshape(len(openings), states).T,
        soonest=soonest.T,
        full=full.reshape(len(free), shifts),
        single=np.column_stack([rank[only[bound]], single]),
    )
    return layer, rows_of(after, reached)


def _merge(layer: _Layer, renamed: Ints) -> Ints:
    """Given new names for the next layer's states, drop what is dead here and merge equals."""
    shifts = len(layer.order)
    full, after_rest = renamed[layer.full], renamed[layer.after_rest]
    single = np.column_stack([layer.single[:, 0], renamed[layer.single[:, 1]]])

    # Move each opening on to its first live arc, and close those that have none.
    live = np.where(full == DEAD, shifts, np.arange(shifts))
    next_live = np.minimum.accumulate(live[:, ::-1], axis=1)[:, ::-1]
    menu, soonest = layer.menu, np.full(layer.soonest.shape, shifts)
    is_full = (menu != DEAD) & (menu < len(full)) & (layer.soonest < shifts)
    soonest[is_full] = next_live[menu[is_full], layer.soonest[is_full]]
    rank, head = single[menu[menu >= len(full)] - len(full)].T
    in_time = (head != DEAD) & (rank >= layer.soonest[menu >= len(full)])
    soonest[menu >= len(full)] = np.where(in_time, rank, shifts)
    for n in range(1, menu.shape[1]):
        soonest[soonest[:, n] >= soonest[:, :n].min(axis=1), n] = shifts

    (full_kept, full_group), (single_kept, single_group) = group_rows(full), group_by(single.T)
    menu = np.concatenate([full_group, single_group + len(full_kept), [DEAD]])[menu]
    menu[soonest == shifts] = DEAD
    alive = np.flatnonzero((menu != DEAD).any(axis=1) | (after_rest != DEAD).any(axis=1))
    opens = layer.opens_weekend[alive].astype(np.int32)
    kept, group = group_by([*after_rest[alive].T, *menu[alive].T, *soonest[alive].T, opens])
    layer.opens_weekend = layer.opens_weekend[alive[kept]]
    layer.after_rest, menu, layer.soonest = (x[alive[kept]] for x in (after_rest, menu, soonest))

    used = np.unique(menu[menu != DEAD])
    layer.menu = np.where(menu == DEAD, DEAD, np.searchsorted(used, menu))
    layer.full = full[full_kept[used[used < len(full_kept)]]]
    layer.single = single[single_kept[used[used >= len(full_kept)] - len(full_kept)]]
    names = np.full(len(after_rest), DEAD, dtype=np.int32)
    names[alive] = group
    return names


def _joined(layers: Sequence[_Layer]) -> Graph:
    """Number the states and the arcs through all the days."""
    first_state = np.cumsum([0, *(len(layer.menu) for layer in layers), 1])
    first_arc = np.cumsum([0, *(layer.full.size + len(layer.single) for layer in layers)])
    after_rest, opening, shift, head, stop = [], [], [], [], []
    for layer, arcs, later in zip(layers, first_arc, first_state[1:], strict=False):
        menus, shifts = layer.full.shape
        sizes = np.repeat([shifts, 1], [menus, len(layer.single)])
        stops = np.append(arcs + np.cumsum(sizes), 0)[layer.menu]
        firsts = stops - np.where(layer.menu < menus, shifts - layer.soonest, 1)
        opening.append(np.stack([firsts, stops], axis=2))
        heads = np.append(layer.full, layer.single[:, 1])
        head.append(np.where(heads == DEAD, DEAD, heads + later))
        after_rest.append(np.where(layer.after_rest == DEAD, DEAD, layer.after_rest + later))
        shift.append(np.append(np.tile(layer.order, menus), layer.order[layer.single[:, 0]]))
        stop.append((arcs + np.cumsum(sizes)).repeat(sizes))

    def whole(parts: list[Ints], last: int) -> Ints:
        """With a last entry that leads nowhere, for DEAD to index."""
        padding = np.full((1, *parts[0].shape[1:]), last)
        return np.ascontiguousarray(np.concatenate([*parts, padding]), dtype=np.int32)

    return Graph(
        first_state=first_state[None].astype(np.int32),
        first_arc=first_arc[None].astype(np.int32),
        opens_weekend=whole([layer.opens_weekend.astype(np.int32) for layer in layers], 0),
        after_rest=whole(after_rest, DEAD),
        opening=whole(opening, 0),
        shift=whole(shift, 0),
        head=whole(head, DEAD),
        stop=whole(stop, 0),
        rank=np.array([np.argsort(layer.order) for layer in layers], dtype=np.int32),
    )
