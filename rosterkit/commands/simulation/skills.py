"""Plays several queues, or deferred work, through a roster whose agents have skills."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from rosterkit.audit.backlog import Work, deferred_work
from rosterkit.audit.coverage import cover_of
from rosterkit.audit.dealing import deal
from rosterkit.audit.run import roster_of
from rosterkit.commands.names import require_known_names
from rosterkit.commands.simulation.offers import Offer
from rosterkit.commands.simulation.pool import heads_of
from rosterkit.formats.text import quoted, some
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import SimulatedQueue
from rosterkit.model.roster import Roster
from rosterkit.queueing.centre import Centre
from rosterkit.queueing.report import Report, WorkReport
from rosterkit.queueing.routing import Queue, RoutingKernel, Staff, Traffic, replay
from rosterkit.queueing.search import least_agents
from rosterkit.queueing.service import to_roster
from rosterkit.queueing.tally import Tally
from rosterkit.queueing.times import arriving_work

MAX_RUN_CALLS = 25_000_000
"""A run's calls are all in memory, at about 50 bytes each."""
_GRAIN = 1 << 20


class SkillsPlayer:
    """The plan has the period and the routing to play, and `roster` is all who cover it."""

    weight = 1

    def __init__(
        self,
        plan: Plan,
        roster: Roster,
        offers: Mapping[str, Offer],
        judged: Bools,
        forecast_error: float,
        lognormal_aht: float | None,
        note: Note,
    ) -> None:
        parts = {name: _demand(offer, plan.routing == "dealt") for name, offer in offers.items()}
        plan = replace(plan, demand=parts.get("") or Demand.of_queues(parts))
        require_known_names(replace(plan, leave=(), requests=()))
        self._names, self._judged = list(offers), judged
        self._traffic = traffic_of(plan, roster, offers, forecast_error, lognormal_aht, note)
        self._staff = shared_staff(plan, roster, offers, note)
        _require_served(self._staff, offers)
        if plan.routing == "dealt":
            self._staff = _dealt_staff(plan, self._staff, self._traffic.origin)
        self.work = float(self._traffic.expected.sum() + self._staff.heads.size / 10)
        self._reports = [
            (Report if queue.is_live else WorkReport)(
                offer.calls.where(judged), offer.goal, plan.rules.week_of
            )
            for queue, offer in zip(self._traffic.queues, offers.values(), strict=True)
        ]
        RoutingKernel.load(note)

    def play(self, seed: np.random.SeedSequence, played: Callable[[int], None]) -> None:
        sample, rows = self._traffic.draw(seed), self._judged
        outcome = replay(sample, self._staff)
        for n, report in enumerate(self._reports):
            tally = Tally(*(sums[n, rows] for sums in outcome.tally))
            if isinstance(report, WorkReport):
                report.add_work(tally, sample.work[n, rows], outcome.backlog[n, rows])
            else:
                report.add(tally)
        played(len(outcome.ready))

    def sections(self) -> dict[str, SimulatedQueue]:
        """The formula is about a queue alone, so has nothing for one that shares agents."""
        traffic, staff, sections = self._traffic, self._staff, {}
        serves = staff.serving(len(self._names))
        live_skills = serves[[queue.is_live for queue in traffic.queues]].sum(axis=0)
        for n, (name, queue) in enumerate(zip(self._names, traffic.queues, strict=True)):
            heads = staff.heads[serves[n]].sum(axis=0)
            goal = replace(queue.goal, shrinkage=staff.shrinkage)
            alone = Centre(queue.calls.where(self._judged), goal, traffic.origin, heads, 0 * heads)
            is_alone = queue.is_live and (live_skills[serves[n]] == 1).all()
            section = self._reports[n].section(alone.agents, alone.predict() if is_alone else None)
            section["shrinkage"] = staff.shrinkage
            sections[name] = SimulatedQueue(queue=name) | section if name else section
        return sections


def _demand(offer: Offer, is_dealt: bool) -> Demand:
    """Agents are dealt by the demand that came with the calls, or else by that of `staff`."""
    calls, goal, staffed = offer.calls, offer.goal, offer.staffed
    none = np.zeros_like(calls.starts)
    if goal.deadline:
        work = arriving_work(calls, goal) if offer.work is None else offer.work
        return Demand(calls.interval, calls.starts, none, goal=goal, work=work)
    if staffed is not None and staffed.work is None:
        return staffed
    agents = np.maximum(least_agents(calls, goal), goal.min_agents) if is_dealt else none
    return Demand(calls.interval, calls.starts, to_roster(agents, goal.shrinkage), calls, goal)


def traffic_of(
    plan: Plan,
    roster: Roster,
    offers: Mapping[str, Offer],
    forecast_error: float,
    lognormal_aht: float | None,
    note: Note,
) -> Traffic:
    queues, workable = _queues(plan, roster, offers, note)
    traffic = Traffic(queues, roster.period.start, forecast_error, lognormal_aht, workable)
    if (calls := traffic.expected.sum()) > MAX_RUN_CALLS:
        raise InputError(
            f"a run would have about {calls / 1e6:,.0f} million calls, and several queues can "
            f"have {MAX_RUN_CALLS // 10**6} million: take a shorter period, as with --weeks 1"
        )
    return traffic


