"""pyworkforce's Erlang A for the intervals in a JSON file, timed from after the imports."""

import json
import sys
import time
from pathlib import Path

from pyworkforce.queuing import ErlangA

job = json.loads(Path(sys.argv[1]).read_bytes())
started = time.perf_counter()
agents = [
    ErlangA(
        transactions=calls,
        aht=aht / 60,
        asa=job["within"] / 60,
        interval=job["interval"],
        patience=patience / 60,
    ).required_positions(job["target"])["raw_positions"]
    for calls, aht, patience in job["rows"]
]
print(json.dumps({"seconds": time.perf_counter() - started, "agents": agents}))
