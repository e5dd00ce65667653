"""The command line of bin/bench."""

import compileall
import re
import sys
import tempfile
import time
from pathlib import Path

import click

from . import (
    assign,
    catalogue,
    forecast,
    nurses,
    paper,
    parallel,
    peers,
    queues,
    simulate,
    targets,
    wide,
)
from .bench import Bench
from .cases import cases_under
from .measure import FLOOR, ROOT, run
from .report import describe_machine, progress, say

SUITES = {
    module.__name__.rpartition(".")[2]: module.suite
    for module in (
        targets,
        wide,
        peers,
        paper,
        assign,
        queues,
        simulate,
        forecast,
        parallel,
        nurses,
    )
}


def numbers(context, option, text):
    """`1-3,8` is 1, 2, 3 and 8."""
    if text is None:
        return ()
    parts = [re.fullmatch(r"(\d+)(?:-(\d+))?", part.strip()) for part in text.split(",")]
    spans = [part and range(int(part[1]), int(part[2] or part[1]) + 1) for part in parts]
    if not all(spans):
        raise click.BadParameter(f"{text!r} is not a list of numbers and ranges, such as 1-19,24")
    return tuple(dict.fromkeys(number for span in spans for number in span))


@click.command(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
@click.option(
    "--cases",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Measure each folder in here that has a demand.csv, in place of generated problems. "
    "The suites paper, parallel and queues do not use them.",
)
@click.option("--repeat", type=click.IntRange(1), default=Bench.repeat, help="Runs for a median.")
@click.option(
    "--peer-limit",
    type=click.FloatRange(0, min_open=True),
    default=Bench.peer_limit,
    metavar="SECONDS",
    help="How long ILP1 and CP-SAT may search in peers. In paper it is halved.",
)
@click.option("--seed", type=click.IntRange(0), default=Bench.seed, help="Of generated problems.")
@click.option(
    "--write",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write the generated problems to this new folder, and measure nothing.",
)
@click.option(
    "--part",
    "parts",
    multiple=True,
    type=click.Choice(list(queues.PARTS)),
    help="Only this, in queues. May be repeated.",
)
@click.option("--instances", callback=numbers, metavar="1-19,24", help="Only these, in nurses.")
@click.option(
    "--time-limit",
    type=click.FloatRange(0, min_open=True),
    default=nurses.Options.time_limit,
    metavar="SECONDS",
    help="For each instance in nurses.",
)
@click.option("--staff-order", type=int, metavar="SEED", help="Shuffle the staff in nurses.")
@click.option("--cpsat", is_flag=True, help="Run CP-SAT in nurses, in place of assign.")
def main(suites, cases, repeat, peer_limit, seed, write, parts, **for_nurses):
    """Run the suites named, or all, and print Markdown. Keep the machine otherwise idle.

    A case is a folder with demand.csv and shifts.csv. Its expected.json may give "options" for the
    rules, "staff_options" for its calls.csv, and "best_known" and "proven_bound" to be checked,
    both again under "rest_11h_run_6". A team has team.csv and leave.csv as well. For wide it may
    give "lp", which the bound must reach, and a "headcount" for assign.

    The suite nurses needs ROSTERKIT_NURSES to name a folder with Curtois and Qu's instances, their
    best-known.csv, and the benchmark.py that writes their tables and scores a roster.

    The suite queues generates its problems, unless ROSTERKIT_QUEUES names a folder that has
    cases/axa-day, cases/us-bank, queues/five-calls.csv and queues/five-contracts.csv.

    Peers are installed on first use, in .venv-peers or the folder that ROSTERKIT_PEERS names.
    Every roster is audited. The exit status is 1 if one is wrong or a command fails; a missed
    target is only reported.
    """
    if write:
        if write.exists() and any(write.iterdir()):
            raise click.UsageError(f"{write} is not empty: name a new folder")
        catalogue.write_all(write, seed)
        return
    given = cases and cases_under(cases)
    if cases and not given:
        raise click.UsageError(f"there is no demand.csv anywhere in {cases}")
    say("# Benchmarks")
    describe_machine()
    say(f"Options: `--repeat {repeat} --peer-limit {peer_limit:g} --seed {seed}`.")
    with tempfile.TemporaryDirectory(prefix="rosterkit-bench-") as scratch:
        options = nurses.Options(**for_nurses)
        bench = Bench(Path(scratch), seed, repeat, peer_limit, given, options, parts)
        # An installed package has its byte code, and a second run its files and machine code.
        compileall.compile_dir(ROOT / "rosterkit", quiet=1)
        run(FLOOR, bench.file())
        run(bench.generated(catalogue.PAPER_SIZE).command("bound"), bench.file())
        for name in suites or SUITES:
            started = time.monotonic()
            SUITES[name](bench)
            progress(f"{name} took {time.monotonic() - started:.0f} s")
    if bench.faults:
        say("## Faults")
        say("\n".join(f"- {fault}" for fault in bench.faults))
        sys.exit(1)


if __name__ == "__main__":
    main(prog_name="bin/bench")
