"""`read`, the reading options, and the remedies that messages offer."""

import csv
import io
import json
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import rosterkit as rk
from rosterkit.cli.console import Console
from tests.formats.tables import workbook
from tests.processes import ROOT

LAYOUTS = ROOT / "tests/formats/layouts"
WEEK = ",".join(f"2027-02-0{n}" for n in range(1, 8))
MONDAY = "--from 2027-02-01"


def records(result):
    assert result.returncode == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout.decode())))


def size(result):
    rows = records(result)
    return len({r["agent"] for r in rows}), sum(r["shift"] not in ("OFF", "LEAVE") for r in rows)


def layout(number):
    return Path(shutil.copy(next(LAYOUTS.glob(f"{number}-*")), ".")).name


def advised(result):
    """The arguments of the whole command that an error ends with."""
    assert result.returncode == 2
    return re.search(r": rosterkit ((?:read|staff|check) [^:]*)$", result.stderr.strip())[1]


@pytest.mark.parametrize(
    ("number", "flags", "right", "first_day"),
    [
        ("01", "", (4, 20), "31,2027-02-01,M,,"),
        ("02", "", (2, 7), "Ann Reed,2027-02-01,Early,07:30,15:30"),
        ("03", "", (2, 9), "Ann Reed,2027-02-01,09:00-17:30,09:00,17:30"),
        ("04", "", (3, 15), "Ann Reed,2027-02-01,08:00-16:00,08:00,16:00"),
        ("06", "", (2, 10), "Ann Reed,2027-02-01,E,,"),
        ("09a", "", (2, 7), "Anke,2027-02-01,09:00-17:00,09:00,17:00"),
        ("09b", MONDAY, (2, 10), "王小安,2027-02-01,早,,"),
        ("10", "", (2, 10), "Ann Reed,2027-02-01,09:00-17:00,09:00,17:00"),
        ("11a", "", (3, 13), "Anke,2027-02-01,Früh,,"),
        ("11b", "", (3, 9), "Ann Reed,2027-02-01,Early,,"),
        ("12", "--sheet all", (1, 28), "Ann Reed,2027-02-01,09:00-17:00,09:00,17:00"),
        ("16", "", (2, 14), "Ann Reed,2027-02-01,morning,,"),
        ("17", MONDAY, (1, 5), "Ann Reed,2027-02-01,09:00-17:00,09:00,17:00"),
        ("19", MONDAY, (1, 2), "Ann Reed,2027-02-15,E,,"),
        ("22", "", (2, 10), "Ann,2027-02-01,09:00-17:00,09:00,17:00"),
        ("23", "", (1, 2), "Ann,2027-02-01,16:00-00:00,16:00,00:00"),
    ],
)
def test_layouts_of_rosters(cli, number, flags, right, first_day):
    name = layout(number)
    if flags:
        refusal = cli(f"check {name}")
        assert refusal.returncode == 2 and flags.removesuffix(" 2027-02-01") in refusal.stderr
    result = cli(f"read {name} {flags}")
    assert size(result) == right and result.stdout.decode().splitlines()[1] == first_day
    direct, cleaned = cli(f"check {name} {flags}"), cli(f"check {flags}", result.stdout)
    violations = json.loads(direct.stdout)["audit"]["violations"]
    assert violations == json.loads(cleaned.stdout)["audit"]["violations"]
    assert ("S2" in {found["rule"] for found in violations}) == (number == "12")


@pytest.mark.parametrize(
    ("number", "calls", "aht"),
    [
        ("07", [200, 240, 220], 540),
        ("08", [1, 3, 1], 180),
        ("13", [4, 2], 180),
        ("14", [20, 30, 25], 180),
    ],
)
def test_layouts_of_calls(cli, number, calls, aht):
    result = cli(f"staff {layout(number)} --aht 180 --patience 3m --format csv")
    rows = records(cli(advised(result)) if number == "13" else result)
    assert [(float(r["calls"]), float(r["aht"])) for r in rows] == [(n, aht) for n in calls]


def test_a_calendar_of_leave(cli):
    name = layout("18")
    right = b"agent,from,to\nAnke,2027-02-01,2027-02-02\nBernd,2027-02-04,2027-02-05\n"
    assert cli(f"read {name}").stdout == cli(f"read {name} --as leave").stdout == right
    assert "--leave" in cli(f"check {name}").stderr
    result = cli(f"check {layout('11a')} --leave {name} --relax S3,S4 --format csv")
    assert [line.split(",")[:2] for line in result.stdout.decode().splitlines()[1:3]] == [
        ["leave", "Anke"]
    ] * 2


