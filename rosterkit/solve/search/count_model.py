"""An objective as one integer programme, which counts agents instead of naming them.

Over all the days it is exact. Over fewer it is a bound, since the other days' demand is left out
and its agents may arrive in any state. Totals hold only on average over those who are counted
together, so people who have any must be kept *apart* for it to be exact.
"""

from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve.backends.program import ABSENT, Builder, Program
from rosterkit.solve.problem.draft import Draft, idle_draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.model import add_layers, with_aim
from rosterkit.solve.schedules.cover_model import CoverModel, add_cover, add_need, entries_a_day
from rosterkit.solve.schedules.flow import Flow, add_flow, nodes_in
from rosterkit.solve.search.objective import Objective

_ENTRIES_A_NODE = 3


@dataclass(frozen=True, eq=False)
class CountModel:
    workforce: Workforce
    program: Program
    rows: Ints
    """As from `add_need`."""
    covers: dict[int, CoverModel]
    """By group."""
    aims: list[Ints | None]
    """By claim, as from its `add_to`."""
    flows: list[tuple[Flow, Ints, Ints]]
    """Each with its people, and the variables that count how many of each it has."""
    newcomers_allowed: Ints
    """As from `add_posts`."""

    def prices(self, duals: Floats) -> Floats:
        """By row of the demand."""
        return np.where(self.rows == ABSENT, 0.0, duals[self.rows])

    def draft(self, x: Floats) -> Draft | None:
        """From a whole solution over all the days. None if someone is outside their totals."""
        workforce = self.workforce
        parts = [idle_draft(workforce.problem, np.zeros(0, dtype=np.int32))]
        for flow, people, counts in self.flows:
            parts.append(idle_draft(workforce.problem, people.repeat(x[counts].astype(int))))
            first = workforce.graph.first_state[workforce.part[people[0]], 0]
            parts[-1].choice[:] = flow.deal(x, workforce.entry[parts[-1].who] - first)
        draft = Draft.join(parts)
        for group, cover in self.covers.items():
            agents = np.flatnonzero(draft.groups(workforce.problem) == group)
            cover.place_breaks(own := draft.rows(agents), x)
            draft.placed[agents] = own.placed
        if not workforce.is_legal(draft).all():
            return None
        return with_aim(workforce.problem, draft, self.aims, x)


def model_size(workforce: Workforce, objective: Objective, days: Bools, apart: int = 0) -> int:
    """About how many entries the matrix would have. `apart` is the most agents, if they are."""
    groups = _groups(workforce, objective, apart)
    parts = np.bincount([workforce.part[people[0]] for people, _ in groups], [n for _, n in groups])
    nodes = sum(n * nodes_in(workforce.graph, part, _window(days)) for part, n in enumerate(parts))
    a_day = float(entries_a_day(workforce.problem.footprints))
    if layers := workforce.problem.layers:
        skills = layers.skills[np.unique([layers.group[people[0]] for people, _ in groups] or [0])]
        claims = sum(claim.entries for claim in layers.claims) / len(days)
        a_day = len(skills) * a_day + 2 * skills.sum() * workforce.problem.cover.slots + claims
    return int(_ENTRIES_A_NODE * nodes + days.sum() * a_day)


