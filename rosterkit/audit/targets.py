"""The search for one dealing that meets every queue's targets, or for proof that none does.

Only dealings that leave the least cover short, and then the least work late, come into it.
"""

from collections.abc import Sequence

import numpy as np

from rosterkit.audit.backlog import NEGLIGIBLE, Backlog, worked_off
from rosterkit.audit.matching import Network
from rosterkit.audit.programme import Options, Programme, Progress
from rosterkit.audit.spans import TOLERANCE, Span, levels_at
from rosterkit.model.arrays import Bools, Floats, Ints

MOST_ROUNDS = 6
MOST_UNDECIDED = 2
"""Integer programmes that may reach their limit on nodes before no more are tried."""
MOST_OPTIONS = 128
"""A row with twice as many is tried in strides, and nothing is proven of it."""
FULL_SERVICE = 1 - 1e-6
LARGEST_PROGRAMME = 20_000
SMALL_PROGRAMME = 2_000
TINY_PROGRAMME = 400
ALL_PROGRAMMES = 100_000
"""In columns. Limits on size, unlike one on time, give the same verdict on every machine."""


class Search:
    """`wanted` is rows by queues, and `refuted` has each set of spans that cannot all be met.

    `blocks` are the days, or the weeks if any target is weekly. Those in which nothing is
    `missed` keep what they `have`.
    """

    def __init__(
        self,
        network: Network,
        spans: Sequence[Span],
        blocks: Sequence[range],
        have: Ints,
        missed: Sequence[Span],
    ):
        self.network, self.staffing, self.spans = network, network.staffing, spans
        self.wanted, self.missed = have, set(missed)
        self.refuted: list[tuple[Span, ...]] = []
        self.blocks, self.budget, self.undecided = blocks, ALL_PROGRAMMES, 0
        self.floors = network.agents(network.covered)
        short = (self.floors < self.staffing.need).any(axis=1, keepdims=True)
        self.certain_floors = self.floors * ~short
        """Where cover is short, another dealing may choose another queue to go without."""
        self.most = np.zeros_like(have)
        self.options: dict[int, Options] = {}

    def run(self) -> None:
        self._refute_alone()
        held, self.wanted = self.wanted, np.zeros_like(self.wanted)
        for span in self._within(range(len(held))):
            self.wanted[span.rows, span.queue] = held[span.rows, span.queue]
        self._tabulate(self._open())
        self._take(self._greedy())
        self._solve_blocks(relaxed=False, largest=LARGEST_PROGRAMME)
        self._solve_blocks(relaxed=True, largest=LARGEST_PROGRAMME)
        # Work carried overnight ties the days together, which only a small plan can afford.
        if self.network.works and self.staffing.need.size < SMALL_PROGRAMME:
            self.blocks = [range(len(self.wanted))]
            self._tabulate(self._open())
            self._solve_blocks(relaxed=True, largest=SMALL_PROGRAMME)

    def _within(self, rows: range) -> list[Span]:
        """The spans there, but for those that are refuted."""
        lost = {span for spans in self.refuted for span in spans}
        return [span for span in self.spans if int(span.rows[0]) in rows and span not in lost]

    def _open(self) -> list[Span]:
        """The spans of the blocks in which one is missed that may yet be met."""
        blocks = map(self._within, self.blocks)
        return [span for spans in blocks if not self.missed.isdisjoint(spans) for span in spans]

    def _rows(self, spans: Sequence[Span]) -> dict[int, Bools]:
        rows = {span.queue: np.zeros(len(self.wanted), dtype=bool) for span in spans}
        for span in spans:
            rows[span.queue][span.rows] = True
        return rows

    def _levels(self, spans: Sequence[Span], agents: Ints) -> dict[int, Floats]:
        queues = self.staffing.queues
        return {q: levels_at(queues[q], agents[:, q], at) for q, at in self._rows(spans).items()}

    def _refute_alone(self) -> None:
        """Some are missed even with everyone whom the other queues' floors leave free."""
        staffing, network = self.staffing, self.network
        self.most = staffing.fewest(staffing.skilled)
        spans = [span for span in self.spans if span in self.missed]
        for queue, rows in self._rows(spans).items():
            asked = np.zeros_like(self.floors)
            asked[:, queue] = staffing.skilled[:, queue] * rows[staffing.row]
            got = network.agents(network.raised(network.covered, asked))
            most = staffing.fewest(np.maximum(got, np.minimum(staffing.need, staffing.skilled)))
            self.most[rows, queue] = most[rows, queue]
        levels = self._levels(spans, self.most)
        self.refuted += [(span,) for span in spans if not span.is_met(levels[span.queue])]

    def _tabulate(self, spans: Sequence[Span]) -> None:
        least = self.staffing.fewest(self.certain_floors)
        spare = (self.staffing.heads.sum(axis=1) - self.certain_floors.sum(axis=1))[:, None]
        self.most = np.minimum(self.most, self.staffing.fewest(self.certain_floors + spare))
        for queue, rows in self._rows(spans).items():
            most, demand = self.most[:, queue], self.staffing.queues[queue]
            agents = [least[:, queue]]
            levels = [levels_at(demand, agents[0], rows)]
            stride = np.maximum(1, (most - agents[0]) // MOST_OPTIONS)
            while (rising := (agents[-1] < most) & (levels[-1] < FULL_SERVICE)).any():
                agents.append(np.minimum(agents[-1] + stride * rising, most))
                levels.append(np.fmax(levels[-1], levels_at(demand, agents[-1], rising)))
            self.options[queue] = Options(np.column_stack(agents), np.column_stack(levels))

    def _flow(self, *wishes: Ints) -> Ints:
        return self.network.granting(*map(self.staffing.spread, wishes))

    def _granted(self, flow: Ints, wanted: Ints) -> Ints:
        return np.minimum(wanted, self.staffing.fewest(self.network.agents(flow)))

    def _greedy(self) -> Ints:
        """Each span asks for the fewest agents that meet it, and then elsewhere for any refused."""
        spans, held, most = self._open(), self.wanted.copy(), self.most
        for queue, rows in self._rows(spans).items():
            held[rows, queue] = self.staffing.fewest(self.floors)[rows, queue]
        for _ in range(MOST_ROUNDS):
            asked = held.copy()
            for span in spans:
                at = span.rows, span.queue
                asked[at] = _cheapest(span, self.options[span.queue], held[at], most[at])
            if (asked == held).all():
                break
            held = self._granted(self._flow(held, asked), asked)
            most = np.where(held < asked, held, most)
        return held

    def _missed_with(self, wanted: Ints) -> set[Span]:
        changed = wanted != self.wanted
        spans = [span for span in self.spans if changed[span.rows, span.queue].any()]
        levels = self._levels(spans, wanted)
        return self.missed - set(spans) | {s for s in spans if not s.is_met(levels[s.queue])}

    def _take(self, trial: Ints) -> None:
        """Adopt it in the blocks where it meets more, if the matching bears that out."""
        missed, trial = self._missed_with(trial), trial.copy()
        for block in self.blocks:
            spans = self._within(block)
            if len(missed.intersection(spans)) >= len(self.missed.intersection(spans)):
                trial[block] = self.wanted[block]
        if (trial != self.wanted).any():
            trial = self._granted(self._flow(trial), trial)
            if len(missed := self._missed_with(trial)) < len(self.missed):
                self.wanted, self.missed = trial, missed

    def _solve_blocks(self, relaxed: bool, largest: int) -> None:
        """Relaxed, a programme can prove. If not, its solution leaves other blocks as they are."""
        network, staffing, trial = self.network, self.staffing, self.wanted.copy()
        floors = self.certain_floors if relaxed else self.floors
        alike = not network.works and np.array_equal(floors, self.certain_floors)
        links = np.bincount(staffing.row, (staffing.heads > 0) @ staffing.skills.sum(axis=1))
        small = [rows for rows in self.blocks if links[rows].sum() <= largest]
        if not (small and self._open()) or (alike and not relaxed):
            return
        shares = network.shares(self._flow(self.wanted))
        backlogs = worked_off(staffing, network.works, shares)
        late = any(backlog.late.any() for backlog in backlogs.values())
        fails = late or (self.floors < staffing.need).any()
        if relaxed and late:
            backlogs = {}  # Another dealing may choose other work to be late.
        for rows in small:
            spans, affordable = self._within(rows), min(largest, self.budget)
            if self.missed.isdisjoint(spans) or links[rows].sum() > affordable:
                continue
            progress = {q: _progress(each, rows, relaxed) for q, each in backlogs.items()}
            programme = Programme(staffing, rows, spans, self.options, floors, progress)
            if programme.size <= affordable:
                self.budget -= programme.size
                strides = [np.diff(self.options[span.queue].agents[span.rows]) for span in spans]
                provable = relaxed and all((stride <= 1).all() for stride in strides)
                # Branching is slow, and cannot change the verdict on a roster that fails anyway.
                settled = fails or self.refuted or self.undecided >= MOST_UNDECIDED
                refute_only = bool(settled) and programme.size > TINY_PROGRAMME
                solved = programme.solve(trial, refute_only) if relaxed or not refute_only else None
                self.undecided += solved is None and not refute_only
                if solved is False and provable:
                    self.refuted.append(tuple(spans))
        self._take(trial)


def _progress(backlog: Backlog, rows: range, relaxed: bool) -> Progress:
    """Unless relaxed, the rows begin and end with the backlogs that they have now."""
    work, done = backlog.work, np.append(0, backlog.done.cumsum())
    if backlog.late.any():
        return Progress(work.open, done, done)
    least = np.append(0, work.fallen_due(work.owed))
    most = np.append(0, np.maximum.accumulate(work.ready(work.owed) * work.open))
    if relaxed:
        return Progress(work.open, least - NEGLIGIBLE, most)
    most[rows.start], least[rows.stop] = done[rows.start], done[rows.stop]
    return Progress(work.open, np.minimum(least, most), most)


def _cheapest(span: Span, options: Options, held: Ints, most: Ints) -> Ints:
    """Few agents more that meet the target, or `held` if up to `most` cannot.

    At a price for an agent each row takes its best option, which may leap over poor ones.
    """
    agents, rows = options.agents[span.rows], np.arange(len(held))
    gains = options.levels[span.rows] * span.weights[:, None]
    now = ((agents <= held[:, None]).sum(axis=1) - 1).clip(min=0)
    allowed = (agents >= agents[rows, now, None]) & (agents <= np.maximum(most, held)[:, None])
    gains, target = np.where(allowed, gains, -np.inf), span.target - TOLERANCE
    enough, too_few = gains.argmax(axis=1), now
    if gains[rows, now].sum() >= target or gains[rows, enough].sum() < target:
        return held
    low, high = -20.0, 0.0
    for _ in range(12):
        picks = (gains - np.exp((low + high) / 2) * agents).argmax(axis=1)
        if gains[rows, picks].sum() >= target:
            low, enough = (low + high) / 2, picks
        else:
            high, too_few = (low + high) / 2, picks
    # Alike rows all leap at one price, and only some of them need to.
    leaps = gains[rows, enough] - gains[rows, too_few]
    needed = leaps.cumsum() - leaps < target - gains[rows, too_few].sum()
    return np.asarray(np.maximum(held, agents[rows, np.where(needed, enough, too_few)]))
