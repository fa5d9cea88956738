"""Check the windows in which a foe shuts a gate against SUMO, at the junctions of the corpus, or fit them.

python -m benchmarks.corpus.meetings CORPUS [--fit]

It needs the package libsumo.
"""

import argparse
import json
import os
import pickle
import re
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import libsumo
import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import sumo_stochnode as sn
from benchmarks.bench.calibration.fitting import write_constants
from benchmarks.corpus import staging
from benchmarks.corpus.members import REFERENCE
from sumo_stochnode import _driving as driving
from sumo_stochnode._driving import constants
from sumo_stochnode._models.slotted.network.build import Network, build_network
from sumo_stochnode._models.slotted.network.conflicts import ways_across
from sumo_stochnode._models.slotted.network.constants import TIME_TO_IMPATIENCE

PAIRS = 8  # of each network, at the most
RUN_UP, LEAST_RUN_UP = 16, 9  # seconds that a foe drives before the junction
APPROACH, LEAST_LENGTH = 50, 15  # metres that a rolling driver does, and of the edges at the junction
OUTLIER = 0.5  # seconds; errors beyond this count in proportion, not squared


class Meetings(NamedTuple):
    """Pairs of a gate and a foe."""

    own: driving.Way
    foe: driving.Way
    table: pd.DataFrame  # what else the formula takes, and `staging.Windows`


def stage(folder: Path) -> Meetings | None:
    """Measure some conflicts of a scenario, the busy ones first.

    Args:
        folder: A scenario of the corpus. One with several vehicle types gives nothing.
    """
    types = re.findall("<vType [^>]*>", (folder / "demand.rou.xml").read_text())
    network = build_network(sn.read_sumo(folder / "scenario.sumocfg"))
    conflicts, ways = network.gates.conflicts, network.ways
    weight = (
        np.sqrt(ways.flow[conflicts.gate] * ways.flow[conflicts.foe]) * ~ways.has_state("swZ")[conflicts.gate]
    )
    if len(types) > 1 or not weight.any():
        return None
    chosen = np.random.default_rng(1).choice(
        len(weight), min(PAIRS, (weight > 0).sum()), False, weight / weight.sum()
    )
    found = {}
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "type.xml").write_text(f"<routes>{types[0]}</routes>")
        files = ["-n", str(folder / "net.net.xml"), "-r", f"{scratch}/type.xml", "--error-log", os.devnull]
        libsumo.start(["sumo", *files, "--no-warnings", "--no-step-log", "--collision.action", "none"])
        for pair in chosen:
            with suppress(KeyError, libsumo.TraCIException):  # such as a lane that cars may not use
                if trips := _set_up(network, conflicts.gate[pair], conflicts.foe[pair]):
                    found[pair] = staging.measure(*trips)
        libsumo.close()
    if not found:
        return None
    gate, foe, across = (
        conflicts.gate[list(found)],
        conflicts.foe[list(found)],
        ways_across(network.layout, network.roads, ways),
    )
    across = across._replace(fleet=across.fleet._replace(speed_dev=0 * across.limit))
    table = pd.DataFrame(found.values()).assign(
        merges=conflicts.merges[list(found)],
        joins=ways.target[gate] == ways.target[foe],
        visibility=ways.visibility[gate],
    )
    return Meetings(across.take(gate), across.take(foe), table)


def _set_up(network: Network, gate: int, foe: int) -> tuple[staging.Trip, ...] | None:
    """Turn all lights green, and give the arguments of `staging.measure`, if the roads are long enough."""
    own_way, foe_way = (network.layout.gate_ways[each][0] for each in (gate, foe))
    for signal in libsumo.trafficlight.getIDList():
        state = ["G"] * len(libsumo.trafficlight.getRedYellowGreenState(signal))
        for way in (own_way, foe_way):
            if way.get("signal") == signal and (way is own_way or way.get("wait_at")):
                state[way["signal_index"]] = "g"
        libsumo.trafficlight.setRedYellowGreenState(signal, "".join(state))
    edge, lane = _lane_of(network, network.layout.gate_queue[gate])
    exits = [network.turning.ids[target] for target in network.ways.target[[gate, foe]]]
    length, foe_trip = libsumo.lane.getLength(f"{edge}_{lane}"), _run_up(network, foe, (edge, exits[0]))
    if not foe_trip or min(length, *(libsumo.lane.getLength(f"{each}_0") for each in exits)) < LEAST_LENGTH:
        return None
    place = f"{edge}_{lane}"
    if own_way.get("wait_at"):
        place = next(
            link[4] for link in libsumo.lane.getLinks(place) if link[0].rpartition("_")[0] == exits[0]
        )
    rolling = staging.Trip((edge, exits[0]), lane, max(length - APPROACH, 0))
    stands_at = place, libsumo.lane.getLength(place) - 0.1
    return rolling._replace(position=length, stands_at=stands_at), rolling, foe_trip


