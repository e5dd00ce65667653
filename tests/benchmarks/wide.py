"""Long shift lists: how near the bound, how soon, and whether time limits and Ctrl-C hold."""

import signal
import subprocess
import time
from dataclasses import replace
from functools import partial

from . import catalogue
from .cases import Case
from .measure import environment
from .report import megabytes, say, seconds, table, verdict

RULES = {"S1-S4": (), "eu": ("--rules", "eu"), "tw": ("--rules", "tw")}
SHORTEST, NEAR_BY, PROVEN_BY = 5, 20, 60
"""Time limits, in seconds."""
MOST_MEGABYTES, HEURISTIC_SECONDS, CTRL_C_SECONDS = 1000, 5, 2
TEAM_SECONDS, TEAM_GAP = 20, 0.001


def suite(bench):
    say("## Long shift lists")
    say(
        f"One run each. The targets: within 1% or one agent of the bound under a limit of "
        f"{NEAR_BY} s, in under 1 GB; three in four proven under {PROVEN_BY} s; each limit kept to "
        f"10% or a second; `heuristic` in {HEURISTIC_SECONDS} s; and a roster within "
        f"{CTRL_C_SECONDS} s of Ctrl-C, which is pressed where {SHORTEST} s were not enough."
    )
    cases = bench.cases(())
    if bench.given is None:
        folders = (
            catalogue.wide_folder(bench.scratch, *pair, bench.seed) for pair in catalogue.WIDE
        )
        cases = list(map(Case.at, folders))
    rows = [
        {"Case": case.name, "Rules": name, **_row(bench, _under(case, name))}
        for case in cases
        for name in RULES
    ]
    table(rows)
    proven = sum(row["Proven in"] is not None for row in rows)
    say(f"Proven: {proven} of {len(rows)}, {verdict(4 * proven >= 3 * len(rows))}.")
    teams = [case for case in cases if "headcount" in case.expected]
    table(_too_few(bench, _under(case, "eu")) for case in teams)


def _under(case, rules):
    return replace(case, options=(*case.options, *RULES[rules]))


def _row(bench, case):
    runs = {}
    for limit in (SHORTEST, NEAR_BY, PROVEN_BY):
        runs[limit] = last = bench.solve(case, "exact", "--time-limit", limit)
        if not last.sound:
            return {"Proven in": None, "Verdict": last.status}
        if last.proven:
            break
    near = runs.get(NEAR_BY, last).claim
    rough = bench.solve(case, "heuristic")
    ctrl_c = None if runs[SHORTEST].proven else _after_ctrl_c(bench, case)
    over = {limit: result.run.seconds - limit for limit, result in runs.items()}
    peak = max((result.run for result in runs.values()), key=lambda run: run.megabytes)
    met = (
        near["headcount"] - near["lower_bound"] <= max(0.01 * near["lower_bound"], 1)
        and near["lower_bound"] >= case.expected.get("lp", 0)
        and peak.megabytes < MOST_MEGABYTES
        and all(late <= max(0.1 * limit, 1) for limit, late in over.items())
        and rough.sound
        and rough.run.seconds < HEURISTIC_SECONDS
        and (ctrl_c or 0) <= CTRL_C_SECONDS
    )
    return {
        "Shifts": len(case.shifts),
        f"Agents at {SHORTEST} s": runs[SHORTEST].claim["headcount"],
        f"At {NEAR_BY} s": near["headcount"],
        "Bound": near["lower_bound"],
        "At last": last.claim["headcount"],
        "Proven in": seconds(last.run.seconds) if last.proven else None,
        "Past a limit": seconds(max(over.values())) if max(over.values()) > 0 else None,
        "Peak": megabytes(peak),
        "H": rough.cells["Agents"],
        "H's time": seconds(rough.run.seconds),
        "Ctrl-C": ctrl_c and seconds(ctrl_c),
        "Verdict": verdict(met),
    }


def _after_ctrl_c(bench, case):
    """Seconds from the key to the end of the process."""
    output = bench.file()
    command = [str(word) for word in (*case.command("exact"), "-q", "-o", output)]
    # A job in the background inherits a Ctrl-C that is ignored.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, env=environment(), preexec_fn=heed) as process:
        time.sleep(SHORTEST / 2)
        process.send_signal(signal.SIGINT)
        pressed = time.monotonic()
        if process.wait() not in (0, 130) or not output.exists():
            bench.faults.append(f"{case.name}: no roster was written after Ctrl-C")
        return time.monotonic() - pressed


def _too_few(bench, case):
    people = case.expected["headcount"]
    result = bench.solve(replace(case, may_be_short=True), "assign", "--headcount", people)
    row = {"Case": case.name, "`assign`, people": people, "Time": seconds(result.run.seconds)}
    if not result.sound:
        return row | {"Verdict": result.status}
    short = result.claim["shortfall"]
    gap = short["share"] * (1 - short["lower_bound"] / (short["agent_hours"] or 1))
    return row | {
        "Hours short": f"{short['agent_hours']:,.1f}",
        "Bound": f"{short['lower_bound']:,.1f}",
        "Gap, of the demand": f"{gap:.3%}",
        "Verdict": verdict(result.run.seconds <= TEAM_SECONDS and gap <= TEAM_GAP),
    }
