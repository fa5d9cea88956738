"""The measures of every link, lane and turn of the graph."""

import networkx as nx
import numpy as np

from sumo_stochnode._models.prepared import Detail
from sumo_stochnode._models.slotted.bands.band import bands_of, find_cautions, margins_of, narrowed
from sumo_stochnode._models.slotted.bands.sources import error_sources
from sumo_stochnode._models.slotted.measures.alarms import find_warnings
from sumo_stochnode._models.slotted.measures.corrections import Corrections, find_corrections, stretch
from sumo_stochnode._models.slotted.measures.events import desired_speeds, parkers, time_at_stops
from sumo_stochnode._models.slotted.measures.inventory import Inventory
from sumo_stochnode._models.slotted.measures.losses import Losses, book_losses
from sumo_stochnode._models.slotted.network.stops import booth_headways
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._result.measures import Distributions, Entries, LaneMeasures, Measures, Solution, Turns
from sumo_stochnode._support.arrays import column_sums, starts, sums
from sumo_stochnode._support.types import FloatArray, IntArray


def measure_links(arrays: Arrays, tallies: Tallies, inventory: Inventory) -> tuple[Measures, Entries]:
    """The part of a solution that routing needs. It uses up `tallies.halting`."""
    tallies, losses, _ = _settled(arrays, tallies)
    links = _links(arrays, tallies, inventory, _lane_totals(arrays, tallies, losses))
    return links, _entries(arrays, tallies, inventory)


def _settled(arrays: Arrays, tallies: Tallies) -> tuple[Tallies, Losses, Corrections | None]:
    """With chances in place of the sums in `halting`, and with any calibration."""
    layout, losses = arrays.network.layout, book_losses(arrays, tallies)
    halting = np.divide(tallies.halting, tallies.samples, out=tallies.halting)
    if len(empty := arrays.halting_start[:-1]):
        halting[:, empty] = np.maximum(1 - np.add.reduceat(halting, empty, axis=1), 0.0)
    if corrections := find_corrections(arrays, tallies, losses):
        tallies, losses = corrections.of_delays(arrays, tallies, losses)
        by_lane = corrections.halting[:, layout.queue_link[: layout.lanes]]
        stretch(halting, arrays.halting_start, np.hstack([by_lane, corrections.halting]))
        slot_link = layout.queue_link[layout.gate_queue[layout.slot_gate]]
        by_slot = tallies.slots["halting"] * corrections.halting[:, slot_link]
        tallies = tallies._replace(slots=tallies.slots | {"halting": by_slot})
    return tallies, losses, corrections


def to_solution(graph: nx.DiGraph, arrays: Arrays, tallies: Tallies, inventory: Inventory) -> Solution:
    """The result of one run. It uses up `tallies.halting`, which is too large to copy."""
    network, timeline = arrays.network, arrays.timeline
    tallies, losses, corrections = _settled(arrays, tallies)
    totals = _lane_totals(arrays, tallies, losses)

    # A vehicle in a box is crossing into the next link.
    holder, from_box = network.layout.queue_link.copy(), network.ways.from_box
    holder[network.layout.gate_queue[from_box]] = network.ways.target[from_box]
    count = len(inventory.ids)
    nobody = Distributions(np.arange(count + 1), np.ones((len(tallies.steps), count)))
    solution = Solution(
        "slotted",
        timeline.step,
        network.begin + timeline.ends,
        inventory.ids,
        _links(arrays, tallies, inventory, totals),
        _entries(arrays, tallies, inventory),
        _turns(arrays, tallies, inventory, losses),
        nobody,
        nobody,
        column_sums(inventory.link_place[holder], tallies.queues["inside"], count),
    )
    if tallies.detail < Detail.WHOLE:
        return solution
    loss, place, sizes = (
        solution.links.time_loss,
        inventory.link_place,
        inventory.places * inventory.lane_count + 1,
    )
    if tallies.detail == Detail.WHOLE:
        solution = solution._replace(
            queue=_scatter(arrays.pmf_start, tallies.queue_pmf, place, sizes),
            occupancy=_scatter(arrays.pmf_start, tallies.occupancy_pmf, place, sizes),
        )
    solution = solution._replace(
        lanes=_lanes(arrays, tallies, inventory, totals),
        warnings=find_warnings(arrays, tallies),
    )
    margins, parts = margins_of(error_sources(graph, arrays, tallies, solution, place))
    if corrections:
        known = (
            column_sums(place, values, len(sizes)) for values in (corrections.calibrated, corrections.margin)
        )
        margins = narrowed(margins, loss, *known)
    bands = bands_of(margins, loss)
    return solution._replace(bands=bands, cautions=find_cautions(solution, bands, parts, timeline.ends[-1]))


