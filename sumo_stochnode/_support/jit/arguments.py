"""A kernel's arguments as one row of machine words, which `unpacking` turns back into Numba's values."""

import ctypes
import struct
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np

# All that the machine code depends on: a number's type, "generator", (dtype, dimensions, whether it is
# contiguous) for an array, or (class, kinds of the members) for a tuple.
Kind: TypeAlias = Hashable

GENERATOR_PARTS = ("state", "next_uint64", "next_uint32", "next_double")

_DOUBLE, _WORD = struct.Struct("d"), struct.Struct("q")
_DATA = object.__basicsize__  # NumPy's C interface puts an array's address right after Python's header
_word_at = ctypes.c_ssize_t.from_address


def packed(values: Iterable[Any]) -> tuple[tuple[Kind, ...], list[int]]:
    """The kinds of the values, and their words. The words are valid while the values live."""
    words: list[int] = []
    return _pack(values, words), words


def _pack(values: Iterable[Any], words: list[int]) -> tuple[Kind, ...]:
    kinds: list[Kind] = []
    for value in values:
        if isinstance(value, np.ndarray):
            words += (_word_at(id(value) + _DATA).value, *value.shape, *value.strides)
            kinds.append((value.dtype, value.ndim, value.flags.c_contiguous))
        elif isinstance(value, tuple):
            kinds.append((type(value), _pack(value, words)))
        elif isinstance(value, (bool, np.bool_)):
            words.append(int(value))
            kinds.append(bool)
        elif isinstance(value, (int, np.integer)):
            words.append(int(value))
            kinds.append(int)
        elif isinstance(value, (float, np.floating)):
            words += _WORD.unpack(_DOUBLE.pack(value))
            kinds.append(float)
        elif isinstance(value, np.random.Generator):
            parts = (getattr(value.bit_generator.ctypes, name) for name in GENERATOR_PARTS)
            words += (ctypes.cast(part, ctypes.c_void_p).value or 0 for part in parts)
            kinds.append("generator")
        else:
            raise TypeError(f"A kernel cannot take a {type(value).__name__}.")
    return tuple(kinds)
