"""How kernels read and write arrays and records. Two promises spare a good part of Numba's instructions.

An index is never negative, so nothing has to be counted from the end. And a table's memory is reached only
through its records, so a write to one field leaves all other fields as they were, in their registers.
"""

import operator
from typing import Any
from zlib import crc32

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.datamodel import models
from numba.extending import (
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    register_model,
)


class Row(types.Record):  # type: ignore[misc]
    """A record. Its name is short, because it is a part of every symbol that takes one."""

    def __init__(self, record: Any) -> None:
        fields = [(name, {"type": each.type, "offset": each.offset}) for name, each in record.fields.items()]
        super().__init__(fields, record.size, record.aligned)
        self.name = f"Row{crc32(record.name.encode()):x}"


class Plain(types.Array):  # type: ignore[misc]
    """An array, or a slice of one."""

    def copy(self, **changes: Any) -> Any:
        changed = super().copy(**changes)
        return Plain(changed.dtype, changed.ndim, changed.layout, readonly=not changed.mutable)


register_model(Row)(models.RecordModel)
register_model(Plain)(models.ArrayModel)


def array_type(dtype: Any, dimensions: int, is_contiguous: bool) -> Any:
    """That of a NumPy array."""
    member = from_dtype(dtype)
    return Plain(Row(member) if dtype.names else member, dimensions, "C" if is_contiguous else "A")


@lower_cast(Plain, types.Array)  # type: ignore[untyped-decorator]
def _as_usual(context: Any, builder: Any, plain: Any, usual: Any, array: Any) -> Any:
    return array


@lower_getattr_generic(Row)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, row: Any, record: Any, name: str) -> Any:
    kind = row.typeof(name)
    return _read(context, builder, kind, _field(context, builder, row, record, name), f"{row}.{name}")


@lower_setattr_generic(Row)  # type: ignore[untyped-decorator]
def _write_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    row, kind = signature.args[0], signature.args[0].typeof(name)
    value = context.cast(builder, values[1], signature.args[1], kind)
    _write(context, builder, kind, _field(context, builder, row, values[0], name), f"{row}.{name}", value)


@lower_builtin(operator.getitem, Plain, types.Integer)  # type: ignore[untyped-decorator]
def _read_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    if array.ndim > 1:
        usual = signature.replace(
            args=(types.Array(array.dtype, array.ndim, array.layout), signature.args[1])
        )
        return context.get_function(operator.getitem, usual)(builder, values)
    return _read(context, builder, array.dtype, _item(context, builder, signature, values), str(array.dtype))


@lower_builtin(operator.setitem, Plain, types.Integer, types.Number)  # type: ignore[untyped-decorator]
def _write_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    if array.ndim > 1:
        usual = signature.replace(
            args=(types.Array(array.dtype, array.ndim, array.layout), *signature.args[1:])
        )
        return context.get_function(operator.setitem, usual)(builder, values)
    value = context.cast(builder, values[2], signature.args[2], array.dtype)
    _write(context, builder, array.dtype, _item(context, builder, signature, values), str(array.dtype), value)
    return context.get_dummy_value()


def _field(context: Any, builder: Any, row: Any, record: Any, name: str) -> Any:
    return cgutils.get_record_member(
        builder, record, row.offset(name), context.get_data_type(row.typeof(name))
    )


def _item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    return cgutils.get_item_pointer(
        context, builder, signature.args[0], array, [index], boundscheck=context.enable_boundscheck
    )


def _read(context: Any, builder: Any, kind: Any, address: Any, place: str) -> Any:
    model = context.data_model_manager[kind]
    if isinstance(kind, Row):
        return model.load_from_data_pointer(builder, address)
    return model.from_data(builder, _marked(builder.load(address), place))


def _write(context: Any, builder: Any, kind: Any, address: Any, place: str, value: Any) -> None:
    _marked(builder.store(context.data_model_manager[kind].as_data(builder, value), address), place)


def _marked(access: Any, place: str) -> Any:
    """LLVM takes accesses with different marks to be at different addresses."""
    node = access.module.add_metadata
    kind = node([ir.MetaDataString(access.module, place), node(["kernels"]), ir.IntType(64)(0)])
    access.set_metadata("tbaa", node([kind, kind, ir.IntType(64)(0)]))
    return access
