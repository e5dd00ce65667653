from datetime import date

import pytest

from rosterkit.formats.rules_file import RULE_PARSERS, read_rules
from rosterkit.formats.values.units import parse_date, parse_duration, parse_share
from rosterkit.model.errors import InputError
from rosterkit.model.presets import PRESETS
from rosterkit.model.rules import Rules
from tests.formats.tables import source


def test_a_file_takes_what_the_options_take():
    text = """\ufeff
    relax = ["s2", "S4"]
    weekend = "mon,sun"
    week_start = "Tuesday"
    max-days = 4
    weekends-off = "2/5"
    closed = ["sun", 2027-02-06]
    min-rest = 11.5
    weekly-rest = "1d 11h"
    max-consecutive = "none"
    max-hours = "37:30"
    """
    assert Rules(**read_rules(source(text))) == Rules(
        relax=frozenset({"S2", "S4"}),
        weekend=(6, 0),
        week_start=1,
        max_days=4,
        weekends_off=(2, 5),
        closed_weekdays=frozenset({6}),
        closed_dates=frozenset({date(2027, 2, 6)}),
        min_rest_minutes=690,
        weekly_rest_minutes=35 * 60,
        max_week_minutes=2250,
    )


@pytest.mark.parametrize(
    ("preset", "options"),
    [
        ("cn", {"max-hours": "40"}),
        ("eu", {"min-rest": "11h", "weekly-rest": "35h", "max-hours": "48h"}),
        ("tw", {"max-consecutive": "6", "min-rest": "11", "max-hours": "40h"}),
    ],
)
def test_presets(preset, options):
    parsed = [RULE_PARSERS[option](text) for option, text in options.items()]
    assert PRESETS[preset] == {name: value for fields in parsed for name, value in fields.items()}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("min-rest = 11h", "not TOML.*line 1"),
        ("min-rests = 11", "no such rule: use relax"),
        ("min-rest = 11\nmin_rest = 12", "twice"),
        ("max-days = 9", 'key "max-days".*1 to 7'),
        ("max-days = true", "whole number"),
        ('weekend = "sat,mon"', "consecutive"),
        ('relax = "S1"', "cannot be relaxed"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read_rules(source(text))


def test_units():
    seconds = {
        "20s": 20,
        "3.45m": 207,
        "11h": 39600,
        "3:17": 197,
        "0:03:17": 197,
        ":45": 45,
        "7": 7,
    }
    assert {text: parse_duration(text) for text in seconds} == seconds
    assert [parse_share(text) for text in ("33.3%", "0.333", "100 %")] == [0.333, 0.333, 1]
    assert parse_date("2027-2-1") == date(2027, 2, 1)


@pytest.mark.parametrize(
    ("parse", "texts"),
    [
        (parse_duration, ["", "-5s", "nan", "inf", "3:77", "5 parsecs", "1,200s"]),
        (parse_share, ["85", "-1%", "nan", "101%"]),
        (parse_date, ["01/02/2027", "2027-02-30", "0027-02-01"]),
    ],
)
def test_what_is_no_value(parse, texts):
    for text in texts:
        with pytest.raises(InputError):
            parse(text)
