"""The `rosterkit` group, which loads a command only when it is run, and the exit codes."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from rosterkit import __version__
from rosterkit.model.errors import InputError, NoRosterError

COMMANDS = {
    "forecast": "Forecast the calls of each interval, from a history or totals.",
    "staff": "Work out the agents required in each interval, from calls.",
    "bound": "Prove a least headcount, and say what sets it.",
    "heuristic": "Make a roster quickly, with algorithm H.",
    "exact": "Make a roster with the proven fewest agents.",
    "compare": "Show what each rule costs in agents.",
    "assign": "Roster a named team, or repair its roster.",
    "check": "Audit any roster against the rules and the demand.",
    "show": "Draw a roster: terminal, web page, workbook or calendar.",
    "simulate": "Play the calls through a roster to see its service.",
    "read": "Show how a file is read, as a clean table.",
}
"""Each is the attribute of the same name in the module of the same name."""

OVERVIEW = """From call volumes to a proven-minimum, audited call-centre roster.

\b
Examples:
  rosterkit staff calls.csv --aht 197s --patience 207s --target 85% \\
    | rosterkit exact --shifts shifts.csv -o roster.csv
  rosterkit check roster.csv --demand demand.csv
"""


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"rosterkit.cli.{cmd_name}"), cmd_name)
        command.short_help = COMMANDS[cmd_name]
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


group = click.version_option(__version__, message="rosterkit %(version)s")(
    LazyGroup(
        "rosterkit",
        help=OVERVIEW,
        epilog="For more, run 'rosterkit COMMAND --help' or 'man rosterkit'.",
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
)


def _usage_message(error: click.ClickException) -> str:
    """An option of another command is no misspelling, so say where it belongs."""
    if isinstance(error, click.NoSuchOption) and error.option_name.startswith("--") and error.ctx:
        commands = (group.get_command(error.ctx, name) for name in COMMANDS)
        if owners := [
            str(command.name)
            for command in commands
            if command and any(error.option_name in option.opts for option in command.params)
        ]:
            names = " and ".join(filter(None, [", ".join(owners[:-1]), owners[-1]]))
            return f"No such option '{error.option_name}' here: it belongs to {names}"
    return error.format_message()


def run(arguments: Sequence[str]) -> int:
    """Run one command line and give its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    name = f"rosterkit {arguments[0]}" if arguments and arguments[0] in COMMANDS else "rosterkit"
    try:
        return int(group.main(arguments, prog_name="rosterkit", standalone_mode=False) or 0)
    except click.Abort:
        return 130
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.ClickException as error:
        status, message = 2, f"{_usage_message(error).rstrip('.')} (see '{name} --help')"
    except InputError as error:
        status, message = 2, str(error)
    except NoRosterError as error:
        status, message = 1, str(error)
    except MemoryError:
        status, message = 2, "out of memory: take a shorter period or fewer shifts"
    except OSError as error:
        status, message = 2, f"{error.filename or 'input or output'}: {error.strerror or error}"

    from rosterkit.cli.console import Console

    Console(name).note(f"error: {message}")
    return status
