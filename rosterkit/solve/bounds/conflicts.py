"""The fewest terms to blame, when someone has no legal schedule or nobody may meet a need."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.demand import Demand
from rosterkit.model.errors import NoRosterError
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.rules import PERSONAL, RELAXABLE
from rosterkit.model.team import Contract, Leave, Member, Request
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.parameters import BLAMING_SECONDS
from rosterkit.solve.problem.enrolment import NoScheduleError, build_workforce
from rosterkit.solve.problem.posts import newcomers_on
from rosterkit.solve.problem.problem import Problem, compile_problem
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.hiring import hire

Term = str | Leave | Request
"""A string is a rule's id, or "shifts" for those that the person may work."""
_ANYONE = Member("anyone")
_RULE_OF = {"max-days": "S1", "weekends-off": "S2"}


def workforce_of(
    plan: Plan,
    problem: Problem,
    team: Sequence[Member],
    deadline: Deadline,
    kept: Roster | None = None,
    charged: bool = False,
    contracts: Sequence[Contract] = (),
) -> Workforce:
    """As `build_workforce`, but raises NoRosterError with the reason."""
    try:
        return build_workforce(plan, problem, team, deadline, kept, charged, contracts)
    except NoScheduleError as error:
        raise contradiction(plan, problem, error.member) from None


def contradiction(plan: Plan, problem: Problem, member: Member = _ANYONE) -> NoRosterError:
    blamed = _blame(plan, problem, member, lambda _: True)
    return NoRosterError(
        f"no roster exists: no schedule for {member.agent} can keep to {' and '.join(blamed)}. "
        f"Ease {'that' if len(blamed) == 1 else 'one of these'}"
    )


def reach_of(workforce: Workforce) -> Bools:
    """[post, day, slot]: whether a newcomer may be at work."""
    worked = workforce.usable.astype(np.float32) @ workforce.problem.cover.works > 0
    today, tomorrow = np.split(worked, 2, axis=2)
    return np.asarray(
        np.pad(today, ((0, 0), (0, 1), (0, 0))) | np.pad(tomorrow, ((0, 0), (1, 0), (0, 0)))
    )


def out_of_reach(workforce: Workforce) -> tuple[Bools, Bools]:
    """By [day, slot], the need that no newcomer may serve; and apart from it, the demand that is
    left to the previous roster's agents: the rest of their weekend, or of their last night."""
    problem = workforce.problem
    beyond = np.asarray(~reach_of(workforce).any(axis=0))
    theirs = np.zeros_like(beyond)
    if problem.days[0].whole and not problem.days[0].starts_weekend:
        days = problem.weekends[0]
        theirs[: days.stop + 1] = problem.left_to(beyond.astype(np.int64), days) > 0
    if problem.layers:
        last_night = problem.layers.given.any(axis=0).reshape(beyond.shape)
        theirs |= beyond & last_night & (problem.cover.need == 0)
    wanted = problem.by_slot((problem.need > 0) | problem.claimable) > 0
    return beyond & (problem.cover.need > 0) & ~theirs, theirs & wanted


def conflict(plan: Plan, problem: Problem, beyond: Bools) -> NoRosterError:
    """The error for the first of these slots, which some shift reaches but no legal schedule."""
    day, slot = np.argwhere(beyond)[0].tolist()

    def may_cover(workforce: Workforce) -> bool:
        own = workforce.problem
        wanted = np.zeros_like(own.cover.need)
        # Its breaks may have other places, and its days therefore other slots.
        here = np.searchsorted(own.cover.edges, problem.cover.edges[slot], side="right") - 1
        wanted[day, slot if own.cover.names else here] = 1
        rows = own.in_rows(wanted)
        return bool(hire(workforce, np.zeros(0, dtype=int), rows, 1).cover(own) @ rows)

    hires = newcomers_on(plan.contracts) or [_ANYONE]
    blamed = [_blame(plan, problem, member, may_cover) for member in hires]
    texts = [" and ".join(terms) for terms in blamed]
    under = "; ".join(f"{text} for {m.agent}" for m, text in zip(hires, texts, strict=True))
    under = under if len(set(texts)) > 1 else texts[0]
    remedy = "that rule" if len(set().union(*blamed)) == 1 else "one of these rules"
    when = f"{problem.period.first + timedelta(day):%A %Y-%m-%d}"
    return NoRosterError(
        f"no roster exists: under {under}, nobody may work any shift that covers "
        f"{problem.cover.slot_text(slot)} on {when}. Ease {remedy}, or change the shifts"
    )


