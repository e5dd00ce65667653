"""Words that might mean something else change no table that is complete without them."""

import re

import pytest

from rosterkit.audit.run import audit
from rosterkit.model.plan import Plan
from tests.formats.tables import days, load, rows

CALLS = "start,calls\n2027-02-01 08:00,5\n2027-02-01 08:30,6"
DEMAND = CALLS.replace("calls", "required")
ROSTER = "Name,Date,Start,End\nAnn,2027-02-01,08:00,16:00\nBo,2027-02-01,09:00,17:00"
GRID = "Name,2027-02-01,2027-02-02\nAnn,E,E\nBo,L,"
SHIFTS = "shift,start,end\nE,08:00,16:00\nL,12:00,20:00"
TEAM = "Name,Days\nAnn,4\nBo,5"
LEAVE = "Name,From,To\nAnn,2027-02-01,2027-02-02\nBo,2027-02-03,2027-02-03"
VIEWS = {
    "calls": lambda calls: rows(calls, "calls", "aht"),
    "demand": lambda demand: rows(demand, "required"),
    "roster": lambda roster: (days(roster), roster.duties),
}


def beside(text, *cells):
    return "\n".join(f"{cell},{line}" for cell, line in zip(cells, text.split("\n"), strict=True))


def remedies(said, option):
    return dict(re.findall(rf'--{option} "([^="]+)=([^"]+)"', said))


@pytest.mark.parametrize(
    ("kind", "text", "cells", "role"),
    [
        ("calls", CALLS, ("Canal", "a", "b"), "channel"),
        ("calls", CALLS, ("Fila", "0", "1"), "queue"),
        ("calls", CALLS, ("Fin", "x", "x"), "end"),
        ("calls", CALLS, ("TMO", "250", "260"), "aht"),
        ("calls", CALLS, ("Durée", "250", "260"), "aht"),
        ("calls", CALLS, ("Sentido", "in", "out"), "direction"),
        ("calls", CALLS, ("Calls DE", "1", "2"), None),
        ("demand", DEMAND, ("Cola", "a", "b"), "queue"),
        ("roster", ROSTER, ("Pausa", "yes", "no"), "breaks"),
        ("roster", ROSTER, ("Turno", "1", "2"), "shift"),
        ("roster", ROSTER, ("Paid Hours", "7", "7"), "paid"),
        ("roster", GRID, ("Matricule", "7", "8"), "agent_id"),
        ("shifts", SHIFTS, ("Descanso", "30", "60"), "breaks"),
        ("shifts", SHIFTS, ("Every", "Monday", "Friday"), None),
        ("shifts", SHIFTS, ("Break after", "4h", "4h"), None),
        ("team", TEAM, ("Personalnummer", "7", "8"), "agent_id"),
        ("team", TEAM.replace("Name", "Login"), ("Member", "yes", "yes"), "agent"),
        ("leave", LEAVE, ("Legajo", "7", "8"), "agent_id"),
    ],
)
def test_an_extra_column_is_named_and_changes_nothing(kind, text, cells, role):
    view = VIEWS.get(kind, tuple)
    found, said = load(kind, beside(text, *cells))
    assert view(found) == view(load(kind, text)[0])
    assert f'"{cells[0]}"' in said
    if role and role != "agent":
        assert remedies(said, "column") == {role: cells[0]}


def test_the_option_named_reads_the_handle_time_even_where_others_name_the_rest():
    text = beside(CALLS.replace("calls", "N"), "TMO", "250", "260")
    columns = {"calls": "N"} | remedies(load("calls", text, columns={"calls": "N"})[1], "column")
    assert load("calls", text, columns=columns)[0].aht.tolist() == [250, 260]


def test_further_words_count_where_the_table_needs_them():
    mixed = ROSTER.replace("Date", "Datum").replace("End", "Ende")
    for text in (mixed, ROSTER.replace("End", "Ende")):
        assert days(load("roster", text)[0]) == days(load("roster", ROSTER)[0])
    assert load("leave", LEAVE.replace("To", "Bis"))[0] == load("leave", LEAVE)[0]
    text = "Date,Hora,Calls,TMO\n2027-02-01,08:00,5,250\n2027-02-01,08:30,6,260"
    assert load("calls", text)[0].aht.tolist() == [250, 260]


def test_a_first_member_may_be_called_fin():
    assert len(load("team", "Name\nFin\nAnn")[0]) == 2


def test_a_task_at_two_times_is_two_shifts_unless_it_is_said_to_be_one():
    text = "Name,2027-02-01,2027-02-02\nAnn,Sales 08:00-16:00,Sales 09:00-17:00"
    roster, said = load("roster", text)
    named, quiet = load("roster", text, codes=remedies(said, "code"))
    broken = [[v["rule"] for v in audit(Plan(roster=r))["violations"]] for r in (roster, named)]
    assert ("S4" in broken[0], "S4" in broken[1], "task" in quiet) == (True, False, False)


@pytest.mark.parametrize("header", ["", "Badge"])
@pytest.mark.parametrize("other", ["10-02-27", "10-45-27"])
def test_ids_may_look_like_dates(header, other):
    text = GRID.replace("Name", header).replace("Ann", "10-01-27").replace("Bo", other)
    roster, said = load("roster", text)
    assert (roster.agents, "--column agent=#1" in said) == (("10-01-27", other), True)
    assert "Check" not in load("roster", text, columns={"agent": "#1"})[1]


@pytest.mark.parametrize("text", [GRID, ROSTER])
def test_a_vacancy_can_be_counted(text):
    text = text.replace("Bo", "TBC")
    roster, said = load("roster", text)
    counted, _ = load("roster", text, codes=remedies(said, "code"))
    assert (roster.agents, counted.agents) == (("Ann",), ("Ann", "TBC"))


def test_initials_that_are_read_as_absence_can_be_a_shift():
    text = GRID.replace("L,", "RTT,")
    roster, said = load("roster", text)
    worked, _ = load("roster", text, codes=remedies(said, "code"))
    assert (days(roster)["Bo"][0], days(worked)["Bo"][0]) == ("LEAVE", "RTT")