@pytest.mark.parametrize("line", ["check 20", "bound 21", "read 20", "read 21"])
def test_formulas_without_results_are_refused(cli, line):
    result = cli(f"{line[:-2]} {layout(line[-2:])}")
    assert result.returncode == 2 and "no stored result" in result.stderr


TWICE = "\nAnn,M,M,M,M,M,D,D\nBo,D,D,T,T,T,T,T\nCy,T,T,D,D,M,M,M"
CROSSES = TWICE.replace("D", "X")
POSTS = "Post,2027-02-01,2027-02-02\nDesk,Ann Reed,Bo Finch\nMail,Bo Finch,Ann Reed"
TEAMS = "Name,Who,Date,Shift" + "".join(
    f"\nSales,{who},2027-02-0{day},E" for who in ("Ann", "Bo", "Cy") for day in (1, 2, 3)
)


def down(header, *lines):
    return f"Date,{header}" + "".join(f"\n2027-02-0{n},{text}" for n, text in enumerate(lines, 1))


@pytest.mark.parametrize(
    ("text", "cause", "nth", "right"),
    [
        (f"Name,{WEEK}{CROSSES}", 'seven days a week, with "X" on 2', 0, (3, 15)),
        (f"Name,{WEEK}{CROSSES}", "seven days a week", 1, (3, 21)),
        (f"Name,{WEEK}\nAnn,7.5,8,8,8,8,0.0,0.0", "seven days a week", 0, (1, 5)),
        (down("Desk,Mail", "s,s", "s,s", ","), "headers or posts", 0, (2, 4)),
        (down("NIK,Kode", "12345,P", "67890,M"), "headers or posts", 0, (1, 2)),
        (down("A,B,Busy", "Ann,Bo,Yes", "Cy,Ann,No", "Bo,Cy,No"), "may be people", 0, (3, 6)),
        (down("值班,签字", "王安 李波,", "张三 王安,", "李波 张三,"), "may be people", 0, (3, 6)),
        (
            f"Name,{WEEK}\nAnn,E,E,E,,,,\nAnn,ok,ok,ok,,,,",
            "parts of shifts",
            0,
            (1, 6),
        ),
        (POSTS, "may be people", 0, (2, 4)),
        (POSTS, "may be people", 1, (2, 4)),
        (TEAMS, '"Sales" has 3 shifts', 0, (3, 9)),
        (TEAMS.replace(",E", ",{}").format(*"EEELLLNNN"), "may not name people", 1, (1, 9)),
        (f"Name,{WEEK}\nAnn,E,E,E,E,2027-03-01,,", "dates or headings", 0, (1, 5)),
        (f"Name,{WEEK}\nAnn,U,U,,,,,", "calendar of leave", 0, (1, 2)),
        (f"Name,{WEEK}\nAnn,E,#REF!,,,,,", "formula's error", 0, (1, 1)),
        ("Name,Mon 15/02,Tue 16/02\nAnn,E,E", "no year", 0, (1, 2)),
        ("Name,Mon,Tue,Wed\nAnn,E,E,", "no dates", 0, (1, 2)),
        ("Name,Day,Shift\nAnn,Monday,E\nAnn,Friday,E", "no dates", 0, (1, 2)),
        ("Name,29,30,31,1\n,Fri,Sat,Sun,Mon\nAnn,E,,,E", "numbered from 29", 0, (1, 2)),
        ("Name,2027-02-01,,2027-02-02,\nName,Plan,Was,Plan,Was\nAnn,E,L,E,", "heads", 0, (1, 2)),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_doubt_names_its_cause_and_each_remedy_works(cli, text, cause, nth, right):
    refusal = cli("check", text.encode())
    assert refusal.returncode == 2 and cause in refusal.stderr
    remedy = re.findall(r'--(?:code "[^"]*"|column \w+=#\d+|from [\d-]+)', refusal.stderr)[nth]
    assert size(cli(f"read --as roster {remedy}", text.encode())) == right


def test_in_our_own_layout_a_doubt_is_a_warning(cli):
    result = cli("check", f"agent,{WEEK}{CROSSES}".encode())
    assert result.returncode == 1 and '--code "X=off"' in result.stderr


def week(*cells, name="Ann"):
    return f"\n{name}," + ",".join(cells + ("",) * (7 - len(cells)))


SPLIT = "".join(
    f"\nAnn,2027-02-0{day},{times}" for day in (1, 2, 3) for times in ("9:00-12:00", "15:00-19:00")
)


@pytest.mark.parametrize(
    ("text", "status", "warning"),
    [
        (f"Name,{WEEK}{TWICE}", 1, '--code "D=off"'),
        (f"Name,{WEEK}" + week(*["Day"] * 5, "Night", "Night"), 1, None),
        (f"Name,{WEEK}" + week("", "", "", "", "", "D", "D"), 0, None),
        (f"Name,{WEEK}" + week("7.5", "7.5"), 0, "hours or counts"),
        (f"Name,{WEEK}" + "".join(week(*[str(n)] * 5, name=f"A{n}") for n in range(1, 15)), 0, ""),
        (f"Name,{WEEK}" + week(*"RRRRR"), 0, "look like absences"),
        (f"Name,{WEEK}" + week(*["AL"] * 5, "OFF", "OFF"), 0, None),
        (f"Name,{WEEK}" + week("", "", "", "", "Fri", "Sat", "Sun"), 0, None),
        (f"Name,{WEEK},Early" + week("Early", "Early") + ",2", 0, None),
        (f"Name,{WEEK}" + week(*["E + L"] * 3), 1, "parts of shifts"),
        (f"Name,Date,Shift{SPLIT}", 1, "parts of shifts"),
        (f"Name,{WEEK}" + week(*["8:00-12:00"] * 3) + week(*["16:00-20:00"] * 3), 1, "parts of"),
        (f"Name,{WEEK}" + week("D", name="10-01-27"), 0, "would count as people"),
        (f",{WEEK}" + week(*["Chat"] * 5) + week(*["Mail"] * 5, name="Bo"), 0, "may be people"),
        (f"Name,{WEEK}" + week("A 8:00-16:00", "A 9:00-17:00"), 0, None),
        (
            f"Name,{WEEK}"
            + week(*"DDDDD")
            + week(*"1111100", name="Total")
            + week("", "", "", "", "", "W", name="Bo"),
            1,
            None,
        ),
        (
            "Nom,Date,Start,End,Poste,Descanso\n"
            "Ann,2027-02-01,9:00,17:00,Caisse,12:30\nAnn,2027-02-02,9:00,17:00,Rayon,13:00",
            0,
            "its breaks have no ends",
        ),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_an_odd_but_sound_roster_keeps_its_verdict(cli, text, status, warning):
    result = cli("check", text.encode())
    assert result.returncode == status
    assert "Check how" not in result.stderr if warning is None else warning in result.stderr


def test_times_under_an_unknown_header_are_pointed_out(cli):
    log = b"call_id,date,rang,wait_length,service_length\n1,2027-02-01,8:01:07,5,200"
    assert "--column time=#3" in cli("read", log).stderr
    said = cli("read --column time=#3", log).stderr
    assert re.findall('--column "aht=(.*?)"', said) == ["service_length"]


@pytest.mark.parametrize(
    "text",
    [
        "Data;Nome;Dia\n01/02/2027;Ana;Segunda\n02/02/2027;Rui;Terça",
        "Pvm,Kuka,Nimi\n" + "".join(f"2027-02-01,E{n},Name {n}\n" for n in range(9)),
        "2027-02-01,,,\nDay,Ann,Bo,Cy\n2027-02-01,OFF,E,L\n2027-02-01,E,OFF,OFF",
    ],
)
def test_weekdays_and_names_are_not_guessed_to_be_shifts(cli, text):
    refusal = cli("check", text.encode())
    assert refusal.returncode == 2 and "shift=#" not in refusal.stderr


@pytest.mark.parametrize(
    ("kind", "text", "right"),
    [
        (
            "calls",
            "Raportti\nAika,Puhelut\n2027-02-01 08:00,5\n2027-02-01 08:30,7",
            "2027-02-01 08:00,5",
        ),
        ("calls", "2027-02-01;08:00;5\n2027-02-01;08:30;7", "2027-02-01 08:00,5"),
        ("demand", "Pvm,Klo,Tarve\n2027-02-01,8:00,5\n2027-02-01,9:00,7", "2027-02-01 08:00,5"),
        (
            "roster",
            "Kuka,Pvm,Alku,Loppu\nAnn,2027-02-01,9:00,17:00",
            "Ann,2027-02-01,09:00-17:00,09:00,17:00",
        ),
        (
            "roster",
            "Pvm,Kuka,Nimi,Alku,Loppu\n2027-02-01,E1,Ann,2027-02-01 09:00,2027-02-01 17:00",
            "E1,2027-02-01,09:00-17:00,09:00,17:00",
        ),
        (
            "roster",
            "Kuka,Pvm,Paikka,Vuoro\nAnn,2027-02-01,Sul,Early\nBo,2027-02-01,Sul,Late",
            "Ann,2027-02-01,Early,,",
        ),
        ("roster", "Ann,2027-02-01,E\nBo,2027-02-01,E", "Ann,2027-02-01,E,,"),
        ("shifts", "Vuoro,Aika\nA,08:00-16:00", "A,08:00,16:00,,,"),
        ("team", "Kuka\nAnn\nBo", "Ann,,,"),
        ("leave", "Kuka,Alku,Loppu\nAnn,2027-02-01,2027-02-03", "Ann,2027-02-01,2027-02-03"),
    ],
)
def test_unknown_headers_get_a_whole_command_that_works(cli, kind, text, right):
    Path("my file.csv").write_text(text)
    refusal = cli(f"read 'my file.csv' --as {kind}")
    assert "Its columns are #1" in refusal.stderr
    assert cli(advised(refusal)).stdout.decode().splitlines()[1] == right


def test_another_file_is_cleaned_first_and_takes_no_range(cli):
    Path("away.csv").write_text("Kuka,Alku,Loppu\nAnn,2027-02-01,2027-02-01")
    Path("rota.csv").write_text("x,x,x\nx,Name,2027-02-01,2027-02-02\nx,Ann,E,E\nx,Bo,E,E")
    line = "check rota.csv --range B2:D3 --column agent=#1 --format csv --leave "
    assert cli(advised(cli(line + "away.csv"))).returncode == 0
    assert (
        cli(line + "clean.csv").stdout.decode().splitlines()[1].startswith("leave,Ann,2027-02-01")
    )


def test_a_handle_time_is_never_passed_over_in_silence(cli):
    text = b"start,calls,Kesto\n2027-02-01 08:00,5,9:00\n2027-02-01 08:30,7,9:00"
    minutes = text.replace(b"Kesto", b"TMO").replace(b"9:00", b"9")
    for data in (text, minutes):
        remedy = re.search(r'--column "[^"]*"', cli("staff --aht 3m --patience 3m", data).stderr)[0]
        assert records(cli(f"read {remedy}", data))[0]["aht"] == "540"


def test_all_that_is_left_out_is_named_in_one_sentence(cli):
    rows = [
        ["Rota"],
        ["Site", "Name", "2027-02-01", "2027-02-02", "Days"],
        ["York", "Ann", "E", "E", 2],
    ]
    rows += [[], [None, "Total", 1, 1]]
    Path("book.xlsx").write_bytes(workbook(Notes=[["Read me"]], Rota=rows))
    for command in ("read", "check"):
        (said,) = [
            line for line in cli(f"{command} book.xlsx").stderr.splitlines() if "left out" in line
        ]
        assert said.endswith(
            'the columns "Site", "Days", and rows 1 ("Rota"), 5 ("Total"), and the sheet "Notes".'
        )


@pytest.mark.parametrize("format", ["csv", "json"])
@pytest.mark.parametrize("kind", ["calls", "demand", "faulty-roster", "shifts", "team", "leave"])
def test_the_kind_is_found_and_the_clean_table_reads_back(cli, kind, format):
    first = cli(f"read {kind}.csv")
    assert f"Read as {kind.removeprefix('faulty-')}:" in first.stderr
    assert cli("read", cli(f"read {kind}.csv --format {format}").stdout).stdout == first.stdout
    assert len(records(first)) == len(Path(f"{kind}.csv").read_text().splitlines()) - 1


def test_python(samples):
    notes = []
    options = rk.ReadOptions(range="A1:C3", header=1, columns={"agent": "#1"})
    roster = rk.read("faulty-roster.csv", options, kind="roster", note=notes.append)
    assert roster.grid.shape == (1, 2) and "only the cells A1:C3" in notes[0]
    assert rk.read("team.csv") == rk.read_team("team.csv")


@pytest.mark.parametrize(
    "flags", ["--range C9:A1", "--range A1", "--range Z90:Z99", "--header 0", "--column calls=#9"]
)
def test_bad_places_are_refused(cli, flags):
    result = cli(f"read calls.csv --as calls {flags}")
    assert result.returncode == 2 and shlex.split(flags)[0] in result.stderr


def test_the_clean_table_never_replaces_its_source(cli):
    assert "would be lost" in cli("read calls.csv --format json -o calls.csv").stderr


def test_a_terminal_without_a_size_is_taken_for_a_file(cli, monkeypatch):
    """As Windows' NUL is. Asking its size raises, as it does here for the captured stream."""
    monkeypatch.setattr(os, "isatty", lambda descriptor: True)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    Console("exact").progress("searching")
    result = cli("read team.csv")
    assert result.stdout.startswith(b"agent,") and "searching" not in result.stderr
