"""The accuracy and the speed of `forecast`."""

import csv
import os
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean, geometric_mean, median

import numpy as np

import rosterkit

from .histories import ORIGIN, Centre, csv_text
from .measure import FLOOR, ROSTERKIT, repeated, run
from .report import megabytes, progress, say, seconds, table, verdict

WAPE, COVERAGE, TIMES_F, GROWTH = 15.8, (0.75, 0.85), 8, 12
PEERS = ("mstl", "prophet", "lightgbm")


def suite(bench):
    say("## Forecasting")
    folder = os.environ.get("ROSTERKIT_HISTORIES")
    accuracy(_given(Path(folder)) if folder else _generated(bench.seed), bool(folder))
    speed(bench)


def _given(folder):
    """Each history, with its rows of peers.csv: a calendar, an origin and the errors of peers."""
    with (folder / "peers.csv").open(encoding="utf-8") as file:
        trials = list(csv.DictReader(file))
    for name in dict.fromkeys(trial["history"] for trial in trials):
        own = [trial for trial in trials if trial["history"] == name]
        yield name, rosterkit.read_calls(folder / f"{name}.csv"), own


def _generated(seed):
    trials = [{"holidays": None, "from": str(ORIGIN - timedelta(28 * n))} for n in range(1, 7)]
    for name, options in {
        "small": {"daily": 300},
        "growing": {"growth": 0.05},
        "restless": {"daily": 20_000, "scatter": 0.1},
    }.items():
        yield name, Centre(days=364, seed=seed, **options).history(), trials


def accuracy(histories, are_real):
    say(
        "WAPE in per cent, of each interval of the 28 days from each origin, forecast from the "
        "earlier rows alone. The limits are judged on the intervals with ten calls or more. "
        "ROSTERKIT_HISTORIES may name a folder of histories to use in place of generated ones, "
        "with a peers.csv of `history,holidays,from` and any peers' errors."
    )
    errors, held, rows = [], [], []
    for name, calls, trials in histories:
        progress(f"forecast {name}")
        found, busy = zip(*(_trial(calls, trial) for trial in trials), strict=True)
        figures = {
            "forecast": 100 * fmean(row["wape"] for row in found),
            "8-week mean": 100 * fmean(row["wape_8_week_mean"] for row in found),
            **{peer: fmean(float(t[peer]) for t in trials) for peer in PEERS if peer in trials[0]},
            "Poisson floor": 100 * fmean(row["poisson_floor"] for row in found),
        }
        errors.append(figures)
        held.append((np.dot([row["coverage"] or 0 for row in found], busy), sum(busy)))
        rows.append({"History": name, **_cells(figures), "In limits": _share(*held[-1])})
        if all(row["aht_error"] for row in found):
            for heading, key in (("AHT", "aht_error"), ("8-week AHT", "aht_error_8_week_mean")):
                rows[-1][heading] = f"{100 * fmean(row[key] for row in found):.2f}"
    means = {key: geometric_mean(each[key] for each in errors) for key in errors[0]}
    inside, judged = np.sum(held, axis=0)
    table([*rows, {"History": "All", **_cells(means), "In limits": _share(inside, judged)}])
    covered = verdict(COVERAGE[0] <= inside / judged <= COVERAGE[1])
    say(
        f"The last row has geometric means. Limits that hold 75 to 85%: {covered}."
        + (f" A WAPE of at most {WAPE}: {verdict(means['forecast'] <= WAPE)}." if are_real else "")
    )


def _trial(calls, trial):
    first = date.fromisoformat(trial["from"])
    period = rosterkit.Period(first, first + timedelta(27))
    plan = rosterkit.forecast(calls, period=period, holidays=trial["holidays"], backtest=True)
    return plan.backtest[0], int((calls.calls[calls.inside(period)] >= 10).sum())


def _cells(figures):
    return {key: f"{figure:.1f}" for key, figure in figures.items()}


def _share(part, whole):
    return f"{part / whole:.0%}" if whole else ""


def speed(bench, days=1095):
    say(f"Each queue has {days:,} days of half-hours round the clock, with handle times.")
    floor = median(run(FLOOR, bench.file()).cpu_seconds for _ in range(5))
    rows, times = [], []
    for count in (1, 10):
        progress(f"forecast {count} queues")
        centres = (Centre(days, hours=(0, 24), seed=bench.seed + n) for n in range(count))
        file = bench.file(".csv")
        file.write_text(csv_text({f"q{n}": each.history() for n, each in enumerate(centres)}))
        command = [*ROSTERKIT, "forecast", file, "--holidays", "FR", "--queue", "each"]
        done = repeated(command, bench.file(), bench.repeat)
        bench.succeeded(f"forecast of {count} queues", done)
        times.append(done.cpu_seconds)
        ratio, target, unit = (
            (times[0] / floor, TIMES_F, "F")
            if count == 1
            else (times[1] / times[0], GROWTH, "times")
        )
        rows.append(
            {
                "Queues": count,
                "CPU time": seconds(done.cpu_seconds),
                "Peak": megabytes(done),
                "Measured": f"{ratio:.1f} {unit}",
                "Target": f"{target} {unit}",
                "Verdict": verdict(ratio <= target),
            }
        )
    table(rows)
    say(f"F is {seconds(floor)} of CPU time.")