def _lane_totals(arrays: Arrays, tallies: Tallies, losses: Losses) -> dict[str, FloatArray]:
    """The `Measures` that add up over a link's lanes, for the lanes with traffic."""
    network, lanes = arrays.network, arrays.network.layout.lanes
    start, seconds = (
        arrays.halting_start[: lanes + 1],
        np.diff(arrays.timeline.ends, prepend=0.0)[:, None],
    )
    lane = np.repeat(np.arange(lanes), np.diff(start))
    vehicles = np.arange(start[-1]) - start[lane]
    count = losses.time_loss.shape[1]
    halted = (
        np.array([sums(lane, period[: start[-1]] * vehicles, count) for period in tallies.halting]) * seconds
    )
    at_speed = losses.distance / desired_speeds(arrays)
    outflow = losses.left + losses.arrived
    parked = parkers(arrays, outflow)
    halted = np.maximum(halted - outflow * booth_headways(network.stops, network.roads), 0.0)
    totals = {
        "entered": tallies.queues["entered"] + parked,
        "departed": tallies.queues["departed"],
        "left": losses.left + parked,
        "arrived": losses.arrived,
        "vehicle_seconds": at_speed + losses.time_loss + time_at_stops(arrays, outflow),
        "distance": losses.distance,
        "time_loss": losses.time_loss,
        "waiting_time": np.where(
            network.queues.exponential, losses.time_loss, np.minimum(halted, losses.time_loss)
        ),
    }
    return {name: values[:, :lanes] for name, values in totals.items()}


def _links(
    arrays: Arrays,
    tallies: Tallies,
    inventory: Inventory,
    totals: dict[str, FloatArray],
) -> Measures:
    layout, place, count = arrays.network.layout, inventory.link_place, len(inventory.ids)
    link_of = place[layout.queue_link[: layout.lanes]]
    return Measures(
        spillback=column_sums(place, tallies.link_spillback / tallies.samples, count),
        halting=_scatter(
            arrays.halting_start[layout.lanes :], tallies.halting, place, np.ones(count, np.int64)
        ),
        storage=(inventory.places * inventory.lane_count).astype(float),
        spacing=inventory.spacing,
        vehicle_length=inventory.vehicle_length,
        lane_count=inventory.lane_count,
        **{name: column_sums(link_of, values, count) for name, values in totals.items()},
    )


def _lanes(
    arrays: Arrays,
    tallies: Tallies,
    inventory: Inventory,
    totals: dict[str, FloatArray],
) -> LaneMeasures:
    layout, start = arrays.network.layout, inventory.lane_start
    place = (start[inventory.link_place[layout.queue_link]] + layout.queue_position)[: layout.lanes]
    link, ones = np.repeat(np.arange(len(inventory.ids)), np.diff(start)), np.ones(start[-1], np.int64)
    measures = Measures(
        spillback=column_sums(
            place, tallies.queues["spillback"][:, : layout.lanes] / tallies.samples, len(link)
        ),
        halting=_scatter(arrays.halting_start[: layout.lanes + 1], tallies.halting, place, ones),
        storage=inventory.places[link].astype(float),
        spacing=inventory.spacing[link],
        vehicle_length=inventory.vehicle_length[link],
        lane_count=ones,
        **{name: column_sums(place, values, len(link)) for name, values in totals.items()},
    )
    return LaneMeasures(link, np.arange(len(link)) - start[link], measures)


def _scatter(start: IntArray, mass: FloatArray, place: IntArray, sizes: IntArray) -> Distributions:
    """Put distributions at their places among all. The others, of the given sizes, are surely 0."""
    own_sizes, sizes = np.diff(start), sizes.copy()
    sizes[place] = own_sizes
    all_start = starts(sizes)
    spread = np.zeros((len(mass), all_start[-1]))
    spread[:, all_start[:-1]] = 1.0
    shift = np.repeat(all_start[place] - start[:-1], own_sizes)
    spread[:, np.arange(start[0], start[-1]) + shift] = mass[:, start[0] : start[-1]]
    return Distributions(all_start, np.maximum(spread, 0.0, out=spread))


def _entries(arrays: Arrays, tallies: Tallies, inventory: Inventory) -> Entries:
    links, sources = len(inventory.ids), tallies.sources
    origin = inventory.link_place[: len(arrays.demand.sources)]
    entry_link = inventory.link_place[arrays.network.streams.group_link[: len(arrays.demand.entries)]]
    return Entries(
        column_sums(origin, sources["demand"], links),
        column_sums(origin, sources["dropped"], links),
        column_sums(entry_link, tallies.backlog, links),
        column_sums(origin, sources["delay"] * arrays.timeline.step, links),
    )


def _turns(arrays: Arrays, tallies: Tallies, inventory: Inventory, losses: Losses) -> Turns:
    """A lane's loss goes to its turns: the delay by who queued, and the rest by who drove."""
    layout, turns = arrays.network.layout, len(inventory.source)
    queue, passed = layout.gate_queue[layout.slot_gate], tallies.slots["passed"]
    place = np.append(inventory.turn_place, turns)[layout.gate_turn[layout.slot_gate]]  # exits come last

    def share_of(values: FloatArray) -> FloatArray:
        return values / np.maximum(column_sums(queue, values, len(layout.queue_link)), 1e-12)[:, queue]

    def by_turn(values: FloatArray) -> FloatArray:
        return column_sums(place, values, turns + 1)[:, :turns]

    on_lane, driven = queue < layout.lanes, share_of(passed)
    delay = np.minimum(tallies.queues["delay"] * arrays.timeline.step, losses.time_loss)[:, queue]
    loss = delay * np.where(on_lane, share_of(tallies.slots["delay"]), driven)
    loss += (losses.time_loss[:, queue] - delay) * driven + losses.in_junction
    in_box = tallies.queues["delay"][:, queue] / tallies.steps * driven
    halting = np.where(on_lane, tallies.slots["halting"] / tallies.samples, in_box)
    return Turns(
        inventory.source, inventory.target, by_turn(passed * on_lane), by_turn(loss), by_turn(halting)
    )
