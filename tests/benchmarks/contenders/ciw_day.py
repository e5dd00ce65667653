"""Ciw playing the day in a JSON file, again and again for a while, timed from after the imports."""

import json
import sys
import time
from pathlib import Path

import ciw

job = json.loads(Path(sys.argv[1]).read_bytes())
length = 60 * job["interval"]
ends = [length * (n + 1) for n in range(len(job["calls"]))]
rates = [calls / length for calls in job["calls"]]
started, played, runs = time.perf_counter(), 0, 0
while not runs or time.perf_counter() - started < job["seconds"]:
    ciw.seed(runs)
    day = ciw.Simulation(
        ciw.create_network(
            arrival_distributions=[ciw.dists.PoissonIntervals(rates, ends, ends[-1])],
            service_distributions=[ciw.dists.Exponential(1 / job["aht"])],
            reneging_time_distributions=[ciw.dists.Exponential(1 / job["patience"])],
            number_of_servers=[ciw.Schedule(job["agents"], ends, preemption=False)],
        )
    )
    day.simulate_until_max_time(ends[-1])
    played += len(day.get_all_records())
    runs += 1
print(json.dumps({"seconds": time.perf_counter() - started, "calls": played}))
