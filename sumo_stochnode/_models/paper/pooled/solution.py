"""From tallies to the `Solution` that every model returns."""

import networkx as nx
import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.paper.pooled import tallies as columns
from sumo_stochnode._models.paper.pooled.network import PooledLayout
from sumo_stochnode._models.paper.pooled.tallies import PooledTallies
from sumo_stochnode._result.measures import Distributions, Entries, Measures, Solution, Turns
from sumo_stochnode._result.statistics import means, ratio
from sumo_stochnode._support.arrays import starts
from sumo_stochnode._support.types import FloatArray, IntArray


def to_solution(
    graph: nx.DiGraph,
    layout: PooledLayout,
    tallies: PooledTallies,
    ends: FloatArray,
    *,
    model: str,
    step: float,
) -> Solution:
    counts = np.zeros((tallies.links.shape[2], len(ends), len(layout.roads.ids)))
    counts[:, :, layout.reached] = np.maximum(tallies.links.transpose(2, 0, 1), 0.0)
    turned = np.zeros((len(ends), len(layout.arcs)))
    turned[:, layout.arc] = tallies.turns
    left = np.array([np.bincount(layout.arcs[:, 0], row, len(layout.roads.ids)) for row in turned], float)
    # A fluid queue holds only vehicles that wait. A stochastic one also holds the vehicle in service.
    links = _measures(graph, layout, tallies, counts, left, ends, holds_served=model != "ltm")
    return Solution(
        model=model,
        step=step,
        times=layout.begin + ends,
        link_ids=layout.roads.ids,
        links=links,
        entries=Entries(*counts[[columns.DEMAND, columns.DROPPED, columns.BACKLOG, columns.ENTRY_SECONDS]]),
        turns=_turns(layout, links, turned, ends),
        queue=_distributions(layout, tallies.queue),
        occupancy=_distributions(layout, tallies.occupancy),
        inside=counts[columns.INSIDE],
        warnings=_warnings(graph, layout, model),
    )


def _measures(
    graph: nx.DiGraph,
    layout: PooledLayout,
    tallies: PooledTallies,
    counts: FloatArray,
    left: FloatArray,
    ends: FloatArray,
    *,
    holds_served: bool,
) -> Measures:
    roads, durations = layout.roads, np.diff(ends, prepend=0.0)[:, None]
    # Where nothing interrupts the traffic, the vehicle in service is only keeping its headway.
    rolling = holds_served & ~layout.signalised & ~roads.has_service_rate[layout.reached]
    room = np.maximum(np.ceil(roads.storage), roads.lane_count).astype(np.int64)
    delayed = _distributions(layout, tallies.queue_seconds, without=rolling.astype(np.int64))
    halting = _distributions(layout, tallies.queue_seconds, without=rolling.astype(np.int64), most=room)

    traversals = counts[columns.MOVING_SECONDS] / roads.forward_lag * _driven_share(graph, layout, counts)
    free_seconds = traversals * roads.free_time
    lanes = roads.lane_count.astype(np.float64)
    dawdling = driving.cruise_loss(
        roads.fleet, roads.limit, roads.length, lanes, traversals / durations / lanes
    )
    time_loss = means(delayed) * durations + np.where(roads.has_service_rate, 0.0, dawdling * free_seconds)
    jammed = halting.mass[:, halting.start[:-1] + np.minimum(room, roads.spaces)]
    return Measures(
        entered=counts[columns.ENTERED],
        departed=counts[columns.DEPARTED],
        left=left,
        arrived=counts[columns.ARRIVED],
        vehicle_seconds=free_seconds + time_loss,
        distance=traversals * roads.length,
        time_loss=time_loss,
        waiting_time=means(halting) * durations,
        spillback=np.maximum(counts[columns.FULL_SECONDS] / durations, jammed),
        halting=halting,
        storage=roads.storage,
        spacing=roads.fleet.spacing,
        vehicle_length=roads.fleet.length,
        lane_count=roads.lane_count,
    )


def _distributions(
    layout: PooledLayout,
    weights: FloatArray,
    *,
    without: IntArray | None = None,
    most: IntArray | None = None,
) -> Distributions:
    """Every link's distribution, from the weights of the reached links' states.

    `without` takes that many vehicles off each reached link; `most` caps each link of the graph.
    """
    first_state, start = layout.network.first_state, starts(layout.roads.spaces + 1)
    owner = np.repeat(np.arange(len(layout.reached)), np.diff(first_state))
    vehicles = np.arange(first_state[-1]) - first_state[owner]
    if without is not None:
        vehicles = np.maximum(vehicles - without[owner], 0)
    if most is not None:
        vehicles = np.minimum(vehicles, most[layout.reached[owner]])
    column = start[layout.reached[owner]] + vehicles
    mass = np.zeros((len(weights), start[-1]))
    for period, row in enumerate(weights):
        mass[period] = np.bincount(column, row / np.bincount(owner, row)[owner], start[-1])
    mass[:, np.delete(start[:-1], layout.reached)] = 1.0
    return Distributions(start, mass)


def _driven_share(graph: nx.DiGraph, layout: PooledLayout, counts: FloatArray) -> FloatArray:
    """The mean share of each link that its vehicles drive, since trips start and end along it."""
    links, length = [link for _, link in graph.nodes(data=True)], layout.roads.length
    entry = np.array([(link.get("entry") or {}).get("position") or 0.0 for link in links])
    # Where there is no exit position, it is NaN here and the whole length counts.
    leaving = np.fmin(np.array([link.get("exit_position") for link in links], float), length)
    departed, entered, arrived = counts[[columns.DEPARTED, columns.ENTERED, columns.ARRIVED]].sum(axis=1)
    skipped = departed * entry + arrived * (length - leaving)
    return np.clip(1 - ratio(skipped / length, departed + entered), 0.0, 1.0)


def _turns(layout: PooledLayout, links: Measures, turned: FloatArray, ends: FloatArray) -> Turns:
    """One queue serves all of a link's turns, so they share its delay by their flows."""
    source, target = layout.arcs.T
    passed = (links.left + links.arrived)[:, source]
    # While nothing leaves, the shares are those of the whole time.
    share = ratio(turned, passed, ratio(turned.sum(axis=0), passed.sum(axis=0)))
    queue = links.waiting_time / np.diff(ends, prepend=0.0)[:, None]
    return Turns(source, target, turned, share * links.time_loss[:, source], share * queue[:, source])


def _warnings(graph: nx.DiGraph, layout: PooledLayout, model: str) -> tuple[str, ...]:
    links = [graph.nodes[layout.roads.ids[index]] for index in layout.reached]
    if (
        layout.roads.has_service_rate[layout.reached].all()
        and not layout.signalised.any()
        and not any(link.get("stops") or link.get("random_share") not in (None, 1) for link in links)
    ):
        return ()
    return (
        f'The "{model}" model pools each edge\'s lanes, averages signals over their cycles, and knows no '
        'right of way, stops or timetables. Use "slotted" to predict what SUMO does.',
    )
