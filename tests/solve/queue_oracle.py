"""Dealt cover, deadlines and spans on a tiny problem, as one integer programme over all schedules.

Each meaning is stated afresh, and nothing is taken from the solvers or the audit. The limits of
brute.py hold here too, and no row may pass midnight.

Agents' time is dealt in agent-minutes, over each part of a row in which the same shifts are at
work. That is a flow with whole supplies and needs, so it can always be laid out as whole agents in
each minute. For that, the work of a row must be a whole number of agent-minutes.
"""

from collections import Counter, defaultdict
from datetime import timedelta
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_array

from rosterkit.model.clock import DAY, date_of
from rosterkit.model.team import Member
from rosterkit.queueing.service import rostered_service
from tests.solve.brute import STEP, Brute, Pool, rows_of, undominated

RULES = ("coverage", "deadline", "service")


class Stretch(NamedTuple):
    """The judged minutes of a row in which the same shifts are at work."""

    row: int
    met_by: tuple[tuple[int, int], ...]
    """Days of the period, of which -1 is the previous roster's last, and shifts."""
    minutes: int


class Job(NamedTuple):
    """Deferred work that the period answers for, and the rows in which it may be done."""

    queue: str
    minutes: int
    rows: tuple[int, ...]


def stretches_of(plan):
    period, shifts, demand = plan.dates, plan.shifts, plan.demand
    dawn = min(min(s.start for s in shifts), max(s.end for s in shifts) - DAY)
    judged_from = 0 if plan.previous else max(dawn, 0)
    for row, start in enumerate(demand.starts.tolist()):
        if date_of(start) in period and not plan.rules.is_closed(date_of(start)):
            since = start - period.start
            steps = Counter(
                tuple(
                    (day, k)
                    for day in (moment // DAY - 1, moment // DAY)
                    for k, shift in enumerate(shifts)
                    if any(a <= moment - day * DAY < b for a, b in shift.work)
                )
                for moment in range(max(since, judged_from), since + demand.interval, STEP)
            )
            yield from (Stretch(row, met_by, n * STEP) for met_by, n in steps.items())


def is_open(plan, start):
    today, time = date_of(start), start % DAY
    return not plan.rules.is_closed(today) and any(
        shift.start < time + back * DAY + plan.demand.interval and time + back * DAY < shift.end
        for back in (0, 1)
        for shift in plan.shifts
        if not plan.rules.is_closed(today - timedelta(back))
    )


def jobs_of(plan, stretches):
    demand, judged = plan.demand, Counter()
    for stretch in stretches:
        judged[stretch.row] += stretch.minutes
    inside = demand.inside(plan.dates)
    opened = [row for row, start in enumerate(demand.starts.tolist()) if is_open(plan, start)]
    for name, queue in demand.parts.items():
        for row in np.flatnonzero(queue.work) if queue.work is not None else ():
            k, minutes = int(queue.goal.deadline // (60 * demand.interval)), queue.work[row]
            minutes *= demand.interval
            assert abs(minutes - round(minutes)) < 1e-9
            window = [later for later in opened if later > row][:k]
            own = tuple(later for later in window if inside[later])
            is_due = len(window) == k and inside[window[-1]]
            if is_due and all(judged[later] == demand.interval for later in own):
                yield Job(name, round(minutes), own)


def levels_of(queue):
    """By agents and row, up to the number past which more make no difference."""
    levels = []
    for agents in count():
        levels.append(rostered_service(queue, np.full(len(queue.starts), agents)).service_level)
        if levels[-1].min() > 1 - 1e-7:
            return np.array(levels)


def spans_of(plan, stretches):
    """The queue and the rows of each span that has calls."""
    for name, queue in plan.demand.parts.items():
        if queue.work is None and queue.goal and queue.goal.over != "interval":
            spans = defaultdict(list)
            for row in sorted({s.row for s in stretches if queue.calls.calls[s.row] > 0}):
                date = date_of(queue.starts[row])
                spans[date if queue.goal.over == "day" else plan.rules.week_of(date)].append(row)
            yield from ((name, rows) for rows in spans.values())


class Programme:
    """Variables are numbers, and a sum is {variable: coefficient}."""

    def __init__(self):
        self.most, self.whole, self.sums, self.limits = [], [], [], []

    def variable(self, most=np.inf, whole=False):
        self.most.append(most)
        self.whole.append(whole)
        return len(self.most) - 1

    def hold(self, terms, least=-np.inf, most=np.inf):
        self.sums.append(terms)
        self.limits.append((least, most))

    def least(self, terms):
        costs, matrix = np.zeros(len(self.most)), dok_array((len(self.sums), len(self.most)))
        costs[list(terms)] = list(terms.values())
        for row, each in enumerate(self.sums):
            for variable, coefficient in each.items():
                matrix[row, variable] = coefficient
        result = milp(
            costs,
            integrality=self.whole,
            bounds=Bounds(0, self.most),
            constraints=LinearConstraint(matrix.tocsr(), *zip(*self.limits, strict=True)),
            options={"mip_rel_gap": 0, "presolve": False},
        )
        assert result.status in (0, 2), result.message
        return None if result.status else round(result.fun, 2)


class QueueBrute(Brute):
    """A plan's optima. Each is None where there is no roster.

    A shortfall is the fewest further agent-minutes with which the `rules` asked for would hold.
    """

    def __init__(self, plan):
        super().__init__(plan)
        self.queues = plan.demand.parts
        self.stretches = list(stretches_of(plan))
        self.jobs = list(jobs_of(plan, self.stretches))
        self.spans = list(spans_of(plan, self.stretches))
        self.levels = {name: levels_of(self.queues[name]) for name in dict(self.spans)}

    def least(self, pools):
        """The cost of the people, with nothing short."""
        programme, costs, missing = self._programme(pools, RULES)
        programme.hold(missing, most=0)
        return programme.least(costs)

    def minutes_short(self, rows, people=None, rules=RULES):
        """Of one roster, as {agent: schedule}. The people are by default the plan's."""
        skills = {member.agent: member.skills for member in people or self.plan.members}
        pools = [Pool(np.array([row]), skills=skills.get(name, ())) for name, row in rows.items()]
        programme, _, missing = self._programme(pools, rules)
        return programme.least(missing)

    def least_minutes_short(self, rules=RULES, hires=None):
        """`hires` maps a queue to the most further full-timers who have that one skill."""
        new = [
            Pool(self.schedules(Member("newcomer")), 0, 0, most, (queue,) if queue else ())
            for queue, most in (hires or {}).items()
        ]
        team = [Pool(self.schedules(m), skills=m.skills) for m in self.plan.members]
        programme, _, missing = self._programme(team + new, rules)
        return programme.least(missing)

    def leanest(self):
        """The least minutes short, and with those the least minutes paid."""
        pools = [
            Pool(each, self.paid[each].sum(axis=1), skills=member.skills)
            for member in self.plan.members
            for each in [self.schedules(member)]
        ]
        programme, paid, missing = self._programme(pools, RULES)
        short = programme.least(missing)
        programme.hold(missing, most=short)
        return short, programme.least(paid)

    def _programme(self, pools, rules):
        """With the sums that are the people's cost and the agent-minutes missing."""
        programme = Programme()
        costs, present = self._roster(programme, pools)
        dealt = self._deal(programme, present)
        more = self._meet_targets(programme) if "service" in rules else {}
        missing = self._cover(programme, dealt, more)
        if "deadline" in rules:
            missing |= self._do_work(programme, dealt)
        return programme, costs, missing

    def _roster(self, programme, pools):
        """Its cost, and {(stretch, queues served): the variables that count who is there}."""
        plan, costs, present = self.plan, {}, defaultdict(list)
        patterns = list(dict.fromkeys(stretch.met_by for stretch in self.stretches))

        def attend(variable, at_work, member):
            for stretch in self.stretches:
                if at_work[patterns.index(stretch.met_by)]:
                    present[stretch, member.serves(self.queues)].append(variable)

        for pool in pools:
            cover = np.zeros((len(pool.schedules), len(patterns)), dtype=np.int8)
            for n, met_by in enumerate(patterns):
                cover[:, n] = sum(pool.schedules[:, day] == k for day, k in met_by if day >= 0)
            cost, heads = np.broadcast_to(pool.costs, len(cover)), {}
            for n in undominated(cover, cost):
                agents = programme.variable(whole=True)
                heads[agents], costs[agents] = 1, cost[n]
                attend(agents, cover[n], Member("anyone", skills=pool.skills))
            programme.hold(heads, pool.least, pool.most)
        team = {member.agent: member for member in plan.members}
        for agent, past in rows_of(plan.previous, plan.shifts).items() if plan.previous else ():
            at_work = [(-1, past[-1]) in met_by for met_by in patterns]
            attend(programme.variable(most=1), at_work, team.get(agent, Member(agent)))
        return costs, present

    def _deal(self, programme, present):
        """{(stretch, queue): the sum that is its agent-minutes}."""
        dealt = defaultdict(dict)
        for (stretch, served), agents in present.items():
            shares = {queue: programme.variable() for queue in served}
            supply = dict.fromkeys(agents, stretch.minutes)
            programme.hold(supply | dict.fromkeys(shares.values(), -1), least=0)
            for queue, share in shares.items():
                dealt[stretch, queue][share] = 1
        return dealt

    def _meet_targets(self, programme):
        """{(row, queue): a yes or no for each agent above `required`, to be there throughout}."""
        more = {}
        for name, rows in self.spans:
            queue, gains, level = self.queues[name], {}, 0
            # In thousandths, so that the solver's tolerance lets no near miss through.
            weights = 1000 * queue.calls.calls[rows] / queue.calls.calls[rows].sum()
            for row, weight in zip(rows, weights, strict=True):
                levels = self.levels[name][:, row]
                levels = levels[min(queue.required[row], len(levels) - 1) :]
                level += weight * levels[0]
                steps = weight * np.diff(levels[levels <= 1 - 1e-7], append=levels[-1])
                more[row, name] = [programme.variable(1, whole=True) for _ in steps]
                gains.update(zip(more[row, name], steps, strict=True))
                for earlier, later in pairwise(more[row, name]):
                    programme.hold({earlier: 1, later: -1}, least=0)
            programme.hold(gains, least=1000 * (queue.goal.target - 1e-9) - level)
        return more

    def _cover(self, programme, dealt, more):
        gaps = {}
        for stretch in self.stretches:
            for name, queue in self.queues.items():
                if queue.work is None:
                    gaps[gap := programme.variable()] = 1
                    above = dict.fromkeys(more.get((stretch.row, name), ()), -stretch.minutes)
                    required = stretch.minutes * queue.required[stretch.row]
                    programme.hold(dealt[stretch, name] | above | {gap: 1}, least=required)
        return gaps

    def _do_work(self, programme, dealt):
        late, spent = {}, defaultdict(dict)
        for job in self.jobs:
            late[undone := programme.variable()] = 1
            done = {row: programme.variable() for row in job.rows}
            programme.hold(dict.fromkeys([undone, *done.values()], 1), least=job.minutes)
            for row, minutes in done.items():
                spent[row, job.queue][minutes] = -1
        for (row, queue), terms in spent.items():
            for stretch in self.stretches:
                if stretch.row == row:
                    terms |= dealt[stretch, queue]
            programme.hold(terms, least=0)
        return late
