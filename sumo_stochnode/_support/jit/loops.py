"""`range` for kernels. Most of their loops take one or two turns, and Numba's first works out how many."""

from collections.abc import Callable
from types import FunctionType
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin, models, register_model, type_callable


class _Counter(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Counter", types.int64)


@register_model(_Counter)
class _CounterModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        members = [
            ("next", types.EphemeralPointer(types.int64)),
            ("stop", types.int64),
            ("step", types.int64),
        ]
        super().__init__(manager, kind, members)


def _range(*bounds: int) -> range:
    return range(*bounds)


def with_short_loops(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy in which `range` is this one. It serves for loops only."""
    code, known = function.__code__, function.__globals__ | {"_range": _range}
    code = code.replace(co_names=tuple("_range" if name == "range" else name for name in code.co_names))
    return FunctionType(code, known, None, function.__defaults__, function.__closure__)


@type_callable(_range)  # type: ignore[untyped-decorator]
def _type_range(typing: Any) -> Any:
    return lambda first, stop=None, step=None: _Counter()


@lower_builtin(_range, types.VarArg(types.Integer))  # type: ignore[untyped-decorator]
def _start(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    bounds = [context.cast(builder, *each, types.int64) for each in zip(values, signature.args, strict=True)]
    zero, one = (context.get_constant(types.int64, number) for number in (0, 1))
    counter = context.make_helper(builder, signature.return_type)
    start, counter.stop, counter.step = [*([zero] if len(bounds) == 1 else []), *bounds, one][:3]
    counter.next = cgutils.alloca_once_value(builder, start)
    return counter._getvalue()


@lower_builtin("iternext", _Counter)  # type: ignore[untyped-decorator]
@iternext_impl(RefType.UNTRACKED)  # type: ignore[untyped-decorator]
def _go_on(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    counter = context.make_helper(builder, signature.args[0], values[0])
    number = builder.load(counter.next)
    below, above = (builder.icmp_signed(sign, number, counter.stop) for sign in "<>")
    result.set_valid(builder.select(cgutils.is_neg_int(builder, counter.step), above, below))
    result.yield_(number)
    builder.store(builder.add(number, counter.step, flags=["nsw"]), counter.next)
