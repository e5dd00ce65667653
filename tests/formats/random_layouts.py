"""Known rosters, written down in the ways that planners might."""

import csv
import io
import random
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import chain

from tests.formats.tables import workbook

NAMES = [
    "Ann Reed",
    "Bo Finch",
    "Cy Holt",
    "Jürgen Maß",
    "Inês Sá",
    "May",
    "Dom",
    "Reed, Al",
    "Sam",
]
HOURS = [("06:00", "14:00"), ("09:30", "18:00"), ("22:00", "06:00")]
CODES = [["E", "L", "N"], ["Early", "Late", "Night"], ["Früh", "Spät", "Nacht"], ["M", "T", "N"]]
WEEKDAYS = ["Mon Tue Wed Thu Fri Sat Sun", "Mo Di Mi Do Fr Sa So", "lun mar mié jue vie sáb dom"]
SHAPES = ["long", "grid", "blocks", "turned", "two lines", "two columns", "names in cells"]
SPELLINGS = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%a %d-%b-%y", "%Y/%m/%d"]


@dataclass
class Case:
    truth: dict
    """What each agent does on each date when not off."""
    rows: list
    """Dates are still dates."""
    shape: str


def random_case(seed):
    rng = random.Random(seed)
    shape, codes = rng.choice(SHAPES), rng.choice(CODES)
    first = date(2026, 12, 1) + timedelta(rng.randrange(400))
    dates = [first + timedelta(n) for n in range(rng.choice([7, 14, 21]))]
    names = rng.sample(NAMES, rng.randint(2, 7))
    works = {
        name: [
            0,
            *(rng.choice([0, 1, 2, 0, 1, 2, "off", "off", "leave"]) for _ in dates[2:]),
            "off",
        ]
        for name in names
    }
    for duties in works.values():
        rng.shuffle(duties)
    styles = {"two lines": ["both", "times"], "two columns": ["times"], "names in cells": ["code"]}
    style = rng.choice(styles.get(shape, ["code", "times", "both"]))
    absences = {
        "off": rng.choice(["", "OFF", "-", "D/O", "frei", "Descanso"]),
        "leave": rng.choice(["AL", "Urlaub", "Férias", "Sick"]),
    }

    def parts(duty):
        if duty in absences:
            return [absences[duty]]
        times = "-".join(HOURS[duty])
        return {"code": [codes[duty]], "times": [times], "both": [codes[duty], times]}[style]

    def halves(duty):
        if duty in absences:
            return [absences[duty], ""]
        return parts(duty) if style == "both" else list(HOURS[duty])

    truth = {
        (name, day): "LEAVE" if duty == "leave" else " ".join(parts(duty))
        for name in names
        for day, duty in zip(dates, works[name], strict=True)
        if duty != "off"
    }
    cells = {name: [" ".join(parts(duty)) for duty in works[name]] for name in names}
    who = rng.choice(["Name", "Mitarbeiter", "Employee", "", "Kuka"])
    if shape == "long":
        rows = _long(rng, who, dates, cells)
    elif shape == "names in cells":
        rows = [[rng.choice(["Shift", "", "Vuoro"]), *dates]]
        for duty in (0, 1, 2, "leave"):
            on = ([name for name in names if works[name][n] == duty] for n in range(len(dates)))
            rows.append([*parts(duty), *map(" / ".join, on)])
    else:
        split = {name: list(map(halves, works[name])) for name in names}
        rows = []
        size = 7 if shape == "blocks" else len(dates)
        decor = rng.random()
        for at in range(0, len(dates), size):
            week = {name: each[at : at + size] for name, each in cells.items()}
            rows += _grid(random.Random(decor), shape, who, dates[at : at + size], week, split)
        if shape == "turned":
            width = max(map(len, rows))
            rows = list(map(list, zip(*(r + [""] * (width - len(r)) for r in rows), strict=True)))
    for _ in range(rng.choice([0, 0, 2]) * (shape != "two lines")):
        rows.insert(rng.randint(1, len(rows)), [])
    titles = [["Rota"], ["Customer care", "", "Draft 2"], [], ["Printed:", "2026-11-20"]]
    rows = rng.sample(titles, rng.randint(0, 3)) + rows
    rows += rng.choice([[], [], [[], ["Note: swaps need approval"]]])
    margin = [""] * rng.choice([0, 0, 1])
    return Case(truth, [margin + row for row in rows], shape)


def _long(rng, who, dates, cells):
    header = [who or "Agent", rng.choice(["Date", "Fecha"]), rng.choice(["Shift", "Turno"]), "Site"]
    order, rows = rng.sample(range(4), 4), []
    sections = rng.random() < 0.3
    for n, (name, texts) in enumerate(cells.items()):
        rows += [[f"Team {'XYZ'[n // 3]}"]] * (sections and n % 3 == 0)
        records = ([name, day, text, "York"] for day, text in zip(dates, texts, strict=True))
        rows += [[record[at] for at in order] for record in records]
    return [[header[at] for at in order], *rows]


def _grid(rng, shape, who, dates, cells, halves):
    extra = rng.choice([None, None, "No.", "Dept"])
    wide, totals = shape == "two columns", rng.random() < 0.3
    weekdays = [rng.choice(WEEKDAYS).split()] * len(dates)
    weekdays = [names[day.weekday()] for names, day in zip(weekdays, dates, strict=True)]

    def line(side, name, texts, total=""):
        spread = (
            [cell for text in texts for cell in (text, "")]
            if len(texts) == len(dates) and wide
            else texts
        )
        return [side] * bool(extra) + [name, *spread] + [total] * totals

    rows = [line(extra, who, dates, "Total")]
    if rng.random() < 0.4:
        rows.append(line("", "", weekdays))
    if wide and rng.random() < 0.7:
        rows.append(line("", "", rng.choice([["Start", "End"], ["von", "bis"]]) * len(dates)))
    sections = rng.choice([None, None, [""] * len(dates), weekdays])
    for n, (name, texts) in enumerate(cells.items()):
        if sections and n % 3 == 0:
            rows.append(line("", f"Team {'XYZ'[n // 3]}", sections))
        side = str(n + 1) if extra == "No." else ["Sales", "Care"][n // 4]
        if shape == "two lines":
            rows.append(line(side, name, [half[0] for half in halves[name]], "38"))
            rows.append(line("", "", [half[1] for half in halves[name]]))
        else:
            rows.append(line(side, name, list(chain(*halves[name])) if wide else texts, "38"))
    if rng.random() < 0.3:
        rows.append(line("", "On duty", [str(rng.randint(1, 6)) for _ in dates]))
    return rows


def saved(rows, spelling, separator=",", encoding="utf-8"):
    if spelling is None:
        return workbook(Rota=[[cell or None for cell in row] for row in rows])
    text = io.StringIO()
    spelled = ([c.strftime(spelling) if isinstance(c, date) else c for c in row] for row in rows)
    csv.writer(text, delimiter=separator).writerows(spelled)
    return text.getvalue().encode(encoding)
