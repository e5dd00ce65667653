"""`rosterkit simulate`."""

from typing import TYPE_CHECKING, Any

import click

from rosterkit.cli.command import Job, command
from rosterkit.cli.service_options import service_from, service_options
from rosterkit.cli.values import FILE, SHARE
from rosterkit.model.errors import InputError

if TYPE_CHECKING:
    from rosterkit.formats.options import ReadOptions
    from rosterkit.formats.source import Source
    from rosterkit.model.demand import Calls
    from rosterkit.model.notes import Note
    from rosterkit.model.plan import Plan


@command(
    "rosterkit staff calls.csv --aht 197s --patience 207s | rosterkit exact | rosterkit simulate",
    "rosterkit simulate roster.csv --demand calls.csv --aht 197s --patience 207s",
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
@service_options
def simulate(
    job: Job,
    demand: str | None,
    runs: int | None,
    seed: int,
    forecast_error: float | None,
    lognormal_aht: float | None,
    patience: float | None,
    **service: Any,
) -> int:
    """Play calls through the roster in FILE, and report the service that it gives."""
    from rosterkit.cli.inputs import NONE
    from rosterkit.commands.simulate import simulate, usual_error
    from rosterkit.model.demand import Demand, ShiftDemand
    from rosterkit.queueing.times import reopened
    from rosterkit.views.simulation import simulation_csv, simulation_summary, simulation_table

    plan = job.inputs.plan("roster")
    if isinstance(plan.demand, ShiftDemand) and demand in (None, NONE):
        raise InputError("the plan's demand is by shift, and has no calls: give them with --demand")
    found = None if demand is None else job.inputs.side_table(demand, _calls_and_plan)
    calls, theirs = found or (None, None)
    own_goal, their_goal = (
        each.demand.goal if each and isinstance(each.demand, Demand) else None
        for each in (plan, theirs)
    )
    aht, goal = service_from(service, their_goal or own_goal)
    if calls is not None and their_goal:
        calls = reopened(calls, aht, patience)
    if theirs and forecast_error is None:
        forecast_error = usual_error(theirs.forecast, job.console.note)
    plan = simulate(
        plan,
        runs=runs,
        seed=seed,
        calls=calls,
        aht=aht,
        patience=patience,
        goal=goal,
        forecast_error=forecast_error,
        lognormal_aht=lognormal_aht,
        note=job.console.note,
        progress=job.console.progress,
    )
    job.output.write(plan, csv=simulation_csv, table=simulation_table)
    for line in simulation_summary(plan):
        job.console.note(line)
    return 0


def _calls_and_plan(
    source: "Source", options: "ReadOptions", note: "Note"
) -> tuple["Calls", "Plan | None"]:
    """A plan may have a goal and a forecast's error beside its calls."""
    from dataclasses import replace

    from rosterkit.formats.plan.forecast import narrowed
    from rosterkit.formats.read import is_plan, read_calls, read_plan

    calls = read_calls(source, options, note)
    plan = read_plan(source) if is_plan(source) else None
    if plan and plan.forecast and not plan.demand:
        plan = replace(plan, forecast=narrowed(plan.forecast, options.queue))
    return calls, plan
