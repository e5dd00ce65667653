"""Each command's time as a multiple of F, against its target."""

from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from . import catalogue
from .bench import Result
from .cases import Case
from .centres import STAFF_OPTIONS
from .measure import FLOOR, ONCE_ABOVE, ROSTERKIT, run, typical, wants_more
from .report import megabytes, progress, say, seconds, table, verdict

PAPER_SIZE, MEDIUM, HUGE = 20, 420, 10_000
"""Headcounts: the most of the paper's size, the most of "up to 400", and the least of "huge"."""
HUGE_MEGABYTES = 500
HUMANE_EXACT = "exact, 11 h and 6 days"
GROWTH = {"agents": 3, "weeks": 15}


@dataclass
class Job:
    work: str
    command: list
    output: Path
    case: Case | None = None
    most: float | None = None
    """Times F. That of a case follows from its headcount."""
    runs: list = field(default_factory=list)
    result: Result | None = None


def suite(bench):
    say("## Speed targets")
    cases = bench.cases(catalogue.TARGETS)
    year = [catalogue.year_file(bench.scratch, bench.seed), *STAFF_OPTIONS.split()]
    jobs = [
        Job("--help", [*ROSTERKIT, "--help"], bench.file(), most=0.6),
        Job("staff, a year", [*ROSTERKIT, "staff", *year], bench.file(), most=6),
    ]
    exact = {case.folder: _job(bench, "exact", case) for case in cases}
    jobs += exact.values()
    scaled = {}
    if bench.given is None:
        scaled = {
            what: _job(bench, "exact", bench.generated(centre))
            for what, centre in catalogue.SCALED.items()
        }
    floors = []
    _round(bench, [*jobs, *scaled.values()], floors)

    for first in exact.values():
        case, plan = first.case, first.runs[0].json()
        if plan and plan["solution"]["headcount"] >= HUGE:
            check = [*ROSTERKIT, "check", first.output]
            jobs += [_job(bench, "heuristic", case), Job("check", check, bench.file(), case)]
        else:
            jobs.append(_job(bench, "exact", case.humane(), HUMANE_EXACT))
    while _round(bench, [*jobs, *scaled.values()], floors):
        pass

    floor = median(floors)
    say(
        f"F, the time of `python -c '{FLOOR[-1]}'`, is {seconds(floor)}: the median of "
        f"{len(floors)} runs between the others, from {seconds(min(floors))} to "
        f"{seconds(max(floors))}. Each time is the median of {bench.repeat} runs, or one run if "
        f"over {ONCE_ABOVE} s. `exact` meets a target only with a proven optimum."
    )
    progress("auditing the rosters")
    for job in (*jobs, *scaled.values()):
        if job.work == "check":
            job.result = exact[job.case.folder].result
        elif job.case:
            job.result = bench.judged(job.case, job.runs[-1])
    table(_row(bench, job, floor) for job in jobs)
    if scaled:
        base = exact[bench.generated(catalogue.BASE).folder]
        table(_growth(what, base, job) for what, job in scaled.items())


def _job(bench, command, case, work=None):
    return Job(work or command, case.command(command), bench.file(), case)


def _round(bench, jobs, floors):
    """One run of each job that wants one, so that a slow spell of the machine touches all alike."""
    jobs = [job for job in jobs if wants_more(job.runs, bench.repeat)]
    for number, job in enumerate(jobs):
        if number % 3 == 0:
            floors.append(run(FLOOR, bench.scratch / "nothing").seconds)
        progress(f"{job.work} {job.case.name if job.case else ''}")
        job.runs.append(run(job.command, job.output))
    return bool(jobs)


def target(agents, overnight, humane):
    """Times F and megabytes, or None where there is no limit."""
    if agents >= HUGE and not (overnight or humane):
        return 20, HUGE_MEGABYTES
    if agents > MEDIUM:
        return None, None
    if humane:
        return 100 if overnight else 40, None
    return 30 if overnight else 4 if agents <= PAPER_SIZE else 6, None


def _row(bench, job, floor):
    done, case, result = typical(job.runs), job.case, job.result
    most, memory, right = job.most, None, True
    if not case or job.work == "check":
        right = bench.succeeded(job.work, done)
    if result:
        right &= result.proven if job.work.startswith("exact") else result.sound
        if result.claim:
            most, memory = target(
                result.claim["headcount"], case.overnight, job.work == HUMANE_EXACT
            )
    met = right and done.seconds <= (most or 0) * floor and done.megabytes <= (memory or 1e9)
    return {
        "Work": job.work,
        "Case": case and case.name,
        "Time": seconds(done.seconds),
        "In F": f"{done.seconds / floor:.2f}",
        "Target": most and f"{most} F" + (f", {memory} MB" if memory else ""),
        "Verdict": verdict(met) if most or not right else "no target",
        "Peak": megabytes(done),
        **(result.cells if result else {}),
        **({"Known": case.expected.get("best_known")} if case and bench.given else {}),
    }


def _growth(what, base, job):
    before, after = typical(base.runs), typical(job.runs)
    result, ratio = job.result, after.seconds / before.seconds
    return {
        "Work": f"exact, {base.case.name} with ten times the {what}",
        "Time": seconds(after.seconds),
        "Times as long": f"{ratio:.1f}",
        "Target": GROWTH[what],
        "Verdict": verdict(result.proven and base.result.proven and ratio <= GROWTH[what]),
        "Peak": megabytes(after),
        **result.cells,
    }
