"""Files by name: read whole, and replaced in one step."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rosterkit.formats.source import Source, read_source
from rosterkit.model.errors import InputError

FileName = str | os.PathLike[str]


def source_at(name: FileName) -> Source:
    try:
        with open(name, "rb") as file:
            return read_source(os.fspath(name), file)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


@contextmanager
def writing(name: FileName) -> Iterator[None]:
    """Turn a failure to write into an error that names the file."""
    try:
        yield
    except OSError as error:
        reason = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
        raise InputError(f"cannot write {name}: {reason}") from None


def require_writable(name: FileName) -> None:
    """Try the place out, so that a mistyped name does not waste a long solve."""
    if not os.path.basename(name) or os.path.isdir(name):
        raise InputError(f"cannot write {name or 'a file with no name'}: give a file, not a folder")
    with writing(name):
        old = _status(name)
        if old and not os.access(name, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if old is None or stat.S_ISREG(old.st_mode):
            with _draft(os.path.realpath(name)):
                pass


def replace_file(name: FileName, data: bytes) -> None:
    """Write all or nothing. Links are followed, permissions kept, and devices written to."""
    require_writable(name)
    with writing(name):
        old = _status(name)
        if old and not stat.S_ISREG(old.st_mode):
            with open(name, "wb") as device:
                device.write(data)
            return
        path = os.path.realpath(name)
        with _draft(path) as draft:
            with open(draft, "wb") as file:
                if old:
                    _copy_rights(old, draft)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, path)


def _status(name: FileName) -> os.stat_result | None:
    try:
        return os.stat(name)
    except FileNotFoundError:
        return None


def _copy_rights(old: os.stat_result, path: str) -> None:
    if hasattr(os, "chown"):
        with suppress(OSError):  # The group can often be kept, the owner seldom.
            os.chown(path, -1, old.st_gid)
            os.chown(path, old.st_uid, -1)
    with suppress(OSError):  # Some file systems have no permissions.
        os.chmod(path, stat.S_IMODE(old.st_mode))


@contextmanager
def _draft(path: str) -> Iterator[str]:
    """A new file beside the real one, which is gone afterwards whatever happens."""
    draft = os.path.join(os.path.dirname(path), f".rosterkit-{os.urandom(8).hex()}")
    try:
        open(draft, "xb").close()
        yield draft
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)
