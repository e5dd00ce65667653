import copy
import json
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import get_args, is_typeddict

import jsonschema
import pytest

from rosterkit.commands.check import check
from rosterkit.commands.simulate import simulate
from rosterkit.commands.staff import staff
from rosterkit.formats import read
from rosterkit.formats.plan.shape import PlanJson, keys_of
from rosterkit.formats.write import demand_csv, plan_json, roster_csv, table_csv, violations_csv
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.rules import LIMITS, Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Member, Request
from tests.formats.plans import ROSTER, contents, contracted_plan, flexible_plan, full_plan
from tests.formats.tables import days, load, source

STORED = Path(__file__).parent / "stored"
"""As each version was first written. Every release must open them: never write them again."""
DOCUMENT = json.loads((STORED / "plan-v1.json").read_bytes())
SCHEMA = json.loads(files("rosterkit.formats").joinpath("plan.schema.json").read_bytes())
RESULTS = ("bound", "solution", "audit", "comparison", "simulation")


def opened(document):
    return read.read_plan(source(json.dumps(document)))


def test_the_stored_plan_opens():
    plan = read.read_plan(source((STORED / "plan-v1.json").read_bytes()))
    assert contents(plan) == contents(full_plan()) | {key: DOCUMENT[key] for key in RESULTS}
    assert json.loads(plan_json(plan)) == DOCUMENT


def test_the_stored_plan_of_version_2_opens():
    stored = (STORED / "plan-v2.json").read_bytes()
    plan = read.read_plan(source(stored))
    assert contents(plan) == contents(flexible_plan())
    assert json.loads(plan_json(plan)) == json.loads(stored)
    jsonschema.validate(json.loads(stored), SCHEMA)


def test_the_stored_plan_with_contracts_opens():
    stored = (STORED / "plan-v2-contracts.json").read_bytes()
    plan, document = read.read_plan(source(stored)), json.loads(stored)
    assert contents(plan) == contents(contracted_plan()) | {"solution": document["solution"]}
    assert json.loads(plan_json(plan)) == document
    jsonschema.validate(document, SCHEMA)


def test_each_thing_that_version_1_would_ignore_needs_version_2():
    def version(**sections):
        return json.loads(plan_json(Plan(**sections)))["rosterkit"]

    plan = contracted_plan()
    for name in ("demand", "team", "requests", "contracts"):
        assert version(**{name: getattr(plan, name)}) == 2, name
    for name in LIMITS.values() - DOCUMENT["rules"].keys():
        assert version(rules=Rules(**{name: getattr(plan.rules, name)})) == 2, name
    assert version(solution=DOCUMENT["solution"] | {"cost": 0, "cost_bound": 0}) == 2
    assert version(solution=DOCUMENT["solution"] | {"fte": 2.5}) == 1
    assert version(team=(Member("Ann", contract="a mere label"),)) == 1


def test_the_rules_of_version_1_keep_their_order():
    assert list(json.loads(plan_json(full_plan()))["rules"]) == list(DOCUMENT["rules"])


def test_unknown_keys_stay_with_their_own_request_or_contract():
    requests = (Request("Ann", 0, "off"), Request("Ann", 1, "off"), Request("Ann", 1, "work"))
    document = json.loads(plan_json(replace(contracted_plan(), requests=requests)))
    for holder in (*document["requests"][1:2], document["contracts"][1]["limits"]):
        holder["x-ours"] = 1
    assert json.loads(plan_json(opened(document))) == document


@pytest.mark.parametrize(
    ("shift", "member", "version"),
    [
        ({"break_minutes": 30, "break_window": (600, 700)}, {}, 1),
        ({"break_minutes": (30,), "break_window": ((600, 700),)}, {}, 1),
        ({"break_minutes": (15, 30)}, {}, 2),
        ({"paid": 480}, {}, 1),
        ({"paid": 450}, {}, 2),
        ({"paid": 0}, {}, 2),
        ({"family": "D"}, {"shifts": ("D-0800",)}, 1),
        ({"family": "D"}, {"shifts": ("D",)}, 2),
        ({"family": "D"}, {"prefers": ("D",)}, 2),
    ],
)
def test_a_plan_has_version_2_only_where_version_1_would_be_misjudged(shift, member, version):
    shift = Shift("D-0800", 480, 960, **shift)
    roster = replace(ROSTER, duties=(shift, *ROSTER.duties[1:]))
    for section in ({"shifts": (shift,)}, {"roster": roster}, {"previous": roster}):
        document = json.loads(plan_json(Plan(team=(Member("007", **member),), **section)))
        assert document["rosterkit"] == version
        assert json.loads(plan_json(opened(document))) == document


def test_more_shifts_than_version_1_allows_need_version_2():
    shifts = tuple(Shift(f"S{n}", n, n + 60) for n in range(1001))
    written = (json.loads(plan_json(Plan(shifts=each))) for each in (shifts[:-1], shifts))
    assert [document["rosterkit"] for document in written] == [1, 2]


def test_the_stored_roster_opens():
    assert days(load("roster", (STORED / "roster-v1.csv").read_bytes())[0]) == days(ROSTER)


