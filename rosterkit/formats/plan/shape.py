"""The shape of a plan in JSON, and the check that a document has it.

plan.schema.json says the same for other programs, and a test keeps the two in step.
"""

import re
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import (
    Any,
    Literal,
    NotRequired,
    TypedDict,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

from rosterkit.formats.containers.json_text import check_json
from rosterkit.formats.text import quoted
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import BacktestRow, Forecast, MonthBound
from rosterkit.model.results import Audit, Bound, ComparisonRow, Simulation, Solution

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class PeriodJson(TypedDict):
    first: str
    last: str


class HolidayJson(TypedDict):
    date: str
    name: str


class HolidaysJson(TypedDict):
    days: list[HolidayJson]
    working: NotRequired[list[str]]


class GoalJson(TypedDict, total=False):
    target: float
    within: float
    model: str
    definition: str
    short_abandon: float
    max_abandon: float | None
    max_asa: float | None
    max_occupancy: float | None
    min_agents: int
    shrinkage: float
    concurrency: int
    chat_lengths: list[float]
    over: str
    floor: float | None
    deadline: float | None


class ServiceJson(TypedDict):
    agents: list[int]
    service_level: list[float | None]
    p_wait: list[float | None]
    abandon: list[float | None]
    asa: list[float | None]
    occupancy: list[float | None]


class ColumnsJson(TypedDict):
    required: list[float]
    calls: NotRequired[list[float]]
    aht: NotRequired[list[float | None]]
    patience: NotRequired[list[float | None]]
    goal: NotRequired[GoalJson]
    service: NotRequired[ServiceJson]
    short_cost: NotRequired[list[float | None]]
    over_cost: NotRequired[list[float | None]]


class QueueDemandJson(ColumnsJson):
    queue: str


class DemandJson(ColumnsJson):
    interval_minutes: int
    start: list[str]
    queues: NotRequired[list[QueueDemandJson]]


class ShiftDemandJson(TypedDict):
    date: list[str]
    shift: list[str]
    required: list[int]
    short_cost: NotRequired[list[float | None]]
    over_cost: NotRequired[list[float | None]]


class DutyJson(TypedDict):
    shift: str
    start: NotRequired[str]
    end: NotRequired[str]
    breaks: NotRequired[list[str]]
    break_minutes: NotRequired[int | list[int]]
    break_window: NotRequired[str | list[str | None]]
    paid_minutes: NotRequired[int]
    family: NotRequired[str]


class WeekendsOffJson(TypedDict):
    off: int
    of: int


class CapJson(TypedDict):
    shift: str
    most: int


class LimitsJson(TypedDict, total=False):
    weekends_off: WeekendsOffJson
    min_rest_minutes: int | None
    weekly_rest_minutes: int | None
    max_consecutive: int | None
    max_week_minutes: int | None
    min_days: int | None
    min_week_minutes: int | None
    min_total_minutes: int | None
    max_total_minutes: int | None
    max_weekends: int | None
    max_shifts: list[CapJson]
    min_consecutive: int | None
    min_days_off: int | None
    forbid: list[list[str]]
    rolling: bool
    same_shift: Literal["week", "period"]
    max_day_minutes: int | None
    max_unbroken_minutes: int | None


class RulesJson(LimitsJson, total=False):
    relax: list[str]
    weekend: list[Weekday]
    week_start: Weekday | None
    max_days: int
    closed_weekdays: list[Weekday]
    closed_dates: list[str]
    closed_holidays: bool


class AgentJson(TypedDict):
    agent: str
    days: list[int]


class DoubleJson(TypedDict):
    agent: str
    date: str
    duty: int


class SlotJson(TypedDict):
    agent: str
    date: str
    place: int


class RosterJson(TypedDict):
    first: str
    last: str
    duties: list[DutyJson]
    agents: list[AgentJson]
    doubles: NotRequired[list[DoubleJson]]
    notes: NotRequired[list[str]]
    repairs: NotRequired[int]
    withdrawn: NotRequired[list[SlotJson]]


class MemberJson(TypedDict):
    agent: str
    max_days: NotRequired[int | None]
    shifts: NotRequired[list[str]]
    prefers: NotRequired[list[str]]
    contract: NotRequired[str]
    limits: NotRequired[LimitsJson]
    skills: NotRequired[list[str]]


class ContractJson(TypedDict):
    contract: str
    cost: float
    min_agents: NotRequired[int]
    max_agents: NotRequired[int | None]
    max_days: NotRequired[int | None]
    shifts: NotRequired[list[str]]
    limits: NotRequired[LimitsJson]
    skills: NotRequired[list[str]]


class RequestJson(TypedDict):
    agent: str
    date: NotRequired[str]
    weekday: NotRequired[Weekday]
    want: Literal["work", "off"]
    shift: NotRequired[str]
    hours: NotRequired[str]
    weight: NotRequired[float]
    must: NotRequired[bool]


class LeaveJson(TypedDict):
    agent: str
    first: str
    last: str


class PlanJson(TypedDict):
    rosterkit: int
    period: NotRequired[PeriodJson]
    timezone: NotRequired[str]
    holidays: NotRequired[HolidaysJson]
    demand: NotRequired[DemandJson]
    shift_demand: NotRequired[ShiftDemandJson]
    shifts: NotRequired[list[DutyJson]]
    rules: NotRequired[RulesJson]
    previous: NotRequired[RosterJson]
    team: NotRequired[list[MemberJson]]
    leave: NotRequired[list[LeaveJson]]
    requests: NotRequired[list[RequestJson]]
    contracts: NotRequired[list[ContractJson]]
    routing: NotRequired[Literal["dealt", "shared"]]
    roster: NotRequired[RosterJson]
    forecast: NotRequired[Forecast]
    backtest: NotRequired[list[BacktestRow]]
    bound: NotRequired[Bound]
    months: NotRequired[list[MonthBound]]
    solution: NotRequired[Solution]
    audit: NotRequired[Audit]
    comparison: NotRequired[list[ComparisonRow]]
    simulation: NotRequired[Simulation]


_LARGEST = 2**53
_DATE_KEYS = ("date", "first", "last")
_MOMENT_PATH = re.compile(r"^(?:solution|simulation)\.\S*(?:\]|period)\.(?:start|end)$")
_WANTED = {int: "a whole number", float: "a number", str: "text", bool: "true or false"}


@cache
def keys_of(shape: Any) -> dict[str, Any]:
    return get_type_hints(shape)


@cache
def _choices(shape: Any) -> tuple[Any, ...]:
    return get_args(shape) if get_origin(shape) in (Union, UnionType) else (shape,)


@cache
def _scalar_types(shape: Any) -> frozenset[Any]:
    types = {choice for choice in _choices(shape) if choice in (*_WANTED, NoneType)}
    return frozenset(types | {int} if float in types else types)


def _all_fit(values: list[Any], shape: Any) -> bool:
    """Whether these are all plain values of the shape, tested a whole column at once."""
    types = set(map(type, values))
    if not types <= _scalar_types(shape):
        return False
    # NaN fails the comparison too.
    return not types & {int, float} or all(-_LARGEST < n < _LARGEST for n in values if n)


def check_shape(value: Any, shape: Any, path: str = "") -> None:
    """Raise an error that names the first key at which the value departs from the shape."""
    if not isinstance(value, list | dict) and _all_fit([value], shape):
        if isinstance(value, str) and path.endswith(_DATE_KEYS):
            iso_date(value, path)
        elif isinstance(value, str) and _MOMENT_PATH.search(path):
            _check_moment(value, path)
        return
    lists = [choice for choice in _choices(shape) if get_origin(choice) is list]
    shape = lists[0] if lists and isinstance(value, list) else _choices(shape)[0]
    origin = get_origin(shape)
    if is_typeddict(shape) and isinstance(value, dict):
        _check_object(value, shape, path)
    elif origin is list and isinstance(value, list):
        (item_shape,) = get_args(shape)
        if not _all_fit(value, item_shape):
            for index, item in enumerate(value):
                check_shape(item, item_shape, f"{path}[{index}]")
    elif origin is not Literal or value not in get_args(shape):
        wanted = _WANTED.get(shape, "a list" if origin is list else "an object")
        if origin is Literal:
            wanted = f"one of {', '.join(get_args(shape))}"
        found = {list: "a list", dict: "an object", NoneType: "null"}.get(type(value))
        raise InputError(f"{path} is {found or quoted(value)}, but must be {wanted}")


def _check_object(value: dict[str, Any], shape: Any, path: str) -> None:
    if missing := shape.__required_keys__ - value.keys():
        raise InputError(f"{path} lacks the key {quoted(min(missing))}")
    known = keys_of(shape)
    for key, item in value.items():
        if key in known:
            check_shape(item, known[key], f"{path}.{key}" if path else key)
        else:
            check_json(item, path.count(".") + 2)


def _check_moment(text: str, path: str) -> None:
    """A simulated day, week or period starts on a bare date."""
    clock = r"( ([01]\d|2[0-3]):[0-5]\d)" + ("?" if re.search("days|weeks|period", path) else "")
    iso_date(text[:10], path)
    if not re.fullmatch(clock, text[10:]):
        raise InputError(f"{path} is {quoted(text)}, but must be like 2027-02-01 08:00")


def iso_date(text: str, path: str) -> date:
    try:
        if re.fullmatch(r"(19|2[012])\d\d-\d\d-\d\d", text):
            return date.fromisoformat(text)
    except ValueError:
        pass
    raise InputError(f"{path} is {quoted(text)}, but must be a date such as 2027-02-01")
