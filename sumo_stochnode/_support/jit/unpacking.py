"""The other side of `arguments`: the instructions that make Numba's values of the words."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from sumo_stochnode._support.jit.arguments import GENERATOR_PARTS, Kind
from sumo_stochnode._support.jit.memory import array_type

WORDS = types.CPointer(types.int64)

_PLAIN = {
    bool: types.boolean,
    int: types.int64,
    float: types.float64,
    "generator": types.NumPyRandomGeneratorType("NumPyRandomGeneratorType"),
}


def unpacker(kinds: tuple[Kind, ...]) -> Any:
    """A function for compiled code, from the words to the tuple of arguments."""
    arguments = _type_of((tuple, kinds))

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = (builder.load(cgutils.gep(builder, values[0], place)) for place in count())
        return _value(context, builder, arguments, words)

    return intrinsic(lambda typing, words: (arguments(WORDS), emit))


def _type_of(kind: Any) -> Any:
    if not isinstance(kind, tuple):
        return _PLAIN[kind]
    if isinstance(kind[0], type):
        return types.BaseTuple.from_types([_type_of(member) for member in kind[1]], kind[0])
    return array_type(*kind)


def _value(context: Any, builder: Any, wanted: Any, words: Iterator[Any]) -> Any:
    if isinstance(wanted, types.BaseTuple):
        return context.make_tuple(builder, wanted, [_value(context, builder, each, words) for each in wanted])
    if isinstance(wanted, types.Array):
        return _array(context, builder, wanted, words)
    if isinstance(wanted, types.NumPyRandomGeneratorType):
        return _generator(context, builder, wanted, words)
    if wanted == types.float64:
        return builder.bitcast(next(words), ir.DoubleType())
    return context.cast(builder, next(words), types.int64, wanted)


def _array(context: Any, builder: Any, wanted: Any, words: Iterator[Any]) -> Any:
    array = context.make_array(wanted)(context, builder)
    data = builder.inttoptr(next(words), array.data.type)
    shape, strides = ([next(words) for _ in range(wanted.ndim)] for _ in range(2))
    size = context.get_abi_sizeof(context.get_data_type(wanted.dtype))
    populate_array(array, data, shape, strides, size, meminfo=None)
    return array._getvalue()


def _generator(context: Any, builder: Any, wanted: Any, words: Iterator[Any]) -> Any:
    bits = context.make_helper(builder, types.NumPyRandomBitGeneratorType("bit_generator"))
    for name in GENERATOR_PARTS:
        setattr(bits, name if name == "state" else f"fnptr_{name}", next(words))
    generator = context.make_helper(builder, wanted)
    generator.bit_generator = bits._getvalue()
    return generator._getvalue()
