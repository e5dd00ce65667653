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


def row_of(dealing: Dealing, slot: int, layer: int) -> int:
    return int(dealing.first_row + layer * len(dealing.dealt) + slot)


def own_layers(dealing: Dealing, slot: int, group: int, sign: int) -> int:
    """Begin a search at those that an agent of this group could join, or with -1 leave."""
    count = 0
    for layer in range(dealing.skills.shape[1]):
        own = dealing.skills[group, layer] if sign > 0 else dealing.dealt[slot, group, layer]
        dealing.parent[layer], dealing.reached[count] = _OWN if own else _UNSEEN, layer
        count += own > 0
    return count


def search(dealing: Dealing, slot: int, count: int, sign: int, need: Int1, cover: Int1) -> int:
    """Go on from so many layers to one that is short, or with -1 spare. Returns the new count."""
    layers, wanted = dealing.skills.shape[1], False
    for layer in range(layers):
        row = row_of(dealing, slot, layer)
        wanted |= sign * (need[row] - cover[row]) > 0
    done = 0 if wanted or sign < 0 else count
    while done < count:
        here, done = dealing.reached[done], done + 1
        for layer in range(layers):
            source, target = (here, layer) if sign > 0 else (layer, here)
            if dealing.parent[layer] == _UNSEEN and dealing.movable[slot, source, target]:
                dealing.parent[layer], dealing.reached[count], count = here, layer, count + 1
                row = row_of(dealing, slot, layer)
                if sign * (need[row] - cover[row]) > 0:
                    return count
    return count


def _put(dealing: Dealing, slot: int, group: int, layer: int, agents: int) -> None:
    dealing.dealt[slot, group, layer] += agents
    for other in range(dealing.skills.shape[1]):
        dealing.movable[slot, layer, other] += agents * dealing.skills[group, other]


def _pass_along(dealing: Dealing, slot: int, layer: int, sign: int) -> int:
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
    _put(dealing, slot, group, _pass_along(dealing, slot, layer, sign), sign)


class QueueKernel(Kernel[Arguments]):
    work = "the search for queues"
    seconds = 5


@QueueKernel
def deal_out(dealing: Dealing, supply: Int2, need: Int1, favour: Float1, cover: Int1) -> None:
    """Add the agents in `supply`, by [group, slot], to `cover`. Spare ones go by `favour`."""
    for slot in range(len(dealing.dealt)):
        for group in range(len(supply)):
            for _ in range(supply[group, slot]):
                count, chosen, most = own_layers(dealing, slot, group, 1), 0, -1.0
                for n in range(count):
                    row = row_of(dealing, slot, dealing.reached[n])
                    spare = cover[row] - need[row]
                    worth = URGENT - spare if spare < 0 else favour[row] / (1 + spare)
                    if worth > most:
                        chosen, most = dealing.reached[n], worth
                if most < URGENT:
                    last = dealing.reached[search(dealing, slot, count, 1, need, cover) - 1]
                    row = row_of(dealing, slot, last)
                    chosen = last if cover[row] < need[row] else chosen
                augment(dealing, slot, group, chosen, 1)
                cover[row_of(dealing, slot, chosen)] += 1


@QueueKernel
def gather(dealing: Dealing, layer: int, need: Int1, cover: Int1) -> None:
    """Bring to this layer as many of the others' spare agents as can be."""
    for slot in range(len(dealing.dealt)):
        while True:
            for other in range(dealing.skills.shape[1]):
                dealing.parent[other] = _UNSEEN
            dealing.parent[layer], dealing.reached[0] = _OWN, layer
            last = dealing.reached[search(dealing, slot, 1, -1, need, cover) - 1]
            row = row_of(dealing, slot, last)
            if last == layer or cover[row] <= need[row]:
                break
            cover[row] -= 1
            cover[row_of(dealing, slot, _pass_along(dealing, slot, last, -1))] += 1
