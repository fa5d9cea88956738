"""Vehicles that stop on a lane: when they block it, and what they lose. Equations B1, B2 and B9."""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._graph.profiles import steps, values_at
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.blockers import Blocker, Blockers
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.parking import Parkers, chance_waits, waits_for_a_space
from sumo_stochnode._models.slotted.network.roads import Roads, Ways
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.arrays import column_sums, columns, distinct, weighted_means
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

# Chosen: a stop is a booth, at which vehicles queue for one another, if this share of its lane's traffic uses
# it and it is taken for this share of the time.
_BOOTH_SHARE, _BOOTH_LOAD = 0.4, 0.15
_ALIKE = 1.4  # Numerical: stops on one lane whose durations lie within this factor make one blocker
_ALL_OTHERS = 0.95  # Numerical: a share of real waits from which a blockage is certain
_STRAGGLING = 5.0  # Chosen: seconds by which a vehicle reaches the stop line after its blockage has begun
_USUAL_HEADWAY, _FULLEST = 2.0, 0.6  # Chosen: seconds, and the load that a signal lets through at most
_LONGEST_CAUGHT = 180.0  # Chosen: seconds; what a longer stop costs others is left to the queue at the gate
_MOMENTS = 9  # Numerical: at which a blockage's arrivals are counted
_MOMENT = 2.0  # Numerical: seconds over which a single blockage begins


class Halts(NamedTuple):
    """The vehicles of one stop of the graph, in seconds."""

    queue: int
    edges: FloatArray  # of the spans in which they reach the stop line at one rate
    rates: FloatArray
    counts: FloatArray  # of those that have, by each edge
    on_lane: float  # that each stands there
    slowing: float  # that each loses in braking and starting
    own_loss: float  # the part of that which it loses on the lane
    usual_rate: float  # over the time with traffic
    ahead: float  # metres from the stop to the lane's end
    stop: Attributes
    at_line: float = 1.0  # the share of its blockages that cost the stop line its capacity

    def count_by(self, times: FloatArray) -> FloatArray:
        return np.asarray(np.interp(times, self.edges, self.counts))


class HaltTable(NamedTuple):
    """All halts at once: first by halt, and then by span in which any vehicle comes."""

    queue: IntArray
    on_lane: FloatArray
    loss: FloatArray  # of each, on the lane: its own, and that of those behind it which no queue counts
    halt: IntArray
    begin: FloatArray
    end: FloatArray
    rate: FloatArray

    def vehicles(self, bounds: FloatArray) -> FloatArray:
        """As (periods, halts)."""
        seconds = np.diff(np.clip(bounds[:, None], self.begin, self.end), axis=0)
        return column_sums(self.halt, seconds * self.rate, len(self.queue))


class Stops(NamedTuple):
    """By queue, apart from the first two."""

    halts: list[Halts]
    table: HaltTable
    booth_time: FloatArray  # mean seconds that a vehicle stands at a booth; 0 where the lane has none
    booth_share: FloatArray  # of its vehicles that do
    booth_spaces: FloatArray  # that stand there together


def find_stops(
    types: driving.Types,
    turning: Turning,
    layout: Layout,
    roads: Roads,
    ways: Ways,
    window: FloatArray,
    busy: float,
) -> Stops:
    """The stops on lanes with traffic. `window` is the begin and the end, and `busy` `Flows.duration`."""
    listed = [(link, stop) for link, data in enumerate(turning.links) for stop in data.get("stops") or ()]
    queue = np.array([_nearest_lane(layout, link, stop["lane"]) for link, stop in listed], np.int64)
    fleet = types.of_links([stop if "vehicles" in stop else turning.links[link] for link, stop in listed])
    speeds, slowing = (
        driving.desired_speed(fleet, roads.limit[queue]),
        driving.bus_stop_time(fleet, roads.limit[queue]),
    )
    halts = []
    for number, (_, stop) in enumerate(listed):
        length, speed = roads.length[queue[number]], speeds[number]
        position = min(stop.get("position", length), length)
        times = distinct(np.clip(np.append(steps(stop["rate"], window[0])[0], window), *window))
        on_lane, lost = 0.0 if stop.get("parking") else stop["duration"], slowing[number]
        if kept := min(stop.get("speed") or 0.0, speed):  # it only slows down for a stretch
            on_lane = (position - stop.get("start", position)) * (1 / kept - 1 / speed)
            lost *= (1 - kept / speed) ** 2
        rates, braking = (
            values_at(stop["rate"], times[:-1]),
            speed / (2 * fleet.decel[number]) / slowing[number],
        )
        run_up = min((length - position) / (speed * slowing[number] * (1 - braking)), 1.0)
        own_loss = lost * (braking + (1 - braking) * (1 - (1 - run_up**0.5) ** 2))
        settling = 0.0 if kept else fitted.STOP_SETTLING
        counts = np.append(0.0, np.cumsum(rates * np.diff(times)))
        halts.append(
            Halts(
                queue[number],
                times + length / speed,
                rates,
                counts,
                on_lane,
                lost + settling,
                own_loss + settling,
                float(counts[-1]) / busy,
                length - position,
                stop,
            )
        )

    vehicles, standing, taken, idle = np.zeros((4, len(roads.length)))
    for halt in halts:
        rate = halt.usual_rate * (halt.on_lane > 0)
        vehicles[halt.queue] += rate
        standing[halt.queue] += rate * halt.on_lane
        idle[halt.queue] += rate * max(halt.on_lane - halt.stop.get("least", np.inf), 0.0)
        taken[halt.queue] += rate * halt.on_lane / max(halt.stop.get("spaces", 1), 1)
    share = np.minimum(vehicles / roads.flow, 1.0)
    share *= (share > _BOOTH_SHARE) & (taken > _BOOTH_LOAD)
    is_held = ways.signalled | ways.has_state("m=sw")
    held = weighted_means(layout.gate_queue, is_held, ways.flow, len(share)) * (share == 0)
    halts = [_before_queue(halt, roads, held[halt.queue]) if held[halt.queue] else halt for halt in halts]
    return Stops(
        halts,
        _table(halts, roads),
        share * standing / np.maximum(vehicles, np.finfo(float).tiny),
        share,
        # A vehicle that waits for its timetable keeps no other from doing the same.
        ratio(standing, taken, 1.0) * ratio(standing, np.maximum(standing - share * idle, vehicles), 1.0),
    )


