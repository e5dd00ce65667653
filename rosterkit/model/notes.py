"""How the library tells its caller things without printing."""

from collections.abc import Callable

Note = Callable[[str], None]
"""Takes one finished sentence for the user: a warning, an assumption or a line of progress."""


def silent(message: str) -> None:
    """The default `Note`, which drops the message."""


def counted(number: int, noun: str) -> str:
    """`1 agent`, `1,200 agents`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
