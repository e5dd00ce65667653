"""`assign --objective cost` on Curtois and Qu's instances, or CP-SAT given the same time.

The instances belong to others, so are not shipped. Their folder has Instance1.txt and so on,
best-known.csv, and a benchmark.py that writes an instance as tables and scores a roster.
"""

import csv
import os
import random
import runpy
import shlex
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from types import SimpleNamespace

import rosterkit
from rosterkit.model.roster import duty_label

from .measure import HERE, ROSTERKIT, run
from .peer_environments import peer_python
from .report import megabytes, progress, row, say, seconds, verdict

EQUAL, CLOSE = range(1, 5), range(1, 20)
"""The instances that should equal the best known cost, and those whose gaps are judged."""
MEAN_GAP, WORST_GAP, MEGABYTES, SECONDS = 0.003, 0.015, 2000, 600
HEADINGS = (
    "Instance",
    "People",
    "Days",
    "Shifts",
    "Best known",
    "Cost",
    "Gap",
    "Bound",
    "Time",
    "Peak",
    "Legal",
    "Scorer agrees",
)


@dataclass(frozen=True)
class Options:
    instances: tuple[int, ...] = ()
    """All of them, if none is named."""
    time_limit: float = 60
    staff_order: int | None = None
    """A seed to shuffle the staff with."""
    cpsat: bool = False


def suite(bench):
    say("## Curtois and Qu's instances")
    if not os.environ.get("ROSTERKIT_NURSES"):
        say("Skipped: ROSTERKIT_NURSES names no folder of instances.")
        return
    source, options = Path(os.environ["ROSTERKIT_NURSES"]), bench.nurses
    try:
        # Unlike an import, this leaves no byte code in that folder.
        kit = SimpleNamespace(**runpy.run_path(str(source / "benchmark.py")))
        with (source / "best-known.csv").open(encoding="utf-8") as file:
            known = {
                int(line["instance"].removeprefix("Instance")): int(line["best_known"])
                for line in csv.DictReader(file)
            }
    except OSError as error:
        bench.faults.append(f"ROSTERKIT_NURSES needs benchmark.py and best-known.csv: {error}")
        return
    if unknown := set(options.instances) - known.keys():
        bench.faults.append(f"there is no instance {min(unknown)} in {source}/best-known.csv")
        return
    python = options.cpsat and peer_python("ortools")
    if python is None:
        return
    order = "as given" if options.staff_order is None else f"in order {options.staff_order}"
    say(
        f"{'CP-SAT with two workers' if python else '`assign --objective cost`'}, for up to "
        f"{options.time_limit:g} s, with the staff {order}. The cost is the independent scorer's. "
        "The time and the peak of memory are those of the whole process."
    )
    row(HEADINGS)
    row(["---"] * len(HEADINGS))
    gaps, runs = {}, {}
    for number in options.instances or known:
        instance = kit.read(source / f"Instance{number}.txt")
        gaps[number], runs[number] = measure(bench, kit, python, number, instance, known[number])
    print()
    summarise(gaps, runs)


def measure(bench, kit, python, number, instance, best):
    """Prints the instance's row. Returns its gap, or None with no legal roster, and the run."""
    options, name, folder = bench.nurses, f"Instance{number}", bench.file("")
    progress(name)
    if options.staff_order is not None:
        random.Random(options.staff_order).shuffle(instance["STAFF"])
    folder.mkdir()
    _, *words = shlex.split(kit.tables(instance, folder))
    done, claim, roster = _cpsat(bench, python, folder) if python else _assign(bench, words, folder)
    cells = [number, len(instance["STAFF"]), int(instance["HORIZON"][0][0])]
    cells += [len(instance["SHIFTS"]), best]
    if claim is None:
        # CP-SAT may well find nothing in the time: that is its result, and no fault.
        if not python or done.status > 0:
            bench.faults.append(f"{name}: {done.failure}")
        row([*cells, "no roster", "", "", seconds(done.seconds), megabytes(done), "", ""])
        return None, done
    broken, cost = kit.score(instance, _worked(roster))
    gap, bound, agrees = cost / best - 1, claim["cost_bound"], abs(claim["cost"] - cost) < 0.01
    faults = {
        f"the roster breaks {broken}": broken,
        f"a cost of {claim['cost']:g} is claimed, but it is {cost}": not agrees,
        f"the bound of {bound:g} is above a known roster": bound > min(best, cost) + 0.01,
    }
    bench.faults += [f"{name}: {fault}" for fault, found in faults.items() if found]
    cells += [cost, f"{gap:.2%}", f"{bound:,.0f}", seconds(done.seconds), megabytes(done)]
    row([*cells, *("yes" if holds else "**no**" for holds in (not broken, agrees))])
    return None if broken else gap, done


def _worked(roster):
    """The rows that the scorer takes, from a contender's table or from a plan."""
    if roster.suffix == ".csv":
        return list(csv.DictReader(roster.read_text(encoding="utf-8").splitlines()))
    slots = rosterkit.read_roster(roster).slots().items()
    return [{"agent": s.agent, "date": str(s.day), "shift": duty_label(duty)} for s, duty in slots]


def _assign(bench, words, folder):
    limit = bench.nurses.time_limit
    words = [folder / word if (folder / word).is_file() else word for word in words]
    command = [*ROSTERKIT, *words, "--time-limit", f"{limit:g}s", "--format", "json"]
    done = run(command, folder / "plan.json", limit + SECONDS)
    plan = done.json()
    return done, plan and plan["solution"], done.output


def _cpsat(bench, python, folder):
    limit, roster = bench.nurses.time_limit, folder / "roster.csv"
    command = [python, "-P", HERE / "contenders" / "cpsat_nurses.py", folder, roster, limit]
    done = run(command, folder / "claim.json", limit + SECONDS)
    return done, done.json(), roster


def summarise(gaps, runs):
    """A target gets its verdict only when all of its instances were run."""

    def judged(target, instances, met):
        return f" {target}: {verdict(met)}." if gaps.keys() >= set(instances) else ""

    close = [gaps[number] for number in CLOSE if number in gaps]
    if found := [gap for gap in close if gap is not None]:
        mean, worst, whole = fmean(found), max(found), len(found) == len(close)
        say(
            f"Of instances 1 to {CLOSE[-1]}, {len(close)} were run and {len(found)} got a legal "
            f"roster. Their mean gap is {mean:.2%} and the worst {worst:.2%}."
            + judged(
                f"1 to {EQUAL[-1]} at the best known", EQUAL, all(gaps.get(n) == 0 for n in EQUAL)
            )
            + judged(f"A mean of at most {MEAN_GAP:.1%}", CLOSE, whole and mean <= MEAN_GAP)
            + judged(f"A worst of at most {WORST_GAP:.1%}", CLOSE, whole and worst <= WORST_GAP)
        )
    if large := [number for number in gaps if number > CLOSE[-1]]:
        met = all(
            gaps[n] is not None and runs[n].megabytes < MEGABYTES and runs[n].seconds <= SECONDS
            for n in large
        )
        say(
            f"A legal roster for {', '.join(map(str, large))} in under {MEGABYTES:,} MB and "
            f"{SECONDS} s: {verdict(met)}."
        )
