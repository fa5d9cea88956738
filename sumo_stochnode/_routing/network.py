"""The graph as SUMO's router sees it: who may drive where, and at what cost on an empty road."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import chain, repeat
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from sumo_stochnode._support.arrays import numbers, starts
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import Attributes, BoolArray, FloatArray, IntArray

Lanes: TypeAlias = tuple[tuple[Hashable, int], ...]  # each as its link and its index

# SUMO's defaults for weights.minor-penalty and weights.turnaround-penalty, in seconds.
MINOR_PENALTY = 1.5
TURNAROUND_PENALTY = 5.0
_YIELDING = frozenset("m=swo")  # link states


class Driver(NamedTuple):
    """What a vehicle's choice of route depends on."""

    vclass: str
    max_speed: float
    speed_factor: float
    closed_lanes: Lanes = ()


class Costs(NamedTuple):
    """Seconds that the router charges one driver; infinite where the driver may not go."""

    link: FloatArray
    turn: FloatArray


class Routes(NamedTuple):
    """Routes end to end. Route r is `link[start[r]:start[r + 1]]`."""

    start: IntArray
    link: IntArray  # -1 for an unknown link
    turn: IntArray  # the turn onto the route's next link; -1 at its end and where there is no such turn


class _Connections(NamedTuple):
    turn: IntArray
    from_lane: IntArray  # among all lanes
    to_lane: IntArray
    permission: IntArray
    length: FloatArray
    speed: FloatArray
    penalty: FloatArray


