from datetime import datetime, timedelta

import pytest

from rosterkit.model.errors import InputError
from tests.formats.tables import load, rows


def table(times, value="calls", day="2027-02-15"):
    """Times with an optional figure, as `08:00=5`."""
    cells = [(*time.split("="), "10")[:2] for time in times.split()]
    return f"start,{value}\n" + "".join(f"{day} {time},{figure}\n" for time, figure in cells)


def steps(first, count, minutes, form="%Y-%m-%d %H:%M", value="calls"):
    stamps = (datetime.fromisoformat(first) + timedelta(minutes=minutes * n) for n in range(count))
    return f"start,{value}\n" + "".join(f"{stamp:{form}},10\n" for stamp in stamps)


@pytest.mark.parametrize(
    ("times", "interval", "gap"),
    [
        ("08:00 08:15 08:30", 15, None),
        ("08:15 08:45 09:15", 30, None),
        ("08:00 08:30 09:30 10:00", 30, "09:00"),
        ("08:00 09:00 10:00 10:30 11:30", 30, "08:30"),
        ("08:00 08:45 09:15", 15, "08:15"),
        ("03:00 09:00", 60, None),
        ("08:00 10:00 12:00 14:00", 120, None),
    ],
)
def test_the_interval_is_inferred_and_gaps_are_pointed_out(times, interval, gap):
    calls, said = load("calls", table(times))
    assert calls.interval == interval
    assert f"first at 2027-02-15 {gap}" in said if gap else "gap" not in said


def test_a_missing_day_is_a_gap_but_nights_and_weekends_are_not():
    days = [datetime(2027, 2, 1) + timedelta(n) for n in range(28) if n % 7 < 5]
    lines = [f"{day:%F} {hour}:00,5" for day in days for hour in (10, 11)]
    assert load("calls", "\n".join(["start,calls", *lines]))[1] == ""
    said = load("calls", "\n".join(["start,calls", *lines[:12], *lines[14:]]))[1]
    assert "2 intervals" in said and "2027-02-09 10:00" in said


def test_one_row_needs_its_length_said():
    with pytest.raises(InputError, match="--interval"):
        load("calls", table("08:00"))
    assert load("calls", table("08:00"), interval=15)[0].interval == 15
    assert load("calls", table("08:00-09:00"))[0].interval == 60
    demand, said = load("demand", table("08:00", "required"))
    assert demand.interval == 30 and "30 min" in said


@pytest.mark.parametrize("stray", ["08:07", "08:15"])
def test_a_row_off_the_grid_is_named(stray):
    with pytest.raises(InputError, match=f"row 14.*{stray}.*30-minute grid"):
        load("calls", steps("2027-02-15 08:00", 12, 30) + f"2027-02-15 {stray},1")


def test_regrouping_adds_calls_and_weights_handle_times():
    text = table("08:15=5,60 08:30=10,100 08:45=30,200 09:00=4, 09:15=0,50", "calls,aht")
    assert rows(load("calls", text, interval=30)[0], "calls", "aht") == [
        ("2027-02-15 08:00", 5, 60),
        ("2027-02-15 08:30", 40, 175),
        ("2027-02-15 09:00", 4, 50),
    ]
    assert rows(
        load("demand", table("08:00=3 08:30=7", "required"), interval=60)[0], "required"
    ) == [("2027-02-15 08:00", 7)]


@pytest.mark.parametrize("interval", [15, 45, 20])
def test_rows_are_never_split(interval):
    with pytest.raises(InputError, match="multiple of 30m"):
        load("calls", steps("2027-02-15 08:00", 12, 30), interval=interval)


def test_the_option_gives_the_length_of_sparse_rows():
    calls, _ = load("calls", table("08:00 09:00 12:00"), interval=30)
    assert (calls.interval, calls.calls.tolist()) == (30, [10, 10, 10])


