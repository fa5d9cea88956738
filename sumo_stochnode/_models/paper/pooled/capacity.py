"""A link's service rate: what its lanes pass together, with signals averaged over their cycles."""

from itertools import combinations_with_replacement

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._models.paper.pooled.roads import PooledRoads
from sumo_stochnode._support.types import Attributes, FloatArray

# SUMO's: the signal states in which vehicles may go, and those of yellow.
_GREEN = "GgsoO"
_YELLOW = "yY"


def change_times(link: Attributes, movements: list[Attributes], signals: Attributes) -> list[float]:
    """When a closure or a new signal program changes the link's service rate."""
    times = [closure[key] for closure in link.get("closures") or () for key in ("begin", "end")]
    for signal in signals_of(movements):
        times += [switch["time"] for switch in signals[signal].get("switches") or ()]
    return times


def signals_of(movements: list[Attributes]) -> set[str]:
    connections = (connection for movement in movements for connection in movement.get("connections") or ())
    return {connection["signal"] for connection in connections if connection.get("signal") is not None}


def service_rates(
    roads: PooledRoads,
    index: int,
    link: Attributes,
    turns: list[tuple[int, Attributes]],
    signals: Attributes,
    *,
    times: FloatArray,
    fractions: FloatArray,
) -> FloatArray:
    """Vehicles a second that link `index` can pass at each time.

    `turns` holds each movement with its target's index, and `fractions` is (times, turns).
    """
    lanes = roads.lanes[index]
    lane_rate = link["service_rate"] if roads.has_service_rate[index] else 1 / roads.headway[index]
    # Each stream of traffic: its share, and what each of its lanes could pass for it alone.
    exits = np.maximum(1 - fractions.sum(axis=1), 0.0)
    streams = [(exits, {lane: np.full(len(times), lane_rate) for lane in lanes})]
    for (target, movement), share in zip(turns, fractions.T, strict=True):
        connections = movement.get("connections") or [{"from_lane": lane} for lane in lanes]
        rates: dict[int, FloatArray] = {}
        for connection in [usable for usable in connections if usable["from_lane"] in lanes] or connections:
            rate = np.full(len(times), lane_rate)
            if connection.get("signal") is not None:
                saturation = _saturation(roads, index, target, connection, lane_rate)
                for later, program in enumerate(programs_of(signals[connection["signal"]])):
                    start = program["time"] if later else -np.inf
                    states = [phase["state"][connection["signal_index"]] for phase in program["phases"]]
                    rate[times >= start] = _mean_rate(program["phases"], states, lane_rate, *saturation)
            rates[connection["from_lane"]] = np.maximum(rate, rates.get(connection["from_lane"], 0.0))
        streams.append((share, rates))
    return _pooled_rate(streams, len(times)) * _open_share(link, lanes, times)


def _saturation(
    roads: PooledRoads, index: int, target: int, connection: Attributes, lane_rate: float
) -> tuple[float, float, float]:
    """The flow in a saturated green, the seconds lost at its start, and the seconds of yellow used."""
    if roads.has_service_rate[index]:
        return lane_rate, 0.0, 0.0
    discharge = driving.discharge(
        driving.take(roads.fleet, np.array([index])),
        roads.limit[[index]],
        np.array([connection.get("speed") or roads.limit[target]], float),
        np.array([connection.get("length") or 0.0], float),
        roads.limit[[target]],
    )
    return 1 / discharge.headway[0], discharge.lost[0], discharge.yellow_used[0]


def _mean_rate(
    phases: list[Attributes], states: list[str], free_rate: float, rate: float, lost: float, yellow: float
) -> float:
    """What one connection passes on average over a cycle whose phases show it `states`."""
    if all(state in _GREEN for state in states):
        return free_rate
    green = 0.0
    for phase, state, previous in zip(phases, states, [states[-1], *states], strict=False):
        if state in _GREEN:
            green += phase["duration"] - (0.0 if previous in _GREEN else min(lost, phase["duration"] / 2))
        elif state in _YELLOW and previous in _GREEN:
            green += min(phase["duration"], yellow)
    return float(rate * green / sum(phase["duration"] for phase in phases))


def _pooled_rate(streams: list[tuple[FloatArray, dict[int, FloatArray]]], count: int) -> FloatArray:
    """The highest flow at which no run of neighbouring lanes is overloaded by the streams bound to it."""
    lanes = sorted({lane for _, rates in streams for lane in rates})
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        work = [
            np.where(share > 0, share * len(rates) / sum(rates.values()), 0.0) for share, rates in streams
        ]
    seconds_each = np.zeros(count)
    for first, last in combinations_with_replacement(lanes, 2):
        run = {lane for lane in lanes if first <= lane <= last}
        bound = sum(seconds for seconds, (_, rates) in zip(work, streams, strict=True) if run >= rates.keys())
        seconds_each = np.maximum(seconds_each, bound / len(run))
    return 1 / seconds_each


def _open_share(link: Attributes, lanes: list[int], times: FloatArray) -> FloatArray:
    """The share of the lanes that is open. Traffic that was diverted leaves stragglers, who keep one."""
    is_open, lets_pass = np.ones((2, len(lanes), len(times)), bool)
    for closure in link.get("closures") or ():
        if closure["lane"] in lanes:
            closed = lanes.index(closure["lane"]), (times >= closure["begin"]) & (times < closure["end"])
            is_open[closed] = False
            lets_pass[closed] &= bool(closure.get("diverted"))
    share: FloatArray = np.maximum(is_open.sum(axis=0), lets_pass.any(axis=0)) / len(lanes)
    return share
