"""Markdown on standard output."""

import os
import platform
import subprocess
import sys
from datetime import date
from importlib.metadata import version
from pathlib import Path

from tabulate import tabulate

from .measure import ROOT


def say(text):
    print(text, end="\n\n", flush=True)


def progress(text):
    print(f"... {text}", file=sys.stderr, flush=True)


def table(rows):
    """Each row is a dict from heading to cell, and may leave cells out."""
    cells = [{key: _text(cell) for key, cell in row.items()} for row in rows]
    if cells:
        say(tabulate(cells, "keys", "github", disable_numparse=True))


def row(cells):
    """One line of a table whose rows come slowly."""
    print("|", " | ".join(map(_text, cells)), "|", flush=True)


def _text(cell):
    return f"{cell:,}" if isinstance(cell, int) else str(cell or "").replace("|", "\\|")


def seconds(value):
    return f"{value:,.{3 if value < 0.1 else 2 if value < 10 else 1}f} s"


def megabytes(run):
    return f"{run.megabytes:,.0f} MB"


def verdict(met):
    return "met" if met else "**missed**"


def cores():
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def describe_machine():
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    models = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    libraries = (
        f"{n} {version(n)}" for n in ("click", "numpy", "scipy", "pulp", "highspy", "numba")
    )
    say(
        f"- {models[0] if models else platform.machine()}, {cores()} cores, {memory:.0f} GiB, "
        f"{platform.system()}; load average {os.getloadavg()[0]:.2f} at the start\n"
        f"- Python {platform.python_version()}, {', '.join(libraries)}\n"
        f"- rosterkit at commit {_commit()}, on {date.today()}"
    )


def _commit():
    try:
        command = ["git", "describe", "--always", "--dirty"]
        return subprocess.check_output(command, cwd=ROOT, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
