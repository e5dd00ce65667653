import json
from datetime import datetime, time, timedelta

import pytest

from rosterkit.model.errors import InputError
from tests.formats.tables import load, rows, workbook

CLEAN = "start,calls,aht\n2027-02-15 08:00,12,185\n2027-02-15 08:30,1200,90.5\n"
RIGHT = [("2027-02-15 08:00", 12, 185), ("2027-02-15 08:30", 1200, 90.5)]
RECORDS = [dict(zip(("start", "calls", "aht"), row, strict=True)) for row in RIGHT]
CHINESE = (
    "日期,时段,呼入量,平均处理时长(秒)\n2027年2月15日,08:00-08:30,12,185\n,08:30-09:00,1200,90.5\n"
)
TRADITIONAL = CHINESE.replace("时", "時").replace("处", "處").replace("长", "長")

SAME = {
    "bom": b"\xef\xbb\xbf" + CLEAN.encode(),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "cr": CLEAN.replace("\n", "\r"),
    "crlf and ctrl-z": CLEAN.replace("\n", "\r\n") + "\x1a",
    "pipes": CLEAN.replace(",", " | "),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": "Start;Calls;AHT\n15.02.2027 08:00;12;185\n15.02.2027 08:30;1.200;90,5\n",
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "spaced thousands": CLEAN.replace("1200", "1\u202f200"),
    "json": json.dumps(RECORDS, indent=1),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "json wrapped": json.dumps({"count": 2, "data": RECORDS}),
    "json columns": json.dumps({key: [r[key] for r in RECORDS] for key in RECORDS[0]}),
    "json rows": json.dumps([list(RECORDS[0]), *RIGHT]),
    "title": "Calls by interval\nQueue:,Sales\n\n" + CLEAN,
    "totals": CLEAN + "\n,,\nTotal,1212,91\nPrinted on 2027-03-01 by Ann\n",
    "sums without a label": CLEAN + ",1212,\n",
    "header again": CLEAN.replace("185\n", "185\nstart,calls,aht\n"),
    "order and padding": "x, AHT ,CALLS, Start\na,90.5, 1200 ,2027-02-15 08:30\n"
    "b,185,12,2027-02-15 08:00",
    "unit row": "start,calls,aht\n,count,ms\n2027-02-15 08:00,12,185000\n"
    "2027-02-15 08:30,1200,90500",
    "two headers": ",Calls,,Average\nStart,Offered,Lost,Handle time\n"
    "2027-02-15 08:00,12,0,185\n2027-02-15 08:30,1200,0,90.5",
    "units in values": CLEAN.replace("185", "3m 5s").replace("90.5", "0:01:30.5"),
    "unit in header": "start,calls,AHT (min)\n2027-02-15 08:00,12,3:05\n"
    "2027-02-15 08:30,1200,90.5s",
    "parts": "Date,Time,Handled,Abandoned,Avg Talk,Avg Hold,Avg Wrap-up\n"
    "2027-02-15,8:00,10,2,150,5,30\n2027-02-15,8:30,1200,,80,-,10.5\n2027-02-15,Total,1210,2,,,",
    "total handle time": "start,calls,Total handle time\n"
    "2027-02-15 08:00,12,2220\n2027-02-15 08:30,1200,108600",
    "avaya": "Date:,2/15/2027\nSplit/Skill:,Sales\n"
    "Time,ACD Calls,Aban Calls,Avg ACD Time,Avg ACW Time\n"
    "Totals,1210,2,1:00,:30\n8:00- 8:30AM,10,2,2:20,:45\n8:30- 9:00AM,1200,0,1:00,:30.5\n",
    "avaya in three columns": "Date:\t2/15/2027\nTime\t\t\tACD Calls\tAban Calls\tAvg ACD Time\n"
    "8:00\t-\t8:30AM\t10\t2\t3:05\n8:30\t-\t9:00AM\t1200\t0\t1:30.5\n",
    "amazon": "QueueName,QueueId,ChannelType,TimeStamp,IntervalDuration,IncomingContactVolume,"
    "AverageHandleTime,ContactsHandled\nA,1,VOICE,2027-02-15T08:00:00Z,30mins,12,185,11\n"
    "A,1,VOICE,2027-02-15T08:30:00Z,30mins,1200,90.5,1100\n",
    "genesys": "Interval Start,Interval End,Offer,Abandon %,Avg Handle,Hold\n"
    "2/15/27 08:00 AM,2/15/27 08:30 AM,12,,185000,\n"
    "2/15/27 08:30 AM,2/15/27 09:00 AM,1200,0.1,90500,3",
    "interval ends": CLEAN.replace("start", "Interval End")
    .replace("8:30", "9:00")
    .replace("8:00", "8:30"),
    "hour and minute": "Date,Hour,Minute,Calls,AHT\n2027-02-15,8,0,12,185\n"
    "2027-02-15,8,30,1200,90.5",
    "padded quotes": CLEAN.replace("12,", '"12" ,'),
    "chinese": CHINESE + "合计,,1212,\n",
    "gbk": CHINESE.encode("gbk"),
    "big5": TRADITIONAL.encode("big5"),
    "cp1252": ("Données\n" + CLEAN).encode("cp1252"),
    "workbook": workbook(
        Notes=[["Read me"]],
        Data=[
            ["Date", "Time", "Calls", "AHT"],
            [datetime(2027, 2, 15), time(8), 12, timedelta(seconds=185)],
            [46433, 8.5 / 24, "1,200", 90.5],
        ],
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_every_form_reads_as_the_clean_one(name):
    calls, _ = load("calls", SAME[name])
    assert (calls.interval, rows(calls, "calls", "aht")) == (30, RIGHT)


def test_a_clean_file_is_read_without_a_word_and_a_foreign_one_is_explained():
    assert load("calls", CLEAN)[1] == ""
    said = load("calls", SAME["genesys"])[1]
    assert 'calls from "Offer"' in said and "milliseconds" in said and "month first" in said
    for name, encoding in (("gbk", "GBK"), ("big5", "Big5"), ("cp1252", "cp1252")):
        assert f"guessed the encoding {encoding}" in load("calls", SAME[name])[1]
    assert "guessed" not in load("calls", SAME["gbk"], encoding="gbk")[1]


@pytest.mark.parametrize(
    "stamp",
    [
        "2027-02-15T13:30:00",
        "2027-02-15 13:30:00.000",
        "2027-02-15T13:30:00+08:00",
        "2027-02-15T13:30-05:00",
        "2027-02-15 13:30:00-05:00",
        "2027-02-15 13:30-14:00",
        "2027-02-15 13:30 - 2027-02-15 14:00",
        "2027-02-15T13:30:00Z/2027-02-15T14:00:00Z",
        "2027-02-15 13:29:59.999",
        "2027/2/15 13:30",
        "15/02/2027 13:30",
        "15.02.2027 13.30",
        "15-02-27 13h30",
        "2/15/27 1:30:00 PM",
        "2/15/2027 1:30 p.m.",
        "15-Feb-27 13:30",
        "Mon, 15 Feb 2027 13:30:00 GMT",
        "Monday, February 15th, 2027 at 1:30pm",
        "13:30 15/02/2027",
        "2027年2月15日 下午1:30",
        "2027年2月15日 星期一 13点30分",
        "２０２７－０２－１５ １３：３０",
        "20270215 1330",
        "202702151330",
        "20270215T133000Z",
        "46433.5625",
        "1802698200",
        "1802698200000",
    ],
)
def test_spellings_of_a_stamp(stamp):
    calls, _ = load("calls", f'start,calls\n"{stamp}",1', interval=30)
    assert rows(calls) == [("2027-02-15 13:30",)]


@pytest.mark.parametrize(
    ("times", "right"),
    [
        ("11:30-12:00PM|12:00-12:30PM|12:30-1:00PM", "11:30 12:00 12:30"),
        ("11:00-11:30PM|11:30-12:00AM", "23:00 23:30"),
        ("12:00-12:30AM|12:30-1:00AM", "00:00 00:30"),
        ("12:00 AM|12:30 AM", "00:00 00:30"),
        ("23:00-23:30|23:30-24:00", "23:00 23:30"),
        ("08:00-08:29|08:30-08:59", "08:00 08:30"),
        ("0|30|100|130", "00:00 00:30 01:00 01:30"),
        ("8|9|10", "08:00 09:00 10:00"),
        ("8-9|9-10", "08:00 09:00"),
        ("8am|9am", "08:00 09:00"),
        ("8|8.5|9", "08:00 08:30 09:00"),
        ("8.00|8.30|9.00", "08:00 08:30 09:00"),
        ("0.333333333|0.354166667", "08:00 08:30"),
        ("1899-12-30 08:00:00|1899-12-30 08:30:00", "08:00 08:30"),
    ],
)
def test_spellings_of_a_time(times, right):
    text = "date,time,calls\n" + "".join(f"2027-02-15,{time},1\n" for time in times.split("|"))
    assert rows(load("calls", text)[0]) == [(f"2027-02-15 {time}",) for time in right.split()]


def test_24_00_and_a_stamp_without_its_time_are_midnight():
    for last in ("2027-02-15 24:00", "2027-02-16"):
        calls, _ = load("calls", f"start,calls\n2027-02-15 23:30,1\n{last},2")
        assert rows(calls)[1] == ("2027-02-16 00:00",)


def test_day_and_month_are_settled_by_the_whole_column_or_the_option():
    text = "start,calls\n01/02/2027 08:00,1\n01/02/2027 08:30,1\n"
    assert rows(load("calls", text + "13/02/2027 08:00,1")[0])[0] == ("2027-02-01 08:00",)
    assert rows(load("calls", text + "01/13/2027 08:00,1")[0])[0] == ("2027-01-02 08:00",)
    assert rows(load("calls", text, date_order="mdy")[0])[0] == ("2027-01-02 08:00",)
    assert rows(load("calls", text.replace("\n0", "\nMon 0"))[0])[0] == ("2027-02-01 08:00",)


def test_cisco():
    calls, _ = load(
        "calls",
        "CSQ Name,Interval Start Time,Interval End Time,Calls Presented,Calls Handled,"
        "Calls Abandoned\n\nHelp,10/14/25 8:00:00 AM,10/14/25 8:30:00 AM,9,7,1\n,,,,,\n"
        ",10/14/25 8:30:00 AM,10/14/25 9:00:00 AM,4,4,0\nSummary for Help,,,13,11,1\n",
    )
    assert rows(calls, "calls", "aht") == [
        ("2025-10-14 08:00", 9, None),
        ("2025-10-14 08:30", 4, None),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Time,2027-02-15,2027-02-16,Total\n08:00,1,3,4\n08:30,2,4,6\nTotal,3,7,10",
        "Forecast\n,15/02/2027,16/02/2027\n,Mon,Tue\n08:00-08:30,1,3\n08:30-09:00,2,4",
        "February 2027\n时段,2月15日,2月16日\n8:00,1,3\n8:30,2,4",
        "Time,2027-02-15,,2027-02-16,\n,AHT,Calls,AHT,Calls\n08:00,99,1,99,3\n08:30,99,2,99,4",
        "Date,08:00,08:30,Total\n2027-02-15,1,2,3\n2027-02-16,3,4,7",
    ],
)
def test_grids(text):
    assert rows(load("calls", text)[0], "calls") == [
        ("2027-02-15 08:00", 1),
        ("2027-02-15 08:30", 2),
        ("2027-02-16 08:00", 3),
        ("2027-02-16 08:30", 4),
    ]


def test_one_row_for_each_call():
    calls, said = load(
        "calls",
        "Call ID,Start,Direction,Wait,Talk time,Wrap time,Outcome\n"
        "1,2027-02-15 08:01:10,Inbound,10,100,20,Answered\n"
        "2,2027-02-15 08:29:59,Inbound,50,0,0,Abandoned\n"
        "3,2027-02-15 08:12:00,Outbound,0,900,0,Answered\n"
        "4,2027-02-15 09:10:00,Inbound,30,200,40,Answered\n"
        "4,2027-02-15 09:10:00,Inbound,30,200,40,Answered\n",
    )
    assert rows(calls, "calls", "aht", "patience") == [
        ("2027-02-15 08:00", 2, 120, 90),
        ("2027-02-15 08:30", 0, None, 90),
        ("2027-02-15 09:00", 1, 240, 90),
    ]
    assert "one row for each call" in said and "row 6 repeats" in said


@pytest.mark.parametrize(
    "text",
    [
        "timestamp\n{0} 08:01:02\n{0} 08:11:02\n{0} 08:41:09",
        "start,calls\n{0} 08:01:02,1\n{0} 08:11:02,1\n{0} 08:41:09,1",
        "start,handle time\n{0} 08:10,60\n{0} 08:10,60\n{0} 08:40,60",
    ],
)
def test_a_log_of_calls_is_known_without_ids(text):
    assert load("calls", text.format("2027-02-15"))[0].calls.tolist() == [2, 1]


def test_patience_is_all_the_waiting_over_the_abandons():
    head = "start,offered,answered,abandoned,"
    text = head + "avg wait\n2027-02-15 08:00,100,90,10,12\n2027-02-15 08:30,50,50,0,6"
    calls, said = load("calls", text)
    assert calls.patience.tolist() == [150, 150] and calls.patience_is_estimate and "150s" in said
    text = head + "ASA,Avg Aban Time\n2027-02-15 08:00,100,90,10,10,30"
    assert load("calls", text, interval=30)[0].patience.tolist() == [120]


def test_a_bare_talk_time_is_a_total_only_if_it_follows_the_calls():
    def aht(*talk):
        lines = [
            f"2027-02-15 0{n}:00,{c},{t}"
            for n, (c, t) in enumerate(zip((2, 10, 50), talk, strict=True))
        ]
        return load("calls", "\n".join(["start,handled,talk time", *lines]))[0].aht.tolist()

    assert aht(200, 180, 190) == aht(400, 1800, 9500) == [200, 180, 190]


def test_blanks():
    calls, said = load("calls", "start,calls,aht\n2027-02-15 08:00,-,0\n2027-02-15 08:30,3,\n")
    assert rows(calls, "calls", "aht") == [
        ("2027-02-15 08:00", 0, None),
        ("2027-02-15 08:30", 3, None),
    ]
    assert "1 blank count" in said


def test_column_names_a_header_and_may_give_its_unit():
    text = "Zeit,Anrufe,Calls,Dauer\n2027-02-15 08:00,5,9,2\n2027-02-15 08:30,6,9,2.5"
    columns = {"start": "zeit", "calls": "Anrufe", "aht": "Dauer (min)"}
    calls, _ = load("calls", text, columns=columns)
    assert (calls.calls.tolist(), calls.aht.tolist()) == ([5, 6], [120, 150])


QUEUES = "queue,start,calls,aht\n" + "".join(
    f"{queue},2027-02-15 {time},{calls},{aht}\n"
    for queue, calls, aht in (
        ("Sales", 10, 100),
        ("Help", 30, 200),
        ("VIP", 10, 100),
        ("Total", 50, 160),
    )
    for time in ("08:00", "08:30")
)


@pytest.mark.parametrize(
    ("queue", "right"),
    [
        ("sales", (10, 100)),
        ("Sales,Help", (40, 175)),
        (("VIP", "Sales"), (20, 100)),
        ("all", (50, 160)),
    ],
)
def test_queues_are_picked_or_pooled(queue, right):
    assert rows(load("calls", QUEUES, queue=queue)[0], "calls", "aht")[1][1:] == right


def test_chats_are_not_pooled_with_calls_in_silence():
    text = "queue,channel,start,calls\nA,voice,2027-02-15 08:00,1\nA,chat,2027-02-15 08:00,5"
    with pytest.raises(InputError, match="2 channels"):
        load("calls", text, queue="A", interval=30)
    assert load("calls", text, queue="A,voice", interval=30)[0].calls.tolist() == [1]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("start,calls\n", {}, "no rows"),
        (CLEAN.replace("1200", "many"), {}, 'f, row 3, column "calls": "many" is not a number'),
        (CLEAN.replace("1200", "-1"), {}, "row 3.*negative"),
        (CLEAN.replace("1200", "1e15"), {}, "row 3.*limit"),
        (CLEAN.replace("1200", "nan"), {}, "row 3.*not a number"),
        (CLEAN.replace("1200", "1,200"), {}, "row 3.*beyond the header"),
        (CLEAN.replace("1200", '"1200'), {}, "row 3.*quote"),
        (CLEAN.replace("90.5", "long"), {}, 'row 3, column "aht".*not a duration'),
        (CLEAN.replace("2027-02-15 08:30", "2072-02-15 08:30"), {}, "row.*mistyped year"),
        (CLEAN.replace("02-15 08:30", "02-30 08:30"), {}, "row 3.*not a date in the calendar"),
        (CLEAN.replace("2027-02-15 08:30", "soon"), {}, 'row 3.*"soon"'),
        (CLEAN.replace("2027-02-15 08:30", ""), {}, "row 3.*no time"),
        (CLEAN + "2027-02-15 09:", {}, "row 4"),
        (CLEAN.replace("2027-02-15", "01/02/2027"), {}, "row 2.*--date-order"),
        (CLEAN.replace("2027-02-15", "15/02/2027"), {"date_order": "mdy"}, "row 2.*--date-order"),
        ("start,calls\n27/02/01 08:00,1\n27/02/02 08:00,1", {}, "four digits"),
        ("start;calls\n2027-02-15 08:00;1.234\n2027-02-15 08:30;2", {}, "row 2.*thousands"),
        (CLEAN.replace("calls", "Puhelut"), {}, "Puhelut.*--column calls=#2"),
        (CLEAN.replace("aht", "calls"), {}, "could each be calls"),
        (CLEAN, {"columns": {"calls": "Ofer"}}, 'no column "Ofer"'),
        (CLEAN, {"columns": {"cals": "calls"}}, "not a column that"),
        (CLEAN, {"encoding": "klingon"}, "--encoding"),
        (CHINESE.encode("gbk"), {"encoding": "utf-8"}, "line 1.*--encoding"),
        ("date,time,calls\n2027-02-15,12:30,1\n2027-02-15,1:00,1", {}, "row 3.*AM and PM"),
        ("date,time,calls\n2027-02-15,23:30,1\n,00:00,1", {}, "row 3.*next day"),
        ("date,period,calls\n2027-02-15,1,5\n2027-02-15,2,5", {}, "a number or a time"),
        ("time,calls\n08:00,1\n08:30,1", {}, "no dates"),
        ("date,calls\n2027-02-15,100\n2027-02-16,90", {}, "no times of day"),
        ("Time,2027-02-15,2027-02-16,2027-0217\n08:00,1,3,4\n08:30,2,4,6", {}, "2027-0217"),
        (QUEUES, {}, '3 queues, "Sales", "Help", "VIP".*--queue'),
        (QUEUES, {"queue": "Sails"}, 'no queue "Sails"'),
        ("agent,date,shift\nAnn,2027-02-15,A", {}, "looks like a table of roster"),
        ("start,required\n2027-02-15 08:00,1\n2027-02-15 08:30,1", {}, "no column for calls"),
        ("[" * 100_000, {}, "limit"),
        (b"\xd0\xcf\x11\xe0", {}, "save it as .xlsx"),
        (b"PK\x03\x04junk", {}, "damaged"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_what_cannot_be_read_for_certain_is_refused(content, options, message):
    with pytest.raises(InputError, match=message):
        load("calls", content, **options)
