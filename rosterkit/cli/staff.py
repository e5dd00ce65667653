"""`rosterkit staff`."""

from typing import Any

import click

from rosterkit.cli.command import Job, command
from rosterkit.cli.service_options import handle_time, service_from, service_options
from rosterkit.cli.values import DURATION, SHARE, Parsed
from rosterkit.formats.values.units import parse_duration
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError
from rosterkit.model.goal import SPANS


def _minutes(text: str) -> int:
    minutes, seconds = divmod(round(parse_duration(text), 3), 60)
    if seconds or not 1 <= minutes <= DAY:
        raise InputError(f"{text!r} is not whole minutes from 1m to 24h: write it as 15m or 1h")
    return int(minutes)


def _deadline(text: str) -> float:
    """0 is none."""
    if text.lower() == "none":
        return 0
    if not (seconds := parse_duration(text)):
        raise InputError(f"{text!r} leaves no time: give a deadline such as 6h, or none")
    return seconds


interval_option = click.option(
    "--interval",
    type=Parsed("duration", _minutes),
    help="The length of a row, or a longer one to regroup to.  [default: inferred]",
)


@command(
    "rosterkit staff calls.csv --aht 197s --patience 207s --target 85% -o demand.csv",
    "rosterkit staff calls.csv --aht 3:17 --model erlang-c --shrinkage 30%",
    "rosterkit staff calls.csv --concurrency 3 --aht 300,390,510 --patience 3m",
    "rosterkit staff queue-calls.csv --queues queues.csv --over day -o demand.json",
    rules=False,
    queues=("queues",),
    rewrites=True,
    leading=("aht", "patience", "target", "within", "shrinkage", "max_occupancy"),
)
@service_options
@click.option("--max-abandon", type=SHARE, help="Most callers who may hang up.")
@click.option("--max-asa", type=DURATION, help="Longest mean wait of the calls answered.")
@click.option("--max-occupancy", type=SHARE, help="Most of their time that agents spend on calls.")
@click.option("--min-agents", type=int, metavar="N", help="Fewest agents, even with no calls.")
@click.option("--agents", type=int, metavar="N", help="Report on N agents instead of searching.")
@click.option(
    "--over",
    type=click.Choice(SPANS),
    help="The span whose level has to meet the target.  [default: interval]",
)
@click.option(
    "--floor",
    type=SHARE,
    help="With --over, the least level of any interval.  [default: 3/4 of the target]",
)
@click.option(
    "--deadline",
    type=Parsed("duration", _deadline),
    help="For mail and other work that can wait: the opening hours allowed, as in 6h.",
)
@interval_option
def staff(
    job: Job,
    patience: float | None,
    agents: int | None,
    interval: int | None,
    **service: Any,
) -> int:
    """Work out the agents required in each interval, from the calls in FILE."""
    from rosterkit.commands.revise import revise
    from rosterkit.commands.staff import staff
    from rosterkit.formats.tables.queues import chosen_demand
    from rosterkit.formats.write import demand_csv
    from rosterkit.model.demand import ShiftDemand
    from rosterkit.model.plan import Plan
    from rosterkit.views.service import demand_summary, demand_table, lost_in_csv

    source, period = job.inputs.calls(interval)
    before = source.demand if isinstance(source, Plan) else None
    if isinstance(before, ShiftDemand):
        raise InputError("the plan's demand is by shift, and has no calls: give a table of them")
    if isinstance(source, Plan):
        minutes = source.forecast["interval_minutes"] if source.forecast else None
        if interval not in (None, minutes := before.interval if before else minutes):
            remedy = "give it to forecast" if source.forecast else "run staff on the table of calls"
            raise InputError(f"--interval cannot regroup a plan's {minutes}-minute rows: {remedy}")
    queue = job.inputs.queue
    parts = chosen_demand(before, queue).parts.values() if before else ()
    plan = staff(
        source,
        aht=handle_time(service, [part.goal for part in parts]),
        patience=patience,
        goal=lambda own: service_from(service, own)[1],
        agents=agents,
        period=period,
        queue=queue,
        queues=job.inputs.queues,
        note=job.console.note,
    )
    plan = job.inputs.with_holidays(revise(plan, timezone=job.inputs.timezone))
    job.output.write(plan, csv=demand_csv, table=demand_table)
    for line in demand_summary(plan):
        job.console.note(line)
    if job.output.format == "csv" and (lost := lost_in_csv(plan)):
        job.console.note(lost)
    return 0
