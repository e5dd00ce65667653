from datetime import date, datetime, time

import pytest

from rosterkit.model.errors import InputError
from rosterkit.model.shifts import Shift
from tests.formats.tables import days, load, workbook

SHIFTS = (Shift("A", 480, 1020, ((720, 780),)), Shift("AL", 600, 1140), Shift("0800", 480, 960))
A = "A 08:00-17:00 12:00-13:00"
RIGHT = {"007": ["E", "OFF", "LEAVE"], "Bo": ["OFF", "N", "N"]}

SAME = {
    "long": "agent,date,shift\n007,2027-02-15,E\n007,2027-02-17,LEAVE\nBo,2027-02-16,N\n"
    "Bo,2027-02-17,N",
    "long, by hand": "Rota\n\nShift;Name;Date\nE;007;15/02/2027\nwo;007;16/02/2027\n"
    "PTO;007;17/02/2027\n"
    "N; Bo ;16/02/2027\nn;BO;17/02/2027\nTotal;;5",
    "chinese": "工号,姓名,日期,班次\n007,张三,2027/2/15,E\n007,张三,2027/2/17,年假\n"
    "Bo,张三,2027/2/15,休息\nBo,张三,2027/2/16,N\nBo,张三,2027/2/17,N".encode("gbk"),
    "status": "agent,date,shift,status\n007,2027-02-15,E,ok\n007,2027-02-17,E,Sick\n"
    "Bo,2027-02-16,N,\nBo,2027-02-17,N,-",
    "grid": "agent,2027-02-15,2027-02-16,2027-02-17\n007,E,,AL\nBo,-,N,N",
    "grid with tallies": "Week 7,,,From,2027-02-15\n,,Mon,Tue,Wed\n"
    "No.,Name,15-Feb-27,16-Feb-27,17-Feb-27,Days\n"
    "1,007,E,OFF,SL,1\n2,Bo,休,N,N,2\n,On duty,1,1,1\nNote: E is early,,,,",
    "grid without a header": ",2027-02-15,2027-02-16,2027-02-17\n,Mon,Tue,Wed\n007,E,,病假\n"
    "Bo,,N,N",
    "grid in blocks": "Name,2027-02-15,2027-02-16\n007,E,OFF\nBo,OFF,N\n\n"
    "Name,2027-02-17,\n007,AL\nBo,N",
    "grid with its year in the title": "February 2027\nName,Mon 15 Feb,Tue 16 Feb,Wed 17 Feb\n"
    "007,E,,AL\nBo,,N,N",
    "workbook": workbook(
        lambda book: (
            setattr(book["Feb"]["A2"], "number_format", "000"),
            book["Feb"].merge_cells("C3:D3"),
            setattr(book["Old"], "sheet_state", "hidden"),
        ),
        Feb=[
            ["ID", date(2027, 2, 15), 46434, "2027-02-17"],
            [7, "E", None, "AL"],
            ["Bo", None, "N"],
        ],
        Old=[["ID", date(2027, 1, 1), date(2027, 1, 2)], ["Cy", "E", "E"]],
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_every_layout_reads_alike(name):
    roster, _ = load("roster", SAME[name])
    assert (roster.period.first, days(roster), roster.notes) == (date(2027, 2, 15), RIGHT, ())


def cell(text, **options):
    roster, said = load("roster", f'agent,2027-02-15,2027-02-16\nAnn,"{text}",OFF', **options)
    return days(roster)["Ann"][0], said


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("07:00-16:00", "07:00-16:00"),
        ("7:00 – 16:00", "07:00-16:00"),
        ("0700-1600", "07:00-16:00"),
        ("9-5", "09:00-17:00"),
        ("9am to 5.30pm", "09:00-17:30"),
        ("10pm-6am", "22:00-06:00"),
        ("22:00-次日06:00", "22:00-06:00"),
        ("22:00-06:00 (+1)", "22:00-06:00"),
        ("16:00-24:00", "16:00-00:00"),
        ("08:00-12:00/16:00-20:00", "08:00-20:00 12:00-16:00"),
        ("08:00-12:00\n16:00-20:00", "08:00-20:00 12:00-16:00"),
        ("Early 07:00-16:00", "Early 07:00-16:00"),
        ("A1 (07:00-16:00)", "A1 07:00-16:00"),
        ("早班（07:00-16:00）", "早班 07:00-16:00"),
        ("M7-3", "M7-3"),
        ("00:00-00:00", "OFF"),
        ("Day off", "OFF"),
        ("Annual Leave", "LEAVE"),
    ],
)
def test_cells(text, right):
    assert cell(text)[0] == right


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("a", A),
        ("AL", "AL 10:00-19:00"),
        ("800", "0800 08:00-16:00"),
        ("08:00-17:00", A),
        ("A 08:00-18:00", "A 08:00-18:00 12:00-13:00"),
        ("A+AL", f"{A} & AL 10:00-19:00"),
    ],
)
def test_cells_take_their_times_from_the_list(text, right):
    assert cell(text, shifts=SHIFTS)[0] == right


