"""Turning a kernel into machine code, with one set of options for all. Only a first run imports this."""

from collections.abc import Callable
from typing import Any

from numba import njit, types

from sumo_stochnode._support.jit import atomic_instructions  # noqa: F401 (it registers them with Numba)
from sumo_stochnode._support.jit.arguments import Kind
from sumo_stochnode._support.jit.inlining import InlinedOnly
from sumo_stochnode._support.jit.machine_code import MachineCode
from sumo_stochnode._support.jit.unpacking import WORDS, unpacker

_OPTIONS = {
    # NaN and infinity keep their meaning; sums may be reordered so that they vectorise.
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    # Without Numba's runtime there is no reference counting, so named tuples of arrays pass for free.
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
_FORMATS = {types.none: "", types.boolean: "?", types.int64: "q", types.float64: "d"}


def inlined(function: Callable[..., Any]) -> Any:
    """Numba's type of a function that is built into each of its callers."""
    dispatcher = njit(forceinline=True, pipeline_class=InlinedOnly, **_OPTIONS)(function)
    kind = types.Dispatcher(dispatcher)
    kind.kept_alive = dispatcher  # the type refers to it only weakly
    return kind


def compiled(kernel: Callable[..., Any], kinds: tuple[Kind, ...]) -> MachineCode:
    """The kernel behind an entry that takes the words of its arguments."""
    unpack = unpacker(kinds)

    def entry(words: Any) -> Any:
        return kernel(*unpack(words))

    (result,) = njit((WORDS,), **_OPTIONS)(entry).overloads.values()
    returned = result.signature.return_type
    members = returned if isinstance(returned, types.UniTuple) else [returned]
    called = (each.name for each in result.library._final_module.functions if each.is_declaration)
    return MachineCode(
        result.fndesc.llvm_func_name,
        "".join(_FORMATS[types.unliteral(member)] for member in members),
        [name for name in called if not name.startswith("llvm.")],
        result.library._get_compiled_object(),
    )
