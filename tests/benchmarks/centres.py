"""Made-up centres: seeded call curves with noise, and the demand that `staff` finds for them."""

import json
from dataclasses import dataclass, replace
from zlib import crc32

import numpy as np

import rosterkit
from rosterkit.model.clock import DAY, clock_text, midnight, moment_text
from rosterkit.model.demand import Calls
from rosterkit.model.shifts import span_text
from samples.generate import DAY_WEIGHTS, FIRST, write

AHT, PATIENCE, TARGET = 197, 207, 0.85
STAFF_OPTIONS = f"--aht {AHT}s --patience {PATIENCE}s --target {TARGET:.0%} --within 20s"
SHIFT_MINUTES, MEAL_MINUTES = 9 * 60, 60
NIGHT_STARTS = (22 * 60, 23 * 60)
QUEUES = {
    "A": (0.55, 190, 210),
    "B": (0.25, 230, 180),
    "C": (0.12, 280, 320),
    "D": (0.06, 210, 130),
    "E": (0.02, 340, 250),
}
"""Each one's share of the calls, handle time and patience."""


@dataclass(frozen=True)
class Centre:
    """`agents` is the size aimed at: the optimum is near it. Other times are minutes."""

    name: str
    agents: int
    interval: int = 60
    hours: tuple[int, int] = (8, 23)
    shift_step: int = 60
    meals: tuple[int, ...] = (180, 240)
    """From a shift's start, one shift for each. With none, the meal floats."""
    days: int = 28
    drift: float = 0.15
    """The standard deviation, in hours, of the peaks' times from day to day."""
    weekend: float = 1.0
    """Scales the weekend's calls."""
    own_aht: bool = False
    curve: str = ""
    """The name of another centre whose call curve this one shares."""


def shifts_of(centre):
    opens, closes = (60 * hour for hour in centre.hours)
    starts = range(opens, closes - SHIFT_MINUTES + 1, centre.shift_step)
    if closes - opens == DAY:
        starts = (*range(6 * 60, 17 * 60 + 1, centre.shift_step), *NIGHT_STARTS)
    shifts = []
    for start in starts:
        name, end = clock_text(start).replace(":", ""), start + SHIFT_MINUTES
        for letter, meal in zip("abcde", centre.meals, strict=False):
            meal_break = (start + meal, start + meal + MEAL_MINUTES)
            shifts.append(rosterkit.Shift(name + letter, start, end, (meal_break,)))
        if not centre.meals:
            window = (start + 180, start + 360)
            shifts.append(rosterkit.Shift(name, start, end, (), MEAL_MINUTES, window))
    return tuple(shifts)


def calls_of(centre, seed):
    """Poisson counts about a curve whose height varies by day and by interval."""
    key = crc32((centre.curve or centre.name).encode())
    shape, daily, noise, counts = map(
        np.random.default_rng, np.random.SeedSequence([seed, key]).spawn(4)
    )
    minutes = np.arange(60 * centre.hours[0], 60 * centre.hours[1], centre.interval)
    hour = (minutes + centre.interval / 2) / 60
    peaks = np.array([10.5, 15.0, 19.5]) + shape.normal(0, 0.4, 3)
    heights = np.array([1.0, 0.85, 0.35]) * shape.uniform(0.8, 1.2, 3)
    draws = daily.normal(size=(centre.days, 4))
    away = hour[:, None] - (peaks + centre.drift * draws[:, :3])[:, None, :]
    curve = 0.05 + (heights * np.exp(-((away / (1.8, 2.2, 1.7)) ** 2) / 2)).sum(axis=2)
    weights = np.array(DAY_WEIGHTS) * (*[1] * 5, centre.weekend, centre.weekend)
    curve *= (np.resize(weights, centre.days) * np.exp(0.05 * draws[:, 3]))[:, None]
    curve = (curve * noise.lognormal(0, 0.05, curve.shape)).ravel()

    starts = (midnight(FIRST) + DAY * np.arange(centre.days)[:, None] + minutes).ravel()
    unknown = np.full(len(starts), np.nan)
    aht = (AHT * noise.lognormal(0, 0.12, len(starts))).round(1) if centre.own_aht else unknown
    # Shifts never fit a curve exactly: about a quarter of the paid hours are spare.
    wanted_hours = 0.75 * centre.agents * 40 * centre.days / 7
    calls = Calls(centre.interval, starts, curve, aht, unknown)
    scale = wanted_hours * 3600 / AHT / curve.sum()
    for _ in range(3):
        hours = required_for(replace(calls, calls=curve * scale)).sum() * centre.interval / 60
        scale *= wanted_hours / hours
    return replace(calls, calls=counts.poisson(curve * scale).astype(float))


def required_for(calls):
    goal = rosterkit.Goal(target=TARGET)
    return rosterkit.staff(calls, aht=AHT, patience=PATIENCE, goal=goal).demand.required


def write_calls(path, calls):
    columns = {"start": map(moment_text, calls.starts), "calls": calls.calls.astype(int)}
    if not np.isnan(calls.aht).all():
        columns["aht"] = calls.aht
    write(path, ",".join(columns), zip(*columns.values(), strict=True))


def write_problem(folder, shifts, starts, required):
    folder.mkdir(parents=True, exist_ok=True)
    demand = zip(map(moment_text, starts), required, strict=True)
    write(folder / "demand.csv", "start,required", demand)
    floating = shifts[0].break_minutes
    rows = (
        (shift.name, clock_text(shift.start), clock_text(shift.end))
        + ((floating, span_text(shift.break_window)) if floating else (span_text(*shift.breaks),))
        for shift in shifts
    )
    breaks = "break_minutes,break_window" if floating else "breaks"
    write(folder / "shifts.csv", f"shift,start,end,{breaks}", rows)


def write_centre(folder, centre, seed):
    """No optimum goes into expected.json, as none is known without solving."""
    calls = calls_of(centre, seed)
    write_problem(folder, shifts_of(centre), calls.starts, required_for(calls))
    write_calls(folder / "calls.csv", calls)
    expected = {"staff_options": STAFF_OPTIONS, "options": ""}
    (folder / "expected.json").write_text(json.dumps(expected, indent=2) + "\n")


def write_queues(folder, centre, seed):
    """Its calls split into five queues, and contracts for each alone and for each with the next."""
    write_centre(folder, centre, seed)
    (folder / "demand.csv").unlink()
    (folder / "expected.json").unlink()
    calls, names = calls_of(centre, seed), list(QUEUES)
    rows = (
        (moment_text(start), name, round(share * offered, 3), *times)
        for start, offered in zip(calls.starts, calls.calls, strict=True)
        for name, (share, *times) in QUEUES.items()
    )
    write(folder / "calls.csv", "start,queue,calls,aht,patience", rows)
    pairs = [(a + b, 1.1, f"{a};{b}") for a, b in zip(names, names[1:] + names[:1], strict=True)]
    write(folder / "contracts.csv", "contract,cost,skills", [(n, 1, n) for n in names] + pairs)
