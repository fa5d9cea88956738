"""Compiled kernels are kept when the install cannot be written to, and never outlive their source."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import sys
from sumo_stochnode._support.jit import kernel

@kernel
def double(value):
    return 2 * value

print(double(21), "compiled" if "numba" in sys.modules else "loaded")
"""


@pytest.mark.parametrize("home", ["writable", "blocked"])
def test_second_run_loads_the_cache_from_a_read_only_install(tmp_path, home):
    # A file in place of a folder stops even root from writing there.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "blocked").touch()
    (tmp_path / "model.py").write_text(SCRIPT)
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / home)) | {"TMPDIR": str(tmp_path)}
    environment = {**os.environ, **places, "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, tmp_path / "model.py"]
    outputs = [subprocess.check_output(command, env=environment, text=True).strip() for _ in range(2)]
    assert outputs == ["42 compiled", "42 loaded"]


PACKAGE = {
    "__init__.py": "",
    "constants.py": "FACTOR = 2\n",
    "unrelated.py": "OTHER = 2\n",
    "inner.py": """
from sumo_stochnode._support.jit import subkernel
from traffic import constants

@subkernel
def scaled(value):
    return constants.FACTOR * value + 0
""",
    "outer.py": """
from sumo_stochnode._support.jit import kernel
from traffic.inner import (
    scaled,
)

@kernel
def run(value):
    return scaled(value)
""",
}
RUN = "import sys; from traffic import unrelated, outer; print(outer.run(21), 'numba' not in sys.modules)"


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("constants.py", "2", "3", "63 False"),
        ("inner.py", "+ 0", "+ 1", "43 False"),
        ("unrelated.py", "2", "3", "42 True"),
    ],
)
def test_an_edit_to_anything_that_a_kernel_is_built_from_compiles_it_anew(tmp_path, file, old, new, expected):
    (tmp_path / "traffic").mkdir()
    for name, source in PACKAGE.items():
        (tmp_path / "traffic" / name).write_text(source)

    def run():
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", RUN]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    assert run() == "42 False"
    (tmp_path / "traffic" / file).write_text(PACKAGE[file].replace(old, new))
    assert run() == expected


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-100], lambda data: data[:-1] + b"?", lambda data: b""]
)
def test_a_damaged_file_is_compiled_anew(tmp_path, damage):
    (tmp_path / "model.py").write_text(SCRIPT)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run():
        return subprocess.check_output([sys.executable, tmp_path / "model.py"], env=environment, text=True)

    run()
    (file,) = (tmp_path / "cache").rglob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == ["42 compiled\n", "42 loaded\n"]


def test_an_install_that_is_moved_takes_its_kernels_along(tmp_path):
    def run(folder):
        environment = {**os.environ, "NUMBA_CACHE_DIR": ""}
        return subprocess.check_output([sys.executable, folder / "model.py"], env=environment, text=True)

    (first := tmp_path / "first").mkdir()
    (first / "model.py").write_text(SCRIPT)
    assert [run(first), run(first.rename(tmp_path / "second"))] == ["42 compiled\n", "42 loaded\n"]
