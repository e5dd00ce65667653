"""Calls played in a second, by `simulate` and by Ciw, and shared routing against known levels."""

import json
import time

import numpy as np

import rosterkit

from . import catalogue
from .measure import HERE, ROSTERKIT, repeated, run
from .peer_environments import peer_python
from .report import megabytes, progress, say, seconds, table, verdict

RATE, TIMES_CIW = 500_000, 20
STEADY_HOURS, STEADY_RUNS, MSK_DAYS = 200, 200, 4000
MOST_REQUIRED = 1000
"""Agents at once. Ciw takes many minutes over one day of a larger centre."""


def suite(bench):
    ciw_seconds = min(5, bench.peer_limit)
    say("## Simulation")
    say(
        "`simulate` plays the roster from `exact`, with default options. Its rate is that of the "
        "whole process, over its CPU time where that is longer, so for one core. Ciw replays the "
        f"first day's calls and staff for at least {ciw_seconds:g} s, timed without start-up. The "
        f"target is {RATE:,} calls a second, or {TIMES_CIW} times Ciw's rate."
    )
    python = peer_python("ciw")
    rows = []
    for case in bench.cases(catalogue.HOURLY):
        if "staff_options" not in case.expected:
            say(f"Skipped {case.name}, which has no calls.")
            continue
        progress(f"simulate {case.name}")
        staffed, plan = bench.file(), bench.file()
        if not (
            bench.succeeded(case.name, run(case.staff(), staffed))
            and bench.judged(case, run([*ROSTERKIT, "exact", staffed, *case.rules], plan)).sound
        ):
            continue
        ours = repeated([*ROSTERKIT, "simulate", plan], bench.file(), bench.repeat)
        if (played := ours.json()) is None:
            bench.faults.append(f"simulate {case.name}: {ours.failure}")
            continue
        simulation = played["simulation"]
        rate = simulation["calls_played"] / max(ours.seconds, ours.cpu_seconds)
        demand = rosterkit.read_demand(plan)
        theirs = None
        if python and demand.required.max() <= MOST_REQUIRED:
            theirs = _ciw_rate(bench, python, demand.calls, simulation, ciw_seconds)
        rows.append(
            {
                "Case": case.name,
                "Calls played": simulation["calls_played"],
                "Time": seconds(ours.seconds),
                "Peak": megabytes(ours),
                "Calls a second": round(rate),
                "Ciw's": round(theirs) if theirs else "not run",
                "Times Ciw's": theirs and f"{rate / theirs:,.0f}",
                "Verdict": verdict(rate >= RATE or (theirs and rate >= TIMES_CIW * theirs)),
            }
        )
    table(rows)
    shared_routing()


def shared_routing():
    from rosterkit.queueing.routing import RoutingKernel

    from .known_levels import SIMPLE_MSK, STEADY, settled_levels, simple_msk, steady

    RoutingKernel.load(progress)
    say("### Shared routing")
    say(
        "Steady queues whose levels are known. Each of ours must lie within the two half-widths of "
        "the known one. The rate is over CPU time, and includes the draws and the tallies."
    )
    rows = []
    for name, (queues, agents, known) in STEADY.items():
        progress(f"shared routing {name}")
        traffic, staff = steady(queues, agents, STEADY_HOURS)
        started = time.process_time()
        levels, widths = settled_levels(traffic, staff, STEADY_RUNS)
        rate = STEADY_RUNS * traffic.expected.sum() / (time.process_time() - started)
        wanted, their_widths = np.transpose(known)
        agrees = (abs(levels - wanted) <= widths + their_widths).all()
        rows.append(
            {
                "Centre": name,
                "Known levels": " ".join(f"{level:.4f}" for level in wanted),
                "Ours": " ".join(f"{level:.4f}" for level in levels),
                "Widest half-width": f"{widths.max():.4f}",
                "Calls a second": round(rate),
                "Verdict": verdict(agrees and rate >= RATE),
            }
        )
    table(rows)

    say(
        f"The SimpleMSK example of ContactCenters, over {MSK_DAYS:,} days. It tries the groups in "
        "a fixed order, and its idle agents leave first. The last column has our rules for both."
    )
    theirs, ours = simple_msk(MSK_DAYS, ranks=(0, 1), idle_first=True), simple_msk(MSK_DAYS)
    table(
        [
            {
                "Figure": name,
                "Published": f"{value:.5g} ({low:.5g}-{high:.5g})",
                "With its rules": f"{theirs[name]:.5g}",
                "Verdict": verdict(low <= theirs[name] <= high),
                "With ours": f"{ours[name]:.5g}",
            }
            for name, (value, low, high) in SIMPLE_MSK.items()
        ]
    )


def _ciw_rate(bench, python, calls, simulation, duration):
    date = simulation["intervals"][0]["start"][:10]
    day = [row for row in simulation["intervals"] if row["start"].startswith(date)]
    busy = calls.where(calls.calls > 0)
    settings = {
        "interval": calls.interval,
        "calls": [row["calls"] for row in day],
        "agents": [round(row["agents"]) for row in day],
        "aht": np.average(busy.aht, weights=busy.calls),
        "patience": np.average(busy.patience, weights=busy.calls),
        "seconds": duration,
    }
    job = bench.file()
    job.write_text(json.dumps(settings))
    done = run([python, "-P", HERE / "contenders/ciw_day.py", job], bench.file())
    if not bench.succeeded("Ciw", done):
        return None
    return done.json()["calls"] / done.json()["seconds"]
