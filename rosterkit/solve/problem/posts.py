"""The terms on which agents may be hired: those of each contract, or else the plan's own rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.team import Contract, Member
from rosterkit.solve.problem.draft import NEW


@dataclass(frozen=True, eq=False)
class Post:
    known: Ints
    """The people who have it already. They are all used before any newcomer is."""
    newcomer: int
    """The person who stands for each of those."""
    wage: float = 1.0
    least: int = 0
    most: float = math.inf

    @property
    def people(self) -> Ints:
        return np.append(self.known, self.newcomer)


def newcomers_on(contracts: Sequence[Contract]) -> list[Member]:
    """Each is named as an error should name them."""
    return [contract.signed_by(Member(f"the contract {contract.name}")) for contract in contracts]


def for_each_skill(layers: Sequence[tuple[str, ...]]) -> list[Contract]:
    """Full-timers who serve one layer each."""
    return [Contract(";".join(queues), 1, skills=queues) for queues in layers]


def posts_of(contracts: Sequence[Contract], known: Sequence[Member]) -> tuple[Post, ...]:
    """In a workforce of those who are known, and then of `newcomers_on` the contracts."""
    if not contracts:
        return (Post(np.arange(len(known)), NEW),)
    return tuple(
        Post(
            np.flatnonzero([member.contract == contract.name for member in known]),
            newcomer,
            contract.cost,
            contract.min_agents,
            math.inf if contract.max_agents is None else contract.max_agents,
        )
        for newcomer, contract in enumerate(contracts, len(known))
    )
