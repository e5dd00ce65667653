"""The result sections of a plan, shaped as they are in its JSON. Dates are ISO text."""

from typing import Literal, NotRequired, TypedDict


class BoundTerm(TypedDict):
    """One argument for a least headcount."""

    term: str
    """peak-day, weekends, week-days, busy-weekdays or lp."""
    agents: int
    date: str | None
    """The day, or the first day of the week or weeks, that it is about."""
    reason: str


class DayMinimum(TypedDict):
    date: str
    agents: int


class Bound(TypedDict):
    m: int | None
    """The paper's M, where its assumptions hold."""
    m_corrected: int | None
    lp: int
    best: int
    day_minima: list[DayMinimum] | None
    """The optima of ILP2, or None where shifts pass midnight."""
    binding: BoundTerm
    terms: list[BoundTerm]


class Spread(TypedDict):
    """The least and the most that any agent has."""

    min: int
    max: int


class Quality(TypedDict):
    days: Spread
    weekend_days: NotRequired[Spread]
    """Plans of earlier releases lack it."""
    weekends: Spread
    late_shifts: Spread
    night_shifts: Spread
    paid_hours: float
    turnarounds: int
    """Rests under 11 hours."""
    long_runs: int
    """Runs of more than six days."""
    split_days_off: int
    """Agent-weeks with two or more days off, none of them next to another day off."""


class Gap(TypedDict):
    """A stretch of time with too few agents; `agents` is the most that it lacks."""

    start: str
    end: str
    agents: int
    shift: NotRequired[str]
    """Where the demand is by shift."""
    queue: NotRequired[str]
    """Where queues are kept apart."""


class SkillShortfall(TypedDict):
    """One queue's part. Where queues draw on the same people, another dealing may shift it."""

    queue: str
    agent_hours: float
    """Of cover that is missing, or for deferred work, of work that is late."""
    hires: NotRequired[int]
    """Full-timers with this one skill."""
    service_level: NotRequired[float]


class Shortfall(TypedDict):
    agent_hours: float
    lower_bound: float
    """No legal roster of this team is short of fewer agent-hours."""
    share: float
    """Of the required agent-hours."""
    gaps: list[Gap]
    hires: int | None
    """Further full-timers who are enough to close the gaps; None if no number is."""
    service_level: NotRequired[float]
    late_hours: NotRequired[float]
    unmet_hours: NotRequired[float]
    """The parts of `agent_hours` that are late work, and that targets over days or weeks lack."""
    skills: NotRequired[list[SkillShortfall]]


class Change(TypedDict):
    agent: str
    date: str
    was: str
    now: str


class Refusal(TypedDict):
    """A request that was not granted on a date."""

    agent: str
    date: str
    request: str
    """In words."""
    weight: float


class AgentTurns(TypedDict):
    """From each of `minutes` until the next, whenever on the phones, they take that of `queues`."""

    agent: str
    minutes: list[int]
    queues: list[int]


class DealingRecord(TypedDict):
    """Who works on which queue when. Agents with one skill are left out."""

    first: str
    """The date from whose midnight the minutes count."""
    queues: list[str]
    """What the agents' numbers stand for, from 0."""
    agents: list[AgentTurns]


class SpanLevel(TypedDict):
    """The call-weighted service level of a day or a week, as dealt or as simulated."""

    queue: str
    """Empty unless queues are kept apart."""
    over: Literal["day", "week"]
    date: str
    """Its first in the period."""
    service_level: float | None
    """None where it turns on times or breaks that the roster does not fix."""
    target: NotRequired[float]
    met: NotRequired[bool | None]
    """The days of a weekly target have neither. None is not judged."""


class Sharing(TypedDict):
    """How the roster fared under shared routing, in the solver's last simulation of it."""

    passed: bool
    """Whether every queue meets its target in every day or week, with this confidence."""
    confidence: float
    runs: int
    seed: int
    """From which all the search's runs are derived."""
    lowest: NotRequired[SpanLevel]
    """Against its target."""
    first: NotRequired[str]
    """The first date that was simulated, where those before it were fixed."""


class Solution(TypedDict):
    method: str
    """heuristic, exact, ilp1 or assign."""
    status: Literal["optimal", "feasible"]
    headcount: int
    lower_bound: int
    """On the headcount."""
    quality: Quality
    fte: NotRequired[float]
    """Paid hours over those of a full-timer. Plans of earlier releases lack it."""
    cost: NotRequired[float]
    cost_bound: NotRequired[float]
    """Of the contracts, or under `--objective cost`. The status is then about these two."""
    refused: NotRequired[list[Refusal]]
    workload: NotRequired[str]
    stopped: NotRequired[Literal["time-limit", "interrupt"]]
    unreachable: NotRequired[list[Gap]]
    shortfall: NotRequired[Shortfall]
    changes: NotRequired[list[Change]]
    dealing: NotRequired[DealingRecord]
    sharing: NotRequired[Sharing]


class Violation(TypedDict):
    rule: str
    agent: str | None
    date: str
    message: str


class Audit(TypedDict):
    valid: bool
    violations: list[Violation]
    notes: list[str]
    unjudged: list[str]
    """Rules in force that could not be judged in full; the notes say why."""
    levels: NotRequired[list[SpanLevel]]
    """Of the queues whose target holds over a day or a week."""


class ComparisonRow(TypedDict):
    rules: str
    headcount: int | None
    """None where these rules allow no roster."""
    lower_bound: int | None
    status: Literal["optimal", "feasible", "impossible"]
    extra: int | None
    """Agents more than in the first row."""


class SimulatedService(TypedDict):
    """An interval, a day, a week or the period. Limits are at 95%; None is no finite figure."""

    start: str
    calls: float
    """As forecast."""
    agents: float
    """The mean on the phones, after breaks and shrinkage."""
    service_level: float | None
    abandon: float | None
    asa: float | None
    service_level_low: float | None
    service_level_high: float | None
    abandon_low: float | None
    abandon_high: float | None
    asa_low: float | None
    asa_high: float | None
    predicted_service_level: float | None
    predicted_abandon: float | None
    predicted_asa: float | None
    verdict: Literal["met", "missed", "unclear"]
    """On the target or the floor: unclear when it lies between the service level's limits."""
    arrived_hours: NotRequired[float]
    due_hours: NotRequired[float]
    backlog_hours: NotRequired[float]
    """Of deferred work, whose service level is the share done of what falls due."""


class SimulatedQueue(TypedDict, total=False):
    """The goal's figures are there only where they apply, and `weeks` under a weekly target."""

    queue: str
    model: str
    definition: str
    target: float
    within: float
    shrinkage: float
    concurrency: int
    over: Literal["day", "week"]
    floor: float
    deadline: float
    period: SimulatedService
    weeks: list[SimulatedService]
    days: list[SimulatedService]
    intervals: list[SimulatedService]


class Simulation(SimulatedQueue):
    """It has `queues` where they are kept apart, and otherwise the keys of its one queue."""

    runs: int
    seed: int
    calls_played: int
    forecast_error: float
    lognormal_aht: float | None
    routing: NotRequired[str]
    queues: NotRequired[list[SimulatedQueue]]
