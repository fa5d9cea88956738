"""How `atomics` and `prefetching` are compiled. Numba has neither, so these are LLVM's own instructions."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from sumo_stochnode._support.jit.atomics import count_up, count_up_from, read
from sumo_stochnode._support.jit.prefetching import prefetch

_COUNTERS, _BYTES = types.int64[::1], 8
_CACHE_LINE = 64  # bytes
_INLINED = {"_nrt": False, "forceinline": True}


@overload(read, _INLINED, strict=False)  # type: ignore[untyped-decorator]
def _compiled_read(counters: Any, index: Any) -> Any:
    return lambda counters, index: _load(counters, index)


@overload(count_up, _INLINED, strict=False)  # type: ignore[untyped-decorator]
def _compiled_count_up(counters: Any, index: Any) -> Any:
    return lambda counters, index: _add(counters, index, 1) + 1


@overload(count_up_from, _INLINED, strict=False)  # type: ignore[untyped-decorator]
def _compiled_count_up_from(counters: Any, index: Any, value: Any) -> Any:
    return lambda counters, index, value: _exchange(counters, index, value, value + 1)


@overload(prefetch, _INLINED, strict=False)  # type: ignore[untyped-decorator]
def _compiled_prefetch(table: Any, row: Any) -> Any:
    return lambda table, row: _prefetch(table, row)


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(typing: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data, number = context.make_array(table)(context, builder, values[0]).data, ir.IntType(32)
        start = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [start.type, number, number, number])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for offset in range(0, context.get_abi_sizeof(context.get_data_type(table.dtype)), _CACHE_LINE):
            # For reading, into the nearest cache, and as data.
            builder.call(hint, [builder.gep(start, [number(offset)]), number(0), number(3), number(1)])

    return types.none(table, types.int64), emit


@intrinsic  # type: ignore[untyped-decorator]
def _load(typing: Any, counters: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load_atomic(_address(context, builder, values), "acquire", _BYTES)

    return types.int64(_COUNTERS, types.int64), emit


@intrinsic  # type: ignore[untyped-decorator]
def _add(typing: Any, counters: Any, index: Any, amount: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.atomic_rmw("add", _address(context, builder, values), values[2], "acq_rel")

    return types.int64(_COUNTERS, types.int64, types.int64), emit


@intrinsic  # type: ignore[untyped-decorator]
def _exchange(typing: Any, counters: Any, index: Any, old: Any, new: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        outcome = builder.cmpxchg(_address(context, builder, values), *values[2:], "acq_rel", "acquire")
        return builder.extract_value(outcome, 1)

    return types.boolean(_COUNTERS, types.int64, types.int64, types.int64), emit


def _address(context: Any, builder: Any, values: Any) -> Any:
    array = context.make_array(_COUNTERS)(context, builder, values[0])
    return cgutils.get_item_pointer(context, builder, _COUNTERS, array, [values[1]])
