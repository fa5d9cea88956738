"""The decorators that compile kernels, with one set of options for all of them."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

from sumo_stochnode._support.cache import cached

Function = TypeVar("Function", bound=Callable[..., Any])

# NaN and infinity keep their meaning; sums may be reordered so that they vectorise.
_OPTIONS = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp", "nsz"}, "nogil": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    return cast(Function, cached(njit(**_OPTIONS)(function)))


def subkernel(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate.

    Without Numba's runtime there is no reference counting, so named tuples of arrays pass for free.
    """
    options = {**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, njit(forceinline=True, **options)(function))
