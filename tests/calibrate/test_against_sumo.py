"""`stochnode calibrate` with the real SUMO, for drivers whom the model does not know."""

import numpy as np
import pandas as pd
import pytest

import sumo_stochnode as sn
from support import road, run_sumo, write_scenario

DRIVERS = '<vType id="slow" tau="1.6"/><flow id="f" type="slow" from="e0" to="e1" period="{period}"/>'


def test_calibrating_to_one_demand_mends_the_forecast_for_another(tmp_path, stochnode):
    net = road(tmp_path, (500, 200), signal=(27, 3, 30))
    config = write_scenario(tmp_path, net, DRIVERS.format(period=4.5), end=900)
    graph = sn.read_sumo(config)
    graph.graph["vehicle_types"]["slow"]["tau"] = 1.0
    sn.write_graph(graph, tmp_path / "blind.json")
    fitted = tmp_path / "fitted.json"
    status, output, _ = stochnode("calibrate", "--graph", tmp_path / "blind.json", "--seeds", 2, "-o", fitted)
    assert status == 0 and "Calibrated to 2 SUMO runs" in output and "had not seen" in output
    assert output.split("Largest settings")[1].splitlines()[2].split()[0] == "e0"

    def in_sumo(*options):
        runs = [run_sumo(config, *options, seed=seed)["e0"] for seed in (1, 2, 3)]
        return pd.DataFrame(runs).mean()

    assert stochnode("run", "--graph", fitted, "-o", tmp_path / "out")[0] == 0
    row, truth = pd.read_csv(tmp_path / "out" / "edges.csv").set_index("edge").loc["e0"], in_sumo()
    assert row.time_loss == pytest.approx(truth.timeLoss, rel=0.1)
    assert row.left == pytest.approx(truth.left, rel=0.04)
    blind, calibrated = (
        sn.solve(sn.edits.scale_demand(each, 0.9)).edges().set_index("edge").time_loss["e0"]
        for each in (graph, sn.read_graph(fitted))
    )
    errors = np.abs(np.array([blind, calibrated]) - in_sumo("--scale", 0.9).timeLoss)
    assert errors[1] < errors[0] / 2


def test_the_output_may_not_replace_an_input(city, stochnode):
    before = (city / "city.net.xml").read_bytes()
    status, _, errors = stochnode("calibrate", "-c", "city.sumocfg", "--seeds", 1, "-o", "city.net.xml")
    assert status == 2 and "city.net.xml" in errors and (city / "city.net.xml").read_bytes() == before
