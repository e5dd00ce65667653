"""`exact` against per-agent models, and `staff` against pyworkforce."""

import json
import sys
from statistics import median

import numpy as np

import rosterkit
from rosterkit.model.clock import WEEKDAYS

from . import catalogue
from .measure import HERE, repeated, run
from .peer_environments import peer_python
from .report import megabytes, progress, say, seconds, table, verdict

WHOLE, INNER, ERLANG = 25, 100, 300
"""How many times sooner we aim to be: as a process, without start-up, and than pyworkforce."""
SAMPLE = 24
CPSAT_OPTIONS = {"--weekend", "--min-rest", "--max-consecutive"}


def suite(bench):
    say("## Against per-agent models")
    say(
        f"ILP1 runs on HiGHS, and CP-SAT has two workers. Each may search for {bench.peer_limit:g} "
        "s, and chooses from as many agents as algorithm H needs, which it is told for nothing. "
        "A peer that finds no roster is not tried on larger cases."
    )
    _headcounts(bench)
    say("## Against pyworkforce's Erlang A")
    _erlang(bench)


def cpsat_obstacle(case):
    """Why contenders/cpsat.py cannot state this case, if it cannot."""
    demand = rosterkit.read_demand(case.demand)
    options = dict(zip(case.options[::2], case.options[1::2], strict=False))
    if options.keys() - CPSAT_OPTIONS:
        return f"it knows only the options {', '.join(sorted(CPSAT_OPTIONS))}"
    first = demand.span().first.weekday()
    if options.get("--weekend", "sat,sun") != f"{WEEKDAYS[first - 2]},{WEEKDAYS[first - 1]}":
        return "it needs weeks that end with a two-day weekend"
    edges = np.array([edge for shift in case.shifts for span in shift.work for edge in span])
    floating = any(shift.break_minutes for shift in case.shifts)
    if case.overnight or floating or ((edges - demand.starts[0]) % demand.interval).any():
        return "it knows only daytime shifts with fixed breaks, on the demand's grid"
    return None


def _headcounts(bench):
    peers = {"ILP1": (sys.executable, "library.py", "--ilp1")}
    if python := peer_python("ortools"):
        peers["CP-SAT"] = (python, "cpsat.py", "--agents")
    pools, rows, ratios, stopped = [], [], [], {}
    for case in bench.cases(catalogue.LADDER):
        if obstacle := cpsat_obstacle(case):
            say(f"Skipped {case.name}, which the CP-SAT model cannot state: {obstacle}.")
        elif (greedy := bench.solve(case, "heuristic")).sound:
            pools.append((greedy.claim["headcount"], case))
    for pool, case in sorted(pools, key=lambda pair: pair[0]):
        ours = bench.solve(case, "exact", repeat=bench.repeat)
        case = case.solved(ours)
        timed = [bench.contend(case, sys.executable, "library.py", 60) for _ in range(bench.repeat)]
        proven = ours.proven and all(result.proven for result in timed)
        inner = median(result.inner_seconds or result.run.seconds for result in timed)
        rows.append(_row(case, "exact", ours, inner))
        theirs = []
        for name, (python, script, option) in peers.items():
            if name not in stopped:
                result = bench.contend(case, python, script, bench.peer_limit, option, pool)
                rows.append(_row(case, name, result, result.inner_seconds))
                theirs.append(result)
                if result.claim is None:
                    stopped[name] = f"{case.name}, of {(ours.claim or {}).get('headcount')} agents"
        if theirs:
            ratios.append(_sooner(bench, case, proven, (ours.run.seconds, inner), theirs))
    table(rows)
    table(ratios)
    for name in peers if pools else ():
        where = f"first found no roster on {stopped[name]}" if name in stopped else None
        say(f"{name} {where or 'found a roster on every case'}.")


def _row(case, solver, result, inner):
    return {
        "Case": case.name,
        "Solver": solver,
        "Process": seconds(result.run.seconds),
        "Without start-up": inner and seconds(inner),
        "Peak": megabytes(result.run),
        **result.cells,
    }


def _sooner(bench, case, proven, ours, theirs):
    """Against the first peer to prove its optimum. With no proof, the limit is a least time."""
    proofs = [(result.run.seconds, result.inner_seconds) for result in theirs if result.proven]
    row = {"Case": case.name}
    for heading, our_time, their_time, wanted in zip(
        ("Proven sooner, as a process", "Without start-up"),
        ours,
        min(proofs, default=(bench.peer_limit, bench.peer_limit)),
        (WHOLE, INNER),
        strict=True,
    ):
        ratio = their_time / our_time
        open_question = proven and not proofs and ratio < wanted
        row[heading] = f"{'' if proofs else 'over '}{ratio:,.1f} times" if proven else "unproven"
        row[f"Target: {wanted}"] = (
            "unsettled: raise --peer-limit"
            if open_question
            else verdict(proven and ratio >= wanted)
        )
    return row


def _erlang(bench):
    cases = [c for c in bench.cases([catalogue.OWN_AHT]) if "staff_options" in c.expected]
    if not cases:
        say("Skipped: no case has calls.")
        return
    if not (python := peer_python("pyworkforce")):
        return
    # pyworkforce takes minutes for one interval of a huge centre.
    case = min(cases, key=lambda c: abs(rosterkit.read_demand(c.demand).required.max() - 200))
    ours = repeated(case.staff(), bench.file(), bench.repeat)
    if not bench.succeeded(f"staff {case.name}", ours):
        return
    demand = rosterkit.read_demand(ours.output)
    calls, goal = demand.calls, demand.goal
    busy = np.flatnonzero(calls.calls > 0)
    sample = np.random.default_rng(bench.seed).permutation(busy)[:SAMPLE]
    job = bench.file()
    rows = np.c_[calls.calls, calls.aht, calls.patience][sample].tolist()
    settings = {"interval": calls.interval, "target": goal.target, "within": goal.within}
    job.write_text(json.dumps({**settings, "rows": rows}))
    progress(f"pyworkforce {case.name}")
    done = run([python, "-P", HERE / "contenders/pyworkforce_staff.py", job], bench.file())
    if not bench.succeeded("pyworkforce", done):
        return
    theirs = done.json()
    each = theirs["seconds"] / len(sample)
    ratio = each * len(busy) / ours.seconds
    same = int((demand.service.agents[sample] == theirs["agents"]).sum())
    say(
        f"`staff` is timed as a whole process on all {len(busy):,} intervals with calls. "
        f"pyworkforce is timed without start-up on {len(sample)} of them, drawn at random, and "
        f"scaled up. It gives the same number of agents on {same} of those."
    )
    row = {
        "Case": case.name,
        "staff": seconds(ours.seconds),
        "pyworkforce, an interval": seconds(each),
        "Scaled up": seconds(each * len(busy)),
        "Faster": f"{ratio:,.0f} times",
        f"Target: {ERLANG}": verdict(ratio >= ERLANG),
    }
    table([row])
