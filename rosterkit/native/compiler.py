"""Turns a kernel into object code that needs nothing from numba to run. See `kernels`."""

import inspect
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Annotated, Any, get_args, get_origin

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate

from rosterkit.native.layout import globals_of, word_count

# Without its runtime and its checks for division by zero, numba's code calls nothing else.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def object_code(function: Callable[..., None], machine: llvm.TargetMachine) -> bytes:
    """It exports the function's name, and takes the address of its arguments in memory."""
    body, kinds = _compiled(function), _parameters(function)

    def unpack(_: Any, address: Any) -> Any:
        def load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            fields = [_field(context, builder, values[0], kinds, name) for name in kinds]
            return context.make_tuple(builder, signature.return_type, fields)

        return types.Tuple([_numba_type(kind) for kind in kinds.values()])(address), load

    arguments_at: Any = extending.intrinsic(unpack)
    entry = numba.cfunc(types.void(types.voidptr), **_OPTIONS)(lambda at: body(*arguments_at(at)))
    module = llvm.parse_assembly(entry.inspect_llvm())
    for defined in (*module.functions, *module.global_variables):
        if defined.name == entry.native_name:
            defined.name = function.__name__
        elif not defined.is_declaration:
            defined.linkage = llvm.Linkage.internal
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    outside = [f.name for f in module.functions if f.is_declaration and "llvm." not in f.name]
    assert not outside, f"{function.__name__} may raise or allocate: it calls {outside}"
    return bytes(machine.emit_object(module))


@cache
def _compiled(function: Any) -> Any:
    """For its annotated types, and so are the functions that it calls."""
    used = globals_of(function)
    callees = {name: _compiled(value) for name, value in used.items() if inspect.isfunction(value)}
    copy = FunctionType(function.__code__, function.__globals__ | callees)
    signature = tuple(_numba_type(kind) for kind in _parameters(function).values())
    return numba.njit(signature, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(copy)


def _parameters(function: Callable[..., Any]) -> dict[str, Any]:
    return {name: p.annotation for name, p in inspect.signature(function).parameters.items()}


def _numba_type(kind: Any) -> Any:
    if kind in (int, float, bool):
        return {int: types.int64, float: types.float64, bool: types.boolean}[kind]
    if get_origin(kind) is Annotated:
        _, dtype, dimensions = get_args(kind)
        return types.Array(numba.from_dtype(dtype), dimensions, "C")
    return _Record(kind)


class _Record(types.Opaque):
    """A named tuple, passed by its address. By value, dozens of arrays take a minute to compile."""

    def __init__(self, kind: Any) -> None:
        self.kinds: dict[str, Any] = kind.__annotations__
        super().__init__(f"{kind.__module__}.{kind.__name__}")


extending.register_model(_Record)(extending.models.OpaqueModel)


@extending.infer_getattr
class _RecordFields(AttributeTemplate):
    key = _Record

    def generic_resolve(self, record: _Record, name: str) -> Any:
        return _numba_type(record.kinds[name])


@extending.lower_getattr_generic(_Record)
def _record_field(context: Any, builder: Any, record: _Record, address: Any, name: str) -> Any:
    return _field(context, builder, address, record.kinds, name)


def _field(context: Any, builder: Any, address: Any, kinds: dict[str, Any], name: str) -> Any:
    before = list(kinds.values())[: list(kinds).index(name)]
    address = builder.gep(address, [ir.IntType(64)(8 * sum(map(word_count, before)))])
    if isinstance(kind := _numba_type(kinds[name]), _Record):
        return address
    layout = context.get_value_type(kind)
    assert context.get_abi_sizeof(layout) == 8 * word_count(kinds[name]), "numba's layout changed"
    value = builder.load(builder.bitcast(address, layout.as_pointer()))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value
