"""The service that staffing aims for."""

import math
from dataclasses import dataclass

from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_REQUIRED

MODELS = ("erlang-a", "erlang-c")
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
    """Shares are fractions and times are seconds. Each field is the option of the same name."""

    target: float = 0.8
    within: float = 20.0
    model: str = "erlang-a"
    definition: str = "offered"
    short_abandon: float = 5.0
    max_abandon: float | None = None
    max_asa: float | None = None
    max_occupancy: float | None = None
    min_agents: int = 0
    shrinkage: float = 0.0

    def __post_init__(self) -> None:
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
        }
        for name, (holds, wanted) in allowed.items():
            if not holds:
                option = name.replace("_", "-")
                raise InputError(f"--{option} is {getattr(self, name)}: it must be {wanted}")
