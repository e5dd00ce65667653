"""Where a result goes: an open stream, or a file."""

import os
import re
import sys

from rosterkit.cli.console import terminal_width
from rosterkit.formats.paths import replace_file, require_writable, writing

STANDARD_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}
LONGEST_LINK_CHAIN = 40


class Destination:
    """Making one checks that it can be written."""

    def __init__(self, name: str) -> None:
        self._name = "standard output" if name == "-" else name
        self._descriptor = _descriptor_named(name)
        if self._descriptor is None:
            require_writable(name)
        else:
            with writing(self._name):
                os.fstat(self._descriptor)

    @property
    def is_terminal(self) -> bool:
        return self._descriptor is not None and terminal_width(self._descriptor) > 0

    def write(self, data: bytes) -> None:
        with writing(self._name):
            if self._descriptor is None:
                replace_file(self._name, data)
            elif self._descriptor == 1:
                # With PYTHONUNBUFFERED this is a raw file, which may take only part of a write.
                rest = memoryview(data)
                while rest:
                    rest = rest[sys.stdout.buffer.write(rest) :]
                sys.stdout.buffer.flush()
            else:
                with open(self._descriptor, "wb", closefd=False) as stream:
                    stream.write(data)


def _descriptor_named(name: str) -> int | None:
    """The open stream that a name stands for. Replacing the file behind it would lose a log."""
    for _ in range(LONGEST_LINK_CHAIN):
        if name in STANDARD_STREAMS:
            return STANDARD_STREAMS[name]
        if match := re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", name):
            return int(match[1])
        if not os.path.islink(name):
            break
        name = os.path.abspath(os.path.join(os.path.dirname(name), os.readlink(name)))
    return None
