"""For the benchmarks that time whole commands."""

import compileall
from pathlib import Path

import sumo_stochnode
import sumo_stochnode.converters


def compile_bytecode() -> None:
    """As pip does on installing. Under PYTHONDONTWRITEBYTECODE, each start of a checkout would do it anew."""
    for package in (sumo_stochnode, sumo_stochnode.converters):
        compileall.compile_dir(Path(package.__file__).parent, quiet=1)
