"""Write the sample tables: `python samples/generate.py FOLDER`, with rosterkit installed.

The centre is made up. It is open from 08:00 to 23:00 every day and needs under twenty agents.
The files whose names start with `queue` are of a larger one, with two languages, chat and mail.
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
SHORT_SHIFTS = ("short", "08:00", "12:00", "", "19:00", "1h")
CONTRACTS = [("full-time", 3200, "", "", ""), ("part-time", 1760, 5, "short", "20h")]
"""A part-timer costs a tenth more by the hour, and no more than five are to be had."""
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
HISTORY_DAYS = 182
HOLIDAYS = {
    date(2026, 9, 7): 0.55,
    date(2026, 10, 12): 0.8,
    date(2026, 11, 11): 0.8,
    date(2026, 11, 26): 0.3,
    date(2026, 12, 25): 0.2,
    date(2027, 1, 1): 0.4,
    date(2027, 1, 18): 0.75,
}
"""Those of the United States, and the share of the usual calls that each gets."""
OUTAGE = date(2026, 12, 9)
EVENTS = [("2027-02-22", "2027-02-24", 1.2)]
MONTHLY_CALLS = (19, 17, 18, 17, 17, 16, 14, 14, 18, 20, 23, 26)
"""In thousands."""
QUEUES = [
    ("English", "197s", "207s", "85%", "20s", "", ""),
    ("Spanish", "220s", "240s", "80%", "30s", "", ""),
    ("Chat", "5m;6.5m;8.5m", "3m", "80%", "60s", 3, ""),
    ("Mail", "6m", "", "", "", "", "6h"),
]
QUEUE_SHARES = {"English": 0.7, "Spanish": 0.2, "Chat": 0.35, "Mail": 0.3}
"""Of the usual calls."""
SKILLS = [
    ("English;Mail", 3100, 9),
    ("English;Spanish;Mail", 3400, 9),
    ("English;Chat;Mail", 3250, 9),
    ("English;Spanish;Chat;Mail", 3600, 5),
]
"""What one person with them costs, and how many the team has."""
SKILL_CONTRACTS = ("english", "bilingual", "chat", "all-round")


def usual_calls(day, hour):
    """A morning peak, an afternoon peak and a small one in the evening."""
    peaks = ((10.3, 1.6, 62), (15.2, 2.0, 52), (19.8, 1.3, 22))
    mean = 12 + sum(size * math.exp(-(((hour - at) / wide) ** 2) / 2) for at, wide, size in peaks)
    return mean * DAY_WEIGHTS[day.weekday()]


def history(seed):
    """Growth of 2% a month up to FIRST, with holidays, the days after them, and an outage."""
    noise = random.Random(seed)

    def scatter(deviation):
        return deviation * (sum(noise.random() for _ in range(12)) - 6)

    for ago in range(HISTORY_DAYS, 0, -1):
        day = FIRST - timedelta(ago)
        level = 1.02 ** (-ago / 30.4) * (1 + scatter(0.03)) * HOLIDAYS.get(day, 1)
        if day - timedelta(1) in HOLIDAYS:
            level *= 1.1
        for hour in HOURS:
            mean = 0 if day == OUTAGE and 10 <= hour < 14 else level * usual_calls(day, hour)
            count = max(0, round(mean + scatter(math.sqrt(mean))))
            aht = count and round((180 + 2.5 * (hour - 8)) * (1 + scatter(0.5 / math.sqrt(count))))
            yield f"{day} {hour:02d}:00", count, aht or ""


def calls(first, days, seed):
    noise = random.Random(seed)
    for day in (first + timedelta(offset) for offset in range(days)):
        for hour in HOURS:
            count = usual_calls(day, hour) * (0.88 + 0.24 * noise.random())
            yield f"{day} {hour:02d}:00", round(count)


def queue_calls(first, days, seed):
    noise = random.Random(seed)
    for day in (first + timedelta(offset) for offset in range(days)):
        for hour in HOURS:
            for queue, share in QUEUE_SHARES.items():
                count = share * usual_calls(day, hour) * (0.88 + 0.24 * noise.random())
                yield f"{day} {hour:02d}:00", queue, round(count)


def write_queues(folder):
    """The same hours, shifts and leave, with two languages, chat and mail."""
    write(folder / "queue-calls.csv", "start,queue,calls", queue_calls(FIRST, 28, seed=3))
    write(folder / "queues.csv", "queue,aht,patience,target,within,concurrency,deadline", QUEUES)
    people = [skills for skills, _, count in SKILLS for _ in range(count)]
    team = ((f"p{number:02d}", skills) for number, skills in enumerate(people, 1))
    write(folder / "queue-team.csv", "agent,skills", team)
    terms = zip(SKILL_CONTRACTS, SKILLS, strict=True)
    contracts = ((name, cost, skills) for name, (skills, cost, _) in terms)
    write(folder / "queue-contracts.csv", "contract,cost,skills", contracts)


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
    write(folder / "history.csv", "start,calls,aht", history(seed=2))
    write(folder / "events.csv", "from,to,factor", EVENTS)
    months = ((f"2027-{n:02d}", 1000 * count) for n, count in enumerate(MONTHLY_CALLS, 1))
    write(folder / "totals.csv", "month,calls", months)
    write(folder / "shifts.csv", "shift,start,end,breaks", ((n, *t) for n, t in SHIFTS.items()))
    mixed = [*((name, *times, "", "") for name, times in SHIFTS.items()), SHORT_SHIFTS]
    write(folder / "mixed-shifts.csv", "shift,start,end,breaks,latest_start,every", mixed)
    write(folder / "contracts.csv", "contract,cost,max_agents,shifts,max_hours", CONTRACTS)
    write(folder / "team.csv", "agent,max_days,shifts,prefers", TEAM)
    write(folder / "leave.csv", "agent,from,to", LEAVE)
    write(folder / "faulty-roster.csv", "agent,date,shift,start,end,breaks", faulty_roster())
    write(folder / "demand.csv", "start,required", demand(folder / "calls.csv"))
    write_queues(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
