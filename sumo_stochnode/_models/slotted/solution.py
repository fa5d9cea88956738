"""From the tallies of the queues to the measures of every link, lane and turn of the graph."""

from collections.abc import Hashable
from itertools import chain
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._lanes.queues import places_on
from sumo_stochnode._lanes.roads import fleet_of_links
from sumo_stochnode._lanes.tables import column_sums, columns, starts
from sumo_stochnode._models.slotted.cautions import find_cautions
from sumo_stochnode._models.slotted.losses import Losses, book_losses
from sumo_stochnode._models.slotted.run import Prepared, Tallies
from sumo_stochnode._result.measures import Distributions, Entries, LaneMeasures, Measures, Solution, Turns
from sumo_stochnode._types import Attributes, FloatArray, IntArray


class _Inventory(NamedTuple):
    """All the graph's links and lanes, with or without traffic."""

    ids: list[Hashable]
    index: dict[Hashable, int]
    place: IntArray  # of each link with traffic
    lane_start: IntArray  # (links + 1,)
    lane_count: IntArray  # without sidewalks
    places: IntArray  # on one lane
    spacing: FloatArray
    vehicle_length: FloatArray


def to_solution(graph: nx.DiGraph, prepared: Prepared, tallies: Tallies) -> Solution:
    """The result of one run."""
    network, timeline = prepared.network, prepared.timeline
    layout, losses = network.layout, book_losses(prepared, tallies)
    inventory = _take_inventory(graph, network.turning.ids)
    links, lanes = len(inventory.ids), layout.lanes
    link_of = inventory.place[layout.queue_link]
    lane_of = (inventory.lane_start[link_of] + layout.queue_position)[:lanes]
    lane_link = np.repeat(np.arange(links), np.diff(inventory.lane_start))

    halting = tallies.halting / tallies.samples
    first = prepared.halting_start[:-1]
    if len(first):
        halting[:, first] = np.maximum(1 - np.add.reduceat(halting, first, axis=1), 0.0)
    lane_halting = _scatter(
        prepared.halting_start[: lanes + 1], halting, lane_of, np.ones(len(lane_link), np.int64)
    )
    link_halting = _scatter(
        prepared.halting_start[lanes:], halting, inventory.place, np.ones(links, np.int64)
    )
    totals = [values[:, :lanes] for values in _totals(prepared, tallies, losses, halting)]

    by_link = Measures(
        *(column_sums(link_of[:lanes], values, links) for values in totals),
        column_sums(inventory.place, tallies.link_spillback / tallies.samples, links),
        link_halting,
        (inventory.places * inventory.lane_count).astype(float),
        inventory.spacing,
        inventory.vehicle_length,
        inventory.lane_count,
    )
    by_lane = Measures(
        *(column_sums(lane_of, values, len(lane_link)) for values in totals),
        column_sums(lane_of, tallies.queues["spillback"][:, :lanes] / tallies.samples, len(lane_link)),
        lane_halting,
        inventory.places[lane_link].astype(float),
        inventory.spacing[lane_link],
        inventory.vehicle_length[lane_link],
        np.ones(len(lane_link), np.int64),
    )
    # A vehicle in a box is crossing into the next link.
    link_of[layout.gate_queue[network.ways.from_box]] = inventory.place[
        network.ways.target[network.ways.from_box]
    ]
    sizes = inventory.places * inventory.lane_count + 1
    cautions, warnings = find_cautions(graph, prepared, tallies)
    return Solution(
        "slotted",
        timeline.step,
        network.begin + timeline.ends,
        inventory.ids,
        by_link,
        _entries(prepared, tallies, inventory),
        _turns(graph, prepared, tallies, losses, inventory),
        _scatter(prepared.pmf_start, tallies.queue_pmf, inventory.place, sizes),
        _scatter(prepared.pmf_start, tallies.occupancy_pmf, inventory.place, sizes),
        column_sums(link_of, tallies.queues["inside"], links),
        LaneMeasures(lane_link, np.arange(len(lane_link)) - inventory.lane_start[lane_link], by_lane),
        cautions,
        warnings,
    )


def _take_inventory(graph: nx.DiGraph, loaded: list[Hashable]) -> _Inventory:
    links: list[Attributes] = [data for _, data in graph.nodes(data=True)]
    index = {link: number for number, link in enumerate(graph)}
    rows = [(link["length"], "service_rate" in link, *_count_lanes(link.get("lanes"))) for link in links]
    length, exponential, lanes, roadway = columns(rows, 4, float)
    fleet = fleet_of_links(graph, links)
    return _Inventory(
        list(index),
        index,
        np.array([index[link] for link in loaded], np.int64),
        starts(lanes.astype(np.int64)),
        roadway.astype(np.int64),
        places_on(length, fleet.spacing, exponential > 0),
        fleet.spacing,
        fleet.length,
    )


