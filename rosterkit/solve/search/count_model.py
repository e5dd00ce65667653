"""An objective as one integer programme, which counts agents instead of naming them.

Over all the days it is exact. Over fewer it is a bound, since the other days' demand is left out
and its agents may arrive in any state.
"""

from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve.backends.program import Builder, Program
from rosterkit.solve.problem.draft import NEW, Draft, idle_draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.schedules.cover_model import ABSENT, CoverModel, add_cover, entries_a_day
from rosterkit.solve.schedules.flow import Flow, add_flow, nodes_in
from rosterkit.solve.search.objective import Objective

_ENTRIES_A_NODE = 3


@dataclass(frozen=True, eq=False)
class CountModel:
    workforce: Workforce
    program: Program
    cover: CoverModel
    flows: list[tuple[Flow, Ints]]
    """Each with its people."""
    present: Ints
    """By person: the variable that says whether they are rostered, or how many newcomers are."""
    headcount: int
    newcomers_allowed: int
    """A variable that may be 1 only when all the known people are rostered."""

    def prices(self, duals: Floats) -> Floats:
        """By row of the demand."""
        return np.where(self.cover.rows == ABSENT, 0.0, duals[self.cover.rows])

    def draft(self, x: Floats) -> Draft:
        """From a whole solution over all the days."""
        workforce = self.workforce
        draft = idle_draft(workforce.problem, np.zeros(0, dtype=np.int32))
        for flow, people in self.flows:
            part = idle_draft(workforce.problem, people.repeat(x[self.present[people]].astype(int)))
            part.choice[:] = flow.deal(x, workforce.entry[part.who])
            draft = Draft.join([draft, part])
        self.cover.place_breaks(draft, x)
        return draft


def model_size(workforce: Workforce, objective: Objective, days: Bools) -> int:
    """About how many entries the matrix would have."""
    kinds = len(workforce.by_kind(_people(workforce, objective)))
    flows = kinds * _ENTRIES_A_NODE * nodes_in(workforce.graph, _window(days))
    return flows + int(days.sum()) * entries_a_day(workforce.problem.footprints)


def count_model(workforce: Workforce, objective: Objective, days: Bools, most: int) -> CountModel:
    """For the demand of the days that are marked, and no more than so many agents."""
    problem, builder = workforce.problem, Builder()
    need = objective.need * problem.in_rows(np.append(days, days[-1])[:, None], days)
    cover = add_cover(builder, problem, need, most)
    soft = (cover.rows != ABSENT) & np.isfinite(objective.short_price)
    short = builder.variables(int(soft.sum()), objective.short_price[soft], upper=need[soft])
    builder.add(cover.rows[soft], short)

    required = np.isin(np.arange(len(workforce.entry)), objective.who)
    at_least = np.append(required[:NEW], np.count_nonzero(objective.who == NEW))
    at_most = np.append(np.ones(len(workforce.names)), most) if objective.hiring else at_least
    present = builder.variables(len(required), lower=at_least, upper=at_most)
    headcount, allowed = builder.variables(2, [objective.hiring, 0], upper=[most, 1])
    builder.add(builder.rows(1, 0, 0), [headcount, *present], [-1, *np.ones(len(present))])
    builder.add(builder.rows(1, upper=0), [present[NEW], allowed], [1, -most])
    known_first = builder.rows(len(workforce.names), lower=0)
    builder.add(known_first, present[:NEW])
    builder.add(known_first, allowed, -1)

    flows, window, everyone = [], _window(days), _people(workforce, objective)
    for people in (everyone[alike] for alike in workforce.by_kind(everyone)):
        away, shifts = workforce.away[people[0]], workforce.allowed[workforce.profile[people[0]]]
        flow = add_flow(builder, workforce.graph, window, away, shifts, objective.cost, most)
        flow.staff(builder, cover)
        if window.start:
            arrivals = builder.variables(len(flow.entrance), upper=most)
            all_arrive = builder.rows(1, 0, 0)
            builder.add(flow.entrance, arrivals)
            builder.add(all_arrive, arrivals)
            builder.add(all_arrive, present[people], -1)
        else:
            builder.add(flow.entrance[workforce.entry[people]], present[people])
        flows.append((flow, people))
    return CountModel(workforce, builder.build(), cover, flows, present, headcount, allowed)


def _people(workforce: Workforce, objective: Objective) -> Ints:
    return np.arange(NEW, len(workforce.names)) if objective.hiring else np.unique(objective.who)


def _window(days: Bools) -> range:
    """From the night before the first day that is marked."""
    marked = np.flatnonzero(days)
    return range(max(marked[0] - 1, 0), marked[-1] + 1)
