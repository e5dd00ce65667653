"""The simulation of several queues whose agents have skills. Times are seconds from an origin.

    sample = Traffic(queues, origin).draw(seed)
    outcome = replay(sample, Staff(skills, heads))

One sample can be replayed against many staffs, whose differences are then not those of luck.
"""

from rosterkit.queueing.routing.kernel import RoutingKernel as RoutingKernel
from rosterkit.queueing.routing.outcome import Outcome as Outcome
from rosterkit.queueing.routing.outcome import replay as replay
from rosterkit.queueing.routing.staff import Staff as Staff
from rosterkit.queueing.routing.traffic import Queue as Queue
from rosterkit.queueing.routing.traffic import Sample as Sample
from rosterkit.queueing.routing.traffic import Traffic as Traffic
