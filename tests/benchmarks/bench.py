"""What the suites of one run share: its options, its problems and the faults found."""

import itertools
from dataclasses import dataclass, field
from pathlib import Path

from . import catalogue
from .cases import Case, roster_fault
from .measure import HERE, Run, repeated, run
from .nurses import Options
from .report import progress

GRACE = 60
"""Seconds beyond its limit after which a contender is killed: solvers can overrun."""


@dataclass(frozen=True)
class Result:
    """`claim` has the solver's headcount, lower_bound and status, and is None with no roster."""

    run: Run
    claim: dict | None = None
    fault: str | None = None
    roster: Path | None = None
    inner_seconds: float | None = None
    """Without start-up."""

    @property
    def sound(self):
        return self.claim is not None and not self.fault

    @property
    def proven(self):
        return self.sound and self.claim["status"] == "optimal"

    @property
    def status(self):
        if self.fault:
            return f"**{self.fault}**"
        if self.claim:
            return self.claim["status"]
        return f"no roster ({self.run.failure})" if self.run.status else "no roster"

    @property
    def cells(self):
        claim = self.claim or {}
        return {
            "Agents": claim.get("headcount"),
            "Bound": claim.get("lower_bound"),
            "Status": self.status,
        }


@dataclass
class Bench:
    scratch: Path
    seed: int = 0
    repeat: int = 3
    peer_limit: float = 45
    given: list[Case] | None = None
    nurses: Options = field(default_factory=Options)
    parts: tuple[str, ...] = ()
    """Of the suite queues. None means all."""
    faults: list[str] = field(default_factory=list)
    _numbers: itertools.count = field(default_factory=itertools.count)

    def file(self, suffix=".json"):
        return self.scratch / f"output-{next(self._numbers)}{suffix}"

    def generated(self, centre):
        return Case.at(catalogue.centre_folder(self.scratch, centre, self.seed))

    def cases(self, centres):
        """The cases given, else these."""
        if self.given is None:
            return [self.generated(centre) for centre in centres]
        return [case for case in self.given if not case.is_team]

    def teams(self):
        if self.given is not None:
            return [case for case in self.given if case.is_team]
        sizes = catalogue.TEAM_SIZES
        return [Case.at(catalogue.team_folder(self.scratch, size, self.seed)) for size in sizes]

    def succeeded(self, name, done):
        if done.status:
            self.faults.append(f"{name}: {done.failure}")
        return done.status == 0

    def solve(self, case, command, *options, repeat=1):
        """One of our commands, audited."""
        progress(f"{command} {case.name}")
        return self.judged(case, repeated([*case.command(command), *options], self.file(), repeat))

    def judged(self, case, done):
        plan = done.json()
        if plan is None:
            self.faults.append(f"{case.name}: {done.failure}")
            return Result(done)
        return self._audited(case, done, {**plan["solution"], **_bounds(plan)}, done.output)

    def contend(self, case, python, script, limit, *words):
        """A script in contenders/, audited. It writes a roster as CSV and prints its claim."""
        progress(f"{script} {case.name}, for up to {limit:.0f} s")
        roster = self.file(".csv")
        command = [python, "-P", HERE / "contenders" / script, case.folder, roster, limit, *words]
        done = run([*command, *case.options], self.file(), limit + GRACE)
        if done.status > 0:
            self.faults.append(f"{script} on {case.name}: {done.failure}")
        if done.status or not roster.exists():
            return Result(done)
        claim = done.json()
        return self._audited(case, done, claim, roster, claim["seconds"])

    def _audited(self, case, done, claim, roster, inner_seconds=None):
        if fault := roster_fault(case, roster, claim):
            self.faults.append(f"{case.name}: the roster of {claim['method']} {fault}")
        return Result(done, claim, fault, roster, inner_seconds)


def _bounds(plan):
    return {"m": plan["bound"]["m"]} if plan.get("bound") else {}
