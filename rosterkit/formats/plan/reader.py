"""From JSON to a plan."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from itertools import zip_longest
from typing import Any, TypeVar, get_args, get_origin, is_typeddict

import numpy as np

from rosterkit.formats.options import time_zone
from rosterkit.formats.plan.forecast import forecast_calls
from rosterkit.formats.plan.shape import (
    ColumnsJson,
    GoalJson,
    LimitsJson,
    PlanJson,
    RulesJson,
    check_shape,
    iso_date,
    keys_of,
)
from rosterkit.formats.plan.version import check_version
from rosterkit.formats.plan.writer import SERVICE_FIGURES, Json, record_name
from rosterkit.formats.source import located
from rosterkit.formats.tables.queues import queue_key
from rosterkit.formats.text import quoted
from rosterkit.formats.values.shift_times import shift_from_clock, span_from
from rosterkit.formats.values.stamps import iso_moments
from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.clock import WEEKDAYS, midnight
from rosterkit.model.demand import Calls, Demand, Service, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.goal import Goal
from rosterkit.model.holidays import Holidays
from rosterkit.model.limits import MAX_REQUIRED
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, Duty, Roster, Slot, validate_roster_size
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift, Span
from rosterkit.model.team import Contract, Leave, Member, Request

T = TypeVar("T")

_RESULTS = (
    "forecast",
    "backtest",
    "bound",
    "months",
    "solution",
    "audit",
    "comparison",
    "simulation",
)
_CLOCK = r"([01]\d|2[0-3]|24(?=:00)):([0-5]\d)"


def plan_from(document: Any) -> Plan:
    """The plan in parsed JSON. A null section is one that is not there."""
    check_version(document)
    known = keys_of(PlanJson)
    document = {
        key: value for key, value in document.items() if value is not None or key not in known
    }
    check_shape(document, PlanJson)
    if document.keys() >= {"demand", "shift_demand"}:
        raise InputError("it has both demand and shift_demand: keep one")

    def section(key: str, build: Callable[[Any], T]) -> T | None:
        with located(key):
            return build(document[key]) if key in document else None

    section("timezone", time_zone)
    section("forecast", forecast_calls)
    inputs = {key: value for key, value in document.items() if key not in _RESULTS}
    return Plan(
        period=section("period", _period),
        timezone=document.get("timezone"),
        holidays=section("holidays", _holidays),
        demand=section("demand", _demand) or section("shift_demand", _shift_demand),
        shifts=section("shifts", lambda records: tuple(map(_shift, records))),
        rules=section("rules", lambda rules: Rules(**_rule_fields(rules, RulesJson))) or Rules(),
        previous=section("previous", _roster),
        team=section("team", _team),
        leave=section("leave", lambda records: tuple(map(_leave, records))) or (),
        requests=section("requests", lambda records: tuple(map(_request, records))) or (),
        contracts=section("contracts", lambda records: tuple(map(_contract, records))) or (),
        routing=document.get("routing", "dealt"),
        roster=section("roster", _roster),
        extra=_unknown(inputs, PlanJson),
        **{key: document.get(key) for key in _RESULTS},
    )


def _unknown(value: Any, shape: Any) -> Json:
    """The keys that the shape lacks, under the keys and records that hold them."""
    if get_origin(shape) is list and is_typeddict(get_args(shape)[0]):
        (shape,) = get_args(shape)
        return {record_name(item): rest for item in value if (rest := _unknown(item, shape))}
    if not is_typeddict(shape):
        return {}
    known, found = keys_of(shape), {}
    for key, item in value.items():
        if key not in known:
            found[key] = item
        elif isinstance(item, dict | list) and (rest := _unknown(item, known[key])):
            found[key] = rest
    return found


def _period(section: Json) -> Period:
    return Period(date.fromisoformat(section["first"]), date.fromisoformat(section["last"]))


def _holidays(section: Json) -> Holidays:
    return Holidays(
        {date.fromisoformat(day["date"]): day["name"] for day in section["days"]},
        frozenset(iso_date(day, "a working day") for day in section.get("working", ())),
    )


def _demand(section: Json) -> Demand:
    interval, starts = section["interval_minutes"], iso_moments(section["start"])
    if starts is None:
        wrong = next(text for text in section["start"] if iso_moments([text]) is None)
        raise InputError(f"the start {quoted(wrong)} must be like 2027-02-01 08:00")
    records, queues = section.get("queues", ()), {}
    if len({queue_key(record["queue"]) for record in records}) < len(records):
        raise InputError("a queue is listed twice: give every queue a name of its own")
    if records and (misplaced := section.keys() & keys_of(ColumnsJson).keys() - {"required"}):
        raise InputError(f"it has queues, so its {min(misplaced)} must be in each of them")
    for record in records:
        with located(f"queue {quoted(record['queue'])}"):
            queues[record["queue"]] = _columns(record, interval, starts)
    return replace(_columns(section, interval, starts), queues=queues)


def _columns(section: Json, interval: int, starts: Ints) -> Demand:
    def column(holder: Json, name: str) -> Floats:
        values = holder.get(name, [None] * len(starts))
        if len(values) != len(starts):
            raise InputError(f"{name} has {len(values):,} values for {len(starts):,} intervals")
        return np.array(values, dtype=np.float64)

    calls = goal = service = None
    if "calls" in section:
        offered, aht, patience = (column(section, name) for name in ("calls", "aht", "patience"))
        calls = Calls(interval, starts, offered, aht, patience)
    if "goal" in section:
        goal = Goal(**{key: v for key, v in section["goal"].items() if key in keys_of(GoalJson)})
    if "service" in section:
        agents = column(section["service"], "agents").astype(np.int64)
        if ((agents < 0) | (agents > MAX_REQUIRED)).any():
            raise InputError(f"agents must be from 0 to the limit of {MAX_REQUIRED:,}")
        figures = {name: column(section["service"], name) for name in SERVICE_FIGURES}
        figures["asa"][np.isnan(figures["asa"])] = np.inf
        service = Service(agents, **figures)
    required, work = column(section, "required"), None
    if goal and goal.deadline:
        required, work = np.zeros(len(starts)), required
    elif (required % 1).any():
        raise InputError("required must be whole numbers, unless the goal has a deadline")
    short, over = _costs(section)
    whole = required.astype(np.int64)
    return Demand(interval, starts, whole, calls, goal, service, short, over, work)


def _shift_demand(section: Json) -> ShiftDemand:
    return ShiftDemand(
        np.array([midnight(iso_date(day, "a date")) for day in section["date"]], dtype=np.int64),
        np.array(section["shift"], dtype=object),
        np.array(section["required"], dtype=np.int64),
        *_costs(section),
    )


def _costs(section: Json) -> list[Floats | None]:
    return [
        np.array(section[name], dtype=np.float64) if name in section else None
        for name in ("short_cost", "over_cost")
    ]


def _span(text: str) -> Span:
    match = re.fullmatch(f"{_CLOCK}-{_CLOCK}", text)
    if not match:
        raise InputError(f"the times {quoted(text)} must be like 08:00-17:00")
    return int(match[1]) * 60 + int(match[2]), int(match[3]) * 60 + int(match[4])


def _shift(record: Json) -> Shift:
    if not {"start", "end"} <= record.keys():
        raise InputError(f"shift {quoted(record['shift'])} needs a start and an end")
    lengths, texts = (_each(record.get(key, [])) for key in ("break_minutes", "break_window"))
    if len(texts) not in (0, len(lengths) or 1):
        raise InputError(f"shift {quoted(record['shift'])} needs a break_window for each break")
    windows = [None if text is None else _span(text) for text in texts]
    return shift_from_clock(
        record["shift"],
        _span(f"{record['start']}-{record['end']}"),
        map(_span, record.get("breaks", ())),
        floating=list(zip_longest(lengths or (0,), windows)),
        paid=record.get("paid_minutes"),
        family=record.get("family", ""),
    )


def _each(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, list) else (value,)


def _duty(record: Json) -> Duty:
    code: str = record["shift"]
    return code if code and not {"start", "end"} & record.keys() else _shift(record)


def _rule_fields(section: Json, shape: Any) -> dict[str, Any]:
    convert: dict[str, Callable[[Any], Any]] = {
        "relax": frozenset,
        "weekend": lambda days: tuple(map(WEEKDAYS.index, days)),
        "week_start": lambda day: day and WEEKDAYS.index(day),
        "weekends_off": lambda share: (share["off"], share["of"]),
        "closed_weekdays": lambda days: frozenset(map(WEEKDAYS.index, days)),
        "closed_dates": lambda days: frozenset(iso_date(day, "a closed date") for day in days),
        "max_shifts": lambda caps: tuple((cap["shift"], cap["most"]) for cap in caps),
        "forbid": lambda sequences: tuple(map(tuple, sequences)),
    }
    return {
        key: convert[key](value) if key in convert else value
        for key, value in section.items()
        if key in keys_of(shape)
    }


def _terms(record: Json) -> dict[str, Any]:
    """What a member and a contract have in common."""
    return {
        "max_days": record.get("max_days"),
        "shifts": tuple(record.get("shifts", ())),
        "limits": _rule_fields(record.get("limits", {}), LimitsJson),
        "skills": tuple(record.get("skills", ())),
    }


def _team(records: list[Json]) -> tuple[Member, ...]:
    if len({record["agent"] for record in records}) < len(records):
        raise InputError("someone is listed twice: give every member a name of their own")
    return tuple(
        Member(
            record["agent"],
            prefers=tuple(record.get("prefers", ())),
            contract=record.get("contract", ""),
            **_terms(record),
        )
        for record in records
    )


def _contract(record: Json) -> Contract:
    least, most = record.get("min_agents", 0), record.get("max_agents")
    return Contract(record["contract"], float(record["cost"]), least, most, **_terms(record))


def _request(record: Json) -> Request:
    agent, must = record["agent"], record.get("must")
    if ("date" in record) == ("weekday" in record):
        raise InputError(f"a request of {quoted(agent)} needs either a date or a weekday")
    if must and "weight" in record:
        raise InputError(f"a request of {quoted(agent)} is a must and has a weight: keep one")
    day: date | int = (
        date.fromisoformat(record["date"])
        if "date" in record
        else WEEKDAYS.index(record["weekday"])
    )
    hours = span_from(0, _span(record["hours"])) if "hours" in record else None
    weight = None if must else float(record.get("weight", 1))
    return Request(agent, day, record["want"], record.get("shift", ""), hours, weight)


def _leave(record: Json) -> Leave:
    return Leave(record["agent"], *(date.fromisoformat(record[end]) for end in ("first", "last")))


def _roster(section: Json) -> Roster:
    period, rows = _period(section), section["agents"]
    days, duties = len(period), tuple(map(_duty, section["duties"]))
    validate_roster_size(len(rows), days)
    for row in rows:
        if len(row["days"]) != days:
            raise InputError(
                f"agent {quoted(row['agent'])} has {len(row['days'])} days, "
                f"but {period} is {days} days"
            )
    grid = np.array([row["days"] for row in rows], dtype=np.int64).reshape(len(rows), days)
    # Clipping keeps a huge index wrong, where the cast alone might wrap it into range.
    grid = np.clip(grid, LEAVE - 1, len(duties)).astype(np.int32)
    numbers = {row["agent"]: number for number, row in enumerate(rows)}
    doubles = tuple(
        (
            numbers.get(double["agent"], -1),
            (date.fromisoformat(double["date"]) - period.first).days,
            double["duty"],
        )
        for double in section.get("doubles", ())
    )
    agents = tuple(row["agent"] for row in rows)
    withdrawn = tuple(
        Slot(slot["agent"], date.fromisoformat(slot["date"]), slot["place"])
        for slot in section.get("withdrawn", ())
    )
    notes, repairs = tuple(section.get("notes", ())), section.get("repairs", 0)
    return Roster(period, agents, duties, grid, doubles, notes, repairs, withdrawn)
