"""Limits as text, and the tables of a team's terms, of contracts and of requests."""

from datetime import date, timedelta

import pytest

from rosterkit.formats.clean import clean_table
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.read import read_any
from rosterkit.formats.rules_file import read_rules
from rosterkit.model.errors import InputError
from rosterkit.model.notes import silent
from rosterkit.model.team import Contract, Member, Request
from tests.formats.plans import contents, contracted_plan
from tests.formats.tables import load, source, workbook

DAY = date(2027, 3, 3)


@pytest.mark.parametrize(
    ("line", "fields"),
    [
        ('forbid = ["Late,e", "N, off ,Work"]', {"forbid": (("Late", "e"), ("N", "OFF", "WORK"))}),
        ('forbid = [["N", "E"], ["N", "L"]]', {"forbid": (("N", "E"), ("N", "L"))}),
        ("forbid = []", {"forbid": ()}),
        ("max-shifts = {N = 4, Late = 0}", {"max_shifts": (("N", 4), ("Late", 0))}),
        ('max-shifts = "none"', {"max_shifts": ()}),
        ("rolling = false", {"rolling": False}),
        ('same-shift = "none"', {"same_shift": "week"}),
        ('max-total-hours = "1872:00"', {"max_total_minutes": 112_320}),
    ],
)
def test_limits_in_a_rules_file(line, fields):
    assert read_rules(source(line)) == fields


def test_a_cell_sets_a_limit_none_lifts_it_and_a_blank_leaves_it():
    text = (
        "Name,Max Hours,forbid,rolling,weekends_off,Min rest (min),contract\n"
        'Ann,20:30,"N,E;N,L",yes,1/2,90,part\nBob,none,none,none,none,,\nCy,,,,,-,\n'
    )
    ann = {"max_week_minutes": 1230, "forbid": (("N", "E"), ("N", "L")), "rolling": True}
    ann |= {"weekends_off": (1, 2), "min_rest_minutes": 90}
    bob = {"max_week_minutes": None, "forbid": (), "rolling": False, "weekends_off": (0, 1)}
    team = (Member("Ann", contract="part", limits=ann), Member("Bob", limits=bob), Member("Cy"))
    assert load("team", text)[0] == team


def test_hours_that_a_spreadsheet_holds_as_a_duration():
    book = workbook(Team=[["agent", "max_total_hours"], ["Ann", timedelta(hours=144)]])
    assert load("team", book)[0][0].limits == {"max_total_minutes": 8640}


def test_contracts_have_skills():
    found, said = load("contracts", "contract,cost,max_agents,max_hours,skills\npart,1.5,3,20,fr")
    limits = {"max_week_minutes": 1200}
    assert (found, said) == ((Contract("part", 1.5, 0, 3, limits=limits, skills=("fr",)),), "")


def test_requests():
    found, said = load(
        "requests",
        "agent;date;want;shift;start;end;weight\nAnn;03.03.2027;Off;;;;MUST\nAnn;Wednesdays;work;E;;;"
        "\nBob;sun;off;;22:00;02:00;2,5\nAnn;wed;work;E;;;1\n",
    )
    assert found == (
        Request("Ann", DAY, "off", weight=None),
        Request("Ann", 2, "work", "E"),
        Request("Bob", 6, "off", hours=(1320, 1560), weight=2.5),
    )
    assert "1 repeat" in said
    assert load("requests", "agent,date,want\n") == ((), "")


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("team", "agent,max_hours\nAnn,20\nBob,lots", 'row 3, column "max_hours": "lots"'),
        ("team", "agent,min_days\nAnn,8", 'row 2, column "min_days": "8".*0 to 7'),
        ("team", "agent,forbid\nAnn,N", 'column "forbid": "N" is not a sequence'),
        ("team", "agent,max_shifts\nAnn,4", 'column "max_shifts": "4".*N=4'),
        ("team", "agent,date,shift,contract\nAnn,2027-03-03,E,full", "table of roster"),
        ("team", "agent,date,want\nAnn,2027-03-03,off", "table of requests"),
        ("leave", "agent,date,want\nAnn,2027-03-03,work", "table of requests"),
        ("contracts", "contract,cost\nfull,1\nfull,2", "row 3.*also in row 2"),
        ("contracts", "contract,cost\nfull,", 'row 2, column "cost"'),
        ("contracts", "contract,cost,min_agents\nfull,1,1.5", "not a whole number"),
        ("contracts", "contract,cost,min_agents,max_agents\nfull,1,3,2", "row 2.*min_agents"),
        ("requests", "agent,from,to\nAnn,2027-03-03,2027-03-04", "table of leave"),
        ("requests", "agent,date,want\nAnn,2027-03-03,holiday", 'column "want".*--leave'),
        ("requests", "agent,date,want\nAnn,wed,off\nAnn,soon,off", 'row 3, column "date"'),
        ("requests", "agent,date,want\nAnn,2027-03-03,off\nAnn,,off", 'row 3, column "date"'),
        ("requests", "agent,date,want,weight\nAnn,wed,off,high", "a number, or must"),
        ("requests", "agent,date,want,start\nAnn,wed,off,09:00", "no end time"),
        ("requests", "agent,date,want,shift,times\nAnn,wed,off,E,9:00-12:00", "row 2.*not both"),
        ("requests", "agent,date,end date,want\nAnn,2027-03-03,2027-03-05,off", "each date"),
    ],
)
def test_refusals(kind, text, message):
    with pytest.raises(InputError, match=message):
        load(kind, text)


@pytest.mark.parametrize("kind", ["demand", "team", "requests", "contracts"])
@pytest.mark.parametrize("form", ["csv", "json"])
def test_a_clean_table_is_recognised_and_reads_back(kind, form):
    section = getattr(contracted_plan(), kind)
    data = getattr(clean_table(kind, section), form)()
    guess, found = read_any(source(data), ReadOptions(), silent)
    assert (guess, contents(found)) == (kind, contents(section))
