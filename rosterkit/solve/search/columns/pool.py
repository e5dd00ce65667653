"""The master problem of column generation, for some agents on some days.

Each agent is a mix of a few *columns*, which are legal schedules. The master is solved by the
method of multipliers, not the simplex method: a row's price is its multiplier plus a *stiffness*
times what it lacks, agents shift weight from their worst column to their best, and multipliers
follow the prices. A *pull* toward what each agent already works makes the mixes whole.
"""

from typing import NamedTuple

from rosterkit.model.roster import OFF
from rosterkit.native.kernels import Float1, Float2, Int1, Int2, Int3, RareKernel
from rosterkit.solve.parameters import POOL
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.problem.totals import Totals
from rosterkit.solve.schedules.constrained.best import IMPROVE, Scratch, best_days
from rosterkit.solve.schedules.graph import Graph, follow
from rosterkit.solve.schedules.pricing import Splits, best_breaks, price_day


class Team(NamedTuple):
    """The roster, and the terms of its people."""

    who: Int1
    choice: Int2
    placed: Int3
    state: Int2
    """[agent, midnight]."""
    away: Int2
    request_row: Int2
    choice_costs: Float2
    """As in `Workforce`, like the two before."""


class Rows(NamedTuple):
    need: Float1
    cover: Float1
    multiplier: Float1
    price: Float1
    floor: Float1
    ceiling: Float1
    """Of the price: what a spare agent and a missing one truly cost."""
    share: Float1
    """Of a shift, and so of the stiffness."""
    running: Float1
    """The running total of the prices."""
    change: Float1
    """All 0 between steps."""


class Pool(NamedTuple):
    """The freed agent in place n has the columns from n * POOL on, `size[n]` of them."""

    agents: Int1
    size: Int1
    noise_from: Int1
    noise: Float1
    """From 0 to 1. Each place has a stretch of it, by day and choice."""
    choice: Int2
    placed: Int3
    spans: Int3
    """[column, n, 2]: the rows that it covers, `span_count` stretches of them."""
    span_count: Int1
    weight: Float1
    cost: Float1
    overlap: Float2
    """[column, other of that agent]: the days on which they agree."""
    shares: Splits
    by_position: Float1


class Step(NamedTuple):
    first: int
    stop: int
    """The days that are free."""
    freed: int
    """How many agents are."""
    stiffness: float = 0.0
    pull: float = 0.0
    following: float = 0.0
    """The part of the way to its price that a multiplier goes in a pass."""
    noise: float = 0.0
    """The most that is added to a choice's cost, so that no two dives are alike."""


_SETTLING = 1e15
"""A stiffness at which the prices are the true costs."""


def _reprice(rows: Rows, row: int, stiffness: float, spare: float) -> None:
    lacks = rows.need[row] - rows.cover[row] - spare
    price = rows.multiplier[row] + stiffness * rows.share[row] * lacks
    rows.price[row] = min(max(price, rows.floor[row]), rows.ceiling[row])


def _total_prices(shifts: Footprints, rows: Rows, step: Step) -> None:
    total = rows.running[step.first * shifts.slots] = 0.0
    for row in range(max(step.first * shifts.slots, 0), (step.stop + 1) * shifts.slots):
        total += rows.price[row]
        rows.running[row + 1] = total


def _add(rows: Rows, pool: Pool, column: int, weight: float, stiffness: float) -> None:
    pool.weight[column] += weight
    for n in range(pool.span_count[column]):
        for row in range(max(pool.spans[column, n, 0], 0), pool.spans[column, n, 1]):
            rows.cover[row] += weight
            _reprice(rows, row, stiffness, 0.0)