def _run_up(network: Network, foe: int, avoided: tuple[str, str]) -> staging.Trip | None:
    """Follow the foe's busiest way back, as far as nothing slows it."""
    layout, roads, ways = network.layout, network.roads, network.ways
    (source, target), gate = network.layout.option_ends, layout.slot_gate[layout.option_slot]
    free = (ways.has_state("M") | ways.signalled & (ways.wait_at == 0))[gate] & (layout.option_changes == 0)
    free &= ways.speed[gate] >= 0.9 * roads.limit[target]
    queue = layout.gate_queue[foe]
    queue = queue if queue < layout.lanes else layout.gate_queue[np.argmax(layout.gate_box == queue)]
    (edge, lane), distance, speed = _lane_of(network, queue), roads.length[queue], roads.limit[queue]
    edges = [edge, network.turning.ids[ways.target[foe]]]
    while distance < RUN_UP * speed and (flow := ways.option_flow * free * (target == queue)).any():
        queue = source[flow.argmax()]
        edge, position = _lane_of(network, queue)
        if edge in (*edges, *avoided):
            break
        edges, lane = [edge, *edges], position
        distance += roads.length[queue] + ways.length[gate[flow.argmax()]]
    if distance < LEAST_RUN_UP * speed:
        return None
    return staging.Trip(tuple(edges), lane, max(distance - RUN_UP * speed, 0))


def _lane_of(network: Network, queue: int) -> tuple[str, int]:
    return network.turning.ids[network.layout.queue_link[queue]], int(network.layout.queue_position[queue])


def errors(meetings: Meetings) -> pd.DataFrame:
    """The formula's seconds less SUMO's."""
    table = meetings.table
    rules = {name: table[name].to_numpy() for name in ("merges", "joins", "visibility")}
    gaps = driving.gap_acceptance(meetings.own, meetings.foe, **rules)
    # After a short halt, what limits the window is how early the foe makes itself known.
    wary = np.minimum(gaps.wariness * TIME_TO_IMPATIENCE / staging.LONG_HALT, table.before_short_halt)
    return pd.DataFrame(
        {
            "before": gaps.standing - table.before,
            "after": gaps.after - table.after,
            "rolling": (gaps.rolling + gaps.after - table["rolling"]).where(table["rolling"] > 0),
            "after a long halt": (np.maximum(wary, gaps.standing) - table.before_long_halt).where(
                table.merges
            ),
        }
    )


def fit(meetings: Meetings) -> dict[str, float]:
    """Fit the constants `MEET_…`, and leave them set."""
    names = [name for name in vars(constants) if name.startswith("MEET_")]

    def residuals(values: np.ndarray) -> np.ndarray:
        vars(constants).update(zip(names, values, strict=True))
        return errors(meetings).fillna(0).to_numpy().ravel()

    start = [getattr(constants, name) for name in names]
    best = least_squares(residuals, start, bounds=(0, np.inf), loss="soft_l1", f_scale=OUTLIER).x.round(3)
    residuals(best)
    return dict(zip(names, best.tolist(), strict=True))


def _joined(parts: list) -> tuple:
    first = parts[0]
    if isinstance(first, tuple):
        return type(first)(*map(_joined, zip(*parts, strict=True)))
    return pd.concat(parts, ignore_index=True) if isinstance(first, pd.DataFrame) else np.concatenate(parts)


def main() -> None:
    """Measure what is not yet kept beside the scenarios, and print the errors."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "corpus", type=Path, help="the folder that `python -m benchmarks.corpus build` filled"
    )
    parser.add_argument("--cache", type=Path, default=Path("build/meetings"), help="keeps what SUMO did")
    parser.add_argument(
        "--fit", action="store_true", help="fit the constants and write them into the package"
    )
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    parts = {False: [], True: []}
    for reference in sorted(options.corpus.glob(f"*/{REFERENCE}")):
        kept = options.cache / f"{reference.parent.name}.pickle"
        if not kept.exists():
            kept.write_bytes(pickle.dumps(tuple(stage(reference.parent) or ())))
        if found := pickle.loads(kept.read_bytes()):
            parts[json.loads(reference.read_text())["held_out"]].append(Meetings(*found))
    if options.fit:
        write_constants(fit(_joined(parts[False])))
    unseen = errors(_joined(parts[True]))
    print("Seconds, on networks that the fit has not seen")
    print(
        pd.DataFrame({"pairs": unseen.count(), "bias": unseen.mean(), "mean": unseen.abs().mean()}).round(2)
    )


if __name__ == "__main__":
    main()
