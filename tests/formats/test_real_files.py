"""Files as centres keep them. They belong to others, so these tests skip without them."""

from collections import Counter

import numpy as np
import pytest

from rosterkit.audit.run import audit
from rosterkit.model.plan import Plan
from tests.formats.tables import days, load


def real(shared, kind, name):
    return load(kind, (shared / "files" / name).read_bytes())


@pytest.mark.parametrize(
    ("name", "size", "breaches"),
    [
        ("roster-long.csv", (129, 35, 3004), [18, 286, 15]),
        ("roster-month-grid-cn.xlsx", (36, 30, 695), [0, 46, 38]),
        ("roster-week-grid.csv", (37, 7, 222), [37, 9, 0]),
    ],
)
def test_rosters(shared, name, size, breaches):
    roster, said = real(shared, "roster", name)
    assert (*roster.grid.shape, (roster.grid >= 0).sum()) == size
    counts = Counter(found["rule"] for found in audit(Plan(roster=roster))["violations"])
    assert [counts[rule] for rule in ("S1", "S3", "S4")] == breaches
    assert ("101 scheduled rows" in said) == (name == "roster-long.csv")
    assert days(real(shared, "roster", name.replace(".csv", ".xlsx"))[0]) == days(roster)


def test_calls(shared):
    calls, _ = real(shared, "calls", "genesys-queue-export.csv")
    assert (calls.interval, len(calls.starts), calls.calls.sum()) == (30, 48, 460)
    assert (str(calls.span().first), calls.aht[1]) == ("2026-03-17", 25.993)
    year, said = real(shared, "calls", "calls-year-axa.csv")
    assert (len(year.starts), set(np.diff(year.starts)), said) == (52 * 7 * 48, {30}, "")


def test_shifts(shared):
    shifts, _ = real(shared, "shifts", "shifts-retail.csv")
    assert (len(shifts), sum(shift.overnight for shift in shifts)) == (12, 4)
    assert Counter(shift.break_minutes for shift in shifts) == {60: 7, 0: 5}


def test_clean_tables_need_no_remark(shared):
    paths = [*shared.glob("cases/*/*.csv"), *shared.glob("teams/*/*.csv")]
    assert {load(path.stem, path.read_bytes())[1] for path in paths} == {""}
