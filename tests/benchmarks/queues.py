"""Targets over the day, the cheapest mix of skills under either routing, and a team with skills."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

import numpy as np

import rosterkit
from rosterkit.audit.cover import on_duty
from rosterkit.model.clock import DAY
from rosterkit.queueing.service import rostered_service

from . import catalogue
from .assign import MOST_SHORT
from .bench import GRACE, Result
from .cases import Case
from .measure import FLOOR, ROSTERKIT, repeated, run
from .report import megabytes, progress, say, seconds, table, verdict

TARGET, HIGH_FLOOR, LOW_FLOOR = 0.8, "60%", "30%"
KNOWN = {"axa-day": 33, "us-bank": 318}
"""The optima with the high floor."""
MOST_F, DEALT_SECONDS, DEALT_GAP, SHARED_SECONDS, TEAM_SECONDS = 20, 20, 0.01, 300, 60
SAVING = 0.05
FRESH_SEED = 918_273
SPANS = {"interval": (), "day": ("--over", "day", "--floor", HIGH_FLOOR)}


@dataclass
class Problems:
    """`daily` has each case with its optimum, if known. The files are those of five queues."""

    daily: list[tuple[Case, int | None]]
    calls: Path
    contracts: Path
    shifts: Path
    mixes: dict[tuple[str, str], Result] = field(default_factory=dict)
    """Those found so far, by span and routing."""


def suite(bench):
    say("## Queues")
    folder = os.environ.get("ROSTERKIT_QUEUES")
    problems = _given(Path(folder).resolve()) if folder else _generated(bench)
    for name in bench.parts or PARTS:
        PARTS[name](bench, problems)


def _given(folder):
    daily = [(Case.at(folder / "cases" / name), agents) for name, agents in KNOWN.items()]
    five = (folder / "queues" / f"five-{name}.csv" for name in ("calls", "contracts"))
    return Problems(daily, *five, folder / "cases" / "axa-day" / "shifts.csv")


def _generated(bench):
    folder = catalogue.queues_folder(bench.scratch, bench.seed)
    five = (folder / f"{name}.csv" for name in ("calls", "contracts", "shifts"))
    return Problems([(bench.generated(centre), None) for centre in catalogue.DAILY], *five)


def daily(bench, problems):
    floor = median(run(FLOOR, bench.file()).seconds for _ in range(bench.repeat + 2))
    say(
        f"`exact` for {TARGET:.0%} over each day. F is {seconds(floor)}. The targets: with a floor "
        f"of {HIGH_FLOOR}, a proven optimum within {MOST_F} F; and with either floor, every day at "
        f"{TARGET:.0%} or more, worked out afresh from the roster."
    )
    table(
        _daily_row(bench, case, share, known if share == HIGH_FLOOR else None, floor)
        for case, known in problems.daily
        for share in (HIGH_FLOOR, LOW_FLOOR)
    )


def _daily_row(bench, case, share, known, floor):
    name = f"{case.name} with a floor of {share}"
    staff = [*case.staff(), "--target", f"{TARGET:.0%}", "--over", "day", "--floor", share]
    result = _staffed_and_solved(bench, name, staff, case.rules, repeat=bench.repeat)
    row = {"Case": case.name, "Floor": share, **result.cells, "Known": known}
    if not result.sound:
        return row | {"Verdict": verdict(False)}
    lowest, claim = min(day_levels(result.roster)), result.claim
    faults = {
        f"a day has only {lowest:.2%}": lowest < TARGET - 1e-9,
        f"the optimum is {known}": known
        and not claim["lower_bound"] <= known <= claim["headcount"],
    }
    bench.faults += [f"{name}: {fault}" for fault, found in faults.items() if found]
    in_time = result.proven and result.run.seconds <= MOST_F * floor
    return row | {
        "Verdict": verdict(not any(faults.values()) and (in_time or share == LOW_FLOOR)),
        "Lowest day": f"{lowest:.2%}",
        "Time": seconds(result.run.seconds),
        "In F": f"{result.run.seconds / floor:.1f}",
    }


def day_levels(path):
    """Of each day with calls, in a plan with one queue and no night shifts."""
    roster, demand = rosterkit.read_roster(path), rosterkit.read_demand(path)
    demand = demand.where(demand.inside(roster.period))
    since, calls = demand.starts - roster.period.start, demand.calls.calls
    fewest = on_duty(roster)[since[:, None] + np.arange(demand.interval)].min(axis=1)
    answered = np.bincount(since // DAY, calls * rostered_service(demand, fewest).service_level)
    offered = np.bincount(since // DAY, calls)
    return answered[offered > 0] / offered[offered > 0]


def dealt(bench, problems):
    say(
        f"`exact --contracts` on five queues, for {TARGET:.0%} in each interval, and over each day "
        f"with a floor of {HIGH_FLOOR}. The target is a cost within {DEALT_GAP:.0%} of the bound "
        f"under a limit of {DEALT_SECONDS} s."
    )
    rows = []
    for span in SPANS:
        result = _mix(bench, problems, span, "dealt", DEALT_SECONDS)
        row, met = {"Over": span, **_mix_cells(result)}, False
        if result.sound:
            cost, bound = result.claim["cost"], result.claim["cost_bound"]
            row |= {"Bound": f"{bound:,.2f}", "Gap": f"{cost / bound - 1:.2%}" if bound else None}
            met = cost <= (1 + DEALT_GAP) * bound + 1e-9 and _kept(result, DEALT_SECONDS)
        rows.append(row | {"Verdict": verdict(met)})
    table(rows)


def shared(bench, problems):
    say(
        f"`exact --routing shared` on the five queues with daily targets, under a limit of "
        f"{SHARED_SECONDS} s, and then `simulate` on a fresh seed. The targets: no queue misses "
        f"any day, at no higher cost than `dealt`. The aim is {SAVING:.0%} less."
    )
    apart = _mix(bench, problems, "day", "dealt", DEALT_SECONDS)
    result = _mix(bench, problems, "day", "shared", SHARED_SECONDS)
    row, met = _mix_cells(result), False
    if result.proven:
        bench.faults.append("shared routing: a roster judged by simulation is called optimal")
    if result.sound and apart.sound and (days := _simulated_days(bench, result.roster)):
        saving = 1 - result.claim["cost"] / apart.claim["cost"]
        missed = sum(day["verdict"] == "missed" for _, day in days)
        queue, lowest = min(days, key=lambda pair: pair[1]["service_level"])
        row |= {
            "Dealt": f"{apart.claim['cost']:,.2f}",
            "Saving": f"{saving:.1%}",
            "Aim": verdict(saving >= SAVING - 1e-9),
            "Queue-days missed": f"{missed} of {len(days)}",
            "Lowest": f"{lowest['service_level']:.1%}, {queue} on {lowest['start'][:10]}",
        }
        met = not missed and saving >= -1e-9 and _kept(result, SHARED_SECONDS)
    table([row | {"Verdict": verdict(met)}])


def _simulated_days(bench, plan):
    """Each queue's name with each of its days that had calls."""
    progress("simulate five queues")
    options = ("--routing", "shared", "--seed", FRESH_SEED + bench.seed)
    done = run([*ROSTERKIT, "simulate", plan, *options], bench.file())
    if (played := done.json()) is None:
        bench.faults.append(f"simulate five queues: {done.failure}")
        return []
    return [
        (queue["queue"], day)
        for queue in played["simulation"]["queues"]
        for day in queue["days"]
        if day["service_level"] is not None
    ]


