"""Every generated problem, by name."""

import json
from dataclasses import replace

from .centres import Centre, calls_of, write_calls, write_centre, write_queues
from .teams import write_team

THREE_MEALS = (180, 240, 300)
ALL_DAY = (0, 24)

PAPER_SIZE = Centre("paper-size", 12)
HOURLY = [PAPER_SIZE, *(Centre(f"day-60min-{agents}", agents) for agents in (40, 100, 380))]
"""Alike but for their size."""
BASE = Centre("day-30min-35", 35, 30, (7, 24), weekend=0.6)
SCALED = {
    "agents": replace(BASE, name="ten-times-agents", agents=10 * BASE.agents, curve=BASE.name),
    "weeks": replace(BASE, name="ten-times-weeks", days=10 * BASE.days, curve=BASE.name),
}
OWN_AHT = Centre("day-30min-370", 370, 30, (7, 23), 30, THREE_MEALS, own_aht=True)
SMALL_24X7 = Centre("24x7-45", 45, 30, ALL_DAY)
LARGE_24X7 = Centre("24x7-380", 380, 30, ALL_DAY, own_aht=True)
BANK = Centre("day-15min-300", 300, 15, (7, 21), 30, THREE_MEALS, weekend=0)
TARGETS = [
    *HOURLY,
    Centre("moving-peaks", 60, drift=2.0),
    BASE,
    OWN_AHT,
    BANK,
    Centre("floating-lunch-90", 90, 30, (7, 23), meals=()),
    SMALL_24X7,
    LARGE_24X7,
    Centre("huge", 16_600, 15, shift_step=15, meals=(180, 210, 240, 270, 300)),
]
LADDER = [*HOURLY, Centre("day-60min-1500", 1500)]
SMALL_TEAMS = [Centre(f"small-{n + 1:02d}", 8 + n) for n in range(10)]
LARGE_TEAMS = [Centre(f"large-{n + 1:02d}", 30 * (n + 1)) for n in range(10)]
YEAR = Centre("calls-year", 300, 15, ALL_DAY, days=365, own_aht=True)
THREE_BREAKS = "15;30;15,1:30-2:45;3:30-5:15;6:00-7:15"
FAMILIES = {
    "quarters": [f"F,07:00,15:30,14:30,15m,{THREE_BREAKS}"],
    "clock": [f"F,00:00,08:30,23:45,15m,{THREE_BREAKS}"],
    "lengths": ["P,00:00,06:00,23:30,30m,30,2:15-3:45", f"F,00:00,08:30,23:30,30m,{THREE_BREAKS}"],
}
"""Shift lists of which every row is a family."""
WIDE = [
    (OWN_AHT, "quarters"),
    (SMALL_24X7, "clock"),
    (LARGE_24X7, "clock"),
    (LARGE_24X7, "lengths"),
]
TEAM_SIZES = (40, 300, 2000)
DAILY = [HOURLY[1], BANK]
FIVE_QUEUES = Centre("five-queues", 40, 30)
SKILLED_TEAM = (300, 10)
"""People and queues."""


def centre_folder(root, centre, seed):
    """Written on first use, as are those below."""
    folder = root / "cases" / centre.name
    if not folder.exists():
        write_centre(folder, centre, seed)
    return folder


def wide_folder(root, centre, families, seed):
    folder = root / "wide" / f"{centre.name}-{families}"
    if not folder.exists():
        write_centre(folder, centre, seed)
        header = "shift,start,end,latest_start,every,break_minutes,break_after"
        (folder / "shifts.csv").write_text("\n".join([header, *FAMILIES[families], ""]))
        (folder / "expected.json").write_text(json.dumps({"headcount": int(0.9 * centre.agents)}))
    return folder


def team_folder(root, size, seed):
    folder = root / "teams" / f"team-{size}"
    if not folder.exists():
        write_team(folder, size, seed)
    return folder


def queues_folder(root, seed):
    folder = root / "queues" / FIVE_QUEUES.name
    if not folder.exists():
        write_queues(folder, FIVE_QUEUES, seed)
    return folder


def skilled_team_folder(root, seed):
    size, queues = SKILLED_TEAM
    folder = root / "queues" / f"team-{size}-{queues}-queues"
    if not folder.exists():
        write_team(folder, size, seed, queues)
    return folder


def year_file(root, seed):
    path = root / f"{YEAR.name}.csv"
    if not path.exists():
        write_calls(path, calls_of(YEAR, seed))
    return path


def write_all(root, seed):
    for centre in (*TARGETS, *SCALED.values(), *LADDER, *SMALL_TEAMS, *LARGE_TEAMS):
        centre_folder(root, centre, seed)
    for pair in WIDE:
        wide_folder(root, *pair, seed)
    for size in TEAM_SIZES:
        team_folder(root, size, seed)
    queues_folder(root, seed)
    skilled_team_folder(root, seed)
    year_file(root, seed)
