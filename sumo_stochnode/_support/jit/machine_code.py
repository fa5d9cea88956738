"""A compiled kernel, and loading it into this process. That needs LLVM's linker, but not Numba."""

import ctypes
import struct
import sys
from array import array
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from llvmlite import binding

Loaded: TypeAlias = Callable[[list[int]], Any]  # takes the words of the arguments

# Numba's convention: a status, from places for the result and for an exception, and then the argument.
_ENTRY = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
_RETURNED = (0, -2)  # the status with a value, and with None
_WORD_BYTES = 8


class MachineCode(NamedTuple):
    entry: str  # the symbol to call
    returns: str  # in the format of the module `struct`
    needs: list[str]  # functions that it calls but does not hold
    object_file: bytes


def load(code: MachineCode) -> Loaded:
    """The code stays in memory for as long as the returned function lives."""
    if sys.platform != "linux" or not all(hasattr(ctypes.CDLL(None), name) for name in code.needs):
        _offer_numbas_helpers()
    machine = _this_target().create_target_machine(jit=True)
    linker = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    linker.add_object_file(binding.ObjectFileRef.from_data(code.object_file))
    linker.finalize_object()
    entry, returned = _ENTRY(linker.get_function_address(code.entry)), struct.Struct(code.returns)
    spare = [0] * (len(code.returns) + 2)

    def call(words: list[int], kept_alive: object = linker) -> Any:
        memory = array("q", spare + words)  # the result, the exception, and the arguments
        start = memory.buffer_info()[0]
        arguments = start + _WORD_BYTES * len(spare)
        if entry(start, arguments - _WORD_BYTES, arguments) not in _RETURNED:
            raise RuntimeError("A kernel has failed.")
        values = returned.unpack_from(memory)
        return values if len(values) > 1 else values[0] if values else None

    return call


def processor() -> str:
    """What machine code must have been made for, to run here."""
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell them everywhere
        features = ""
    return f"{binding.get_process_triple()} {binding.get_host_cpu_name()} {features}"


@cache
def _this_target() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding.Target.from_triple(binding.get_process_triple())


def _offer_numbas_helpers() -> None:
    """Numba supplies the functions that a system's C library lacks. Only Linux's is known to have all."""
    from numba.core.registry import cpu_target

    cpu_target.target_context  # noqa: B018 (making it registers them with the linker)
