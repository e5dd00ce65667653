"""Containers, and grids whose dates have to be worked out."""

import io
import zipfile
from datetime import date, datetime, time

import pytest
import xlwt

from rosterkit.formats.containers.workbook import _text
from rosterkit.model.errors import InputError
from rosterkit.model.shifts import Shift
from tests.formats.tables import days, load, rows, workbook


def xls(last):
    book = xlwt.Workbook()
    page = book.add_sheet("Rota")
    page.write(0, 0, "ID")
    for at in range(1, 5):
        page.write(0, at, datetime(2027, 2, at), xlwt.easyxf(num_format_str="dd/mm"))
    page.write(1, 0, 7, xlwt.easyxf(num_format_str="000"))
    page.write_merge(1, 1, 1, 2, "AL")
    page.write(1, 3, "E")
    if last:
        page.row(1).set_cell_error(4, last)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def ods(last):
    def cell(attributes, text=""):
        shown = f"<text:p>{text}</text:p>" if text else ""
        return f"<table:table-cell {attributes}>{shown}</table:table-cell>"

    word = 'office:value-type="string"'
    dates = (
        cell(f'office:value-type="date" office:date-value="2027-02-0{n}"') for n in range(1, 5)
    )
    cells = [
        cell('office:value-type="float" office:value="7"', "007"),
        cell(f'{word} table:number-columns-spanned="2"', "AL"),
        "<table:covered-table-cell/>",
        cell(word, "E"),
        cell(f'table:formula="of:=[.Z9]" {word} office:string-value=""', last) if last else "",
    ]
    lines = (cell(word, "ID") + "".join(dates), "".join(cells))
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            '<table:table table:name="Rota">'
            + "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
            + "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


def xlsx(last):
    def edit(book):
        book["Rota"]["A2"].number_format = "000"
        book["Rota"].merge_cells("B2:C2")

    dates = [date(2027, 2, n) for n in range(1, 5)]
    return workbook(edit, Rota=[["ID", *dates], [7, "AL", None, "E", last]])


@pytest.mark.parametrize("book", [xls, ods, xlsx])
def test_every_workbook_keeps_ids_merges_and_errors(book):
    assert days(load("roster", book(None))[0]) == {"007": ["LEAVE", "LEAVE", "E", "OFF"]}
    with pytest.raises(InputError, match=r"row 2.*#REF!"):
        load("roster", book("#REF!"))


def test_an_ods_time_may_pass_24_hours_or_hide_a_date():
    assert [_text(f"PT{hours}H30M00S") for hours in (30, 46419 * 24 + 8)] == [
        "30:30:00",
        "2027-02-01 08:30:00",
    ]


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory():
    book = workbook(lambda book: book["S"].cell(900_000, 9_000, "x"), S=[["agent"], ["Ann"]])
    with pytest.raises(InputError, match="limit"):
        load("team", book)


def test_a_date_that_was_never_calculated_does_not_lose_its_column():
    book = workbook(R=[["Name", date(2027, 2, 1), date(2027, 2, 2), "=C1+1"], ["Ann", *"EEE"]])
    with pytest.raises(InputError, match="no stored result"):
        load("roster", book)


@pytest.mark.parametrize(
    ("head", "first", "right"),
    [
        ("Name,Mon 02-01,Tue 02-02,Wed 02-03", date(2027, 2, 1), "2027-02-01"),
        ("Name,31/12,1/1,2/1", date(2027, 1, 1), "2026-12-31"),
        ("Name,15 Nov,16 Nov,17 Nov", date(2027, 1, 1), "2027-11-15"),
        ("Name,01/02/2027,02/02/2027,03/02/2027", None, "2027-02-01"),
        ("Name,1 Feb 2027,2 Feb 2027 (audit),3 Feb 2027", None, "2027-02-01"),
        ("Nom,lun. 1 févr. 2027,mar. 2 févr. 2027,mer. 3 févr. 2027", None, "2027-02-01"),
        ("Nombre,lun 1 mar 2027,mar 2 mar 2027,mié 3 mar 2027", None, "2027-03-01"),
        ("Escala de março de 2027\nNome,1,2,3\n,seg,ter,qua", None, "2027-03-01"),
        ("Dezember 2026\nName,Mi 30,Do 31,Fr 1", None, "2026-12-30"),
        ("Januar 2027\nName,Mi 30,Do 31,Fr 1", None, "2026-12-30"),
        ("Week commencing 01/02/2027\nName,Mon,Tue,Wed", None, "2027-02-01"),
        ("Name,6.29,6.30,7.1", date(2027, 6, 1), "2027-06-29"),
        ("Name,Sun,Mon,Tue", date(2027, 2, 1), "2027-01-31"),
    ],
)
def test_headings(head, first, right):
    roster, _ = load("roster", f"{head}\nAnn,E,,L", first=first)
    assert (str(roster.period.first), days(roster)) == (right, {"Ann": ["E", "OFF", "L"]})