def test_real_plans_fit_the_schema():
    calls, _ = load("calls", "start,calls\n2027-02-01 08:00,5\n2027-02-01 08:30,0")
    staffed = staff(calls, aht=180, patience=60)
    rostered = Plan(demand=staffed.demand, roster=ROSTER.over(staffed.dates))
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    for plan in (opened(DOCUMENT), staffed, check(full_plan()), simulate(rostered, runs=3, seed=1)):
        jsonschema.validate(json.loads(plan_json(plan)), SCHEMA)
        assert plan_json(read.read_plan(source(plan_json(plan)))) == plan_json(plan)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(DOCUMENT | {"shifts": [{"shift": "A"}]}, SCHEMA)


def test_the_schema_has_the_keys_that_the_reader_has():
    def compare(shape, schema):
        for inner in filter(is_typeddict, nested(shape)):
            name = inner.__name__.removesuffix("Json")
            part = schema if inner is PlanJson else schema["$defs"][name[0].lower() + name[1:]]
            base = schema["$defs"].get(part.get("$ref", "").split("/")[-1], {"properties": {}})
            assert [*base["properties"], *part["properties"]] == list(keys_of(inner)), name
            assert set(part.get("required", ())) == inner.__required_keys__, name

    def nested(shape):
        yield shape
        for inner in keys_of(shape).values() if is_typeddict(shape) else get_args(shape):
            yield from nested(inner)

    compare(PlanJson, SCHEMA)


def test_unknown_keys_are_kept_wherever_they_are():
    document = copy.deepcopy(DOCUMENT)
    roster = document["roster"]
    for holder in (
        *(document[key] for key in ("demand", "rules", "period", "roster", "audit")),
        *(document[key][-1] for key in ("shifts", "team", "leave", "comparison")),
        *(document, document["demand"]["goal"], roster["agents"][1], roster["duties"][2]),
    ):
        holder["x-ours"] = {"list": [1, None, 2**70], "text": "\x9b\x1b"}
    written = plan_json(opened(document))
    assert json.loads(written) == document
    assert not {"\x9b", "\x1b"} & set(written.decode())


def places(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value[:2])
    for key, item in items:
        yield (*path, key)
        if isinstance(item, dict | list):
            yield from places(item, (*path, key))


def test_any_wrong_value_is_refused_or_else_fits_the_schema():
    validator = jsonschema.Draft202012Validator(SCHEMA)
    floating = json.loads(plan_json(flexible_plan()))["shifts"][1:2]
    newer = json.loads(plan_json(contracted_plan()))
    added = [(key, newer[key]) for key in ("shift_demand", "requests", "contracts")]
    for section, content in (*DOCUMENT.items(), ("shifts", floating), *added):
        part = {"rosterkit": 1, section: content}
        for *path, last in places(part):
            for wrong in (None, True, -3, 1.5, 10**30, float("nan"), "", "x", [], [[]], {}, ...):
                document = holder = copy.deepcopy(part)
                for key in path:
                    holder = holder[key]
                holder[last] = wrong
                if wrong is ...:
                    del holder[last]
                try:
                    plan = opened(document)
                except InputError:
                    continue
                assert validator.is_valid(json.loads(plan_json(plan))), (path, last, wrong)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"rosterkit": 3, "demand": 5}', "version 3.*upgrade"),
        ('{"rosterkit": true}', "version"),
        ('{"rosterkit": 1, "demand": {', "broken at line 1"),
        ('{"rosterkit": 1, "x": 1e999}', "not a number that JSON allows"),
        ('{"rosterkit": 1, "x": "\\ud800"}', "Unicode"),
        ('{"rosterkit": 1, "x": ' + "[" * 70 + "]" * 70 + "}", "limit of 64"),
        (
            '{"rosterkit": 1, "rules": {"max_days": "5"}}',
            'rules.max_days is "5", but must be a whole',
        ),
        ('{"rosterkit": 1, "timezone": "../x"}', "not a time zone"),
    ],
    ids=lambda text: text[:40],
)
def test_refusals(text, message):
    assert read.is_plan(source(text))
    with pytest.raises(InputError, match=message):
        read.read_plan(source(text))


def test_each_reader_takes_its_section_from_a_plan():
    plan = full_plan()
    for data in (plan_json(plan), plan_json(plan).decode().encode("utf-16")):
        for kind in ("demand", "shifts", "roster", "team", "leave"):
            assert contents(load(kind, data)[0]) == contents(getattr(plan, kind))
        assert contents(load("calls", data)[0]) == contents(plan.demand.calls)
    with pytest.raises(InputError, match="plan with no roster"):
        load("roster", '{"rosterkit": 1}')
    assert not read.is_plan(source('{"agent": "rosterkit"}'))


def test_tables_as_csv():
    assert demand_csv(full_plan()).decode().splitlines() == [
        "start,calls,aht,agents,required,service_level,p_wait,abandon,asa,occupancy",
        "2027-02-01 08:00,0.2,185.5,1,2,0.990000,0.020000,0.000000,3.700000,0.020000",
        "2027-02-01 08:30,100,180,9,13,0.000000,1.000000,0.000000,inf,1.000000",
    ]
    assert roster_csv(full_plan()) == (STORED / "roster-v1.csv").read_bytes()
    assert violations_csv(opened(DOCUMENT)).startswith(
        b"rule,agent,date,message\nS1,007,2027-02-01,"
    )
    cells = ["=1+1", 'a,"b"', "\x1b[2J", -1, 0.1234567, 100.0, None]
    assert table_csv(["x"], [cells]) == b'x\n\'=1+1,"a,""b""",\\x1b[2J,-1,0.123457,100,\n'
