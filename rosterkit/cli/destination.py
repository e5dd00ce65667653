"""Where a result goes: standard output, a device, or a file that is replaced in one step."""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rosterkit.model.errors import InputError

STANDARD_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}
LONGEST_LINK_CHAIN = 40


class Destination:
    """Making one tries the place out, so that a mistyped name does not waste a long solve."""

    def __init__(self, name: str) -> None:
        self._name = "standard output" if name == "-" else name
        with self._explained():
            self._descriptor = _descriptor_named(name)
            self._path = os.path.realpath(name)
            if self._descriptor is not None:
                os.fstat(self._descriptor)
                return
            old = self._existing()
            if name.endswith(os.sep) or (old and stat.S_ISDIR(old.st_mode)):
                raise InputError(f"cannot write {name}: it is a folder, so add a file name")
            if old and not os.access(self._path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            if old is None or stat.S_ISREG(old.st_mode):
                with self._draft():
                    pass

    @property
    def is_terminal(self) -> bool:
        return self._descriptor is not None and os.isatty(self._descriptor)

    def write(self, data: bytes) -> None:
        with self._explained():
            if self._descriptor is not None:
                self._write_stream(self._descriptor, data)
            elif (old := self._existing()) and not stat.S_ISREG(old.st_mode):
                with open(self._path, "wb") as device:
                    device.write(data)
            else:
                self._replace(data, old)

    def _write_stream(self, descriptor: int, data: bytes) -> None:
        if descriptor == 1:
            # With PYTHONUNBUFFERED this is a raw file, which may take only part of a write.
            rest = memoryview(data)
            while rest:
                rest = rest[sys.stdout.buffer.write(rest) :]
            sys.stdout.buffer.flush()
        else:
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)

    def _replace(self, data: bytes, old: os.stat_result | None) -> None:
        with self._draft() as draft:
            with open(draft, "wb") as file:
                if old:
                    if hasattr(os, "chown"):
                        with suppress(OSError):  # The group can often be kept, the owner seldom.
                            os.chown(draft, -1, old.st_gid)
                            os.chown(draft, old.st_uid, -1)
                    with suppress(OSError):  # Some file systems have no permissions.
                        os.chmod(draft, stat.S_IMODE(old.st_mode))
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, self._path)

    def _existing(self) -> os.stat_result | None:
        try:
            return os.stat(self._path)
        except FileNotFoundError:
            return None

    @contextmanager
    def _draft(self) -> Iterator[str]:
        """A new file beside the real one, which is gone afterwards whatever happens."""
        draft = os.path.join(os.path.dirname(self._path), f".rosterkit-{os.urandom(8).hex()}")
        try:
            open(draft, "xb").close()
            yield draft
        finally:
            with suppress(FileNotFoundError):
                os.unlink(draft)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            reason = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
            raise InputError(f"cannot write {self._name}: {reason}") from None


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
