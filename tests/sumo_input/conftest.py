import pytest

import sumo_stochnode as sn
from support import build_net, crossroads, write_scenario


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    """in -> A, then a short way over B or a long one over C to D, then out, or back to A."""
    nodes = {"S": (-100, 0), "A": (0, 0), "B": (100, 40), "C": (100, -150), "D": (200, 0), "T": (300, 0)}
    edges = {name: (name[0], name[1]) for name in ("AB", "BD", "AC", "CD")}
    edges |= {"in": ("S", "A"), "out": ("D", "T"), "back": ("D", "A", {"shape": "200,0 200,120 0,120 0,0"})}
    return build_net(tmp_path_factory.mktemp("town"), nodes, edges)


@pytest.fixture(scope="session")
def crossing(tmp_path_factory):
    """A signalised crossroads "C" of twelve connections."""
    return crossroads(tmp_path_factory.mktemp("crossing"))


@pytest.fixture
def read(town, tmp_path):
    """Read demand on the town, with `write_scenario`'s options."""
    return lambda routes, **options: sn.read_sumo(write_scenario(tmp_path, town, routes, **options))
