"""Editors and type checkers see every public name, and none loads before it is used."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import sumo_stochnode as sn


def test_dir_shows_the_public_names_and_no_others():
    assert [name for name in dir(sn) if not name.startswith("__")] == sorted(sn.__all__)


def test_type_checkers_are_shown_the_objects_that_load():
    tree = ast.parse(Path(sn.__file__).read_text(encoding="utf-8"))
    [block] = (
        n for n in tree.body if isinstance(n, ast.If) and ast.unparse(n.test) == "_typing.TYPE_CHECKING"
    )
    shown = {}
    exec(ast.unparse(block.body), {}, shown)
    assert shown == {name: getattr(sn, name) for name in sn.__all__}


def test_names_load_on_first_use():
    program = """
import sys, sumo_stochnode as sn
dir(sn)
assert not {"matplotlib", "networkx", "numba", "numpy", "pandas"} & set(sys.modules)
assert callable(sn.edits.close_edge) and "matplotlib" not in sys.modules
assert callable(sn.plots.plot_map)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="slove"):
        _ = sn.slove