def test_a_code_that_may_be_absence_is_reported_until_it_is_explained():
    for code in ("ML", "Training", "探亲假", "X"):
        read_as, said = cell(code)
        assert read_as == code and f'--code "{code}=leave"' in said
    for meaning, right in (("off", "OFF"), ("leave", "LEAVE"), ("work", "ML")):
        read_as, said = cell("ML", codes={"ml": meaning})
        assert read_as == right and "--code" not in said
    assert cell("AL", codes={"AL": "work"})[0] == "AL"
    assert 'code "Z"' in cell("Z", shifts=SHIFTS)[1]


def test_breaks_come_from_the_list_only_when_the_file_has_no_column_for_them():
    text = "agent,date,shift,start,end\nAnn,2027-02-15,A,08:00,17:00"
    assert days(load("roster", text, SHIFTS)[0]) == {"Ann": [A]}
    text = text.replace("end", "end,breaks")
    assert days(load("roster", text, SHIFTS)[0]) == {"Ann": ["A 08:00-17:00"]}


def test_a_grid_with_a_start_and_an_end_under_each_date():
    rows = [
        ["Name", date(2027, 2, 15), None, date(2027, 2, 16)],
        [None, "In", "Out", "In", "Out"],
        ["Ann", "9:00", "5:00", "AL"],
        ["Bo", None, None, time(22), time(6)],
    ]
    right = {"Ann": ["09:00-17:00", "LEAVE"], "Bo": ["OFF", "22:00-06:00"]}
    for merge in (None, lambda book: [book["R"].merge_cells(at) for at in ("B1:C1", "D1:E1")]):
        assert days(load("roster", workbook(merge, R=rows))[0]) == right


def test_doubtful_times_are_pointed_out():
    assert "over 16 hours" in cell("09:00-05:00")[1]
    assert "not those of the shift list" in cell("A 08:00-18:00", shifts=SHIFTS)[1]


def test_stamps_in_place_of_a_shift():
    roster, said = load(
        "roster",
        "Employee - ID,Date - Nominal Date,Date - Nothing Scheduled,Earliest - Start,"
        "Latest - Stop,Work - Code\n"
        "a,2027-02-15,No,2027-02-15 17:00,2027-02-16 01:00,Chat\n"
        "a,2027-02-16,Yes,,,\na,2027-02-17,No,,,\na,2027-02-18,No,AL,AL,",
    )
    assert days(roster) == {"a": ["17:00-01:00", "OFF", "OFF", "LEAVE"]}
    assert "1 scheduled row" in said and "row 4" in said


def test_utc_stamps_move_to_the_centres_clock():
    text = "agent,start,end\nAnn,2027-02-15T23:00:00Z,2027-02-16T08:00:00Z"
    roster, _ = load("roster", text, timezone="Asia/Taipei")
    assert (roster.period.first, days(roster)) == (date(2027, 2, 16), {"Ann": ["07:00-16:00"]})
    assert "--timezone" in load("roster", text)[1]


def test_a_hand_edit_to_off_outranks_the_times_left_behind():
    roster, said = load(
        "roster", "agent,date,shift,start,end,breaks\nAnn,2027-02-15,OFF,08:00,17:00,"
    )
    assert days(roster) == {"Ann": ["OFF"]} and "not counted as work" in said


def test_several_rows_for_one_day():
    lines = ["15,E", "15,N", "16,E", "16,E", "17,OFF", "17,E"]
    roster, said = load(
        "roster", "agent,date,shift\n" + "".join(f"Ann,2027-02-{x}\n" for x in lines)
    )
    assert days(roster) == {"Ann": ["E & N", "E", "E"]}
    assert "Row 5 repeats" in said and "Row 7 and an earlier" in said


def test_ids_are_preferred_to_names_unless_some_are_missing_or_names_are_asked_for():
    text = "Name,Employee ID,date,shift\nAnn,1,2027-02-15,E\nBo,2,2027-02-15,E"
    assert load("roster", text)[0].agents == ("1", "2")
    assert load("roster", text, columns={"agent": "Name"})[0].agents == ("Ann", "Bo")
    assert load("roster", text.replace("Bo,2", "Bo,"))[0].agents == ("Ann", "Bo")
    text = "First name,Last name,date,shift\nAnn,Lee,2027-02-15,E\nAnn,Sum,2027-02-15,E"
    assert load("roster", text)[0].agents == ("Ann Lee", "Ann Sum")


def test_day_numbers_take_their_month_from_the_title():
    text = "2027年2月排班表\n姓名," + ",".join(map(str, range(1, 29))) + "\n张三" + ",1,2,休,3" * 7
    roster, _ = load("roster", text + "\n李四" + ",1" * 28)
    assert (str(roster.period), (roster.grid >= 0).sum()) == ("2027-02-01 to 2027-02-28", 49)


