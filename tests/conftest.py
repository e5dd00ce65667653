import io
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

# Before numpy is imported. Its threads would spin while other tests hold the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A job in the background inherits a Ctrl-C that is ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """So that no test meets the first run's note, or waits for it."""
    import rosterkit.commands.exact
    import rosterkit.queueing.routing  # noqa: F401
    from rosterkit.native.kernels import Kernel

    for group in (Kernel, *Kernel.__subclasses__()):
        group.load(print)


@pytest.fixture(scope="session")
def shared():
    """The folder of real cases beside the checkout. They belong to others, so are not shipped."""
    folder = ROOT.parent / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("no folder of real cases at ../shared")
    return folder


@pytest.fixture
def samples(tmp_path, monkeypatch):
    """A copy of samples/, as the working directory."""
    folder = shutil.copytree(ROOT / "samples", tmp_path / "samples")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def cli(samples, capfdbinary, monkeypatch):
    """Run `cli("bound demand.csv", stdin=b"")` in this process, in a copy of samples/."""
    from rosterkit.cli.main import run

    def invoke(line, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = run(shlex.split(line))
        out, err = capfdbinary.readouterr()
        return subprocess.CompletedProcess(line, status, out, err.decode())

    return invoke
