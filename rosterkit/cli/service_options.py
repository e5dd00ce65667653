"""The options about calls and their service, which `staff` and `simulate` share."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import click

from rosterkit.cli.values import DURATION, SHARE
from rosterkit.model.goal import DEFINITIONS, MODELS, Goal

_OPTIONS = (
    click.option("--aht", type=DURATION, help="Mean handle time, where the calls have none."),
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
)


def service_options(function: Callable[..., int]) -> Callable[..., int]:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def goal_from(given: Mapping[str, Any], upstream: Goal | None) -> Goal:
    """The options that were given, over the plan's goal, over the defaults."""
    return replace(upstream or Goal(), **{k: v for k, v in given.items() if v is not None})
