"""`compare`: what each rule costs in agents. The paper's table 9, for the user's own data."""

from dataclasses import replace

from rosterkit.commands.sharing import as_dealt
from rosterkit.commands.solving import note_unreachable, prepared, with_roster, without_contracts
from rosterkit.commands.staff import staff
from rosterkit.model.demand import Demand
from rosterkit.model.errors import NoRosterError
from rosterkit.model.goal import SPANS, Goal
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.model.results import ComparisonRow
from rosterkit.model.rules import RELAXABLE, Rules
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.search.fewest import Headcount


def compare(
    plan: Plan, *, time_limit: float = 60.0, note: Note = silent, progress: Note = silent
) -> Plan:
    """Set `comparison`. Each row is optimised and audited, with `time_limit` seconds of its own."""
    plan = as_dealt(prepared(plan, note), note)
    alike = without_contracts(plan, note)
    rows: list[ComparisonRow] = []
    variants = {text: replace(alike, rules=rules) for text, rules in _rule_sets(plan.rules).items()}
    for label, variant in (variants | _other_spans(alike)).items():
        deadline = Deadline.after(time_limit, lambda status: progress(f"{label}: {status}"))  # noqa: B023
        try:
            found = Headcount(variant, deadline)
        except NoRosterError as error:
            note(f"{label}: {error}.")
            rows.append(
                ComparisonRow(
                    rules=label, headcount=None, lower_bound=None, status="impossible", extra=None
                )
            )
            continue
        if not rows:
            note_unreachable(found.problem, note)
        with deadline.catching_interrupt():
            found.run(deadline)
        if deadline.stopped == "interrupt":
            raise KeyboardInterrupt
        solution = with_roster(variant, found, found.search.best, "exact", silent).solution
        assert solution is not None
        fewest = rows[0]["headcount"] if rows else solution["headcount"]
        rows.append(
            ComparisonRow(
                rules=label,
                headcount=solution["headcount"],
                lower_bound=solution["lower_bound"],
                status=solution["status"],
                extra=None if fewest is None else solution["headcount"] - fewest,
            )
        )
    return replace(plan, comparison=rows)


def _rule_sets(rules: Rules) -> dict[str, Rules]:
    """The paper's four, then each further rule on top of those in force, then all together."""
    basic, sets = rules.keeping(), {}
    for relax in (RELAXABLE, ("S4",), ("S2", "S3"), (), rules.relax):
        sets[_label(frozenset(relax))] = replace(basic, relax=frozenset(relax))
    for option, text in rules.limits.items():
        sets[f"{_label(rules.relax)} {text}"] = rules.keeping(option)
    sets[_whole_label(rules)] = rules
    return sets


def _other_spans(plan: Plan) -> dict[str, Plan]:
    """Under all the rules, with the targets of days or weeks held over each other span instead."""
    parts = plan.demand.parts.values() if isinstance(plan.demand, Demand) else ()
    own = {part.goal.over for part in parts if part.goal and part.work is None} - {"interval"}

    def held(over: str) -> Plan:
        def changed(goal: Goal) -> Goal:
            floor = None if over == "interval" else goal.floor
            return goal if goal.over == "interval" else replace(goal, over=over, floor=floor)

        return staff(plan, goal=changed)

    others = (over for over in SPANS if own - {over})
    return {f"{_whole_label(plan.rules)} --over {over}": held(over) for over in others}


def _whole_label(rules: Rules) -> str:
    return " ".join([_label(rules.relax), *rules.limits.values()])


def _label(relax: frozenset[str]) -> str:
    return "+".join(["S1", *(rule for rule in RELAXABLE if rule not in relax)])
