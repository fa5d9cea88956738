"""The corpus on disk: a folder for each scenario, with SUMO's mean beside its files."""

import json
import shutil
from collections import defaultdict
from pathlib import Path
from random import Random
from xml.etree import ElementTree
from zlib import crc32

import numpy as np

from benchmarks.bench.site import call
from benchmarks.corpus.demand import END, write_demand
from benchmarks.corpus.networks import NET, cut_network, generate_network
from benchmarks.corpus.others import OTHERS, STOPS, add_others
from benchmarks.corpus.overloads import write_overload

CONFIG, REFERENCE, OVERLOADS = "scenario.sumocfg", "reference.json", "overloads"
PERIOD = 900
_CUT_SHARE = 0.6
_FIRST_TOWN, _TOWN_LOAD = 240, 0.7  # from this number on there are other road users, and fewer cars
_ATTEMPTS, _THINNING = 3, 0.65
_LOCKED_TELEPORTS, _LOCKED_LOSS = 3, 45.0  # the second in seconds a vehicle and edge
_OVERLOAD_SEEDS = 2
_HELD_OUT = 3  # one network in this many is never fitted to


def build_member(number: int, sources: list[Path], folder: Path, seeds: int) -> None:
    """Scenario `number` is the same whenever the real networks in `sources` are."""
    folder.mkdir(parents=True, exist_ok=True)
    chance = Random(number)
    while True:
        source = chance.choice(sources) if chance.random() < _CUT_SHARE and sources else None
        try:
            cut_network(chance, source, folder) if source else generate_network(chance, folder)
            if is_town := number >= _FIRST_TOWN:
                add_others(chance, folder)
            _configure(folder, is_town)
            _load(chance.random(), folder, _TOWN_LOAD if is_town else 1.0)
            cells, teleports = _measure(folder, seeds)
            break
        except RuntimeError:  # such as a cut with no through road, or a NEMA plan that SUMO refuses
            continue
    origin = source.parent.name if source else f"generated {number}"
    held_out = crc32(origin.encode()) % _HELD_OUT == 0
    reference = {
        "origin": origin,
        "held_out": held_out,
        "seeds": seeds,
        "teleports": teleports,
        "cells": cells,
    }
    (folder / REFERENCE).write_text(json.dumps(reference))


def build_overload(number: int, members: list[Path], folder: Path) -> None:
    """One approach of a member's network, with more traffic than it can pass."""
    members = members[:_FIRST_TOWN]
    folder.mkdir(parents=True, exist_ok=True)
    chance = Random(f"overload {number}")
    while True:
        member = chance.choice(members)
        shutil.copy(member / NET, folder)
        try:
            approach = write_overload(chance, folder / NET, folder / "demand.rou.xml")
            _configure(folder, is_town=False)
            cells, teleports = _measure(folder, _OVERLOAD_SEEDS)
            break
        except RuntimeError:
            continue
    own = {"seeds": _OVERLOAD_SEEDS, "teleports": teleports, "cells": cells, "approach": approach}
    (folder / REFERENCE).write_text(json.dumps(json.loads((member / REFERENCE).read_text()) | own))


def _configure(folder: Path, is_town: bool) -> None:
    routes = f'"demand.rou.xml,{OTHERS}"' if is_town else '"demand.rou.xml"'
    probe = f'<edgeData id="e" file="edges.xml" period="{PERIOD}" excludeEmpty="true"/>'
    (folder / "probe.add.xml").write_text(f"<additional>{probe}</additional>")
    stops = f'<additional-files value="{STOPS}"/>' * is_town
    (folder / CONFIG).write_text(
        f'<configuration><net-file value="{NET}"/><route-files value={routes}/>{stops}'
        f'<begin value="0"/><end value="{END}"/></configuration>\n'
    )


def _load(seed: float, folder: Path, scale: float) -> None:
    """Thin the demand until the network does not lock, since SUMO's own runs would then disagree."""
    for attempt in range(_ATTEMPTS):
        write_demand(Random(seed), folder / NET, folder / "demand.rou.xml", scale * _THINNING**attempt)
        cells, teleports = _measure(folder, 1)
        vehicles, loss, _ = np.sum(list(cells.values()), axis=0)
        if teleports < _LOCKED_TELEPORTS and loss < _LOCKED_LOSS * vehicles:
            return


def _measure(folder: Path, seeds: int) -> tuple[dict[str, list[float]], float]:
    """The mean vehicles, time loss and waiting time by "BEGIN EDGE", and the teleports of a run."""
    additional = f"{STOPS}," * (folder / STOPS).exists() + "probe.add.xml"
    sums, teleports = defaultdict(lambda: np.zeros(3)), 0.0
    for seed in range(1, seeds + 1):
        call("sumo", ["-c", CONFIG, "-a", additional, "--seed", str(seed), "--no-step-log"], folder)
        for interval in ElementTree.parse(folder / "edges.xml").getroot():
            for edge in interval:
                left, arrived, loss, wait, teleported = (
                    float(edge.get(name, 0))
                    for name in ("left", "arrived", "timeLoss", "waitingTime", "teleported")
                )
                sums[f"{float(interval.get('begin')):.0f} {edge.get('id')}"] += left + arrived, loss, wait
                teleports += teleported
    return {cell: (values / seeds).round(2).tolist() for cell, values in sums.items()}, teleports / seeds
