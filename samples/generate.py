"""Write the sample tables: `python samples/generate.py FOLDER`, with rosterkit installed.

The centre is made up. It is open from 08:00 to 23:00 every day and needs under twenty agents.
"""

import csv
import math
import random
import sys
from datetime import date, timedelta
from pathlib import Path

import rosterkit

FIRST = date(2027, 2, 1)
HOURS = range(8, 23)
DAY_WEIGHTS = (1.12, 1.04, 1.0, 0.98, 0.95, 0.72, 0.64)
SHIFTS = {
    f"{start:02d}{letter}": (
        f"{start:02d}:00",
        f"{start + 9:02d}:00",
        f"{start + meal:02d}:00-{start + meal + 1:02d}:00",
    )
    for start in range(8, 15)
    for letter, meal in (("a", 3), ("b", 4))
}
TEAM = [
    *((f"p{number:02d}", 5, "", "") for number in range(1, 14)),
    ("p14", 5, "", "08a;08b"),
    ("p15", 5, "", "13a;14a;14b"),
    ("p16", 5, "08a;08b;09a;09b", ""),
    ("p17", 4, "", ""),
    ("p18", 4, "", "10a;10b"),
    ("p19", 3, "", ""),
    ("p20", 3, "12a;12b;13a;13b;14a;14b", ""),
]
LEAVE = [
    ("p02", "2027-02-08", "2027-02-14"),
    ("p07", "2027-02-17", "2027-02-19"),
    ("p17", "2027-02-22", "2027-02-23"),
]


def calls(first, days, seed):
    """A morning peak, an afternoon peak and a small one in the evening, with noise."""
    noise = random.Random(seed)
    for day in (first + timedelta(offset) for offset in range(days)):
        for hour in HOURS:
            peaks = ((10.3, 1.6, 62), (15.2, 2.0, 52), (19.8, 1.3, 22))
            mean = 12 + sum(
                size * math.exp(-(((hour - at) / wide) ** 2) / 2) for at, wide, size in peaks
            )
            count = mean * DAY_WEIGHTS[day.weekday()] * (0.88 + 0.24 * noise.random())
            yield f"{day} {hour:02d}:00", round(count)


def demand(calls_file):
    goal = rosterkit.Goal(target=0.85)
    rows = rosterkit.staff(
        rosterkit.read_calls(calls_file), aht=197, patience=207, goal=goal
    ).demand
    with calls_file.open(encoding="utf-8") as file:
        return [
            (row["start"], n) for row, n in zip(csv.DictReader(file), rows.required, strict=True)
        ]


def faulty_roster():
    """Six agents who work every other weekend, with one breach each of S1 to S4."""
    weeks = {True: "x..xxxx", False: "xxxxx.."}
    for number, shift in enumerate(("08a", "09b", "10a", "12b", "13a", "14b"), 1):
        days = "".join(weeks[(number + week) % 2 == 0 or number == 2] for week in range(4))
        cells = [shift if mark == "x" else "OFF" for mark in days]
        edits = {1: (8, shift), 3: (13, "OFF"), 4: (10, "08a")}
        if number in edits:
            offset, cell = edits[number]
            cells[offset] = cell
        for offset, cell in enumerate(cells):
            yield f"p{number:02d}", FIRST + timedelta(offset), cell, *SHIFTS.get(cell, ("", "", ""))


def write(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])


def main(folder):
    write(folder / "calls.csv", "start,calls", calls(FIRST, 28, seed=1))
    write(folder / "forecast.csv", "start,calls", calls(date(2027, 3, 1), 68, seed=2))
    write(folder / "shifts.csv", "shift,start,end,breaks", ((n, *t) for n, t in SHIFTS.items()))
    write(folder / "team.csv", "agent,max_days,shifts,prefers", TEAM)
    write(folder / "leave.csv", "agent,from,to", LEAVE)
    write(folder / "faulty-roster.csv", "agent,date,shift,start,end,breaks", faulty_roster())
    write(folder / "demand.csv", "start,required", demand(folder / "calls.csv"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