def _describe(shifts: Footprints, team: Team, pool: Pool, step: Step, column: int) -> None:
    """Work out the rest of a column from its choices and breaks. It has no weight yet."""
    place, count, cost = column // POOL, 0, 0.0
    person, choices = team.who[pool.agents[place]], team.choice_costs.shape[1]
    for day in range(step.first, step.stop):
        shift, row = pool.choice[column, day], day * shifts.slots
        cost += team.choice_costs[team.request_row[person, day], shift]
        if shift <= OFF:
            continue
        cost += step.noise * pool.noise[pool.noise_from[place] + day * choices + shift]
        n, breaks = 0, shifts.first_break[shift + 1] - shifts.first_break[shift]
        for stretch in range(shifts.first_stretch[shift], shifts.first_stretch[shift + 1]):
            start, end = shifts.stretch[stretch, 0], shifts.stretch[stretch, 1]
            while n < breaks and shifts.position[pool.placed[column, day, n], 0] < end:
                at = pool.placed[column, day, n]
                pool.spans[column, count, 0] = row + start
                pool.spans[column, count, 1] = row + shifts.position[at, 0]
                n, start, count = n + 1, shifts.position[at, 1], count + 1
            pool.spans[column, count, 0], pool.spans[column, count, 1] = row + start, row + end
            count += 1
    pool.span_count[column], pool.cost[column], pool.weight[column] = count, cost, 0.0
    for other in range(place * POOL, place * POOL + pool.size[place]):
        agree = 0
        for day in range(max(step.first, 0), step.stop):
            agree += pool.choice[column, day] == pool.choice[other, day]
        pool.overlap[column, other % POOL] = pool.overlap[other, column % POOL] = agree


