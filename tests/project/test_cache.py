"""Compiled kernels are kept when the install cannot be written to."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
from sumo_stochnode._jit import kernel

@kernel
def double(value):
    return 2 * value

print(double(21), "loaded" if double.stats.cache_hits else "compiled")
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
