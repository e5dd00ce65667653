"""The workbook and the CSV grid, and reading them back."""

import io
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from rosterkit.audit.cover import on_duty
from rosterkit.audit.run import audit
from rosterkit.commands.show import show
from rosterkit.formats.read import read_roster, read_shifts
from rosterkit.formats.source import Source
from rosterkit.model.plan import Plan
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from tests.audit.naive import diary
from tests.rosters import DUTIES, EARLY, FLOATING, LATE, NIGHT, demand_of, roster_of
from tests.views.crowded import crowded_plan

SHIFTS = (EARLY, LATE, NIGHT, FLOATING, Shift("0800", 480, 960), Shift("=早 1", 0, 480))
VARIED = DUTIES | {
    "1": Shift("F", 540, 1080, ((720, 780),)),
    "2": Shift("F", 540, 1080, ((840, 900),)),
    "3": Shift("", 420, 960),
    "4": Shift("", 1320, 1860, ((1500, 1530), (1600, 1615))),
    "5": replace(EARLY, breaks=((360, 375), (375, 400), (885, 900))),
    "6": SHIFTS[4],
    "7": SHIFTS[5],
    "8": Shift("0800", 480, 960, ((600, 660),)),
}
NAMES = ["=1+1", "'=2", "007", "#N/A", "王小明", "a\x1b[2J", "-3", "Lee, Ann"]


def book_of(plan):
    return openpyxl.load_workbook(io.BytesIO(show(plan, format="xlsx")))


def test_the_sheets_hold_the_grid_cover_shifts_and_violations():
    plan = Plan(roster=roster_of({"Ann": "EL.-"}), demand=demand_of({(0, 8): 3}), shifts=SHIFTS)
    book = book_of(plan)
    assert book.sheetnames == ["Roster", "Cover", "Shifts", "Violations"]
    roster, cover, shifts, violations = (list(sheet.values) for sheet in book)
    assert book["Roster"].freeze_panes == "B2"
    assert roster[0][:2] == ("agent", datetime(2027, 2, 1))
    assert roster[1] == ("Ann", "E", "L", "OFF", "LEAVE")
    assert [cell.font.bold for cell in book["Roster"][2]] == [False, False, True, False, False]
    assert cover[1] == (datetime(2027, 2, 1, 8), 3, 1, -2, None)
    assert shifts[4] == ("F", "09:00", "18:00", None, 60, "12:00-15:00")
    assert [row[0] for row in violations[1:3]] == ["S4", "coverage"]


def test_names_are_text_and_no_clock_is_in_the_file():
    plan = Plan(roster=roster_of(dict.fromkeys(NAMES, "EL")))
    book = book_of(plan)
    assert {c.data_type for sheet in book for row in sheet for c in row} <= {"s", "n", "d"}
    assert (book["Roster"]["A2"].value, book["Roster"]["A2"].quotePrefix) == ("=1+1", True)
    assert book.properties.modified == book.properties.created == datetime(2020, 1, 1)
    members = zipfile.ZipFile(io.BytesIO(show(plan, format="xlsx"))).infolist()
    assert {member.date_time[0] for member in members} == {1980}


@pytest.mark.parametrize("shifts", [SHIFTS, None])
@pytest.mark.parametrize("format", ["xlsx", "csv"])
def test_the_grid_reads_back_as_the_same_roster(format, shifts):
    rows = ["121F2..", "34.-.NN", "E5E.XLL", "6786...", *["E......"] * 4]
    roster = roster_of(dict(zip(NAMES, rows, strict=True)), duties=VARIED)
    roster = replace(roster, doubles=((4, 0, 1), (0, 0, 2)))
    plan = Plan(roster=roster, shifts=shifts)
    source = Source("grid", show(plan, format=format))
    given = (
        shifts
        if format == "xlsx"
        else shifts or read_shifts(Source("book", show(plan, format="xlsx")))
    )
    again = read_roster(source, shifts=None if format == "xlsx" else given)
    assert (again.period, again.agents) == (roster.period, roster.agents)
    assert diary(again, bool) == diary(roster, bool)
    assert ((again.grid == -2) == (roster.grid == -2)).all()


