"""variableSpeedSign elements become the links' `speed_limits`."""

import math
from itertools import groupby, pairwise

from sumo_stochnode.converters._read.connections import SLOWEST_LANE
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._xml import Element


class SpeedSigns:
    """Collects each lane's changes of limit. Of two at one time, the later in the files holds."""

    def __init__(self, network: NetFile, omissions: Omissions) -> None:
        self._network = network
        self._omissions = omissions
        self._changes: dict[tuple[str, int], dict[float, float]] = {}

    def add(self, sign: Element) -> None:
        names = sign.text("lanes").replace(";", " ").split()
        lanes = [self._network.lane(name, sign) for name in names if not name.startswith(":")]
        if len(lanes) < len(names):
            self._omissions.add("Variable speed signs on lanes inside junctions are ignored", sign)
        for step in sign.all("step") if lanes else ():
            if "speed" in step.attributes or "friction" not in step.attributes:
                speed = step.number("speed", -1, least=-math.inf)
                # To lift the limit, SUMO gives all the sign's lanes the usual one of its first.
                speed = self._usual(lanes[0]) if speed < 0 else max(speed, SLOWEST_LANE)
                for lane in lanes:
                    self._changes.setdefault(lane, {})[step.time("time")] = speed

    def apply(self, begin: float, end: float) -> None:
        """Write the stretches of the window in which a lane has another limit than its own."""
        for (link_id, lane), changes in self._changes.items():
            runs = [next(run) for _, run in groupby(sorted(changes.items()), key=lambda change: change[1])]
            for (start, speed), (stop, _) in pairwise([*runs, (math.inf, 0.0)]):
                start, stop = max(start, begin), min(stop, end)
                if start < stop and not math.isclose(speed, self._usual((link_id, lane))):
                    limit = {"lane": lane, "begin": start, "end": stop, "speed": speed}
                    self._network.graph.nodes[link_id].setdefault("speed_limits", []).append(limit)

    def _usual(self, lane: tuple[str, int]) -> float:
        link = self._network.links[lane[0]]
        return float(link["speed"] * link["lanes"][lane[1]].get("speed_ratio", 1))
