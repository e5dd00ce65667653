"""A problem in a folder, and the verdict on a roster for it."""

import json
import shlex
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import rosterkit
from rosterkit.audit.cover import on_duty

from .measure import ROSTERKIT, run
from .teams import HUMANE


@dataclass(frozen=True)
class Case:
    """demand.csv and shifts.csv; expected.json, or a team's team.csv and leave.csv, if there."""

    folder: Path
    options: tuple[str, ...]
    expected: dict
    leave: Path | None = None
    may_be_short: bool = False

    @classmethod
    def at(cls, folder):
        described, leave = folder / "expected.json", folder / "leave.csv"
        expected = json.loads(described.read_bytes()) if described.exists() else {}
        options = tuple(shlex.split(expected.get("options", "")))
        return cls(folder, options, expected, leave if leave.exists() else None)

    @property
    def name(self):
        return self.folder.name

    @property
    def is_team(self):
        return (self.folder / "team.csv").exists()

    @property
    def demand(self):
        return self.folder / "demand.csv"

    @property
    def shifts(self):
        return rosterkit.read_shifts(self.folder / "shifts.csv")

    @property
    def overnight(self):
        return any(shift.overnight for shift in self.shifts)

    @property
    def rules(self):
        """As options for any command that rosters or audits."""
        words = ["--shifts", self.folder / "shifts.csv", *self.options]
        if self.is_team:
            words += ["--team", self.folder / "team.csv"]
        return [*words, *(["--leave", self.leave] if self.leave else [])]

    def humane(self):
        """Under 11 hours' rest and six days in a row."""
        expected = self.expected.get("rest_11h_run_6", {})
        return replace(self, options=(*self.options, *HUMANE), expected=expected)

    def solved(self, result):
        """With a result that other solvers must not contradict, as they must not expected.json."""
        if not result.sound:
            return self
        found = {
            "best_known": result.claim["headcount"],
            "proven_bound": result.claim["lower_bound"],
        }
        return replace(self, expected={**found, **self.expected})

    def command(self, name):
        return [*ROSTERKIT, name, self.demand, *self.rules]

    def staff(self):
        options = shlex.split(self.expected["staff_options"])
        return [*ROSTERKIT, "staff", self.folder / "calls.csv", *options]


def cases_under(folder):
    return [Case.at(path.parent) for path in sorted(folder.resolve().rglob("demand.csv"))]


def roster_fault(case, path, claim):
    """What is wrong with a roster or with what its solver says of it, if anything.

    A team may leave demand uncovered: see `share_short`.
    """
    checked = run(
        [*ROSTERKIT, "check", path, "--demand", case.demand, *case.rules],
        path.with_suffix(".audit"),
    )
    if (plan := checked.json()) is None:
        return f"check failed, {checked.failure}"
    broken = {violation["rule"] for violation in plan["audit"]["violations"]}
    short = case.is_team or case.may_be_short
    if short:
        broken.discard("coverage")
    if broken:
        return f"breaks {', '.join(sorted(broken))}"
    if short:
        return None
    agents = len(rosterkit.read_roster(path, shifts=case.shifts).agents)
    if agents != claim["headcount"]:
        return f"has {agents:,} agents, not {claim['headcount']:,}"
    if agents < case.expected.get("proven_bound", 0):
        return f"is below the known bound of {case.expected['proven_bound']:,}"
    best = min(agents, case.expected.get("best_known", agents))
    if (agents if claim["status"] == "optimal" else claim["lower_bound"]) > best:
        return f"claims a bound above a known roster of {best:,}"
    return None


def share_short(case, path):
    """Of the required agent-minutes, counted afresh from the roster."""
    demand = rosterkit.read_demand(case.demand)
    roster = rosterkit.read_roster(path, shifts=case.shifts)
    roster = roster.over(roster.period.spanning(demand.span()))
    minutes = demand.starts[:, None] - roster.period.start + np.arange(demand.interval)
    short = np.maximum(demand.required[:, None] - on_duty(roster)[minutes], 0)
    return short.sum() / (demand.required.sum() * demand.interval)
