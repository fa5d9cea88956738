"""Kernels: functions that Numba compiles once, and that later runs load as machine code without importing it.

A kernel takes numbers, arrays, random generators and tuples of those. It allocates nothing, so its caller
brings any working memory, and it returns nothing, a number or a tuple of integers.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar, cast

from sumo_stochnode._support.jit.arguments import Kind, packed
from sumo_stochnode._support.jit.cache import CacheEntry, source_digest
from sumo_stochnode._support.jit.machine_code import Loaded, load

Function = TypeVar("Function", bound=Callable[..., Any])

INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")

_LOADING = threading.Lock()
_listeners: list[Callable[[], object]] = []


class _Subkernel:
    """A function that kernels can call. Python interprets it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.py_func = function

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    @cached_property
    def _numba_type_(self) -> Any:
        """Numba looks for this when it compiles a caller."""
        from sumo_stochnode._support.jit.compiler import inlined

        return inlined(self.py_func)


class _Kernel(_Subkernel):
    """One that runs compiled for Python too, with machine code for each kind of arguments that it gets."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._stamp = source_digest(function.__module__)  # now, while the files are as they were imported
        self._loaded: dict[tuple[Kind, ...], Loaded] = {}

    def __call__(self, *arguments: Any) -> Any:
        kinds, words = packed(arguments)
        return self._code_for(kinds)(words)

    def bound(self, *first: Any) -> Callable[..., Any]:
        """See `bind`."""
        first_kinds, first_words = packed(first)
        by_kinds: dict[tuple[Kind, ...], Loaded] = {}

        def call(*rest: Any, kept_alive: object = first) -> Any:
            kinds, words = packed(rest)
            if kinds not in by_kinds:
                by_kinds[kinds] = self._code_for(first_kinds + kinds)
            return by_kinds[kinds](first_words + words)

        return call

    def _code_for(self, kinds: tuple[Kind, ...]) -> Loaded:
        if loaded := self._loaded.get(kinds):
            return loaded
        with _LOADING:
            if kinds not in self._loaded:
                entry = CacheEntry(self.py_func, kinds, self._stamp)
                if not (code := entry.read()):
                    for listener in _listeners:
                        listener()
                    from sumo_stochnode._support.jit.compiler import compiled

                    entry.write(code := compiled(self, kinds))
                self._loaded[kinds] = load(code)
        return self._loaded[kinds]


def kernel(function: Function) -> Function:
    """Mark a function to be compiled. A call from Python releases the interpreter's lock."""
    return function if INTERPRETED else cast(Function, _Kernel(function))


def subkernel(function: Function) -> Function:
    """Mark a function that only kernels call. It may also take and return records."""
    return function if INTERPRETED else cast(Function, _Subkernel(function))


def bind(function: Callable[..., Any], *first: Any) -> Callable[..., Any]:
    """A kernel with its first arguments fixed. Packing many arrays takes longer than a short call does."""
    return function.bound(*first) if isinstance(function, _Kernel) else lambda *rest: function(*first, *rest)


@contextmanager
def on_compiling(listener: Callable[[], object]) -> Iterator[None]:
    """Call the listener before each kernel that the cache lacks is compiled."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)
