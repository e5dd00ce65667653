"""Shared routing in the commands that solve and judge. With one queue it changes nothing."""

from collections.abc import Callable

from rosterkit.audit.run import audit, is_shared
from rosterkit.formats.text import some
from rosterkit.model.clock import DAY, date_of, moment_text
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note
from rosterkit.model.plan import Plan
from rosterkit.model.results import Audit, Sharing, Solution
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.objective import Objective


def require_shareable(plan: Plan, workload: str, note: Note) -> None:
    """The simulation is then ready to run."""
    from rosterkit.queueing.routing import RoutingKernel

    assert isinstance(plan.demand, Demand)
    if each := [name for name, queue in plan.demand.queues.items() if queue.is_pooled]:
        raise InputError(
            f"--routing shared needs targets over a day or a week, and for {some(each)} the need "
            "is by interval: run staff with --over day, or use --routing dealt"
        )
    if workload == "lean":
        raise InputError(
            "--routing shared cannot find the fewest hours: leave out --workload lean, or use "
            "--routing dealt"
        )
    for name, queue in plan.demand.queues.items():
        if queue.work is not None and queue.goal is not None:
            note(
                f"Under shared routing, {100 * queue.goal.target:.4g}% of each day's {name} work "
                "has to be done in time. For another share, give that queue a target in --queues."
            )
    RoutingKernel.load(note)


def for_dealt(deadline: Deadline) -> Deadline:
    """When the search for the first roster must end."""
    return deadline.at_most(tuned.SHARE_FOR_DEALT * deadline.limit)


def corrected(
    workforce: Workforce,
    draft: Draft,
    plan_of: Callable[[Draft], Plan],
    deadline: Deadline,
    hiring: Objective | None = None,
    repairing: bool = False,
) -> tuple[Draft, Sharing]:
    """The arguments are as for `Rounds`. `plan_of` gives a draft its roster and team."""
    from rosterkit.commands.simulation.rehearsal import Rehearsal
    from rosterkit.solve.sharing.rounds import Rounds

    rehearsal = Rehearsal(plan := plan_of(draft))
    targets, auditing = rehearsal.targets, tuned.SHARE_FOR_AUDIT * deadline.limit
    deadline = deadline.sooner(auditing + workforce.problem.writing_seconds(draft.size))
    rounds = Rounds(
        plan, workforce, targets, lambda d: rehearsal.staff(plan_of(d)), deadline, hiring, repairing
    )
    draft, levels, passed = rounds.run(draft)
    record = Sharing(
        passed=passed, confidence=tuned.SHARED_CONFIDENCE, runs=levels.runs, seed=tuned.SHARED_SEED
    )
    if targets.spans and levels.runs:
        span = targets.spans[lowest := int((levels.level - targets.wanted).argmin())]
        record["lowest"] = {
            "queue": span.queue,
            "over": "week" if span.over == "week" else "day",
            "date": date_of(span.start).isoformat(),
            "service_level": round(float(levels.level[lowest]), 6),
            "target": span.target,
        }
    return draft, record


def with_sharing(plan: Plan, solution: Solution, record: Sharing | None) -> Solution:
    """Less what holds only for dealt routing. The most that one queue requires is still a bound."""
    assert isinstance(plan.demand, Demand)
    from rosterkit.audit.dealing import deal

    dealing, solution = deal(plan), solution.copy()
    staffing = dealing.staffing
    solution["status"] = "feasible"
    # What the roster lacks may be out of any shift's reach, and the first night is not its own.
    met = staffing.need.clip(max=staffing.skilled)[staffing.starts >= plan.dates.start + DAY]
    solution["lower_bound"] = min(int(met.max(initial=0)), solution["headcount"])
    solution.pop("cost_bound", None)
    # The last roster's night may have too few for the queues together, and enough for each.
    short = list(map(moment_text, staffing.starts[dealing.lacking.any(axis=1)].tolist()))
    gaps = solution.pop("unreachable", [])
    if gaps := [gap for gap in gaps if any(gap["start"] <= at < gap["end"] for at in short)]:
        solution["unreachable"] = gaps
    if record is not None:
        solution["sharing"] = record
    return solution


def as_dealt(plan: Plan, note: Note) -> Plan:
    """For the commands that do not simulate."""
    if not is_shared(plan):
        return plan
    from rosterkit.commands.revise import revise

    note(
        "These figures are for dealt routing, as the plan now says. Under shared routing fewer "
        "agents may do, or more be needed: use exact --routing shared."
    )
    return revise(plan, routing="dealt")


def judged(plan: Plan, deadline: Deadline | None = None) -> Audit:
    """The audit, with the simulation that shared routing takes."""
    if not is_shared(plan):
        return audit(plan)
    from rosterkit.commands.simulation.rehearsal import Rehearsal

    try:
        return audit(plan, Rehearsal(plan).checked(plan, deadline or Deadline.after()))
    except InputError as error:
        return audit(plan, str(error))
