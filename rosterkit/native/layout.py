"""What a kernel is made of, and how its arguments lie in memory: in words of 64 bits, in order."""

import inspect
from collections.abc import Iterator
from typing import Annotated, Any, get_args, get_origin

import numpy as np


def words(value: Any, kind: Any) -> Iterator[int]:
    """An array is laid out as numba holds one."""
    if kind is int:
        yield value
    elif kind is float:
        yield int(np.float64(value).view(np.int64))
    elif isinstance(value, np.ndarray):
        dtype, dimensions = kind.__metadata__
        assert value.dtype == dtype and value.ndim == dimensions and value.flags.c_contiguous
        no_owner = (0, 0)
        yield from (*no_owner, value.size, value.itemsize, value.ctypes.data)
        yield from (*value.shape, *value.strides)
    else:
        for pair in zip(value, kind.__annotations__.values(), strict=True):
            yield from words(*pair)


def word_count(kind: Any) -> int:
    if kind in (int, float):
        return 1
    if get_origin(kind) is Annotated:
        return int(5 + 2 * get_args(kind)[2])
    return sum(map(word_count, kind.__annotations__.values()))


def globals_of(function: Any) -> dict[str, Any]:
    """The functions and constants that it uses."""
    known = function.__globals__
    return {name: known[name] for name in function.__code__.co_names if name in known}


def described(thing: Any, seen: set[int]) -> Iterator[object]:
    """Everything that a function's machine code depends on."""
    if not (inspect.isfunction(thing) or hasattr(thing, "_fields")):
        yield getattr(thing, "__metadata__", thing)
    elif id(thing) not in seen:
        seen.add(id(thing))
        parts = dict(thing.__annotations__)
        if inspect.isfunction(thing):
            yield thing.__code__.co_code, thing.__code__.co_consts, thing.__code__.co_names
            parts |= globals_of(thing)
        for name, part in parts.items():
            yield name
            yield from described(part, seen)
