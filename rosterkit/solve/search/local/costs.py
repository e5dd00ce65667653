"""What one agent's schedule costs, and how uncomfortable it is."""

from typing import NamedTuple

from rosterkit.model.clock import DAY
from rosterkit.model.roster import OFF
from rosterkit.model.rules import HUMANE_REST, HUMANE_RUN
from rosterkit.native.kernels import Float1, Float2, Int1, Int2
from rosterkit.solve.parameters import AT_SHARE, INTO_LEAVE, LONG_RUN, SPLIT_DAYS_OFF, TURNAROUND
from rosterkit.solve.problem.draft import UNPLACED
from rosterkit.solve.problem.published import UNPUBLISHED
from rosterkit.solve.search.local.state import Terms, Work

WEEKENDS = 0
"""The one burden that counts once for a whole weekend. The others count by the day."""


class Comfort(NamedTuple):
    counts: int
    """1 in the polish, and otherwise 0."""
    minor: float
    """A factor on the lesser aims, which makes them give way to requests."""
    uneven_refusals: float
    """The cost of each pair of one person's requests that are refused."""
    length: int
    """Of the period. The days after it are only shared out once they are in one."""
    daily: Float2
    """[day, shift], like `burdens`."""
    taste: Float2
    """[profile, shift]."""
    burdens: Int2
    """A bit for each thing that is to be shared evenly."""
    share: Int2
    """[agent, burden]: rounded down."""
    over_share: Float1
    under_share: Float1
    """By burden: the cost of each step beyond one above the share, and of each below it."""
    tally: Int1
    """By burden: that of the agent last counted."""
    times: Int2
    """[shift, 2]: its start and its end."""
    weekend: Int1
    """By day: the first day of its weekend."""
    week: Int2
    """[day, 2]: the first day of its week, and the first of the next."""


def cost_of(work: Work, terms: Terms, agent: int, first: int, stop: int) -> float:
    person, total = work.who[agent], 0.0
    for day in range(first, stop):
        shift, told = max(work.now.choice[agent, day], OFF), terms.published.choice[person, day]
        if shift > OFF:
            total += terms.cost[day, shift]
        if told != UNPUBLISHED:
            differs = shift != told
            for n in range(work.now.placed.shape[2]):
                at = terms.published.placed[person, day, n]
                differs |= at != UNPLACED and at != work.now.placed[agent, day, n]
            total += differs
    return total


def refused_in(work: Work, terms: Terms, agent: int, first: int, stop: int) -> float:
    """The weight of the requests."""
    requests, total = terms.requests, 0.0
    for day in range(first, stop if terms.refusal else first):
        total += requests.weight[requests.row[work.who[agent], day], work.now.choice[agent, day]]
    return total


def count_refusals(work: Work, terms: Terms, comfort: Comfort, agent: int) -> int:
    requests, count = terms.requests, 0
    for day in range(comfort.length if comfort.uneven_refusals else 0):
        count += requests.refused[requests.row[work.who[agent], day], work.now.choice[agent, day]]
    return count


def into_leave(terms: Terms, comfort: Comfort, person: int, day: int, shift: int) -> float:
    """The cost of a shift that runs on past midnight into a day of leave."""
    overnight = comfort.times[shift, 1] > DAY and day + 1 < terms.away.shape[1]
    return INTO_LEAVE if overnight and terms.away[person, day + 1] else 0.0


def turnaround(comfort: Comfort, yesterday: int, today: int) -> float:
    if yesterday <= OFF or today <= OFF:
        return 0.0
    rest = DAY + comfort.times[today, 0] - comfort.times[yesterday, 1]
    return TURNAROUND if rest < HUMANE_REST else 0.0


def unfairness(comfort: Comfort, agent: int, burden: int, tally: int) -> float:
    over = tally - comfort.share[agent, burden]
    if over <= 0:
        return float(comfort.under_share[burden] * over * (over - 1) / 2)
    return float(
        comfort.minor * AT_SHARE * over + comfort.over_share[burden] * over * (over - 1) / 2
    )


def count_burdens(work: Work, comfort: Comfort, agent: int) -> None:
    for burden in range(len(comfort.tally)):
        comfort.tally[burden] = 0
    counted = -1
    for day in range(comfort.length):
        if work.now.choice[agent, day] > OFF:
            bits = comfort.burdens[day, work.now.choice[agent, day]]
            if comfort.weekend[day] == counted:
                bits &= ~(1 << WEEKENDS)
            counted = comfort.weekend[day]
            for burden in range(len(comfort.tally)):
                comfort.tally[burden] += (bits >> burden) & 1


def discomfort_of(work: Work, terms: Terms, comfort: Comfort, agent: int) -> float:
    if not comfort.counts:
        return 0.0
    count_burdens(work, comfort, agent)
    person, refusals = work.who[agent], count_refusals(work, terms, comfort, agent)
    total = comfort.uneven_refusals * refusals * (refusals - 1) / 2
    for burden in range(len(comfort.tally)):
        total += unfairness(comfort, agent, burden, comfort.tally[burden])
    days, yesterday = work.now.choice.shape[1], OFF
    run = days_off = together = 0
    for day in range(days):
        shift = work.now.choice[agent, day]
        if shift > OFF:
            run += 1
            total += comfort.daily[day, shift] + comfort.taste[terms.profile[person], shift]
            total += into_leave(terms, comfort, person, day, shift)
            total += turnaround(comfort, yesterday, shift)
            total += comfort.minor * LONG_RUN * (run > HUMANE_RUN)
        else:
            run, days_off = 0, days_off + 1
            together |= day > 0 and yesterday <= OFF
            together |= day + 1 < days and work.now.choice[agent, day + 1] <= OFF
        if day + 1 == comfort.week[day, 1]:
            total += comfort.minor * SPLIT_DAYS_OFF * (days_off > 1 and not together)
            days_off = together = 0
        yesterday = shift
    return total
