"""What stops and speed signs add to a lane's measures, apart from the queues that they cause."""

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving.fleet import net_accel
from sumo_stochnode._models.slotted.network.stops import booth_headways
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import column_sums
from sumo_stochnode._support.types import FloatArray

_BUSIEST_BOOTH = 0.8  # Chosen: the highest load at which its queue counts as steady


def event_losses(arrays: Arrays, outflow: FloatArray) -> FloatArray:
    """As (periods, queues): braking and starting at stops and signs."""
    network = arrays.network
    halts, loss = network.stops.table, np.zeros_like(outflow)
    if len(halts.queue):
        share = network.stops.booth_share[halts.queue] * (halts.on_lane > 0)
        stopped = halts.vehicles(period_bounds(arrays))
        # Those at a booth are as many as it passes.
        stopped = np.where(share > 0, np.minimum(stopped, share * outflow[:, halts.queue]), stopped)
        loss += column_sums(halts.queue, halts.loss * stopped, outflow.shape[1])
    if len(network.speed_limits.queue):
        speed, usual = desired_speeds(arrays), network.queues.speed
        loss += _changing_speed(arrays, outflow, speed) - _changing_speed(arrays, outflow, usual[None])
    return loss


def desired_speeds(arrays: Arrays) -> FloatArray:
    """By period and queue, under the speed signs."""
    network = arrays.network
    if not len(network.speed_limits.queue):
        return network.queues.speed[None]
    limit = network.speed_limits.by_period(network.roads.limit, period_bounds(arrays))
    return np.where(network.queues.exponential, limit, driving.desired_speed(network.roads.fleet, limit))


def booth_service(arrays: Arrays, tallies: Tallies) -> FloatArray:
    """By slot: the part of its time in the queue that is the vehicles' own turn at a booth, and no delay."""
    network, step, passed = arrays.network, arrays.timeline.step, tallies.slots["passed"]
    if not network.stops.booth_share.any():
        return np.zeros_like(passed)
    queue = network.layout.gate_queue[network.layout.slot_gate]
    headway = (
        booth_headways(network.stops, network.roads)[queue]
        * ~network.ways.signalled[network.layout.slot_gate]
    )
    outflow = column_sums(queue, passed, len(network.roads.length))[:, queue]
    load = np.minimum(outflow * headway / (tallies.steps * step), _BUSIEST_BOOTH)
    # The chain's service times scatter, which makes even the vehicles of a timetable queue (Kingman).
    regular = 1 - arrays.lanes.queues["randomness"][queue]
    return np.asarray(passed * np.maximum(headway - step, 0.0) * (1 + regular * load / (2 * (1 - load))))


def parkers(arrays: Arrays, outflow: FloatArray) -> FloatArray:
    """Vehicles that leave a lane to park and enter it again, which SUMO counts as passing it twice."""
    counts, stops = np.zeros_like(outflow), arrays.network.stops
    if not stops.halts:
        return counts
    bounds = period_bounds(arrays)
    for halt, stopped in zip(stops.halts, stops.table.vehicles(bounds).T, strict=True):
        if halt.stop.get("parking") and halt.stop["duration"] < bounds[-1] - bounds[0]:
            share = min(halt.usual_rate / arrays.network.roads.flow[halt.queue], 1.0)
            counts[:, halt.queue] += np.minimum(stopped, share * outflow[:, halt.queue])
    return counts


def time_at_stops(arrays: Arrays, outflow: FloatArray) -> FloatArray:
    """Vehicle seconds on the lane, as (periods, queues)."""
    if not (stops := arrays.network.stops).halts:
        return np.zeros_like(outflow)
    halts, bounds = stops.table, period_bounds(arrays)
    begun, queue = (halts.begin + halts.end) / 2, halts.queue[halts.halt]
    standing = np.diff(np.clip(bounds[:, None], begun, begun + halts.on_lane[halts.halt]), axis=0)
    vehicles = halts.rate * (halts.end - halts.begin) * (stops.booth_share[queue] == 0)
    return outflow * stops.booth_time + column_sums(queue, standing * vehicles, outflow.shape[1])


def _changing_speed(arrays: Arrays, outflow: FloatArray, speed: FloatArray) -> FloatArray:
    """A driver brakes before a lower limit and speeds up after it: (Δv)² / (2 a v) each time."""
    network, (source, target) = arrays.network, arrays.network.layout.option_ends
    fleet, count = network.roads.fleet, outflow.shape[1]
    vehicles = outflow[:, source] * network.ways.option_flow / network.roads.flow[source]
    drop = speed[:, source] - speed[:, target]
    braking = np.maximum(drop, 0.0) ** 2 / (2 * fleet.decel * speed)[:, source]
    starting = np.minimum(drop, 0.0) ** 2 / (2 * net_accel(fleet) * speed)[:, target]
    return column_sums(source, vehicles * braking, count) + column_sums(target, vehicles * starting, count)


def period_bounds(arrays: Arrays) -> FloatArray:
    return np.append(arrays.network.begin, arrays.timeline.ends + arrays.network.begin)
