"""Dealing the agents of a slot among the layers, as a matching that is kept at its best.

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


def reach(dealing: Dealing, slot: int, group: int, sign: int) -> int:
    """Find the layers that can gain by an agent of this group, or with -1 lose. Says how many."""
    count, layers = 0, dealing.skills.shape[1]
    for layer in range(layers):
        own = dealing.skills[group, layer] if sign > 0 else dealing.dealt[slot, group, layer]
        dealing.parent[layer] = _OWN if own else _UNSEEN
        if own:
            dealing.reached[count], count = layer, count + 1
    done = 0
    while done < count < layers:
        here, done = dealing.reached[done], done + 1
        for layer in range(layers):
            link = dealing.movable[slot, here, layer]
            link = link if sign > 0 else dealing.movable[slot, layer, here]
            if link and dealing.parent[layer] == _UNSEEN:
                dealing.parent[layer], dealing.reached[count], count = here, layer, count + 1
    return count


def _put(dealing: Dealing, slot: int, group: int, layer: int, agents: int) -> None:
    dealing.dealt[slot, group, layer] += agents
    for other in range(dealing.skills.shape[1]):
        dealing.movable[slot, layer, other] += agents * dealing.skills[group, other]


def augment(dealing: Dealing, slot: int, group: int, layer: int, sign: int) -> None:
    """Let a layer that was just reached gain that agent, or lose them."""
    while dealing.parent[layer] != _OWN:
        before, mover = dealing.parent[layer], 0
        source, target = (before, layer) if sign > 0 else (layer, before)
        while not (dealing.dealt[slot, mover, source] and dealing.skills[mover, target]):
            mover += 1
        _put(dealing, slot, mover, source, -1)
        _put(dealing, slot, mover, target, 1)
        layer = before
    _put(dealing, slot, group, layer, sign)


class QueueKernel(Kernel[Arguments]):
    work = "the search for queues"
    seconds = 5


@QueueKernel
def deal_out(dealing: Dealing, supply: Int2, need: Int1, favour: Float1, cover: Int1) -> None:
    """Add the agents in `supply`, by [group, slot], to `cover`. Spare ones go by `favour`."""
    for slot in range(len(dealing.dealt)):
        for group in range(len(supply)):
            for _ in range(supply[group, slot]):
                chosen, most = 0, -1.0
                for n in range(reach(dealing, slot, group, 1)):
                    row = row_of(dealing, slot, dealing.reached[n])
                    spare = cover[row] - need[row]
                    worth = URGENT - spare if spare < 0 else favour[row] / (1 + spare)
                    if worth > most:
                        chosen, most = dealing.reached[n], worth
                augment(dealing, slot, group, chosen, 1)
                cover[row_of(dealing, slot, chosen)] += 1