@pytest.mark.parametrize(
    ("head", "first", "message"),
    [
        ("Name,Mon 15/02,Tue 16/02,Wed 17/02", date(2026, 2, 15), "weekday does not fit"),
        ("April 2027\nName,Mon 1,Tue 2,Wed 3", None, "their weekdays"),
        ("Name,2027-02-01,2027-02-02,Audit,2027-02-04,2027-02-05", None, '"Audit" is not a date'),
    ],
)
def test_headings_that_do_not_add_up(head, first, message):
    with pytest.raises(InputError, match=message):
        load("roster", f"{head}\nAnn,E,E,E" + ",E,E" * ("Audit" in head), first=first)


def test_months_in_blocks_and_a_short_block_before_a_long_one():
    february = "February 2027\nName," + ",".join(map(str, range(1, 32))) + "\nAnn,E"
    march = "\nMarch\nName," + ",".join(map(str, range(1, 32))) + "\nAnn" + "," * 31 + "L"
    roster, _ = load("roster", february + march)
    assert days(roster) == {"Ann": ["E", *["OFF"] * 57, "L"]}
    text = "Name,2027-01-30,2027-01-31\nAnn,E,E\nName,2027-02-01,2027-02-02,2027-02-03\nAnn,,,L"
    assert days(load("roster", text)[0]) == {"Ann": ["E", "E", "OFF", "OFF", "L"]}


def test_a_line_for_each_week():
    text = "Name,Week of,Mon,Tue,Wed\nAnn,2027-02-01,E,,\nAnn,2027-02-08,,L,"
    assert days(load("roster", text)[0]) == {"Ann": ["E", *["OFF"] * 7, "L", "OFF"]}


def test_a_task_beside_the_times_names_no_shift_and_a_vacancy_is_nobody():
    text = (
        "Name,2027-02-01,2027-02-02\nAnn,08:00-16:00 Front desk,10:00-18:00 Front desk\nVacant,E,"
    )
    assert days(load("roster", text)[0]) == {"Ann": ["08:00-16:00", "10:00-18:00"]}


def test_a_name_may_look_like_times_and_a_family_is_no_stray_code():
    member = Shift("P6-1700", 1020, 1380, break_minutes=30, family="P6")
    text = "agent,2027-02-01,2027-02-02\nAnn,P6-1700 17:00-19:15/19:45-23:00,P6"
    roster, said = load("roster", text, [member])
    assert days(roster) == {"Ann": ["P6-1700 17:00-23:00 19:15-19:45", "P6"]}
    assert "No times" not in said


def test_people_who_share_a_row_are_parted_but_a_surname_is_not():
    def agents(*cells):
        lines = (f'"{cell}",2027-02-0{n},E\n' for n, cell in enumerate(cells, 1))
        return load("roster", "Name,Date,Shift\n" + "".join(lines))[0].agents

    assert agents("Ann, Bo", "Bo, Cy", "Ann") == ("Ann", "Bo", "Cy")
    assert agents("Wang, Li", "Wang, Fang", "Chen, Li") == ("Wang, Li", "Wang, Fang", "Chen, Li")


def test_sheets_are_joined_unless_they_disagree():
    def day(title, calls):
        return [[title], ["Time", "Calls"], [time(8), calls], [time(9), 2]]

    calls, _ = load("calls", workbook(B=day("2027-02-02", 3), A=day("2027-02-01", 1)), sheet="all")
    assert calls.calls.tolist() == [1, 2, 3, 2]
    with pytest.raises(InputError, match='"A" and "B" both have 2027-02-01 08:00'):
        load("calls", workbook(A=day("2027-02-01", 1), B=day("2027-02-01", 3)), sheet="all")
    head = ["Name", "2027-02-01", "2027-02-02"]
    book = workbook(A=[head, ["Ann", "E"]], B=[head, ["Bo", "L", "AL"]])
    assert days(load("roster", book, sheet="all")[0]) == {"Ann": ["E", "OFF"], "Bo": ["L", "LEAVE"]}
    with pytest.raises(InputError, match='differ on "Ann" for 2027-02-01'):
        load("roster", workbook(A=[head, ["Ann", "E"]], B=[head, ["Ann", "L"]]), sheet="all")


def test_a_range_keeps_row_numbers_and_the_title_still_gives_the_year():
    text = "Rota 2027\nx,Name,1 Feb,2 Feb,3 Feb\nx,Ann,E,E,E\nx,Bo,L,9:00-5:99,L"
    assert days(load("roster", text, range="B2:D3")[0]) == {"Ann": ["E", "E"]}
    with pytest.raises(InputError, match="row 4"):
        load("roster", text, range="B4:E", header=2)


def test_blank_calls():
    lines = [f"2027-02-01 0{hour}:00,{{}}\n" for hour in range(4)]
    text = "start,calls\n" + "".join(lines)
    calls, said = load("calls", text.format("", 40, "n/a", 50))
    assert rows(calls, "calls")[2][1] == 0 and "row 4: 2027-02-01 02:00 has no figure" in said
    assert "row 2" not in said
    with pytest.raises(InputError, match="no figures at all"):
        load("calls", text.format("", "", "-", ""))


