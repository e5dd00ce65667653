"""One run of the simulation, under a deadline."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rosterkit.queueing.routing import Staff, Traffic, replay
from rosterkit.queueing.tally import Tally
from rosterkit.solve.backends.deadline import Deadline


def played(
    traffic: Traffic, seed: np.random.SeedSequence, staffs: Sequence[Staff], deadline: Deadline
) -> list[Tally]:
    """The same calls, by each staff. In a large centre one run takes seconds, so is left behind."""
    deadline.check()
    sample, tallies = deadline.wait_for(partial(traffic.draw, seed)), []
    for staff in staffs:
        deadline.check()
        tallies.append(deadline.wait_for(partial(replay, sample, staff)).tally)
    return tallies
