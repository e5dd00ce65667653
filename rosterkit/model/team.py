"""Named people, their contracts and their leave."""

from dataclasses import dataclass
from datetime import date

from rosterkit.model.errors import InputError


@dataclass(frozen=True)
class Member:
    """No `max_days` means the rules' own, and no `shifts` means any."""

    agent: str
    max_days: int | None = None
    shifts: tuple[str, ...] = ()
    prefers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.agent:
            raise InputError("every member of the team needs a name")
        if self.max_days is not None and not 1 <= self.max_days <= 7:
            raise InputError(f"{self.agent} has max_days {self.max_days}: give 1 to 7")


@dataclass(frozen=True)
class Leave:
    """Dates on which an agent does not work, both included."""

    agent: str
    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise InputError(
                f"{self.agent}'s leave ends on {self.last}, before it starts on {self.first}"
            )
