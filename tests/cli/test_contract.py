"""What every command promises, tested on every command."""

import codecs
import csv
import io
import json
from functools import cache
from pathlib import Path

import pytest

import rosterkit as rk
from rosterkit.cli.main import COMMANDS
from rosterkit.formats.write import plan_json
from tests.processes import ROOT

OWN_OPTIONS = {"assign": "--headcount 20", "simulate": "--runs 2"}
SECTIONS = {
    "staff": "demand",
    "bound": "bound",
    "heuristic": "solution",
    "exact": "solution",
    "compare": "comparison",
    "assign": "solution",
    "check": "audit",
    "simulate": "simulation",
}
every_command = pytest.mark.parametrize("name", COMMANDS)


@cache
def upstream():
    """A plan that any command can take: one week, solved, with a key from another program."""
    calls = rk.read_calls(ROOT / "samples/calls.csv")
    week = calls.span().dates[:7]
    calls = calls.where(calls.inside(rk.Period(week[0], week[-1])))
    plan = rk.staff(calls, aht=197, patience=207)
    shifts = rk.read_shifts(ROOT / "samples/shifts.csv")
    return plan_json(rk.exact(rk.revise(plan, shifts=shifts, extra={"site": ["北京", 1]})))


@cache
def taken_by(name):
    """A forecast needs more than that plan's one week of calls."""
    return (ROOT / "samples/history.csv").read_bytes() if name == "forecast" else upstream()


def line(name, rest=""):
    return f"{name} {OWN_OPTIONS.get(name, '')} {rest}"


def assert_refused(result, *words):
    assert (result.returncode, result.stdout) == (2, b"")
    (message,) = result.stderr.splitlines()
    assert message.startswith(f"rosterkit {result.args.split()[0]}: error: ")
    assert all(word in message for word in words), message


@pytest.mark.parametrize("name", SECTIONS)
def test_off_a_terminal_it_adds_its_section_to_the_plan_and_keeps_unknown_keys(cli, name):
    result = cli(line(name), upstream())
    plan = json.loads(result.stdout)
    assert (result.returncode, plan["rosterkit"], plan["site"]) == (0, 1, ["北京", 1])
    assert plan[SECTIONS[name]]


@every_command
def test_file_and_standard_input_give_the_same_csv_and_quiet_is_silent(cli, name):
    Path("plan.json").write_bytes(taken_by(name))
    piped = cli(line(name, "- --format csv"), taken_by(name))
    filed = cli(line(name, "plan.json -q --excel -o out.csv"))
    assert (filed.returncode, filed.stdout, filed.stderr) == (0, b"", "")
    assert Path("out.csv").read_bytes() == codecs.BOM_UTF8 + piped.stdout
    header, *rows = csv.reader(io.StringIO(piped.stdout.decode()))
    assert len(header) > 1 and all(len(row) == len(header) for row in rows)


@every_command
def test_a_table_in_a_file_is_plain_text(cli, name):
    assert cli(line(name, "-o out.txt"), taken_by(name)).returncode == 0
    text = Path("out.txt").read_text(encoding="utf-8")
    assert text.strip() and text.endswith("\n") and text[0] != "{" and "\x1b" not in text


@every_command
@pytest.mark.parametrize(
    "data",
    [b"\x00\xff\xfe\x01", b'{"rosterkit": 1, "demand": [', b'{"rosterkit": 1}', b"a,b\n1,2\n"],
)
def test_bad_input_gets_one_message_and_leaves_the_old_output_whole(cli, samples, name, data):
    Path("bad.dat").write_bytes(data)
    Path("out.csv").write_text("precious")
    files = set(samples.iterdir())
    assert_refused(cli(line(name, "bad.dat -q -o out.csv")), "bad.dat")
    assert Path("out.csv").read_text() == "precious"
    assert set(samples.iterdir()) == files


@every_command
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", ["standard input is empty"]),
        ("missing.csv", ["missing.csv", "No such file"]),
        (".", ["cannot read"]),
        ("'\x1b[2Jname\n.csv'", [r"\x1b[2Jname\x0a.csv"]),
        ("--no-such-option", ["--no-such-option", "--help"]),
        ("--format pdf", ["--format", "pdf"]),
        ("--month 2027-13", ["--month", "2027-13"]),
        ("--timezone Mars/Olympus", ["--timezone", "Mars/Olympus"]),
        ("--column calls", ["--column", "calls=Offer"]),
        ("--code X=holiday", ["--code", "X=holiday"]),
        # These are refused before the input, which is empty, is read.
        ("-o nowhere/out.csv", ["nowhere/out.csv", "folder does not exist"]),
        ("-o .", ["folder"]),
        ("-o out.pdf", ["out.pdf", "--format"]),
        ("--excel --format table", ["--excel"]),
    ],
)
def test_bad_usage_gets_one_message(cli, name, options, words):
    assert_refused(cli(line(name, options)), *words)


@every_command
def test_help_gives_examples_before_options(cli, name):
    result = cli(f"{name} --help")
    text = result.stdout.decode()
    assert result.returncode == 0
    assert text.index("Examples:") < text.index("Options:")


@pytest.mark.parametrize(
    ("command", "first"),
    [
        ("assign", "--team --leave --requests --contracts"),
        ("exact", "--time-limit --contracts"),
        ("staff", "--aht --patience --target --within --shrinkage"),
    ],
)
def test_help_leads_with_the_options_that_most_people_need(cli, command, first):
    lines = cli(f"{command} --help").stdout.decode().splitlines()
    options = [line.split()[0] for line in lines if line.startswith("  --")]
    assert " ".join(options).startswith(first)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("exact --team team.csv", "it belongs to assign, check, show and simulate"),
        ("exact --objective cost", "it belongs to assign"),
        ("exact --shift shifts.csv", "--shifts"),
    ],
)
def test_an_option_of_another_command_is_pointed_there(cli, line, words):
    result = cli(line)
    assert result.returncode == 2
    assert words in result.stderr
