"""A run of the default model whose turns are set period by period."""

from collections.abc import Callable

import numpy as np

from sumo_stochnode._models.clock import Timeline
from sumo_stochnode._models.prepared import Detail
from sumo_stochnode._models.slotted.measures.inventory import Inventory
from sumo_stochnode._models.slotted.measures.solution import measure_links
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.streams import EXIT
from sumo_stochnode._models.slotted.records.demand import Group, Order
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.tables import NEVER, fill
from sumo_stochnode._models.slotted.run import Run, Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.steering import Steering, Stream
from sumo_stochnode._result.measures import Entries, Measures
from sumo_stochnode._result.result import Result
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.types import FloatArray, IntArray

_LATE = 1e-6  # Numerical: vehicles; where nobody is expected, those who come late turn as the last ones did
_FEWEST_SAMPLES = 20  # Numerical: of a period. The router and the result both take several together


class SteeredLanes(Steering):
    """It rewrites the tables of shares ahead of the kernels."""

    def __init__(
        self,
        arrays: Arrays,
        junctions: Junctions,
        inventory: Inventory,
        finish: Callable[[Tallies], Result],
    ) -> None:
        network, demand = arrays.network, arrays.demand
        self.streams, self._inventory, self._finish = _streams(network), inventory, finish
        self._bounds = np.append(0.0, arrays.timeline.ends)
        periods = len(arrays.timeline.ends)
        steered = demand._replace(
            bin_start=np.append(self._bounds[:-1] / arrays.timeline.step, NEVER),
            entry_share=np.tile(demand.entry_share[0], (periods, 1)),
            stream_share=np.tile(demand.stream_share[0], (periods, 1)),
            orders=fill(Order, 0),
            groups=fill(Group, 0),
        )
        self._arrays, self._period = arrays._replace(demand=steered), 0
        self._run = Run(self._arrays, junctions, Detail.LINKS, _FEWEST_SAMPLES)

    def advance(self, entering: FloatArray, departing: FloatArray) -> tuple[Measures, Entries]:
        streams, demand, period = self._arrays.network.streams, self._run.engine.demand, self._period
        departing = sums(streams.group, departing, len(streams.group_link))[: len(demand.entries)]
        _set_shares(demand.stream_share[:, :-1], period, streams.group, entering)
        _set_shares(demand.entry_share, period, streams.group_link[: len(departing)], departing)
        if not period:
            demand.shares[:] = demand.stream_share[0]
        self._run.advance()
        self._period += 1

        begin, end = self._bounds[period : period + 2]
        alone = self._arrays._replace(
            network=self._arrays.network._replace(begin=self._arrays.network.begin + begin),
            timeline=Timeline(self._arrays.timeline.step, np.array([end - begin])),
        )
        return measure_links(alone, self._run.tallies.of_period(period), self._inventory)

    def result(self) -> Result:
        return self._finish(self._run.tallies)


def _set_shares(shares: FloatArray, period: int, owner: IntArray, vehicles: FloatArray) -> None:
    """One row of the table, by each one's part of its owner's vehicles."""
    vehicles = vehicles + _LATE * shares[max(period - 1, 0)]
    shares[period] = vehicles / np.bincount(owner, vehicles)[owner]


def _streams(network: Network) -> list[Stream]:
    streams, ids, lanes = network.streams, network.turning.ids, network.streams.group_lanes
    link = [ids[number] for number in streams.group_link.tolist()]
    return [
        Stream(link[group], lanes[group], *((None, ((), ())) if onto == EXIT else (link[onto], lanes[onto])))
        for group, onto in zip(streams.group.tolist(), streams.next_group.tolist(), strict=True)
    ]