@pytest.mark.parametrize(
    "header",
    [
        "Datum;Uhrzeit;Anrufe;Bearbeitungszeit (Sek.)",
        "Fecha;Hora;Llamadas recibidas;TMO",
        "Data;Hora;Ligações;Tempo médio de atendimento",
        "Date;Heure;Appels reçus;DMT",
    ],
)
def test_headers_in_other_languages(header):
    calls, _ = load("calls", f"{header}\n15.02.2027;08:00;5;200\n15.02.2027;08:30;6;210")
    assert rows(calls, "calls", "aht")[1] == ("2027-02-15 08:30", 6, 210)


def test_what_is_kept_under_a_closing_tally_is_not_people():
    dates = ",".join(f"2027-02-0{n}" for n in range(1, 8))
    text = f"Name,{dates}\nAnn,E,E,E,E,E,,\nE,1,1,1,1,1,0,0\nChecks\nOk\nAnn,2\nMonths,May\nBo,,E"
    assert load("roster", text)[0].agents == ("Ann", "Bo")


def test_an_absence_noted_beside_a_name_makes_no_new_person():
    text = "Shift,2027-02-01,2027-02-02,2027-02-03\nEarly,Anne,Anne (sick),Anne-Marie"
    assert days(load("roster", text)[0]) == {
        "Anne": ["Early", "LEAVE", "OFF"],
        "Anne-Marie": ["OFF", "OFF", "Early"],
    }


def test_numbered_columns_of_people_are_all_read():
    text = "Date,Shift,Nurse 1,Nurse 2\n2027-02-01,E,Ann,Bo\n2027-02-02,L,Bo,"
    roster, _ = load("roster", text, columns={"agent": "#3"})
    assert days(roster) == {"Ann": ["E", "OFF"], "Bo": ["E", "L"]}


def test_a_narrow_day_takes_nothing_from_the_next():
    text = "Name,2027-02-01,,2027-02-02,2027-02-03,,2027-02-04,\nAnn,E,,,L,,,"
    assert days(load("roster", text)[0]) == {"Ann": ["E", "OFF", "L", "OFF"]}


def test_times_are_not_people():
    with pytest.raises(InputError, match="look like times"):
        load("roster", "Name,2027-02-01,2027-02-02\nAnn,E,E\n08:00-16:00,Bo,Bo")


def test_the_same_people_under_the_weekdays_again_are_the_next_week():
    text = "Name,Mon,Tue,Wed\nAnn,E,,\nNights,Mon,Tue,Wed\nBo,N,,\nName,Mon,Tue,Wed\nAnn,,L,"
    roster, _ = load("roster", text, first=date(2027, 2, 1))
    assert days(roster) == {"Ann": ["E", *["OFF"] * 7, "L", "OFF"], "Bo": ["N", *["OFF"] * 9]}


def test_numbered_shifts_beside_lettered_ones_are_no_tally():
    text = "Name,2027-02-01,2027-02-02\nAnn,E,E\nBo,1,OFF\nCy,2,2"
    assert load("roster", text)[0].agents == ("Ann", "Bo", "Cy")


def test_numbered_places_in_one_shift_are_that_shift():
    text = "Date,Person 1,Person 2\n2027-02-01,Ann,Bo\n2027-02-02,Bo,Cy\n2027-02-03,Cy,Ann"
    roster, _ = load("roster", text, columns={"shift": "#1"})
    assert days(roster)["Ann"] == ["Person", "OFF", "Person"]


def test_a_program_s_lists_are_not_people():
    text = "Date,Day\n" + "".join(f"2027-02-0{n},\"['Ann', 'Bo']\"\n" for n in (1, 2, 3))
    with pytest.raises(InputError, match="would count as people"):
        load("roster", text.replace("Day", "Early"), columns={"shift": "#1"})


def test_times_under_only_some_codes_are_no_second_shifts():
    text = "Name,2027-02-01,2027-02-02,2027-02-03\nAnn,E,E,L\nAnn,{},{},9:00-17:00"
    assert days(load("roster", text.format("", ""))[0]) == {"Ann": ["E", "E", "L 09:00-17:00"]}
    with pytest.raises(InputError, match='"E", "no calls" under one name are not one shift'):
        load("roster", text.format("no calls", "8:00-16:00"))


def test_every_month_of_a_long_run_of_days_has_to_fit():
    numbers = ",".join(str(day) for last in (31, 28, 31) for day in range(1, last + 1))
    text = f"Gennaio Febbraio Marzo 2027\nName,{numbers}\nAnn,E"
    with pytest.raises(InputError, match="give the first date"):
        load("roster", text)
    assert str(load("roster", text, first=date(2027, 1, 1))[0].period.last) == "2027-03-31"


def test_a_legend_in_one_cell_is_no_agent():
    text = "Name,2027-02-01,2027-02-02\nAnn,E,\n\nE — early | L — late"
    assert load("roster", text)[0].agents == ("Ann",)
