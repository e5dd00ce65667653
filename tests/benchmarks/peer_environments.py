"""Each peer has an environment of its own, made on first use, so none is our dependency."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

from .measure import ROOT, environment
from .report import progress, say

PEERS = {
    "ortools": ("ortools", (3, 11)),
    "pyworkforce": ("pyworkforce==0.5.4", (3, 12)),
    "ciw": ("ciw", (3, 11)),
}
"""What to install, and the oldest Python that it runs on."""


@cache
def peer_python(name):
    """The peer's interpreter, or None once the reason for skipping it has been printed."""
    requirement, oldest = PEERS[name]
    folder = Path(os.environ.get("ROSTERKIT_PEERS", ROOT / ".venv-peers")).resolve() / name
    python = folder / "bin" / "python"
    probe = (
        f"import {name}, importlib.metadata as m, platform;"
        f"print(m.version('{name}'), 'on Python', platform.python_version())"
    )
    if _call(python, "-c", probe).returncode:
        progress(f"installing {requirement} in {folder}; this is needed only once")
        if reason := _install(folder, requirement, oldest):
            say(f"Skipped {name}: {reason}")
            return None
    found = _call(python, "-c", probe)
    if found.returncode:
        say(f"Skipped {name}, which does not import: {_last_line(found)}")
        return None
    say(f"Peer: {name} {found.stdout.strip()}.")
    return python


def _install(folder, requirement, oldest):
    new_enough = f"import sys; sys.exit(sys.version_info < {oldest})"
    base = next((p for p in _pythons() if not _call(p, "-c", new_enough).returncode), None)
    if base is None:
        return f"it needs Python {oldest[0]}.{oldest[1]}, which is not on PATH or in pyenv."
    for step in (
        (base, "-m", "venv", "--clear", folder),
        (folder / "bin" / "python", "-m", "pip", "install", "--quiet", requirement),
    ):
        if (done := _call(*step)).returncode:
            return f"it could not be installed: {_last_line(done)}"
    return None


def _pythons():
    yield sys.executable
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for minor in (12, 13, 14):
        yield f"python3.{minor}"
        yield from sorted(pyenv.glob(f"versions/3.{minor}.*/bin/python"))


def _call(*command):
    variables = environment(PIP_DISABLE_PIP_VERSION_CHECK="1")
    try:
        return subprocess.run(command, env=variables, capture_output=True, text=True)
    except OSError as error:
        return subprocess.CompletedProcess(command, 127, "", str(error))


def _last_line(done):
    return done.stderr.strip().rpartition("\n")[2]
