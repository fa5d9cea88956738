"""Statistics that follow from a model's totals. Every array is (periods, places)."""

import numpy as np

from sumo_stochnode._result.measures import Distributions, Measures
from sumo_stochnode._result.places import Places
from sumo_stochnode._support.types import FloatArray, IntArray

LONGEST_TRAVEL_TIME = 100_000.0  # SUMO's value for an edge on which nothing moves
_NEGLIGIBLE = 1e-9


def ratio(amount: FloatArray, base: FloatArray, otherwise: FloatArray | float = 0.0) -> FloatArray:
    """`amount / base`, and `otherwise` where the base is nothing."""
    return np.where(base > _NEGLIGIBLE, amount / np.maximum(base, _NEGLIGIBLE), otherwise)


def means(distributions: Distributions) -> FloatArray:
    first = distributions.start[:-1]
    vehicles = np.arange(distributions.start[-1]) - np.repeat(first, np.diff(distributions.start))
    return np.array([np.add.reduceat(mass * vehicles, first) for mass in distributions.mass])


def quantiles(distributions: Distributions, level: float) -> IntArray:
    """The smallest number of vehicles that is not exceeded with probability `level`."""
    start, sizes = distributions.start, np.diff(distributions.start)
    found = np.empty((len(distributions.mass), len(sizes)), np.int64)
    running = np.zeros(start[-1] + 1)
    for period, mass in enumerate(distributions.mass):
        # One running sum over all places rises throughout, so one search serves them all.
        np.cumsum(np.maximum(mass, 0.0), out=running[1:])
        before, after = running[start[:-1]], running[start[1:]]
        wanted = before + level * (after - before) - _NEGLIGIBLE
        found[period] = np.searchsorted(running[1:], wanted) - start[:-1]
    return np.clip(found, 0, sizes - 1)


def traffic_statistics(measures: Measures, places: Places, durations: FloatArray) -> dict[str, FloatArray]:
    """The measures of SUMO's edgeData, under SUMO's names and definitions. Empty places show free flow."""
    seconds, distance = np.maximum(measures.vehicle_seconds, 0.0), np.maximum(measures.distance, 0.0)
    area = durations[:, None] * places.length
    lane_count = np.maximum(measures.lane_count, 1)
    free_pace = 1 / places.speed
    pace = ratio(seconds, distance, np.where(seconds > 1e-3, np.inf, free_pace))

    # SUMO samples a vehicle until its back has left. It drives that last stretch without halting.
    overlap_distance = measures.left * measures.vehicle_length
    moving_pace = ratio(np.maximum(seconds - measures.waiting_time, 0.0), distance, free_pace)
    sampled_seconds = seconds + overlap_distance * moving_pace
    speed = ratio(distance + overlap_distance, sampled_seconds, places.speed)
    overlap_time = ratio(places.length + measures.vehicle_length, speed, LONGEST_TRAVEL_TIME)
    return {
        "sampledSeconds": sampled_seconds,
        "traveltime": np.minimum(places.length * pace, LONGEST_TRAVEL_TIME),
        "overlapTraveltime": np.minimum(overlap_time, LONGEST_TRAVEL_TIME),
        "density": 1000 * seconds / area,
        "overlapDensity": 1000 * sampled_seconds / area,
        "laneDensity": 1000 * seconds / (area * lane_count),
        "occupancy": np.minimum(100 * seconds * measures.vehicle_length / (area * lane_count), 100.0),
        "waitingTime": measures.waiting_time,
        "timeLoss": measures.time_loss,
        "speed": speed,
        "speedRelative": speed / places.speed,
        "departed": measures.departed,
        "arrived": measures.arrived,
        "entered": measures.entered,
        "left": measures.left,
        "flow": 3600 * distance / area,
        "distance": distance,
    }


def queue_statistics(measures: Measures) -> dict[str, FloatArray]:
    """Halting vehicles, and the metres that they fill when spread evenly over the lanes."""
    mean, high = means(measures.halting), quantiles(measures.halting, 0.95).astype(float)
    metres_each = measures.spacing / np.maximum(measures.lane_count, 1)
    return {
        "queue_mean": mean,
        "queue_p95": high,
        "queue_mean_m": mean * metres_each,
        "queue_p95_m": high * metres_each,
        "storage": np.broadcast_to(measures.storage, mean.shape),
        "spillback_probability": np.clip(measures.spillback, 0.0, 1.0),
    }


def column_maxima(owner: IntArray, values: FloatArray, owners: int) -> FloatArray:
    """The highest value of each owner in each row, and at least 0."""
    highest = np.zeros((len(values), owners))
    for row, own in zip(highest, values, strict=True):
        np.maximum.at(row, owner, own)
    return highest
