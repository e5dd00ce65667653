"""The last step: make a roster full, fair and kind, at no cost in what the search minimised."""

import itertools
import math
from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.rules import Rules
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.schedules.grouping import group_rows
from rosterkit.solve.search.local.costs import WEEKENDS, Comfort
from rosterkit.solve.search.local.inputs import ints, no_comfort, priced_rows, terms_of
from rosterkit.solve.search.local.moves import Pace
from rosterkit.solve.search.local.run import LocalSearch, run
from rosterkit.solve.search.local.sections import Section, halves, in_sections, is_crowd
from rosterkit.solve.search.local.state import COST, SHORT, Rows
from rosterkit.solve.search.objective import Objective

_WEEKEND_DAYS, _HOLIDAYS, _DAYS, _LATES, _NIGHTS = range(WEEKENDS + 1, WEEKENDS + 6)


def polish(
    workforce: Workforce,
    draft: Draft,
    objective: Objective,
    deadline: Deadline,
    evening: bool = True,
) -> Draft:
    """Where the objective's work costs nothing, everyone gets their full days.

    `evening` goes on while shares are uneven, which is wasted where the cover leaves no room.
    """
    problem, cost = workforce.problem, objective.cost
    deadline = deadline.sooner(problem.writing_seconds(draft.size)).at_least(tuned.GRACE_SECONDS)
    deadline.report("sharing out the work")
    burdens = _burdens(problem)
    comfort = _comfort(workforce, burdens, full=not cost.any())
    scale = tuned.FINEST_COST / objective.finest if objective.requests else 0.0
    heaviest = workforce.requests.weight.max()
    refusal = scale or (tuned.REFUSAL / heaviest if heaviest else 0.0)
    terms = terms_of(workforce, cost, tuned.DEAREST_DAY / max(cost.max(), 1), refusal)
    seeds = itertools.count()
    # S4 deals lates and nights by the week, so that they often cannot be even.
    can_be_even = (np.arange(len(burdens)) < _LATES) | ("S4" in problem.rules.relax)

    def after(aims: Comfort, pace: Pace, few: bool = False) -> Draft:
        """A `few` are those whose shares are uneven and partners for them, with all the steps."""
        if deadline.stopped and deadline.passed():
            return draft
        (shares, tally), seed = _shares(workforce, draft, burdens), next(seeds)
        parts = halves(problem, draft.size, seed)
        parts = [_least_even((tally - shares)[:, can_be_even], seed)] if few else parts

        def improved(section: Section) -> Draft:
            own = aims._replace(share=ints(shares[section.agents]), tally=aims.tally.copy())
            rows = _rows(objective, section, scale, comfort.minor)
            noise = tuned.POLISH_NOISE * comfort.minor
            local = LocalSearch(workforce, section.draft, rows, terms, own, seed, noise=noise)
            short, spent = local.totals[[SHORT, COST]]
            steps = pace.steps // max(len(parts), 1)
            limited = pace._replace(steps=steps, heavier=0, most_short=short, most_cost=spent)
            return run([local], limited, deadline).best

        return in_sections(problem, draft, parts, improved)

    sweep = (tuned.POLISH_STEPS + draft.size) * len(problem.weeks)
    steps = (tuned.POLISH_STEPS + min(draft.size, tuned.CROWD)) * len(problem.weeks)
    reinsert = Pace(steps, tuned.POLISH_SWEEP, exchanges=0, partners=tuned.POLISH_PARTNERS)
    # Reinsertions reach few of a crowd, which therefore gets fewer and longer passes.
    tolerances = tuned.POLISH_TOLERANCES[-math.ceil(len(tuned.POLISH_TOLERANCES) * steps / sweep) :]
    exchange = Pace(tuned.EXCHANGE_STEPS * (steps + sweep // (2 * len(tolerances))), exchanges=1)
    # Exchanges leave each day's shifts as they are, so these costs would hide who is worst off.
    exchanged = comfort._replace(daily=0 * comfort.daily, under_share=comfort.over_share)

    # Fill the days first, so that shares are taken of the work that there will be.
    fill = Pace(sweep, sweep=1, exchanges=0, partners=0, tolerance=0)
    draft = after(comfort._replace(burdens=0 * comfort.burdens), fill)
    for tolerance in tolerances:
        draft = after(comfort, reinsert._replace(tolerance=tolerance))
        draft = after(exchanged, exchange._replace(tolerance=tolerance))

    evened = comfort._replace(under_share=comfort.over_share * can_be_even)
    passes = min(tuned.EVENING_PASSES * evening, tuned.EVENING_STEPS // exchange.steps)
    if few := is_crowd(problem, draft.size):
        exchange = exchange._replace(steps=tuned.EXCHANGE_STEPS * steps)
    for _ in range(passes):
        share, tally = _shares(workforce, draft, burdens)
        if np.isin(tally - share, (0, 1))[:, can_be_even].all():
            break
        draft = after(evened, reinsert._replace(tolerance=tuned.OVER_SHARE), few)
        draft = after(exchanged, exchange._replace(tolerance=tuned.SPLIT_DAYS_OFF), few)
    return draft


def _least_even(over: Ints, seed: int) -> Ints:
    """From tallies less shares, by [agent, burden]: the uneven, and as many of each other sort."""
    order, sort = np.random.default_rng(seed).permutation(len(over)), group_rows(over)[1]
    uneven = ~np.isin(over, (0, 1)).all(axis=1)
    each = max(tuned.CROWD // (4 * (sort.max() + 1)), uneven.sum(), 1)
    return np.concatenate([order[sort[order] == n][:each] for n in range(sort.max() + 1)])


def _rows(objective: Objective, section: Section, scale: float, minor: float) -> Rows:
    """Shortfall is spread thinly, and spare agents go where cover is thinnest."""
    problem = objective.problem
    claimed = problem.claimed(section.draft.aim)
    need, wish = section.part_of(problem.need), section.part_of(problem.wish)
    hours = problem.in_rows(problem.cover.minutes) / 60
    thin = tuned.THIN_HOUR * hours / np.maximum(need + claimed, 1)
    short = scale * objective.short_price if objective.requests else tuned.SHORT_HOUR * hours
    return priced_rows(
        replace(objective, need=need),
        scale,
        weight=short + thin,
        deeper=2 * thin,
        wish=wish,
        wished=tuned.UNMET_WISH_HOUR * hours * minor,
        spare=hours * ((wish > 0) | problem.claimable) * minor,
        fading=tuned.SPARE_FADES / np.maximum(wish + claimed, 1),
    )


def _burdens(problem: Problem) -> Bools:
    """[burden, day, shift]."""
    days, shifts = problem.days, problem.shifts
    burdens = np.zeros((_NIGHTS + 1, len(days), len(shifts)), dtype=bool)
    burdens[WEEKENDS, [day.weekend_start is not None for day in days]] = True
    if not all(day.whole for day in days if day.weekend):
        burdens[_WEEKEND_DAYS, [day.weekend for day in days]] = True
    burdens[_HOLIDAYS, [day.date in problem.holidays for day in days]] = True
    burdens[_DAYS] = True
    burdens[_LATES, :, [shift.late for shift in shifts]] = True
    burdens[_NIGHTS, :, [shift.night for shift in shifts]] = True
    burdens[:, len(problem.period) :] = False
    return burdens


def _as_bits(burdens: Bools) -> Ints:
    """[day, shift]: a bit for each burden."""
    return ints(np.tensordot(1 << np.arange(len(burdens)), burdens, 1))


def _comfort(workforce: Workforce, burdens: Bools, full: bool) -> Comfort:
    problem = workforce.problem
    weights = workforce.requests.weight[workforce.requests.weight > 0]
    lightest = tuned.REFUSAL * weights.min() / weights.max() if len(weights) else 0.0
    minor = lightest * tuned.BELOW_REQUESTS or 1.0
    fill = -tuned.FULL_DAY * full * _days_to_fill(problem)
    daily = np.add.outer(
        np.where(problem.busy, fill, tuned.IDLE_DAY * minor)
        + [tuned.WEEKEND_DAY * minor * day.weekend for day in problem.days],
        [minor * (tuned.LATE * shift.late + tuned.NIGHT * shift.night) for shift in problem.shifts],
    )
    over_share = np.full(len(burdens), tuned.OVER_SHARE)
    if len(np.unique(workforce.kind)) == len(set(workforce.rules)) == 1:
        over_share[[_DAYS, _HOLIDAYS]] = tuned.DAY_OVER_SHARE
        weekends = _WEEKEND_DAYS if burdens[_WEEKEND_DAYS].any() else WEEKENDS
        over_share[weekends] = tuned.WEEKEND_OVER_SHARE
    return no_comfort(problem)._replace(
        counts=1,
        daily=daily,
        minor=minor,
        uneven_refusals=tuned.UNEVEN_REFUSALS * lightest,
        taste=-tuned.LIKED_DAY * (lightest or 1.0) * workforce.liked,
        burdens=_as_bits(burdens),
        over_share=over_share,
        # Or reinsertions would add lates and nights, only to make someone equal.
        under_share=over_share * (np.arange(len(burdens)) < _LATES),
        tally=ints(np.zeros(len(burdens))),
    )


def _days_to_fill(problem: Problem) -> Floats:
    """By day. A holiday is a day off: nobody is given a weekend only to make up for it."""
    busy, worth = problem.busy, np.ones(len(problem.days))
    for week in problem.weeks:
        weekend = [n for n in week if problem.days[n].weekend]
        to_fill = int(busy[weekend].sum())
        holidays = 7 - len(problem.rules.weekend) - (int(busy[week].sum()) - to_fill)
        worth[weekend] = max(to_fill - holidays, 0) / max(to_fill, 1)
    return worth


def _days_a_week(problem: Problem, rules: Rules) -> float:
    """That someone's limits leave them, on shifts of the mean length."""
    a_shift = max(float(np.mean([shift.paid_minutes for shift in problem.shifts])), 1)
    total = math.inf if rules.max_total_minutes is None else rules.max_total_minutes
    minutes = min(rules.max_week_minutes or math.inf, total * 7 / len(problem.counted))
    return min(rules.max_days, minutes / a_shift)


def _shares(workforce: Workforce, draft: Draft, burdens: Bools) -> tuple[Ints, Ints]:
    """By [agent, burden]: an even part for the days on which each could bear it, and their own."""
    problem, who = workforce.problem, draft.who
    here, allowed = 1.0 - workforce.away, workforce.allowed[workforce.profile]
    # Days without work come last.
    by_choice = np.pad(_as_bits(burdens), ((0, 0), (0, 2))).astype(np.uint8)
    bits = by_choice[np.arange(len(by_choice)), draft.choice]
    of_rules = {rules: _days_a_week(problem, rules) for rules in set(workforce.rules)}
    days_a_week = np.array([of_rules[rules] for rules in workforce.rules])
    shares, tallies = np.zeros((2, draft.size, len(burdens)), dtype=np.int64)
    for n, burden in enumerate(burdens):
        borne = bits & (1 << n) > 0
        tally = borne.sum(axis=1)
        if n == WEEKENDS:
            tally[:] = np.sum([borne[:, days].any(axis=1) for days in problem.weekends], axis=0)
        able = (here @ burden.any(axis=1)) * (allowed @ burden.any(axis=0))
        if n >= _DAYS:
            able *= days_a_week
        if n > _DAYS:
            able *= allowed @ ~burden.any(axis=0)  # Whoever has no other shift takes no part.
        shares[:, n], tallies[:, n], able = tally, tally, able[who]
        if (part := able > 0).any():
            shares[part, n] = able[part] * tally[part].sum() / able.sum() + 1e-9
    return shares, tallies
