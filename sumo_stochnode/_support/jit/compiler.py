"""Turning a kernel into machine code, with one set of options for all. Only a first run imports this."""

from collections.abc import Callable
from typing import Any

from llvmlite import binding
from numba import njit, types

from sumo_stochnode._support.jit import instructions  # noqa: F401 (it registers them with Numba)
from sumo_stochnode._support.jit.arguments import Kind
from sumo_stochnode._support.jit.loops import with_short_loops
from sumo_stochnode._support.jit.machine_code import MachineCode
from sumo_stochnode._support.jit.translating import Unoptimised
from sumo_stochnode._support.jit.unpacking import WORDS, unpacker

_OPTIONS = {
    # NaN and infinity keep their meaning, but sums and products may be reordered.
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    # Without Numba's runtime there is no reference counting, so named tuples of arrays pass for free.
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": Unoptimised,
}
_FORMATS = {types.none: "", types.boolean: "?", types.int64: "q", types.float64: "d"}


def inlined(function: Callable[..., Any]) -> Any:
    """Numba's type of a function that is built into each of its callers."""
    dispatcher = njit(forceinline=True, **_OPTIONS)(with_short_loops(function))
    kind = types.Dispatcher(dispatcher)
    kind.kept_alive = dispatcher  # the type refers to it only weakly
    return kind


def compiled(kernel: Callable[..., Any], kinds: tuple[Kind, ...]) -> MachineCode:
    """The kernel behind an entry that takes the words of its arguments."""
    unpack = unpacker(kinds)

    def entry(words: Any) -> Any:
        return kernel(*unpack(words))

    (result,) = njit((WORDS,), **_OPTIONS)(entry).overloads.values()
    name, machine = result.fndesc.llvm_func_name, _machine(result.library.codegen)
    module = _optimised(binding.parse_assembly(result.library.get_llvm_str()), name, machine)
    returned = result.signature.return_type
    members = returned if isinstance(returned, types.UniTuple) else [returned]
    called = (each.name for each in module.functions if each.is_declaration)
    return MachineCode(
        name,
        "".join(_FORMATS[types.unliteral(member)] for member in members),
        [each for each in called if not each.startswith("llvm.")],
        machine.emit_object(module),
    )


def _optimised(module: Any, entry: str, machine: Any) -> Any:
    """The kernels' loops are short, so unrolling or vectorising them would only lengthen the first run."""
    for function in module.functions:
        if not function.is_declaration and function.name != entry:
            function.linkage = "internal"
    tuning = binding.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = tuning.loop_interleaving = tuning.loop_unrolling = False
    passes = binding.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return module


def _machine(codegen: Any) -> Any:
    """Numba's, but for code that finds its constants nearby, which spares an instruction for each."""
    options: dict[str, Any] = {"opt": 3}
    codegen._customize_tm_options(options)
    if (triple := binding.get_process_triple()).startswith("x86_64") and "linux" in triple:
        options |= {"reloc": "pic", "codemodel": "small"}  # elsewhere the loader may lay sections far apart
    return binding.Target.from_triple(triple).create_target_machine(**options)
