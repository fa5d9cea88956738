"""Having Numba translate a function, and no more.

Numba optimises each function and makes machine code of it, and then again with every caller that takes it in.
Doing so once, for the whole kernel, saves most of the wait at the first run.
"""

from typing import Any

import numba
from llvmlite import binding, ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_NEWEST_TESTED = (0, 68)  # this reaches into Numba, so later versions go their usual way
_ENVIRONMENT = "_ZN08NumbaEnv"  # how the variable starts that Numba sets for each function


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """Code to be linked into a caller, or to be finished by `compiler`."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        """Only the function's environment becomes machine code."""
        whole: Any = self._final_module
        variables = self._codegen._create_empty_module(self.name)
        for each in whole.global_variables:
            if each.name.startswith(_ENVIRONMENT):
                variable = ir.GlobalVariable(variables, pointer := ir.PointerType(ir.IntType(8)), each.name)
                variable.linkage, variable.initializer = "common", pointer(None)
        self._final_module: Any = binding.parse_assembly(str(variables))
        super()._finalize_final_module()
        self._final_module = whole


class Unoptimised(Compiler):  # type: ignore[misc]
    """A `pipeline_class` for functions that Numba itself never runs."""

    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        if library is None and numba.version_info.short <= _NEWEST_TESTED:
            library = _Unfinished(target.codegen(), "inlined")
        super().__init__(typing, target, library, *others)
