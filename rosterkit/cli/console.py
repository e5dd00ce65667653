"""Standard error: summaries, warnings and a line of progress."""

import os
import sys
from contextlib import suppress

ERASE_LINE = "\r\x1b[K"


def terminal_width(descriptor: int) -> int:
    """0 off a terminal. Windows calls NUL a terminal too, but can give no size for it."""
    try:
        return (os.get_terminal_size(descriptor).columns or 80) if os.isatty(descriptor) else 0
    except (OSError, ValueError):
        return 0


class Console:
    """Each line carries the command's name, as the commands of a pipe share one terminal."""

    def __init__(self, name: str, quiet: bool = False) -> None:
        self._name = name
        self._quiet = quiet or sys.stderr is None
        self._live = not self._quiet and os.getenv("TERM") != "dumb" and terminal_width(2) > 0
        self._progress_shown = False

    def note(self, message: str) -> None:
        if not self._quiet:
            self.clear()
            self._write(self._line(message) + "\n")

    def progress(self, message: str) -> None:
        """Overwrite the last line of progress. Off a terminal, do nothing."""
        if self._live:
            self._write(ERASE_LINE + self._line(message)[: terminal_width(2) - 1])
            self._progress_shown = True

    def clear(self) -> None:
        if self._progress_shown:
            self._progress_shown = False
            self._write(ERASE_LINE)

    def _line(self, message: str) -> str:
        from rosterkit.formats.text import terminal_safe

        return f"{self._name}: {terminal_safe(message)}"

    def _write(self, text: str) -> None:
        with suppress(OSError):  # A log that is full must not cost the result.
            sys.stderr.write(text)
            sys.stderr.flush()