def _mix(bench, problems, span, routing, limit):
    if (span, routing) not in problems.mixes:
        staff = [*ROSTERKIT, "staff", problems.calls, "--queue", "each", *SPANS[span]]
        options = ["--shifts", problems.shifts, "--contracts", problems.contracts]
        options += ["--routing", routing, "--time-limit", limit]
        name = f"five queues, {routing}, over each {span}"
        problems.mixes[span, routing] = _staffed_and_solved(bench, name, staff, options, limit)
    return problems.mixes[span, routing]


def _mix_cells(result):
    return {
        "Agents": result.cells["Agents"],
        "Cost": result.claim and f"{result.claim['cost']:,.2f}",
        "Status": result.status,
        "Time": seconds(result.run.seconds),
        "Peak": megabytes(result.run),
    }


def _kept(result, limit):
    return result.run.seconds <= limit + max(0.1 * limit, 1)


def _staffed_and_solved(bench, name, staff, options, limit=None, repeat=1):
    """`exact` alone is timed. Its plan is audited whole, as the goals travel in it."""
    progress(f"exact {name}")
    if not bench.succeeded(name, staffed := run(staff, bench.file())):
        return Result(staffed)
    command, output = [*ROSTERKIT, "exact", staffed.output, *options], bench.file()
    done = run(command, output, limit + GRACE) if limit else repeated(command, output, repeat)
    if (plan := done.json()) is None:
        bench.faults.append(f"{name}: {done.failure}")
        return Result(done)
    checked = run([*ROSTERKIT, "check", output], bench.file())
    if (audited := checked.json()) is None:
        fault = f"check failed, {checked.failure}"
    else:
        broken = {violation["rule"] for violation in audited["audit"]["violations"]}
        fault = f"breaks {', '.join(sorted(broken))}" if broken else None
    if fault:
        bench.faults.append(f"{name}: the roster {fault}")
    return Result(done, plan["solution"], fault, output)


def team(bench, _):
    size, queues = catalogue.SKILLED_TEAM
    say(
        f"`assign` on {size} generated people with one to three of {queues} skills, under 11 "
        "hours' rest and six days in a row. A legal roster is known to cover the demand. The "
        f"target is {TEAM_SECONDS} s, and at most {MOST_SHORT:.1%} short."
    )
    case = Case.at(catalogue.skilled_team_folder(bench.scratch, bench.seed)).humane()
    result = bench.solve(case, "assign")
    row = {"Team": case.name, "Time": seconds(result.run.seconds), "Peak": megabytes(result.run)}
    met = False
    if result.sound:
        short = result.claim["shortfall"]
        if short["lower_bound"] > 0:
            bench.faults.append(f"{case.name}: claims a bound above a roster that is not short")
        row["Short"] = f"{short['share']:.3%}"
        met = short["share"] <= MOST_SHORT and result.run.seconds <= TEAM_SECONDS
    table([row | {"Status": result.status, "Verdict": verdict(met)}])


PARTS = {part.__name__: part for part in (daily, dealt, shared, team)}
