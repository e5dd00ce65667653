"""Runs the inner loops as machine code, without paying numba's start-up on every run.

Importing numba takes longer than solving most rosters. So it is imported only to compile, once; the
object code is cached, and later runs hand that straight to LLVM, which loads in a few hundredths of
a second. A compiled function therefore cannot allocate or raise: its caller brings every array.
Nor are its indices checked, and its whole numbers must not overflow.
"""

import ctypes
import hashlib
import inspect
import os
import tempfile
import threading
from array import array
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Generic, ParamSpec

import llvmlite
import llvmlite.binding as llvm
import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from rosterkit.model.notes import Note, silent
from rosterkit.native.layout import described, words

Int1 = Annotated[NDArray[Any], np.int32, 1]
Int2 = Annotated[NDArray[Any], np.int32, 2]
Int3 = Annotated[NDArray[Any], np.int32, 3]
Long1 = Annotated[NDArray[Any], np.int64, 1]
Float1 = Annotated[NDArray[Any], np.float64, 1]
Float2 = Annotated[NDArray[Any], np.float64, 2]
"""With `int`, `float` and named tuples of them all, the types that a kernel may take."""

Arguments = ParamSpec("Arguments")
_kernels: dict[type, list[Callable[..., None]]] = {}
_engines: dict[str, llvm.ExecutionEngine] = {}
_lock = threading.Lock()
_DIGEST = 32


class Kernel(Generic[Arguments]):
    """Marks a function that is compiled, for its annotated types, and called from Python.

    The plain functions that it calls are compiled with it. Each subclass is a group that is
    compiled only when a run needs it.
    """

    work = "the search"
    seconds = 20

    def __init__(self, function: Callable[Arguments, None]) -> None:
        _kernels.setdefault(type(self), []).append(function)
        self.function = function
        self._kinds = [p.annotation for p in inspect.signature(function).parameters.values()]

    def __call__(self, *arguments: Arguments.args, **_: Arguments.kwargs) -> None:
        self.given()(*arguments)

    def given(self, *first: object) -> Callable[..., None]:
        """With its first arguments laid out once and for all, which can take longer than a call."""
        entry = _entry(self.function)
        known = [word for pair in zip(first, self._kinds, strict=False) for word in words(*pair)]

        def call(*others: object) -> None:
            # Naming `first` here keeps its arrays alive.
            pairs = zip(others, self._kinds[len(first) :], strict=True)
            memory = array("q", known + [word for pair in pairs for word in words(*pair)])
            entry(memory.buffer_info()[0])

        return call

    @classmethod
    def load(cls, note: Note) -> None:
        """Do now any compiling of this group that is due, so that it falls outside a time limit."""
        with _lock:
            if missing := [f for f in _kernels.get(cls, ()) if not _loaded(f)]:
                note(
                    f"Compiling {cls.work} for this machine. This is done once, in about "
                    f"{cls.seconds} seconds."
                )
                for function in missing:
                    _compile(function, note)


class RareKernel(Kernel[Arguments]):
    work = "the search for totals and costs"


@cache
def _entry(function: Callable[..., None]) -> Callable[[int], None]:
    with _lock:
        if not _loaded(function):
            _compile(function, silent)
    address = _engines[function.__name__].get_function_address(function.__name__)
    return ctypes.CFUNCTYPE(None, ctypes.c_void_p)(address)


def _machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    # As numba does for its own code. The baseline processor lets machines share one cache.
    reloc = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(opt=3, reloc=reloc, codemodel="jitdefault", jit=True)


def _cache_files(function: Callable[..., None]) -> list[Path]:
    """Beside Python's own compiled files, and in the user's cache."""
    here = Path(__file__).parent
    digest = hashlib.sha256(repr([*described(function, set())]).encode())
    digest.update(f"{llvmlite.__version__} {llvm.get_process_triple()}".encode())
    digest.update((here / "compiler.py").read_bytes() + (here / "layout.py").read_bytes())
    name = f"{function.__name__}-{digest.hexdigest()[:16]}.o"
    return [here / "__pycache__" / name, user_cache_path("rosterkit") / name]


def _loaded(function: Callable[..., None]) -> bool:
    for path in () if function.__name__ in _engines else _cache_files(function):
        with suppress(OSError):
            stored = path.read_bytes()
            if hashlib.sha256(stored[_DIGEST:]).digest() == stored[:_DIGEST]:
                _link(function, stored[_DIGEST:])
                break
    return function.__name__ in _engines


def _link(function: Callable[..., None], code: bytes) -> None:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines[function.__name__] = engine


def _compile(function: Callable[..., None], note: Note) -> None:
    from rosterkit.native.compiler import object_code

    code = object_code(function, _machine())
    _link(function, code)
    paths = _cache_files(function)
    if not [path for path in paths if _stored(code, path)]:
        note(f"The compiled code could not be kept: make {paths[-1].parent} writable.")


def _stored(code: bytes, path: Path) -> bool:
    """In one step and with a checksum, as the stages of a pipe may all be doing this."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            file.write(hashlib.sha256(code).digest() + code)
        os.chmod(file.name, 0o644)
        os.replace(file.name, path)
        return True
    return False
