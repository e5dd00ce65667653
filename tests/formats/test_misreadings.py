"""Files that could be read wrongly in silence are read right, or say what is in doubt."""

import re
from datetime import date, timedelta

import pytest

from rosterkit.formats.errors import NoTableError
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


def test_an_undated_log_that_passes_midnight_says_so():
    log = "call_id,time,aht\n1,23:41,60\n2,23:58,60\n3,00:07,60"
    assert "even those after midnight" in load("calls", log, first=MONDAY)[1]


def advice(kind, content):
    with pytest.raises(NoTableError) as caught:
        load(kind, content)
    return caught.value.options


def test_notes_are_not_offered_as_people_nor_taken_for_them_in_silence():
    rows = [[day, "9-17", f"note {n}"] for n, day in enumerate(dates(5))]
    table = text(["Date", "Shift", "Notes"], *rows)
    assert not advice("roster", table)
    assert "may hold notes" in roster_of(table, columns={"agent": "Notes"})[1]


def test_the_people_are_guessed_from_more_than_the_first_rows():
    people = [f"P{n}" for n in range(12)]
    rows = [[day, who, f"kind {int(day[-2:]) % 5}", "E"] for who in people for day in dates(28)]
    assert "agent=#2" in advice("roster", text(["Date", "Kto", "Typ", "Shift"], *rows))


def test_row_numbers_are_not_offered_as_better_names():
    rows = [[n + 1, "ABC"[n % 3], MONDAY, f"{6 + n}:00-{12 + n}:00"] for n in range(6)]
    said = roster_of(text(["row", "Name", "Date", "Shift"], *rows))[1]
    assert "has 2 shifts" in said
    assert "agent=#1" not in said


def test_signatures_under_a_grid_are_no_people():
    lines = [["Ann", *"EEE"], ["Lead: Bo", *"LLL"], ["Drawn up by: Ann", "", "Seen by Cy", ""]]
    assert list(roster_of(text(["Name", *dates(3)], *lines))[0]) == ["Ann", "Lead: Bo"]


def test_a_title_that_contradicts_the_weekdays_is_the_cause():
    grid = text(["March 2025"], ["Name", "Mon 1", "Tue 2", "Wed 3"], ["Ann", *"EEE"])
    with pytest.raises(InputError, match="its title gives Mar 2025"):
        roster_of(grid)
    assert roster_of(grid, first=MONDAY)[0] == {"Ann": ["E"] * 3}


def test_figures_by_day_are_not_offered_as_times():
    rows = [[day, 631 + n, 8] for n, day in enumerate(dates(4))]
    assert not advice("calls", text(["when", "Health", "Bank"], *rows))


def test_a_column_in_seconds_is_a_handle_time_or_pointed_out():
    log = "call_time_in_sec,start\n61,2027-02-01 09:01:11\n99,2027-02-01 09:12:40"
    assert load("calls", log)[0].aht.tolist() == [80]
    said = load("calls", log.replace("call_time", "kesto"))[1]
    assert 'give --column "aht=kesto_in_sec"' in said


@pytest.mark.parametrize(
    ("labels", "guess"),
    [(["year", "est_calls", "share"], "calls=#3"), (["year", "Myynti", "Tuki"], None)],
)
def test_calls_are_guessed_only_where_one_column_is_likely(labels, guess):
    rows = [[f"{MONDAY} {hour}:00", 2027, 40 + hour, 7] for hour in range(10, 14)]
    offered = advice("calls", text(["start", *labels], *rows))
    assert (guess in offered) if guess else not offered


def test_ticks_beside_dates_may_be_one_persons_slots():
    ticks = [["y", ""], ["", "y"], ["y", "y"]]
    rows = [[day, *row] for day, row in zip(dates(3), ticks, strict=True)]
    grid = text(["Date", "Slot A", "Slot B"], *rows)
    said = roster_of(grid)[1]
    assert '"Slot A", "Slot B", which may be mere headers' in said
    assert "mere headers" not in roster_of(grid, columns={"agent": "#1"})[1]


def test_people_under_no_header_are_shown():
    grid = text(["", *dates(2)], ["Cafe", "9-17", ""], ["Bar", "", "17-23"])
    assert '"Cafe", "Bar" as the people' in roster_of(grid)[1]


def test_remarks_among_lines_of_names_are_doubted():
    lines = [["Early", "Ann", "Bob", "Ann"], ["Late", "Bob", "Ann", "Bob"], ["Uwagi", "", "Fair"]]
    grid = text(["", *dates(3)], *lines)
    assert '"Fair" would count as people, but are only ever under "Uwagi"' in roster_of(grid)[1]
    found, said = roster_of(grid, range="A1:D3")
    assert (list(found), "Check" in said) == (["Ann", "Bob"], False)


def test_no_one_is_guessed_where_ids_are_known():
    rows = [[n % 3, day, "E", "North"] for n, day in enumerate(dates(4) * 2)]
    assert advice("roster", text(["staff_id", "when", "Shift", "Site name"], *rows)).endswith(
        "--header 1 --column date=#2"
    )


def test_cancelled_shifts_do_not_count_in_silence():
    table = f"Name,Date,Shift,Status\nAnn,{MONDAY},E,Cancelled\nBo,{MONDAY},E,Done"
    assert '--code "Cancelled=leave", =off' in roster_of(table)[1]
    assert roster_of(table, codes={"Cancelled": "off"})[0] == {"Ann": ["OFF"], "Bo": ["E"]}
    assert "every row counts" in roster_of(table.replace("Status", "is_cancelled"))[1]


def test_a_log_with_ends_tells_how_long_calls_last():
    log = f"date,start,end\n{MONDAY},09:01:10,09:05:10\n{MONDAY},23:58:00,00:04:00"
    assert "give --aht 300s" in load("calls", log)[1]


def test_a_comma_stays_in_a_name_where_another_mark_parts_them():
    lines = [["Early", '"Reed, Ann/Bob"', "Ann", "Bob"], ["Late", "Cyd", '"Bob, Cyd"', "Cyd"]]
    assert set(roster_of(text(["", *dates(3)], *lines))[0]) == {"Reed, Ann", "Ann", "Bob", "Cyd"}


def test_a_task_after_a_code_is_doubted():
    grid = text(["Name", *dates(3)], ["Ann", "2", "2 - desk", "1"])
    assert '"2", "2 - desk" start alike' in roster_of(grid)[1]
    assert "start alike" not in roster_of(grid.replace(" - desk", ""))[1]


def test_times_written_with_dashes_alone():
    grid = text(["Name", *dates(2)], ["Ann", "07-30-16-00", "10-00-18-30"])
    assert roster_of(grid)[0] == {"Ann": ["07:30-16:00", "10:00-18:30"]}
