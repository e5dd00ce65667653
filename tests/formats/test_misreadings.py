"""Files that could be read wrongly in silence are read right, or say what is in doubt."""

import re
from datetime import date, timedelta

import pytest

from rosterkit.model.errors import InputError
from tests.formats.tables import days, load

MONDAY = date(2027, 2, 1)


def dates(count, skip=0):
    return [str(MONDAY + timedelta(skip + n)) for n in range(count)]


def text(*lines):
    return "\n".join(",".join(map(str, line)) for line in lines)


def roster_of(content, **options):
    roster, said = load("roster", content, **options)
    return days(roster), " ".join([said, *roster.notes])


def test_ids_of_records_are_no_shifts():
    rows = [[f"S{n}", "Ann", day, "08:00", "16:00"] for n, day in enumerate(dates(6))]
    header = ["shift_id", "Name", "Date", "Start", "End"]
    found, said = roster_of(text(header, *rows))
    assert found == {"Ann": ["08:00-16:00"] * 6}
    assert '"shift_id" is not used' in said
    found, _ = roster_of(text(header, *rows), columns={"shift": "shift_id"})
    assert found["Ann"][0] == "S0 08:00-16:00"
    assert "may number the rows" in roster_of(text(*(row[:3] for row in [header, *rows])))[1]


@pytest.mark.parametrize("weeks", [1, 2])
def test_weekdays_in_an_unknown_language_are_no_person(weeks):
    words = ["pon", "tor", "sre", "čet", "pet", "sob", "ned"]
    shifts = ["E"] * 5 + ["OFF"] * 2
    lines = [["Dan", *words * weeks], ["Ann", *shifts * weeks], ["Bo", *shifts * weeks]]
    found, said = roster_of(text(["Ime", *dates(7 * weeks)], *lines))
    assert found == {"Ann": shifts * weeks, "Bo": shifts * weeks}
    assert 'left out row 2 ("Dan")' in said


def test_codes_that_count_as_work_are_named():
    grid = text(["Name", *dates(3)], ["Ann", "Early", "wolne", "Early"])
    assert '"wolne" as shifts (if one is time off, give --code' in roster_of(grid)[1]
    found, said = roster_of(grid, codes={"wolne": "off"})
    assert found == {"Ann": ["Early", "OFF", "Early"]}
    assert "as shifts" not in said


def test_two_tasks_can_be_one_shift():
    grid = text(["Name", *dates(2)], ["Ann", "Desk + Orders", "Early + Late"])
    remedy = dict(re.findall(r'--code "([^="]+)=(\w+)"', roster_of(grid)[1]))
    assert roster_of(grid, codes=remedy)[0] == {"Ann": ["Desk + Orders", "Early & Late"]}


def test_mar_among_weekdays_is_tuesday():
    words = ["lun", "mar", "mié", "jue", "vie", "sáb", "dom"] * 2
    header = ["Nombre", *(f"{word} {n}" for n, word in enumerate(words, 1))]
    roster, _ = load("roster", text(header, ["Ana", *"M" * 14]), first=MONDAY)
    assert (roster.period.first, days(roster)) == (MONDAY, {"Ana": ["M"] * 14})


@pytest.mark.parametrize("margin", [[], [""]])
def test_a_wall_calendar_is_refused_until_it_has_names(margin):
    week = ["9-17", "9-17", "", "9-17", "", "", "10-14"]
    lines = [dates(7), week, dates(7, 7), week]
    with pytest.raises(InputError, match="no column says whose shifts"):
        roster_of(text(*(margin + line for line in lines)))
    found, _ = roster_of(text(*(["Ann" * (line is week), *line] for line in lines)))
    assert [day != "OFF" for day in found["Ann"]] == list(map(bool, week * 2))


def test_a_list_of_one_persons_shifts_asks_for_the_name():
    rows = [[day, "9-17", place] for day, place in zip(dates(3), "ABA", strict=True)]
    with pytest.raises(InputError, match="If it is one person's calendar, add a column"):
        roster_of(text(["Date", "Shift", "Place"], *rows))


def test_lines_that_never_share_a_date_may_be_jobs():
    grid = text(["", *dates(10)], ["Cafe", *["9-17", ""] * 5], ["Bar", *["", "17-23"] * 5])
    assert "one person's jobs" in roster_of(grid)[1]
    assert "one person's jobs" not in roster_of(grid, columns={"agent": "#1"})[1]


def test_an_undated_log_that_passes_midnight_says_so():
    log = "call_id,time,aht\n1,23:41,60\n2,23:58,60\n3,00:07,60"
    assert "even those after midnight" in load("calls", log, first=MONDAY)[1]
