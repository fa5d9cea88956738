"""What all tests share."""

import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

import sumo_stochnode as sn
from sumo_stochnode._cli import main
from sumo_stochnode._demo import CONFIG

# Child processes import the same copy of the package as the tests, and so share its compiled kernels.
_search_path = [str(Path(sn.__file__).parent.parent), os.environ.get("PYTHONPATH")]
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, _search_path))
os.environ["MPLBACKEND"] = "Agg"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def demo_result():
    return sn.solve(sn.read_sumo(CONFIG), period=300)


@pytest.fixture
def city(tmp_path, monkeypatch):
    """A working folder that holds the demo as city.sumocfg, city.net.xml and city.rou.xml."""
    for source in CONFIG.parent.glob("district.*"):
        shutil.copyfile(source, tmp_path / source.name.replace("district", "city"))
    config = tmp_path / "city.sumocfg"
    config.write_text(config.read_text().replace("district", "city"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def stochnode(capsys):
    """Run the command in this process. Returns its exit status, its output and its errors."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