def _queues(
    plan: Plan, roster: Roster, offers: Mapping[str, Offer], note: Note
) -> tuple[list[Queue], Bools]:
    """And the rows in which mail may be done. Its deadlines are the audit's."""
    cover = cover_of(plan, roster)
    assert cover is not None and isinstance(plan.demand, Demand)
    inside, works = plan.demand.inside(plan.dates), deferred_work(plan, cover, _GRAIN)
    if any(work.unjudged.any() for work in works.values()):
        note(
            "Deferred work that may fall to the night shifts of the roster before was left out. "
            "Give that roster with --previous."
        )
    workable = inside.copy()
    for work in works.values():
        workable[inside] = work.open
    queues = [
        _mail(offer, works[n], int(inside.argmax())) if n in works else Queue(*offer[:2])
        for n, offer in enumerate(offers.values())
    ]
    return queues, workable


def _mail(offer: Offer, work: Work, first: int) -> Queue:
    """Less what is not this roster's to do. The period begins at the row `first`."""
    calls, goal, rows = offer.calls, offer.goal, len(offer.calls.starts)
    due, ours = np.full(rows, rows), np.zeros(rows, dtype=np.bool_)
    due[first + work.arrival] = np.where(work.due < len(work.open), first + work.due, rows)
    ours[first + work.arrival] = work.amount > 0
    if offer.work is None:
        return Queue(replace(calls, calls=calls.calls * ours), goal, due)
    planned = (offer.staffed and offer.staffed.goal) or goal
    seconds = 60 * calls.interval * (1 - planned.shrinkage) * (planned.max_occupancy or 1)
    return Queue(calls, goal, due, offer.work * seconds * ours)


def shared_staff(plan: Plan, roster: Roster, offers: Mapping[str, Offer], note: Note) -> Staff:
    """A group for each set of skills. Anyone who is not in the team has them all."""
    names = list(offers)
    able = {member.agent: member.serves(names) for member in plan.members}
    groups: dict[tuple[int, ...], list[int]] = {}
    for row, agent in enumerate(roster.agents):
        groups.setdefault(tuple(map(names.index, able.get(agent, names))), []).append(row)
    others = [agent for agent in roster_of(plan).agents if agent not in able]
    if len(names) > 1 and not plan.team:
        note("There is no team, so everyone has every skill: give their skills with --team.")
    elif len(names) > 1 and others:
        note(
            f"Every skill is given to {counted(len(others), 'agent')} not in the team: "
            f"{some(others)}."
        )
    shrinkages = {offer.goal.shrinkage for offer in offers.values()}
    if len(shrinkages) > 1:
        note(f"The queues differ in shrinkage: everyone has the most, {max(shrinkages):.0%}.")
    groups = dict(sorted(groups.items())) or {(): []}
    counts = [np.array(heads_of(_only(roster, rows)), np.int32) for rows in groups.values()]
    heads, joining = np.stack(counts, axis=1)
    return Staff(list(groups), heads, joining, shrinkage=max(shrinkages))


def _require_served(staff: Staff, offers: Mapping[str, Offer]) -> None:
    for n, (name, offer) in enumerate(offers.items()):
        has_any = offer.calls.calls.any() or (offer.work is not None and offer.work.any())
        if name and has_any and not any(n in skills for skills in staff.skills):
            raise InputError(
                f"nobody on the roster can serve the queue {quoted(name)}: add it to someone's "
                "skills, or leave its rows out of the input"
            )


def _only(roster: Roster, rows: list[int]) -> Roster:
    place = {row: n for n, row in enumerate(rows)}
    doubles = tuple((place[row], day, duty) for row, day, duty in roster.doubles if row in place)
    agents = tuple(roster.agents[row] for row in rows)
    return Roster(roster.period, agents, roster.duties, roster.grid[rows], doubles)


def _dealt_staff(plan: Plan, shared: Staff, origin: int) -> Staff:
    """A group for each queue. Between the demand's rows, agents stay where they were."""
    assert isinstance(plan.demand, Demand) and shared.joining is not None
    demand, dealt = plan.demand, deal(plan).agents
    starts = demand.starts[demand.inside(plan.dates)] - origin
    minutes = (starts[:, None] + np.arange(demand.interval)).ravel()
    latest = (np.searchsorted(minutes, np.arange(shared.heads.shape[1]), "right") - 1).clip(min=0)
    serves = shared.serving(len(demand.parts))
    on_queue: Ints = np.array([dealt[name].ravel()[latest] for name in demand.parts])
    heads = np.minimum(on_queue, serves @ shared.heads)
    joining = (serves & (serves.sum(axis=0) == 1)) @ shared.joining
    return replace(shared, skills=[(n,) for n in range(len(heads))], heads=heads, joining=joining)
