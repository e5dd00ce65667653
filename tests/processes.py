"""Real processes, as a user's shell starts them."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROSTERKIT = [sys.executable, "-m", "rosterkit"]


def environment(**changes):
    """PYTHONUNBUFFERED is left out, as it hides faults in flushing and broken pipes."""
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    return {**kept, "PYTHONPATH": str(ROOT), **changes}


def path_with_rosterkit(folder, after=""):
    """A PATH on which `rosterkit` is this checkout. `after` is shell code that sees `$status`."""
    script = folder / "bin" / "rosterkit"
    script.parent.mkdir(exist_ok=True)
    script.write_text(
        f'#!/bin/sh\n{shlex.join(ROSTERKIT)} "$@"\nstatus=$?\n{after}\nexit $status\n'
    )
    script.chmod(0o755)
    return f"{script.parent}{os.pathsep}{os.environ['PATH']}"


def shell(script, **variables):
    """Run bash code in which `rosterkit` is a command."""
    return subprocess.run(
        ["bash", "-c", f'rosterkit() {{ {shlex.join(ROSTERKIT)} "$@"; }}\n{script}'],
        env=environment(**variables),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
