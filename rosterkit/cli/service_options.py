"""The options about calls and their service, which `staff` and `simulate` share."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import click

from rosterkit.cli.values import DURATION, SHARE, Parsed
from rosterkit.formats.text import quoted
from rosterkit.formats.values.units import parse_duration
from rosterkit.model.errors import InputError
from rosterkit.model.goal import DEFINITIONS, MODELS, Goal


def _durations(text: str, decimal_comma: bool) -> tuple[float, ...]:
    """For calls `60,90` is 60.9 seconds, and for chat it is two lengths."""
    if decimal_comma:
        with suppress(InputError):
            return (parse_duration(text),)
    return tuple(map(parse_duration, re.split("[,，]", text)))


def _readable(text: str) -> str:
    """It stays text until the plan, which may be one for chat, has been read."""
    _durations(text, decimal_comma=True)
    return text


_OPTIONS = (
    click.option(
        "--aht",
        type=Parsed("duration", _readable),
        help="Mean handle time, where the calls have none.",
    ),
    click.option("--patience", type=DURATION, help="Mean wait before a caller hangs up."),
    click.option("--target", type=SHARE, help="The service level wanted.  [default: 80%]"),
    click.option("--within", type=DURATION, help="The wait that is in time.  [default: 20s]"),
    click.option(
        "--model",
        type=click.Choice(MODELS),
        help="Under erlang-c nobody hangs up.  [default: erlang-a]",
    ),
    click.option(
        "--definition",
        type=click.Choice(DEFINITIONS),
        metavar="NAME",
        help=f"Of service level: {', '.join(DEFINITIONS)}.  [default: offered]",
    ),
    click.option("--short-abandon", type=DURATION, help="For no-short-abandons.  [default: 5s]"),
    click.option("--shrinkage", type=SHARE, help="Rostered time off the phones.  [default: 0%]"),
    click.option(
        "--concurrency",
        type=int,
        metavar="N",
        help="For chat: the most that an agent holds at once. --aht is then a chat's length with "
        "N open, or with 1 to N open, as in 300,390,510.",
    ),
)


def service_options(function: Callable[..., int]) -> Callable[..., int]:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def service_from(given: Mapping[str, Any], upstream: Goal | None) -> tuple[float | None, Goal]:
    """The handle time, and the options that were given over the plan's goal over the defaults."""
    options = {name: value for name, value in given.items() if value is not None}
    goal, aht = upstream or Goal(), None
    if "aht" in options:
        lengths = _lengths(options.pop("aht"), options.get("concurrency", goal.concurrency))
        aht, options["chat_lengths"] = lengths[-1], lengths if len(lengths) > 1 else ()
    if options.get("over") == "interval":
        options.setdefault("floor", None)
    if options.get("deadline") == 0:
        options["deadline"] = None
    return aht, goal.changed(**options)


def handle_time(given: Mapping[str, Any], upstream: Sequence[Goal | None]) -> float | None:
    """What --aht says, which must be the same beside the goal of every queue."""
    found = {service_from(given, goal)[0] for goal in upstream or (None,)}
    if len(found) > 1:
        raise InputError("a comma in --aht is decimals for calls but a list for chat: use a point")
    return found.pop()


def _lengths(text: str, concurrency: int) -> tuple[float, ...]:
    lengths = _durations(text, decimal_comma=concurrency == 1)
    if concurrency == 1 and len(lengths) > 1:
        raise InputError(
            f"--aht is {quoted(text)}: for a chat's lengths add --concurrency {len(lengths)}, "
            "and for one handle time write it without a comma"
        )
    return lengths
