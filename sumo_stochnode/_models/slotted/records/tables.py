"""Tables of records. A class names the fields, which mypy checks, and NumPy holds the rows for Numba."""

from copy import copy
from typing import Annotated, Any, Protocol, TypeAlias, TypeVar, cast, get_args, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._support.arrays import starts_by
from sumo_stochnode._support.types import IntArray

Row = TypeVar("Row")
Row_co = TypeVar("Row_co", covariant=True)

Index: TypeAlias = Annotated[int, np.uint32]  # unsigned, which spares the check for a negative index
Code: TypeAlias = Annotated[int, np.uint8]
Single: TypeAlias = Annotated[float, np.float32]  # for what is never summed up, so that more fits the cache
_STORED = {float: np.float64, int: np.int32, bool: np.uint8}
_DTYPES: dict[type, np.dtype[Any]] = {}

TINY = 1e-30  # Numerical: added to divisors that may be zero
NEVER = 1e18  # Numerical: steps
NEGLIGIBLE = 1e-9  # Numerical: of a vehicle or a probability


class Table(Protocol[Row_co]):
    """A structured array. A kernel takes a row by its number, and Python a column by its name."""

    @overload
    def __getitem__(self, key: int, /) -> Row_co: ...
    @overload
    def __getitem__(self, key: str, /) -> NDArray[Any]: ...
    def __setitem__(self, key: str, values: Any, /) -> None: ...
    def __len__(self) -> int: ...


def fill(kind: type[Row], count: int, **fields: Any) -> Table[Row]:
    """A table with these columns, and zeros in the others."""
    if kind not in _DTYPES:
        _DTYPES[kind] = _dtype(kind)
    table = np.zeros(count, _DTYPES[kind])
    for name, values in fields.items():
        table[name] = values
    return cast(Table[Row], table)


def copied(table: Row) -> Row:
    """A copy of a table or a flat array. It is much quicker as bytes than field by field."""
    array = cast(NDArray[Any], table)
    return cast(Row, array.view(np.uint8).copy().view(array.dtype))


def copied_whole(record: Row) -> Row:
    """A copy of a named tuple, with all the tables and arrays in it."""
    if isinstance(record, tuple):
        return cast(Row, type(record)(*map(copied_whole, record)))
    return copied(record) if isinstance(record, np.ndarray) and record.dtype.names else copy(record)


def joined(first: Table[Row], second: Table[Row]) -> Table[Row]:
    """The rows of both."""
    parts = [cast(NDArray[Any], table) for table in (first, second)]
    return cast(Table[Row], np.concatenate([part.view(np.uint8) for part in parts]).view(parts[0].dtype))


def ranges(name: str, start: IntArray) -> dict[str, IntArray]:
    """The fields `first_<name>` and `last_<name>` of groups with these starts."""
    return {f"first_{name}": start[:-1], f"last_{name}": start[1:]}


def ranges_by(name: str, owner: IntArray, owners: int) -> dict[str, IntArray]:
    """`ranges` of the groups in a list that is sorted by owner."""
    return ranges(name, starts_by(owner, owners))


def _dtype(kind: type) -> np.dtype[Any]:
    """The small fields come first, so that few bytes are spent on padding."""
    hints = get_type_hints(kind, include_extras=True)
    fields = [(name, np.dtype(_STORED.get(hint) or get_args(hint)[1])) for name, hint in hints.items()]
    return np.dtype(sorted(fields, key=lambda field: field[1].itemsize), align=True)
