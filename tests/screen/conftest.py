import pytest

import sumo_stochnode as sn
from support.bypass import bypass


@pytest.fixture(scope="session")
def config(tmp_path_factory):
    return bypass(tmp_path_factory.mktemp("bypass"), green=45)


@pytest.fixture
def graph(config):
    return sn.read_sumo(config, reroute=False)