def _count_lanes(lanes: list[Attributes] | None) -> tuple[int, int]:
    """All lanes, and those that are not sidewalks."""
    if not lanes or len(lanes) == 1:
        return 1, 1
    sidewalks = [lane.get("allow") for lane in lanes].count(["pedestrian"])
    return len(lanes), max(len(lanes) - sidewalks, 1)


def _totals(prepared: Prepared, tallies: Tallies, losses: Losses, halting: FloatArray) -> list[FloatArray]:
    """The first eight `Measures`, by queue."""
    network, start = prepared.network, prepared.halting_start[: prepared.network.layout.lanes + 1]
    lanes, seconds = len(start) - 1, np.diff(prepared.timeline.ends, prepend=0.0)[:, None]
    lane = np.repeat(np.arange(lanes), np.diff(start))
    waiting = (
        column_sums(lane, halting[:, : start[-1]] * (np.arange(start[-1]) - start[lane]), lanes) * seconds
    )
    time_loss = losses.time_loss[:, :lanes]
    waiting = np.where(network.queues.exponential[:lanes], time_loss, np.minimum(waiting, time_loss))
    vehicle_seconds = (
        losses.distance / network.queues.speed + losses.time_loss + network.stops.standing * seconds
    )
    entered, departed = tallies.queues["entered"], tallies.queues["departed"]
    return [
        entered,
        departed,
        losses.left,
        losses.arrived,
        vehicle_seconds,
        losses.distance,
        time_loss,
        waiting,
    ]


def _scatter(start: IntArray, mass: FloatArray, place: IntArray, sizes: IntArray) -> Distributions:
    """Put distributions at their places among all. The others, of the given sizes, are surely 0."""
    own_sizes, sizes = np.diff(start), sizes.copy()
    sizes[place] = own_sizes
    all_start = starts(sizes)
    spread = np.zeros((len(mass), all_start[-1]))
    spread[:, all_start[:-1]] = 1.0
    shift = np.repeat(all_start[place] - start[:-1], own_sizes)
    spread[:, np.arange(start[0], start[-1]) + shift] = np.maximum(mass[:, start[0] : start[-1]], 0.0)
    return Distributions(all_start, spread)


def _entries(prepared: Prepared, tallies: Tallies, inventory: _Inventory) -> Entries:
    links, sources = len(inventory.ids), tallies.sources
    origin = inventory.place[: len(prepared.demand.sources)]
    entry_link = inventory.place[prepared.network.streams.group_link[: len(prepared.demand.entries)]]
    return Entries(
        column_sums(origin, sources["demand"], links),
        column_sums(origin, sources["dropped"], links),
        column_sums(entry_link, tallies.backlog, links),
        column_sums(origin, sources["delay"] * prepared.timeline.step, links),
    )


def _turns(
    graph: nx.DiGraph, prepared: Prepared, tallies: Tallies, losses: Losses, inventory: _Inventory
) -> Turns:
    """A lane's loss goes to its turns: the delay by who queued, and the rest by who drove."""
    network, layout = prepared.network, prepared.network.layout
    count, links = len(layout.queue_link), len(inventory.ids)
    onward = [successors for _, successors in graph.adjacency()]
    source = np.repeat(np.arange(links), [len(successors) for successors in onward])
    target = np.fromiter(map(inventory.index.__getitem__, chain.from_iterable(onward)), np.int64, len(source))
    keys, turns = source * links + target, len(source)
    order = np.argsort(keys)
    own_keys = inventory.place[network.turning.source] * links + inventory.place[network.turning.target]
    place = np.append(order[np.searchsorted(keys, own_keys, sorter=order)], turns)  # the last takes the exits
    queue, turn = layout.gate_queue[layout.slot_gate], layout.gate_turn[layout.slot_gate]
    passed, on_lane = tallies.slots["passed"], queue < layout.lanes

    def share_of(values: FloatArray) -> FloatArray:
        shares: FloatArray = values / np.maximum(column_sums(queue, values, count), 1e-12)[:, queue]
        return shares

    def by_turn(values: FloatArray) -> FloatArray:
        return column_sums(place[turn], values, turns + 1)[:, :turns]

    delay = np.minimum(tallies.queues["delay"] * prepared.timeline.step, losses.time_loss)
    loss = delay[:, queue] * share_of(tallies.slots["delay"]) + (losses.time_loss - delay)[
        :, queue
    ] * share_of(passed)
    in_box = tallies.queues["delay"][:, queue] / tallies.steps * share_of(passed)
    return Turns(
        source,
        target,
        by_turn(passed * on_lane),
        by_turn(loss + losses.in_junction),
        by_turn(np.where(on_lane, tallies.slots["halting"] / tallies.samples, in_box)),
    )