def _before_queue(halt: Halts, roads: Roads, held: float) -> Halts:
    """While a stop blocks the lane, a signal or a minor road still serves the queue beyond it: B9."""
    lane = driving.take(roads.fleet, np.array([halt.queue]))
    served = halt.ahead / lane.spacing[0] * driving.moving_headway(lane, roads.limit[[halt.queue]])[0]
    blocked = max(_blockage(halt), _MOMENT)
    return halt._replace(at_line=1 + held * np.expm1(-fitted.STOP_AHEAD * served / blocked))


def _catching(halt: Halts, roads: Roads) -> float:
    """Seconds that others lose behind one of the blockages that the stop line does not feel."""
    flow = float(roads.flow[halt.queue]) * (roads.lanes[halt.queue] == 1)  # else they drive round it
    waiting = max(flow - halt.usual_rate, 0.0) * min(_blockage(halt), _LONGEST_CAUGHT) ** 2 / 2
    return (1 - halt.at_line) * waiting / (1 - min(flow * _USUAL_HEADWAY, _FULLEST))


def _table(halts: list[Halts], roads: Roads) -> HaltTable:
    queue, on_lane, loss = columns(
        [(halt.queue, halt.on_lane, halt.own_loss + _catching(halt, roads)) for halt in halts],
        3,
        float,
    )
    parts = [
        (np.full(len(halt.rates), number), halt.edges[:-1], halt.edges[1:], halt.rates)
        for number, halt in enumerate(halts)
    ]
    spans = np.hstack([np.zeros((4, 0)), *parts])
    halt, begin, end, rate = spans[:, spans[-1] > 0]
    return HaltTable(queue.astype(np.int64), on_lane, loss, halt.astype(np.int64), begin, end, rate)


def booth_headways(stops: Stops, roads: Roads) -> FloatArray:
    """By queue: the mean seconds that a booth takes for each of its lane's vehicles, or 0."""
    return stops.booth_time / stops.booth_spaces + stops.booth_share * (
        driving.stop_headway(roads.fleet) + fitted.BOOTH_MARGIN
    )


def _nearest_lane(layout: Layout, link: int, position: int) -> int:
    lanes = np.arange(*np.searchsorted(layout.queue_link[: layout.lanes], (link, link + 1)))
    return int(lanes[np.abs(layout.queue_position[lanes] - position).argmin()])


def add_stops(blockers: Blockers, stops: Stops, layout: Layout, roads: Roads, headway: FloatArray) -> None:
    """A blocker for each lane and length of stop, and for each full parking area. `headway` is by gate."""
    alike: dict[tuple[int, int], list[Halts]] = defaultdict(list)
    areas: dict[Hashable, list[Halts]] = defaultdict(list)
    on_lane: dict[int, list[Halts]] = defaultdict(list)
    for halt in stops.halts:
        on_lane[halt.queue].append(halt)
        if not (stops.booth_share[halt.queue] and halt.on_lane):
            alike[halt.queue, int(np.log(_blockage(halt) + 1) / np.log(_ALIKE))].append(halt)
        if halt.stop.get("parking") and "spaces" in halt.stop and "alternatives" not in halt.stop:
            areas[halt.stop.get("place")].append(halt)
    found = [_of_stops(halts, on_lane[queue], roads) for (queue, _), halts in alike.items()]
    found += [
        blocker
        for halts in areas.values()
        for blocker in _of_area(halts, roads, headway[layout.gate_queue == halts[0].queue].mean())
    ]
    for blocker in found:
        if blocker.rates.any():
            blockers.add(blocker, _held_gates(blocker.queue, layout, roads, headway))


def _blockage(halt: Halts) -> float:
    return halt.on_lane + halt.slowing * (fitted.PARKING_SLOWING if halt.stop.get("parking") else 1.0)


