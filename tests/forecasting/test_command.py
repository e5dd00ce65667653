"""`forecast` at the command line, and down the pipe."""

import csv
import io
import json
from collections import Counter
from pathlib import Path

import jsonschema
import pytest

from tests.benchmarks.histories import Centre, csv_text
from tests.cli.test_contract import assert_refused
from tests.formats.test_plan import SCHEMA

TIMES = "--aht 3m --patience 2m"


def rows(result):
    assert result.returncode == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout.decode())))


def sums(result, width=10, **only):
    """The calls of each date, or with a width of 7 of each month."""
    totals = Counter()
    for row in rows(result):
        if all(row[key] == value for key, value in only.items()):
            totals[row["start"][:width]] += float(row["calls"])
    return totals


@pytest.fixture
def short(samples):
    """Four weeks that end on 2027-02-28."""
    Path("short.csv").write_text(csv_text(Centre(days=28).history()))


@pytest.fixture
def queues(samples):
    sizes = {"Sales": (28, 2000), "=Help": (28, 500), "New": (5, 100)}
    each = {name: Centre(days, daily).history() for name, (days, daily) in sizes.items()}
    Path("queues.csv").write_text(csv_text(each))


def test_the_table_and_the_plan_staff_alike(cli, short):
    table, plan = cli("forecast short.csv --format csv"), cli("forecast short.csv --holidays FR")
    found = rows(table)
    assert list(found[0]) == ["start", "calls", "aht", "low", "high"]
    assert (found[0]["start"], found[-1]["start"]) == ("2027-03-01 08:00", "2027-03-28 19:30")
    assert all(float(r["low"]) <= float(r["calls"]) <= float(r["high"]) for r in found)
    staff = "staff --patience 2m --format csv"
    assert rows(cli(staff, table.stdout)) == rows(cli(staff, plan.stdout))
    jsonschema.validate(json.loads(plan.stdout), SCHEMA)
    assert "Warning: 28 days of history" in table.stderr
    assert "have no demand" in cli(f"{staff} --to 2027-04-30", plan.stdout).stderr


@pytest.mark.parametrize(
    ("options", "first", "last"),
    [
        ("--weeks 1", "2027-03-01", "2027-03-07"),
        ("--to 2027-03-03", "2027-03-01", "2027-03-03"),
        ("--from 2027-03-10", "2027-03-10", "2027-04-06"),
        ("--month 2027-04", "2027-04-01", "2027-04-30"),
        ("--from 2027-02-22 --weeks 2", "2027-02-22", "2027-03-07"),
    ],
)
def test_the_period_options(cli, short, options, first, last):
    dates = sums(cli(f"forecast short.csv --format csv {options}"))
    assert (min(dates), max(dates)) == (first, last)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("short.csv --from 2027-02-14", ["13 usable days", "two weeks"]),
        ("short.csv --month 2027-06", ["only up to 2027-05-23", "--totals"]),
        ("short.csv --month 2026-06", ["begins only on 2027-02-01"]),
        ("short.csv --exclude 2027-02-03..2027-02-28", ["2 usable days"]),
        ("short.csv --exclude january", ["--exclude", "2027-01-11..2027-01-15"]),
        ("short.csv --holidays XX", ["XX", "country"]),
        ("short.csv --holidays DE-XX", ["BY"]),
        ("short.csv --closed holidays", ["--holidays"]),
        ("short.csv --open 08:00-20:00", ["--open", "no history"]),
        ("short.csv --backtest --events events.csv", ["--backtest"]),
        ("short.csv --backtest --month 2027-03", ["dates whose calls are known"]),
        ("short.csv --totals totals.csv --month 2028-02", ["--totals has nothing"]),
        ("short.csv --events events.csv -o events.csv", ["also an input"]),
        ("short.csv -o short.csv", ["also an input"]),
        ("--totals totals.csv", ["standard input is empty", "--open"]),
        ("--open 08:00-20:00", ["--totals"]),
        ("--totals totals.csv --open 9-5", ["09:00-17:00"]),
        ("--totals totals.csv --open 08:30-20:00 --interval 1h", ["whole intervals"]),
    ],
)
def test_what_cannot_be_forecast_is_refused(cli, short, options, words):
    assert_refused(cli(f"forecast -q {options}"), *words)


def test_a_table_with_no_events_changes_nothing(cli, short):
    Path("e.csv").write_text("from,to,factor\n")
    assert cli("forecast short.csv --events e.csv").stdout == cli("forecast short.csv").stdout


