"""The default model's `Study`."""

from collections.abc import Hashable, Sequence

import networkx as nx
import numpy as np

from sumo_stochnode._models.prepared import Detail
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.run import Tallies, tally
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.slotted.study.stop_lines import measure_stop_lines
from sumo_stochnode._result.study import Passage, Site, StopLines
from sumo_stochnode._support.arrays import weighted_means
from sumo_stochnode._support.types import IntArray


class LaneStudy:
    """It keeps a run's records as they started, and copies what else it will need of the graph."""

    def __init__(self, arrays: Arrays, tallies: Tallies) -> None:
        assert tallies.junctions
        nothing = np.zeros((0, 0))
        self._arrays, self._junctions = arrays, tallies.junctions
        self._tallies = tallies._replace(halting=nothing, queue_pmf=nothing, occupancy_pmf=nothing)
        self._signals = [ways[0].get("signal") for ways in arrays.network.layout.gate_ways]
        self._sites = [
            (link.get("junction"), link.get("junction_type"), link.get("name"), link.get("roundabout"))
            for link in arrays.network.turning.links
        ]

    def stop_lines(self) -> StopLines:
        sites = [
            Site(node, kind or "", str(name or ""), bool(ring)) for node, kind, name, ring in self._sites
        ]
        tallies = self._tallies
        if tallies.detail < Detail.JUNCTIONS:
            tallies = tally(self._arrays, self._junctions, Detail.JUNCTIONS)
        return measure_stop_lines(self._arrays, tallies, self._junctions, sites, self._signals)

    def passages(self, paths: Sequence[Sequence[Hashable]]) -> list[Passage]:
        # Imported here, since most runs need neither its kernel nor SciPy.
        from sumo_stochnode._models.slotted.study.passage import follow_paths

        index = {link: number for number, link in enumerate(self._arrays.network.turning.ids)}
        gates = [self._gates_along([index[link] for link in path]) for path in paths]
        return follow_paths(self._arrays, self._tallies, self._junctions, gates)

    def driven(self) -> nx.DiGraph:
        network = self._arrays.network
        turning, lanes = network.turning, slice(network.layout.lanes)
        link, flow = network.layout.queue_link[lanes], network.roads.flow[lanes]
        seconds = weighted_means(link, network.queues.travel_time[lanes], flow, len(turning.ids)).tolist()
        ends = zip(turning.source.tolist(), turning.target.tolist(), strict=True)
        driven = nx.DiGraph()
        driven.add_nodes_from(turning.ids)
        driven.add_edges_from((turning.ids[a], turning.ids[b], {"seconds": seconds[b]}) for a, b in ends)
        return driven

    def _gates_along(self, links: list[int]) -> list[IntArray]:
        network = self._arrays.network
        source = np.where(network.ways.from_box, NONE, network.layout.queue_link[network.layout.gate_queue])
        onward = [network.ways.target == link for link in links[1:]]
        return [
            np.flatnonzero((source == link) & on) for link, on in zip(links, [*onward, True], strict=True)
        ]
