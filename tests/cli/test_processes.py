"""Pipes, signals, terminals and devices, on real processes."""

import json
import os
import pty
import select
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from rosterkit import __version__
from rosterkit.cli.main import COMMANDS
from tests.processes import ROSTERKIT, environment, path_with_rosterkit, shell

pytestmark = pytest.mark.usefixtures("samples")
STAFF = "rosterkit staff calls.csv --aht 197s --patience 207s --target 85%"
CHECK = "rosterkit check -q faulty-roster.csv --format csv"


def heed_ctrl_c():
    """A shell's background job ignores it, and its children would inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def on_terminal(line, stream, **variables):
    """Run with one stream on a terminal: the process, and what the terminal showed."""
    screen, terminal = pty.openpty()
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen(
        [*ROSTERKIT, *line.split()],
        env=environment(**{"TERM": "xterm", "NO_COLOR": "", **variables}),
        **{**streams, stream: terminal},
        preexec_fn=heed_ctrl_c,
    )
    os.close(terminal)
    return process, screen


def shown(screen, until=None):
    text = b""
    with suppress(OSError):  # Linux reports the end of a terminal as an error.
        while not (until and until in text):
            assert select.select([screen], [], [], 120)[0], "the command is waiting"
            if not (chunk := os.read(screen, 65536)):
                break
            text += chunk
    return text.decode()


def test_the_main_pipeline_repeats_byte_for_byte():
    pipe = f"set -o pipefail; {STAFF} | rosterkit bound --shifts shifts.csv | rosterkit heuristic"
    first, second = (shell(f"{pipe} | rosterkit check", PYTHONHASHSEED=seed) for seed in "12")
    assert (first.returncode, first.stdout) == (0, second.stdout)
    assert json.loads(first.stdout)["audit"]["valid"]


@pytest.mark.parametrize("unbuffered", [{}, {"PYTHONUNBUFFERED": "1"}])
def test_a_closed_pipe_ends_it_in_silence(unbuffered):
    Path("big.csv").write_text(
        "agent,date,shift\n" + "".join(f"a{n},2027-02-01,early\n" for n in range(5000))
    )
    script = "rosterkit check -q big.csv --closed mon --format csv | head -1; echo ${PIPESTATUS[0]}"
    result = shell(script, **unbuffered)
    assert (result.stdout, result.stderr) == ("rule,agent,date,message\n141\n", "")


def test_a_failing_first_stage_fails_the_rest():
    result = shell(
        "rosterkit staff lost.csv | rosterkit exact | rosterkit check; echo ${PIPESTATUS[*]}"
    )
    assert result.stdout == "2 2 2\n"
    first, *rest = result.stderr.splitlines()
    assert "lost.csv" in first
    assert ["input is empty" in line for line in rest] == [True, True]


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (f"{CHECK} >/dev/full", "standard output: No space left"),
        (f"{CHECK} -o /dev/full", "/dev/full: No space left"),
        ("rosterkit --help >/dev/full", "No space left"),
        (f"{CHECK} >&-", "standard output"),
        ("rosterkit check <&-", "standard input is empty"),
    ],
)
def test_a_stream_that_fails_gets_one_message(script, words):
    if "/dev/full" in script and not os.path.exists("/dev/full"):
        pytest.skip("this system has no /dev/full")
    result = shell(script)
    (message,) = result.stderr.splitlines()
    assert result.returncode == 2
    assert words in message


def test_a_write_that_fails_half_way_leaves_the_old_file_whole(samples):
    Path("out.json").write_text("precious")
    files = set(samples.iterdir())
    result = shell(f"ulimit -f 1; {STAFF} -q -o out.json", PYTHONDONTWRITEBYTECODE="1")
    assert (result.returncode, "cannot write out.json" in result.stderr) == (2, True)
    assert (Path("out.json").read_text(), set(samples.iterdir())) == ("precious", files)


@pytest.mark.parametrize("lost", ["2>&-", "2>/dev/full"])
def test_losing_standard_error_does_not_lose_the_result(lost):
    result = shell(f"{STAFF} {lost}")
    assert (result.returncode, json.loads(result.stdout)["rosterkit"]) == (0, 1)


def test_streams_named_as_files_are_written_to_and_not_replaced():
    Path("link").symlink_to("/dev/stdout")
    Path("log").write_text("earlier\n")
    result = shell(
        f"{CHECK} -o /dev/stdout >>log; {CHECK} -o link >>log; {CHECK} -o /dev/fd/3 3>>log\n"
        f"mkfifo fifo; {CHECK} -o fifo & cat fifo; wait"
    )
    assert result.stdout.startswith("rule,")
    assert Path("log").read_text() == "earlier\n" + 3 * result.stdout
    assert Path("fifo").is_fifo() and Path("link").is_symlink()


def test_output_is_utf8_whatever_the_locale():
    Path("cn.csv").write_text("agent,date,shift\n坐席一,2027-02-01,早\n", encoding="utf-8")
    script = "rosterkit check cn.csv --closed mon --format table; rosterkit check --max-days 五"
    result = shell(script, LC_ALL="C", PYTHONIOENCODING="latin-1")
    assert "坐席一" in result.stdout
    assert "五" in result.stderr


def test_with_a_terminal_for_input_it_prints_usage_and_does_not_wait():
    process, screen = on_terminal("bound", "stdin")
    out, err = process.communicate(timeout=120)
    os.close(screen)
    assert (process.returncode, out) == (2, b"")
    assert err.startswith(b"Usage: rosterkit bound")


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_a_table(no_color, coloured):
    process, screen = on_terminal("exact demand.csv --weeks 1", "stdout", NO_COLOR=no_color)
    text = shown(screen)
    process.communicate()
    os.close(screen)
    assert (process.returncode, '"rosterkit"' in text, "\x1b[" in text) == (0, False, coloured)


def test_ctrl_c_in_a_search_writes_the_best_roster_so_far():
    line = "exact demand.csv --shifts shifts.csv --model ilp1 --time-limit 10m -o plan.json"
    process, screen = on_terminal(line, "stderr")
    shown(screen, until=b"\r\x1b[K")  # The first line of progress.
    process.send_signal(signal.SIGINT)
    text = shown(screen)
    process.communicate()
    os.close(screen)
    plan = json.loads(Path("plan.json").read_bytes())
    assert (process.returncode, plan["solution"]["stopped"]) == (130, "interrupt")
    assert plan["audit"]["valid"] and "Traceback" not in text


def test_ctrl_c_while_reading_exits_130_in_silence():
    os.mkfifo("slow.csv")
    process = subprocess.Popen(
        [*ROSTERKIT, "check", "slow.csv"],
        env=environment(),
        stderr=subprocess.PIPE,
        preexec_fn=heed_ctrl_c,
    )
    with open("slow.csv", "wb"):  # This returns once the command has opened the other end.
        process.send_signal(signal.SIGINT)
    _, err = process.communicate(timeout=120)
    assert (process.returncode, err.strip()) == (130, b"")


@pytest.mark.parametrize(
    "interruption",
    [
        "ctrl_c()",
        "try:\n    ctrl_c()\nexcept KeyboardInterrupt:\n    pass\nraise ImportError",
        "type('Lock', (), {'__del__': lambda self: ctrl_c()})()",
    ],
    ids=["plain", "turned into ImportError", "in a finaliser"],
)
def test_ctrl_c_during_imports_exits_130_in_silence(interruption):
    # `python -m` looks in the working directory first, so this stands in for numpy.
    Path("numpy.py").write_text(
        f"import signal\ndef ctrl_c(): signal.raise_signal(signal.SIGINT)\n{interruption}\n"
    )
    result = subprocess.run(
        [*ROSTERKIT, *CHECK.split()[1:]],
        env=environment(),
        capture_output=True,
        preexec_fn=heed_ctrl_c,
    )
    assert (result.returncode, result.stderr.strip()) == (130, b"")


def test_a_fault_of_our_own_is_not_taken_for_a_broken_rule():
    Path("numpy.py").write_text("1 / 0")
    result = shell(CHECK)
    assert result.returncode == 2
    assert "internal error" in result.stderr and "Traceback" not in result.stderr
    assert "Traceback" in shell(CHECK, PYTHONDEVMODE="1").stderr


def test_help_loads_no_heavy_module():
    script = (
        "import sys; from rosterkit.cli.main import COMMANDS, run\n"
        "for name in ['', *COMMANDS]: assert run(f'{name} --help'.split()) == 0\n"
        "heavy = {'numpy', 'scipy', 'pulp', 'highspy', 'tabulate', 'openpyxl', 'icalendar'}\n"
        "sys.exit(', '.join(heavy & set(sys.modules)) or 0)"
    )
    result = subprocess.run([sys.executable, "-c", script], env=environment(), capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")


def test_the_group_itself(cli):
    assert cli("--version").stdout.decode() == f"rosterkit {__version__}\n"
    bare = cli("")
    assert bare.returncode == 2
    assert all(name in bare.stderr for name in COMMANDS)
    assert cli("exakt").returncode == 2


@pytest.mark.parametrize(
    ("name", "script"),
    [
        (
            "bash",
            'eval "$(_ROSTERKIT_COMPLETE=bash_source rosterkit)"; COMP_CWORD=2\n'
            "COMP_WORDS=(rosterkit exact --work); _rosterkit_completion rosterkit; echo $COMPREPLY",
        ),
        (
            "zsh",
            "compdef() {}; _describe() { print -l -- ${(P)3} }\n"
            'eval "$(_ROSTERKIT_COMPLETE=zsh_source rosterkit)"\n'
            "words=(rosterkit exact --work); CURRENT=3; _rosterkit_completion",
        ),
        (
            "fish",
            "_ROSTERKIT_COMPLETE=fish_source rosterkit | source\n"
            "complete --do-complete 'rosterkit exact --work'",
        ),
    ],
    ids=["bash", "zsh", "fish"],
)
def test_completion(tmp_path, name, script):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    variables = environment(PATH=path_with_rosterkit(tmp_path), HOME=str(tmp_path))
    result = subprocess.run([name, "-c", script], env=variables, capture_output=True, text=True)
    assert result.stdout.startswith("--workload"), result.stderr
