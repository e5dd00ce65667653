"""Dealing the agents of a slot among the layers, as a matching that is kept as large as can be.

An agent who joins may take any layer that they have the skill for, and so free someone there to
move on to another. One who leaves can be replaced likewise. Both are augmenting paths.
"""

from typing import NamedTuple

from rosterkit.native.kernels import Arguments, Float1, Int1, Int2, Int3, Kernel

URGENT = 1e11
"""Added to the worth of a layer that is short, so that as few as possible ever are."""
_UNSEEN, _OWN = -2, -1


class Dealing(NamedTuple):
    first_row: int
    """Of the first layer. Each has a row for every slot."""
    skills: Int2
    """[group, layer]: 1 or 0. It has no layers where everyone takes every call."""
    dealt: Int3
    """[slot, group, layer]."""
    movable: Int3
    """[slot, layer, other]: those on the layer who could be on the other."""
    reached: Int1
    parent: Int1
    """What the last search found: some layers, and by layer the one that led to it."""
    next_worth: Float1
    last_worth: Float1
    """By row: of one more agent there, and of the last one."""


def row_of(dealing: Dealing, slot: int, layer: int) -> int:
    return int(dealing.first_row + layer * len(dealing.dealt) + slot)


def best_layer(dealing: Dealing, slot: int, group: int, sign: int) -> int:
    """The one that should gain by an agent of this group, or with a sign of -1 lose."""
    count = 0
    for layer in range(dealing.skills.shape[1]):
        own = dealing.skills[group, layer] if sign > 0 else dealing.dealt[slot, group, layer]
        dealing.parent[layer], dealing.reached[count] = _OWN if own else _UNSEEN, layer
        count += own > 0
    return _search(dealing, slot, count, sign)


def best_giver(dealing: Dealing, slot: int, layer: int) -> int:
    """The one that would lose least if this layer gained an agent. It may be this one."""
    for other in range(dealing.skills.shape[1]):
        dealing.parent[other] = _UNSEEN
    dealing.parent[layer], dealing.reached[0] = _OWN, layer
    return _search(dealing, slot, 1, -1)


def _search(dealing: Dealing, slot: int, count: int, sign: int) -> int:
    """Go on from so many layers to the best that can be reached, and of those the nearest."""
    worth = dealing.next_worth if sign > 0 else dealing.last_worth
    layers, chosen, most, done = dealing.skills.shape[1], 0, -2 * URGENT, 0
    top = most
    for layer in range(layers):
        top = max(top, sign * worth[row_of(dealing, slot, layer)])
    while done < count:
        here, done = dealing.reached[done], done + 1
        if sign * worth[row_of(dealing, slot, here)] > most:
            chosen, most = here, sign * worth[row_of(dealing, slot, here)]
            if most >= top:
                break
        for layer in range(layers):
            source, target = (here, layer) if sign > 0 else (layer, here)
            if dealing.parent[layer] == _UNSEEN and dealing.movable[slot, source, target]:
                dealing.parent[layer], dealing.reached[count], count = here, layer, count + 1
    return chosen


def _put(dealing: Dealing, slot: int, group: int, layer: int, agents: int) -> None:
    dealing.dealt[slot, group, layer] += agents
    for other in range(dealing.skills.shape[1]):
        dealing.movable[slot, layer, other] += agents * dealing.skills[group, other]


def pass_along(dealing: Dealing, slot: int, layer: int, sign: int) -> int:
    """Move an agent over each step of the path to this layer. Returns the layer where it began."""
    while dealing.parent[layer] != _OWN:
        before, mover = dealing.parent[layer], 0
        source, target = (before, layer) if sign > 0 else (layer, before)
        while not (dealing.dealt[slot, mover, source] and dealing.skills[mover, target]):
            mover += 1
        _put(dealing, slot, mover, source, -1)
        _put(dealing, slot, mover, target, 1)
        layer = before
    return layer


def augment(dealing: Dealing, slot: int, group: int, layer: int, sign: int) -> None:
    """Let a layer that was just reached gain an agent of this group, or lose one."""
    _put(dealing, slot, group, pass_along(dealing, slot, layer, sign), sign)


class QueueKernel(Kernel[Arguments]):
    work = "the search for queues"
    seconds = 5


@QueueKernel
def deal_out(dealing: Dealing, supply: Int2, need: Int1, cover: Int1) -> None:
    """Add the agents in `supply`, by [group, slot], to `cover`, where it is furthest from need."""
    for row in range(len(need)):
        dealing.next_worth[row] = need[row] - cover[row]
    for slot in range(len(dealing.dealt)):
        for group in range(len(supply)):
            for _ in range(supply[group, slot]):
                layer = best_layer(dealing, slot, group, 1)
                augment(dealing, slot, group, layer, 1)
                cover[row_of(dealing, slot, layer)] += 1
                dealing.next_worth[row_of(dealing, slot, layer)] -= 1


@QueueKernel
def gather(dealing: Dealing, layer: int, need: Int1, cover: Int1) -> None:
    """Bring to this layer as many of the others' spare agents as can be."""
    for row in range(len(need)):
        dealing.last_worth[row] = cover[row] <= need[row]
    for slot in range(len(dealing.dealt)):
        dealing.last_worth[row_of(dealing, slot, layer)] = 1
        while True:
            giver = best_giver(dealing, slot, layer)
            if giver == layer:
                break
            row = row_of(dealing, slot, giver)
            cover[row] -= 1
            cover[row_of(dealing, slot, pass_along(dealing, slot, giver, -1))] += 1
            dealing.last_worth[row] = cover[row] <= need[row]