def test_events_scale_their_dates_and_no_others(cli, short):
    Path("e.csv").write_text(
        "from,to,factor,calls\n2027-03-02,,+50%,\n2027-03-08,2027-03-09,,9000\n"
        "2027-03-10,2027-03-11,0.5,\n"
    )
    plain = sums(cli("forecast short.csv --format csv"))
    found = sums(cli("forecast short.csv --format csv --events e.csv"))
    shared = 9000 / (plain["2027-03-08"] + plain["2027-03-09"])
    factors = {"02": 1.5, "08": shared, "09": shared, "10": 0.5, "11": 0.5}
    assert found == pytest.approx(
        {d: n * factors.get(d[-2:], 1) for d, n in plain.items()}, abs=0.1
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("from,factor,calls\n2027-03-02,2,50", ["row 2", "either a factor"]),
        ("from,factor\n2027-03-02,", ["row 2", "either a factor"]),
        ("from,factor\n2027-03-02,-2", ["row 2", "+30%"]),
        ("from,to,factor\n2027-03-02,2027-03-01,2", ["row 2", "before it starts"]),
        ("from,factor,queue\n2027-03-02,2,Sales", ["--queue each"]),
    ],
)
def test_unclear_events_are_refused(cli, short, table, words):
    Path("e.csv").write_text(table)
    assert_refused(cli("forecast short.csv -q --events e.csv"), "e.csv", *words)


@pytest.mark.parametrize(
    "table",
    [
        "month,calls\n2027-03,60000\n2027-04,30000",
        'Month,Volume\nMar 2027,"60,000"\nApril 2027,"30,000"\nTotal,"90,000"',
        "month;calls\n01.03.2027;60000\n01.04.2027;30000",
        "month,calls\n3/1/2027,60000\n4/1/2027,30000",
        "date,calls\n2027-03-01,60000\n2027-04-01,30000",
        "月份,话务量\n2027年3月,60000\n2027年4月,30000",
    ],
)
def test_monthly_totals_are_kept(cli, short, table):
    Path("t.csv").write_text(table, encoding="utf-8")
    found = sums(cli("forecast short.csv --totals t.csv --format csv"), 7)
    assert found == pytest.approx({"2027-03": 60000, "2027-04": 30000}, abs=0.5)


def test_a_long_forecast_warns_of_the_seasons_unless_totals_give_them(cli):
    assert "cannot show the seasons" in cli("forecast history.csv --month 2027-08").stderr
    assert "Warning" not in cli("forecast history.csv --month 2027-08 --totals totals.csv").stderr


def test_a_total_counts_the_calls_that_have_come_and_the_dates_not_asked_for(cli, short):
    Path("t.csv").write_text("month,calls\n2027-02,70000\n2027-03,60000")
    come = Centre(days=28).history().calls[: 21 * 24].sum()
    command = "forecast short.csv --totals t.csv --format csv --from 2027-02-22"
    whole, part = cli(command), sums(cli(f"{command} --to 2027-03-03"))
    assert sums(whole, 7) == pytest.approx({"2027-02": 70000 - come, "2027-03": 60000}, abs=0.5)
    assert len(part) == 10 and part.items() <= sums(whole).items()


def test_totals_alone_take_a_typical_profile_and_say_so(cli):
    Path("t.csv").write_text("date,calls\n2027-03-05,800\n2027-03-08,1000\n")
    result = cli("forecast --totals t.csv --open 08:15-20:00 --format csv")
    assert sums(result) == pytest.approx({"2027-03-05": 800, "2027-03-08": 1000}, abs=0.1)
    found = rows(result)
    assert list(found[0]) == ["start", "calls", "low", "high"] and len(found) == 2 * 47
    assert "typical profile is assumed" in result.stderr and "2 days" in result.stderr


def test_monthly_volumes_give_the_headcount_of_each_month(cli):
    Path("t.csv").write_text("month,calls\n2027-01,20000\n2027-02,0\n2027-03,60000\n")
    Path("s.csv").write_text("shift,start,end\nD,09:00,17:00\n")
    plan = cli("forecast --totals t.csv --open 09:00-17:00 --closed sat,sun").stdout
    plan = cli(f"staff {TIMES}", plan).stdout
    demand = json.loads(plan)["demand"]
    assert sum(demand["calls"]) == pytest.approx(80000, abs=1)
    found = rows(cli("bound --shifts s.csv --by month --format csv", plan))
    assert found[1] == {"month": "2027-02", "agents": "0", "fte": "0"}
    for row, weekdays in zip(found[::2], (21, 23), strict=True):
        pairs = zip(demand["start"], demand["required"], strict=True)
        required = [n for start, n in pairs if start.startswith(row["month"])]
        # On one shift and five open days, everybody works whenever anybody does.
        assert int(row["agents"]) == max(required)
        assert float(row["fte"]) == pytest.approx(sum(required) / 2 / (8 * weekdays), abs=0.01)
    jsonschema.validate(json.loads(cli("bound --by month", plan).stdout), SCHEMA)


