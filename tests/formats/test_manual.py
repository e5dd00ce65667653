"""rosterkit(5) agrees with the readers."""

import re
from pathlib import Path

from rosterkit.formats import limits as file_limits
from rosterkit.formats.layouts.headers import ROLES
from rosterkit.formats.plan.shape import PlanJson, keys_of
from rosterkit.formats.rules_file import RULE_PARSERS, read_rules
from rosterkit.model import limits
from tests.formats.tables import source

PAGE = (Path(__file__).parents[2] / "man/rosterkit.5").read_text(encoding="utf-8")
TEXT = re.sub(r"\\f.", "", PAGE).replace("\\-", "-")


def test_every_column_and_section_is_named():
    assert (ROLES | keys_of(PlanJson).keys()) - set(re.findall(r"\w+", TEXT)) == set()


def test_the_limits_are_those_in_force():
    stated = re.findall(r"\t([\d,]+)(?: MB)?$", TEXT.split(".SH LIMITS")[1], re.MULTILINE)
    assert [int(figure.replace(",", "")) for figure in stated] == [
        file_limits.MAX_BYTES // 2**20,
        file_limits.MAX_CELLS,
        file_limits.MAX_JSON_DEPTH,
        limits.MAX_SPAN_DAYS,
        limits.MAX_PERIOD_DAYS,
        limits.MAX_AGENT_DAYS,
        limits.MAX_SHIFTS,
        file_limits.MAX_CALLS,
        limits.MAX_REQUIRED,
        limits.MAX_CONCURRENCY,
        limits.MAX_SEQUENCE,
        limits.MAX_COST,
        limits.MAX_RULE_CASES,
    ]


def test_the_rules_file_shows_every_rule_and_reads():
    example = re.search(r"\.SH RULES FILE.*?\.EX\n(.*?)\.EE", TEXT, re.DOTALL)[1]
    assert re.findall(r"^\S+", example, re.MULTILINE) == list(RULE_PARSERS)
    assert read_rules(source(example))["max_week_minutes"] == 2250
