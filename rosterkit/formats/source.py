"""A file's bytes, with the name that messages call it by."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO

from rosterkit.formats.limits import MAX_BYTES
from rosterkit.model.errors import InputError


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes = field(repr=False)


def read_source(name: str, stream: IO[bytes]) -> Source:
    """All of a stream, unless it is over the size limit."""
    chunks, size = [], 0
    while chunk := stream.read(2**20):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise InputError(
                f"{name} is over the limit of {MAX_BYTES // 2**20} MB: export a shorter period"
            )
    return Source(name, b"".join(chunks))


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith((f"{place}:", f"{place},")):
            error.args = (f"{place}: {error.args[0]}",)
        raise