def _blame(
    plan: Plan, problem: Problem, member: Member, serves: Callable[[Workforce], bool]
) -> list[str]:
    """In words: the fewest of their terms under which they have no schedule that `serves`."""
    rules, name = member.rules(plan.rules), member.agent
    off, window = rules.weekends_off
    terms: dict[Term, str] = {
        "S1": f"S1 (--max-days {rules.max_days})",
        "S2": f"S2 (--weekends-off {off}/{window})",
        "S3": "S3 (whole weekends)",
        "S4": "S4 (one shift a week)",
        **dict[Term, str](rules.limits.items()),
        "closed": "the closed days" * rules.has_closed_days,
        "shifts": f"their shifts ({', '.join(member.shifts)})" * bool(member.shifts),
    }
    personal = {option for option, field in PERSONAL.items() if field in member.limits}
    for option in personal | ({"max-days"} if rules.max_days < plan.rules.max_days else set()):
        if (term := _RULE_OF.get(option, option)) in terms:
            terms[term] += f" from the column {option.replace('-', '_')}"
    if member is not _ANYONE:
        terms |= {s: f"leave from {s.first} to {s.last}" for s in plan.leave if s.agent == name}
        musts = (r for r in plan.requests if r.agent == name and r.weight is None)
        terms |= {request: f"the request {request}" for request in musts}
    deadline, demand = Deadline.after(BLAMING_SECONDS), plan.demand
    if isinstance(demand, Demand):
        demand = Demand(demand.interval, demand.starts, demand.required)

    @cache
    def conflicts(kept: frozenset[Term]) -> bool:
        own = replace(
            rules.keeping(*(term for term in kept if isinstance(term, str))),
            max_days=rules.max_days if "S1" in kept else 7,
            relax=frozenset(RELAXABLE) - kept,
        )
        if "closed" not in kept:
            nothing: frozenset[int] = frozenset()
            own = replace(
                own, closed_weekdays=nothing, closed_dates=frozenset(), closed_holidays=False
            )
        alone = Member(name, shifts=member.shifts if "shifts" in kept else ())
        leave = tuple(term for term in kept if isinstance(term, Leave))
        requests = tuple(term for term in kept if isinstance(term, Request))
        eased = replace(plan, demand=demand, rules=own, team=None, leave=leave, requests=requests)
        deadline.check()
        try:
            compiled = compile_problem(eased, since=problem.counted.first)
            workforce = build_workforce(eased, compiled, [alone], Deadline.after())
        except NoScheduleError:
            return True
        return not serves(workforce)

    in_force = [term for term, text in terms.items() if text and term not in rules.relax]
    fewest = _fewest(in_force, conflicts)
    return [text for term, text in terms.items() if term in fewest]


def _fewest(terms: list[Term], conflicts: Callable[[frozenset[Term]], bool]) -> frozenset[Term]:
    """The smallest subset that conflicts, as they all do; or the smallest found in the time."""
    best = frozenset(terms)

    def shrink(kept: list[Term], doubtful: list[Term]) -> list[Term]:
        """Those of the doubtful that are needed, found by halves."""
        nonlocal best
        if conflicts(frozenset(kept)):
            best = min(best, frozenset(kept), key=len)
            return []
        if len(doubtful) <= 1:
            return doubtful
        first, second = doubtful[: len(doubtful) // 2], doubtful[len(doubtful) // 2 :]
        second = shrink(kept + first, second)
        return shrink(kept + second, first) + second

    # Any smaller conflict lacks some term of each one that has been found.
    to_try = [terms]
    with suppress(OutOfTimeError):
        for among in to_try:
            if len(best) > 1 and conflicts(frozenset(among)):
                found = shrink([], among)
                best = min(best, frozenset(found), key=len)
                without = ([term for term in among if term != left_out] for left_out in found)
                to_try += [rest for rest in without if rest not in to_try]
    return best
