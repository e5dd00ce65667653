"""Writing then reading is the identity, and no bytes give anything but a result or a refusal."""

import csv
import io
import random
import re
import zipfile
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rosterkit.formats import read, source
from rosterkit.formats.containers import sheet, workbook
from rosterkit.formats.rules_file import read_rules
from rosterkit.formats.text import from_spreadsheet, spreadsheet_safe, terminal_safe
from rosterkit.formats.write import demand_csv, plan_json, roster_csv
from rosterkit.model.clock import DAY, midnight
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.shifts import Shift
from tests.formats import tables, test_calls, test_rosters
from tests.formats.plans import contents, full_plan
from tests.formats.tables import days, load

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)

AWKWARD = [
    "007",
    "7",
    "Total",
    "agent",
    "-",
    "AL",
    "休",
    "'=1",
    "@x",
    " a",
    "A",
    "a",
    "\\x1b",
    '="1"',
]
names = st.sampled_from([*AWKWARD, "# 1", "9-5", "A + B", "N/A"]) | st.text(min_size=1, max_size=6)


@st.composite
def shifts(draw):
    start, length = draw(st.integers(0, DAY - 1)), draw(st.integers(60, DAY))
    name = draw(names.filter(lambda name: name.upper() not in ("OFF", "LEAVE")) | st.just(""))
    if draw(st.booleans()):
        window = draw(st.sampled_from([None, (start + 10, start + length)]))
        return Shift(name, start, start + length, (), draw(st.integers(1, 45)), window)
    edges = sorted(draw(st.sets(st.integers(start, start + length - 1), max_size=4)))
    return Shift(name, start, start + length, tuple(zip(edges[::2], edges[1::2], strict=False)))


@st.composite
def rosters(draw):
    first = draw(st.dates(date(1990, 1, 1), date(2100, 1, 1)))
    period = Period(first, first + timedelta(draw(st.integers(0, 5))))
    agents = draw(st.lists(names, min_size=1, max_size=4, unique=True))
    duties = draw(st.lists(shifts() | st.just("K9"), max_size=4, unique=True))
    size = len(agents) * len(period)
    grid = draw(st.lists(st.integers(-2, len(duties) - 1), min_size=size, max_size=size))
    return Roster(period, tuple(agents), tuple(duties), np.reshape(grid, (len(agents), -1)))


@seeded
@given(rosters())
def test_rosters_read_back(roster):
    plan = Plan(roster=roster)
    assert contents(read.read_plan(tables.source(plan_json(plan)))) == contents(plan)
    written = roster_csv(plan)
    again, _ = load("roster", written)
    assert (again.period, again.agents, days(again)) == (roster.period, roster.agents, days(roster))
    cells = [cell for row in csv.reader(io.StringIO(written.decode())) for cell in row]
    assert not any(re.match(r"\s*[-=+@]", cell) or re.search("[\0-\x1f]", cell) for cell in cells)


@seeded
@given(
    st.sampled_from([5, 15, 30, 60]),
    st.lists(st.tuples(st.floats(0, 1e6), st.floats(1, 1e4), st.integers(0, 10**5)), min_size=2),
)
def test_calls_and_demand_read_back(interval, records):
    offered, aht, required = map(np.array, zip(*records, strict=True))
    starts = midnight(date(2027, 2, 1)) + 1380 + interval * np.arange(len(records))
    calls = Calls(interval, starts, offered, aht, np.full(len(starts), np.nan))
    plan = Plan(demand=Demand(interval, starts, required, calls))
    assert contents(read.read_plan(tables.source(plan_json(plan)))) == contents(plan)
    assert contents(load("calls", demand_csv(plan))[0]) == contents(calls)
    demand, _ = load("demand", demand_csv(plan))
    assert contents(demand) == contents(Demand(interval, starts, required))


@seeded
@given(st.text("\\x5c1bu20e'=- \t\x1b\u202e"))
def test_safe_text_reads_back(text):
    assert from_spreadsheet(spreadsheet_safe(text).strip()) == text
    assert terminal_safe(text).isprintable()


LAYOUTS = Path(__file__).parent / "layouts"
SAMPLES = [
    *(("calls", content) for content in test_calls.SAME.values()),
    *(("roster", content) for content in test_rosters.SAME.values()),
    *(("roster", path.read_bytes()) for path in sorted(LAYOUTS.iterdir())),
    ("calls", "Time,2027-02-15,2027-02-16\n08:00,1,3\n08:30,2,4"),
    (
        "calls",
        "call id,start,wait,outcome\n1,2027-10-31T00:01:10Z,9,ok\n2,2027-10-31T01:21:00Z,5,lost",
    ),
    ("demand", demand_csv(full_plan())),
    ("roster", roster_csv(full_plan())),
    ("roster", plan_json(full_plan())),
    ("roster", "agent,start,end\nAnn,2027-02-15T23:00Z,2027-02-16T08:00Z\nBo,OFF,"),
    ("shifts", "shift,start,end,breaks,break_minutes,break_window\nN,22:00,7am,2:00-2:30,15,3-5"),
    ("team", "agent,max_days,shifts\nAnn,4,A;B\nBo,,"),
    ("leave", "agent,from,to\nAnn,13/02/2027,14 Feb 2027"),
]
PIECES = [
    *',;\t\n"-:./ 019TZ[{',
    *("", "24:00", "9999", "0000", "1e999", "²", "٣", "Total", "PM", "+14:00", "休", "\0", "date"),
]


def mutated(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:
        stream = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
            for name in old.namelist():
                part = old.read(name)
                new.writestr(name, mutated(part, rng) if "worksheets/" in name else part)
        return stream.getvalue()
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice(
            [rng.choice(PIECES).encode()] * 4 + [rng.randbytes(1), data[at // 2 : at]]
        )
        data = data[:at] + piece + data[at + rng.choice([0, 0, 1, 1, 2, 5, 16, 999]) :]
    return data


def outcome(seed):
    rng = random.Random(seed)
    kind, content = rng.choice(SAMPLES)
    data = mutated(tables.source(content).data, rng)
    options = rng.choice(
        [
            {},
            {},
            {"timezone": "Europe/Paris", "queue": "all"},
            {"interval": 60},
            {"first": date(2027, 2, 1), "sheet": "all"},
        ]
    )
    try:
        load(kind if rng.random() < 0.8 else rng.choice(SAMPLES[-9:])[0], data, **options)
    except InputError as error:
        assert str(error).startswith("f"), seed
        return "refused"
    return "read"


@pytest.mark.filterwarnings("error")
def test_damaged_files_are_read_or_refused():
    outcomes = [outcome(seed) for seed in range(2000)]
    assert 200 < outcomes.count("read") < 1800


@seeded
@given(st.binary())
def test_arbitrary_bytes_are_refused(data):
    for kind in ("calls", "demand", "shifts", "roster"):
        with pytest.raises(InputError):
            load(kind, data)
    with suppress(InputError):
        read_rules(tables.source(data))


def test_limits(monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="over the limit"):
        source.read_source("f", io.BytesIO(b"x" * 11))
    monkeypatch.setattr(workbook, "MAX_BYTES", 20_000)
    book = tables.workbook(S=[["x" * 30_000]])
    assert len(book) < 20_000
    with pytest.raises(InputError, match="unpacks to more"):
        load("calls", book)
    monkeypatch.setattr(sheet, "MAX_CELLS", 1000)
    with pytest.raises(InputError, match="1,000 cells"):
        load("team", "agent" + "," * 100 + "\nAnn" * 100)