def _worth(rows: Rows, pool: Pool, column: int, pull: float) -> float:
    worth, first = -pool.cost[column], column // POOL * POOL
    for n in range(pool.span_count[column]):
        worth += rows.running[pool.spans[column, n, 1]] - rows.running[pool.spans[column, n, 0]]
    for n in range(pool.size[column // POOL] if pull else 0):
        worth += pull * pool.weight[first + n] * pool.overlap[column, n]
    return float(worth)


def _shift_weight(shifts: Footprints, rows: Rows, pool: Pool, step: Step, place: int) -> None:
    """From the agent's worst column in use to their best, as far as it pays."""
    if pool.size[place] < 2:
        return
    _total_prices(shifts, rows, step)
    best = worst = place * POOL
    most, least = -_SETTLING, _SETTLING
    for column in range(place * POOL, place * POOL + pool.size[place]):
        worth = _worth(rows, pool, column, step.pull)
        if worth > most:
            best, most = column, worth
        if worth < least and pool.weight[column] > 0:
            worst, least = column, worth
    if most - least <= 1e-7 * step.stiffness:
        return
    for column, sign in ((best, 1.0), (worst, -1.0)):
        for n in range(pool.span_count[column]):
            for row in range(max(pool.spans[column, n, 0], 0), pool.spans[column, n, 1]):
                rows.change[row] += sign
    curvature = 1e-9
    for column in (best, worst):
        for n in range(pool.span_count[column]):
            for row in range(max(pool.spans[column, n, 0], 0), pool.spans[column, n, 1]):
                curvature += rows.share[row] * abs(rows.change[row])
                rows.change[row] = 0.0
    weight = min(pool.weight[worst], (most - least) / (step.stiffness * curvature))
    _add(rows, pool, best, weight, step.stiffness)
    _add(rows, pool, worst, -weight, step.stiffness)


def _free_column(rows: Rows, pool: Pool, step: Step, place: int) -> int:
    """A new one, or the worst that is not in use, or else the lightest."""
    first = place * POOL
    if pool.size[place] < POOL:
        pool.size[place] += 1
        return int(first + pool.size[place] - 1)
    chosen, heaviest, least = first, first, _SETTLING
    for column in range(first, first + POOL):
        worth = _worth(rows, pool, column, step.pull) if not pool.weight[column] else _SETTLING
        if worth < least or pool.weight[column] < pool.weight[chosen]:
            chosen, least = column, worth
        heaviest = column if pool.weight[column] > pool.weight[heaviest] else heaviest
    heaviest = heaviest if heaviest != chosen else first + (chosen + 1) % POOL
    _add(rows, pool, heaviest, pool.weight[chosen], step.stiffness)
    _add(rows, pool, chosen, -pool.weight[chosen], step.stiffness)
    return chosen


def _copy(team: Team, pool: Pool, step: Step, column: int, to_roster: bool) -> None:
    agent = pool.agents[column // POOL]
    choice, placed = pool.choice[column], pool.placed[column]
    own, breaks = team.choice[agent], team.placed[agent]
    if to_roster:
        choice, placed, own, breaks = own, breaks, choice, placed
    for day in range(step.first, step.stop):
        choice[day] = own[day]
        for n in range(placed.shape[1]):
            placed[day, n] = breaks[day, n]


@RareKernel
def open_pool(graph: Graph, shifts: Footprints, team: Team, pool: Pool, step: Step) -> None:
    """Each freed agent is wholly their own days."""
    for place in range(step.freed):
        agent, pool.size[place] = pool.agents[place], 1
        for day in range(team.choice.shape[1]):
            state = follow(graph, team.state[agent, day], day, team.choice[agent, day])
            team.state[agent, day + 1] = state
        _copy(team, pool, step, place * POOL, False)
        _describe(shifts, team, pool, step, place * POOL)
        pool.weight[place * POOL] = 1.0


@RareKernel
def balance(shifts: Footprints, rows: Rows, pool: Pool, step: Step, passes: int) -> None:
    """Go on solving the master over the columns that there are."""
    own = range(max(step.first * shifts.slots, 0), (step.stop + 1) * shifts.slots)
    for row in own:
        _reprice(rows, row, step.stiffness, 0.0)
    for _ in range(passes):
        for place in range(step.freed):
            _shift_weight(shifts, rows, pool, step, place)
        for row in own:
            rows.multiplier[row] += step.following * (rows.price[row] - rows.multiplier[row])
            _reprice(rows, row, step.stiffness, 0.0)


@RareKernel
def round_pool(team: Team, rows: Rows, pool: Pool, step: Step) -> None:
    """Each freed agent takes their heaviest column into the roster."""
    for place in range(step.freed):
        best = place * POOL
        for column in range(place * POOL, place * POOL + pool.size[place]):
            best = column if pool.weight[column] > pool.weight[best] else best
        for column in range(place * POOL, place * POOL + pool.size[place]):
            _add(rows, pool, column, (column == best) - pool.weight[column], 0.0)
        _copy(team, pool, step, best, True)


@RareKernel
def price_in(
    graph: Graph,
    shifts: Footprints,
    totals: Totals,
    team: Team,
    rows: Rows,
    pool: Pool,
    scratch: Scratch,
    step: Step,
    places: Int1,
) -> None:
    """Give each of these agents their best column at the present prices.

    With no stiffness, the pool must be newly opened. They then take their best at the true costs.
    """
    worth, found = scratch.table.worth, scratch.found
    for place in places:
        agent, column = pool.agents[place], place * POOL
        person, line = team.who[agent], team.choice[agent]
        if not step.stiffness:
            _add(rows, pool, column, -1.0, 0.0)
            for row in range(step.first * shifts.slots, (step.stop + 1) * shifts.slots):
                _reprice(rows, row, _SETTLING, 0.5)
        _total_prices(shifts, rows, step)
        for day in range(step.first, step.stop):
            price_day(shifts, pool.shares, pool.by_position, worth, rows.running, 0.0, day)
            costs = team.choice_costs[team.request_row[person, day]]
            noise = pool.noise[pool.noise_from[place] + day * len(costs) :]
            for shift in range(len(costs) - 2):
                worth[day, shift] -= costs[shift] + step.noise * noise[shift]
            for rest in range(len(costs) - 2, len(costs)):
                worth[day, rest] = -costs[rest]
            for other in range(column, column + pool.size[place] * (step.pull > 0)):
                worth[day, pool.choice[other, day]] += step.pull * pool.weight[other]
        away, states = team.away[person], team.state[agent]
        best_days(
            graph, totals, scratch, person, away, line, states, step.first, step.stop, IMPROVE
        )

        if step.stiffness:
            column = _free_column(rows, pool, step, place)
        for day in range(step.first, step.stop):
            pool.choice[column, day] = found[day]
            best_breaks(shifts, pool.shares, day, found[day], pool.placed[column, day])
        _describe(shifts, team, pool, step, column)
        if not step.stiffness:
            _add(rows, pool, column, 1.0, 0.0)
            _copy(team, pool, step, column, True)
            continue
        # One that the agent has already is dropped again, if it was added at the end.
        for other in range(place * POOL, column if column % POOL == pool.size[place] - 1 else 0):
            if pool.overlap[column, other % POOL] == step.stop - step.first and _worth(
                rows, pool, other, 0.0
            ) >= _worth(rows, pool, column, 0.0):
                pool.size[place] -= 1
                break
        _shift_weight(shifts, rows, pool, step, place)
