"""Whole processes, timed one at a time."""

import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
ROSTERKIT = (sys.executable, "-P", "-m", "rosterkit")
FLOOR = (sys.executable, "-P", "-c", "import click, numpy, pulp")
"""Its time is F."""
PATIENCE = 300
"""Seconds after which a process with no other limit is killed."""
ONCE_ABOVE = 5
"""Seconds. Slower commands are not repeated, as noise matters less to them."""


@dataclass(frozen=True)
class Run:
    status: int
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: Path
    errors: str

    @property
    def failure(self):
        if self.status < 0:
            return f"killed by signal {-self.status} after {self.seconds:.0f} s"
        return f"exit {self.status}: {self.errors.strip().rpartition(chr(10))[2]}"

    def json(self):
        """What it printed, or None if it ended without a result."""
        printed = self.output.read_bytes()
        return json.loads(printed) if printed and self.status in (0, 1) else None


def environment(**changes):
    """Python as installed: byte code is cached and output is buffered."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    return {**kept, "PYTHONPATH": str(ROOT), **changes}


def run(command, output, limit=PATIENCE):
    command = [str(word) for word in command]
    watch = subprocess.run(
        [sys.executable, "-IS", HERE / "stopwatch.py", str(limit), output, *command],
        env=environment(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if watch.returncode:
        raise RuntimeError(f"could not run {shlex.join(command)}: {watch.stderr}")
    status, seconds, cpu_seconds, peak = map(float, watch.stdout.split())
    return Run(int(status), seconds, cpu_seconds, peak / 1e6, output, watch.stderr)


def typical(runs):
    """The last run, with the median times and the highest peak of them all."""
    return replace(
        runs[-1],
        seconds=median(one.seconds for one in runs),
        cpu_seconds=median(one.cpu_seconds for one in runs),
        megabytes=max(one.megabytes for one in runs),
    )


def wants_more(runs, repeat):
    if not runs:
        return True
    return len(runs) < repeat and runs[-1].status == 0 and runs[-1].seconds <= ONCE_ABOVE


def repeated(command, output, repeat):
    runs = []
    while wants_more(runs, repeat):
        runs.append(run(command, output))
    return typical(runs)