def _of_stops(halts: list[Halts], on_lane: list[Halts], roads: Roads) -> Blocker:
    edges = distinct(np.concatenate([halt.edges for halt in halts]))
    counts = np.array([halt.at_line * np.diff(halt.count_by(edges)) for halt in halts])
    weights, queue = counts.sum(axis=1) + np.finfo(float).tiny, halts[0].queue
    others = _share_of_others(halts, on_lane, float(roads.flow[queue]))
    return Blocker(
        np.full(len(edges), np.average([_blockage(halt) for halt in halts], weights=weights)),
        edges,
        np.append(others * counts.sum(axis=0) / np.diff(edges), 0.0),
        queue=queue,
        ahead=float(np.average([halt.ahead for halt in halts], weights=weights)),
    )


def _share_of_others(halts: list[Halts], on_lane: list[Halts], flow: float) -> float:
    """Of the waits that blockages would cause, the share that is real: equation B8.

    A vehicle does not hold itself up, nor one that has room beside it at the same place. Those come just
    when the blockage does, so they count for more than their share of the lane's traffic.
    """
    places = {halt.stop.get("place") for halt in halts if halt.stop.get("spaces", 1) > 1 and halt.on_lane}
    own = {id(halt) for halt in halts}
    spared = [halt for halt in on_lane if id(halt) in own or halt.stop.get("place") in places - {None}]
    rate = sum(halt.usual_rate for halt in spared)
    waits = usual = 0.0
    for halt in halts:
        duration, begun = _blockage(halt), np.diff(halt.counts)
        middle = (halt.edges[:-1] + np.diff(halt.edges) / 2)[begun > 0]
        # Each who comes during a blockage waits for the rest of it.
        times = middle[:, None] + duration * np.linspace(0.0, 1.0, _MOMENTS)
        come = sum(other.count_by(times) - other.count_by(middle[:, None] - _STRAGGLING) for other in spared)
        beyond_chance = np.mean(come, axis=1) - rate * (duration / 2 + _STRAGGLING)
        waits += duration * begun[begun > 0] @ beyond_chance
        usual += duration**2 / 2 * begun.sum()
    coinciding = max(waits / (usual + np.finfo(float).tiny), 0.0)
    others = min(max(1 - rate / flow, 0.0) / (1 - _BOOTH_SHARE), 1.0)
    return float(others * min(flow / (flow + coinciding) / _ALL_OTHERS, 1.0))


def _of_area(halts: list[Halts], roads: Roads, headway: float) -> list[Blocker]:
    first, spaces = halts[0], halts[0].stop["spaces"]
    kinds = [
        Parkers(halt.edges, halt.rates, halt.stop["duration"] + halt.slowing, bool(halt.stop.get("random")))
        for halt in halts
    ]
    rate = sum(halt.usual_rate for halt in halts)
    # Between two parkers the lane passes the others who have come, as far as the parking lets it.
    passage = headway * roads.flow[first.queue] / (rate or 1) * (1 + rate * _blockage(first))
    begins, waits = waits_for_a_space(kinds, spaces, max(passage, _MOMENT))
    times, rates = (begins[:, None] + [0.0, _MOMENT]).ravel(), np.tile([1 / _MOMENT, 0.0], len(begins))
    found = [Blocker(np.repeat(waits, 2), times, rates, queue=first.queue, ahead=first.ahead)]
    for kind in kinds if not len(begins) else ():
        chance, wait = chance_waits(kind, spaces)
        times, rates = kind.edges + kind.duration, np.append(chance * kind.rates, 0.0)
        found.append(Blocker(np.full(len(times), wait), times, rates, queue=first.queue, ahead=first.ahead))
    return found


def _held_gates(queue: int, layout: Layout, roads: Roads, headway: FloatArray) -> dict[int, float]:
    """Where there are more lanes, those behind a stop squeeze in, and all share what the other lanes pass."""
    own = np.flatnonzero(layout.gate_queue == queue).tolist()
    beside = (layout.queue_link[layout.gate_queue] == layout.queue_link[queue]) & (
        layout.gate_queue < layout.lanes
    )
    others, left = sorted(set(np.flatnonzero(beside).tolist()) - set(own)), roads.lanes[queue] - 1
    if not left:
        return dict.fromkeys(own, fitted.SQUEEZING_IN if roads.width[queue] > 1 else np.inf)
    fleet = driving.take(roads.fleet, np.array([queue]))
    capacity = left / float(driving.bypass_headway(fleet, roads.limit[[queue]], np.array([left]))[0])
    squeezing = min(1 / (headway[own].mean() + fitted.SQUEEZING_IN), capacity / (left + 1))
    # In light traffic a driver changes lanes early, and hinders nobody.
    load = min(roads.flow[distinct(layout.gate_queue[beside])].sum() / capacity, 1.0)
    bypass = {gate: (1 / squeezing - headway[gate]) * load for gate in own}
    return bypass | {
        gate: max(left / (capacity - squeezing) - headway[gate], 0.0) * load**2 for gate in others
    }
