"""The decorators that compile kernels, with one set of options for all of them."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

from sumo_stochnode._support.cache import cached
from sumo_stochnode._support.inlining import InlinedOnly

Function = TypeVar("Function", bound=Callable[..., Any])

# NaN and infinity keep their meaning; sums may be reordered so that they vectorise.
_OPTIONS = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp", "nsz"}, "nogil": True}
_ENTRIES: dict[object, Callable[..., Any]] = {}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    return cast(Function, cached(njit(**_OPTIONS)(function)))


def subkernel(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate.

    Without Numba's runtime there is no reference counting, so named tuples of arrays pass for free.
    """
    options = {**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, njit(forceinline=True, pipeline_class=InlinedOnly, **options)(function))


def without_dispatch(kernel: Any) -> Callable[..., Any]:
    """For calls that all have the same types. Numba takes longer to tell those than a short call takes."""
    compiled: list[Callable[..., Any]] = []

    def call(*arguments: Any) -> Any:
        if not compiled:
            compiled.append(_machine_code(kernel, arguments) if hasattr(kernel, "compile") else kernel)
        return compiled[0](*arguments)

    return call


def _machine_code(kernel: Any, arguments: tuple[Any, ...]) -> Callable[..., Any]:
    if (key := (kernel, _kind(arguments))) not in _ENTRIES:
        _ENTRIES[key] = kernel.compile(tuple(map(kernel.typeof_pyval, arguments)))
    return _ENTRIES[key]


def _kind(value: Any) -> object:
    """All that Numba's type of an argument depends on."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return (type(value), *map(_kind, value)) if isinstance(value, tuple) else type(value)
