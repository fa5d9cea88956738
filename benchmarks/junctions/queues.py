"""The back of each lane's queue, against SUMO's lane area detectors and the places of its vehicles.

A detector reports the length of the longest jam, which shrinks from its front once the light is green.
The back of the queue goes on growing then, so it is also measured as the back of the last halting vehicle.
"""

import xml.etree.ElementTree as ET
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import sumo_stochnode as sn
from benchmarks.bench.site import call
from benchmarks.junctions.observing import observed

PERIOD = 900
SHORTEST_LANE, CAR_LENGTH = 50.0, 5.0  # metres
HALTING_SPEED = 1.39  # the detectors' threshold
LOOK_EVERY = 7  # seconds; shares no factor with the usual cycles
NOTABLE = 15.0  # metres


def watched_lanes(graph: nx.DiGraph) -> dict[str, float]:
    """The lengths of the lanes that end at a signal or have to give way."""
    return {
        graph.nodes[edge]["lanes"][way["from_lane"]]["id"]: graph.nodes[edge]["length"]
        for edge, _, turn in graph.edges(data=True)
        for way in turn["connections"]
        if turn.get("fraction") and graph.nodes[edge]["length"] >= SHORTEST_LANE
        if way.get("signal") or way.get("state", "M") != "M"
    }


def _looks(config: Path, graph: nx.DiGraph, scratch: Path, seed: int) -> pd.DataFrame:
    """For each lane and moment, the back of the queue and the longest jam, in metres."""
    probes, lanes = ET.Element("additional"), watched_lanes(graph)
    common = {"file": "jams.xml", "period": str(LOOK_EVERY), "pos": "0", "friendlyPos": "true"}
    for lane, length in lanes.items():
        ET.SubElement(probes, "laneAreaDetector", common, id=lane, lane=lane, endPos=str(length))
    ET.ElementTree(probes).write(scratch / "probes.add.xml")
    additional = ",".join([*graph.graph["sumo"]["additional"], "probes.add.xml"])
    options = ["--fcd-output", "vehicles.csv", "--device.fcd.period", str(LOOK_EVERY)]
    options += ["--fcd-output.attributes", "speed,pos,lane", "--seed", str(seed), "--no-step-log"]
    call("sumo", ["-c", str(config.resolve()), "-a", additional, *options], scratch)
    rows = [
        (jam.get("id"), float(jam.get("begin")), float(jam.get("meanMaxJamLengthInMeters")))
        for jam in ET.parse(scratch / "jams.xml").getroot()
    ]
    looks = pd.DataFrame(rows, columns=["lane", "time", "jam"])
    seen = pd.read_csv(scratch / "vehicles.csv", sep=";", dtype={"vehicle_lane": str})
    seen.columns = [column.split("_")[-1] for column in seen]
    seen["time"] -= (seen.time - graph.graph["begin"]) % LOOK_EVERY
    # A vehicle that has just been inserted stands without queueing.
    seen = seen[(seen.speed < HALTING_SPEED) & seen.duplicated("id")]
    last = seen.groupby(["lane", "time"]).pos.min()
    front = looks.join(last, ["lane", "time"]).pos
    return looks.assign(back=(looks.lane.map(lanes) - np.maximum(front - CAR_LENGTH, 0.0)).fillna(0.0))


def report(config: Path, cache: Path, seeds: int) -> None:
    graph = sn.read_sumo(config)
    looks = observed(config, "queues", partial(_looks, config, graph), cache, seeds)
    looks["begin"] = looks.time - (looks.time - graph.graph["begin"]) % PERIOD
    sumo = looks.groupby(["lane", "begin"])[["back", "jam"]].quantile(0.95)
    table = sn.solve(graph, period=PERIOD).junctions("lane").join(sumo, ["lane", "begin"], how="inner")
    # The detectors end with their lane.
    table["model"] = np.minimum(table.back_of_queue_p95_m, table.lane.map(watched_lanes(graph)))
    table = table[(table.model >= NOTABLE) | (table.back >= NOTABLE)]
    print(f"{config.resolve().parent.name}: {len(table)} lanes and periods with {NOTABLE:.0f} m or more")
    for name, label in (("back", "back of the queue"), ("jam", "jam length")):
        error, total = table.model - table[name], table[name].sum()
        print(
            f"  against the {label} (mean {table[name].mean():.0f} m):"
            f" median error {error.abs().median():.1f} m,"
            f" summed error {error.abs().sum() / total:.0%}, bias {error.sum() / total:+.0%}"
        )