def test_a_workbook_lends_its_own_shifts_and_sheets_are_never_guessed():
    grid = [["agent", "2027-02-15", "2027-02-16"], ["Ann", "A", "09:00-12:00"]]
    shifts = [["shift", "start", "end", "breaks"], ["A", time(8), time(17), "12:00-13:00"]]
    roster, _ = load("roster", workbook(Roster=grid, Copy=grid, Shifts=shifts))
    assert days(roster) == {"Ann": [A, "09:00-12:00"]}
    book = workbook(Jan=grid, Feb=[grid[0], ["Bo", "A", "A"]])
    with pytest.raises(InputError, match=r'"Jan", "Feb".*--sheet'):
        load("roster", book)
    assert (
        load("roster", book, sheet="feb")[0].agents
        == load("roster", book, sheet="2")[0].agents
        == ("Bo",)
    )
    with pytest.raises(InputError, match='no sheet "Mar"'):
        load("roster", book, sheet="Mar")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("agent,date,shift\n,2027-02-15,E", "row 2.*no name"),
        ("agent,date,shift\nAnn,2027-02-15,E\nAnn,,E", "row 3.*no date"),
        ("agent,date,shift\nAnn,2027-02-15,E\nAnn,2207-02-15,E", "row 3.*year"),
        ("agent,date,start,end\nAnn,2027-02-15,08:00,", "row 2.*no end"),
        ("agent,date,start,end,breaks\nAnn,2027-02-15,08:00,12:00,13:00-14:00", "row 2.*inside"),
        ("agent,start,end\nAnn,2027-02-15 08:00,2027-02-17 08:00", "row 2.*24 hours"),
        ("agent,2027-02-15,2027-02-16\nAnn,E,08:00-17:70", 'row 2, column "2027-02-16"'),
        ("agent,2027-02-15,2027-02-30\nAnn,E,E", "2027-02-30"),
        ("agent,01/02/2027,02/02/2027\nAnn,E,E", "--date-order"),
        ("agent,1 Feb,2 Feb\nAnn,E,E", "no year"),
        ("agent,2027-02-15,2027-02-16\nAnn,E,E\n,E,E", "row 3.*no name"),
        ("start,required\n2027-02-15 08:00,1", "table of demand"),
        ("time,2027-02-15,2027-02-16\n08:00,1,2\n09:00,1,2", "no column for agent"),
        ("agent,from,to\nAnn,2027-02-15,2027-02-16", "table of leave"),
        (
            workbook(
                R=[
                    ["agent", "date", "shift"],
                    ["Ann", "=TODAY()", "E"],
                    ["Bo", datetime(2027, 2, 1), "E"],
                ]
            ),
            "no stored result",
        ),
    ],
    ids=lambda value: str(value)[-25:] if isinstance(value, str) else "workbook",
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        load("roster", content)


WEEK = "Name," + ",".join(f"2027-02-0{n}" for n in range(1, 8)) + "\nAnn,E,E,E,E,E,OFF,OFF\n"
WEEK += "Bo,L,L,L,AL,L,OFF,OFF\n"


@pytest.mark.parametrize(
    "legend",
    [
        "\nE,08:00-17:00\nL,14:00-23:00\nOFF,Day off\nAL,Annual leave",
        "E,Early,08:00-17:00\nN,Night,22:00-07:00\nAL,Annual leave",
        "\nShift codes\nOFF,Day off\ne,Early",
        "\nPrepared by,Jo",
    ],
)
def test_a_legend_under_a_grid_is_not_people(legend):
    roster, said = load("roster", WEEK + legend)
    assert days(roster) == days(load("roster", WEEK)[0]) and "left out" in said


@pytest.mark.parametrize(
    "rows", ["E,L", "Al,OFF,OFF", "L", "\nE,,,E", "\nCy,Training", "L,Course\nCy,E,E,E,E,E"]
)
def test_people_with_few_shifts_or_named_like_a_code_are_no_legend(rows):
    names = [row.split(",")[0] for row in rows.split()]
    assert load("roster", WEEK + rows)[0].agents == ("Ann", "Bo", *names)


def test_sick_leave_typed_over_a_shift_name_is_not_work():
    edited = "agent,date,shift,start,end,breaks\nAnn,2027-02-01,SL,08:00,17:00,12:00-13:00\n"
    colleague = "Bo,2027-02-01,A,08:00,17:00,12:00-13:00\n"
    for roster, said in (load("roster", edited + colleague), load("roster", edited, SHIFTS)):
        assert days(roster)["Ann"] == ["LEAVE"] and "not counted as work" in said
    # With nothing else to go by it may be a shift of that name, so the doubt is told.
    roster, said = load("roster", edited)
    assert days(roster)["Ann"] == ["SL 08:00-17:00 12:00-13:00"] and "may mean absence" in said