class RoadMap:
    """Links and turns by index, in the graph's order. The turns of one link are neighbours."""

    def __init__(self, graph: nx.DiGraph) -> None:
        self.ids: list[Hashable] = list(graph)
        self._ids = np.fromiter(self.ids, object)
        self.index = {link: number for number, link in enumerate(self.ids)}
        self.links: list[Attributes] = [data for _, data in graph.nodes(data=True)]
        self.length = np.array([data["length"] for data in self.links], dtype=float)
        self.speed = np.array([data["speed"] for data in self.links], dtype=float)

        onward = [turns for _, turns in graph.adjacency()]
        self.turns: list[Attributes] = [data for turns in onward for data in turns.values()]
        self.turn_start = starts_of(onward)
        self.source = np.repeat(np.arange(len(self.ids)), np.diff(self.turn_start))
        self.target = self.indices(chain.from_iterable(onward))

        self._permissions: dict[tuple[str, ...] | None, int] = {None: 0}
        lanes = [data.get("lanes") or [{}] for data in self.links]
        self.lane_start = starts_of(lanes)
        self._lane_permission = np.array([self._permission(lane) for lane in chain.from_iterable(lanes)])
        # SUMO expects the mean of an empty edge's lanes, sidewalks included, and at most the first one's.
        ratios = np.array([lane.get("speed_ratio") or 1.0 for lane in chain.from_iterable(lanes)])
        self.limit = self.speed * ratios[self.lane_start[:-1]]
        self.empty_speed = (
            self.speed * np.add.reduceat(ratios, self.lane_start[:-1]) / np.diff(self.lane_start)
        )
        settings = graph.graph.get("sumo") or {}
        self._minor_penalty = settings.get("weights_minor_penalty", MINOR_PENALTY)
        self._turnaround_penalty = settings.get("weights_turnaround_penalty", TURNAROUND_PENALTY)
        self.connections = self._list_connections()
        self._costs: dict[Driver, Costs] = {}

    def indices(self, links: Any) -> IntArray:
        """The index of each link id; -1 for an unknown one."""
        return np.fromiter(map(self.index.get, links, repeat(-1)), dtype=np.int64)

    def ids_of(self, links: IntArray) -> list[Hashable]:
        """The id of each index."""
        return list(self._ids[links].tolist())

    def routes(self, routes: Sequence[Sequence[Hashable]]) -> Routes:
        """Routes of link ids, none of them empty, as arrays."""
        return self.joined(starts_of(routes), self.indices(chain.from_iterable(routes)))

    def joined(self, start: IntArray, link: IntArray) -> Routes:
        """Routes of link indices, with the turns between their links looked up."""
        turn = np.full(len(link), -1)
        _find_turns(self.turn_start, self.target, link, turn)
        turn[start[1:] - 1] = -1
        return Routes(start, link, turn)

    def open_lanes(self, vclass: str, closed: Lanes = ()) -> BoolArray:
        """Which lanes, of all links in turn, the class may use."""
        lanes = self._allows(vclass).take(self._lane_permission)
        lanes[[self.lane_start[self.index[link]] + lane for link, lane in closed]] = False
        return lanes

    def open_connections(self, vclass: str, closed: Lanes = ()) -> BoolArray:
        """Which connections the class may use, with the lanes at both ends."""
        lanes, ways = self.open_lanes(vclass, closed), self.connections
        return self._allows(vclass)[ways.permission] & lanes[ways.from_lane] & lanes[ways.to_lane]

    def costs(self, driver: Driver) -> Costs:
        """The free-flow costs for one driver."""
        if driver not in self._costs:
            lanes, ways = self.open_lanes(driver.vclass, driver.closed_lanes), self.connections
            speed = np.minimum(self.limit * driver.speed_factor, self.empty_speed)
            link = self.length / np.minimum(speed, driver.max_speed)
            link[~np.logical_or.reduceat(lanes, self.lane_start[:-1])] = np.inf
            usable = self.open_connections(driver.vclass, driver.closed_lanes)
            crossing = ways.length / np.minimum(ways.speed * driver.speed_factor, driver.max_speed)
            turn = np.full(len(self.turns), np.inf)
            np.minimum.at(turn, ways.turn[usable], (crossing + ways.penalty)[usable])
            self._costs[driver] = Costs(link, turn)
        return self._costs[driver]

    @cached_property
    def crossing_times(self) -> FloatArray:
        """Seconds that each turn takes across its junction at the speed limit."""
        ways = self.connections
        return np.bincount(ways.turn, ways.length / ways.speed) / np.bincount(ways.turn)

    @cached_property
    def signalled(self) -> BoolArray:
        """The links that end at a signal."""
        return np.array([str(link.get("junction_type")).startswith("traffic_light") for link in self.links])

    def _allows(self, vclass: str) -> BoolArray:
        return np.array(
            [allow is None or vclass in allow or vclass == "ignoring" for allow in self._permissions]
        )

    def _permission(self, record: Attributes) -> int:
        allow = record.get("allow")
        return 0 if allow is None else self._permissions.setdefault(tuple(allow), len(self._permissions))

    def _list_connections(self) -> _Connections:
        ends = zip(self.source.tolist(), self.target.tolist(), self.turns, strict=True)
        by_turn = [
            data.get("connections") or every_lane_to_every_lane(self.links[source], self.links[target])
            for source, target, data in ends
        ]
        ways, turn = (
            list(chain.from_iterable(by_turn)),
            np.repeat(np.arange(len(by_turn)), list(map(len, by_turn))),
        )
        source, target = self.source[turn], self.target[turn]
        length, speed = numbers(ways, "length", 0.0), numbers(ways, "speed", np.nan)
        # SUMO charges for each lane inside a junction that is entered without priority or a signal.
        yields = [way.get("state") in _YIELDING and way.get("signal") is None for way in ways]
        entered = (np.array(yields, int) + ~np.isnan(numbers(ways, "wait_at", np.nan))) * (length > 0)
        turns_round = np.array([data.get("direction") in ("t", "T") for data in self.turns], bool)
        return _Connections(
            turn,
            self.lane_start[source] + np.fromiter(map(itemgetter("from_lane"), ways), np.int64),
            self.lane_start[target] + np.fromiter(map(itemgetter("to_lane"), ways), np.int64),
            np.array([self._permission(way) if "allow" in way else 0 for way in ways], np.int64),
            length,
            np.where(np.isnan(speed), self.speed[target], speed),
            entered
            * np.where(turns_round, self._turnaround_penalty, self._minor_penalty).astype(float)[turn],
        )


@kernel
def _find_turns(turn_start: IntArray, target: IntArray, link: IntArray, turn: IntArray) -> None:
    for place in range(len(link) - 1):
        if link[place] >= 0:
            for onto in range(turn_start[link[place]], turn_start[link[place] + 1]):
                if target[onto] == link[place + 1]:
                    turn[place] = onto


def on_link(position: float, length: float) -> float:
    """A position in metres from the link's start. A negative one counts from its end."""
    return float(min(max(position + length if position < 0 else position, 0.0), length))


def starts_of(groups: Sequence[Any]) -> IntArray:
    """`starts` of groups with these members."""
    return starts(list(map(len, groups)))


def every_lane_to_every_lane(source: Attributes, target: Attributes) -> list[Attributes]:
    """The connections of a movement that names none."""
    from_lanes, to_lanes = (range(len(link.get("lanes") or [{}])) for link in (source, target))
    return [{"from_lane": start, "to_lane": end} for start in from_lanes for end in to_lanes]
