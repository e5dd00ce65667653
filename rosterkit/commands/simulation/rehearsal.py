"""A plan's own calls under shared routing, as the solvers and `check` play them."""

from contextlib import suppress

import numpy as np

from rosterkit.audit.coverage import cover_of, covering
from rosterkit.audit.run import roster_of
from rosterkit.commands.simulate import usual_error
from rosterkit.commands.simulation.offers import offers_of, with_all_times
from rosterkit.commands.simulation.skills import shared_staff, traffic_of
from rosterkit.model.demand import Demand
from rosterkit.model.notes import silent
from rosterkit.model.plan import Plan
from rosterkit.queueing.routing import Staff
from rosterkit.queueing.routing.levels import Levels, targets_of
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.sharing.runs import played

CHECK_SEED = 2**32 + 1
"""Neither the solvers' nor one that `simulate` takes."""
CHECK_CALLS = 12_000_000
CHECK_RUNS = (10, 200)


class Rehearsal:
    """Of the plan's roster, or of others for the same dates."""

    def __init__(self, plan: Plan) -> None:
        roster, demand = roster_of(plan), plan.demand
        cover = cover_of(plan, roster)
        assert cover is not None and isinstance(demand, Demand)
        judged = np.zeros(len(demand.starts), dtype=bool)
        judged[demand.inside(plan.dates)] = cover.judged.all(axis=1)
        offers = offers_of(plan, None, None, None, None, "each", (), silent)
        self._offers = with_all_times(offers, judged, silent)
        luck = usual_error(plan.forecast, silent), None
        traffic = traffic_of(plan, covering(plan, roster), self._offers, *luck, silent)
        self.targets = targets_of(traffic, list(offers), judged, plan.rules.week_of)

    def staff(self, plan: Plan) -> Staff:
        return shared_staff(plan, covering(plan, roster_of(plan)), self._offers, silent)

    def checked(self, plan: Plan, deadline: Deadline) -> Levels | str:
        """With the runs that there is time for, or else why there is no verdict."""
        staff, levels = self.staff(plan), Levels(self.targets)
        runs = self.targets.runs_for(CHECK_CALLS, *CHECK_RUNS)
        with suppress(OutOfTimeError):
            for seed in np.random.SeedSequence(CHECK_SEED).spawn(runs):
                levels.add(played(self.targets.traffic, seed, [staff], deadline)[0])
        return (
            levels if levels.runs >= CHECK_RUNS[0] else "there was no time to simulate. Use check"
        )
