"""`@command`, which gives a function the shared options as one `Job`."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from inspect import cleandoc
from textwrap import indent
from typing import TYPE_CHECKING, Any

import click

from rosterkit.cli import options
from rosterkit.cli.console import Console
from rosterkit.cli.output import Output
from rosterkit.cli.values import FILE
from rosterkit.model.errors import InputError

if TYPE_CHECKING:
    from rosterkit.cli.inputs import Inputs


@dataclass(frozen=True)
class Job:
    """One run of a command: where it reads, where it writes and where it talks."""

    inputs: "Inputs"
    output: Output
    console: Console


class SectionedCommand(click.Command):
    """Help that lists the command's own options first, and the shared ones under headings."""

    sections: Mapping[str, Sequence[click.Option]]
    leading: Sequence[str]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["line"] = [*ctx.command_path.split(), *args]
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        shared = [option for section in self.sections.values() for option in section]
        own = [p for p in self.get_params(ctx) if isinstance(p, click.Option) and p not in shared]
        rank = {name: n for n, name in enumerate(self.leading)}
        own.sort(key=lambda option: rank.get(str(option.name), len(rank)))
        for heading, section in {"Options": own, **self.sections}.items():
            with formatter.section(heading):
                records = (option.get_help_record(ctx) for option in section)
                formatter.write_dl([record for record in records if record], col_max=24)


def command(
    *examples: str,
    formats: Sequence[str] = ("json", "csv", "table"),
    rules: bool = True,
    tables: Sequence[str] = (),
    queues: Sequence[str] = (),
    leading: Sequence[str] = (),
    rewrites: bool = False,
    needs_file: bool = True,
) -> Callable[[Callable[..., int]], click.Command]:
    """Make a command of `function(job, **its own click options) -> exit status`.

    Its docstring and the `examples` open the help. `tables` names any of `options.TABLES`:
    each becomes an option whose file `job.inputs.plan` reads, and `queues` any of
    `options.QUEUES`, which it heeds too. `rewrites` says that the
    command's own table is of the same kind as FILE, and so may replace it. Unless it
    `needs_file`, the command runs on a terminal without one. The help lists the `leading`
    options first.
    """

    def decorate(function: Callable[..., int]) -> click.Command:
        sections = {
            **({"Rules ('none' lifts one that the plan carries)": options.RULES} if rules else {}),
            **({"Several queues": [options.QUEUES[name] for name in queues]} if queues else {}),
            "Period": options.PERIOD,
            "Reading": options.READING,
            "Output": options.output_options(formats),
            **({"Further limits (or columns of a team)": options.LIMITS} if rules else {}),
        }
        shared = [
            click.Argument(["file"], type=FILE, required=False),
            *(options.TABLES[name] for name in tables),
            *(option for section in sections.values() for option in section),
        ]

        def callback(**own: Any) -> int:
            given = {str(parameter.name): own.pop(str(parameter.name)) for parameter in shared}
            context = click.get_current_context()
            at_terminal = sys.stdin is not None and sys.stdin.isatty()
            if needs_file and given["file"] is None and at_terminal:
                raise click.exceptions.NoArgsIsHelpError(context)
            console = Console(context.command_path, given["quiet"])
            output = Output(given["output"], given["format"], given["excel"], formats, console)
            files = {
                p.name: (given | own)[p.name] for p in made.params if p.name and p.type is FILE
            }
            is_plan = output.format == formats[0] == "json"
            _protect_inputs(
                files,
                "plan" if is_plan else output.format,
                rewrites,
                makes_roster="xlsx" in formats,
            )

            from rosterkit.cli.inputs import Inputs

            try:
                return function(
                    Job(Inputs(given, console.note, context.meta["line"]), output, console), **own
                )
            finally:
                console.clear()

        made = click.command(cls=SectionedCommand)(function)
        made.callback = callback
        made.params += shared
        made.sections = sections
        made.leading = leading
        made.help = "\n".join(
            [cleandoc(made.help or ""), "\n\b\nExamples:", *(indent(e, "  ") for e in examples)]
        )
        made.epilog = f"For more, run 'man rosterkit-{made.name}'."
        return made

    return decorate


def _protect_inputs(
    files: Mapping[str, Any], format: str, rewrites: bool, makes_roster: bool
) -> None:
    """A result may replace an input only if it can stand for it, as a plan does for any table."""
    target = files["output"]
    if target in (None, "-") or not os.path.isfile(target):
        return
    is_table = format in ("csv", "xlsx")
    replaceable = {"file": rewrites and is_table, "previous": makes_roster and is_table}
    in_plan = ("file", "shifts", "previous", *options.TABLES)
    for option, name in files.items():
        if option in ("output", "keep") or replaceable.get(option):
            continue
        if format == "plan" and option in in_plan:
            continue
        if name not in (None, "-") and os.path.isfile(name) and os.path.samefile(name, target):
            raise InputError(f"{target} is also an input, which would be lost: give -o a new name")