@pytest.mark.parametrize("form", ["json", "csv"])
def test_each_queue_is_forecast_as_if_alone_and_staffed_by_name(cli, queues, form):
    each = cli(f"forecast queues.csv --queue each --format {form}")
    assert "the queue New is left out" in each.stderr
    staff = "staff --patience 2m --format csv"
    parts = []
    for name in ("Sales", "=help"):
        alone = cli(f"forecast queues.csv --queue {name}").stdout
        parts.append(cli(f"{staff} --queue {name}", each.stdout))
        assert rows(parts[-1]) == rows(cli(staff, alone))
    pooled = sums(cli(f"{staff} --queue all", each.stdout))
    assert pooled == pytest.approx(sums(parts[0]) + sums(parts[1]))
    if form == "csv":
        assert_refused(cli(f"{staff} -q", each.stdout), "2 queues", "--queue each", "--queue NAME")
    apart = cli(staff + " --queue each" * (form == "csv"), each.stdout)
    assert sums(apart, queue="Sales") == pytest.approx(sums(parts[0]))


def test_events_and_totals_may_name_a_queue(cli, queues):
    Path("e.csv").write_text("from,factor,queue\n2027-03-02,2,sales\n")
    Path("t.csv").write_text("date,calls\n2027-03-01,5000\n2027-03-02,5000\n")
    result = cli("forecast queues.csv --queue each --format csv --totals t.csv --events e.csv")
    expected = {"2027-03-01": 4000, "2027-03-02": 8000}
    assert sums(result, queue="Sales") == pytest.approx(expected, rel=0.03)
    assert sums(result)["2027-03-01"] == pytest.approx(5000, abs=0.1)
    Path("e.csv").write_text("from,factor,queue\n2027-03-02,2,Sails\n")
    assert_refused(cli("forecast queues.csv -q --queue each --events e.csv"), "did you mean")


def test_queues_are_joined_across_sheets(cli, queues):
    from openpyxl import Workbook

    header, *lines = csv.reader(Path("queues.csv").read_text().replace("=", "").splitlines())
    book = Workbook()
    for sheet, early in ((book.active, True), (book.create_sheet("Later"), False)):
        for line in [header, *(each for each in lines if (each[0] < "2027-02-15") == early)]:
            sheet.append(line)
    book.save("queues.xlsx")
    options = "--queue each --format csv"
    joined = cli(f"forecast queues.xlsx --sheet all {options}")
    assert sums(joined) == sums(cli(f"forecast queues.csv {options}"))


def test_an_exports_patience_travels_with_the_forecast(cli, short):
    header, *lines = Path("short.csv").read_text().splitlines()
    Path("p.csv").write_text("\n".join([f"{header},patience", *(f"{line},90" for line in lines)]))
    plan = cli("forecast p.csv").stdout
    for options, seconds in (("", 90), ("--patience 2m", 120)):
        assert set(json.loads(cli(f"staff {options}", plan).stdout)["demand"]["patience"]) == {
            seconds
        }


def test_simulate_takes_the_forecasts_error_unless_told_otherwise(cli):
    forecast = cli("forecast history.csv --holidays US --weeks 1").stdout
    Path("forecast.json").write_bytes(forecast)
    error = json.loads(forecast)["forecast"]["queues"][0]["error"]
    plan = cli("staff --patience 2m", forecast).stdout
    plan = cli("heuristic --shifts shifts.csv", plan).stdout

    def used(options, given=plan):
        result = cli(f"simulate --runs 1 {options}", given)
        return json.loads(result.stdout)["simulation"]["forecast_error"]

    assert used("") == used("faulty-roster.csv --demand forecast.json --patience 2m") == error > 0
    assert used("--forecast-error 0%") == used(f"--demand calls.csv {TIMES}") == 0


def test_the_backtest_has_a_row_for_each_trial(cli):
    result = cli("forecast history.csv --holidays US --backtest --weeks 8 --format csv")
    assert [(row["from"], row["to"]) for row in rows(result)] == [
        ("2026-10-12", "2026-12-06"),
        ("2026-12-07", "2027-01-31"),
    ]
    for row in rows(result):
        assert float(row["poisson_floor"]) < float(row["wape"]) < float(row["wape_8_week_mean"])
    jsonschema.validate(json.loads(cli("forecast history.csv --backtest").stdout), SCHEMA)
