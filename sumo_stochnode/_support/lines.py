"""Columns as lines of text. A kernel writes the digits, since Python would take longer than a solve does."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._support.arrays import starts
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

_BLOCK_ROWS = 4096
_TEXT = -1  # in place of a field's decimals
_LARGEST = 1e12  # from here on a number's digits may not fit an integer, and Python writes it
_WIDEST_NUMBER = 24
_MINUS, _POINT, _ZERO = b"-.0"

Bytes = NDArray[np.uint8]


class Field(NamedTuple):
    """One cell of every line. A number that is not finite is missing."""

    before: str
    values: NDArray[Any]  # numbers, or places in `texts`
    decimals: int = 0  # up to six
    texts: Sequence[str] | None = None


class _Pattern(NamedTuple):
    """Text i is `letters[start[i]:start[i + 1]]`. First come each field's `before` and the line's end."""

    letters: Bytes
    start: IntArray
    first_text: IntArray  # by field
    decimals: IntArray
    trimmed: bool
    sparse: bool


def lines(
    fields: Sequence[Field], end: str, *, trimmed: bool = False, sparse: bool = False
) -> Iterator[bytes]:
    """The lines in UTF-8, block by block.

    `trimmed` numbers lose their trailing zeros but the first. In `sparse` lines a missing number takes its
    `before` with it.
    """
    fields = [_spelt_if_huge(field, sparse) for field in fields]
    groups = [[*(field.before for field in fields), end], *(field.texts or () for field in fields)]
    texts = [text.encode(errors="replace") for group in groups for text in group]
    start, first_text = starts(list(map(len, texts))), starts(list(map(len, groups)))
    decimals = np.array([field.decimals if field.texts is None else _TEXT for field in fields])
    pattern = _Pattern(
        np.frombuffer(b"".join(texts), np.uint8), start, first_text[1:], decimals, trimmed, sparse
    )
    usual = start[len(fields) + 1] + _WIDEST_NUMBER * len(fields)
    for first in range(0, len(fields[0].values), _BLOCK_ROWS):
        cells = np.array([field.values[first : first + _BLOCK_ROWS] for field in fields], float)
        shown = (cells + pattern.first_text[:-1, None])[decimals == _TEXT].astype(np.int64)
        room = np.empty(usual * cells.shape[1] + (start[shown + 1] - start[shown]).sum(), np.uint8)
        yield room[: _write(pattern, cells, room)].tobytes()


def _spelt_if_huge(field: Field, sparse: bool) -> Field:
    values = field.values
    if field.texts is not None or not np.isfinite(values[np.abs(values) >= _LARGEST]).any():
        return field
    texts = [
        f"{field.before}{value:z.{field.decimals}f}"
        if math.isfinite(value)
        else ""
        if sparse
        else field.before
        for value in values.tolist()
    ]
    return Field("", np.arange(len(texts)), texts=texts)


@kernel
def _write(pattern: _Pattern, cells: FloatArray, room: Bytes) -> int:
    """`cells` are (fields, lines). Returns how many bytes of `room` they have taken."""
    size = 0
    for line in range(cells.shape[1]):
        for field in range(len(cells)):
            value = cells[field, line]
            if math.isfinite(value) or not pattern.sparse:
                size = _copy(pattern, field, room, size)
            if pattern.decimals[field] == _TEXT:
                size = _copy(pattern, pattern.first_text[field] + int(value), room, size)
            elif math.isfinite(value):
                size = _write_number(value, pattern.decimals[field], pattern.trimmed, room, size)
        size = _copy(pattern, len(cells), room, size)
    return size


@subkernel
def _copy(pattern: _Pattern, text: int, room: Bytes, size: int) -> int:
    for place in range(pattern.start[text], pattern.start[text + 1]):
        room[size] = pattern.letters[place]
        size += 1
    return size


@subkernel
def _write_number(value: float, decimals: int, trimmed: bool, room: Bytes, size: int) -> int:
    digits = round(abs(value) * 10**decimals)
    if trimmed and not digits:  # as most are
        decimals = min(decimals, 1)
    if value < 0 < digits:
        room[size] = _MINUS
        size += 1
    while trimmed and decimals > 1 and digits % 10 == 0:
        digits, decimals = digits // 10, decimals - 1
    count, limit = decimals + 1, 10 ** (decimals + 1)
    while digits >= limit:
        count, limit = count + 1, limit * 10
    end = size + count + (decimals > 0)
    for place in range(end - 1, size - 1, -1):
        if decimals and place == end - 1 - decimals:
            room[place] = _POINT
        else:
            room[place], digits = _ZERO + digits % 10, digits // 10
    return end
