"""`rosterkit check`."""

from rosterkit.cli.command import Job, command


@command(
    "rosterkit check faulty-roster.csv --demand demand.csv",
    "rosterkit exact demand.csv --shifts shifts.csv | rosterkit check --rules eu",
    tables=("demand", "team", "leave", "requests", "contracts"),
    queues=("queues", "routing"),
)
def check(job: Job) -> int:
    """Audit the roster or plan in FILE against the rules and the demand."""
    from rosterkit.commands.check import check
    from rosterkit.formats.write import violations_csv
    from rosterkit.views.verdict import audit_table, verdict

    plan = check(job.inputs.plan("roster"))
    audit, output = plan.audit, job.output
    assert audit is not None
    width = output.width if output.is_terminal else None
    output.write(plan, csv=violations_csv, table=lambda plan: audit_table(plan, audit, width))
    if output.format != "table":
        told = plan.roster.notes if plan.roster else ()  # Said when the roster was read.
        for sentence in (verdict(audit), *audit["notes"]):
            if sentence not in told:
                job.console.note(sentence)
    return 0 if audit["valid"] else 1
