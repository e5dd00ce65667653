"""Sets the local search up for a draft, and runs it a slice at a time."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.dealing import Dealing
from rosterkit.solve.search.local.costs import Comfort
from rosterkit.solve.search.local.moves import Pace, improve
from rosterkit.solve.search.local.neighbourhood import Freed
from rosterkit.solve.search.local.response import Scratch
from rosterkit.solve.search.local.state import COST, SEED, SHORT, Rows, Schedules, Terms, Work
from rosterkit.solve.search.objective import Objective


def ints(values: object) -> Ints:
    """A copy that compiled code can take."""
    return np.array(values, dtype=np.int32, order="C")


def _zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int32)


def priced_rows(objective: Objective, scale: float, **worths: Floats | Ints | float) -> Rows:
    """The keywords are fields of `Rows`. `scale` is what a unit of an `over_price` weighs."""
    need, problem, over = objective.need, objective.problem, objective.over_price
    given = {"ceiling": np.inf, "wished": 0.0, "price": 0.0, "crowding": scale * over, **worths}
    wish = ints(given.pop("wish", need))
    short = objective.short_price if objective.requests else problem.in_rows(problem.cover.minutes)
    given |= {"short_price": short * (objective.short_price > 0), "over_price": over}
    floats = {name: np.zeros(len(need)) + value for name, value in given.items()}
    cover, gaps, is_gap = _zeros(3, len(need))
    nobody = Dealing(
        len(need), _zeros(0, 0), _zeros(0, 0, 0), _zeros(0, 0, 0), _zeros(0), _zeros(0)
    )
    dealing = problem.layers.new_dealing() if problem.layers else nobody
    return Rows(
        ints(need), wish=wish, cover=cover, gaps=gaps, is_gap=is_gap, dealing=dealing, **floats
    )


def terms_of(workforce: Workforce, cost: Floats, emphasis: float, refusal: float) -> Terms:
    shifts = len(workforce.problem.shifts)
    return Terms(
        away=workforce.away,
        profile=workforce.profile,
        permitted=ints([np.resize(np.flatnonzero(row), shifts) for row in workforce.allowed]),
        requests=workforce.requests,
        totals=workforce.totals,
        cost=cost,
        published=Schedules(workforce.published.choice, workforce.published.placed),
        emphasis=emphasis,
        refusal=refusal,
        charged=int(workforce.charged),
    )


def no_comfort(problem: Problem) -> Comfort:
    weekend = -2 - np.arange(len(problem.days))
    for days in problem.weekends:
        weekend[days] = days.start
    return Comfort(
        counts=0,
        minor=1.0,
        uneven_refusals=0.0,
        length=len(problem.period),
        daily=np.zeros((0, 0)),
        taste=np.zeros((0, 0)),
        burdens=_zeros(0, 0),
        share=_zeros(0, 0),
        over_share=np.zeros(0),
        under_share=np.zeros(0),
        tally=_zeros(0),
        times=ints([(shift.start, shift.end) for shift in problem.shifts]),
        weekend=ints(weekend),
        week=ints([(week.start, week.stop) for week in problem.weeks for _ in week]),
    )


class LocalSearch:
    def __init__(
        self,
        workforce: Workforce,
        draft: Draft,
        rows: Rows,
        terms: Terms,
        comfort: Comfort,
        seed: int,
        prices: Floats | None = None,
        noise: float = tuned.NOISE,
    ) -> None:
        """The claims are added to `rows`. Given `prices`, by row, their aim follows the cover."""
        problem, shifts = workforce.problem, workforce.problem.footprints
        agents, days, breaks = draft.placed.shape
        rng = np.random.default_rng(seed)
        self.agents, self._problem, self._rng = agents, problem, rng
        self._prices = prices if problem.layers and problem.layers.claims else None
        self.slice = tuned.SLICE if self._prices is None else tuned.AIMING_SLICE
        self._rows, self._base = rows, rows.weight.copy()
        self._unclaimed, self._weight = (rows.need.copy(), rows.wish.copy()), self._base
        self._earlier: tuple[list[float], Draft] = [np.inf], draft
        """The best under the aims before this one, and its totals."""
        totals = workforce.totals.most.shape[1]
        self._work = work = Work(
            who=ints(draft.who),
            group=draft.groups(problem),
            now=Schedules(ints(draft.choice), ints(draft.placed)),
            state=_zeros(agents, days + 1),
            discomfort=np.zeros(agents),
            totals=np.zeros(3),
            best=Schedules(ints(draft.choice), ints(draft.placed)),
            best_totals=np.zeros(3),
            changed=_zeros(agents),
            is_changed=_zeros(agents),
            counters=np.zeros(4, dtype=np.int64),
        )
        work.state[:, 0], work.counters[SEED] = workforce.entry[draft.who], rng.integers(1, 1 << 62)
        scratch = Scratch(
            options=_zeros(days, tuned.MOST_SHIFTS),
            offered=_zeros(days),
            placed=_zeros(days, tuned.MOST_SHIFTS, breaks),
            worths=np.zeros(tuned.MOST_SHIFTS),
            noise=rng.uniform(-noise / 2, noise / 2, 4096),
            running=np.zeros(len(rows.need) + 1),
            least_loss=np.zeros(len(shifts.position)),
            best_position=_zeros(len(shifts.position)),
            burden_price=np.zeros(len(comfort.tally)),
            labels=_zeros(tuned.MOST_LABELS, 5),
            used=_zeros(tuned.MOST_LABELS, totals),
            room=_zeros(totals),
            spent=_zeros(totals),
            values=np.zeros(tuned.MOST_LABELS),
            label_of=_zeros(len(workforce.graph.opening)),
        )
        most = tuned.MOST_AGENTS
        first, last = shifts.first_stretch[:-1], shifts.first_stretch[1:] - 1
        freed = Freed(
            agents=_zeros(most),
            before=Schedules(_zeros(most, days), _zeros(most, days, breaks)),
            discomfort=np.zeros(most),
            part=ints([(part.start, part.stop) for part in problem.parts for _ in part]),
            similar=problem.similar,
            extent=ints(np.column_stack([shifts.stretch[first, 0], shifts.stretch[last, 1]])),
            latest=int(shifts.stretch.max()),
            able=_zeros(max(len(rows.dealing.skills), 1)),
        )
        self._improve = improve.given(
            workforce.graph, shifts, work, rows, terms, comfort, scratch, freed
        )
        self._start(draft)

    def _start(self, draft: Draft) -> None:
        """From this draft, which `work.now` holds."""
        problem, rows, work = self._problem, self._rows, self._work
        if self._prices is not None and problem.layers:
            draft, added = draft.aimed(problem, self._prices, self._rng), self.added_weight
            self._base = self._weight * problem.layers.margins(draft.aim)
            rows.weight[:] = self._base + added
        self._aim = draft.aim
        rows.need[:], rows.wish[:] = self._unclaimed + problem.claimed(draft.aim)
        rows.cover[:] = draft.cover(problem)
        if layers := problem.layers:
            dealt = layers.dealt(draft.supply(problem), rows.need, rows.spare, rows.dealing)
            layers.of(rows.cover)[:] = layers.of(dealt)
        lacks = rows.need - rows.cover
        short = lacks.clip(0) @ rows.short_price - lacks.clip(max=0) @ rows.over_price
        work.totals[:], work.best_totals[:] = (short, -1, 0), np.inf
        self._improve(Pace(0))

    @property
    def best(self) -> Draft:
        if self._earlier[0] < self._work.best_totals.tolist():
            return self._earlier[1]
        choice, placed = self._work.best
        return Draft(self._work.who, choice.copy(), placed.copy(), self._aim)

    @property
    def totals(self) -> Floats:
        """Those of `best`."""
        return np.array(min(self._earlier[0], self._work.best_totals.tolist()))

    @property
    def added_weight(self) -> Floats:
        """By row: a mark of where gaps have been hard to close."""
        return self._rows.weight - self._base

    def advance(self, pace: Pace, forgetting: float) -> None:
        self._improve(pace)
        self._rows.weight[:] = self._base + forgetting * self.added_weight
        if self._prices is not None:
            self._earlier = self.totals.tolist(), self.best
            self._start(Draft(self._work.who, *self._work.now, self._aim))


def run(
    walkers: Sequence[LocalSearch],
    pace: Pace,
    deadline: Deadline,
    forgetting: float = tuned.FORGETTING,
) -> LocalSearch:
    """The best of them at the end. They keep in step, so timing cannot decide which it is."""
    # An exchange takes a small part of the time of a reinsertion.
    size, best = int(walkers[0].slice / max(1 - pace.exchanges, 0.1)), walkers[0]
    with ThreadPoolExecutor() as threads:
        for done in range(0, pace.steps if best.agents else 0, size):
            short, cost = best.totals[[SHORT, COST]]
            if (short <= pace.enough_short and cost <= pace.enough_cost) or deadline.passed():
                break
            part = pace._replace(steps=min(pace.steps - done, size))
            others = [threads.submit(walker.advance, part, forgetting) for walker in walkers[1:]]
            walkers[0].advance(part, forgetting)
            for other in others:
                other.result()
            best = min(walkers, key=lambda walker: walker.totals.tolist())
    return best
