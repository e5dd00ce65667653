"""`assign` on teams whose demand can be covered, beside CP-SAT; and a repair after sickness."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

import rosterkit
from rosterkit.model.roster import OFF, duty_label
from samples.generate import write

from .cases import share_short
from .peer_environments import peer_python
from .peers import cpsat_obstacle
from .report import megabytes, say, seconds, table, verdict

SECONDS = ((40, 10), (300, 60))
"""The time aimed at, for teams up to each size."""
DEFAULT_LIMIT = 60
MOST_SHORT, MOST_MEGABYTES, MOST_CHANGES = 0.002, 1000, 45


def suite(bench):
    say("## Rostering a given team")
    teams = [(len(rosterkit.read_team(c.folder / "team.csv")), c.humane()) for c in bench.teams()]
    if not teams:
        say("Skipped: no case has a team.csv.")
        return
    say(
        "One run each, under 11 hours' rest and six days in a row. `assign` has its default "
        "options. CP-SAT, with two workers, minimises the shortfall alone, and may search for the "
        f"target's time ({DEFAULT_LIMIT} s where there is none) or for as long as `assign` took, "
        f"whichever is longer. The targets include at most {MOST_SHORT:.1%} short and under 1 GB."
    )
    python = peer_python("ortools")
    rows, repairs = [], []
    for size, case in sorted(teams, key=lambda pair: pair[0]):
        most = next((time for largest, time in SECONDS if size <= largest), None)
        ours = bench.solve(case, "assign")
        row, short = _row(case, "assign", ours)
        met = ours.sound and short <= MOST_SHORT and ours.run.megabytes < MOST_MEGABYTES
        row["Target"] = most and f"{most} s"
        row["Verdict"] = verdict(met and ours.run.seconds <= most) if most else "no target"
        rows.append(row)
        if obstacle := cpsat_obstacle(case):
            say(f"Skipped CP-SAT on {case.name}: {obstacle}.")
        elif python:
            limit = max(most or DEFAULT_LIMIT, ours.run.seconds)
            rows.append(_row(case, "CP-SAT", bench.contend(case, python, "cpsat.py", limit))[0])
        if most and ours.sound:
            repairs.append(_repair(bench, case, ours.roster))
    table(rows)
    if repairs:
        say("`assign --keep`, when three people fall ill for three days that they were to work:")
        table(repairs)


def _row(case, solver, result):
    short = share_short(case, result.roster) if result.sound else None
    row = {
        "Team": case.name,
        "Solver": solver,
        "Time": seconds(result.run.seconds),
        "Peak": megabytes(result.run),
        "Short": f"{short:.3%}" if result.sound else None,
        "Status": result.status,
    }
    return row, short


def _repair(bench, case, published):
    before = rosterkit.read_roster(published)
    ill_days = slice(8, 11)
    dates = before.period.dates[ill_days]
    ill = np.argsort(-(before.grid[:, ill_days] > OFF).sum(axis=1), kind="stable")[:3]
    away = rosterkit.read_leave(case.leave) if case.leave else ()
    leave = [(spell.agent, spell.first, spell.last) for spell in away]
    leave += [(before.agents[agent], dates[0], dates[-1]) for agent in ill]
    case = replace(case, leave=bench.file(".csv"))
    write(case.leave, "agent,from,to", leave)

    keep = ("--keep", published, "--fixed-until", dates[0] - timedelta(1))
    result = bench.solve(case, "assign", *keep)
    row, _ = _row(case, "assign --keep", result)
    if result.sound:
        changed = changed_days(before, rosterkit.read_roster(result.roster))
        row["Agent-days changed"] = changed
    row[f"Target: {MOST_CHANGES}"] = verdict(result.sound and changed <= MOST_CHANGES)
    return row


def changed_days(before, after):
    """The days lost to sickness count, but a day off that becomes leave does not."""

    def labels(roster):
        names = np.array([*map(duty_label, roster.duties), "", ""])
        return names[roster.grid[np.argsort(roster.agents)]]

    return int((labels(before) != labels(after)).sum())
