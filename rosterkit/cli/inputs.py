"""FILE or standard input, with the shared options, as a plan."""

import os
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import cached_property, partial
from typing import Any, Literal, TypeVar, cast

from rosterkit.cli import mismatches
from rosterkit.cli.dates import DateOptions
from rosterkit.commands.revise import revise
from rosterkit.formats import read
from rosterkit.formats.errors import AdvisedError
from rosterkit.formats.holiday_codes import holidays_of, is_code
from rosterkit.formats.options import ReadOptions, position
from rosterkit.formats.paths import source_at
from rosterkit.formats.rules_file import RULE_PARSERS, read_rules, rule_text
from rosterkit.formats.source import Source, located, read_source
from rosterkit.formats.tables.queues import Choice, chosen_demand
from rosterkit.formats.tables.shift_demand import ShiftList
from rosterkit.model.demand import AnyDemand, Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.holidays import Holidays
from rosterkit.model.notes import Note
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan, default_period
from rosterkit.model.presets import PRESETS
from rosterkit.model.queues import Queue
from rosterkit.model.roster import Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift

T = TypeVar("T")
NONE = "none"


class Inputs:
    """The command line wins over a rules file, which wins over the plan."""

    def __init__(self, given: Mapping[str, Any], note: Note, arguments: Sequence[str]) -> None:
        self._given = given
        self._arguments = arguments
        self._note = note
        self._standard_input_read = False
        self._opened: dict[str, Source] = {}
        """Files that were looked at before their turn. A pipe can be read only once."""
        self._has_skills = False
        self._demand_dates: Period | None = None
        self.dates = DateOptions(given["first"], given["last"], given["weeks"], given["month"])
        self._rule_changes = {**self._rules_from_file(), **self._rules_from_options()}
        Rules(**self._rule_changes)  # Refuse a bad value now, not after waiting on a pipe.

    def plan(self, table: Literal["demand", "roster"], kept: str | None = None) -> Plan:
        """The plan to work on. `table` is what it must hold, and what FILE is if it is no plan."""
        before = self._with_skills_of(self._upstream or Plan(), kept or self._given.get("demand"))
        changes: dict[str, Any] = {
            "rules": replace(before.rules, **self._rule_changes),
            "timezone": self.timezone,
            "routing": self._given.get("routing") or before.routing,
        }

        def read_shifts(source: Source, options: ReadOptions, note: Note) -> tuple[Shift, ...]:
            demand = changes.get("demand", before.demand)
            interval = demand.interval if isinstance(demand, Demand) else None
            return read.read_shifts(source, replace(options, interval=interval), note)

        def read_roster(source: Source, options: ReadOptions, note: Note) -> Roster:
            shifts = changes.get("shifts", before.shifts)
            return read.read_roster(source, options, note, shifts=shifts)

        def read_previous(source: Source, options: ReadOptions, note: Note) -> Roster:
            roster = read_roster(source, options, note)
            contracts = changes.get("contracts", before.contracts)
            if contracts and self.chooses_mix:
                from rosterkit.commands.team import carried_team

                signed = read.read_signed(source, options)
                changes["team"] = carried_team(before.team, roster, signed, contracts, note)
            return roster

        def listed() -> tuple[Shift, ...] | None:
            read_section("shifts")
            return cast("tuple[Shift, ...] | None", changes.get("shifts", before.shifts))

        def read_section(section: str) -> None:
            if section in changes:
                return
            if section == table and self._upstream is None:
                changes[section] = self.main_table(readers[section])
            elif (name := self._given.get(section)) is not None:
                found = self.side_table(name, readers[section])
                changes[section] = found or getattr(Plan(), section)

        # In this order, since shifts step by the demand's interval and rosters name shifts.
        readers: dict[str, Callable[..., Any]] = {
            "demand": partial(self._read_demand, listed=listed),
            "shifts": read_shifts,
            "roster": read_roster,
            "previous": read_previous,
            "team": read.read_team,
            "leave": read.read_leave,
            "requests": read.read_requests,
            "contracts": read.read_contracts,
        }
        # Skills say how to read the demand.
        for section in ("team", "contracts"):
            read_section(section)
            people = changes.get(section, getattr(before, section)) or ()
            self._has_skills |= any(each.skills for each in people)
        for section in readers:
            read_section(section)
        if "demand" not in changes and before.demand is not None:
            with located(self._source.name):
                changes["demand"] = chosen_demand(before.demand, self._given["queue"])
        if self.queues and changes.get("demand") is not None:
            from rosterkit.commands.queues import with_deadlines

            changes["demand"] = with_deadlines(
                changes["demand"], self.queues, self.queue, self._note
            )
        plan = revise(before, **changes)
        if self._demand_dates and plan.roster and plan.period is None:
            if not self.dates.given:
                mismatches.require_same_season(plan)
            plan = replace(plan, period=plan.roster.period.spanning(self._demand_dates))
        if getattr(plan, table) is None:
            maker = "staff" if table == "demand" else "exact, heuristic or assign"
            raise InputError(f"{self._source.name} is a plan with no {table}: run {maker} first")
        if table == "roster" and plan.period is None and not self.dates.given:
            mismatches.require_same_season(plan)
        plan = self._dated(plan, plan.roster if table == "roster" else None)
        plan = self.with_holidays(plan)
        mismatches.note_idle_options(plan, self._given, self._note)
        mismatches.note_idle_skills(plan, self._given, self._note)
        if "team" in self._given:
            mismatches.match_contracts(plan, self._given, self._note)
        if table == "demand" and before.solution and not plan.solution:
            # A roster made for another problem must not pass for the answer to this one.
            plan = replace(plan, roster=None)
        return plan

    def _with_skills_of(self, plan: Plan, name: str | None) -> Plan:
        """A further plan's queues mean little without its routing and its people's skills."""
        if name in (None, NONE):
            return plan
        source = self._opened[name] = self._open(name)
        if not read.is_plan(source):
            return plan
        other, taken = read.read_plan(source), dict[str, Any]()
        if not (isinstance(other.demand, Demand) and other.demand.queues):
            return plan
        if other.routing == "shared" and not (self._given["routing"] or plan.routing == "shared"):
            taken["routing"] = other.routing
        if any(m.skills for m in other.members) and not (plan.team or self._given["team"]):
            taken |= {"team": other.team, "contracts": plan.contracts or other.contracts}
        for key, what in (("routing", "shared routing"), ("team", "the team and its skills")):
            if key in taken:
                self._note(f"Taking {what} from {source.name}. For another, give --{key}.")
        return revise(plan, **taken)

    def _read_demand(
        self, source: Source, options: ReadOptions, note: Note, listed: ShiftList
    ) -> AnyDemand:
        """A plan's rows before its period are kept, for the deferred work that they hand on."""
        if not read.is_plan(source):
            return read.read_demand(source, options, note, listed=listed, queues=self.queues)
        plan = read.read_plan(source)
        parts = plan.demand.parts.values() if isinstance(plan.demand, Demand) else ()
        if deferred := any(part.work is not None for part in parts):
            self._demand_dates = plan.dates
        return read.demand_in(plan, source, options, earlier=deferred)

    @cached_property
    def queues(self) -> tuple[Queue, ...]:
        """The table of --queues. `commands.queues.matched` pairs its rows with the input's."""
        name = self._given.get("queues")
        return (name and self.side_table(name, read.read_queues)) or ()

    @property
    def queue(self) -> Choice:
        """What --queue says, or else what --queues and any skills read so far imply."""
        implied = self._has_skills or self._given.get("queues") not in (None, NONE)
        return self._given["queue"] or ("each" if implied else None)

    def calls(self, interval: int | None = None) -> tuple[Calls | Plan, Period | None]:
        """What `staff` works on, in rows of `interval` minutes, and the period asked for."""
        if self._upstream is not None:
            if self._upstream.demand is None and self._upstream.forecast is None:
                raise InputError(
                    f"{self._source.name} is a plan with no calls: give a table of them"
                )
            plan = self._dated(revise(self._upstream, timezone=self.timezone), None)
            return plan, plan.period
        calls = self.main_table(
            lambda source, options, note: read.read_calls(
                source, replace(options, interval=interval), note
            )
        )
        if not self.dates.given:
            return calls, None
        period = self.dates.period(default_period(calls, Rules()))
        mismatches.compare_dates(period, calls, self._note)
        return calls, period

    @cached_property
    def holidays(self) -> Holidays | str | None:
        """A table's, or a country's code. A file of the same name as a code comes first."""
        name: str | None = self._given["holidays"]
        if name is None or (is_code(name) and not os.path.isfile(name)):
            return name
        from rosterkit.formats.tables.forecasting import read_holidays

        return self.side_table(name, read_holidays)

    def with_holidays(self, plan: Plan) -> Plan:
        if self._given["holidays"] is None:
            return plan
        if isinstance(found := self.holidays, str):
            found = holidays_of(found, plan.dates)
        elif found and not (found := found.around(plan.dates)).names:
            self._note(f"No date in --holidays is near the period, {plan.dates}: check the years.")
        return revise(plan, holidays=found)

    def roster(self, name: str, plan: Plan) -> Roster | None:
        """A further roster that one of the command's own options names."""
        return self.side_table(name, partial(read.read_roster, shifts=plan.shifts))

    @property
    def chooses_mix(self) -> bool:
        """Whether the command takes contracts but no team, and so says who has which."""
        return "contracts" in self._given and "team" not in self._given

    def names_file(self, option: str) -> bool:
        return self._given[option] not in (None, NONE)

    def expect_no_file(self) -> None:
        """Leave standard input unread, as for a command that can do without FILE."""
        self._upstream = None

    @cached_property
    def _source(self) -> Source:
        return self._open("-" if self._given["file"] is None else self._given["file"])

    @cached_property
    def _upstream(self) -> Plan | None:
        return read.read_plan(self._source) if read.is_plan(self._source) else None

    @property
    def timezone(self) -> str | None:
        return self._given["timezone"] or (self._upstream.timezone if self._upstream else None)

    @property
    def reading(self) -> ReadOptions:
        given = self._given
        return ReadOptions(
            encoding=given["encoding"],
            sheet=given["sheet"],
            columns=dict(given["column"]),
            date_order=given["date_order"],
            timezone=self.timezone,
            queue=self.queue,
            codes=dict(given["code"]),
            range=given["range"],
            header=given["header"],
            first=self.dates.start,
        )

    @property
    def has_file(self) -> bool:
        return self._given["file"] is not None

    def main_table(self, reader: Callable[..., T]) -> T:
        """The table in FILE or on standard input."""
        with _whole_command(self._arguments):
            return reader(self._source, self.reading, self._note)

    def side_table(self, name: str, reader: Callable[..., T]) -> T | None:
        """A further table, which an option names."""
        if name == NONE:
            return None
        source, options = self._open(name), self.reading
        if self._has_main_table:
            # Where a table lies in FILE says nothing of where one lies in another file.
            columns = {role: c for role, c in options.columns.items() if position(c) is None}
            options = replace(options, range=None, header=None, columns=columns)
        with _whole_command(["rosterkit", "read", name, "-o", "clean.csv"], "Clean it first with"):
            return reader(source, options, self._note)

    @property
    def _has_main_table(self) -> bool:
        """Without waiting on a standard input that the command may never read."""
        return "_source" not in vars(self) or self._upstream is None

    def _open(self, name: str) -> Source:
        if name in self._opened:
            return self._opened.pop(name)
        if name != "-":
            return source_at(name)
        if self._standard_input_read:
            raise InputError("only one input can be standard input: name a file for the other")
        self._standard_input_read = True
        source = read_source("standard input", sys.stdin.buffer) if sys.stdin else None
        if source is None or not source.data or source.data.isspace():
            raise InputError("standard input is empty: did an earlier command in the pipe fail?")
        return source

    def _rules_from_file(self) -> Mapping[str, Any]:
        name = self._given.get("rules")
        if name is None:
            return {}
        if name == NONE:
            return asdict(Rules())
        if name.lower() in PRESETS:
            return PRESETS[name.lower()]
        try:
            source = self._open(name)
        except InputError as error:
            raise InputError(
                f"{error}; --rules takes a TOML file or {', '.join(PRESETS)}"
            ) from None
        return read_rules(source)

    def _rules_from_options(self) -> dict[str, Any]:
        changes: dict[str, Any] = {}
        for option, parse in RULE_PARSERS.items():
            value = self._given.get(option.replace("-", "_"))
            if value in (None, ()):
                continue
            with located(f"--{option}"):
                changes |= parse(rule_text(option, value))
        return changes

    def _dated(self, plan: Plan, judged: Roster | None) -> Plan:
        if not self.dates.given:
            return plan
        period = self.dates.period(plan.dates)
        if judged is not None:
            mismatches.require_overlap(period, judged.period, "roster")
        elif plan.demand is not None:
            mismatches.compare_dates(period, plan.demand, self._note)
        # Naming the dates that a plan already has changes nothing that rests on them.
        return replace(plan, period=period) if period == plan.dates else revise(plan, period=period)


@contextmanager
def _whole_command(arguments: Sequence[str], lead: str = "Try") -> Iterator[None]:
    """Where an error advises options, give a command that can be pasted."""
    try:
        yield
    except AdvisedError as error:
        if not error.options:
            raise
        from subprocess import list2cmdline

        line = list2cmdline(arguments) if os.name == "nt" else shlex.join(arguments)
        raise InputError(f"{error.problem} {lead}: {line} {error.options}") from None
