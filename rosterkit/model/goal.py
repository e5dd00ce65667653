"""The service that staffing aims for."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_CONCURRENCY, MAX_REQUIRED

MODELS = ("erlang-a", "erlang-c")
SPANS = ("interval", "day", "week")
USUAL_TARGET = 0.8
USUAL_IN_TIME = 0.99
"""The target of deferred work. All of it is due, but no staff does all of a random volume."""
_USUAL: Any = None
USUAL_FLOOR = 0.75
"""Of the target."""
DEFINITIONS = (
    "offered",
    "answered",
    "virtual",
    "no-short-abandons",
    "no-early-abandons",
    "left-queue",
)


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Shares are fractions and times are seconds. Fields are named after their options."""

    target: float = _USUAL
    """By default 80%, or 99% with a deadline, where only a simulation heeds it."""
    within: float = 20.0
    model: str = "erlang-a"
    definition: str = "offered"
    short_abandon: float = 5.0
    max_abandon: float | None = None
    max_asa: float | None = None
    max_occupancy: float | None = None
    min_agents: int = 0
    shrinkage: float = 0.0
    concurrency: int = 1
    chat_lengths: tuple[float, ...] = ()
    """The list in `--aht`: a chat's mean length with 1, 2, ... open. Only the proportions count,
    since the calls' handle time is the length at full concurrency. Without it, all are equal."""

    over: str = "interval"
    """Or day, or week: the span whose call-weighted level has to meet the target."""
    floor: float | None = None
    """The level below which no interval may then fall. See `interval_target` for the default."""
    deadline: float | None = None
    """Set for deferred work, which is done within so many seconds of opening hours."""

    @property
    def interval_target(self) -> float:
        """The level that every interval must have."""
        if self.over == "interval":
            return self.target
        return USUAL_FLOOR * self.target if self.floor is None else self.floor

    def changed(self, **values: Any) -> "Goal":
        """A target for calls is none for deferred work, nor is the usual one of that for calls."""
        deferred = values.get("deadline", self.deadline) is not None
        if deferred != (self.deadline is not None) and (deferred or self.target == USUAL_IN_TIME):
            values.setdefault("target", _USUAL)
        return replace(self, **values)

    def __post_init__(self) -> None:
        if self.target is _USUAL:
            object.__setattr__(self, "target", USUAL_IN_TIME if self.deadline else USUAL_TARGET)
        allowed = {
            "target": (0 < self.target < 1, "above 0% and below 100%, which no staff reaches"),
            "within": (0 <= self.within < math.inf, "0s or more"),
            "model": (self.model in MODELS, f"one of {', '.join(MODELS)}"),
            "definition": (self.definition in DEFINITIONS, f"one of {', '.join(DEFINITIONS)}"),
            "short_abandon": (0 <= self.short_abandon < math.inf, "0s or more"),
            "max_abandon": (
                self.max_abandon is None or 0 < self.max_abandon <= 1,
                "above 0%, which no staff reaches, and at most 100%",
            ),
            "max_asa": (
                self.max_asa is None or 0 < self.max_asa < math.inf,
                "above 0s, which no staff reaches",
            ),
            "max_occupancy": (
                self.max_occupancy is None or 0 < self.max_occupancy <= 1,
                "above 0% and at most 100%",
            ),
            "min_agents": (0 <= self.min_agents <= MAX_REQUIRED, f"from 0 to {MAX_REQUIRED:,}"),
            "shrinkage": (0 <= self.shrinkage < 1, "at least 0% and below 100%"),
            "concurrency": (
                self.concurrency in range(1, MAX_CONCURRENCY + 1),
                f"a whole number of chats from 1 to {MAX_CONCURRENCY}",
            ),
            "over": (self.over in SPANS, f"one of {', '.join(SPANS)}"),
            "floor": (
                self.floor is None or 0 <= self.floor <= self.target,
                f"from 0% up to the target of {self.target:.0%}",
            ),
            "deadline": (self.deadline is None or 0 < self.deadline < math.inf, "above 0s"),
        }
        for name, (holds, wanted) in allowed.items():
            if not holds:
                option = name.replace("_", "-")
                raise InputError(f"--{option} is {getattr(self, name)}: it must be {wanted}")
        object.__setattr__(self, "concurrency", int(self.concurrency))
        object.__setattr__(self, "chat_lengths", tuple(map(float, self.chat_lengths)))
        if self.chat_lengths:
            _validate_lengths(self.chat_lengths, self.concurrency)


def _validate_lengths(lengths: tuple[float, ...], concurrency: int) -> None:
    """Within these limits more agents never mean longer waits, as the search assumes."""
    listed = f"the chat lengths are {', '.join(f'{length:g}s' for length in lengths)}"
    if len(lengths) != concurrency:
        raise InputError(
            f"{listed}, but --concurrency is {concurrency}: give --aht one length for each number "
            f"of open chats, or the length with {concurrency} open alone"
        )
    if not all(0 < length < math.inf for length in lengths):
        raise InputError(f"{listed}: each one in --aht must be above 0s")
    for held, (before, after) in enumerate(pairwise(lengths), 1):
        if after < before:
            raise InputError(
                f"{listed}, so chats would get shorter as more are open: in --aht, give the "
                "length with one open first, and write decimals with a point"
            )
        if after * held > before * (held + 1) * (1 + 1e-9):
            raise InputError(
                f"{listed}, so an agent would finish fewer chats an hour with {held + 1} open "
                f"than with {held}: check --aht, or stop at --concurrency {held}"
            )