def count_model(
    workforce: Workforce, objective: Objective, days: Bools, most: int, apart: bool = False
) -> CountModel:
    """For the demand of the days that are marked, and no more than so many agents."""
    problem, builder = workforce.problem, Builder()
    marked = problem.in_rows(np.append(days, days[-1])[:, None], days)
    need, capped = objective.need * marked, (objective.over_price > 0) & marked
    rows = add_need(builder, need, (objective.wanted & marked) | capped, capped)
    groups = _groups(workforce, objective, most * apart)
    group_of = workforce.least_work.groups(problem)
    served, aims = add_layers(builder, problem, rows, {int(group_of[p[0]]) for p, _ in groups})
    covers = {group: add_cover(builder, problem, own, most) for group, own in served.items()}
    builder.add(rows[capped], builder.variables(capped.sum(), objective.over_price[capped]), -1)
    soft = (rows != ABSENT) & np.isfinite(objective.short_price)
    claimable = problem.claimable[soft]
    most_short = np.where(claimable, np.inf, need[soft])
    short = builder.variables(
        len(claimable), objective.short_price[soft], 0, most_short, ~claimable
    )
    builder.add(rows[soft], short)

    present, _, allowed = add_posts(builder, workforce, objective, most)
    flows, window = [], _window(days)
    in_flows = builder.rows(len(present), 0, 0)
    builder.add(in_flows, present, -1)
    for people in (people for people, copies in groups for _ in range(copies)):
        person, part = people[0], workforce.part[people[0]]
        size = 1 if apart and workforce.totals.limited[person] else most
        counts = builder.variables(len(people), upper=size)
        builder.add(in_flows[people], counts)
        costs = workforce.costs(person, objective.cost)
        flow = add_flow(builder, workforce.graph, part, window, workforce.away[person], costs, size)
        flow.staff(builder, covers[group_of[person]])
        flow.keep_totals(builder, workforce.totals, person, counts)
        if window.start:
            arrivals = builder.variables(len(flow.entrance), upper=size)
            all_arrive = builder.rows(1, 0, 0)
            builder.add(flow.entrance, arrivals)
            builder.add(all_arrive, arrivals)
            builder.add(all_arrive, counts, -1)
        else:
            entries = workforce.entry[people] - workforce.graph.first_state[part, 0]
            builder.add(flow.entrance[entries], counts)
        flows.append((flow, people, counts))
    return CountModel(workforce, builder.build(), rows, covers, aims, flows, allowed)


def add_posts(
    builder: Builder, workforce: Workforce, objective: Objective, most: int
) -> tuple[Ints, Ints, Ints]:
    """Variables that count the agents by person and by post, with no more than `most` in any post.

    The third are by post too, and may be 1 only when all its known people are rostered.
    """
    posts, people = workforce.posts if objective.hiring else (), len(workforce.entry)
    at_least = np.bincount(objective.who % people, minlength=people)
    at_most, limits = at_least.copy(), [min(post.most, most) for post in posts]
    for post, limit in zip(posts, limits, strict=True):
        at_most[post.known], at_most[post.newcomer] = 1, limit
    present = builder.variables(people, lower=at_least, upper=at_most)
    wages, least = [post.wage for post in posts], [post.least for post in posts]
    counts = builder.variables(len(posts), wages, least, limits)
    allowed = builder.variables(len(posts), upper=1)
    for post, limit, count, opened in zip(posts, limits, counts, allowed, strict=True):
        builder.add(in_all := builder.rows(1, 0, 0), present[post.people])
        builder.add(in_all, count, -1)
        builder.add(builder.rows(1, upper=0), [present[post.newcomer], opened], [1, -limit])
        if len(post.known):
            builder.add(known_first := builder.rows(1, lower=0), present[post.known])
            builder.add(known_first, opened, -len(post.known))
    return present, counts, allowed


def _groups(workforce: Workforce, objective: Objective, apart: int) -> list[tuple[Ints, int]]:
    """The people of a flow, and how many such flows there are. `apart` is as in `model_size`."""
    everyone, copies = np.unique(objective.who, return_counts=True)
    if objective.hiring:
        everyone = np.concatenate([np.roll(post.people, 1) for post in workforce.posts])
        copies = np.ones_like(everyone)
        for post in workforce.posts:
            copies[everyone == post.newcomer] = max(min(apart, post.most) - len(post.known), 1)
    groups: list[tuple[Ints, int]] = []
    for alike in workforce.by_kind(everyone):
        if apart and workforce.totals.limited[everyone[alike[0]]]:
            groups += zip(everyone[alike, None], copies[alike].tolist(), strict=True)
        else:
            groups.append((everyone[alike], 1))
    return groups


def _window(days: Bools) -> range:
    """From the night before the first day that is marked."""
    marked = np.flatnonzero(days)
    return range(max(marked[0] - 1, 0), marked[-1] + 1)