def test_repeated_rows():
    calls, said = load("calls", table("08:00 08:30 08:00"))
    assert calls.calls.tolist() == [10, 10] and "row 4 repeats" in said
    with pytest.raises(InputError, match=r"row 4.*also in row 2.*--queue all"):
        load("calls", table("08:00 08:30 08:00=3"))
    assert load("calls", table("08:00 08:30 08:00=3"), queue="all")[0].calls.tolist() == [13, 10]
    with pytest.raises(InputError, match="queue=site"):
        load("calls", table("08:00=1,Leeds 08:30=1,Leeds 08:00=1,York", "calls,site"))


def test_utc_is_converted_on_request_and_pointed_out_otherwise():
    text = steps("2027-07-01 22:30", 2, 30, "%FT%TZ")
    assert rows(load("calls", text, timezone="Asia/Kolkata")[0])[0] == ("2027-07-02 04:00",)
    calls, said = load("calls", text)
    assert rows(calls)[0] == ("2027-07-01 22:30",) and "--timezone" in said


AUTUMN = [("2027-10-31 01:00", 10), ("2027-10-31 02:00", 30), ("2027-10-31 03:00", 10)]


@pytest.mark.parametrize(
    ("stamps", "timezone"),
    [
        ("30T23:00Z 31T00:00Z 31T01:00Z 31T02:00Z", "Europe/Paris"),
        ("31T01:00+02:00 31T02:00+02:00 31T02:00+01:00 31T03:00+01:00", None),
        ("31T01:00 31T02:00 31T02:00 31T03:00", "Europe/Paris"),
    ],
)
def test_the_repeated_hour_keeps_its_rate(stamps, timezone):
    lines = [f"2027-10-{s},{n}" for s, n in zip(stamps.split(), (10, 20, 40, 10), strict=True)]
    calls, said = load("calls", "\n".join(["start,calls", *lines]), timezone=timezone)
    assert rows(calls, "calls") == AUTUMN and "clocks go back" in said
    demand, _ = load("demand", "\n".join(["start,required", *lines]), timezone=timezone)
    assert demand.required.tolist() == [10, 40, 10]


def test_the_repeated_hour_keeps_its_rate_when_regrouped_or_counted_from_calls():
    text = steps("2027-10-30 22:00", 25 * 4, 15, "%FT%TZ")
    assert load("calls", text, timezone="Europe/Paris", interval=60)[0].calls.tolist() == [40] * 24
    log = steps("2027-10-30 22:00:07", 25 * 6, 10, "%FT%TZ", "call id").replace(",10", ",")
    assert load("calls", log, timezone="Europe/Paris")[0].calls.tolist() == [3] * 48


def test_a_repeated_hour_without_a_zone_asks_for_one():
    with pytest.raises(InputError, match="--timezone"):
        load("calls", table("01:00 02:00=20 02:00=40 03:00", day="2027-10-31"))


def test_the_skipped_hour_is_no_gap():
    calls, said = load(
        "calls", steps("2027-03-27 23:00", 23, 60, "%FT%TZ"), timezone="Europe/Paris"
    )
    assert len(calls.starts) == 23 and ("2027-03-28 02:00",) not in rows(calls)
    assert "gap" not in said


def test_demand():
    demand, said = load(
        "demand", "Date,Time,Agents required\n2027-02-15,8:00,2.1\n2027-02-15,9:00,0"
    )
    assert (demand.interval, demand.required.tolist()) == (60, [3, 0]) and "rounded up" in said
    grid, _ = load("demand", ",2027-02-15,2027-02-16\n08:00,1,\n09:00,2,4")
    assert grid.required.tolist() == [1, 2, 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("08:00 08:30"), "staff first"),
        (table("08:00=1,2 08:30=1,2", "calls,agents"), "staff first"),
        (table("08:00=1 08:30=", "required"), "row 3.*write 0"),
        (table("08:00=1 08:30=1e15", "required"), "row 3.*limit"),
        ("agent,date,shift,start,end\nAnn,2027-02-15,A,08:00,17:00", "table of roster"),
        ("agent,2027-02-15,2027-02-16\nAnn,A,OFF", "required"),
        ("shift,start,end\nA,08:00,17:00", "table of shifts"),
    ],
)
def test_what_is_not_demand(text, message):
    with pytest.raises(InputError, match=message):
        load("demand", text)