def test_hand_edits_are_audited():
    roster = roster_of({"Ann": "12121.."}, duties=VARIED)
    plan = Plan(roster=roster, shifts=SHIFTS, demand=demand_of({(0, 14): 1, (1, 12): 1}))
    book = book_of(plan)

    def broken():
        book.save(saved := io.BytesIO())
        edited = replace(plan, shifts=None, roster=read_roster(Source("book", saved.getvalue())))
        return [violation["rule"] for violation in audit(edited)["violations"]]

    assert broken() == []
    book["Roster"]["C2"] = "L"
    book["Roster"]["G2"] = "E"
    assert broken() == ["S1", "S3", "S4", "coverage"]


@pytest.mark.parametrize("name", ["9-6", "0900-1800", "T 09:00", "A + B", "早班", "0900", "AL", ""])
def test_placed_breaks_survive_under_any_name_and_are_one_shift(name):
    placed = {letter: replace(VARIED[letter], name=name) for letter in "12"}
    roster = roster_of({"Ann": "12121.."}, duties=placed)
    plan = Plan(roster=roster, shifts=(replace(FLOATING, name=name),))
    again = read_roster(Source("book", show(plan, format="xlsx")))
    assert on_duty(again).tolist() == on_duty(roster).tolist()
    assert audit(replace(plan, roster=again))["valid"]


@pytest.mark.parametrize("text", ["X.X", "3.3", ".-."])
def test_a_workbook_with_no_shifts_to_list_reads_back(text):
    roster = roster_of({"Ann": text}, duties=VARIED)
    again = read_roster(Source("book", show(Plan(roster=roster), format="xlsx")))
    assert (again.duties, again.grid.tolist()) == (roster.duties, roster.grid.tolist())


@pytest.mark.parametrize("listed", [True, False])
def test_placed_breaks_and_paid_hours_read_back(listed):
    plan = crowded_plan()
    plan = plan if listed else replace(plan, shifts=None)
    again = read_roster(Source("book", show(plan, format="xlsx")))
    assert on_duty(again).tolist() == on_duty(plan.roster).tolist()
    for limit, violations in ((5 * 450, 0), (5 * 450 - 1, 96)):
        verdict = audit(Plan(roster=again, rules=Rules(max_week_minutes=limit)))
        assert len(verdict["violations"]) == violations


def test_a_family_is_one_row_and_each_stretch_a_line():
    book = book_of(crowded_plan())
    assert book["Shifts"].max_row == 2
    lines = ["Full time-0000", "00:00-01:00/", "01:15-03:00/", "03:30-06:00/", "06:15-08:00"]
    assert book["Roster"]["B2"].value.splitlines() == lines
    assert book["Roster"].row_dimensions[2].height == 5 * 15


def test_each_printed_page_has_its_names_and_each_violation_its_rule_and_date(tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("printing takes LibreOffice and pdftotext")
    rows = {f"Agent number {n:02d}": "12L12.. EEEEE.. LLLLL.. NNNNN.." for n in range(40)}
    plan = Plan(roster=roster_of(rows, duties=VARIED), shifts=SHIFTS)
    (tmp_path / "r.xlsx").write_bytes(show(plan, format="xlsx"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for command in (
        ["soffice", profile, "--headless", "--convert-to", "pdf", "r.xlsx"],
        ["pdftotext", "-layout", "r.pdf"],
    ):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    pages = (tmp_path / "r.txt").read_text(encoding="utf-8").split("\f")
    roster, violations = ([p for p in pages if f"{s}, page" in p] for s in ("Roster", "Violations"))
    assert sum(page.count("Agent number") for page in roster) == 4 * 40
    assert {len(re.findall(r" 2027-02-\d\d\b", page)) for page in roster} == {7}
    for page in violations:
        assert len(re.findall(r"S4 +Agent number \d\d +2027-02-03", page)) == page.count("works 2")
    assert sum(page.count("works 2") for page in violations) == 40
