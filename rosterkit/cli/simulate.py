"""`rosterkit simulate`."""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from rosterkit.cli.command import Job, command
from rosterkit.cli.service_options import service_from, service_options
from rosterkit.cli.values import FILE, SHARE
from rosterkit.model.errors import InputError

if TYPE_CHECKING:
    from rosterkit.formats.options import ReadOptions
    from rosterkit.formats.source import Source
    from rosterkit.formats.tables.queues import Choice
    from rosterkit.model.demand import Calls, Demand
    from rosterkit.model.notes import Note
    from rosterkit.model.plan import Plan


@command(
    "rosterkit staff calls.csv --aht 197s --patience 207s | rosterkit exact | rosterkit simulate",
    "rosterkit simulate roster.csv --demand calls.csv --aht 197s --patience 207s",
    tables=("team", "contracts"),
)
@click.option("--demand", type=FILE, metavar="FILE", help="The calls: a table or a plan.")
@click.option("--runs", type=int, metavar="N", help="[default: 30, or fewer for many calls]")
@click.option("--seed", type=int, default=0, metavar="N", help="Of the random draws.  [default: 0]")
@click.option(
    "--forecast-error",
    type=SHARE,
    help="The standard deviation of each day's volume.  [default: the forecast's, else 0%]",
)
@click.option(
    "--lognormal-aht",
    type=float,
    metavar="CV",
    help="Lognormal handle times, whose standard deviation is CV times their mean.",
)
@click.option(
    "--queues",
    "queue_table",
    type=FILE,
    metavar="FILE",
    help="Each queue's own times, target or deadline. Implies --queue each.",
)
@click.option(
    "--routing",
    "routed",
    type=click.Choice(["dealt", "shared"]),
    default="shared",
    help="Agents stay on one queue at a time, or are shared call by call.  [default: shared]",
)
@service_options
def simulate(
    job: Job,
    demand: str | None,
    runs: int | None,
    seed: int,
    forecast_error: float | None,
    lognormal_aht: float | None,
    queue_table: str | None,
    routed: str,
    patience: float | None,
    **service: Any,
) -> int:
    """Play calls through the roster in FILE, and report the service that it gives."""
    from rosterkit.cli.inputs import NONE
    from rosterkit.commands.simulate import simulate, usual_error
    from rosterkit.formats.read import read_queues
    from rosterkit.model.demand import Demand, ShiftDemand
    from rosterkit.model.goal import Goal
    from rosterkit.views.simulation import simulation_csv, simulation_summary, simulation_table

    plan = job.inputs.plan("roster")
    if isinstance(plan.demand, ShiftDemand) and demand in (None, NONE):
        raise InputError("the plan's demand is by shift, and has no calls: give them with --demand")
    queues = (queue_table and job.inputs.side_table(queue_table, read_queues)) or ()
    queue = job.inputs.queue or ("each" if queues else None)
    found = None if demand is None else job.inputs.side_table(demand, partial(_calls_in, queue))
    calls, theirs = found or (None, None)
    source = calls if isinstance(calls, Demand) else plan.demand
    goals = (
        [part.goal for part in source.parts.values()] if isinstance(source, Demand) else [Goal()]
    )
    ahts = {service_from(service, goal)[0] for goal in goals}
    if len(ahts) > 1:
        raise InputError("a comma in --aht is decimals for calls but a list for chat: use a point")
    if theirs and forecast_error is None:
        forecast_error = usual_error(theirs.forecast, job.console.note)
    plan = simulate(
        plan,
        runs=runs,
        seed=seed,
        calls=calls,
        aht=ahts.pop(),
        patience=patience,
        goal=lambda own: service_from(service, own)[1],
        queue=queue,
        queues=queues,
        routing=routed,
        forecast_error=forecast_error,
        lognormal_aht=lognormal_aht,
        note=job.console.note,
        progress=job.console.progress,
    )
    job.output.write(plan, csv=simulation_csv, table=simulation_table)
    for line in simulation_summary(plan):
        job.console.note(line)
    return 0


def _calls_in(
    queue: "Choice", source: "Source", options: "ReadOptions", note: "Note"
) -> tuple["Calls | Demand", "Plan | None"]:
    """A plan may have goals and a forecast's error beside its calls."""
    from dataclasses import replace

    from rosterkit.formats.plan.forecast import narrowed
    from rosterkit.formats.read import is_plan, read_calls, read_plan
    from rosterkit.model.demand import Demand

    plan = read_plan(source) if is_plan(source) else None
    if plan and isinstance(demand := plan.demand, Demand):
        parts = demand.parts.values()
        if any(part.work is not None for part in parts):
            # Work from before the period can fall due in it.
            return demand.where(demand.starts < plan.dates.end), plan
        if all(part.calls and part.goal for part in parts):
            return demand.where(demand.inside(plan.dates)), plan
    calls = read_calls(source, replace(options, queue=queue), note)
    if plan and plan.forecast and not plan.demand:
        plan = replace(plan, forecast=narrowed(plan.forecast, queue))
    return calls, plan
